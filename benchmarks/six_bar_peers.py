"""CPU time to the same six-bar error, on one core: SciPy's least_squares, and pylinkage.

The goal is 10% above the median of our own RMS errors. A peer is stopped the moment that it gets
there, while `synthesize` runs to its own end and verifies its design.
"""

import math
import os
import time
from contextlib import suppress

os.environ["NUMBA_NUM_THREADS"] = "1"

import common
import numba
import numpy as np
import scipy.optimize
import scipy.spatial
from pylinkage.exceptions import UnbuildableError
from pylinkage.optimization import CoOptimizationConfig, co_optimize
from pylinkage.synthesis import six_bar_path_generation

from mechsynth import read_task, synthesize
from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.kernels import limits, measures, residuals, workspace
from mechsynth.search.kernels.problem import SOFT, Problem
from mechsynth.search.kernels.refine import free_variables
from mechsynth.search.strategy import breeding
from mechsynth.table import Table

NAMES, SEEDS, PATIENCE = ("square40", "teardrop40", "klann36", "jansen36"), 5, 100.0
OPTIONS = {"mechanism": "six-bar", "closed": True, "max_ratio": 0, "top": 1, "progress": False}
EXACT = 1e-5


@numba.njit(error_model="numpy")
def model(problem, scratch, chain, state, work, slopes, values, jacobian):
    """Our own errors and limits with their exact slopes, for the variables and then the times."""
    free_variables(problem, scratch, chain)
    rows, frees = problem.rows, scratch.frees - 1  # the last time is among the times
    values[:], jacobian[:] = 0.0, 0.0
    cost = residuals.row_cost(problem, chain, state, work)
    if not cost < np.inf:
        values[:] = 1e3
        return np.inf
    limits.find_limits(problem, scratch, chain, state, work)
    broken = measures.penalty(problem, scratch, chain, state, work)
    measures.limit_slopes(problem, scratch, chain, state, work, slopes)
    for j in range(scratch.limits):
        if scratch.value[j] < 0:
            values[2 * rows + j] = scratch.value[j]
            for a in range(frees):
                jacobian[2 * rows + j, a] = scratch.normal[j, a]
    residuals.row_slopes(problem, chain, state, work, slopes)
    for i in range(2 * rows):
        column = i // rows * problem.padded + i % rows
        values[i] = slopes[workspace.ERROR, column]
        for a in range(frees):
            jacobian[i, a] = slopes[scratch.free[a], column]
        if i % rows:
            jacobian[i, frees + i % rows - 1] = state[at.SENSE] * slopes[at.PHASE, column]
    return math.sqrt(cost / rows) if broken < 0.01 * SOFT else np.inf


class Reached(Exception):
    pass


def least_squares(solution, goal, rng):
    """From random starts that meet the limits, placed on the task as ours are. Yields errors."""
    problem = Problem.rough(Frame.around(solution.task, solution.settings), 3.0)
    (record,), (scratch,), _, work, slopes, _ = problem.arrays
    while True:
        states = breeding.fresh(problem, 2, 1, rng)
        problem.refine(states, 0, 0.0, 0.0)
        state, chain = states[0], problem.chains[int(states[0, at.CHAIN])]
        if not state[at.MERIT] < 1.001 * state[at.COST] < np.inf:
            continue
        used = np.append(scratch["free"][: scratch["frees"] - 1], range(at.TIMES + 1, len(state)))
        size = 2 * len(problem.rows) + 24
        values, jacobian = (
            np.empty(size + workspace.MOST_LIMITS),
            np.empty((size + workspace.MOST_LIMITS, len(used))),
        )
        best = [np.inf]

        def evaluate(x, state=state, chain=chain, used=used, out=(values, jacobian), best=best):
            state[used] = x
            state[at.LAST] = state[-1]
            error = model(record, scratch, chain, state, work, slopes, *out)
            if error < best[0] and (np.diff(state[at.TIMES :]) > -1e-3).all():
                best[0], scratch["spare"] = error, 2 * error
            if best[0] <= goal:
                raise Reached
            return out[0][: -workspace.MOST_LIMITS].copy()

        with suppress(Reached):
            scipy.optimize.least_squares(
                evaluate,
                state[used],
                lambda _, j=jacobian[:size]: j.copy(),
                max_nfev=300,
                ftol=1e-5,
            )
        yield best[0]


def pylinkage_error(linkage, task):
    """The RMS distance from the rows to the nearest joint's curve, in sizes; in any order."""
    with suppress(UnbuildableError, ValueError, TypeError, ZeroDivisionError):
        curves = np.array(list(linkage.step()), dtype=float).transpose(1, 0, 2)
        targets = np.column_stack([task.x, task.y])
        misses = (scipy.spatial.KDTree(curve).query(targets)[0] for curve in curves)
        return min(math.sqrt(np.mean(each**2)) for each in misses) / task.size
    return math.inf


def pylinkage_best(task):
    """Its Burmester synthesis on five of the rows, and its evolution on all of them."""
    points, started = list(zip(task.x, task.y, strict=True)), time.process_time()
    some = points[:: math.ceil(len(points) / 5)]
    found = [
        each
        for kind in ("watt", "stephenson")
        for each in six_bar_path_generation(some, kind).solutions
    ]
    errors = [pylinkage_error(each, task) for each in found]
    config = CoOptimizationConfig(max_links=6, n_generations=15, pop_size=40, seed=0, verbose=False)
    evolved = co_optimize(
        [lambda each: min(pylinkage_error(each, task), 1e3)], points, config=config
    )
    errors += [each.scores[0] for each in evolved.solutions]
    return 100 * min(errors, default=math.inf), time.process_time() - started


def compare(name):
    task, ours = read_task(common.PATHS / f"{name}.csv"), []
    for seed in range(SEEDS):
        started = time.process_time()
        solution = synthesize(task, seed=seed, **OPTIONS)
        ours.append((solution.best.rms_error / task.size, time.process_time() - started))
    errors, seconds = np.transpose(ours)
    goal = max(1.1 * np.median(errors), EXACT)
    each = seconds.sum() / (errors <= goal).sum()
    attempts = least_squares(solution, goal, np.random.default_rng(0))
    next(attempts)  # compiles
    found, started = [], time.process_time()
    while (spent := time.process_time() - started) < max(PATIENCE, 60 * each):
        found.append(next(attempts))
    hits = np.less_equal(found, goal).sum()
    ratio = f"{spent / hits / each:.0f}" if hits else f"over {spent / each:.0f}"
    return [
        name,
        100 * goal,
        each,
        f"{hits}/{len(found)}",
        100 * min(found),
        ratio,
        *pylinkage_best(task),
    ]


if __name__ == "__main__":
    synthesize(read_task(common.PATHS / "klann36.csv"), **OPTIONS)
    header = ["path", "goal (%)", "our s", "SciPy's successes", "its best (%)", "ratio"]
    print(Table([*header, "pylinkage's best (%)", "its s"], map(compare, NAMES), digits=3))
