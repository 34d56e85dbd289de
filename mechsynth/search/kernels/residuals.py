"""A state's errors at the rows, and their slopes."""

import numpy as np

from mechsynth.search.encoding.layout import (
    AT,
    BX,
    BY,
    CRANK,
    DYAD,
    ERROR,
    FIRST,
    FORCE,
    GAMMA,
    GROUND,
    MOMENT,
    PER_DYAD,
    PHI,
    RCX,
    RESIDUAL,
    REVERSAL,
    SLIDE0,
    SLIDER,
    THETA,
    THETA0,
    TIMES,
    TRACER,
    TRAVEL,
    TURN,
    WANTED,
    WEIGHT,
    Record,
    X,
    Y,
)
from mechsynth.search.jit.compiling import inner
from mechsynth.search.jit.lanes import WIDTH, cross, dot, join, points, put, reals, total
from mechsynth.search.kernels.positions import pass_back, place, turn_crank, unit, unload
from mechsynth.search.kernels.spread import add_spread, spread_slopes
from mechsynth_core.compiled import Floats, direction

# A reversal's residual is the output's speed, from two more samples this far before and after.
_NUDGE = 1e-4


@inner
def row_cost(problem: Record, chain: Record, state: Floats, work: Floats) -> float:
    """The weighted sum of squares, or NaN if a row does not assemble. Leaves poses in `work`."""
    size, last, start = problem.padded, TIMES + problem.rows - 1, 0 * problem.rows
    for i in range(size):
        work[TURN + 2 * CRANK, i] = state[min(TIMES + i, last)]
    for i in range(size, problem.grid):
        work[TURN + 2 * CRANK, i] = work[TURN + 2 * CRANK, i % size] + (3 - i // size * 2) * _NUDGE
    turn_crank(problem, state, work, start, problem.grid)
    place(chain, state, work, start, problem.grid, start, chain.dyads)
    cost, output, slider = 0.0, TURN + 2 * chain.output, 1 + 2 * chain.dyads
    for number in range(_kinds(problem)):
        kind = problem.residual[number]
        zero = unit(state[THETA0 + (kind == PHI)] + (1 - problem.world) * state[GAMMA])
        squares = reals(work, WEIGHT, start) * 0.0
        for i in range(0, size, WIDTH):
            if kind <= Y:
                error = reals(work, AT + 2 * TRACER + kind, i) - reals(work, WANTED + kind, i)
            elif kind <= PHI:
                turn = points(work, output if kind == PHI else TURN + 2 * chain.body, i)
                wanted = points(work, WANTED + 2 * kind - 2, i) * zero
                put(work, FORCE, i, join(dot(wanted, turn), cross(wanted, turn)))
                for j in range(i, i + WIDTH):
                    work[MOMENT, j] = direction(work[FORCE, j], work[FORCE + 1, j])
                error = reals(work, MOMENT, i)
            elif kind == TRAVEL:
                arm = points(work, AT + 2 * chain.origin[slider], i) - points(work, AT, i)
                travel = dot(points(work, TURN + 2 * slider, i), arm)
                error = travel - state[SLIDE0] - reals(work, WANTED + 6, i)
            elif _slides(chain):
                joint = AT + 2 * chain.origin[slider]
                move = points(work, joint, size + i) - points(work, joint, 2 * size + i)
                error = dot(points(work, output, i), move) * _firmness(problem)
            else:
                turned = cross(points(work, output, 2 * size + i), points(work, output, size + i))
                error = turned * _firmness(problem)
            error = error * reals(work, WEIGHT + kind, i)
            put(work, ERROR + kind, i, error)
            squares = squares + error * error
        cost += total(squares)
    return cost


@inner
def _kinds(problem: Record) -> int:
    return int(problem.residuals - (problem.tolerance > 0))


@inner
def _slides(chain: Record) -> bool:
    return bool(chain.output == 1 + 2 * chain.dyads and chain.kind[chain.dyads - 1] == SLIDER)


@inner
def _firmness(problem: Record) -> float:
    """A reversal is a condition, so its weight grows with that of the limits."""
    return float(np.sqrt(min(problem.stiffness / 100, 1e6)) / (2 * _NUDGE))


@inner
def row_slopes(
    problem: Record, chain: Record, state: Floats, work: Floats, slopes: Floats
) -> float:
    """Fill `slopes[variable]`, with a stretch of columns for each kind of residual.

    Returns what the tolerance is expected to add to the cost, which takes the same work.
    """
    size, slider, kinds = problem.padded, 1 + 2 * chain.dyads, _kinds(problem)
    rail = DYAD + PER_DYAD * (chain.dyads - 1)
    reverses = problem.grid > size
    for number in range(kinds + reverses):
        kind = problem.residual[min(number, kinds - 1)]
        # The samples after a reversal and those before it pull opposite ways.
        start = size * (2 + number - kinds) if kind == REVERSAL else 0 * size
        scale = _firmness(problem) * (1 if start == size else -1) if kind == REVERSAL else 1.0
        shift = number * size - start
        travels = kind == TRAVEL or (kind == REVERSAL and _slides(chain))
        link = chain.body if kind <= THETA else slider if travels else chain.output
        unload(chain, work, start, start + size)
        for i in range(start, start + size, WIDTH):
            weight = reals(work, WEIGHT + kind, i - start) * scale
            turn = points(work, TURN + 2 * link, i)
            for k in range(RCX, SLIDE0 + 1):
                put(slopes, k, i + shift, 0.0)
            put(slopes, FIRST, i + shift, 0j)
            put(slopes, RESIDUAL, i + shift, reals(work, ERROR + kind, i - start))
            if kind <= Y:
                force = weight * (1 + 0j if kind == X else 1j)
                put(work, FORCE + 2 * link, i, force)
                put(work, MOMENT + link, i, cross(points(work, AT + 2 * TRACER, i), force))
                put(slopes, RCX, i + shift, join(dot(turn, force), cross(turn, force)))
            elif travels:
                force = turn * weight
                put(work, FORCE + 2 * link, i, force)
                put(work, FORCE + 2 * GROUND, i, force * -1.0)
                put(work, MOMENT, i, cross(force, points(work, AT + 2 * chain.origin[link], i)))
                put(slopes, SLIDE0, i + shift, weight * -1.0)
            else:
                put(work, MOMENT + link, i, weight)
                put(work, MOMENT, i, weight * (problem.world - 1))
                put(slopes, THETA0 + (kind != THETA), i + shift, weight * -1.0)
        pass_back(problem, chain, state, work, slopes, start, start + size, shift)
        if travels:  # the zero of the travel turns with the rail
            for i in range(start, start + size):
                slopes[rail + BX, i + shift] += state[rail + BY] * -slopes[SLIDE0, i + shift]
        if problem.tolerance and kind != REVERSAL:
            add_spread(problem, chain, state, work, kind)
    if reverses:
        for k in range(RESIDUAL):
            for i in range((kinds - 1) * size, kinds * size):
                slopes[k, i] += slopes[k, i + size]
    return spread_slopes(problem, chain, state, work, slopes) if problem.tolerance else 0.0
