"""Record the README's film of the designer, in Chromium: python tools/record.py"""

import io
import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from playwright.sync_api import Locator, sync_playwright

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "benchmarks"))

from designer_driver import HEART, Hand, running_designer  # noqa: E402
from lab_driver import QUIET, find_browser  # noqa: E402

FRAME_MS = 80


class Film:
    """Taken frame by frame, so the time spent searching is left out."""

    def __init__(self, hand: Hand) -> None:
        self.hand, self.frames = hand, list[Image.Image]()

    def shoot(self, pointer: complex | None = None, count: int = 1) -> None:
        self.hand.answered()
        frame = Image.open(io.BytesIO(self.hand.page.screenshot())).convert("RGB")
        if pointer is not None:
            arrow = [(z.real, z.imag) for z in pointer + np.array([0, 17j, 5 + 13j, 12 + 12j])]
            ImageDraw.Draw(frame).polygon(arrow, fill="black", outline="white")
        self.frames += [frame] * count

    def stroke(self, places: np.ndarray, every: int) -> None:
        moves = enumerate(places[1:])

        def shoot_some() -> None:
            number, place = next(moves)
            if number % every == 0:
                self.shoot(place)

        self.hand.stroke(places, shoot_some)
        self.hand.settle()

    def click(self, button: Locator) -> None:
        box = button.bounding_box()
        self.shoot(complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2), 10)
        button.click()
        self.hand.settle()

    def turn_crank(self, count: int) -> None:
        scrub = self.hand.labelled("crank")
        for frame in np.linspace(0, int(scrub.get_attribute("max")), count).round():
            scrub.fill(f"{frame:.0f}")
            self.shoot()

    def save(self, path: Path) -> None:
        samples = Image.fromarray(np.vstack(self.frames[::20] + self.frames[-1:]))
        colours = samples.quantize(128, Image.Quantize.FASTOCTREE)
        first, *rest = (f.quantize(palette=colours, dither=Image.Dither.NONE) for f in self.frames)
        first.save(path, save_all=True, append_images=rest, duration=FRAME_MS, loop=0)


def miss_of(card: Locator) -> float:
    return float(card.locator("small").inner_text().split()[2])


if __name__ == "__main__":
    with running_designer() as address, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=find_browser(), args=QUIET)
        page = browser.new_page(viewport={"width": 1120, "height": 660}, reduced_motion="reduce")
        page.goto(address)
        film = Film(hand := Hand(page))
        film.shoot(count=8)
        film.stroke(hand.place() + HEART, 4)
        film.turn_crank(20)
        film.click(hand.button("Try six bars"))
        film.turn_crank(24)
        film.click(hand.root.get_by_role("tab", name="Build"))
        hand.enter("Thickness", "5")
        film.click(hand.button("Fineliner"))
        film.click(hand.root.get_by_role("tab", name="Designs"))
        film.click(min(hand.offers.and_(page.locator(":not(.unsound)")).all(), key=miss_of))
        film.turn_crank(30)
        film.stroke(hand.place("target 6") + np.linspace(0, 8 - 5j, 14), 1)
        film.click(hand.button("Kit…"))
        film.shoot(count=30)
        film.save(ROOT / "figures/designer.gif")
        browser.close()
