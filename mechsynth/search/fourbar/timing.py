"""The free times in a step: eliminated before it and kept in order after it, both in O(rows).

Rows that press against each other move as one. `leaders[i]` is the row that row i moves with.
"""

import numpy as np

from mechsynth.search.fourbar.problem import (
    FIRST,
    LAST,
    PHASE,
    SENSE,
    SHARED,
    TIME,
    TIMES,
    Problem,
)
from mechsynth.search.fourbar.residuals import RESIDUAL
from mechsynth_core.compiled import Floats, Integers, lean


@lean
def eliminate_times(
    problem: Problem,
    state: Floats,
    by_time: Floats,
    leaders: Integers,
    damping: float,
    hessian: Floats,
    gradient: Floats,
    pooled: Floats,
) -> None:
    """Add the first and last time to the step's equations, and the Schur complement of the rest."""
    rows, sense, count = problem.rows, state[SENSE], len(problem.rows)
    start = 0
    while start < count:
        leader, curvature, slope = leaders[start], 0.0, 0.0
        if leader == start and not np.isnan(rows[start, TIME]):
            start += 1  # a prescribed time does not move
            continue
        pooled.fill(0.0)
        while start < count and leaders[start] == leader:
            shift = state[TIMES + leader] - state[TIMES + start]
            curvature += by_time[start, PHASE] + damping
            slope += sense * by_time[start, RESIDUAL] + (by_time[start, PHASE] + damping) * shift
            for k in range(SHARED):
                pooled[k] += sense * by_time[start, k]
                gradient[k] += sense * by_time[start, k] * shift
            start += 1
        if not np.isnan(rows[leader, TIME]):
            continue
        if leader == 0 or leader == count - 1:
            end = LAST if leader else FIRST
            hessian[end, end] += curvature
            gradient[end] += slope
            for k in range(SHARED):
                hessian[end, k] += pooled[k]
            continue
        for a in range(SHARED):
            share = pooled[a] / curvature
            if share != 0:
                gradient[a] -= share * slope
                for b in range(a + 1):
                    hessian[a, b] -= share * pooled[b]


@lean
def follow_times(
    problem: Problem,
    state: Floats,
    by_time: Floats,
    step: Floats,
    damping: float,
    trial: Floats,
    leaders: Integers,
    weights: Floats,
) -> None:
    """Give `trial` the model's best inner times in order, by pooling adjacent violators."""
    rows, count, left = problem.rows, len(problem.rows), 0
    for right in range(1, count):
        if right < count - 1 and np.isnan(rows[right, TIME]):
            slope = by_time[right, RESIDUAL]
            for k in range(SHARED):
                slope += by_time[right, k] * step[k]
            weight = by_time[right, PHASE] + damping
            time, leader = state[TIMES + right] - state[SENSE] * slope / weight, right
            while leader - 1 > left and trial[TIMES + leader - 1] > time:
                other = weights[leader - 1]
                time = (weight * time + other * trial[TIMES + leader - 1]) / (weight + other)
                weight, leader = weight + other, leaders[leader - 1]
            # A pool's last row carries its time, weight and leader.
            trial[TIMES + right], weights[right], leaders[right] = time, weight, leader
            continue
        row = right - 1
        while row > left:
            first, time = leaders[row], trial[TIMES + row]
            leader = first
            if time < trial[TIMES + left]:
                leader, time = left, trial[TIMES + left]
            elif time > trial[TIMES + right]:
                leader, time = right, trial[TIMES + right]
            for i in range(first, row + 1):
                trial[TIMES + i], leaders[i] = time, leader
            row = first - 1
        left = right
