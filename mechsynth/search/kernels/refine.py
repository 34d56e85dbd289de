"""Levenberg–Marquardt on a state's merit: its cost, multiplied up by any limit that it breaks."""

import math

import numpy as np

from mechsynth.search.encoding.layout import (
    CHAIN,
    COST,
    DAMPING,
    DYAD,
    FIRST,
    GAMMA,
    LAST,
    LEADER,
    MERIT,
    PER_DYAD,
    PHASE,
    RESIDUAL,
    TIMES,
    VARIABLES,
    Record,
)
from mechsynth.search.jit.compiling import inner, lean
from mechsynth.search.kernels import quadratic
from mechsynth.search.kernels.limits import find_limits
from mechsynth.search.kernels.measures import limit_slopes, penalty
from mechsynth.search.kernels.residuals import row_cost, row_slopes
from mechsynth.search.kernels.timing import follow_times, normal_equations
from mechsynth_core.compiled import Floats

START_DAMPING = 1e-2
_LEAST_DAMPING, _MOST_DAMPING = 1e-15, 1e5
# For each row: the cost that a broken limit multiplies, even if the fit is exact.
BASE_COST = 1e-6
# The tracer may stray by its allowance, and by so many times the RMS error.
_SPARE = 2.0
# A start that is already good needs less damping: at most this share of its merit.
_CAUTION = 0.1
_WALLS = 3
_ENTERING, _AT_STATE, _AT_WALL, _RETURNING = range(4)


@lean
def refine(
    problem: Record,
    chains: Record,
    work: Floats,
    slopes: Floats,
    trials: Floats,
    states: Floats,
    steps: int,
    tolerance: float,
    floor: float,
) -> None:
    """Improve each state in place, and set its COST and MERIT: infinite if it does not assemble.

    A state is finished once a step changes its merit by less than the share `tolerance`, or that
    is under `floor`. Its DAMPING is then 0, and further calls only measure it.
    """
    trial, base, least = trials[0], trials[1], BASE_COST * problem.rows
    for index in range(len(states)):
        state = states[index]
        chain = chains[int(state[CHAIN])]
        free_variables(problem, chain)
        copy(state, trial)
        for k in range(VARIABLES):
            trial[k] = min(max(trial[k], problem.low[k]), problem.high[k])
        for i in range(problem.rows):
            work[LEADER, i] = i
        damping, growth, stage, left, walls = state[DAMPING], 2.0, _ENTERING, steps, 0
        state[MERIT] = state[COST] = np.inf
        while True:
            cost = row_cost(problem, chain, trial, work)
            if stage == _ENTERING:
                problem.spare = _SPARE * np.sqrt(cost / (problem.rows * problem.weight))
            merit = broken = np.nan
            if cost < np.inf and problem.tolerance:
                cost += row_slopes(problem, chain, trial, work, slopes)
            if cost < np.inf:
                find_limits(problem, chain, trial, work)
                broken = penalty(problem, chain, trial, work)
                merit = cost + (cost + least) * broken
            settled = stage != _RETURNING and abs(merit - state[MERIT]) < tolerance * merit
            if merit < state[MERIT] or stage == _RETURNING:
                if stage in (_AT_STATE, _AT_WALL):
                    damping, growth = max(damping / 4, _LEAST_DAMPING), 2.0
                elif damping == START_DAMPING:
                    damping = min(damping, _CAUTION * merit + _LEAST_DAMPING)
                trial[COST], trial[MERIT], stage, walls = cost, merit, _AT_STATE, 0
                copy(trial, state)
            elif stage != _ENTERING and walls < _WALLS and merit < np.inf and not settled:
                # Good linkages lie in narrow, curved valleys. A long step that lands on the
                # valley's wall is worth a few more, from there, before it is given up.
                stage, walls = _AT_WALL, walls + 1
            elif stage == _ENTERING:
                settled = True
            else:
                damping, growth, stage = damping * 2 * growth, growth * 2, _RETURNING
            if settled or damping > _MOST_DAMPING or state[MERIT] <= floor:
                damping = 0.0
            if damping == 0 or (left <= 0 and stage != _AT_WALL):
                break
            if stage == _RETURNING:
                copy(state, trial)
                continue
            left -= 1
            copy(trial, base)
            limit_slopes(problem, chain, base, work, slopes, (cost + least) / (1 + broken))
            if not problem.tolerance:
                row_slopes(problem, chain, base, work, slopes)
            normal_equations(problem, base, work, slopes, damping)
            for a in range(problem.frees):
                k = problem.free[a]
                size = 0.0 if k in (GAMMA, PHASE) or k >= FIRST else base[k]
                problem.hessian[a, a] += damping / (1 + size * size)
            if quadratic.solve(problem, base):
                _move(problem, base, trial)
                if not problem.timed:
                    follow_times(problem, base, work, damping, trial)
            else:
                trial[PHASE] = np.nan
        state[DAMPING] = damping


@inner
def free_variables(problem: Record, chain: Record) -> None:
    """Set the bounds that this chain's variables have, and list those with room to move."""
    count = 0
    for k in range(VARIABLES):
        dyad = (k - DYAD) // PER_DYAD if DYAD <= k < FIRST else 0
        low, high = problem.bounds[chain.kind[dyad], k, 0], problem.bounds[chain.kind[dyad], k, 1]
        problem.low[k], problem.high[k] = (low, high) if dyad < chain.dyads else (0.0, 0.0)
        if problem.low[k] < problem.high[k]:
            problem.free[count], count = k, count + 1
    problem.frees = count
    for a in range(count, len(problem.free)):
        problem.free[a] = RESIDUAL


@inner
def _move(problem: Record, state: Floats, trial: Floats) -> None:
    for a in range(problem.frees):
        k = problem.free[a]
        trial[k] = min(max(state[k] + problem.step[a], problem.low[k]), problem.high[k])
        problem.step[a] = trial[k] - state[k]
    if problem.low[LAST] < problem.high[LAST]:
        trial[LAST] = min(trial[LAST], trial[FIRST] + math.tau - 2e-10)
    trial[TIMES], trial[TIMES + problem.rows - 1] = trial[FIRST], trial[LAST]


@inner
def copy(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        target[k] = source[k]
