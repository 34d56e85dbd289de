"""Which variable of a box to halve. A poor choice makes the proof longer, but never wrong."""

import numpy as np

from mechsynth.proof.arithmetic.polynomials import DEGREE, DEGREES, POWERS, TERMS, VARIABLES
from mechsynth_core.compiled import Complexes, Floats, Integers, kernel

# So much of the blame goes by the box's sides alone, so that every side gets shorter in the end.
_FAIRNESS = 0.05
# A row whose remainder is more than so many times the least is hardly used, so it counts no more.
_MOST_REMAINDER = 3.0


@kernel
def splits(
    terms: Complexes, remainders: Floats, tested: Floats, other_blame: Floats, sides: Floats
) -> Integers:
    """For each box, the variable that is most to blame for what its bound lost.

    A bound loses the remainders of the rows, and the curved terms of the polynomial `tested`.
    `other_blame` and `sides` have the shape (boxes, variables).
    """
    rows, _, boxes = terms.shape
    blame, least = other_blame.copy(), remainders[0].copy()
    for row in range(rows):
        for box in range(boxes):
            least[box] = min(least[box], remainders[row, box])
    for row in range(rows):
        shares = _highest_terms(terms[row])
        for box in range(boxes):
            lost = min(remainders[row, box], _MOST_REMAINDER * least[box]) / np.sqrt(rows)
            lost /= shares[VARIABLES, box] + 1e-300
            for k in range(VARIABLES):
                blame[box, k] += lost * shares[k, box]
    chosen = np.zeros(boxes, np.int64)
    for box in range(boxes):
        for term in range(1 + VARIABLES, TERMS):
            for k in range(VARIABLES):
                blame[box, k] += abs(tested[term, box]) * POWERS[term, k] / DEGREES[term]
        chosen[box] = _most_to_blame(blame[box], sides[box])
    return chosen


@kernel
def _highest_terms(terms: Complexes) -> Floats:
    """A remainder comes from the same variables as these do. The last row is the total."""
    shares = np.zeros((VARIABLES + 1, terms.shape[1]))
    for term in range(TERMS):
        for k in range(VARIABLES + 1):
            power = POWERS[term, k] if k < VARIABLES else DEGREE
            if DEGREES[term] == DEGREE and power:
                for box in range(terms.shape[1]):
                    value = terms[term, box]
                    shares[k, box] += power * (abs(value.real) + abs(value.imag))
    return shares


@kernel
def _most_to_blame(blame: Floats, sides: Floats) -> int:
    all_blame = all_sides = most = 0.0
    for k in range(VARIABLES):
        all_blame, all_sides = all_blame + blame[k], all_sides + sides[k] ** 2
    chosen = 0
    for k in range(VARIABLES):
        share = blame[k] / all_blame if 0 < all_blame < np.inf else 0.0
        share += _FAIRNESS * sides[k] ** 2 / all_sides
        if share > most:
            chosen, most = k, share
    return chosen
