"""Whole pieces of work in the Designer, by pointer alone: with a mouse, and on a tablet.

Set MECHSYNTH_SCREENSHOTS to a folder to get a picture of every step.
"""

import json
import zipfile
from itertools import count

import numpy as np
import pytest
from designer_driver import HEART, LAPTOP, TABLET, Finger, Hand, running_designer
from playwright.sync_api import expect

from mechsynth import read_solution
from mechsynth.analysis.verify import find_defects
from mechsynth.model.bodies import pivots_of


@pytest.fixture(scope="module")
def address(browser):
    with running_designer() as address:
        yield address


@pytest.fixture(params=["laptop", "tablet"])
def screen(request):
    is_tablet = request.param == "tablet"
    size = TABLET if is_tablet else LAPTOP
    return {"viewport": size, "has_touch": is_tablet, "reduced_motion": "reduce"}


@pytest.fixture
def hand(page, address, screen):
    page.goto(address)
    return (Finger if screen["has_touch"] else Hand)(page)


@pytest.fixture
def look(hand, request):
    """After each step the machine is in view, and the page needs no scrolling."""
    numbers = count(1)

    def look(step):
        hand.settle()
        hand.snapshot(f"{request.node.name}_{next(numbers)}_{step}")
        assert not hand.offers.count() or hand.shows_everything()
        page, window = hand.root.bounding_box(), hand.page.viewport_size
        assert page["y"] + page["height"] <= window["height"] and page["width"] <= window["width"]
        canvas = hand.stage.bounding_box()
        assert canvas["width"] * canvas["height"] > 0.5 * window["width"] * window["height"]

    return look


def take_advice(hand):
    hand.settle()
    if hand.button("Use that one").is_visible():
        hand.press(hand.button("Use that one"))


def test_from_a_sketch_to_a_drawing_machine(hand, look, tmp_path):
    look("blank")
    hand.stroke(hand.place() + HEART)
    take_advice(hand)
    look("sketched")
    assert hand.grade in ("Poor.", "Fair.")
    hand.press(hand.button("Try six bars"))
    look("six_bars")
    for choice in "Felt pen", "NEMA 17", "220 × 220":
        hand.choose("Build", choice)
        look(choice.split()[0].lower())
        take_advice(hand)
    hand.tab("Designs")
    look("chosen")
    hand.press(hand.button("Kit…"))
    expect(hand.root.get_by_role("dialog")).to_contain_text("It holds a pen")
    look("preview")

    with zipfile.ZipFile(hand.download("Download the kit").path()) as archive:
        archive.extractall(tmp_path)
    hardware = json.loads(next(tmp_path.rglob("kit.json")).read_text())["hardware"]
    assert (hardware["pen"], hardware["motor"], hardware["bed"]) == (10, "nema17", [220, 220])
    solution = read_solution(tmp_path / "design.json")
    design = solution.best
    assert len(design.linkage.links) == 6 and not find_defects(design, solution.settings)
    assert design.closed and design.rms_error < 0.05 * design.task.size


def test_two_poses_of_a_lid_with_its_pivots_in_a_box(hand, look):
    hand.press(hand.button("Pose"))
    hand.stroke(hand.place() + np.linspace(-100 + 50j, 150 + 50j, 6))
    look("shut")
    hand.stroke(hand.place() + np.linspace(-60 - 20j, -60 - 200j, 6))
    look("open")
    hand.press(hand.button("Pivots in"))
    hand.stroke(hand.place("target 1") + hand.scale * np.linspace(5 + 8j, 100 + 60j, 6))
    look("box")
    take_advice(hand)
    look("advice")
    hand.press(hand.button("Move"))
    hand.drag("angle of row 2", 25)
    take_advice(hand)
    hand.tab("Numbers")
    look("turned")

    solution = read_solution(hand.download("Save").path())
    design, box = solution.best, solution.settings.pivots_in
    assert not find_defects(design, solution.settings)
    assert design.task.coupler_deg[0] == 0 and 75 < design.task.coupler_deg[1] < 89
    assert design.max_error < 2 and design.max_angle_error_deg < 3
    for pivot in pivots_of(design.linkage):
        assert box.x[0] <= pivot.real <= box.x[1] and box.y[0] <= pivot.imag <= box.y[1]


def test_a_reload_in_the_middle_of_work(hand, look):
    hand.press(hand.button("A walking leg"))
    look("example")
    hand.press(hand.offers.nth(1))
    look("picked")
    hand.drag("target 7", -12j)
    hand.press(hand.button("Keep out"))
    hand.stroke(hand.place("target 7") + np.linspace(-30 - 30j, 30 + 30j, 6))
    hand.settle()
    hand.press(hand.button("Fit"))
    look("broken")
    assert hand.grade == "Breaks a limit."
    before, facts = read_solution(hand.download("Save").path()), hand.facts.text_content()

    hand.reload()
    expect(hand.button("Restore")).to_be_visible()
    look("reloaded")
    hand.press(hand.button("Restore"))
    expect(hand.facts).to_have_text(facts)
    look("restored")
    after = read_solution(hand.download("Save").path())
    assert (after.task, after.settings) == (before.task, before.settings)
    assert after.best.linkage.lengths == pytest.approx(before.best.linkage.lengths)

    hand.tab("Motion")
    hand.press(hand.button("Remove the “Keep out” box"))
    take_advice(hand)
    look("mended")
    expect(hand.button("Kit…")).to_be_enabled()
