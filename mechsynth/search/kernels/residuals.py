"""A state's errors at the rows, and their slopes."""

import math

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.layout import Record
from mechsynth.search.jit.columns import Column, four, one
from mechsynth.search.jit.compiling import formula, inner
from mechsynth.search.jit.lanes import WIDTH, Lanes, cross, dot, total
from mechsynth.search.kernels.actuator import span
from mechsynth.search.kernels.forces import clear_row_slopes, load, on_axes, pass_back, unload
from mechsynth.search.kernels.positions import STRICT, ground_angle, place, turn_crank, unit
from mechsynth.search.kernels.spread import add_spread, spread_slopes
from mechsynth.search.kernels.workspace import ERROR
from mechsynth_core.compiled import Floats, direction

# An actuator's length is a condition, so its weight grows with that of the limits. Where the task
# gives no lengths, those of the rows are only an aim, with this weight.
_JUST_AN_AIM = 0.3
# A reversal's error is a speed, from two more samples this far before and after.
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
            elif kind == at.LENGTH:
                length = np.sqrt(dot(span(here), span(here)))
                error = (length - here.wanted_length) * _length_weight(problem)
            elif kind >= at.RATE:
                before, after = four(work, 2 * size + i), four(work, size + i)
                error = _move(chain, kind - at.RATE, before, here, after) * _firmness(problem)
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
    for i in range(problem.rows, problem.rows + problem.held):
        here = one(work, i)
        row = int(here.wanted_time)
        start = state[at.TIMES + row]
        end = state[at.TIMES + row + 1] if row + 1 < problem.rows else state[at.TIMES] + math.tau
        here.time = start + (here.wanted_time - row) * (end - start)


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
def _move(chain: Record, kind: int, before: Column, here: Column, after: Column) -> Lanes:
    """How far one measure changes from the sample before to the one after."""
    if kind == at.X or kind == at.Y:
        return dot(_axis(kind), after.place[at.TRACER] - before.place[at.TRACER])
    if kind == at.TRAVEL:
        last = at.dyad(chain.dyads - 1)
        return dot(here.turn[last.second], after.place[last.b] - before.place[last.b])
    link = chain.body if kind == at.THETA else chain.output
    return cross(before.turn[link], after.turn[link])


@formula
def _length_weight(problem: Record) -> float:
    if not problem.exact_lengths:
        return _JUST_AN_AIM
    return float(np.sqrt(min(problem.stiffness / 250, 1e4)))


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
        if kind >= at.RATE:  # the samples after it and before it pull opposite ways
            firm = _firmness(problem)
            _pull(problem, chain, state, work, slopes, kind, firm, size, stretch)
            _pull(problem, chain, state, work, slopes, kind, -firm, 2 * size, stretch + size)
            for i in range(stretch, stretch + size, WIDTH):
                for variable in range(at.VARIABLES):
                    four(slopes, i)[variable] += four(slopes, i + size)[variable]
        elif kind == at.LENGTH:
            _pull(problem, chain, state, work, slopes, kind, _length_weight(problem), 0, stretch)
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
    measure = kind - at.RATE if kind >= at.RATE else kind
    for i in range(0, problem.padded, WIDTH):
        row, here, slope = four(work, i), four(work, start + i), four(slopes, stretch + i)
        weight = row.weight[kind] * scale
        unload(chain, here)
        clear_row_slopes(slope)
        slope[ERROR] = row.error[kind]
        if measure == at.X or measure == at.Y:  # a force on the tracer
            force = weight * _axis(measure)
            here.force[chain.body] = force
            here.moment[chain.body] = cross(here.place[at.TRACER], force)
            slope[at.RCX] = on_axes(here.turn[chain.body], force)
        elif measure == at.LENGTH:  # forces that push the actuator's ends apart
            force = span(here) * (weight / np.sqrt(dot(span(here), span(here))))
            on_base, on_tip = chain.carrier[at.BASE], chain.carrier[at.TIP]
            load(here, on_base, here.place[at.BASE], -force)
            load(here, on_tip, here.place[at.TIP], force)
            slope[at.BASE_X] = on_axes(here.turn[on_base], -force)
            slope[at.TIP_X] = on_axes(here.turn[on_tip], force)
        elif measure == at.TRAVEL:  # a force along the rail, between the slider and the ground
            force = here.turn[last.second] * weight
            here.force[last.second], here.force[at.GROUND] = force, -force
            here.moment[at.GROUND] = cross(force, here.place[last.b])
            slope[at.SLIDE0] = -weight
        else:  # a moment on a link, and on the ground if the angle is measured from there
            is_body = measure == at.THETA
            link, zero = (chain.body, at.THETA0) if is_body else (chain.output, at.PHI0)
            here.moment[link] = weight
            here.moment[at.GROUND] = weight * (problem.world - 1)
            slope[zero] = -weight
    pass_back(problem, chain, state, work, slopes, start, start + problem.padded, stretch - start)
    if measure == at.TRAVEL:  # the zero of the travel turns with the rail
        for i in range(stretch, stretch + problem.padded, WIDTH):
            slope = four(slopes, i)
            slope[last.bx] -= state[last.by] * slope[at.SLIDE0]
