"""The limits on an actuator: it pushes at a good angle, and stays within its stroke."""

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.layout import Record
from mechsynth.search.jit.columns import Column
from mechsynth.search.jit.compiling import formula, inner
from mechsynth.search.jit.lanes import Lanes, cross, dot
from mechsynth.search.kernels.forces import on_axes, push


@formula
def span(here: Column) -> Lanes:
    """From the actuator's base to its tip."""
    return here.place[at.TIP] - here.place[at.BASE]


@inner
def seen_from_base(chain: Record, here: Column) -> complex:
    """The same, on the axes of the base's link."""
    return complex(on_axes(here.turn[chain.carrier[at.BASE]], span(here)))


@formula
def size_of(z: complex) -> float:
    return float(np.sqrt(dot(z, z)) + 1e-300)


@inner
def thrust_sine(problem: Record, before: complex, after: complex) -> float:
    """The share of the tip's move that changes the length the right way. 1 is ideal."""
    return float(problem.extends * (size_of(after) - size_of(before)) / size_of(after - before))


@inner
def thrust(
    problem: Record, chain: Record, early: Record, before: Column, late: Record, after: Column
) -> float:
    """`thrust_sine` between two samples, each of which gets its own part of the slopes."""
    start, end = seen_from_base(chain, before), seen_from_base(chain, after)
    sine, per_move = thrust_sine(problem, start, end), 1 / size_of(end - start)
    outward, sideways = problem.extends * per_move, (end - start) * (sine * per_move * per_move)
    _pull_tip(chain, early, before, sideways - start * (outward / size_of(start)))
    _pull_tip(chain, late, after, end * (outward / size_of(end)) - sideways)
    return sine


@inner
def before_its_stop(problem: Record, chain: Record, limit: Record, here: Column) -> float:
    """How much stroke is left, at the first row (subject 0) or at the last (1)."""
    tip, way = seen_from_base(chain, here), problem.extends * (1 - 2 * limit.subject)
    _pull_tip(chain, limit, here, tip * (way / size_of(tip)))
    return float(way * (size_of(tip) - problem.end_length[limit.subject]))


@inner
def _pull_tip(chain: Record, limit: Record, here: Column, force: complex) -> None:
    """The force is on the axes of the base's link, so turning that link changes the measure too."""
    link = chain.carrier[at.BASE]
    pull = here.turn[link] * force
    push(chain, limit, here, at.TIP, pull)
    push(chain, limit, here, at.BASE, -pull)
    here.moment[link] -= cross(span(here), pull)
