"""Small dense quadratic programs inside compiled code, where SciPy's solvers cannot be called."""

import numpy as np

from mechsynth.search.fourbar.problem import STEP
from mechsynth_core.compiled import Floats, inlined, lean

FEASIBLE = 1e-11
# The rows of `solve`'s work array: three vectors, three lists over the active set, three matrices.
_Y, _NORMAL, _FREE, _MULTIPLIERS, _ALONG, _TRADE, _ACTIVE = range(7)
_BASIS, _TRIANGLE, WORK_ROWS = _ACTIVE + STEP, _ACTIVE + 2 * STEP, _ACTIVE + 3 * STEP


@inlined
def dot(a: Floats, i: int, b: Floats, j: int) -> float:
    """The product of row i of `a` and row j of `b`. Row views would cost more than the sum."""
    total = 0.0
    for k in range(STEP):
        total += a[i, k] * b[j, k]
    return total


@lean
def factor(matrix: Floats) -> bool:
    """Cholesky, in place on the lower triangle, with the diagonal stored as its reciprocal."""
    for j in range(STEP):
        if not matrix[j, j] > 0:
            return False
        matrix[j, j] = 1 / np.sqrt(matrix[j, j])
        for i in range(j + 1, STEP):
            matrix[i, j] *= matrix[j, j]
            scale = matrix[i, j]
            for k in range(j + 1, i + 1):
                matrix[i, k] -= scale * matrix[k, j]
    return True


@inlined
def _forward(lower: Floats, work: Floats, row: int) -> None:
    for i in range(STEP):
        total = work[row, i]
        for k in range(i):
            total -= lower[i, k] * work[row, k]
        work[row, i] = total * lower[i, i]


@inlined
def _split(work: Floats, row: int, count: int) -> float:
    """Split a row into parts along the first `count` basis vectors and the rest's squared norm."""
    for k in range(STEP):
        work[_FREE, k] = work[row, k]
    for j in range(count):
        along = work[_ALONG, j] = dot(work, _BASIS + j, work, _FREE)
        for k in range(STEP):
            work[_FREE, k] -= along * work[_BASIS + j, k]
    return dot(work, _FREE, work, _FREE)


@inlined
def _extend_basis(work: Floats, count: int, rest: float) -> None:
    norm = np.sqrt(rest)
    work[_ALONG, count] = norm
    for k in range(STEP):
        work[_BASIS + count, k] = work[_FREE, k] / norm
        work[_TRIANGLE + count, k] = work[_ALONG, k]


@lean
def solve(
    lower: Floats, gradient: Floats, constraints: Floats, count: int, step: Floats, work: Floats
) -> bool:
    """Minimise step·H·step/2 + gradient·step, where `lower` is H's factor. False if it cannot.

    Each of the first `count` rows of `constraints` is a gradient and then a value, and asks for
    value + gradient·step ≥ 0. This is Goldfarb and Idnani's dual method: it starts from the free
    minimum and takes in one violated constraint at a time.
    """
    for k in range(STEP):
        work[_Y, k] = -gradient[k]
    _forward(lower, work, _Y)
    active = 0
    for _ in range(4 * STEP):
        for i in range(STEP - 1, -1, -1):
            total = work[_Y, i]
            for k in range(i + 1, STEP):
                total -= lower[k, i] * step[k]
            step[i] = total * lower[i, i]
        worst, shortfall = -1, FEASIBLE
        for j in range(count):
            slack = constraints[j, STEP]
            for k in range(STEP):
                slack += constraints[j, k] * step[k]
            if -slack > shortfall:
                worst, shortfall = j, -slack
        if worst < 0:
            return True
        for k in range(STEP):
            work[_NORMAL, k] = constraints[worst, k]
        _forward(lower, work, _NORMAL)
        active = _take_in(work, active, shortfall)
        if active < 0:
            # Rounding in an ill-conditioned H can make an active constraint look violated.
            return shortfall < 1e-7
    return False


@lean
def _take_in(work: Floats, active: int, shortfall: float) -> int:
    """Move until the constraint in _NORMAL holds, dropping active ones that no longer push."""
    multiplier = 0.0
    while True:
        rest = _split(work, _NORMAL, active)
        independent = active < STEP and rest > 1e-18 * dot(work, _NORMAL, work, _NORMAL)
        length, dropped = (shortfall / rest if independent else np.inf), -1
        for j in range(active - 1, -1, -1):
            trade = work[_ALONG, j]
            for k in range(j + 1, active):
                trade -= work[_TRIANGLE + k, j] * work[_TRADE, k]
            trade = work[_TRADE, j] = trade / work[_TRIANGLE + j, j]
            if trade > 0 and work[_MULTIPLIERS, j] < length * trade:
                length, dropped = work[_MULTIPLIERS, j] / trade, j
        if not length < np.inf:
            return -1
        multiplier += length
        for j in range(active):
            work[_MULTIPLIERS, j] -= length * work[_TRADE, j]
        if independent:
            shortfall -= length * rest
            for k in range(STEP):
                work[_Y, k] += length * work[_FREE, k]
        if dropped < 0:
            _extend_basis(work, active, rest)
            work[_MULTIPLIERS, active] = multiplier
            for k in range(STEP):
                work[_ACTIVE + active, k] = work[_NORMAL, k]
            return active + 1
        active -= 1
        for j in range(dropped, active):
            work[_MULTIPLIERS, j] = work[_MULTIPLIERS, j + 1]
            for k in range(STEP):
                work[_ACTIVE + j, k] = work[_ACTIVE + j + 1, k]
            _extend_basis(work, j, _split(work, _ACTIVE + j, j))
