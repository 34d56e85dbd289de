"""Good directions along which to bound an error.

Any direction gives a true bound, so nothing here has to be exact, or even right: a poor guess only
makes the proof longer. Over a small box the rows' misses are nearly linear in the box's variables.
The best direction is that of the misses at the point of the box where they are least.

A `linear` array holds the misses at a box's centre, and then their slope in each variable.
"""

import numpy as np

from mechsynth.proof.arithmetic.polynomials import VARIABLES, size
from mechsynth.proof.least_squares import dot, least_point, length, normalise, remove, scale
from mechsynth_core.compiled import Complexes, Floats, inlined, kernel


@kernel
def for_misses(terms: Complexes, remainders: Floats, best: float) -> tuple[Complexes, Floats]:
    """For each box: a unit vector along the least misses, and where in the box those are.

    `best` is the least sum of squared misses that is known.
    """
    rows, _, boxes = terms.shape
    ys, points = np.empty((rows, boxes), np.complex128), np.empty((boxes, VARIABLES))
    linear, y = np.empty((1 + VARIABLES, rows), np.complex128), np.empty(rows, np.complex128)
    trust = np.empty(rows)
    for box in range(boxes):
        _set_trust(trust, remainders[:, box], np.sqrt(best / rows))
        _load(linear, terms[:, :, box], trust)
        least_point(linear, np.zeros(VARIABLES), points[box], y)
        scale(y, trust)
        normalise(y)
        for row in range(rows):
            ys[row, box] = y[row]
    return ys, points


@kernel
def for_coupler(
    terms: Complexes, remainders: Floats, columns: Complexes, arm: float, best: float
) -> tuple[Complexes, Complexes, Floats, Floats, Floats]:
    """For each box: the vectors v and y of docs/proofs.md, the number c, a promising point, and
    the error in the coupler's direction that would cause a usual miss.

    `terms` encloses the coupler's direction. `columns` holds the vectors 1, w and t.
    """
    rows, _, boxes = terms.shape
    vs, ys = np.empty((rows, boxes), np.complex128), np.empty((rows, boxes), np.complex128)
    cs, points, scales = np.empty(boxes), np.empty((boxes, VARIABLES)), np.empty(boxes)
    # `linear` and `misses` have one more place, for the miss that too short an arm leaves.
    linear = np.empty((1 + VARIABLES, rows + 1), np.complex128)
    misses, useful = np.empty(rows + 1, np.complex128), np.empty(1 + VARIABLES, np.complex128)
    plain, basis, trust = np.empty_like(columns), np.empty_like(columns), np.ones(rows)
    v, y, usual_miss = basis[2], misses[:rows], np.sqrt(best / rows)
    _set_basis(plain, columns, trust)
    for box in range(boxes):
        # An error in the coupler's direction counts times the arm, so first estimate the arm.
        _set_trust(trust, remainders[:, box], usual_miss / arm)
        wanted = _set_basis(basis, columns, trust)
        scale(v, trust)
        scales[box] = usual_miss / min(arm, wanted / size(dot(v, terms[:, 0, box])))
        _set_trust(trust, remainders[:, box], scales[box])
        wanted = _set_basis(basis, columns, trust)

        _load(linear, terms[:, :, box], trust)
        for k in range(1 + VARIABLES):
            remove(basis[0], linear[k])
            remove(basis[1], linear[k])
            useful[k] = remove(v, linear[k])
        slope = np.sqrt(best / max(wanted**2 - best, 1e-9 * best))
        shortfall = _least_misses(linear, useful, wanted / arm, slope, points[box], misses)
        c_for_arm = shortfall / length(misses) if shortfall > 0 else 0.0

        scale(v, trust)
        scale(y, trust)
        for k in range(3):  # again, because most of y has cancelled, but not its rounding errors
            remove(plain[k], y)
        normalise(v)
        normalise(y)
        c = np.sqrt(best) / size(dot(v, columns[2]))  # just enough, if y were square to v
        cs[box] = min(1.0, max(c * (1 + 2 * c * size(dot(v, y))), c_for_arm))
        turn = useful[0] * (1 / size(useful[0])) if size(useful[0]) > 1e-100 else 1.0
        for row in range(rows):
            vs[row, box], ys[row, box] = v[row] * turn, y[row]
    return vs, ys, cs, points, scales


@kernel
def _least_misses(
    linear: Complexes,
    useful: Complexes,
    needed: float,
    slope: float,
    point: Floats,
    misses: Complexes,
) -> float:
    """Find where the misses are least, compared with `slope` times the useful part of the motion.

    The arm is too short where that part is smaller than `needed`. Returns by how much it is.
    """
    at_center, last = size(useful[0]) + 1e-100, len(misses) - 1
    rates, pull = np.empty(VARIABLES), np.zeros(VARIABLES)
    for k in range(1 + VARIABLES):
        linear[k, last] = 0
    least_point(linear, pull, point, misses)
    allowed = slope * length(misses)
    for k in range(VARIABLES):
        rates[k] = (useful[1 + k] * np.conj(useful[0])).real / at_center
        pull[k] = allowed * rates[k]
    least_point(linear, pull, point, misses)
    if needed - at_center - dot(rates, point).real > allowed:
        linear[0, last] = needed - at_center
        for k in range(VARIABLES):
            linear[1 + k, last], pull[k] = -rates[k], 0.0
        least_point(linear, pull, point, misses)
    return misses[last].real


@inlined
def _set_trust(trust: Floats, remainders: Floats, usual_miss: float) -> None:
    """A row whose enclosure is far wider than a miss would spoil the bound, so it counts little."""
    least = np.inf
    for row in range(len(trust)):
        least = min(least, remainders[row])
    for row in range(len(trust)):
        trust[row] = 1 / np.sqrt(1 + (remainders[row] / (usual_miss + 3 * least)) ** 2)


@inlined
def _load(linear: Complexes, terms: Complexes, trust: Floats) -> None:
    for k in range(1 + VARIABLES):
        for row in range(len(trust)):
            linear[k, row] = terms[row, k] * trust[row]


@kernel
def _set_basis(basis: Complexes, columns: Complexes, trust: Floats) -> float:
    """Gram–Schmidt. Returns the length of what is new in the last column."""
    for k in range(len(columns)):
        for row in range(len(trust)):
            basis[k, row] = columns[k, row] * trust[row]
        for earlier in range(k):
            remove(basis[earlier], basis[k])
        new = normalise(basis[k])
    return new
