"""Putting a shape on the task. Only the shape is guessed: the rest is a linear least-squares fit.

With o and w the origin and direction of the shape's body, the tracer is z0 + A·o + B·w. So the
place z0, the size and rotation A, and the tracer B all follow from a few sums over the rows.
"""

import math

import numpy as np

from mechsynth.search.encoding.layout import (
    AT,
    BX,
    DYAD,
    GAMMA,
    MARK_A,
    PER_DYAD,
    PHASE,
    PHI,
    R1,
    RCX,
    RCY,
    SECOND_PIVOT,
    SLIDE0,
    SLIDER,
    THETA,
    THETA0,
    TRAVEL,
    TURN,
    WANTED,
    WEIGHT,
    X0,
    Y0,
    Record,
    X,
)
from mechsynth.search.jit.compiling import inner
from mechsynth.search.jit.lanes import WIDTH, cross, dot, points, reals, total
from mechsynth.search.kernels.positions import unit
from mechsynth_core.compiled import Floats, direction


@inner
def _sum(problem: Record, work: Floats, kind: int, a: int, b: int) -> complex:
    """Σ weight² · conj(a) · b over the rows, for two points of `work`."""
    x = y = reals(work, WEIGHT, 0) * 0.0
    for i in range(0, problem.padded, WIDTH):
        weight = reals(work, WEIGHT + kind, i)
        p, q = points(work, a, i) * (weight * weight), points(work, b, i)
        x, y = x + dot(p, q), y + cross(p, q)
    return complex(total(x), total(y))


@inner
def sum_rows(problem: Record, work: Floats) -> None:
    """What every fit needs of the task alone. The ground's direction in `work` must be 1."""
    problem.sums[0], problem.sums[1] = (
        _sum(problem, work, X, TURN, TURN),
        _sum(problem, work, X, TURN, WANTED),
    )
    problem.sums[2] = _sum(problem, work, X, WANTED, WANTED)
    for kind in range(THETA, PHI + 1):
        problem.sums[kind + 1] = _sum(problem, work, kind, TURN, TURN)


@inner
def _square(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inner
def _clipped(problem: Record, k: int, value: float) -> float:
    return float(min(max(value, problem.low[k]), problem.high[k]))


@inner
def fit(
    problem: Record, chain: Record, shape: Floats, work: Floats, gamma: float, state: Floats
) -> float:
    """Fill the variables of `state` from a shape at the origin, whose rows are in `work`.

    `gamma` is the ground's direction if the fit may not choose it. Returns the cost.
    """
    one, o, w = TURN, AT + 2 * chain.origin[chain.body], TURN + 2 * chain.body  # the ground is 1
    count, sum_z, zz = problem.sums[0].real + 1e-9, problem.sums[1], problem.sums[2].real
    sum_o, sum_w = _sum(problem, work, X, one, o), _sum(problem, work, X, one, w)
    oo, ww, ow = _sum(problem, work, X, o, o).real, count, _sum(problem, work, X, o, w)
    oz, wz = _sum(problem, work, X, o, WANTED), _sum(problem, work, X, w, WANTED)
    # A pivot in a small box counts as one more point, with w = 0.
    for second in range(1 + (chain.room[MARK_A + 1] == SECOND_PIVOT)):
        box, at = problem.room[SECOND_PIVOT], shape[R1] * second
        x0, x1 = (box[0, 0], box[0, 1]) if second else (problem.low[X0], problem.high[X0])
        y0, y1 = (box[1, 0], box[1, 1]) if second else (problem.low[Y0], problem.high[Y0])
        width = max(x1 - x0, y1 - y0)
        if width < 2:
            pull = 0.01 * problem.weight / (width * width + 1e-3)
            z = complex(x0 + x1, y0 + y1) * 0.5
            count, sum_o, oo = count + pull, sum_o + pull * at, oo + pull * at * at
            sum_z, oz, zz = sum_z + pull * z, oz + pull * at * z, zz + pull * _square(z)
    # Sums about the mean take z0 out of the fit.
    per = 1 / count
    oo, ww, zz = oo - _square(sum_o) * per, ww - _square(sum_w) * per, zz - _square(sum_z) * per
    ow = ow - sum_o.conjugate() * sum_w * per
    oz, wz = oz - sum_o.conjugate() * sum_z * per, wz - sum_w.conjugate() * sum_z * per
    rides, mean, mean_wanted, ss, st, tt = 1e-9, 0.0, 0.0, 0.0, 0.0, 0.0
    joint, rail = AT + 2 * chain.origin[1 + 2 * chain.dyads], TURN + 2 + 4 * chain.dyads
    for i in range(problem.rows if chain.kind[chain.dyads - 1] == SLIDER else 0):
        share, wanted = work[WEIGHT + TRAVEL, i] * work[WEIGHT + TRAVEL, i], work[WANTED + 6, i]
        travel = work[joint, i] * work[rail, i] + work[joint + 1, i] * work[rail + 1, i]
        rides, mean, mean_wanted = (
            rides + share,
            mean + share * travel,
            mean_wanted + share * wanted,
        )
        ss, st = ss + share * travel * travel, st + share * travel * wanted
        tt += share * wanted * wanted
    ss, st = ss - mean * mean / rides, st - mean * mean_wanted / rides

    # Where few rows leave A and B open, a slight pull towards a modest linkage decides.
    slight, turn = 1e-7 * problem.weight, unit(gamma)
    ww += slight
    a, firm = oz - ow * wz * (1 / ww) + slight * turn, oo - _square(ow) / ww + slight
    low, high = problem.low[GAMMA], problem.high[GAMMA]
    if high - low >= math.tau and not (problem.world and problem.low[PHASE] == problem.high[PHASE]):
        turn, gamma = a * (1 / np.sqrt(_square(a))), direction(a.real, a.imag)
        gamma += math.tau * np.ceil((low - gamma) / math.tau) if low > -np.inf else 0.0
    least, most = 0.0, np.inf
    for k in range(DYAD, DYAD + PER_DYAD):
        if shape[k] > 0 and problem.low[k] > 0:
            least, most = (
                max(least, problem.low[k] / shape[k]),
                min(most, problem.high[k] / shape[k]),
            )
    scale = min(max(((a * turn.conjugate()).real + st) / (firm + ss), least, 0.01), most)
    a = scale * turn
    arm = (wz - ow.conjugate() * a) * turn.conjugate() * (1 / ww)
    state[RCX], state[RCY] = _clipped(problem, RCX, arm.real), _clipped(problem, RCY, arm.imag)
    b = complex(state[RCX], state[RCY]) * turn
    origin = (sum_z - a * sum_o - b * sum_w) * per
    state[X0], state[Y0] = _clipped(problem, X0, origin.real), _clipped(problem, Y0, origin.imag)
    cost = zz + oo * _square(a) + ww * _square(b)
    cost += 2 * (a.conjugate() * (ow * b - oz) - b.conjugate() * wz).real
    cost += count * _square(complex(state[X0], state[Y0]) - origin)
    cost += tt - mean_wanted * mean_wanted / rides + scale * (scale * ss - 2 * st)
    state[SLIDE0] = (scale * mean - mean_wanted) / rides

    for k in range(DYAD, DYAD + PER_DYAD * chain.dyads):
        is_angle = (k - DYAD) % PER_DYAD == BX and chain.kind[(k - DYAD) // PER_DYAD] == SLIDER
        state[k] = shape[k] if is_angle else scale * shape[k]
        beyond = _clipped(problem, k, state[k]) - state[k]
        cost += problem.weight * beyond * beyond
    state[GAMMA], state[PHASE] = gamma, shape[PHASE] + problem.world * gamma
    for kind in range(THETA, PHI + 1):
        zero, rows = THETA0 + kind - THETA, problem.sums[kind + 1].real
        state[zero] = 0.0
        if rows:
            # Two unit vectors e radians apart are about e apart, so Σe² ≈ 2·(rows - Σ cos e).
            link = TURN + 2 * (chain.body if kind == THETA else chain.output)
            agreement = _sum(problem, work, kind, WANTED + 2 * kind - 2, link)
            aligned = (agreement * turn).real if problem.world else agreement.real
            if problem.low[zero] < problem.high[zero]:
                state[zero] = direction(agreement.real, agreement.imag)
                aligned = np.sqrt(_square(agreement))
            cost += 2 * (rows - aligned)
    return float(cost)
