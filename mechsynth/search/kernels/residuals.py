"""A state's errors at the rows, and their slopes."""

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.layout import Record
from mechsynth.search.jit.columns import Column, four, one
from mechsynth.search.jit.compiling import formula, inner
from mechsynth.search.jit.lanes import WIDTH, Lanes, cross, dot, total
from mechsynth.search.kernels.forces import clear_row_slopes, on_axes, pass_back, unload
from mechsynth.search.kernels.positions import STRICT, ground_angle, place, turn_crank, unit
from mechsynth.search.kernels.spread import add_spread, spread_slopes
from mechsynth.search.kernels.workspace import ERROR
from mechsynth_core.compiled import Floats, direction

# A reversal's error is the output's speed, from two more samples this far before and after.
_NUDGE = 1e-4


@inner
def row_cost(problem: Record, chain: Record, state: Floats, work: Floats) -> float:
    """The weighted sum of squares, or NaN if a row does not assemble. Leaves poses in `work`."""
    size = problem.padded
    set_row_times(problem, state, work)
    if problem.grid > size:
        for i in range(0, size, WIDTH):
            four(work, size + i).time = four(work, i).time + _NUDGE
            four(work, 2 * size + i).time = four(work, i).time - _NUDGE
    turn_crank(problem, state, work, 0, problem.grid)
    place(chain, state, work, 0, problem.grid, STRICT)
    cost = 0.0
    for number in range(problem.kinds):
        kind, squares = problem.kind[number], 0.0
        if kind == at.THETA or kind == at.PHI:
            _angle_errors(problem, chain, state, work, kind)
        for i in range(0, size, WIDTH):
            here = four(work, i)
            if kind == at.X or kind == at.Y:
                error = dot(_axis(kind), here.place[at.TRACER] - here.wanted_point)
            elif kind == at.TRAVEL:
                error = _travel(chain, here) - state[at.SLIDE0] - here.wanted_travel
            elif kind == at.REVERSAL:
                before, after = four(work, 2 * size + i), four(work, size + i)
                error = _output_move(chain, before, here, after) * _firmness(problem)
            else:
                error = here.signal
            here.error[kind] = weighted = error * here.weight[kind]
            squares += weighted * weighted
        cost += total(squares)
    return cost


@inner
def set_row_times(problem: Record, state: Floats, work: Floats) -> None:
    """The padding repeats the last row."""
    for i in range(problem.padded):
        one(work, i).time = state[at.TIMES + min(i, problem.rows - 1)]


@inner
def _angle_errors(problem: Record, chain: Record, state: Floats, work: Floats, kind: int) -> None:
    """Into `signal`."""
    link, zero = (chain.body, at.THETA0) if kind == at.THETA else (chain.output, at.PHI0)
    turned = unit(state[zero] + ground_angle(problem, state))
    for i in range(0, problem.padded, WIDTH):
        here = four(work, i)
        here.heading = on_axes(here.wanted_turn[kind - at.THETA] * turned, here.turn[link])
    for i in range(problem.padded):
        row = one(work, i)
        row.signal = direction(row.heading.real, row.heading.imag)


@formula
def _axis(kind: int) -> complex:
    return 1 + 0j if kind == at.X else 1j


@formula
def _travel(chain: Record, here: Column) -> Lanes:
    last = at.dyad(chain.dyads - 1)
    return dot(here.turn[last.second], here.place[last.b] - here.place[at.SHAFT])


@formula
def _output_slides(chain: Record) -> bool:
    k = chain.dyads - 1
    return bool(chain.output == at.dyad(k).second and chain.kind[k] == at.SLIDER)


@formula
def _output_move(chain: Record, before: Column, here: Column, after: Column) -> Lanes:
    if _output_slides(chain):
        slider = chain.origin[chain.output]
        return dot(here.turn[chain.output], after.place[slider] - before.place[slider])
    return cross(before.turn[chain.output], after.turn[chain.output])


@formula
def _firmness(problem: Record) -> float:
    """A reversal is a condition, so its weight grows with that of the limits."""
    return float(np.sqrt(min(problem.stiffness / 100, 1e6)) / (2 * _NUDGE))


@inner
def row_slopes(
    problem: Record, chain: Record, state: Floats, work: Floats, slopes: Floats
) -> float:
    """Fill a stretch of `slopes` for each kind of error.

    Returns what the tolerance is expected to add to the cost, which takes the same work.
    """
    size = problem.padded
    for number in range(problem.kinds):
        kind, stretch = problem.kind[number], number * size
        if kind == at.REVERSAL:  # the samples after it and before it pull opposite ways
            firm = _firmness(problem)
            _pull(problem, chain, state, work, slopes, kind, firm, size, stretch)
            _pull(problem, chain, state, work, slopes, kind, -firm, 2 * size, stretch + size)
            for i in range(stretch, stretch + size, WIDTH):
                for variable in range(at.VARIABLES):
                    four(slopes, i)[variable] += four(slopes, i + size)[variable]
        else:
            _pull(problem, chain, state, work, slopes, kind, 1.0, 0, stretch)
            if problem.tolerance:
                add_spread(problem, chain, state, work, kind)
    return spread_slopes(problem, chain, state, work, slopes) if problem.tolerance else 0.0


@inner
def _pull(
    problem: Record,
    chain: Record,
    state: Floats,
    work: Floats,
    slopes: Floats,
    kind: int,
    scale: float,
    start: int,
    stretch: int,
) -> None:
    """Load the samples from `start` as one kind of error pulls, and put its slopes in `stretch`."""
    last = at.dyad(chain.dyads - 1)
    slides = kind == at.TRAVEL or (kind == at.REVERSAL and _output_slides(chain))
    for i in range(0, problem.padded, WIDTH):
        row, here, slope = four(work, i), four(work, start + i), four(slopes, stretch + i)
        weight = row.weight[kind] * scale
        unload(chain, here)
        clear_row_slopes(slope)
        slope[ERROR] = row.error[kind]
        if kind == at.X or kind == at.Y:  # a force on the tracer
            force = weight * _axis(kind)
            here.force[chain.body] = force
            here.moment[chain.body] = cross(here.place[at.TRACER], force)
            slope[at.RCX] = on_axes(here.turn[chain.body], force)
        elif slides:  # a force along the rail, between the slider and the ground
            force = here.turn[last.second] * weight
            here.force[last.second], here.force[at.GROUND] = force, -force
            here.moment[at.GROUND] = cross(force, here.place[last.b])
            slope[at.SLIDE0] = -weight
        else:  # a moment on a link, and on the ground if the angle is measured from there
            link, zero = (chain.body, at.THETA0) if kind == at.THETA else (chain.output, at.PHI0)
            here.moment[link] = weight
            here.moment[at.GROUND] = weight * (problem.world - 1)
            slope[zero] = -weight
    pass_back(problem, chain, state, work, slopes, start, start + problem.padded, stretch - start)
    if slides:  # the zero of the travel turns with the rail
        for i in range(stretch, stretch + problem.padded, WIDTH):
            slope = four(slopes, i)
            slope[last.bx] -= state[last.by] * slope[at.SLIDE0]
