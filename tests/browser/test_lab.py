"""The widgets in a real JupyterLab."""

import json
import os
import re
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from mechsynth_core.suite.catalogue import SOURCE

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    folder = shutil.copytree(SOURCE, home / "notebooks", ignore=shutil.ignore_patterns("results"))
    for script in folder.glob("*.py"):
        script.touch()
    names = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    server = subprocess.Popen(
        [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
            *(
                "--expose-app-in-browser",
                "--LabApp.news_url=",
                "--LabApp.extension_manager=readonly",
            ),
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ],
        cwd=folder,
        env=os.environ | dict.fromkeys(names, str(home)),
        stderr=subprocess.DEVNULL,
    )
    try:
        for _ in range(600):
            if list(home.glob("jpserver-*-open.html")):
                break
            time.sleep(0.1)
        yield json.loads(next(home.glob("jpserver-*.json")).read_text())
    finally:
        server.terminate()
        server.wait(60)


class Notebook:
    def __init__(self, page, lab, name):
        self.page = page
        page.goto(f"{lab['url']}lab/workspaces/{name}/tree/{name}.ipynb?reset&token={lab['token']}")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
        )
        # A picture stands in for each widget until the notebook has run.
        assert self.evaluate("panel.model.toString().includes('image/png')")
        self.command("notebook:run-all-cells")
        assert not self.evaluate('panel.model.toString().includes(\'"output_type":"error"\')')

    def evaluate(self, script, argument=None):
        head = "async argument => { const panel = jupyterapp.shell.currentWidget; return "
        return self.page.evaluate(head + script + "}", argument)

    def command(self, name, **arguments):
        self.evaluate(
            "jupyterapp.commands.execute(...argument).then(() => null)", [name, arguments]
        )

    def python(self, expression):
        reply = self.evaluate(
            "(await panel.sessionContext.session.kernel.requestExecute("
            "{code: '', user_expressions: {value: argument}}).done).content.user_expressions.value",
            expression,
        )
        return reply["data"]["text/plain"]

    def widget(self, source):
        """The widget in the first cell that has this text."""
        index = self.evaluate(
            "panel.content.widgets.findIndex(c => c.model.sharedModel.getSource().includes(argument))",
            source,
        )
        self.evaluate("panel.content.scrollToItem(argument, 'center')", index)
        widget = self.page.locator(f"[data-windowed-list-index='{index}'] .widget-vbox")
        widget.locator("svg.mechsynth").wait_for()
        self.page.wait_for_timeout(500)
        widget.scroll_into_view_if_needed()
        return widget

    def drag(self, handle, dx, dy):
        box = handle.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + dx, y + dy, steps=6)
        self.page.mouse.up()

    def snapshot(self, name):
        if folder := os.environ.get("MECHSYNTH_SCREENSHOTS"):
            self.page.screenshot(path=f"{folder}/{name}.png")


def changes(locator, action):
    before = locator.text_content()
    action()
    expect(locator).not_to_have_text(before)


def test_play_drag_and_read_back(page, lab):
    notebook = Notebook(page, lab, "appendix_b_animation")
    viewer = notebook.widget("viewer = FourBarViewer")
    pin, status = viewer.get_by_label("rocker pin"), viewer.get_by_role("status")
    original = notebook.python("viewer.linkage.lengths")

    viewer.locator(".widget-play button").first.click()
    expect(pin).not_to_have_attribute("cx", pin.get_attribute("cx"))
    # The kernel is busy until it is interrupted, and the joints must go on moving.
    notebook.evaluate(
        "void panel.sessionContext.session.kernel.requestExecute({code: 'while True: pass', stop_on_error: false})"
    )
    page.wait_for_function(
        "jupyterapp.shell.currentWidget.sessionContext.session.kernel.status == 'busy'"
    )
    page.wait_for_timeout(500)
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
    viewer.locator("svg.mechsynth").press("Space")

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
    player = notebook.widget("Player(population")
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
    changes(designer.get_by_role("status"), lambda: choice.select_option(index=1))
    assert notebook.python("designer.design is designer.solution[1]") == "True"
    notebook.snapshot("designer")
