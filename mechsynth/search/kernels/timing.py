"""A step's equations, from which the rows' free times are taken out.

Each free time touches only its own row. So it is eliminated before the step and worked out after
it, and a step costs no more than in proportion to the rows. Times must stay in order: rows that
press against each other form a pool, and move with the pool's leader.
"""

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.layout import Record
from mechsynth.search.jit.columns import four, one
from mechsynth.search.jit.compiling import formula, inner
from mechsynth.search.jit.lanes import WIDTH, total
from mechsynth.search.kernels.workspace import ERROR, PACE
from mechsynth_core.compiled import Floats


@inner
def normal_equations(
    problem: Record, scratch: Record, state: Floats, work: Floats, slopes: Floats, damping: float
) -> None:
    """The upper triangle of JᵀJ over the free variables, with Jᵀr as one more column."""
    free, hessian = scratch.free, scratch.hessian
    if not problem.timed:
        _take_out_lone_times(problem, scratch, work, slopes, damping)
    for a in range(scratch.frees):
        for b in range(a, scratch.frees + 1, 4):  # four sums at a time, to keep the adders busy
            sum0 = sum1 = sum2 = sum3 = 0.0
            for i in range(0, problem.padded * problem.stretches, WIDTH):
                slope = four(slopes, i)
                sum0 += slope[free[a]] * slope[free[b]]
                sum1 += slope[free[a]] * slope[free[b + 1]]
                sum2 += slope[free[a]] * slope[free[b + 2]]
                sum3 += slope[free[a]] * slope[free[b + 3]]
            hessian[a, b], hessian[a, b + 1] = total(sum0), total(sum1)
            hessian[a, b + 2], hessian[a, b + 3] = total(sum2), total(sum3)
    if not problem.timed:
        _take_out_pools(problem, scratch, state, work, damping)


@formula
def _is_free(work: Floats, row: int) -> bool:
    return bool(np.isnan(one(work, row).wanted_time))


@inner
def _take_out_lone_times(
    problem: Record, scratch: Record, work: Floats, slopes: Floats, damping: float
) -> None:
    """Shorten each row's slopes along its slope in time, which is that time's Schur complement."""
    size = problem.padded
    for i in range(1, problem.rows - 1):
        leads_itself_only = one(work, i).leader == i and one(work, i + 1).leader != i
        one(work, i).alone = leads_itself_only and _is_free(work, i)
    for i in range(0, size, WIDTH):
        here, curvature = four(work, i), 0.0
        for stretch in range(problem.stretches):
            slope = four(slopes, stretch * size + i)
            slope[PACE] = slope[at.PHASE]
            curvature += slope[PACE] * slope[PACE]
        here.curvature = curvature
        damped = curvature + damping
        share = here.alone / (damped + np.sqrt(damped * damping))
        for a in range(scratch.frees + 1):
            k, along = scratch.free[a], 0.0
            for stretch in range(problem.stretches):
                slope = four(slopes, stretch * size + i)
                along += slope[k] * slope[PACE]
            here.by_time[k] = along
            for stretch in range(problem.stretches):
                slope = four(slopes, stretch * size + i)
                slope[k] -= along * share * slope[PACE]


@inner
def _take_out_pools(
    problem: Record, scratch: Record, state: Floats, work: Floats, damping: float
) -> None:
    """The same for each pool of rows, and for the first and the last row."""
    frees, hessian, pooled, sense = scratch.frees, scratch.hessian, scratch.pooled, state[at.SENSE]
    i = 0
    while i < problem.rows:
        leader = int(one(work, i).leader)
        if one(work, i).alone or (leader == i and not _is_free(work, i)):
            i += 1
            continue
        curvature = 0.0
        for a in range(frees + 1):
            pooled[a] = 0.0
        while i < problem.rows and one(work, i).leader == leader:
            row, to_leader = one(work, i), state[at.TIMES + leader] - state[at.TIMES + i]
            curvature += row.curvature + damping
            pooled[frees] += (row.curvature + damping) * to_leader
            pooled[frees] += sense * row.by_time[ERROR]
            for a in range(frees):
                slope = sense * row.by_time[scratch.free[a]]
                pooled[a] += slope
                hessian[a, frees] += slope * to_leader
            i += 1
        if not _is_free(work, leader):
            continue
        if leader == 0 or leader == problem.rows - 1:
            _keep_as_variable(scratch, at.LAST if leader else at.FIRST, curvature)
            continue
        for a in range(frees):
            share = pooled[a] / curvature
            for b in range(a, frees + 1):
                hessian[a, b] -= share * pooled[b]


@formula
def _keep_as_variable(scratch: Record, variable: int, curvature: float) -> None:
    """The first and the last time are not eliminated, because limits depend on them."""
    frees, hessian, pooled = scratch.frees, scratch.hessian, scratch.pooled
    for end in range(max(frees - 2, 0), frees):
        if scratch.free[end] == variable:
            pooled[end] = curvature
            hessian[end, frees] += pooled[frees]
            for a in range(end + 1):
                hessian[a, end] += pooled[a]


@inner
def follow_times(
    problem: Record, scratch: Record, state: Floats, work: Floats, damping: float, trial: Floats
) -> None:
    """Give `trial` the times that suit the step best, of those that are in order."""
    for i in range(0, problem.padded, WIDTH):
        here = four(work, i)
        slope = here.by_time[ERROR]
        for a in range(scratch.frees):
            slope += here.by_time[scratch.free[a]] * scratch.step[a]
        here.signal = slope * state[at.SENSE] / (here.curvature + damping)  # how much earlier
    fixed = 0  # the last row so far whose time is settled
    for i in range(1, problem.rows):
        if i == problem.rows - 1 or not _is_free(work, i):
            _share_out(work, trial, fixed, i)
            fixed = i
            continue
        # Pool adjacent violators: while the pool before is later than this one, merge with it.
        row, leader = one(work, i), i
        time, weight = state[at.TIMES + i] - row.signal, row.curvature + damping
        while leader - 1 > fixed and trial[at.TIMES + leader - 1] > time:
            before = one(work, leader - 1)
            moment = weight * time + before.pool_weight * trial[at.TIMES + leader - 1]
            weight += before.pool_weight
            time, leader = moment / weight, int(before.leader)
        trial[at.TIMES + i], row.pool_weight, row.leader = time, weight, leader


@formula
def _share_out(work: Floats, trial: Floats, left: int, right: int) -> None:
    """Each pool between two settled rows gets the time that its last row has, within theirs."""
    last = right - 1
    while last > left:
        first = leader = int(one(work, last).leader)
        if trial[at.TIMES + last] < trial[at.TIMES + left]:
            leader = left
        elif trial[at.TIMES + last] > trial[at.TIMES + right]:
            leader = right
        time = trial[at.TIMES + (last if leader == first else leader)]
        for i in range(first, last + 1):
            trial[at.TIMES + i], one(work, i).leader = time, leader
        last = first - 1
