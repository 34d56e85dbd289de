"""The extent that `accuracy` reaches, against the best of a sweep of `keep_in` boxes."""

import itertools
import logging
from dataclasses import replace

import common
import numpy as np
from random_tasks import sample_task

from mechsynth import Task, read_task, synthesize
from mechsynth.analysis.accuracy import is_enough, largest_error
from mechsynth.analysis.as_built import may_lock
from mechsynth.running import running
from mechsynth.search.choosing import search
from mechsynth.table import Table

# The input is fixed, so that both sides search the same linkages.
OPTIONS = {"linkage": "crank-rocker", "progress": False}


def tasks():
    t, rng = np.linspace(0, 1, 11), np.random.default_rng(2026)
    yield "straight line", Task(15 * t, 0 * t)
    yield "timed line", Task(15 * t, 0 * t, 120 * t)
    yield "parabola", Task(10 * t, 8 * t * (1 - t))
    yield "S", Task(10 * t, np.sin(2 * np.pi * t))
    yield "four poses", Task([0, 40, 90, 120], [0, 30, 35, 10], coupler_deg=[0, 10, 25, 30])
    yield "slider", Task(crank_deg=150 * t, slider=50 * t)
    for path in sorted(common.PATHS.glob("*.csv"))[:4]:
        yield path.stem, read_task(path)
    for number, kind in enumerate(["path", "timed path", "motion", "timed motion", "hybrid"] * 2):
        yield f"random {kind}", sample_task(rng, kind, 12, full_turn=number < 5)


def least_of_a_sweep(task, settings):
    """Squares that grow by a tenth, each in nine places, until one size more than is enough."""
    least, middle = np.inf, 0j
    if task.has("x"):
        middle = complex(*((np.nanmax(a) + np.nanmin(a)) / 2 for a in (task.x, task.y)))
    for side in task.size * 0.9 * 1.1 ** np.arange(22):
        if side > 1.1 * least:
            break
        shift = (side - 0.6 * task.size) / 2 * task.has("x")
        for dx, dy in set(itertools.product([-shift, 0, shift], repeat=2)):
            x, y = middle.real + dx, middle.imag + dy
            box = {"x": (x - side / 2, x + side / 2), "y": (y - side / 2, y + side / 2)}
            # This is the search of `synthesize`, without its advice on a box that is too small.
            with running("", shown=False) as run:
                found = search(task, replace(settings, keep_in=box, accuracy=None), run).designs
            # A design that may lock is never put first, so it does not count here either.
            usable = (each for each in found if not may_lock(each, settings.tolerance))
            least = min([least, *(each.extent for each in usable if is_enough(each, settings))])
    return least


def row(name, task):
    """The accuracy is 0.5% of the size, or twice the miss of a plain solve if that is more."""
    plain, plain_seconds = common.timed(synthesize, task, **OPTIONS)
    accuracy = max(0.005 * task.size, 2 * largest_error(plain.best, plain.settings))
    small, seconds = common.timed(synthesize, task, accuracy=accuracy, **OPTIONS)
    assert is_enough(small.best, small.settings)
    swept = least_of_a_sweep(task, replace(plain.settings, accuracy=accuracy))
    extents = np.array([plain.best.extent, swept, small.best.extent]) / task.size
    return name, *extents, extents[2] / extents[1], seconds / plain_seconds


if __name__ == "__main__":
    logging.getLogger("mechsynth").setLevel(logging.ERROR)
    synthesize(Task([0, 1, 2], [0, 1, 0]), accuracy=0.1)
    header = ["task", "plain extent", "sweep's", "ours", "ours / sweep's", "time / plain solve"]
    print(Table(header, itertools.starmap(row, tasks()), "Extents are in task sizes", 3))
