"""A step as a small quadratic program, inside compiled code, where SciPy cannot be called."""

import numpy as np

from mechsynth.search.encoding.layout import SQUARE, Record, numbered
from mechsynth.search.jit.compiling import inner
from mechsynth.search.jit.lanes import WIDTH, put, reals, total
from mechsynth_core.compiled import Floats

_FEASIBLE = 1e-13
# The rows of `vectors`. The free step is as the factored model sees it.
_FREE, _STEP, _PUSH, _WANTED = numbered(4)


@inner
def _factor(matrix: Floats, size: int) -> bool:
    """Cholesky on the upper triangle, which also carries the next column through Rᵀ⁻¹.

    The diagonal is left as its reciprocal.
    """
    for j in range(size):
        if not matrix[j, j] > 0:
            return False
        per = 1 / np.sqrt(matrix[j, j])
        for k in range(j // WIDTH * WIDTH, size + 1, WIDTH):
            put(matrix, j, k, reals(matrix, j, k) * per)
        for i in range(j + 1, size):
            share = matrix[j, i]
            for k in range(i // WIDTH * WIDTH, size + 1, WIDTH):
                put(matrix, i, k, reals(matrix, i, k) - reals(matrix, j, k) * share)
        matrix[j, j] = per
    return True


@inner
def _substitute(matrix: Floats, size: int, vector: Floats) -> None:
    for i in range(size - 1, -1, -1):
        rest = vector[i]
        for k in range(size - 1, i, -1):
            rest -= matrix[i, k] * vector[k]
        vector[i] = rest * matrix[i, i]


@inner
def _product(a: Floats, i: int, b: Floats, j: int, size: int) -> float:
    """Of two rows that are 0 beyond `size`."""
    products = reals(a, i, 0) * reals(b, j, 0)
    for k in range(WIDTH, size, WIDTH):
        products = products + reals(a, i, k) * reals(b, j, k)
    return total(products)


@inner
def solve(problem: Record, state: Floats) -> bool:
    """Minimise the model in `hessian`, into `step`. False if that cannot be done.

    Each limit adds shortfall² / (2·give), where the shortfall is how far value + normal·step is
    below 0. The variables' bounds have no give. This is an active-set method on the limits'
    pushes: it takes in those that are broken, and lets go of any that would pull.
    """
    size, count, upper, step = problem.frees, problem.limits, problem.hessian, problem.step
    vectors, value, taken = problem.vectors, problem.value, 0 * problem.frees
    if not _factor(upper, size):
        return False
    for a in range(SQUARE):
        vectors[_FREE, a], vectors[_STEP, a], step[a] = (
            -upper[a, size] if a < size else 0.0,
            0.0,
            0.0,
        )
    for j in range(count):
        if value[j] < 0 and taken < size:
            taken = _take_in(problem, j, taken)
    for _ in range(2 * size):
        taken = _balance(problem, taken)
        if taken < 0:
            return False
        for a in range(0, size, WIDTH):
            pushed = reals(vectors, _FREE, a)
            for j in range(taken):
                pushed = pushed + reals(problem.scaled, j, a) * vectors[_PUSH, j]
            put(vectors, _STEP, a, pushed)
        _substitute(upper, size, vectors[_STEP])
        worst, shortfall, sign = -1, _FEASIBLE, 0.0
        for j in range(count):
            slack = value[j] + _product(problem.normal, j, vectors, _STEP, size)
            for k in range(taken):
                slack = 0.0 if problem.active[k] == j else slack
            if -slack > shortfall:
                worst, shortfall = j, -slack
        for a in range(size):
            k, step[a] = problem.free[a], vectors[_STEP, a]
            below, above = problem.low[k] - state[k] - step[a], state[k] + step[a] - problem.high[k]
            # In the race, clipping a tiny overshoot is good enough. It would spoil an exact fit.
            least = shortfall if worst >= 0 else 0.0
            is_new = max(below, above) > max(least, 0.0 if problem.margin else 1e-9)
            for j in range(problem.limits, count if is_new else 0):
                is_new &= problem.normal[j, a] * (below - above) <= 0
            if is_new:
                worst, shortfall, sign = a, max(below, above), 1.0 if below > above else -1.0
        if worst < 0 or taken == SQUARE - 1:
            break
        if sign:
            k = problem.free[worst]
            for a in range(SQUARE):
                problem.normal[count, a] = sign * (a == worst)
            value[count] = state[k] - problem.low[k] if sign > 0 else problem.high[k] - state[k]
            problem.give[count], worst, count = 0.0, count, count + 1
        taken = _take_in(problem, worst, taken)
    return True


@inner
def _take_in(problem: Record, limit: int, taken: int) -> int:
    """Keep the limit's normal as the factored model sees it."""
    size, upper, scaled = problem.frees, problem.hessian, problem.scaled
    for a in range(SQUARE):
        scaled[taken, a] = 0.0
    for a in range(size):
        rest = problem.normal[limit, a]
        for k in range(a):
            rest -= upper[k, a] * scaled[taken, k]
        scaled[taken, a] = rest * upper[a, a]
    problem.active[taken], problem.vectors[_PUSH, taken] = limit, 0.0
    return taken + 1


@inner
def _balance(problem: Record, taken: int) -> int:
    """Find the active limits' pushes. Returns how many are left, or -1."""
    size, system, scaled, active = problem.frees, problem.system, problem.scaled, problem.active
    push, wanted = problem.vectors[_PUSH], problem.vectors[_WANTED]
    while taken:
        for i in range(taken):
            for j in range(i, taken):
                system[i, j] = _product(scaled, i, scaled, j, size)
            system[i, i] = system[i, i] * (1 + 1e-13) + problem.give[active[i]]
            free = _product(scaled, i, problem.vectors, _FREE, size)
            system[i, taken] = -problem.value[active[i]] - free
        if not _factor(system, taken):
            return -1
        for i in range(taken):
            wanted[i] = system[i, taken]
        _substitute(system, taken, wanted)
        share, dropped = 1.0, -1
        for i in range(taken):
            if wanted[i] < 0 and push[i] < share * (push[i] - wanted[i]):
                share, dropped = push[i] / (push[i] - wanted[i]), i
        for i in range(taken):
            push[i] += share * (wanted[i] - push[i])
        if dropped < 0:
            break
        taken -= 1
        active[dropped], push[dropped] = active[taken], push[taken]
        for a in range(size):
            scaled[dropped, a] = scaled[taken, a]
    return taken
