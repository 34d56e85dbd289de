"""A step as a small quadratic program, inside compiled code, where SciPy cannot be called.

The step x minimises ½·xᵀHx + gᵀx + Σ shortfall² / (2·give). A limit's shortfall is how far its
value + normal·x is below 0. A variable's bound is a limit with no give.

With H = RᵀR, the step that ignores the limits has Rx = -R⁻ᵀg. Each active limit adds its push times
R⁻ᵀ·normal to that. The method makes the worst broken limit active, finds the pushes that balance,
lets go of any limit that would have to pull, and repeats.
"""

import numpy as np

from mechsynth.search.encoding.layout import Record
from mechsynth.search.jit.columns import four
from mechsynth.search.jit.compiling import formula, inner
from mechsynth.search.jit.lanes import WIDTH, total
from mechsynth.search.kernels.workspace import SQUARE
from mechsynth_core.compiled import Floats

_FEASIBLE = 1e-13
# The rows of `vectors`: -R⁻ᵀg, the step, the active limits' pushes, and the pushes that balance.
_UNLIMITED, _STEP, _PUSH, _BALANCED = range(4)


@inner
def solve(scratch: Record, state: Floats, overshoot: float) -> bool:
    """From H and g in `hessian` to x in `step`. False if that cannot be done.

    A variable may pass its bound by `overshoot`, for the caller to clip.
    """
    size, upper, vectors = scratch.frees, scratch.hessian, scratch.vectors
    if not _factor(upper, size):
        return False
    for a in range(SQUARE):
        vectors[_UNLIMITED, a] = vectors[_STEP, a] = scratch.step[a] = 0.0
    for a in range(size):
        vectors[_UNLIMITED, a] = -upper[a, size]
    count, actives = scratch.limits, 0  # bounds join the list of limits as they are broken
    for j in range(count):
        if scratch.value[j] < 0 and actives < size:
            _activate(scratch, j, actives)
            actives += 1
    for _ in range(2 * size):
        actives = _balance(scratch, actives)
        if actives < 0:
            return False
        _step_from_pushes(scratch, actives)
        worst, shortfall = _worst_limit(scratch, count, actives)
        if _list_worst_bound(scratch, state, count, max(shortfall, overshoot)):
            worst = count
            count += 1
        if worst < 0 or actives == SQUARE - 1:
            break
        _activate(scratch, worst, actives)
        actives += 1
    return True


@formula
def _step_from_pushes(scratch: Record, actives: int) -> None:
    size, vectors = scratch.frees, scratch.vectors
    for a in range(0, size, WIDTH):
        pushed = four(vectors, a)[_UNLIMITED]
        for j in range(actives):
            pushed += four(scratch.scaled, a)[j] * vectors[_PUSH, j]
        four(vectors, a)[_STEP] = pushed
    _substitute(scratch.hessian, size, vectors[_STEP])
    for a in range(size):
        scratch.step[a] = vectors[_STEP, a]


@formula
def _worst_limit(scratch: Record, count: int, actives: int) -> tuple[int, float]:
    """The limit that the step breaks most, of those that are not active; or -1."""
    worst, most = -1, 0.0
    for j in range(count):
        change = _product(scratch.normal, j, scratch.vectors, _STEP, scratch.frees)
        shortfall = -(scratch.value[j] + change)
        for k in range(actives):
            if scratch.active[k] == j:
                shortfall = 0.0
        if shortfall > max(most, _FEASIBLE):
            worst, most = j, shortfall
    return worst, most


@formula
def _list_worst_bound(scratch: Record, state: Floats, count: int, most: float) -> bool:
    """If the step passes a bound that is not yet listed by more than `most`, list the worst."""
    worst, inward = -1, 0.0
    for a in range(scratch.frees):
        k, step = scratch.free[a], scratch.step[a]
        below, above = scratch.low[k] - state[k] - step, state[k] + step - scratch.high[k]
        if max(below, above) > most:
            is_listed = False
            for j in range(scratch.limits, count):
                is_listed |= scratch.normal[j, a] * (below - above) > 0
            if not is_listed:
                worst, most, inward = a, max(below, above), 1.0 if below > above else -1.0
    if worst < 0:
        return False
    for a in range(SQUARE):
        scratch.normal[count, a] = 0.0
    k = scratch.free[worst]
    scratch.normal[count, worst], scratch.give[count] = inward, 0.0
    scratch.value[count] = state[k] - scratch.low[k] if inward > 0 else scratch.high[k] - state[k]
    return True


@inner
def _activate(scratch: Record, limit: int, slot: int) -> None:
    """Keep R⁻ᵀ·normal in that row of `scaled`."""
    upper, scaled = scratch.hessian, scratch.scaled[slot]
    for a in range(SQUARE):
        scaled[a] = 0.0
    for a in range(scratch.frees):
        rest = scratch.normal[limit, a]
        for k in range(a):
            rest -= upper[k, a] * scaled[k]
        scaled[a] = rest * upper[a, a]
    scratch.active[slot], scratch.vectors[_PUSH, slot] = limit, 0.0


@inner
def _balance(scratch: Record, actives: int) -> int:
    """Find the active limits' pushes. Returns how many limits stay active, or -1."""
    size, system, scaled, active = scratch.frees, scratch.system, scratch.scaled, scratch.active
    push, balanced = scratch.vectors[_PUSH], scratch.vectors[_BALANCED]
    while actives:
        for i in range(actives):
            for j in range(i, actives):
                system[i, j] = _product(scaled, i, scaled, j, size)
            system[i, i] = system[i, i] * (1 + 1e-13) + scratch.give[active[i]]
            unlimited = _product(scaled, i, scratch.vectors, _UNLIMITED, size)
            system[i, actives] = -scratch.value[active[i]] - unlimited
        if not _factor(system, actives):
            return -1
        for i in range(actives):
            balanced[i] = system[i, actives]
        _substitute(system, actives, balanced)
        # Go towards the balance, but only until a push comes down to 0.
        share, dropped = 1.0, -1
        for i in range(actives):
            if balanced[i] < 0 and push[i] < share * (push[i] - balanced[i]):
                share, dropped = push[i] / (push[i] - balanced[i]), i
        for i in range(actives):
            push[i] += share * (balanced[i] - push[i])
        if dropped < 0:
            break
        actives -= 1
        active[dropped], push[dropped] = active[actives], push[actives]
        for a in range(size):
            scaled[dropped, a] = scaled[actives, a]
    return actives


@inner
def _factor(matrix: Floats, size: int) -> bool:
    """Cholesky's R, in place of the upper triangle, with reciprocals on its diagonal.

    The column after the matrix is multiplied by R⁻ᵀ on the way.
    """
    for i in range(size):
        first = i // WIDTH * WIDTH
        for k in range(first, size + 1, WIDTH):
            cells = four(matrix, k)
            rest = cells[i]
            for j in range(i):
                rest -= cells[j] * matrix[j, i]
            cells[i] = rest
        if not matrix[i, i] > 0:
            return False
        reciprocal = 1 / np.sqrt(matrix[i, i])
        for k in range(first, size + 1, WIDTH):
            four(matrix, k)[i] *= reciprocal
        matrix[i, i] = reciprocal
    return True


@inner
def _substitute(upper: Floats, size: int, vector: Floats) -> None:
    """Multiply the vector by R⁻¹."""
    for i in range(size - 1, -1, -1):
        rest = vector[i]
        for k in range(size - 1, i, -1):
            rest -= upper[i, k] * vector[k]
        vector[i] = rest * upper[i, i]


@formula
def _product(a: Floats, i: int, b: Floats, j: int, size: int) -> float:
    """Of row i of a and row j of b, which are 0 beyond `size`."""
    products = four(a, 0)[i] * four(b, 0)[j]
    for k in range(WIDTH, size, WIDTH):
        products += four(a, k)[i] * four(b, k)[j]
    return total(products)
