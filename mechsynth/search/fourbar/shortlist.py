"""From the race on a rounded sample of the rows to a few different states, exact on all rows."""

from typing import NamedTuple

import numpy as np

from mechsynth.search.fourbar.problem import (
    ANY,
    BRANCH,
    GAMMA,
    PHASE,
    R1,
    R2,
    R4,
    RCX,
    RCY,
    SENSE,
    TIME,
    TIMES,
    X0,
    Y0,
    Problem,
)
from mechsynth.search.fourbar.race import EXACT, with_cognates
from mechsynth.search.fourbar.refine import Refiner
from mechsynth.search.fourbar.starts import progress_along
from mechsynth_core.compiled import Floats, Integers, cos_sin, inlined, kernel
from mechsynth_core.tasks.design import DIFFERENT

MOST_ROWS = 36
_GRID = 2.0**20


def sample_rows(problem: Problem) -> Integers:
    """Evenly spread rows, with some of every kind: enough to tell good shapes from bad."""
    count = len(problem.rows)
    if count <= MOST_ROWS:
        return np.arange(count)
    kinds = np.isfinite(problem.rows) @ (2 ** np.arange(problem.rows.shape[1]))
    chosen = []
    for kind in np.unique(kinds):
        rows = np.flatnonzero(kinds == kind)
        share = max(3, round(MOST_ROWS * len(rows) / count))
        chosen.append(rows[np.arange(share) * (len(rows) - 1) // (share - 1)])
    return np.unique(np.concatenate(chosen))


def rough(problem: Problem, rows: Integers) -> Problem:
    """The problem on these rows, rounded to a millionth of its size.

    The search amplifies the last bits, which a change of units or origin alters. Rounding
    removes them, so that such a change leads to the same linkage.
    """
    table = np.rint(problem.rows[rows] * _GRID) / _GRID
    table[:, TIME] = problem.rows[rows, TIME]
    limits = np.rint(problem.limits * _GRID) / _GRID
    limits[R1 : R4 + 1] = limits[R1 : R4 + 1].clip(min=1 / _GRID)
    return problem._replace(rows=table, limits=limits, weight=float(np.float32(problem.weight)))


class Quota(NamedTuple):
    """How many states each step keeps, so that enough are left after the later steps' losses."""

    converged: int
    listed: int
    polished: int

    @classmethod
    def for_designs(cls, top: int, problem: Problem, rows: Integers) -> "Quota":
        # A sample of the rows may rank designs otherwise than all rows do.
        polished = top + (5 if len(rows) < len(problem.rows) else 0)
        listed = polished + 2  # some fail the verifier, or are polished into one another
        # Free times leave states far from converged, so their ranks and differences may yet change.
        untimed = np.isnan(problem.rows[rows, TIME]).any()
        return cls(listed + (6 if untimed else polished), listed, polished)


def shortlist(refine: Refiner, states: Floats, costs: Floats, quota: Quota) -> Floats:
    """Converged states that differ from one another, best first."""
    problem = refine.problem
    floor = EXACT * len(problem.rows)
    states = with_cognates(problem, states[_different(problem, states, costs, quota.converged)])
    costs = refine(states, np.full(len(states), 1e-4), 200, 1e-8, floor)
    return states[_different(problem, states, costs, quota.listed)]


def polish(refine: Refiner, rows: Integers, state: Floats) -> tuple[Floats, float]:
    """Converge a state that was found on `rows` of the rough problem on the whole, exact one."""
    problem = refine.problem
    if len(rows) < len(problem.rows):
        progress, known = np.cumsum(progress_along(problem.rows)), problem.rows[:, TIME]
        times = np.interp(progress, progress[rows], state[TIMES:])
        earliest, latest = np.fmax.accumulate(known), np.fmin.accumulate(known[::-1])[::-1]
        state = np.append(state[:TIMES], np.fmin(np.fmax(times, earliest), latest))
    states = state[np.newaxis].copy()
    cost = refine(states, np.full(1, 1e-6), 200, 1e-10, 1e-30)
    return states[0], float(cost[0])


def _different(problem: Problem, states: Floats, costs: Floats, count: int) -> Integers:
    """The best states, skipping any that resembles a better one or is its cognate."""
    chosen = np.empty(min(count, len(states)), np.int64)
    found = _choose(states, costs, _awkwardness(problem, states), EXACT * len(problem.rows), chosen)
    return chosen[:found]


@kernel
def _choose(
    states: Floats, costs: Floats, awkwardness: Floats, floor: float, chosen: Integers
) -> int:
    left = costs.copy()  # infinite once a state is out
    for found in range(len(chosen)):
        lowest, best = np.inf, -1
        for cost in left:
            lowest = min(lowest, cost)
        if lowest == np.inf:
            return found
        # Among equally good states, such as cognates or exact fits, take the easiest to build.
        equal = max(floor, lowest * (1 + 1e-4))
        for k in range(len(left)):
            if left[k] <= equal and (best < 0 or awkwardness[k] < awkwardness[best]):
                best = k
        chosen[found] = best
        for k in range(len(left)):
            if (lowest > floor and left[k] <= equal) or _resemble(states[k], states[best]):
                left[k] = np.inf
    return len(chosen)


@inlined
def _resemble(a: Floats, b: Floats) -> bool:
    """`Design.resembles` for two states. A test holds the two together."""
    (ax, ay), (bx, by) = cos_sin(a[GAMMA]), cos_sin(b[GAMMA])
    dx, dy = a[X0] - b[X0], a[Y0] - b[Y0]
    ex, ey = dx + a[R1] * ax - b[R1] * bx, dy + a[R1] * ay - b[R1] * by
    apart, longest = np.sqrt(max(dx * dx + dy * dy, ex * ex + ey * ey)), max(a[R1], b[R1])
    for k in range(R2, R4 + 1):
        apart, longest = max(apart, abs(a[k] - b[k])), max(longest, a[k], b[k])
    return bool(a[BRANCH] == b[BRANCH] and apart < DIFFERENT * longest)


def _awkwardness(problem: Problem, states: Floats) -> Floats:
    """Grows with a linkage's size, its link ratio, and the sideways load in its joints."""
    links = states[:, R1 : R4 + 1]
    r1, r2, r3, r4 = links.T[..., np.newaxis]
    cos_psi = np.array([1.0, -1.0])
    if problem.family == ANY:
        start = states[:, [PHASE]] + problem.reference - problem.world * states[:, [GAMMA]]
        cos_psi = np.cos(start + states[:, [SENSE]] * states[:, TIMES:])
    with np.errstate(all="ignore"):  # states that could not be made feasible are among them
        cosine = (r3 * r3 + r4 * r4 - r1 * r1 - r2 * r2 + 2 * r1 * r2 * cos_psi) / (2 * r3 * r4)
        bulk = np.maximum(links.max(axis=1), np.hypot(states[:, RCX], states[:, RCY]))
        ratio = links.max(axis=1) / links.min(axis=1)
        return np.round(np.fmin(bulk * np.sqrt(ratio / (1 - cosine**2).min(axis=1)), 1e9), 6)
