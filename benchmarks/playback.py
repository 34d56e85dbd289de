"""Frames a second of the four-bar viewer in JupyterLab, with the kernel idle and busy."""

import tempfile
from pathlib import Path

from lab_driver import QUIET, Notebook, find_browser, running_lab
from playwright.sync_api import sync_playwright

# Counts the screen refreshes that show a new pose, and those that show none.
COUNT = """path => new Promise(done => {
  const start = performance.now();
  let last, fresh = 0, blank = 0;
  (function look() {
    const now = path.getAttribute("d");
    fresh += now !== last;
    blank += !path.isConnected || !now.includes("L");
    last = now;
    if (performance.now() - start < 5000) requestAnimationFrame(look);
    else done([fresh / 5, blank]);
  })();
})"""

if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as home,
        running_lab(Path(home)) as lab,
        sync_playwright() as driver,
    ):
        page = driver.chromium.launch(executable_path=find_browser(), args=QUIET).new_page()
        notebook = Notebook(page, lab, "appendix_b_animation")
        viewer = notebook.widget("viewer = FourBarViewer")
        link = viewer.locator("path[style*='4.5']").first
        viewer.locator(".widget-play button").first.click()
        print("idle kernel: {} frames a second, {} blank".format(*link.evaluate(COUNT)))
        notebook.keep_kernel_busy()
        print("busy kernel: {} frames a second, {} blank".format(*link.evaluate(COUNT)))
        notebook.command("notebook:interrupt-kernel")
