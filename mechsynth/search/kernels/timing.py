"""A step's equations. Free times are eliminated before it and kept in order after it, in O(rows).

Rows that press against each other move as one. A row's LEADER is the row that it moves with.
"""

import numpy as np

from mechsynth.search.encoding.layout import (
    ALONE,
    BY_TIME,
    FIRST,
    LAST,
    LEADER,
    PHASE,
    POOL,
    RESIDUAL,
    SENSE,
    SIGNAL,
    TIME,
    TIMES,
    Record,
)
from mechsynth.search.jit.compiling import inner
from mechsynth.search.jit.lanes import WIDTH, put, reals, root, total
from mechsynth_core.compiled import Floats

_CURVATURE = BY_TIME + PHASE


@inner
def normal_equations(
    problem: Record, state: Floats, work: Floats, slopes: Floats, damping: float
) -> None:
    """The upper triangle of JᵀJ over the free variables, with Jᵀr as one more column."""
    size, frees, hessian = problem.padded, problem.frees, problem.hessian
    width = size * problem.residuals
    if not problem.timed:
        _take_out_lone_times(problem, state, work, slopes, damping)
    for a in range(frees):
        row = problem.free[a]
        for b in range(a, frees + 1, 4):  # four sums at a time, to keep the adders busy
            k0, k1 = problem.free[b], problem.free[b + 1]
            k2, k3 = problem.free[b + 2], problem.free[b + 3]
            s0 = s1 = s2 = s3 = reals(work, ALONE, 0) * 0.0
            for i in range(0, width, WIDTH):
                x = reals(slopes, row, i)
                s0, s1 = s0 + x * reals(slopes, k0, i), s1 + x * reals(slopes, k1, i)
                s2, s3 = s2 + x * reals(slopes, k2, i), s3 + x * reals(slopes, k3, i)
            hessian[a, b], hessian[a, b + 1] = total(s0), total(s1)
            hessian[a, b + 2], hessian[a, b + 3] = total(s2), total(s3)
    if not problem.timed:
        _take_out_pools(problem, state, work, damping)


@inner
def _take_out_lone_times(
    problem: Record, state: Floats, work: Floats, slopes: Floats, damping: float
) -> None:
    """Shorten each row's slopes along its slope in time, which is that time's Schur complement."""
    size, rows = problem.padded, problem.rows
    for i in range(1, rows - 1):
        alone = work[LEADER, i] == i and work[LEADER, i + 1] != i
        work[ALONE, i] = alone and np.isnan(work[TIME, i])
    width = size * problem.residuals
    for i in range(0, size, WIDTH):
        curvature = reals(work, ALONE, i) * 0.0
        for j in range(i, width, size):
            pace = reals(slopes, PHASE, j)
            put(slopes, RESIDUAL + 1, j, pace)
            curvature = curvature + pace * pace
        put(work, _CURVATURE, i, curvature)
        damped = curvature + damping
        put(work, SIGNAL, i, reals(work, ALONE, i) / (damped + root(damped * damping)))
    for a in range(problem.frees + 1):
        k = problem.free[a]
        for i in range(0, size, WIDTH):
            along = reals(slopes, k, i) * reals(slopes, RESIDUAL + 1, i)
            j = i + size
            while j < width:
                along, j = along + reals(slopes, k, j) * reals(slopes, RESIDUAL + 1, j), j + size
            put(work, BY_TIME + k, i, along)
            along, j = along * reals(work, SIGNAL, i), i
            while j < width:
                put(slopes, k, j, reals(slopes, k, j) - along * reals(slopes, RESIDUAL + 1, j))
                j += size


@inner
def _take_out_pools(problem: Record, state: Floats, work: Floats, damping: float) -> None:
    """The first and last time are variables of the step, since limits depend on them."""
    rows, frees, hessian, pooled = problem.rows, problem.frees, problem.hessian, problem.pooled
    i, sense = 0, state[SENSE]
    while i < rows:
        leader, curvature = int(work[LEADER, i]), 0.0
        if work[ALONE, i] or (leader == i and not np.isnan(work[TIME, i])):
            i += 1
            continue
        for a in range(frees + 1):
            pooled[a] = 0.0
        while i < rows and work[LEADER, i] == leader:
            shift = state[TIMES + leader] - state[TIMES + i]
            curvature += work[_CURVATURE, i] + damping
            pooled[frees] += (work[_CURVATURE, i] + damping) * shift
            pooled[frees] += sense * work[BY_TIME + RESIDUAL, i]
            for a in range(frees):
                slope = sense * work[BY_TIME + problem.free[a], i]
                pooled[a] += slope
                hessian[a, frees] += slope * shift
            i += 1
        if not np.isnan(work[TIME, leader]):
            continue
        if leader == 0 or leader == rows - 1:
            end = frees - 1 - (leader == 0 and problem.free[frees - 1] == LAST)
            if problem.free[end] == (LAST if leader else FIRST):
                pooled[end] = curvature
                hessian[end, frees] += pooled[frees]
                for a in range(end + 1):
                    hessian[a, end] += pooled[a]
            continue
        for a in range(frees):
            share = pooled[a] / curvature
            for b in range(a, frees + 1):
                hessian[a, b] -= share * pooled[b]


@inner
def follow_times(
    problem: Record, state: Floats, work: Floats, damping: float, trial: Floats
) -> None:
    """Give `trial` the model's best inner times in order, by pooling adjacent violators."""
    rows, left = problem.rows, 0
    for i in range(0, problem.padded, WIDTH):
        slope = reals(work, BY_TIME + RESIDUAL, i)
        for a in range(problem.frees):
            slope = slope + reals(work, BY_TIME + problem.free[a], i) * problem.step[a]
        put(work, SIGNAL, i, slope * state[SENSE] / (reals(work, _CURVATURE, i) + damping))
    for right in range(1, rows):
        if right < rows - 1 and np.isnan(work[TIME, right]):
            time, leader = state[TIMES + right] - work[SIGNAL, right], right
            weight = work[_CURVATURE, right] + damping
            while leader - 1 > left and trial[TIMES + leader - 1] > time:
                other = work[POOL, leader - 1]
                time = (weight * time + other * trial[TIMES + leader - 1]) / (weight + other)
                weight, leader = weight + other, int(work[LEADER, leader - 1])
            # A pool's last row carries its time, weight and leader.
            trial[TIMES + right], work[POOL, right], work[LEADER, right] = time, weight, leader
            continue
        row = right - 1
        while row > left:
            first, time = int(work[LEADER, row]), trial[TIMES + row]
            leader = first
            if time < trial[TIMES + left]:
                leader, time = left, trial[TIMES + left]
            elif time > trial[TIMES + right]:
                leader, time = right, trial[TIMES + right]
            for i in range(first, row + 1):
                trial[TIMES + i], work[LEADER, i] = time, leader
            row = first - 1
        left = right
