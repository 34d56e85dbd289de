"""The Designer in a real JupyterLab, and as the page of `mechsynth design`."""

import json
import urllib.error
import urllib.request
import zipfile
from pathlib import Path

import numpy as np
import psutil
import pytest
from designer_driver import HEART, Finger, Hand, running_designer
from lab_driver import Notebook
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from mechsynth import read_solution

SOUND = "It keeps to every limit."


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
    hand.choose("Motion", "Six bars")
    assert hand.type.startswith("Six-bar")
    sketched, view, kind = notebook.python("designer.design.fob"), hand.view, hand.type

    place, seen = hand.place("target 5"), set()
    way = place + np.linspace(0, 8 - 8j, 60)
    hand.stroke(way, lambda: seen.add(hand.facts.text_content()))
    hand.settle()
    assert len(seen) > 1 and (hand.view, hand.type) == (view, kind)
    assert hand.place("target 5") == pytest.approx(way[-1], abs=1)
    hand.button("Undo").click()
    hand.settle()
    assert notebook.python("designer.design.fob") == sketched

    with zipfile.ZipFile(hand.kit().path()) as kit:
        assert json.loads(kit.read("design.json"))["designs"][0]["type"] in kind
        assert {".stl", ".3mf", ".dxf", "html"} <= {name[-4:] for name in kit.namelist()}

    hand.button("Pause").click()
    hand.button("Fit").click()
    hand.tab("Designs")
    notebook.snapshot("designer")
    notebook.command("apputils:change-theme", theme="JupyterLab Dark")
    expect(hand.root.locator(".frame")).to_have_css("background-color", "rgb(17, 17, 17)")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    notebook.snapshot("designer_dark")
    notebook.command("apputils:change-theme", theme="JupyterLab Light")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)

    # A whole search follows each drag. What it finds must not replace the design on show.
    hand.tab("Motion")
    hand.root.get_by_text("Limits and search").click()
    hand.enter("Search effort", "0.25")
    hand.settle()
    view, rng = hand.view, np.random.default_rng(0)
    for row in range(1, 21):
        hand.drag(f"target {row}", 3 * np.exp(2j * np.pi * rng.random()), steps=2)
        hand.settle()
        assert (hand.view, hand.type) == (view, kind)
        expect(hand.facts).to_contain_text(SOUND)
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
        assert flag in command_of(hand) and SOUND in hand.facts.text_content()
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
    hand.button("Pose").click()
    hand.drag("target 1", 30 - 30j)
    hand.tab("Table")
    expect(hand.labelled("body (°) of row 1")).to_have_value("45")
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
    expect(hand.facts).to_contain_text("Breaks a limit")
    expect(hand.root.locator(".boxes .broken").first).to_be_visible()
    expect(hand.button("Kit…")).to_be_disabled()
    assert json.loads(hand.download("Save").path().read_text())["settings"]["keep_in"]


def test_dragging_inside_a_box_moves_it(hand):
    corner, sides = hand.place() - 400 - 400j, hand.root.locator(".box input")
    hand.button("Keep out").click()
    hand.stroke(corner + np.linspace(0, 80 + 80j, 4))
    hand.settle()
    before, view = [float(side.input_value()) for side in sides.all()], hand.view
    hand.stroke(corner + 40 + 40j + np.linspace(0, 30 - 20j, 6))
    hand.settle()
    moves = np.subtract([float(side.input_value()) for side in sides.all()], before)
    assert moves * hand.scale == pytest.approx([30, 30, 20, 20], abs=1.5) and hand.view == view


def test_the_plot_and_the_small_pictures_pick_a_design(hand):
    for number, click in (2, hand.labelled("design 2").click), (3, hand.offers.nth(2).click):
        click()
        hand.answered()
        card = hand.offers.nth(number - 1)
        expect(card).to_have_attribute("aria-pressed", "true")
        size = card.locator("b").text_content().removeprefix(f"{number}. ")
        expect(hand.facts).to_contain_text(f"It needs {size}.")
        assert hand.shows_everything()


def test_a_length_is_typed_and_the_unit_is_converted(hand):
    hand.tab("Numbers")
    wanted = round(float(hand.labelled("crank A–B").input_value()) + 1)
    hand.enter("crank A–B", str(wanted))
    expect(hand.button("Free crank A–B")).to_be_visible()
    hand.choose("Motion", "in")
    assert float(hand.labelled("crank A–B").input_value()) == pytest.approx(wanted / 25.4, 1e-4)
    assert hand.shows_everything()


def test_a_photo_is_scaled_by_two_points_and_traced(hand, tmp_path):
    scan = Image.new("RGB", (800, 600), "wheat")
    ImageDraw.Draw(scan).ellipse((200, 200, 600, 400), outline="black", width=5)
    scan.save(tmp_path / "scan.png")
    hand.button("New").click()
    expect(hand.targets).to_have_count(0)
    with hand.page.expect_file_chooser() as asked:
        hand.button("Photo").click()
    asked.value.set_files(tmp_path / "scan.png")
    box = hand.root.locator(".photo image").bounding_box()
    middle = complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    for end in -1, 1:
        hand.page.mouse.click(middle.real + end * box["width"] / 4, middle.imag)
    hand.enter("The two points are", "120")
    hand.snapshot("photo_scaled")
    turn = np.linspace(0, 2 * np.pi, 60)
    hand.stroke(middle + box["width"] * (np.cos(turn) / 4 + 1j * np.sin(turn) / 8))
    hand.settle()
    hand.snapshot("photo_traced")
    assert float(hand.labelled("Size").input_value()) == pytest.approx(120, rel=0.02)

    hand.reload()
    hand.button("Restore").click()
    expect(hand.root.locator(".photo image")).to_be_visible()


def test_the_columns_of_an_unreadable_file_are_named_in_menus(hand, write):
    table = "sample;east;north;note\n1;0;0;a\n2;40;20;b\n3;80;0;c\n4;40;-20;d\n"
    hand.labelled("file").set_input_files(write(table))
    window = hand.root.get_by_role("dialog")
    expect(window).to_contain_text("north")
    hand.labelled("column 2").select_option("x")
    hand.labelled("column 3").select_option("y")
    hand.snapshot("columns")
    hand.button("Read the file").click()
    expect(hand.targets).to_have_count(4)
    expect(window).to_be_hidden()
    assert hand.labelled("x of row 3").input_value() == "80"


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
    assert [hand.labelled(f"{axis} of row 7").input_value() for axis in "xy"] == ["62", "24"]


def test_one_finger_drags_and_two_zoom(hand):
    def touch(*ways):
        Finger(hand.page).touch(*ways)
        hand.settle()

    start, scale = hand.place("target 7"), hand.scale
    touch(start - 10j + np.linspace(0, -15j, 6))
    assert hand.place("target 7") == pytest.approx(start - 15j, abs=1)
    before = hand.facts.text_content()
    touch(start - np.linspace(0, 50, 6), start + np.linspace(100, 150, 6))
    assert hand.scale == pytest.approx(2 * scale, rel=0.02)
    assert hand.facts.text_content() == before


def test_uploads_and_their_text(hand, root, write):
    picker, markup = hand.labelled("file"), "<img src=x onerror=alert(1)>"
    picker.set_input_files(write(f"x,y\n0,0\n1,{markup}\n2,2\n"))
    expect(hand.alert).to_contain_text(markup[:12])
    expect(hand.root.locator("img")).to_have_count(0)
    expect(hand.targets).to_have_count(9)
    hand.button("Close").click()

    hand.offers.nth(1).click()
    hand.answered()
    chosen, saved = hand.facts.text_content(), hand.download("Save").path()
    picker.set_input_files(root / "examples/heart.svg")
    expect(hand.targets).not_to_have_count(9)
    picker.set_input_files(saved)
    expect(hand.facts).to_have_text(chosen)


def kernels():
    children = psutil.Process().children(recursive=True)
    served = (each for each in children if each.status() != psutil.STATUS_ZOMBIE)
    found = [each for each in served if "ipykernel_launcher" in each.cmdline()]
    return [each for each in found if "design" in each.parent().cmdline()]


def test_the_kernels_channels_are_in_a_private_folder(hand):
    kernel = max(kernels(), key=psutil.Process.create_time)
    # ipykernel always has one port, on which it only receives what its own child processes print.
    assert len(kernel.net_connections("inet")) <= 1
    sockets = [Path(each.laddr) for each in kernel.net_connections("unix") if each.laddr]
    assert len(set(sockets)) >= 5 and not any(
        socket.parent.stat().st_mode & 0o077 for socket in sockets
    )


def test_work_outlives_its_kernel(page, address):
    with page.context.browser.new_page(reduced_motion="reduce") as own:  # its console will complain
        own.goto(address)
        hand = Hand(own)
        hand.settle()
        hand.drag("target 7", -8j)
        hand.settle()
        facts = hand.facts.text_content()
        max(kernels(), key=psutil.Process.create_time).kill()
        saved = hand.download("Save").path()
        assert read_solution(saved).task.y[6] > 24
        expect(hand.alert).to_contain_text("Python is not answering")
        hand.snapshot("dead_kernel")
        hand.reload()
        hand.button("Restore").click()
        expect(hand.facts).to_have_text(facts)


def test_leaving_asks_first_if_the_browser_cannot_keep_the_work(hand):
    hand.page.evaluate("() => { IDBDatabase.prototype.transaction = null }")
    hand.drag("target 7", -8j)
    expect(hand.alert).to_contain_text("This browser cannot keep your work")
    hand.settle()
    with hand.page.expect_event("dialog") as asked:
        hand.page.evaluate("setTimeout(() => location.reload())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    hand.button("Undo").click()
    expect(hand.button("Redo")).to_be_enabled()
