"""Putting a shape on the task. Only the shape is guessed: the rest is a linear least-squares fit.

With o and w the origin and direction of the shape's body, the tracer is z0 + A·o + B·w, and it
should be at z. So the place z0, the size and rotation A, and the tracer's arm B all follow from a
few sums over the rows. Here `oz` means Σ conj(o)·z, and so on.
"""

import math
from typing import NamedTuple

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.layout import Record
from mechsynth.search.jit.columns import four, one
from mechsynth.search.jit.compiling import formula, inner
from mechsynth.search.jit.lanes import WIDTH, Lanes, cross, dot, join, total
from mechsynth.search.kernels.forces import on_axes
from mechsynth.search.kernels.limits import is_free
from mechsynth.search.kernels.positions import point_at, unit
from mechsynth.search.kernels.refine import clipped
from mechsynth_core.compiled import Floats, direction


class _PointSums(NamedTuple):
    """`weight` is the rows' whole weight. The products are taken about the means."""

    weight: float
    o: complex
    w: complex
    z: complex
    oo: float
    ww: float
    zz: float
    ow: complex
    oz: complex
    wz: complex


class _TravelSums(NamedTuple):
    """The same for a slider, where s is the shape's travel and t the task's."""

    weight: float
    s: float
    t: float
    ss: float
    st: float
    tt: float


@inner
def fit(
    problem: Record,
    scratch: Record,
    chain: Record,
    shape: Floats,
    work: Floats,
    gamma: float,
    state: Floats,
) -> float:
    """Fill the variables of `state` from a shape at the origin, whose rows are in `work`.

    `gamma` is the ground's direction if the fit may not choose it. Returns the cost.
    """
    p, travel = (
        _point_sums(problem, scratch, chain, shape, work),
        _travel_sums(problem, chain, work),
    )
    # Where few rows leave A and B open, a slight pull towards a modest linkage decides.
    slight, turn = 1e-7 * problem.weight, unit(gamma)
    ww = p.ww + slight
    # With B eliminated, the best A is `a` over `firmness`.
    a = p.oz - p.ow * p.wz * (1 / ww) + slight * turn
    firmness = p.oo - _square(p.ow) / ww + slight
    low, high = scratch.low[at.GAMMA], scratch.high[at.GAMMA]
    if high - low >= math.tau and (is_free(scratch, at.PHASE) or not problem.world):
        turn, gamma = a * (1 / np.sqrt(_square(a))), direction(a.real, a.imag)
        if low > -np.inf:
            gamma += math.tau * np.ceil((low - gamma) / math.tau)
    scale = _allowed(scratch, shape, (dot(a, turn) + travel.st) / (firmness + travel.ss))
    a = scale * turn
    arm = (p.wz - p.ow.conjugate() * a) * turn.conjugate() * (1 / ww)
    b = _set_point(scratch, state, at.RCX, arm) * turn
    z0 = (p.z - a * p.o - b * p.w) * (1 / p.weight)
    off_bounds = _set_point(scratch, state, at.X0, z0) - z0
    state[at.GAMMA], state[at.PHASE] = gamma, shape[at.PHASE] + problem.world * gamma
    state[at.SLIDE0] = (scale * travel.s - travel.t) / travel.weight

    cost = p.zz + p.oo * _square(a) + ww * _square(b)
    cost += 2 * (dot(a, p.ow * b - p.oz) - dot(b, p.wz))
    cost += p.weight * _square(off_bounds)
    cost += travel.tt + scale * (scale * travel.ss - 2 * travel.st)
    for k in range(chain.dyads):
        dyad = at.dyad(k)
        for variable in range(dyad.ax, dyad.l2 + 1):
            is_angle = variable == dyad.bx and chain.kind[k] == at.SLIDER
            state[variable] = shape[variable] if is_angle else scale * shape[variable]
            beyond = clipped(scratch, variable, state[variable]) - state[variable]
            cost += problem.weight * beyond * beyond
    state[at.THETA0] = state[at.PHI0] = 0.0
    for number in range(problem.kinds):
        kind = problem.kind[number]
        if kind == at.THETA or kind == at.PHI:
            cost += _fit_angle(problem, scratch, chain, work, kind, turn, state)
    return float(cost)


@formula
def _square(z: complex) -> float:
    return float(dot(z, z))


@formula
def _total(points: Lanes) -> complex:
    return complex(total(dot(1 + 0j, points)), total(cross(1 + 0j, points)))


@inner
def _point_sums(
    problem: Record, scratch: Record, chain: Record, shape: Floats, work: Floats
) -> _PointSums:
    weights = oos = zzs = 0.0
    os = ws = zs = ows = ozs = wzs = 0j
    for i in range(0, problem.padded, WIDTH):
        here = four(work, i)
        share = here.weight[at.X] * here.weight[at.X]
        o, w, z = here.place[chain.origin[chain.body]], here.turn[chain.body], here.wanted_point
        weights += share
        os, ws, zs = os + o * share, ws + w * share, zs + z * share
        oos, zzs = oos + dot(o * share, o), zzs + dot(z * share, z)
        ows += on_axes(o * share, w)
        ozs += on_axes(o * share, z)
        wzs += on_axes(w * share, z)
    weight = ww = total(weights) + 1e-9
    o, w, z = _total(os), _total(ws), _total(zs)
    oo, zz, oz = total(oos), total(zzs), _total(ozs)
    # A pivot that is kept in a small box counts as one more row, with w = 0.
    for pivot in range(2 if chain.room[at.dyad(0).b] == at.SECOND_PIVOT else 1):
        if pivot == 0:
            own, low, high = 0.0, point_at(scratch.low, at.X0), point_at(scratch.high, at.X0)
        else:
            own, room = shape[at.R1], problem.room[at.SECOND_PIVOT]
            low, high = join(room[0, 0], room[1, 0]), join(room[0, 1], room[1, 1])
        width = max(high.real - low.real, high.imag - low.imag)
        if width < 2:
            pull, middle = 0.01 * problem.weight / (width * width + 1e-3), (low + high) * 0.5
            weight += pull
            o, z = o + pull * own, z + pull * middle
            oo, zz, oz = (
                oo + pull * own * own,
                zz + pull * _square(middle),
                oz + pull * own * middle,
            )
    per = 1 / weight
    oo, ww, zz = oo - _square(o) * per, ww - _square(w) * per, zz - _square(z) * per
    ow = _total(ows) - on_axes(o, w) * per
    oz, wz = oz - on_axes(o, z) * per, _total(wzs) - on_axes(w, z) * per
    return _PointSums(weight, o, w, z, oo, ww, zz, ow, oz, wz)


@inner
def _travel_sums(problem: Record, chain: Record, work: Floats) -> _TravelSums:
    weight = 1e-9
    s = t = ss = st = tt = 0.0
    if chain.kind[max(chain.dyads - 1, 0)] == at.SLIDER:
        last = at.dyad(chain.dyads - 1)
        for i in range(problem.rows + problem.held):
            row = one(work, i)
            share = row.weight[at.TRAVEL] * row.weight[at.TRAVEL]
            travel, wanted = dot(row.place[last.b], row.turn[last.second]), row.wanted_travel
            weight += share
            s, t = s + share * travel, t + share * wanted
            ss += share * travel * travel
            st += share * travel * wanted
            tt += share * wanted * wanted
    return _TravelSums(weight, s, t, ss - s * s / weight, st - s * t / weight, tt - t * t / weight)


@formula
def _allowed(scratch: Record, shape: Floats, scale: float) -> float:
    """The nearest scale at which the first dyad's lengths are within their bounds."""
    least, most = 0.0, np.inf
    for k in range(at.DYAD, at.DYAD + at.PER_DYAD):
        if shape[k] > 0 and scratch.low[k] > 0:
            least = max(least, scratch.low[k] / shape[k])
            most = min(most, scratch.high[k] / shape[k])
    return float(min(max(scale, least, 0.01), most))


@formula
def _set_point(scratch: Record, state: Floats, variable: int, point: complex) -> complex:
    state[variable] = clipped(scratch, variable, point.real)
    state[variable + 1] = clipped(scratch, variable + 1, point.imag)
    return point_at(state, variable)


@inner
def _fit_angle(
    problem: Record,
    scratch: Record,
    chain: Record,
    work: Floats,
    kind: int,
    turn: complex,
    state: Floats,
) -> float:
    """Choose the zero of an angle column, if it is free. Returns that column's cost."""
    link, zero = (chain.body, at.THETA0) if kind == at.THETA else (chain.output, at.PHI0)
    rows, agreements = 0.0, 0j
    for i in range(0, problem.padded, WIDTH):
        here = four(work, i)
        rows += here.weight[kind]  # an angle's weight is 1 or 0
        agreements += on_axes(
            here.wanted_turn[kind - at.THETA] * here.weight[kind], here.turn[link]
        )
    agreement = _total(agreements)
    cosines = (agreement * turn).real if problem.world else agreement.real
    if is_free(scratch, zero):
        state[zero] = direction(agreement.real, agreement.imag)
        cosines = np.sqrt(_square(agreement))
    # Two unit vectors that are e radians apart are about e apart, so Σe² ≈ 2·(rows - Σ cos e).
    return float(2 * (total(rows) - cosines))
