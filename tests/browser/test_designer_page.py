"""The Designer in a real JupyterLab, and as the page of `mechsynth design`."""

import json
import urllib.error
import urllib.request
import zipfile

import numpy as np
import pytest
from designer_driver import HEART, Hand, running_designer
from lab_driver import Notebook
from playwright.sync_api import expect


@pytest.fixture(scope="module")
def address(browser, root):
    with running_designer(root / "examples/walking_foot.csv") as address:
        yield address


@pytest.fixture
def hand(page, address):
    """On a page that starts paused, because playing keeps a core busy."""
    page.emulate_media(reduced_motion="reduce")
    page.goto(address)
    hand = Hand(page)
    hand.settle()
    return hand


def command_of(hand):
    hand.answered()
    return hand.root.locator(".command").text_content()


def test_from_a_sketch_to_a_kit_in_jupyterlab(page, lab):
    notebook = Notebook(page, lab, "design_your_own")
    hand = Hand(notebook.widget("designer = Designer"))
    hand.button("New").click()
    expect(hand.targets).to_have_count(0)
    hand.stroke(hand.place() + HEART)
    hand.choose("Mechanism", "six-bar")
    expect(hand.offers.first).to_contain_text("6 links")
    sketched, view, kind = notebook.python("designer.design.fob"), hand.view, hand.type

    place, seen = hand.place("target 5"), set()
    way = place + np.linspace(0, 8 - 8j, 60)
    hand.stroke(way, lambda: seen.add(hand.facts.text_content()))
    hand.settle()
    assert len(seen) > 2 and (hand.view, hand.type) == (view, kind)
    assert hand.place("target 5") == pytest.approx(way[-1], abs=1)
    hand.button("Undo").click()
    hand.settle()
    assert notebook.python("designer.design.fob") == sketched

    with zipfile.ZipFile(hand.download("Kit").path()) as kit:
        assert json.loads(kit.read("design.json"))["designs"][0]["type"].lower() == kind.lower()
        assert {".stl", ".3mf", ".dxf", "html"} <= {name[-4:] for name in kit.namelist()}

    hand.button("Pause").click()
    hand.button("Fit").click()
    notebook.snapshot("designer")
    notebook.command("apputils:change-theme", theme="JupyterLab Dark")
    expect(hand.stage).to_have_css("background-color", "rgb(17, 17, 17)")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    notebook.snapshot("designer_dark")
    notebook.command("apputils:change-theme", theme="JupyterLab Light")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)

    # A whole search follows each drag. What it finds must not replace the design on show.
    hand.labelled("Search effort").fill("0.25")
    page.keyboard.press("Enter")
    hand.settle()
    view, rng = hand.view, np.random.default_rng(0)
    for row in range(1, 21):
        hand.drag(f"target {row}", 3 * np.exp(2j * np.pi * rng.random()), steps=2)
        hand.settle()
        assert (hand.view, hand.type) == (view, kind)
        expect(hand.facts).to_contain_text(". Verified.")
    assert notebook.python("designer.design.fob") != sketched


def test_the_page_is_on_loopback_needs_its_token_and_shows_no_code(hand, address):
    assert address.startswith("http://127.0.0.1:") and "token=" in address
    assert "import" not in hand.page.locator("body").inner_text()
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(address.partition("?")[0] + "api/kernels/0-0-0-0-0")


def test_no_stray_gesture_does_damage(hand):
    before = hand.facts.text_content()
    for place in hand.place() + 40j, hand.place("target 3"), hand.place("crank pivot"):
        hand.page.mouse.click(place.real, place.imag)
        hand.page.mouse.dblclick(place.real, place.imag)
    place = hand.place("target 3")
    hand.stroke(place + np.array([0, 9, 18, 27]), lambda: hand.page.keyboard.press("Escape"))
    hand.settle()
    assert hand.facts.text_content() == before
    expect(hand.button("Undo")).to_be_disabled()

    for name, flag in ("crank pivot", "--bound x0="), ("pivot 2", "--bound x1="):
        hand.drag(name, 6)
        assert flag in command_of(hand) and ". Verified." in hand.facts.text_content()
    expect(hand.targets).to_have_count(9)


def test_each_tool(hand):
    def click(tool, place):
        hand.button(tool).click()
        hand.page.mouse.click(place.real, place.imag)

    click("Add", (hand.place("target 7") + hand.place("target 8")) / 2)
    expect(hand.targets).to_have_count(10)
    click("Delete", hand.place("target 2"))
    expect(hand.targets).to_have_count(9)
    click("Pin", hand.place("pivot 2"))
    assert "--bound x1=" in command_of(hand)
    hand.button("Angle").click()
    hand.drag("target 1", 30 - 30j)
    hand.root.get_by_text("Table").click()
    expect(hand.labelled("coupler_deg of row 1")).to_have_value("45")
    hand.labelled("y of row 3").fill("1/8 in")
    hand.page.keyboard.press("Enter")
    expect(hand.labelled("y of row 3")).to_have_value("3.175")
    for tool, flag in {
        "Pivots in": "--pivots-in",
        "Keep out": "--keep-out",
        "Keep in": "--keep-in",
    }.items():
        hand.button(tool).click()
        hand.stroke(hand.place() + np.linspace(0, 20 + 20j, 4))
        assert flag in command_of(hand)
    expect(hand.alert).to_contain_text("breaks a limit")
    expect(hand.button("Kit")).to_be_disabled()


def test_the_keyboard(hand):
    keyboard, start = hand.page.keyboard, hand.place("target 7")
    hand.labelled("target 7").focus()
    for _ in range(10):
        keyboard.press("ArrowUp")
    keyboard.press("Enter")
    hand.settle()
    assert hand.place("target 7") == pytest.approx(start - 20j, abs=1)
    keyboard.press("Delete")
    expect(hand.targets).to_have_count(8)
    for key in "a", "ArrowLeft", "Enter":
        keyboard.press(key)
    expect(hand.targets).to_have_count(9)
    for _ in range(3):
        keyboard.press("Control+z")
    expect(hand.button("Undo")).to_be_disabled()
    assert hand.place("target 7") == pytest.approx(start, abs=0.01)


def test_one_finger_drags_and_two_zoom(hand):
    devtools = hand.page.context.new_cdp_session(hand.page)

    def touch(*ways):
        for kind, places in zip(["Start", *["Move"] * 5], np.transpose(ways), strict=True):
            points = [{"x": z.real, "y": z.imag, "id": k} for k, z in enumerate(places)]
            devtools.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points}
            )
        devtools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        hand.settle()

    start, scale = hand.place("target 7"), float(hand.view.split()[2])
    touch(start - 10j + np.linspace(0, -15j, 6))
    assert hand.place("target 7") == pytest.approx(start - 15j, abs=1)
    before = hand.facts.text_content()
    touch(start - np.linspace(0, 50, 6), start + np.linspace(100, 150, 6))
    assert float(hand.view.split()[2]) == pytest.approx(2 * scale, rel=0.02)
    assert hand.facts.text_content() == before


def test_uploads_and_their_text(hand, root, write):
    picker, markup = hand.root.locator("input[type=file]"), "<img src=x onerror=alert(1)>"
    picker.set_input_files(write(f"x,y\n0,0\n1,{markup}\n2,2\n"))
    expect(hand.alert).to_contain_text(markup[:12])
    expect(hand.root.locator("img")).to_have_count(0)
    expect(hand.targets).to_have_count(9)

    hand.offers.nth(1).click()
    hand.answered()
    chosen, saved = hand.facts.text_content(), hand.download("Design file").path()
    picker.set_input_files(root / "examples/heart.svg")
    expect(hand.targets).not_to_have_count(9)
    picker.set_input_files(saved)
    expect(hand.facts).to_have_text(chosen)


def test_leaving_asks_first_once_there_is_work_to_lose(hand):
    hand.drag("target 7", -8j)
    hand.settle()
    with hand.page.expect_event("dialog") as asked:
        hand.page.evaluate("setTimeout(() => location.reload())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    hand.button("Undo").click()
    expect(hand.button("Redo")).to_be_enabled()
