"""Many starts, raced: all get a few steps, and only the better ones get more."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mechsynth.search.fourbar.problem import (
    BRANCH,
    COUPLER,
    GAMMA,
    R1,
    R2,
    R3,
    R4,
    RCX,
    RCY,
    TIME,
    X0,
    Y0,
    Problem,
)
from mechsynth.search.fourbar.refine import START_DAMPING, Refiner
from mechsynth.search.fourbar.starts import draw_starts
from mechsynth_core.compiled import Floats, cos_sin, direction, lean, times


class Plan(NamedTuple):
    starts: int  # in each round
    fewest_rounds: int
    heats: tuple[tuple[int, int], ...]  # how many starts go on, and for how many steps


# Free times bring many more local minima, and longer valleys.
TIMED = Plan(32, 1, ((32, 2), (16, 4), (8, 8), (4, 32), (2, 160)))
UNTIMED = Plan(128, 2, ((128, 4), (64, 8), (32, 16), (16, 32), (8, 64), (4, 160)))
# The search ends once this many starts have reached its best cost, or after so many starts.
CONFIRMATIONS, MOST_STARTS = 8, 1536
# For each row: a fit this good is exact, as far as the rounded task can tell.
EXACT = 1e-12
_TOLERANCE = 1e-5


def race(refine: Refiner, rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
    """Yield all states so far and their costs, best first, after each round."""
    problem = refine.problem
    plan = UNTIMED if np.isnan(problem.rows[:, TIME]).any() else TIMED
    floor = EXACT * len(problem.rows)
    states, costs = np.empty((0, 0)), np.empty(0)
    for number in range(1, MOST_STARTS // plan.starts + 1):
        new = draw_starts(problem, plan.starts, rng)
        new_costs = _heats(refine, plan, new, floor)
        states = np.vstack([states, new]) if len(states) else new
        costs = np.append(costs, new_costs)
        order = np.argsort(costs, kind="stable")
        states, costs = states[order], costs[order]
        yield states, costs
        confirmed = (costs < 1.002 * costs[0]).sum() >= CONFIRMATIONS
        if costs[0] <= floor or (number >= plan.fewest_rounds and confirmed):
            return


def _heats(refine: Refiner, plan: Plan, states: Floats, floor: float) -> Floats:
    costs, dampings = np.zeros(len(states)), np.full(len(states), START_DAMPING)
    for count, steps in plan.heats:
        # Those that have finished make room for slower ones, which often end lower.
        racing = np.argsort(np.where(dampings > 0, costs, np.inf), kind="stable")
        racing = racing[: min(count, np.count_nonzero(dampings))]
        if not len(racing):
            break
        some, damping = states[racing], dampings[racing]
        costs[racing] = refine(some, damping, steps, _TOLERANCE, floor)
        states[racing], dampings[racing] = some, damping
    return costs


def with_cognates(problem: Problem, states: Floats) -> Floats:
    """Add each state's twin, which traces the same path in step and may suit the bounds better."""
    if np.isfinite(problem.rows[:, COUPLER:]).any():
        return states
    twins = states.copy()
    _to_cognates(twins)
    return np.vstack([states, twins])


@lean
def _to_cognates(states: Floats) -> None:
    """`FourBar.cognates()[0]` for each state, in the same bits on every CPU."""
    for state in states:
        r1, r2, r3, r4 = state[R1], state[R2], state[R3], state[R4]
        x, y = state[RCX] / r3, state[RCY] / r3
        scale = np.sqrt((1 - x) * (1 - x) + y * y)
        cosine, sine = cos_sin(state[GAMMA])
        dx, dy = times(x, y, r1 * cosine, r1 * sine)
        state[X0], state[Y0] = state[X0] + dx, state[Y0] + dy
        state[R1], state[R2], state[R3], state[R4] = scale * r1, scale * r2, scale * r4, scale * r3
        state[RCX], state[RCY] = times(x, y, (x - 1) * r4 / scale, -y * r4 / scale)
        state[GAMMA] += direction(1 - x, -y)
        state[BRANCH] = -state[BRANCH]
