"""Working the Designer with Playwright, for its browser tests, its benchmark and its recording."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import numpy as np

LAPTOP, TABLET = {"width": 1366, "height": 768}, {"width": 820, "height": 1180}
_TURN = np.linspace(0, 2 * np.pi, 80)
# In pixels, with y down.
HEART = 112 * np.sin(_TURN) ** 3 - 7j * ([13, -5, -2, -1] @ np.cos(np.outer([1, 2, 3, 4], _TURN)))
_IS_IN_VIEW = """root => {
  const [stage, scrub] = [root.querySelector(".stage"), root.querySelector("[type=range]")];
  const { width, height } = stage.getBoundingClientRect();
  const frames = [...Array(Number(scrub.max) + 1).keys(), scrub.value];
  return frames.every((frame) => {
    scrub.value = frame;
    scrub.oninput();
    const box = stage.querySelector(".shapes").getBBox();
    return box.x > 0 && box.y > 0 && box.x + box.width < width && box.y + box.height < height;
  });
}"""


@contextmanager
def running_designer(*words):
    """`mechsynth design`, which Ctrl-C must end. Yields its address, with the token."""
    server = subprocess.Popen(
        [sys.executable, "-m", "mechsynth", "design", *map(str, words)],
        env=os.environ | {"BROWSER": "true"},
        stdout=subprocess.PIPE,
        text=True,
        # A shell starts background jobs with the signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with server:
        try:
            yield server.stdout.readline().split()[-1]
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 0
        finally:
            server.terminate()


class Hand:
    """`within` is the page, or the part of it that holds one Designer."""

    def __init__(self, within):
        self.root = within.locator(".mechsynth-designer")
        self.page, self.stage = self.root.page, self.root.locator("svg.stage")
        self.stage.wait_for()
        self.facts, self.alert = self.root.locator(".facts"), self.root.get_by_role("alert")
        self.offers = self.root.locator(".offers button")
        self.targets = self.root.locator(".handles .target")

    @property
    def view(self):
        return self.stage.get_attribute("data-view")

    @property
    def scale(self):
        """Pixels to one unit of length."""
        return float(self.view.split()[2])

    @property
    def type(self):
        return self.root.locator(".kind").text_content()

    @property
    def grade(self):
        return self.root.locator(".grade").text_content()

    def button(self, name):
        return self.root.get_by_role("button", name=name, exact=True)

    def labelled(self, name):
        return self.root.get_by_label(name, exact=True)

    def place(self, name=None):
        """Of a handle on the screen, or of the picture's middle."""
        self.stage.scroll_into_view_if_needed()
        box = (self.labelled(name) if name else self.stage).bounding_box()
        return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def stroke(self, places, each=lambda: None):
        mouse, devtools = self.page.mouse, self.page.context.new_cdp_session(self.page)
        mouse.move(places[0].real, places[0].imag)
        mouse.down()
        # One move for each screen frame, like a real mouse. Playwright's own take three.
        for place in places[1:-1]:
            move = {"type": "mouseMoved", "button": "left", "x": place.real, "y": place.imag}
            devtools.send("Input.dispatchMouseEvent", move)
            each()
        mouse.move(places[-1].real, places[-1].imag)
        mouse.up()
        devtools.detach()

    def drag(self, name, by, steps=6):
        self.stroke(self.place(name) + by * np.linspace(0, 1, steps + 1))

    def press(self, locator):
        locator.click()

    def tab(self, name):
        self.press(self.root.get_by_role("tab", name=name))

    def choose(self, tab, choice):
        self.tab(tab)
        self.press(self.button(choice))
        self.settle()

    def enter(self, label, text):
        self.labelled(label).fill(text)
        self.page.keyboard.press("Enter")
        self.answered()

    def answered(self):
        """Python has dealt with every message."""
        self.root.and_(self.page.locator("[data-waiting=false]")).wait_for()

    def settle(self):
        """The search has ended too."""
        self.answered()
        self.root.locator(".activity:empty").wait_for(state="attached")

    def reload(self):
        self.page.reload()
        self.stage.wait_for()

    def shows_everything(self):
        """Whether all that is drawn stays on the canvas, through the whole motion."""
        return self.root.evaluate(_IS_IN_VIEW)

    def snapshot(self, name):
        if folder := os.environ.get("MECHSYNTH_SCREENSHOTS"):
            self.page.screenshot(path=f"{folder}/{name}.png")

    def download(self, name):
        with self.page.expect_download() as arriving:
            self.press(self.button(name))
        return arriving.value

    def kit(self):
        """The download, by way of its preview."""
        self.press(self.button("Kit…"))
        return self.download("Download the kit")


class Finger(Hand):
    """On a touch screen."""

    def press(self, locator):
        locator.tap()

    def stroke(self, places, each=lambda: None):
        self.touch(places)

    def touch(self, *ways):
        """Each way is that of one finger."""
        devtools = self.page.context.new_cdp_session(self.page)
        for step, places in enumerate(np.transpose(ways)):
            points = [{"x": z.real, "y": z.imag, "id": k} for k, z in enumerate(places)]
            kind = "touchMove" if step else "touchStart"
            devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        devtools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        devtools.detach()
