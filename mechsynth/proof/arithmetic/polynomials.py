"""Cubic polynomials in four variables, each of which runs from -1 to 1. Rounding is ignored here.

An array of coefficients has a row for each term and a column for each box, and may be real or
complex. Every inner loop runs over the boxes, so that the processor works on several at once. No
result depends on the other boxes in its array.

Most polynomials have only some of the variables, and keep only the rows for those. The number
`variables` says which: its bit k is set for variable k.
"""

from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mechsynth_core.compiled import Floats, inlined, kernel

Terms = NDArray[Any]
VARIABLES, DEGREE = 4, 3
ALL = 2**VARIABLES - 1
# A term is named by the variables that it multiplies: (), (0,), ... (3,), (0, 0), (0, 1) ...
_NAMES = [
    name
    for degree in range(DEGREE + 1)
    for name in combinations_with_replacement(range(VARIABLES), degree)
]
TERMS = len(_NAMES)
POWERS = np.array([[name.count(variable) for variable in range(VARIABLES)] for name in _NAMES])
DEGREES = POWERS.sum(axis=1)
_HAS = np.array(
    [[all(chosen >> k & 1 for k in name) for name in _NAMES] for chosen in range(ALL + 1)]
)
# For each set of variables: the row of each term, or -1; and the number of rows.
ROWS, _COUNTS = np.where(_HAS, _HAS.cumsum(axis=1) - 1, -1), _HAS.sum(axis=1)
# Each (k, i, j) says that term i times term j is term k. They are sorted by k, and then by i.
_PAIRS = np.array(
    sorted(
        (_NAMES.index(tuple(sorted(first + second))), i, j)
        for i, first in enumerate(_NAMES)
        for j, second in enumerate(_NAMES)
        if len(first + second) <= DEGREE
    )
)


@inlined
def size(z: Any) -> float:
    """|z| by IEEE operations alone. Unlike that of `abs`, its rounding error is therefore known."""
    if isinstance(z, float):
        return abs(z)
    return np.sqrt(z.real * z.real + z.imag * z.imag)


@kernel
def sizes(x: Terms, variables: int) -> Floats:
    """For each degree, the sum of the sizes of its coefficients."""
    total = np.zeros((DEGREE + 1, x.shape[1]))
    for term in range(TERMS):
        row, degree = ROWS[variables, term], DEGREES[term]
        if row >= 0:
            for box in range(x.shape[1]):
                total[degree, box] += size(x[row, box])
    return total


@kernel
def widened(x: Terms, variables: int, wanted: int) -> Terms:
    """The same polynomial, with the rows for more variables. It may be the same array."""
    if variables == wanted:
        return x
    wider = np.zeros((_COUNTS[wanted], x.shape[1]), x.dtype)
    for term in range(TERMS):
        row, new_row = ROWS[variables, term], ROWS[wanted, term]
        if row >= 0:
            for box in range(x.shape[1]):
                wider[new_row, box] = x[row, box]
    return wider


@inlined
def _rows_of(pair: int, of_product: int, of_first: int, of_second: int) -> tuple[int, int, int]:
    k, i, j = _PAIRS[pair, 0], _PAIRS[pair, 1], _PAIRS[pair, 2]
    return ROWS[of_product, k], ROWS[of_first, i], ROWS[of_second, j]


@kernel
def product(x: Terms, of_x: int, y: Terms, of_y: int) -> Terms:
    """Without the terms above DEGREE."""
    total = np.zeros((_COUNTS[of_x | of_y], x.shape[1]), type(x[0, 0] * y[0, 0]))
    for pair in range(len(_PAIRS)):
        k, i, j = _rows_of(pair, of_x | of_y, of_x, of_y)
        if i >= 0 and j >= 0:
            for box in range(x.shape[1]):
                total[k, box] += x[i, box] * y[j, box]
    return total


@kernel
def quotient(x: Terms, of_x: int, y: Terms, of_y: int) -> Terms:
    """Taylor's polynomial q for x / y, term by term from q y = x."""
    q, inverse = widened(x, of_x, of_x | of_y).copy(), np.empty(y.shape[1], y.dtype)
    for box in range(x.shape[1]):
        inverse[box] = np.conj(y[0, box]) * (1 / size(y[0, box]) ** 2)
    for pair in range(len(_PAIRS)):
        k, i, j = _rows_of(pair, of_x | of_y, of_x | of_y, of_y)
        if 0 <= i < k and j >= 0:
            for box in range(x.shape[1]):
                q[k, box] -= q[i, box] * y[j, box]
        elif 0 <= i == k:
            for box in range(x.shape[1]):
                q[k, box] *= inverse[box]
    return q


@kernel
def root(x: Floats, variables: int) -> Floats:
    """Taylor's polynomial r for the square root of x, term by term from r r = x."""
    r, inverse = x.copy(), np.empty(x.shape[1])
    for box in range(x.shape[1]):
        r[0, box] = np.sqrt(x[0, box])
        inverse[box] = 0.5 / r[0, box]
    for pair in range(1, len(_PAIRS)):
        k, i, j = _rows_of(pair, variables, variables, variables)
        if 0 < i <= j < k:
            times = 1.0 if i == j else 2.0
            for box in range(x.shape[1]):
                r[k, box] -= times * r[i, box] * r[j, box]
        elif 0 < i == k:
            for box in range(x.shape[1]):
                r[k, box] *= inverse[box]
    return r
