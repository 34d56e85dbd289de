"""What a refinement costs beside a full solve, and how the Designer keeps up with a drag."""

import logging
import time

import common
import numpy as np

from mechsynth import Task, synthesize

POINTS = 100 * common.TARGETS
# A hand moves a target by about this share of the task's size between two pictures.
STEP = 0.01


def timed(function, *arguments, **keywords):
    started = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - started


def task_of(points):
    return Task(points.real, points.imag, units="mm")


def refinements(mechanism, **options):
    """Each target in turn is dragged for five steps. Times are the wall's, with default options."""
    options |= {"mechanism": mechanism, "progress": False}
    rng, full, steps, same = np.random.default_rng(0), [], [], 0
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
        same += design.type == solution.best.type
    full, (usual, slow) = np.median(full), np.percentile(steps, (50, 95))
    return [1e3 * full, 1e3 * usual, 1e3 * slow, full / usual, full / np.mean(steps), same]


if __name__ == "__main__":
    logging.getLogger("mechsynth").setLevel(logging.ERROR)
    synthesize(task_of(POINTS), start=synthesize(task_of(POINTS)).best)
    for options in {}, {"open": True}, {"aim": "built"}, {"kit": True}:
        for m in ("four-bar", "six-bar"):
            try:
                print(m, options, np.round(refinements(m, **options), 1), flush=True)
            except Exception as e:
                print(m, options, e)
