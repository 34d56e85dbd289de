"""What `compare` costs: the same optimiser under the referee, and on the bare objective.

A computer's speed drifts by more than the difference that we look for. So the worker makes a bare
run just before each refereed run. All its other CPU time, and all of this process's, is charged to
the refereed run.
"""

import copy
import os
import tempfile
import time
from functools import partial
from pathlib import Path

import common
import numpy as np

from mechsynth import BENCHMARKS, compare, recipes
from mechsynth.table import Table

POPULATION = 200


def numpy_de(generations, objective, bounds, rng):
    low, high = bounds.T
    parents = rng.uniform(low, high, (POPULATION, len(bounds)))
    costs = objective(parents)
    for _ in range(generations - 1):
        a, b, c = parents[rng.integers(POPULATION, size=(3, POPULATION))]
        mutants = np.clip(a + 0.6 * (b - c), low, high)
        trials = np.where(rng.random(parents.shape) < 0.9, mutants, parents)
        tried = objective(trials)
        better = tried < costs
        parents[better], costs[better] = trials[better], tried[better]


def compiled_de(generations, objective, bounds, rng):
    """The paper's DE in one stage, which is the fastest optimiser that we have."""
    recipe = recipes.Recipe(objective, bounds, POPULATION, generations - 1)
    recipe.run(0.9, int(rng.integers(2**32)))


def bare_and_refereed(optimiser, bare, log, objective, bounds, rng):
    generations, twin = objective.remaining // POPULATION, copy.deepcopy(rng)
    started = time.process_time()
    optimiser(generations, bare, bounds, twin)
    ended = time.process_time()
    with log.open("a") as lines:
        print(started, ended, time.process_time(), file=lines)
    optimiser(generations, objective, bounds, rng)


def overhead_row(optimiser, task, evaluations, seeds):
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "times")
        method = partial(bare_and_refereed, optimiser, BENCHMARKS[task].objective, log)
        here = common.cpu_seconds(
            lambda: compare({"a": method}, task, seeds, evaluations, workers=1)
        )
        started, ended, resumed = np.loadtxt(log)[1:].T  # the first run also loads the kernels
    bare = (ended - started)[:-1].mean()
    refereed = (started[1:] - resumed[:-1]).mean() + here / seeds
    times = 1e3 * bare, 1e3 * refereed, f"{refereed / bare - 1:.1%}"
    return optimiser.__name__, task, f"{evaluations:,}", *times


def start_up_row(workers):
    """A comparison with next to no work. Windows does not report the workers' CPU time."""
    method = {"a": lambda objective, bounds, rng: objective(bounds.mean(axis=1))}
    started = sum(os.times()[:4])
    _, wall = common.timed(compare, method, "loop18", workers, 1, workers=workers)
    return workers, sum(os.times()[:4]) - started, wall


if __name__ == "__main__":
    # The first call of a session also loads the kernels here. Run this twice if it compiles them.
    start_ups = [["first", *start_up_row(1)], *(["later", *start_up_row(k)] for k in (1, 2))]
    rows = [
        overhead_row(numpy_de, "loop18-timed", 100_000, 60),
        overhead_row(numpy_de, "loop18", 100_000, 60),
        overhead_row(compiled_de, "loop18-timed", 100_000, 120),
        overhead_row(compiled_de, "loop18", 100_000, 60),
        overhead_row(compiled_de, "loop18-timed", 2_400_000, 12),
    ]
    header = ["optimiser", "task", "evaluations", "bare run (ms)", "refereed run (ms)", "overhead"]
    print(Table(header, rows, common.cpu_name(), digits=3), end="\n\n")
    print(Table(["call", "workers", "CPU (s)", "wall (s)"], start_ups, "Start-up", 2))
