"""Starting states. Only a linkage's shape is guessed: the rest is a linear least-squares fit.

With u and w the crank's and coupler's directions in the ground's frame, the coupler point is
z0 + A·r2·u + B·w. So the place z0, the size and rotation A, and the coupler point B all follow
from a few sums over the rows.
"""

import math

import numpy as np

from mechsynth.search.fourbar.constraints import passes
from mechsynth.search.fourbar.problem import (
    ANY,
    BRANCH,
    COUPLER,
    DOUBLE_CRANK,
    GAMMA,
    PHASE,
    R1,
    R2,
    R3,
    R4,
    RCX,
    RCY,
    ROCKER,
    SENSE,
    SHARED,
    THETA0,
    TIME,
    TIMES,
    X0,
    Y0,
    Problem,
    X,
    Y,
)
from mechsynth_core.compiled import Floats, cos_sin, direction, inlined, kernel, times
from mechsynth_core.kinematics.fourbar import coupler_direction

# Shapes tried for each start. It is a constant so that the loops over them vectorise.
SHAPES = 32
_DRAWS = 6
# The rows of the work array: a state's first entries, then pairs of real and imaginary parts.
_START, _U, _W, _SUM_U, _SUM_W, _SUM_UW, _SUM_UZ, _SUM_WZ, _SUM_THETA, _SUM_PHI, _WORK = range(
    TIMES, TIMES + 22, 2
)


def draw_starts(problem: Problem, count: int, rng: np.random.Generator) -> Floats:
    """Each start guesses a timing, and takes the best of several random shapes for it."""
    states = np.empty((count, TIMES + len(problem.rows)))
    states[:, TIMES:] = guess_times(problem.rows, rng.random((3, count, 1)))
    states[:, SENSE] = problem.sense or 1 - 2 * (np.arange(count) % 2)
    _choose_shapes(problem, states, rng.random((count, _DRAWS, SHAPES)))
    return states


def progress_along(rows: Floats) -> Floats:
    """How far each row is from the one before it; the first, from the last. They sum to 1."""
    moves = np.nan_to_num(rows - np.roll(rows, 1, axis=0))
    turns = moves[:, COUPLER:] - math.tau * np.round(moves[:, COUPLER:] / math.tau)
    squares = moves[:, X] ** 2 + moves[:, Y] ** 2 + 0.01 * (turns[:, 0] ** 2 + turns[:, 1] ** 2)
    lengths = np.sqrt(squares) + 1e-9
    return lengths / np.cumsum(lengths)[-1]


def guess_times(rows: Floats, draws: Floats) -> Floats:
    """Times between even steps and steps in proportion to distance, over a random sweep."""
    known, count = np.flatnonzero(np.isfinite(rows[:, TIME])), len(rows)
    if len(known) == count:
        return rows[:, TIME]
    evenness, sweep, lead = draws
    gaps = progress_along(rows)
    even = np.full(count, 1 / count)
    even[0] = gaps[0]  # the way back from the last row to the first has no rows on it
    progress = np.cumsum(gaps + np.clip(2 * evenness - 0.5, 0, 1) * (even - gaps), axis=1)

    after = np.searchsorted(known, np.arange(count))
    before = known[np.clip(after - np.isnan(rows[:, TIME]), 0, None)]
    after = known[np.clip(after, None, len(known) - 1)]
    gone, between = progress - progress[:, before], progress[:, after] - progress[:, before]
    inner = (rows[after, TIME] - rows[before, TIME]) / np.where(between > 0, between, 1)
    # Outside the prescribed rows, half the guesses take the path as closed by its last chord.
    room = max(0.0, math.tau - rows[known[-1], TIME] - 1e-6)
    outside = progress[:, -1:] - (progress[:, known[-1:]] - progress[:, known[:1]])
    full = np.maximum(outside - gaps[0] * np.clip(2 * lead, 0, 1), 1e-9)
    outer = room / full * np.clip(0.1 + 1.8 * sweep, None, 1)
    return rows[before, TIME] + gone * np.where(before == after, outer, inner)


@kernel
def _choose_shapes(problem: Problem, states: Floats, draws: Floats) -> None:
    work, fitted = np.empty((_WORK, SHAPES)), np.empty(SENSE)
    rows, points, total = problem.rows, 0.0, 0j
    spread = 0.0
    for i in range(len(rows)):
        if not np.isnan(rows[i, X]):
            points, total = points + 1, total + complex(rows[i, X], rows[i, Y])
            spread += rows[i, X] * rows[i, X] + rows[i, Y] * rows[i, Y]
    angles = 0.0, 0.0
    for i in range(len(rows)):
        angles = angles[0] + np.isfinite(rows[i, COUPLER]), angles[1] + np.isfinite(rows[i, ROCKER])

    for index in range(len(states)):
        state, best = states[index], np.inf
        for j in range(SHAPES):
            _draw_shape(problem, state, draws[index], work, j)
        sums = _sum_rows(problem, state, work)
        for k in range(SENSE):
            state[k] = np.nan
        for j in range(SHAPES):
            cost = _fit(problem, sums, j, points, total, spread, angles, fitted)
            if cost < best:
                best = cost
                for k in range(SENSE):
                    state[k] = fitted[k]


@inlined
def _draw_shape(problem: Problem, state: Floats, draws: Floats, work: Floats, j: int) -> None:
    """Four lengths that keep the transmission angle, a branch, a phase and a ground angle."""
    low, high = problem.limits[GAMMA, 0], problem.limits[GAMMA, 1]
    gamma = (low if np.isfinite(low) else 0.0) + min(high - low, math.tau) * draws[0, j]
    phase_is_free = problem.limits[PHASE, 0] < problem.limits[PHASE, 1]
    phase = math.tau * draws[1, j] if phase_is_free else -problem.world * gamma
    start = phase + problem.reference
    work[_START, j], work[_START + 1, j] = cos_sin(start)

    # With c and s the squared cosine and sine of half that angle, and p = r3 - r4, q = r3 + r4,
    # the constraints are linear in p² and q²: c·p² + s·q² ≤ near² and s·p² + c·q² ≥ far².
    c, s = (1 + problem.cos_transmission) / 2, (1 - problem.cos_transmission) / 2
    most_cosine, least_cosine, least = 1.0, -1.0, max(0.02, 1 / (1 + problem.max_ratio))
    if problem.family == ANY:
        r2 = least + (1 - 2 * least) * draws[2, j]
        first, last = start + state[SENSE] * state[TIMES], start + state[SENSE] * state[-1]
        ends = cos_sin(first)[0], cos_sin(last)[0]
        if not passes(min(first, last), max(first, last), 0.0):
            most_cosine = max(ends)
        if not passes(min(first, last), max(first, last), math.pi):
            least_cosine = min(ends)
    else:
        most = (1 - np.sqrt(s / c)) / 2
        short = most - max(most - least, 0.1 * most) * draws[2, j]
        r2 = 1 - short if problem.family == DOUBLE_CRANK else short
    r1 = 1 - r2
    near2 = r1 * r1 + r2 * r2 - 2 * r1 * r2 * most_cosine
    far2 = r1 * r1 + r2 * r2 - 2 * r1 * r2 * least_cosine
    p = (2 * draws[3, j] - 1) * np.sqrt((c * near2 - s * far2) / (c * c - s * s))
    q_low, q_high = np.sqrt((far2 - s * p * p) / c), np.sqrt((near2 - c * p * p) / s)
    q_high = max(q_low, min(q_high, 4 * q_low, 2 * problem.max_ratio * min(r1, r2) - abs(p)))
    q = q_low + (q_high - q_low) * draws[4, j] * draws[4, j]
    work[R1, j], work[R2, j], work[R3, j], work[R4, j] = r1, r2, (q + p) / 2, (q - p) / 2
    work[GAMMA, j], work[PHASE, j] = gamma, phase
    work[BRANCH, j] = 1.0 if draws[5, j] < 0.5 else -1.0


@inlined
def _add(work: Floats, row: int, j: int, parts: tuple[float, float]) -> None:
    work[row, j] += parts[0]
    work[row + 1, j] += parts[1]


@kernel
def _sum_rows(problem: Problem, state: Floats, shapes: Floats) -> Floats:
    # A local array has a known stride, which lets the compiler see that its rows do not overlap.
    rows, work = problem.rows, np.zeros((_WORK, SHAPES))
    for k in range(R1, _U):
        for j in range(SHAPES):
            work[k, j] = shapes[k, j]
    for i in range(len(rows)):
        cosine, sine = cos_sin(state[SENSE] * state[TIMES + i])
        for j in range(SHAPES):
            ux, uy = times(work[_START, j], work[_START + 1, j], cosine, sine)
            ux, uy = work[R2, j] * ux, work[R2, j] * uy
            work[_U, j], work[_U + 1, j] = ux, uy
            work[_W, j], work[_W + 1, j] = coupler_direction(
                work[R1, j] - ux, -uy, work[R3, j], work[R4, j], work[BRANCH, j]
            )
        x, y = rows[i, X], rows[i, Y]
        if not np.isnan(x):
            for j in range(SHAPES):
                ux, uy, wx, wy = work[_U, j], work[_U + 1, j], work[_W, j], work[_W + 1, j]
                _add(work, _SUM_U, j, (ux, uy))
                _add(work, _SUM_W, j, (wx, wy))
                _add(work, _SUM_UW, j, times(ux, -uy, wx, wy))
                _add(work, _SUM_UZ, j, times(ux, -uy, x, y))
                _add(work, _SUM_WZ, j, times(wx, -wy, x, y))
        if not np.isnan(rows[i, COUPLER]):
            x, y = cos_sin(-rows[i, COUPLER])
            for j in range(SHAPES):
                _add(work, _SUM_THETA, j, times(work[_W, j], work[_W + 1, j], x, y))
        if not np.isnan(rows[i, ROCKER]):
            x, y = cos_sin(-rows[i, ROCKER])
            for j in range(SHAPES):
                ex = (work[_U, j] + work[R3, j] * work[_W, j] - work[R1, j]) / work[R4, j]
                ey = (work[_U + 1, j] + work[R3, j] * work[_W + 1, j]) / work[R4, j]
                _add(work, _SUM_PHI, j, times(ex, ey, x, y))
    return work


@inlined
def _at(work: Floats, row: int, j: int) -> complex:
    return complex(work[row, j], work[row + 1, j])


@inlined
def _square(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inlined
def _clip(problem: Problem, variable: int, value: float) -> float:
    return min(max(value, problem.limits[variable, 0]), problem.limits[variable, 1])


@inlined
def _fit(
    problem: Problem,
    work: Floats,
    j: int,
    points: float,
    total: complex,
    spread: float,
    angles: tuple[float, float],
    state: Floats,
) -> float:
    """Place shape j on the task, within the bounds. Fills `state` and returns its cost."""
    limits, r1 = problem.limits, work[R1, j]
    su, sw, uw = _at(work, _SUM_U, j), _at(work, _SUM_W, j), _at(work, _SUM_UW, j)
    uz, wz = _at(work, _SUM_UZ, j), _at(work, _SUM_WZ, j)
    count, uu, ww = points + 1e-9, points * work[R2, j] * work[R2, j], points + 1e-9
    # A pivot in a small box counts as one more point, at u = 0 or u = r1, with w = 0.
    for pivot in range(2):
        row, u = (SHARED, r1) if pivot else (X0, 0.0)
        width = max(limits[row, 1] - limits[row, 0], limits[row + 1, 1] - limits[row + 1, 0])
        if width < 2:
            pull = 0.01 / (width * width + 1e-3)
            z = complex(limits[row, 0] + limits[row, 1], limits[row + 1, 0] + limits[row + 1, 1])
            z *= 0.5
            count, su, uu = count + pull, su + pull * u, uu + pull * u * u
            total, uz, spread = total + pull * z, uz + pull * u * z, spread + pull * _square(z)
    # Sums about the mean take z0 out of the fit.
    per = 1 / count
    uu, ww = uu - _square(su) * per, ww - _square(sw) * per
    uw, spread = uw - su.conjugate() * sw * per, spread - _square(total) * per
    uz, wz = uz - su.conjugate() * total * per, wz - sw.conjugate() * total * per

    # Where few rows leave A and B open, a slight pull towards a modest linkage decides.
    gamma, slight = work[GAMMA, j], 1e-7
    cosine, sine = cos_sin(gamma)
    turn, ww = complex(cosine, sine), ww + slight
    a = (uz - uw * wz * (1 / ww) + slight * turn) * (1 / (uu - _square(uw) / ww + slight))
    bounded = limits[GAMMA, 1] - limits[GAMMA, 0] < math.tau
    if not (bounded or (problem.world and problem.timed)):
        turn, gamma = a * (1 / np.sqrt(_square(a))), direction(a.real, a.imag)
        if np.isfinite(limits[GAMMA, 0]):
            gamma += math.tau * np.ceil((limits[GAMMA, 0] - gamma) / math.tau)
    least, most = 0.0, np.inf
    for k in range(R1, R4 + 1):
        least, most = max(least, limits[k, 0] / work[k, j]), min(most, limits[k, 1] / work[k, j])
    scale = min(max((a * turn.conjugate()).real, least, 0.01), most)
    a = scale * turn
    arm = (wz - uw.conjugate() * a) * turn.conjugate() * (1 / ww)
    state[RCX], state[RCY] = _clip(problem, RCX, arm.real), _clip(problem, RCY, arm.imag)
    b = complex(state[RCX], state[RCY]) * turn
    origin = (total - a * su - b * sw) * per
    state[X0], state[Y0] = _clip(problem, X0, origin.real), _clip(problem, Y0, origin.imag)
    cost = spread + uu * _square(a) + ww * _square(b)
    cost += 2 * (a.conjugate() * (uw * b - uz) - b.conjugate() * wz).real
    cost += count * _square(complex(state[X0], state[Y0]) - origin)
    cost *= problem.weight

    for k in range(R1, R4 + 1):
        state[k] = scale * work[k, j]
        cost += (_clip(problem, k, state[k]) - state[k]) ** 2
    state[GAMMA], state[BRANCH] = gamma, work[BRANCH, j]
    state[PHASE] = work[PHASE, j] + problem.world * gamma
    for link in range(2):
        # Two unit vectors e radians apart are about e apart, so Σe² ≈ 2·(rows - Σ cos e).
        agreement = _at(work, _SUM_THETA + 2 * link, j) * (turn if problem.world else 1 + 0j)
        state[THETA0 + link], aligned = 0.0, agreement.real
        if limits[THETA0 + link, 0] < limits[THETA0 + link, 1]:
            state[THETA0 + link] = direction(agreement.real, agreement.imag)
            aligned = np.sqrt(_square(agreement))
        cost += 2 * (angles[link] - aligned)
    return cost
