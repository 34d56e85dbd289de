"""CPU time to the same error under the same constraints, on one core, warm.

A peer is stopped the moment that it holds a sound design within 1% of the goal, which no user
could know to do. `synthesize` gets no such help: it runs to its own end and verifies its design.
"""

import math
import os
import sys
import time

os.environ["NUMBA_NUM_THREADS"] = "1"

import common
import numpy as np
import peer_solvers

from mechsynth import InputError, synthesize
from mechsynth.analysis.verify import find_defects
from mechsynth.model.settings import Settings
from mechsynth.paper import problems
from mechsynth.table import Table

# The objective, the reach, and the lowest error that any peer is known to find there.
TASKS = {"timed": (problems.TIMED, 1.5, 9.028885e-3), "untimed": (problems.UNTIMED, 3.0, 3.093e-3)}
# The solver, whether it gets our compiled objective, and its number of seeds.
PEERS = {
    "SLSQP, NumPy objective": (peer_solvers.slsqp, False, 40),
    "SLSQP, our kernel": (peer_solvers.slsqp, True, 40),
    "SciPy DE, our kernel": (peer_solvers.scipy_de, True, 10),
    "pygmo de1220, our kernel": (peer_solvers.pygmo_de1220, True, 10),
    "fourbarhinge": (peer_solvers.fourbarhinge, False, 10),
}
PATIENCE = 10.0


def is_good(objective, vector, reach, goal):
    if not objective(vector) <= 1.01 * goal:
        return False
    try:
        design = objective.design(vector)
    except InputError:
        return False
    return not find_defects(
        design, Settings(min_transmission=0, max_ratio=0, reach=reach * (1 + 1e-6))
    )


def time_peer(solver, compiled, objective, reach, goal, seed):
    function = objective if compiled else common.numpy_objective
    attempts, spent = (
        solver(function, len(objective.names), reach, np.random.default_rng(seed)),
        0.0,
    )
    while spent < PATIENCE:
        started = time.process_time()
        vector = next(attempts)
        spent += time.process_time() - started
        if is_good(objective, vector, reach, goal):
            return spent, True
    return spent, False


def time_ours(objective, reach, goal, seed, top):
    started = time.process_time()
    limits = {"min_transmission": 0, "max_ratio": 0, "reach": reach, "closed": False}
    best = synthesize(objective.task, seed=seed, top=top, **limits).best
    return time.process_time() - started, best.fob <= 1.01 * goal


def summary(runs):
    """Successes, the time spent for each success, and the time within which 95% succeed."""
    seconds, reached = np.transpose(runs)
    within = np.quantile(np.where(reached, seconds, np.inf), 0.95, method="inverted_cdf")
    each = seconds.sum() / reached.sum() if reached.any() else math.inf
    return f"{reached.sum():.0f}/{len(runs)}", 1e3 * each, 1e3 * within


def compare(name, peers):
    objective, reach, goal = TASKS[name]
    time_ours(objective, reach, goal, 0, 5)
    objective(np.ones(len(objective.names)))
    runs = {label: [] for label in ("mechsynth, top=1", "mechsynth, top=5", *peers)}
    for seed in range(120):  # in turn, since the machine's speed drifts
        for top in (1, 5):
            runs[f"mechsynth, top={top}"].append(time_ours(objective, reach, goal, seed, top))
        for label in peers:
            solver, compiled, seeds = PEERS[label]
            if seed % (120 // seeds) == 0:
                turn = seed * seeds // 120
                runs[label].append(time_peer(solver, compiled, objective, reach, goal, turn))
    results = {label: summary(each) for label, each in runs.items()}
    _, mean, within = results["mechsynth, top=1"]
    rows = [[label, hits, a, a / mean, b, b / within] for label, (hits, a, b) in results.items()]
    header = ["solver", "successes", "ms for each success", "ratio", "ms for 95%", "ratio"]
    print(Table(header, rows, f"The {name} 18 points, reach {reach}", 4), end="\n\n", flush=True)


if __name__ == "__main__":
    chosen = [label for label in PEERS if not sys.argv[1:] or label.startswith(tuple(sys.argv[1:]))]
    for task in TASKS:
        compare(task, chosen)
