"""How often a task from a random four-bar with an actuator is met, and how long that takes."""

import logging

import common
import numpy as np
from random_tasks import actuated_tasks, is_met

from mechsynth import NoDesignError, synthesize
from mechsynth.table import Table

TASKS = 50


def attempt(task, **options):
    """Whether it is met to 1e-3 of its size."""
    try:
        return is_met(synthesize(task, progress=False, **options).best, 1e-3)
    except NoDesignError:
        return False


def row(kind, rng):
    """Each task is also solved with its crank's angles in place of the stroke."""
    results = []
    for _ in range(TASKS):
        by_stroke, by_crank, actuator = actuated_tasks(rng, kind, int(rng.integers(5, 25)))
        with_actuator = common.timed(attempt, by_stroke, actuator=actuator, mechanism="four-bar")
        _, by_default = common.timed(attempt, by_crank)
        _, rocking = common.timed(attempt, by_crank, linkage="any")
        results.append([*with_actuator, by_default, rocking])
    met, seconds, by_default, rocking = np.sum(results, axis=0)
    return kind, int(met), 1e3 * seconds / TASKS, seconds / by_default, seconds / rocking


if __name__ == "__main__":
    logging.getLogger("mechsynth").setLevel(logging.ERROR)
    rng = np.random.default_rng(2026)
    attempt(actuated_tasks(rng, "path", 5)[0])
    header = ["task", f"met, of {TASKS}", "ms", "time / with a crank", "/ with --linkage any"]
    print(Table(header, [row(kind, rng) for kind in ("path", "motion", "function")], digits=3))
