"""What a refinement costs beside a full solve, and how the Designer keeps up with a drag."""

import logging
import tempfile
from itertools import product
from pathlib import Path

import common
import numpy as np
from common import timed
from designer_driver import LAPTOP, Hand, running_designer
from lab_driver import QUIET, Notebook, find_browser, running_lab
from playwright.sync_api import sync_playwright

from mechsynth import Task, synthesize
from mechsynth.table import Table

POINTS = 100 * common.TARGETS
# A hand moves a target by about this share of the task's size between two pictures.
STEP = 0.01
OPTIONS = {"default": {}, "open": {"open": True}, "kit": {"kit": True}}
MECHANISMS = ("four-bar", "six-bar")
# Counts the screen frames that show a new picture from Python.
COUNTER = """stage => {
  let [last, count, clock] = [stage.pictures, 0];
  (function look() {
    count += last !== stage.pictures;
    [last, clock] = [stage.pictures, requestAnimationFrame(look)];
  })();
  return () => (cancelAnimationFrame(clock), count);
}"""
ROUND = 12 * (np.exp(1j * np.linspace(0, 4 * np.pi, 150)) - 1)
ROWS = 2, 5, 8, 11, 14


def task_of(points):
    return Task(points.real, points.imag, units="mm")


def refinements(**options):
    """Each target in turn is dragged for five steps. Times are the wall's."""
    rng, full, steps = np.random.default_rng(0), [], []
    for row in range(len(POINTS)):
        solution, seconds = timed(synthesize, task_of(POINTS), seed=row, **options)
        design, points = solution.best, POINTS.copy()
        step = STEP * solution.task.size * np.exp(2j * np.pi * rng.random())
        full.append(seconds)
        for _ in range(5):
            points[row] += step
            refined, seconds = timed(synthesize, task_of(points), start=design, **options)
            design = refined.best
            steps.append(seconds)
    full, (usual, slow) = np.median(full), np.percentile(steps, (50, 95))
    return [1e3 * full, 1e3 * usual, 1e3 * slow, full / usual, full / np.mean(steps)]


def updates_a_second(hand, start):
    """While the pointer goes round a circle, at one move for each screen frame."""
    counter = hand.stage.evaluate_handle(COUNTER)
    _, seconds = timed(hand.stroke, start + ROUND)
    rate = counter.evaluate("stop => stop()") / seconds
    hand.settle()
    return rate


def of_a_target(hand, row):
    rate = updates_a_second(hand, hand.place(f"target {row}"))
    hand.button("Undo").click()
    hand.settle()
    return rate


def without_solving(hand):
    """One target is no task. So Python moves it and answers, and has nothing to solve."""
    hand.button("New").click()
    hand.answered()
    hand.button("Add").click()
    hand.page.mouse.click(hand.place().real, hand.place().imag)
    hand.button("Move").click()
    return np.median([of_a_target(hand, 1) for _ in ROWS])


def drags(hand, table):
    yield without_solving(hand)
    hand.labelled("file").set_input_files(table)
    hand.targets.nth(len(POINTS) - 1).wait_for()
    for kit, mechanism in product((False, True), ("Four bars", "Six bars")):
        hand.tab("Build")
        hand.labelled("Build as a kit").set_checked(kit)
        hand.choose("Motion", mechanism)
        hand.tab("Designs")
        hand.offers.first.click()
        hand.settle()
        yield np.median([of_a_target(hand, row) for row in ROWS])


def in_the_browser(home):
    table = home / "loop.csv"
    table.write_text("x (mm),y (mm)\n" + "".join(f"{z.real},{z.imag}\n" for z in POINTS))
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=find_browser(), args=QUIET)
        with running_designer() as address, browser.new_page(viewport=LAPTOP) as page:
            page.goto(address)
            yield ["mechsynth design", *drags(Hand(page), table)]
        with running_lab(home) as lab, browser.new_page(viewport=LAPTOP) as page:
            page.set_default_timeout(120_000)
            notebook = Notebook(page, lab, "design_your_own")
            yield ["JupyterLab", *drags(Hand(notebook.widget("designer = Designer")), table)]


if __name__ == "__main__":
    logging.getLogger("mechsynth").setLevel(logging.ERROR)
    synthesize(task_of(POINTS), start=synthesize(task_of(POINTS)).best)
    header = ["", "options", "solve: ms", "refinement: ms", "95%: ms", "ratio", "to the mean"]
    rows = [
        [mechanism, name, *refinements(mechanism=mechanism, progress=False, **options)]
        for mechanism in MECHANISMS
        for name, options in OPTIONS.items()
    ]
    print(Table(header, rows, common.cpu_name(), 3), flush=True)
    with tempfile.TemporaryDirectory() as home:
        header = ["", "no solving", *MECHANISMS, *(f"{name}, kit" for name in MECHANISMS)]
        print(Table(header, in_the_browser(Path(home)), "Updates a second", 3))
