"""The widgets in a real JupyterLab."""

import re

import pytest
from lab_driver import Notebook, running_lab
from playwright.sync_api import expect

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


def changes(locator, action):
    before = locator.text_content()
    action()
    expect(locator).not_to_have_text(before)


def test_play_drag_and_read_back(page, lab):
    notebook = Notebook(page, lab, "appendix_b_animation")
    viewer = notebook.widget("viewer = FourBarViewer")
    pin, status = viewer.get_by_label("rocker pin"), viewer.get_by_role("status")
    original = notebook.python("design.linkage.lengths")
    assert notebook.python("viewer.design == design") == "True"

    viewer.locator(".widget-play button").first.click()
    expect(pin).not_to_have_attribute("cx", pin.get_attribute("cx"))
    notebook.keep_kernel_busy()
    for _ in range(5):
        expect(pin).not_to_have_attribute("cx", pin.get_attribute("cx"))
    viewer.locator(".widget-play button").first.click()
    notebook.command("notebook:interrupt-kernel")

    changes(status, lambda: notebook.drag(pin, 12, -18))
    notebook.snapshot("dragged")
    assert notebook.python("viewer.linkage.lengths") != original
    expect(status).to_contain_text(f"fob = {float(notebook.python('viewer.design.fob')):.4g}")
    changes(status, viewer.get_by_role("button", name="Reset").click)
    assert notebook.python("viewer.linkage.lengths") == original

    changes(status, lambda: viewer.get_by_label("coupler point").press("ArrowUp"))
    changes(viewer.locator(".caption"), lambda: viewer.locator("svg.mechsynth").press("ArrowRight"))
    changes(viewer.locator(".caption"), lambda: viewer.locator("svg.mechsynth").press("Space"))
    viewer.locator(".widget-play button").nth(1).click()  # stop, which also rewinds
    start = notebook.python("round(viewer.design.psi[0] * 57.29578) % 360")
    expect(viewer.locator(".caption")).to_contain_text(f"ψ = {start}°")

    notebook.drag(viewer.locator(".widget-slider", has_text="r2").locator(".noUi-handle"), 25, 0)
    expect(status).to_contain_text("cannot assemble")
    notebook.command("apputils:change-theme", theme="JupyterLab Dark")
    expect(viewer.locator(".caption")).to_have_css("fill", "rgb(255, 255, 255)")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    notebook.snapshot("dark")
    notebook.command("apputils:change-theme", theme="JupyterLab Light")


def test_the_steering_viewer(page, lab):
    notebook = Notebook(page, lab, "07_ackermann_steering")
    viewer = notebook.widget("SteeringViewer(design")
    slider = viewer.locator(".widget-slider", has_text="ξ").locator(".noUi-handle")
    changes(viewer.get_by_role("status"), lambda: notebook.drag(slider, -15, 0))
    notebook.snapshot("steering")
    changes(viewer.locator(".caption"), viewer.locator(".widget-play button").first.click)


def test_scrubbing_through_the_generations(page, lab):
    notebook = Notebook(page, lab, "02_differential_evolution")
    player = notebook.widget("PopulationViewer(himmelblau")
    notebook.snapshot("population")
    notebook.drag(player.locator(".noUi-handle"), 500, 0)
    expect(player.locator(".caption")).to_have_text(re.compile("generation 120"))


def test_editing_targets_solves_again(page, lab):
    notebook = Notebook(page, lab, "design_your_own")
    designer = notebook.widget("designer = Designer")
    targets, choice = designer.locator(".handles circle"), designer.locator("select")
    changes(choice, lambda: notebook.drag(designer.get_by_label("target 7"), 5, -14))
    assert float(notebook.python("float(designer.task.y[6])")) > 26
    box = designer.get_by_label("target 8").bounding_box()
    page.mouse.click(box["x"] - 22, box["y"] + 12)
    expect(targets).to_have_count(10)
    designer.get_by_label("target 2").dblclick()
    expect(targets).to_have_count(9)
    expect(designer.get_by_role("status")).to_contain_text("RMS")
    changes(designer.get_by_role("status"), lambda: choice.select_option(index=1))
    assert notebook.python("designer.design is designer.solution[1]") == "True"
    notebook.snapshot("designer")
