"""Levenberg–Marquardt whose every accepted state meets all the constraints."""

from typing import NamedTuple

import numpy as np

from mechsynth.search.fourbar import quadratic
from mechsynth.search.fourbar.constraints import MOST_CONSTRAINTS, list_constraints
from mechsynth.search.fourbar.problem import (
    FIRST,
    GAMMA,
    LAST,
    SHARED,
    STEP,
    TIME,
    TIMES,
    Problem,
)
from mechsynth.search.fourbar.residuals import POSE, RESIDUAL, evaluate, linearise
from mechsynth.search.fourbar.timing import eliminate_times, follow_times
from mechsynth_core.compiled import Flags, Floats, Integers, compiling_note, lean

START_DAMPING = 1e-2
_LEAST_DAMPING, _MOST_DAMPING = 1e-15, 1e5


class _Scratch(NamedTuple):
    fixed: Flags
    poses: Floats
    normal: Floats
    by_time: Floats
    pair: Floats
    hessian: Floats
    gradient: Floats
    step: Floats
    constraints: Floats
    work: Floats
    leaders: Integers
    weights: Floats
    pooled: Floats
    trial: Floats
    wall: Floats


class Refiner:
    """A problem with the work arrays for improving its states."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        count, low, high = len(problem.rows), *problem.limits[:SHARED].T
        self._scratch = _Scratch(
            fixed=np.append(low == high, np.isfinite(problem.rows[[0, -1], TIME])),
            poses=np.empty((POSE, count)),
            normal=np.empty((RESIDUAL + 1, RESIDUAL + 1)),
            by_time=np.empty((count, RESIDUAL + 1)),
            pair=np.empty((2, RESIDUAL + 1)),
            hessian=np.empty((STEP, STEP)),
            gradient=np.empty(STEP),
            step=np.empty(STEP),
            constraints=np.empty((MOST_CONSTRAINTS, STEP + 1)),
            work=np.zeros((quadratic.WORK_ROWS, STEP)),
            leaders=np.empty(count, np.int64),
            weights=np.empty(count),
            pooled=np.empty(SHARED),
            trial=np.empty(TIMES + count),
            wall=np.empty(TIMES + count),
        )

    def __call__(
        self, states: Floats, dampings: Floats, iterations: int, tolerance: float, floor: float
    ) -> Floats:
        """Improve each state in place and return its cost: infinite if it cannot be made feasible.

        A state is finished once a step changes its cost by less than the share `tolerance`, or
        the cost is under `floor`. Its damping is then set to 0, and further calls leave it alone.
        """
        costs = np.empty(len(states))
        _refine_all(
            self.problem, states, dampings, costs, iterations, tolerance, floor, self._scratch
        )
        return costs


def first_stage() -> str:
    return compiling_note(_refine_all) or "searching"


@lean
def _refine_all(
    problem: Problem,
    states: Floats,
    dampings: Floats,
    costs: Floats,
    iterations: int,
    tolerance: float,
    floor: float,
    scratch: _Scratch,
) -> None:
    trial = scratch.trial
    for index in range(len(states)):
        state, damping = states[index], dampings[index]
        cost = (
            evaluate(problem, state, scratch.poses) if _enter(problem, state, scratch) else np.nan
        )
        if np.isnan(cost):
            costs[index], dampings[index] = np.inf, 0.0
            continue
        growth, current = 2.0, True  # whether the poses are those of `state`
        for _ in range(iterations):
            if damping == 0 or damping > _MOST_DAMPING or cost <= floor:
                damping = 0.0
                break
            if not current:
                evaluate(problem, state, scratch.poses)
            new_cost = _step(problem, state, damping, scratch)
            settled = abs(new_cost - cost) < tolerance * cost
            if new_cost > cost and not settled:
                # Good linkages lie in narrow, curved valleys. A long step that lands on the
                # valley's wall is worth a second one, from there, before it is given up.
                _copy(trial, scratch.wall)
                new_cost = _step(problem, scratch.wall, damping, scratch)
            current = new_cost < cost
            if current:
                cost, damping, growth = new_cost, max(damping / 4, _LEAST_DAMPING), 2.0
                _copy(trial, state)
            else:
                damping, growth = damping * 2 * growth, growth * 2
            if settled:
                damping = 0.0
        costs[index], dampings[index] = cost, damping


@lean
def _enter(problem: Problem, state: Floats, scratch: _Scratch) -> bool:
    """Move a start to the nearest state that meets the constraints."""
    for k in range(SHARED):
        state[k] = min(max(state[k], problem.limits[k, 0]), problem.limits[k, 1])
    for i in range(len(scratch.leaders)):
        scratch.leaders[i] = i
    scratch.hessian.fill(0.0)
    for k in range(STEP):
        # A short link would otherwise be the one to give way, and vanish.
        scratch.hessian[k, k] = abs(state[k]) + 0.1 if k < GAMMA else 1.0
    if not _restore(problem, state, scratch, 20):
        return False
    for k in range(TIMES + 1, len(state) - 1):
        state[k] = min(max(state[k], state[TIMES]), state[-1])
    return True


@lean
def _step(problem: Problem, state: Floats, damping: float, scratch: _Scratch) -> float:
    """Step from `state`, whose poses are current, to the trial state. Returns its cost, or NaN."""
    linearise(problem, state, scratch.poses, scratch.normal, scratch.by_time, scratch.pair)
    hessian, gradient, step, trial = scratch.hessian, scratch.gradient, scratch.step, scratch.trial
    hessian.fill(0.0)
    gradient.fill(0.0)
    for a in range(SHARED):
        gradient[a] = scratch.normal[RESIDUAL, a]
        for b in range(a + 1):
            hessian[a, b] = scratch.normal[a, b]
        hessian[a, a] += damping / (1 + state[a] * state[a]) if a < GAMMA else damping
    by_time, leaders, weights = scratch.by_time, scratch.leaders, scratch.weights
    eliminate_times(problem, state, by_time, leaders, damping, hessian, gradient, scratch.pooled)
    for a in range(STEP):
        if scratch.fixed[a]:
            for b in range(STEP):
                hessian[a, b] = hessian[b, a] = 0.0
            hessian[a, a], gradient[a] = 1.0, 0.0
    count = _list_free(problem, state, scratch)
    if not (
        quadratic.factor(hessian)
        and quadratic.solve(hessian, gradient, scratch.constraints, count, step, scratch.work)
    ):
        return np.nan
    _copy(state, trial)
    _move(problem, trial, step)
    if not _restore(problem, trial, scratch, 5):
        return np.nan
    for k in range(SHARED):
        step[k] = trial[k] - state[k]
    follow_times(problem, state, by_time, step, damping, trial, leaders, weights)
    return evaluate(problem, trial, scratch.poses)


@lean
def _restore(problem: Problem, state: Floats, scratch: _Scratch, attempts: int) -> bool:
    """Newton steps back inside the curved constraints, as short as the factored Hessian sees."""
    scratch.gradient.fill(0.0)
    for _ in range(attempts):
        count, inside = _list_free(problem, state, scratch), True
        for row in range(count):
            inside &= scratch.constraints[row, STEP] >= -quadratic.FEASIBLE
        if inside:
            return True
        lower, step = scratch.hessian, scratch.step
        if not quadratic.solve(
            lower, scratch.gradient, scratch.constraints, count, step, scratch.work
        ):
            break
        _move(problem, state, step)
    return False


@lean
def _list_free(problem: Problem, state: Floats, scratch: _Scratch) -> int:
    count = list_constraints(problem, state, scratch.constraints)
    for k in range(STEP):
        if scratch.fixed[k]:
            for row in range(count):
                scratch.constraints[row, k] = 0.0
    return count


@lean
def _move(problem: Problem, state: Floats, step: Floats) -> None:
    # A step may overshoot a bound by its tolerance. Clipping only at the end would spoil a fit.
    for k in range(SHARED):
        state[k] = min(max(state[k] + step[k], problem.limits[k, 0]), problem.limits[k, 1])
    state[TIMES] += step[FIRST]
    state[-1] += step[LAST]


@lean
def _copy(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        target[k] = source[k]
