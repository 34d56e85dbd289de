"""Every constraint on a state, as rows of a gradient and then a value that must not be negative."""

import math

import numpy as np

from mechsynth.search.fourbar.problem import (
    ANY,
    CRANK_ROCKER,
    FIRST,
    GAMMA,
    LAST,
    PHASE,
    R1,
    R2,
    R3,
    R4,
    SENSE,
    SHARED,
    STEP,
    TIME,
    TIMES,
    X0,
    Problem,
)
from mechsynth_core.compiled import Floats, cos_sin, inlined, lean

MOST_CONSTRAINTS = 64


@inlined
def _begin(out: Floats, row: int, value: float) -> None:
    for k in range(STEP):
        out[row, k] = 0.0
    out[row, STEP] = value


@inlined
def passes(low: float, high: float, angle: float) -> bool:
    """Whether the interval holds `angle`, give or take whole turns."""
    return bool(angle + math.tau * np.ceil((low - angle) / math.tau) <= high)


@lean
def list_constraints(problem: Problem, state: Floats, out: Floats) -> int:
    """Fill `out`, and return how many rows there are."""
    limits, row = problem.limits, 0
    for k in range(GAMMA + 1):
        for end in range(2):
            if limits[k, 0] < limits[k, 1] and np.isfinite(limits[k, end]):
                sign = 1.0 - 2 * end
                _begin(out, row, sign * (state[k] - limits[k, end]))
                out[row, k] = sign
                row += 1

    cosine, sine = cos_sin(state[GAMMA])
    for axis in range(2):
        along, across = (sine, cosine) if axis else (cosine, -sine)
        for end in range(2):
            sign, limit = 1.0 - 2 * end, limits[SHARED + axis, end]
            if np.isfinite(limit):
                _begin(out, row, sign * (state[X0 + axis] + state[R1] * along - limit))
                out[row, X0 + axis], out[row, R1] = sign, sign * along
                out[row, GAMMA] = sign * state[R1] * across
                row += 1

    # In a linkage that turns fully, the shortest link is known.
    shortest = R2 if problem.family == CRANK_ROCKER else R1
    if np.isfinite(problem.max_ratio):
        for short in range(R1, R4 + 1):
            for long in range(R1, R4 + 1):
                if long != short and (problem.family == ANY or short == shortest):
                    _begin(out, row, problem.max_ratio * state[short] - state[long])
                    out[row, short], out[row, long] = problem.max_ratio, -1.0
                    row += 1

    return _transmission(problem, state, out, _one_turn(problem, state, out, row))


@inlined
def _one_turn(problem: Problem, state: Floats, out: Floats, row: int) -> int:
    """The first and last times enclose the prescribed ones, and are at most a turn apart."""
    rows, first, last = problem.rows, state[TIMES], state[-1]
    if np.isnan(rows[0, TIME]):
        inner = 1
        while np.isnan(rows[inner, TIME]):
            inner += 1
        _begin(out, row, rows[inner, TIME] - first)
        out[row, FIRST] = -1.0
        row += 1
    if np.isnan(rows[-1, TIME]):
        inner = len(rows) - 2
        while np.isnan(rows[inner, TIME]):
            inner -= 1
        _begin(out, row, last - rows[inner, TIME])
        out[row, LAST] = 1.0
        row += 1
    if np.isnan(rows[0, TIME] + rows[-1, TIME]):
        _begin(out, row, math.tau - 2e-10 - (last - first))
        out[row, FIRST], out[row, LAST] = 1.0, -1.0
        row += 1
    return row


@inlined
def _transmission(problem: Problem, state: Floats, out: Floats, row: int) -> int:
    """Keep the diagonal within what coupler and rocker span at the least transmission angle.

    As that angle goes to 0, these become the crank and Grashof conditions.
    """
    r1, r2, cosine = state[R1], state[R2], problem.cos_transmission
    first = last = 0.0
    if problem.family == ANY:
        start = state[PHASE] + problem.reference - problem.world * state[GAMMA]
        first, last = start + state[SENSE] * state[TIMES], start + state[SENSE] * state[-1]
        for end in range(2):
            cos_psi, sin_psi = cos_sin(last if end else first)
            diagonal = np.sqrt(r1 * r1 + r2 * r2 - 2 * r1 * r2 * cos_psi)
            by_r1, by_r2 = (r1 - r2 * cos_psi) / diagonal, (r2 - r1 * cos_psi) / diagonal
            for sign in (1.0, -1.0):
                _spanned(state, out, row, sign, cosine, diagonal, by_r1, by_r2)
                by_psi = sign * r1 * r2 * sin_psi / diagonal
                out[row, PHASE], out[row, GAMMA] = by_psi, -problem.world * by_psi
                out[row, FIRST + end] = state[SENSE] * by_psi
                row += 1
    low, high = min(first, last), max(first, last)
    if problem.family != ANY or passes(low, high, math.pi):
        _spanned(state, out, row, -1.0, cosine, r1 + r2, 1.0, 1.0)
        row += 1
    if problem.family != ANY or passes(low, high, 0.0):
        ground_longer = r1 > r2 if problem.family == ANY else problem.family == CRANK_ROCKER
        side = 1.0 if ground_longer else -1.0
        _spanned(state, out, row, 1.0, cosine, side * (r1 - r2), side, -side)
        row += 1
        # Near 0° that constraint has a kink at r3 = r4, and these two are its straight sides.
        for sign in (1.0, -1.0):
            _begin(out, row, side * (r1 - r2) + sign * (state[R3] - state[R4]))
            out[row, R1], out[row, R2], out[row, R3], out[row, R4] = side, -side, sign, -sign
            row += 1
    return row


@lean
def _spanned(
    state: Floats,
    out: Floats,
    row: int,
    sign: float,
    cosine: float,
    diagonal: float,
    by_r1: float,
    by_r2: float,
) -> None:
    """The diagonal is at least the folded span (sign 1) or at most the opened one (sign -1)."""
    r3, r4 = state[R3], state[R4]
    span = np.sqrt(r3 * r3 + r4 * r4 - 2 * sign * cosine * r3 * r4)
    _begin(out, row, sign * (diagonal - span))
    out[row, R1], out[row, R2] = sign * by_r1, sign * by_r2
    out[row, R3] = (cosine * r4 - sign * r3) / span
    out[row, R4] = (cosine * r3 - sign * r4) / span
