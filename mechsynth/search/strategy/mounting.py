"""Attaching an actuator to a start, so that it has the right lengths in the first and last rows."""

import math

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.layout import Record
from mechsynth.search.jit.columns import Column, one
from mechsynth.search.jit.compiling import formula, inner
from mechsynth.search.jit.lanes import dot
from mechsynth.search.kernels.actuator import size_of
from mechsynth.search.kernels.forces import on_axes
from mechsynth.search.kernels.positions import FORGIVING, place, turn_crank, unit
from mechsynth.search.kernels.residuals import set_row_times
from mechsynth.search.strategy.dice import random
from mechsynth_core.compiled import Floats, direction

_TRIES = 6


@inner
def draw_mounts(
    problem: Record, scratch: Record, chain: Record, state: Floats, work: Floats
) -> None:
    """Choose a tip that travels about one stroke. The base is then where two circles meet."""
    set_row_times(problem, state, work)
    turn_crank(problem, state, work, 0, problem.padded)
    place(chain, state, work, 0, problem.padded, FORGIVING)
    first, last = one(work, 0), one(work, problem.rows - 1)
    shift = _tip_at(chain, last, 0j) - _tip_at(chain, first, 0j)
    swing = _tip_at(chain, last, 1 + 0j) - _tip_at(chain, first, 1 + 0j) - shift
    near, far, least = problem.end_length[0], problem.end_length[1], np.inf
    for _ in range(_TRIES):
        travel = (far - near) * (1 + 0.4 * random(scratch)) * unit(math.tau * random(scratch))
        tip = on_axes(swing, travel - shift) * (1 / (dot(swing, swing) + 1e-3))
        start = _tip_at(chain, first, tip)
        chord = _tip_at(chain, last, tip) - start
        along = 0.5 + (near * near - far * far) / (2 * dot(chord, chord) + 1e-300)
        across = np.sqrt(max(near * near / (dot(chord, chord) + 1e-300) - along * along, 0.0))
        base = start + chord * complex(along, across if random(scratch) < 0.5 else -across)
        cost = 1e-4 * dot(chord, chord)  # where all fit, the one that pushes straightest wins
        for i in range(problem.rows):
            row = one(work, i)
            miss = size_of(_tip_at(chain, row, tip) - base) - row.wanted_length
            cost += row.weight[at.LENGTH] * miss * miss
        if cost < least:
            least = cost
            state[at.BASE_X], state[at.BASE_X + 1] = base.real, base.imag
            state[at.TIP_X], state[at.TIP_X + 1] = tip.real, tip.imag
    if chain.dyads == 0:
        _onto_the_axes(problem, state)


@inner
def _tip_at(chain: Record, here: Column, tip: complex) -> complex:
    """Where a point of the tip's link is, on the axes of the base's link."""
    fixed, moving = chain.carrier[at.BASE], chain.carrier[at.TIP]
    point = here.place[chain.origin[moving]] + here.turn[moving] * tip
    return complex(on_axes(here.turn[fixed], point - here.place[chain.origin[fixed]]))


@formula
def _onto_the_axes(problem: Record, state: Floats) -> None:
    """A lever's two links have no other pin to point to. Turn their axes to the actuator's ends."""
    base = direction(state[at.BASE_X], state[at.BASE_X + 1])
    tip = direction(state[at.TIP_X], state[at.TIP_X + 1])
    for x in (at.BASE_X, at.TIP_X):
        state[x], state[x + 1] = size_of(complex(state[x], state[x + 1])), 0.0
    tracer = complex(state[at.RCX], state[at.RCY]) * unit(-tip)
    state[at.RCX], state[at.RCY] = tracer.real, tracer.imag
    state[at.GAMMA] += base
    for zero in (at.PHASE, at.THETA0, at.PHI0):
        state[zero] += tip - (1 - problem.world) * base
