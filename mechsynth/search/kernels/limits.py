"""The limits on a state: where in the motion each is nearest to being broken.

A limit is a value that must not be negative. An even sweep finds the peaks of what it bounds, and
each peak gets a sample of its own, at which `measures` takes the value and its slopes.
"""

import math

import numpy as np

from mechsynth.search.encoding.layout import (
    AT,
    AWKWARD,
    CRANK,
    FIRST,
    GAMMA,
    GAP,
    GROUND,
    LAST,
    MARKS,
    MOST_LIMITS,
    PINS,
    RCX,
    RCY,
    SECOND_PIVOT,
    SENSE,
    SIGNAL,
    TIME,
    TURN,
    WANTED,
    Record,
    numbered,
)
from mechsynth.search.jit.compiling import inner
from mechsynth.search.jit.lanes import WIDTH, greater, largest, points, put, reals
from mechsynth.search.kernels.clearance import off_box, off_edge, off_path
from mechsynth.search.kernels.positions import crank_at_zero, place, turn_crank, unit
from mechsynth_core.compiled import Floats

STRAY, TRANSMISSION, ROOM, BOX, RATIO, LENGTH, SPACING, BERTH, FAMILY, ONE_TURN = numbered(10)
# A step is told of the limits that are this near, in task sizes.
_NEAR, _NEAR_PATH = 0.25, 0.01


@inner
def sweep(problem: Record, state: Floats, work: Floats) -> None:
    """Set the crank's directions on the grid. A whole turn starts along the ground link."""
    start, stop = problem.grid, problem.grid + problem.steps
    if problem.rocking:
        step = (state[LAST] - state[FIRST]) / (problem.steps - 1)
        for i in range(start, stop):
            work[TURN + 2 * CRANK, i] = state[FIRST] + (i - start) * step
        turn_crank(problem, state, work, start, stop)
    else:
        ground, row = unit(state[GAMMA]), WANTED + (0 if state[SENSE] > 0 else 2)
        for i in range(start, stop, WIDTH):  # there, WANTED holds the steps of a turn each way
            put(work, TURN + 2 * CRANK, i, points(work, row, i) * ground)


@inner
def find_limits(problem: Record, chain: Record, state: Floats, work: Floats) -> None:
    """List the limits that are broken or nearly so, each with the time at which it is worst."""
    start, stop, zero = problem.grid, problem.grid + problem.steps, 0 * problem.grid
    sweep(problem, state, work)
    place(chain, state, work, start, stop, zero, chain.dyads)
    first, step = state[FIRST], (state[LAST] - state[FIRST]) / (problem.steps - 1)
    if not problem.rocking:
        first = state[SENSE] * (state[GAMMA] - crank_at_zero(problem, state))
        step = math.tau / problem.steps
    problem.limits, problem.start, problem.stride = 0, first, step
    for k in range(chain.dyads):
        for end in range(2):
            _note_peaks(problem, work, GAP + k, 2.0 * end - 1, -np.inf, TRANSMISSION, k, end)
    if problem.family and chain.kind[0] == PINS:
        _note(problem, FAMILY, zero, zero, first)
    if problem.low[FIRST] < problem.high[FIRST] and problem.low[LAST] < problem.high[LAST]:
        _note(problem, ONE_TURN, zero, zero, first)
    for mark in range(MARKS):
        room = chain.room[mark]
        for side in range(4 if room >= 0 else 0):
            row, sign = AT + 2 * mark + side // 2, side % 2 * 2.0 - 1
            level = sign * problem.room[room, side // 2, side % 2] - _NEAR
            if room >= SECOND_PIVOT:
                if sign * work[row, start] > level:
                    _note(problem, ROOM, mark, side, first)
            elif level < np.inf and highest(work, row, sign, start, stop) > level:
                _note_peaks(problem, work, row, sign, level, ROOM, mark, side)
    _note_lengths(problem, chain, state, work)
    for box in range(problem.boxes):
        for link in range(2 + 2 * chain.dyads):
            if chain.members[link, 0]:
                for i in range(start, start + 1 if link == GROUND else stop):
                    work[SIGNAL, i] = off_box(problem.box[box], chain.members[link], work, i)[0]
                if link != GROUND:
                    _note_peaks(problem, work, SIGNAL, -1.0, -_NEAR, BOX, link, box)
                elif work[SIGNAL, start] < _NEAR:
                    _note(problem, BOX, link, box, first)
    for k in range(problem.passes):
        off_edge(work, problem.passing[k], start, stop)
        _note_peaks(problem, work, SIGNAL, -1.0, -2 * problem.berth[k], BERTH, k, k)
    if problem.follows:
        for i in range(start, stop):
            work[TIME, i] = first + (i - start) * step
        off_path(problem, state, work, start, stop)
        _note_peaks(problem, work, SIGNAL, 1.0, problem.spare - _NEAR_PATH, STRAY, zero, zero)


@inner
def highest(work: Floats, row: int, sign: float, start: int, stop: int) -> float:
    """Of a row times `sign`."""
    most = reals(work, row, start) * sign
    for i in range(start, stop, WIDTH):
        most = greater(most, reals(work, row, i) * sign)
    return largest(most)


@inner
def _note(problem: Record, kind: int, a: int, b: int, time: float) -> None:
    j = problem.limits
    if j < MOST_LIMITS:
        problem.limit[j, 0], problem.limit[j, 1], problem.limit[j, 2] = kind, a, b
        problem.when[j], problem.limits = time, j + 1


@inner
def _note_peaks(
    problem: Record, work: Floats, row: int, sign: float, level: float, kind: int, a: int, b: int
) -> None:
    """Each peak of a row times `sign` that is above `level`, placed by a parabola."""
    start, last, rocking = problem.grid, problem.steps - 1, problem.rocking
    before, here = -np.inf if rocking else sign * work[row, start + last], sign * work[row, start]
    for i in range(last + 1):
        after = sign * work[row, start + (i + 1 if i < last else 0)]
        after = -np.inf if rocking and i == last else after
        # Where a rocking input stops, the limit may be the nearest one after the next step.
        end = rocking and kind == TRANSMISSION and (i == 0 or i == last)
        if here > level and (end or not (here <= before or here < after)):
            shift = 0.5 * (before - after) / (before - 2 * here + after)
            _note(
                problem,
                kind,
                a,
                b,
                problem.start + (i + (shift if abs(shift) <= 0.5 else 0)) * problem.stride,
            )
            if rocking and (i == 0 or i == last):  # a peak may lie just inside the end
                way = 1 if i == 0 else -1
                near, far = sign * work[row, start + i + way], sign * work[row, start + i + 2 * way]
                shift = 1 + 0.5 * (here - far) / (here - 2 * near + far)
                if here >= near and here + far < 2 * near and shift > 0:
                    _note(problem, kind, a, b, problem.start + (i + way * shift) * problem.stride)
        before, here = here, after


@inner
def distance(work: Floats, marks: Record, column: int) -> tuple[float, float, float]:
    x = work[AT + 2 * marks[0], column] - work[AT + 2 * marks[1], column]
    y = work[AT + 2 * marks[0] + 1, column] - work[AT + 2 * marks[1] + 1, column]
    return np.sqrt(x * x + y * y), x, y


@inner
def _note_lengths(problem: Record, chain: Record, state: Floats, work: Floats) -> None:
    lengths, longest, shortest, time = problem.pooled, 0.0, np.inf, state[FIRST]
    for j in range(chain.pairs):
        lengths[j] = distance(work, chain.pair[j], 0 * j)[0]  # row 1 is sure to assemble
        longest, shortest = max(longest, lengths[j]), min(shortest, lengths[j])
    bulk = max(longest, np.sqrt(state[RCX] * state[RCX] + state[RCY] * state[RCY]))
    state[AWKWARD] = bulk * bulk * longest / shortest
    for j in range(chain.pairs):
        if lengths[j] > problem.longest - _NEAR:
            _note(problem, LENGTH, j, j, time)
        if longest > 0.7 * problem.ratio * lengths[j]:
            for k in range(chain.pairs):
                if k != j and lengths[k] > 0.7 * max(problem.ratio * lengths[j], longest):
                    _note(problem, RATIO, j, k, time)
    for j in range(chain.spaced if problem.shortest else 0):
        if 0 < distance(work, chain.pair[j], 0 * j)[0] < problem.shortest + _NEAR:
            _note(problem, SPACING, j, j, time)
