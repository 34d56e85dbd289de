"""Writing a task's rows into `work`, and rounding them off for the race."""

import math

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding import rows as table
from mechsynth.search.encoding.layout import Record
from mechsynth.search.jit.columns import one
from mechsynth.search.jit.compiling import formula, lean
from mechsynth.search.kernels.positions import unit
from mechsynth_core.compiled import Floats

_STEPS_IN_A_SIZE = 2.0**20


@lean
def load_rows(problem: Record, rows: Floats, work: Floats) -> None:
    """A cell that is NaN keeps its weight of 0."""
    for i in range(problem.rows):
        row, here, weight = rows[i], one(work, i), np.sqrt(problem.weight)
        here.wanted_time = row[table.TIME]
        if not np.isnan(row[table.X]):
            here.wanted_point = complex(row[table.X], row[table.Y])
            here.weight[at.X] = here.weight[at.Y] = weight
        if not np.isnan(row[table.SLIDER]):
            here.wanted_travel, here.weight[at.TRAVEL] = row[table.SLIDER], weight
        for k in range(2):  # the body's angle, and the output's
            if not np.isnan(row[table.COUPLER + k]):
                here.wanted_turn[k], here.weight[at.THETA + k] = unit(row[table.COUPLER + k]), 1.0
        here.weight[at.REVERSAL] = not np.isnan(row[table.REVERSES])
    steps = problem.probes - problem.grid
    for i in range(steps):
        here = one(work, problem.grid + i)
        here.circle[0] = unit(math.tau / steps * i)
        here.circle[1] = here.circle[0].conjugate()


@lean
def round_off(problem: Record, rows: Floats) -> None:
    """To a millionth of the task's size.

    The search amplifies the last bits, which a change of units or origin alters. Rounding removes
    them, so that such a change leads to the same linkage. Times have no unit, and are kept.
    """
    for i in range(len(rows)):
        for column in range(table.COLUMNS):
            if column != table.TIME:
                rows[i, column] = _rounded(rows[i, column])
    for end in range(2):
        for kind in range(len(problem.bounds)):
            for k in range(at.FIRST):
                bound = problem.bounds[kind, k, end]
                least = 1 / _STEPS_IN_A_SIZE if bound > 0 else -np.inf  # a length must not vanish
                problem.bounds[kind, k, end] = max(_rounded(bound), least)
        for axis in range(2):
            for k in range(at.ROOMS):
                problem.room[k, axis, end] = _rounded(problem.room[k, axis, end])
            for k in range(problem.boxes):
                problem.box[k, axis, end] = _rounded(problem.box[k, axis, end])
    problem.weight = np.float32(min(problem.weight, 1e38))
    problem.longest = np.float32(min(problem.longest, 1e38))
    problem.shortest = np.float32(min(problem.shortest, 1e38))


@formula
def _rounded(value: float) -> float:
    return float(np.rint(value * _STEPS_IN_A_SIZE) / _STEPS_IN_A_SIZE)
