"""The widgets in a real JupyterLab."""

import re

from lab_driver import Notebook
from playwright.sync_api import expect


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
