"""Short complex vectors, and least squares within a box. These only guess, so rounding is ignored.

They are plain loops because a call to NumPy would take longer than the work, and because a linear
algebra library gives other last digits on other processors.
"""

import numpy as np

from mechsynth.proof.arithmetic.polynomials import VARIABLES, Terms
from mechsynth_core.compiled import Complexes, Flags, Floats, inlined, kernel


@inlined
def dot(x: Terms, y: Terms) -> complex:
    total = 0j
    for k in range(len(x)):
        total += np.conj(x[k]) * y[k]
    return total


@inlined
def length(x: Complexes) -> float:
    return np.sqrt(dot(x, x).real)


@inlined
def subtract(factor: complex, x: Complexes, total: Complexes) -> None:
    for k in range(len(x)):
        total[k] -= factor * x[k]


@inlined
def remove(unit: Complexes, x: Complexes) -> complex:
    """Take from x its part along a unit vector, and return how much that was."""
    part = dot(unit, x)
    subtract(part, unit, x)
    return part


@inlined
def scale(x: Complexes, factors: Floats) -> None:
    for k in range(len(x)):
        x[k] *= factors[k]


@inlined
def normalise(x: Complexes) -> float:
    """Returns the length that x had. If it has no direction, it becomes zero."""
    before = length(x)
    inverse = 1 / before
    for k in range(len(x)):
        x[k] = x[k] * inverse if 1e-100 < before < np.inf else 0.0
    return before


@kernel
def least_point(linear: Complexes, pull: Floats, point: Floats, misses: Complexes) -> None:
    """Fill in the `point` of the box where ½ |misses|² - pull · point is least, and its `misses`.

    The misses are linear[0] + point @ linear[1:]. This is the active-set method.
    """
    normal = np.empty((VARIABLES, VARIABLES + 1))
    for i in range(VARIABLES):
        for j in range(i, VARIABLES):
            normal[i, j] = normal[j, i] = dot(linear[1 + i], linear[1 + j]).real
        normal[i, i] = normal[i, i] * (1 + 1e-14) + 1e-100
        normal[i, -1] = pull[i] - dot(linear[1 + i], linear[0]).real
    is_held, system = np.zeros(VARIABLES, np.bool_), np.empty_like(normal)
    point[:] = 0.0
    for _ in range(4 * VARIABLES):
        _solve(normal, is_held, point, system)
        if not (_step(point, system[:, -1], is_held) or _release(normal, point, is_held)):
            break
    for row in range(len(misses)):
        misses[row] = linear[0, row]
    for k in range(VARIABLES):
        subtract(-point[k], linear[1 + k], misses)


@inlined
def _solve(normal: Floats, is_held: Flags, point: Floats, system: Floats) -> None:
    """Gauss–Jordan elimination. The held variables keep their values."""
    for i in range(VARIABLES):
        for j in range(VARIABLES + 1):
            system[i, j] = 0.0 if is_held[i] else normal[i, j]
        if is_held[i]:
            system[i, i], system[i, -1] = 1.0, point[i]
    for i in range(VARIABLES):
        inverse = 1 / system[i, i]
        for j in range(VARIABLES + 1):
            system[i, j] *= inverse
        for other in range(VARIABLES):
            factor = 0.0 if other == i else system[other, i]
            for j in range(VARIABLES + 1):
                system[other, j] -= factor * system[i, j]


@inlined
def _step(point: Floats, goal: Floats, is_held: Flags) -> bool:
    """Go towards the goal. If a wall of the box is in the way, hold that variable, and say so."""
    share, blocked = 1.0, -1
    for k in range(VARIABLES):
        if abs(goal[k]) > 1 and not is_held[k]:
            room = (np.sign(goal[k]) - point[k]) / (goal[k] - point[k])
            if room <= share:
                share, blocked = room, k
    for k in range(VARIABLES):
        point[k] += share * (goal[k] - point[k])
    if blocked >= 0:
        is_held[blocked] = True
    return blocked >= 0


@inlined
def _release(normal: Floats, point: Floats, is_held: Flags) -> bool:
    """Free a variable that would rather leave its wall, and say whether there was one."""
    for i in range(VARIABLES):
        slope = -normal[i, -1]
        for j in range(VARIABLES):
            slope += normal[i, j] * point[j]
        if is_held[i] and slope * point[i] > 0:
            is_held[i] = False
            return True
    return False
