"""The value of each listed limit, and its slopes."""

import math

import numpy as np

from mechsynth.search.encoding.layout import (
    AT,
    AWKWARD,
    BX,
    BY,
    CHORD,
    CRANK,
    DYAD,
    FIRST,
    FORCE,
    GAP,
    L1,
    L2,
    LAST,
    MARK_A,
    MOMENT,
    MOST_LIMITS,
    PER_DYAD,
    PHASE,
    PINS,
    R1,
    R2,
    RCX,
    SENSE,
    SHAFT,
    SIGNAL,
    SLIDE0,
    SLIDER,
    TIME,
    TRACER,
    TURN,
    VARIABLES,
    Record,
)
from mechsynth.search.jit.compiling import inner
from mechsynth.search.jit.lanes import WIDTH
from mechsynth.search.kernels.clearance import off_box, off_edge, off_path
from mechsynth.search.kernels.limits import (
    BERTH,
    BOX,
    FAMILY,
    LENGTH,
    RATIO,
    ROOM,
    SPACING,
    STRAY,
    TRANSMISSION,
    distance,
)
from mechsynth.search.kernels.positions import pass_back, place, turn_crank, unload
from mechsynth_core.compiled import Floats

# However stiff the other limits become, straying stays a cost: the rows may leave no better way.
_STRAY_STIFFNESS = 1e4
# A pin in a slot keeps this share of the crank's length from the slot's own pivot.
_CLEAR_OF_PIVOT = 0.05


@inner
def penalty(problem: Record, chain: Record, state: Floats, work: Floats) -> float:
    """Σ stiffness · shortfall² over the listed limits. Each leaves its load in its own sample."""
    start, count = problem.probes, problem.limits
    stop = start + (count + WIDTH - 1) // WIDTH * WIDTH
    for j in range(stop - start):
        work[TURN + 2 * CRANK, start + j] = work[TIME, start + j] = problem.when[min(j, count - 1)]
    turn_crank(problem, state, work, start, stop)
    place(chain, state, work, start, stop, 0 * start, chain.dyads)
    unload(chain, work, start, stop)
    squares, problem.steepest = 0.0, 0.0
    for j in range(count):
        kind, a, b, column = (
            problem.limit[j, 0],
            problem.limit[j, 1],
            problem.limit[j, 2],
            start + j,
        )
        direct, stiffness, margin = problem.direct[j], problem.stiffness, problem.margin
        for k in range(VARIABLES + 1):
            direct[k] = 0.0
        # Each kind pushes one mark by (x, y), and another by `other` times that.
        mark, second, x, y, other = SHAFT, SHAFT, 0.0, 0.0, 0.0
        if kind == TRANSMISSION:
            value, x, y = _transmission(problem, chain, state, work, j)
            mark, second, other = MARK_A + 3 * a, MARK_A + 3 * a + 1, -1.0
            second = SHAFT if chain.kind[a] == SLIDER else second
        elif kind == STRAY:
            if j == 0 or problem.limit[j - 1, 0] != STRAY:  # those are listed last
                off_path(problem, state, work, start, stop)
            value, mark = problem.spare - work[SIGNAL, column], TRACER
            x, y = -work[CHORD, column], -work[CHORD + 1, column]
            stiffness, margin = min(stiffness, _STRAY_STIFFNESS), 0.0
        elif kind == ROOM:
            room, axis, sign = problem.room[chain.room[a], b // 2], b // 2, 1.0 - b % 2 * 2
            value = sign * (work[AT + 2 * a + axis, column] - room[b % 2])
            margin = min(margin, 0.5 * (room[1] - room[0]))
            mark, x, y = a, sign * (1 - axis), sign * axis
        elif kind == BOX:
            value, mark, second, share, x, y = off_box(
                problem.box[b], chain.members[a], work, column
            )
            _push(chain, work, direct, second, share * x, share * y, column)
            x, y = (1 - share) * x, (1 - share) * y
        elif kind == BERTH:
            off_edge(work, problem.passing[a], column // WIDTH * WIDTH, column + 1)
            value, share = work[SIGNAL, column] - problem.berth[a], work[CHORD + 2, column]
            x, y = work[CHORD, column], work[CHORD + 1, column]
            _push(chain, work, direct, problem.passing[a, 2], -share * x, -share * y, column)
            mark, second, other = problem.passing[a, 0], problem.passing[a, 1], share - 1
        elif kind in (RATIO, LENGTH, SPACING):
            length, x, y = distance(work, chain.pair[b], column)
            value, scale = problem.longest - length, -1 / length
            if kind == SPACING:
                value, scale = length - problem.shortest, 1 / length
            elif kind == RATIO:
                short, dx, dy = distance(work, chain.pair[a], column)
                value, per = problem.ratio * short / length - 1, problem.ratio / (length * short)
                scale *= (value + 1) / length
                _push(chain, work, direct, chain.pair[a, 0], per * dx, per * dy, column)
                _push(chain, work, direct, chain.pair[a, 1], -per * dx, -per * dy, column)
            mark, second, x, y, other = (
                chain.pair[b, 0],
                chain.pair[b, 1],
                scale * x,
                scale * y,
                -1.0,
            )
        elif kind == FAMILY:
            value = problem.family * (state[R1] / state[R2] - 1)
            direct[R1] = problem.family / state[R2]
            direct[R2] = -direct[R1] * state[R1] / state[R2]
        else:
            value, direct[FIRST], direct[LAST] = math.tau + state[FIRST] - state[LAST], 1.0, -1.0
            stiffness, margin = 1e30, 0.0
        _push(chain, work, direct, mark, x, y, column)
        _push(chain, work, direct, second, other * x, other * y, column)
        problem.value[j], problem.give[j] = value - margin, 1 / stiffness
        squares += stiffness * (value - margin) * (value - margin) if value < margin else 0.0
    state[AWKWARD] /= max(1 - problem.steepest * problem.steepest, 1e-9)
    return squares


@inner
def _push(
    chain: Record, work: Floats, direct: Floats, mark: int, x: float, y: float, column: int
) -> None:
    link = chain.carrier[mark]
    ux, uy = work[TURN + 2 * link, column], work[TURN + 2 * link + 1, column]
    direct[chain.local[mark, 0]] += ux * x + uy * y
    direct[chain.local[mark, 1]] += ux * y - uy * x
    work[FORCE + 2 * link, column] += x
    work[FORCE + 2 * link + 1, column] += y
    work[MOMENT + link, column] += work[AT + 2 * mark, column] * y
    work[MOMENT + link, column] -= work[AT + 2 * mark + 1, column] * x


@inner
def _transmission(
    problem: Record, chain: Record, state: Floats, work: Floats, j: int
) -> tuple[float, float, float]:
    """How far a dyad's gap is within what it spans at the least angle, and the push on its A.

    As that angle goes to 0, these become the crank and Grashof conditions.
    """
    k, sign, column = problem.limit[j, 1], 1.0 - 2 * problem.limit[j, 2], problem.probes + j
    own, a, direct = DYAD + PER_DYAD * k, AT + 2 * (MARK_A + 3 * k), problem.direct[j]
    l1, l2, cosine, signal = state[own + L1], state[own + L2], problem.cosine, work[GAP + k, column]
    if chain.kind[k] == SLIDER:
        problem.steepest = max(problem.steepest, abs(signal) / l1)
        x, y = (
            -sign / l1 * work[TURN + 7 + 4 * k, column],
            sign / l1 * work[TURN + 6 + 4 * k, column],
        )
        dx, dy = work[a, column] - work[AT, column], work[a + 1, column] - work[AT + 1, column]
        direct[own + L1], direct[own + BY] = -sign * signal / (l1 * l1), -sign / l1
        direct[own + BX] = x * dy - y * dx
        work[MOMENT, column] += x * dy - y * dx
        return cosine + sign * signal / l1, x, y
    gap = np.sqrt(signal)
    if chain.kind[k] == PINS:
        steepness = abs(l1 * l1 + l2 * l2 - signal) / (2 * l1 * l2)
        span, per = np.sqrt(l1 * l1 + l2 * l2 - 2 * sign * cosine * l1 * l2), 1 / l1 + 1 / l2
        value = sign * (gap - span)
        direct[own + L1] = per * (cosine * l2 - sign * l1) / span - value / (l1 * l1)
        direct[own + L2] = per * (cosine * l1 - sign * l2) / span - value / (l2 * l2)
    else:
        steepness, per, clear = abs(l1) / gap, 1 / state[R2], _CLEAR_OF_PIVOT * state[R2]
        side, along = (l1 / cosine, clear) if sign > 0 else (l1, l2)
        span = np.sqrt(side * side + along * along)
        value = sign * (gap - span)
        direct[own + L1] = -sign * per * side / (cosine if sign > 0 else 1.0) / span
        direct[R2 if sign > 0 else own + L2] = (
            per * along / span * (-_CLEAR_OF_PIVOT if sign > 0 else 1)
        )
        direct[R2] -= value * per * per
    problem.steepest, scale = max(problem.steepest, steepness), sign * per / gap
    x, y = work[a, column] - work[a + 2, column], work[a + 1, column] - work[a + 3, column]
    return value * per, scale * x, scale * y


@inner
def limit_slopes(
    problem: Record, chain: Record, state: Floats, work: Floats, slopes: Floats, weight: float
) -> None:
    """Fill the limits' `normal` over the free variables."""
    start = problem.probes
    stop = start + (problem.limits + WIDTH - 1) // WIDTH * WIDTH
    first = slopes.shape[1] - MOST_LIMITS  # after the rows' own
    pass_back(problem, chain, state, work, slopes, start, stop, first - start)
    for j in range(problem.limits):
        direct = problem.direct[j]
        if problem.rocking:  # the sample moves with the ends of the sweep
            share = (problem.when[j] - state[FIRST]) / (state[LAST] - state[FIRST] + 1e-300)
            direct[FIRST] += state[SENSE] * slopes[PHASE, first + j] * (1 - share)
            direct[LAST] += state[SENSE] * slopes[PHASE, first + j] * share
        for a in range(problem.frees):
            k = problem.free[a]
            passed = 0.0 if RCX <= k <= SLIDE0 or k >= FIRST else slopes[k, first + j]
            problem.normal[j, a] = direct[k] + passed
        for a in range(problem.frees, problem.frees + WIDTH):
            problem.normal[j, a] = 0.0
        problem.give[j] /= weight
