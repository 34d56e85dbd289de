"""Where every link and mark of a state is, dyad by dyad, in the columns from `start` to `stop`."""

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.layout import Record
from mechsynth.search.jit.columns import Column, four
from mechsynth.search.jit.compiling import formula, inner
from mechsynth.search.jit.lanes import WIDTH, Lanes, cross, dot, greater, join
from mechsynth_core.compiled import Floats, cos_sin

# The least that is put under a root, where a dyad cannot assemble. A row must then become NaN.
# Other samples must stay numbers, so that a limit can pull the dyad together again.
STRICT, FORGIVING = -1.0, 1e-10


@formula
def unit(angle: Lanes) -> Lanes:
    cosine, sine = cos_sin(angle)
    return join(cosine, sine)


@formula
def point_at(state: Floats, variable: int) -> complex:
    """That variable as x, and the next as y."""
    return complex(state[variable], state[variable + 1])


@formula
def ground_angle(problem: Record, state: Floats) -> float:
    """The direction from which the task's angles are measured."""
    return float((1 - problem.world) * state[at.GAMMA])


@formula
def crank_at_zero(problem: Record, state: Floats) -> float:
    return float(state[at.PHASE] + problem.reference + ground_angle(problem, state))


@inner
def turn_crank(problem: Record, state: Floats, work: Floats, start: int, stop: int) -> None:
    """To each sample's time."""
    zero, sense = crank_at_zero(problem, state), state[at.SENSE]
    for i in range(start, stop, WIDTH):
        here = four(work, i)
        here.turn[at.CRANK] = unit(zero + sense * here.time)


@inner
def place(chain: Record, state: Floats, work: Floats, start: int, stop: int, least: float) -> None:
    """Everything that follows from the crank's direction."""
    place_ground(state, work, start, stop)
    for k in range(chain.dyads):
        place_dyad(chain, k, state, work, start, stop, least)
    for mark in range(at.TRACER, at.MARKS if chain.is_joint[at.TIP] else at.BASE):
        link, local = chain.carrier[mark], point_at(state, chain.local[mark, 0])
        origin = chain.origin[link]
        for i in range(start, stop, WIDTH):
            here = four(work, i)
            here.place[mark] = _on_link(here, link, origin, local)


@inner
def place_ground(state: Floats, work: Floats, start: int, stop: int) -> None:
    shaft, ground = point_at(state, at.X0), unit(state[at.GAMMA])
    for i in range(start, stop, WIDTH):
        here = four(work, i)
        here.place[at.SHAFT] = shaft
        here.turn[at.GROUND] = ground


@inner
def place_dyad(
    chain: Record, k: int, state: Floats, work: Floats, start: int, stop: int, least: float
) -> None:
    """u and v are the directions of its first and second link."""
    dyad, kind, side = at.dyad(k), chain.kind[k], -state[at.BRANCH + k]
    l1, l2 = state[dyad.l1], state[dyad.l2]
    on_a, on_b = chain.carrier[dyad.a], chain.carrier[dyad.b]
    origin_a, origin_b = chain.origin[on_a], chain.origin[on_b]
    local_a, local_b = point_at(state, dyad.ax), point_at(state, dyad.bx)
    rail = unit(state[dyad.bx]) if kind == at.SLIDER else 0j
    for i in range(start, stop, WIDTH):
        here = four(work, i)
        a = _on_link(here, on_a, origin_a, local_a)
        b = _on_link(here, on_b, origin_b, local_b)
        gap = dot(b - a, b - a)
        if kind == at.PINS:  # C is where a circle about A meets a circle about B
            per_gap = 1.0 / gap
            along = per_gap * (0.5 * (l1 * l1 - l2 * l2)) + 0.5
            across = _root(per_gap * (l1 * l1) - along * along, least) * side
            arm = (b - a) * join(along, across)
            u, v, c = arm * (1 / l1), (arm - (b - a)) * (1 / l2), a + arm
        elif kind == at.SLIDER:  # C is where a circle about A meets the rail
            v = here.turn[at.GROUND] * rail
            gap = cross(v, a - here.place[at.SHAFT]) - local_b.imag
            sine = gap * (-1 / l1)
            u = join(_root(1.0 - sine * sine, least) * side, sine) * v
            b = c = a + u * l1
        else:  # the slot is a line through B that passes A at the distance l1
            u = v = (b - a) * join(_root(gap - l1 * l1, least), -l1) * (1.0 / gap)
            c = a + u * complex(l2, l1)
        here.gap[k] = gap
        here.turn[dyad.first], here.turn[dyad.second] = u, v
        here.place[dyad.a], here.place[dyad.b], here.place[dyad.c] = a, b, c


@formula
def _on_link(here: Column, link: int, origin: int, local: complex) -> Lanes:
    return here.place[origin] + here.turn[link] * local


@formula
def _root(square: Lanes, least: float) -> Lanes:
    return np.sqrt(greater(square, least))
