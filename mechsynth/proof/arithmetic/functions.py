"""What is known of an enclosure's values, and the functions that need to know that.

A quotient or a root is first guessed. Multiplying the guess out again then shows how wrong it can
be, so the guess need not be trusted.
"""

import numpy as np

from mechsynth.proof.arithmetic import operators, polynomials  # noqa: F401  # the first defines +, - and *
from mechsynth.proof.arithmetic.enclosures import (
    ROUNDING,
    Enclosure,
    constant,
    down,
    exactly,
    rounding_of,
    up,
)
from mechsynth.proof.arithmetic.polynomials import ALL, POWERS, ROWS, TERMS, Terms, size, widened
from mechsynth_core.compiled import Complexes, Floats, cos_sin, kernel

_IS_A_SQUARE = (POWERS % 2 == 0).all(axis=1)


@kernel
def size_range(x: Enclosure) -> tuple[Floats, Floats]:
    """The least and the most that |x| can be."""
    least, most = np.empty_like(x.remainder), x.remainder.copy()
    for row in range(1, len(x.terms)):
        for box in range(len(most)):
            most[box] += size(x.terms[row, box])
    for box in range(len(most)):
        center = size(x.terms[0, box])
        least[box], most[box] = down(down(center) - up(most[box])), up(center + most[box])
    return least, most


@kernel
def value_range(x: Enclosure) -> tuple[Floats, Floats]:
    """The least and the most that a real x can be. A square is never negative."""
    fall, rise = x.remainder.copy(), x.remainder.copy()
    for term in range(1, TERMS):
        row, other_way = ROWS[x.variables, term], 0.0 if _IS_A_SQUARE[term] else 1.0
        if row >= 0:
            for box in range(len(fall)):
                value = x.terms[row, box]
                fall[box] += abs(value) * (other_way if value > 0 else 1.0)
                rise[box] += abs(value) * (other_way if value < 0 else 1.0)
    for box in range(len(fall)):
        center = x.terms[0, box]
        fall[box] = center - up(fall[box] + rounding_of(center))
        rise[box] = center + up(rise[box] + rounding_of(center))
    return fall, rise


@kernel
def or_within(x: Enclosure, radius: float) -> Enclosure:
    """The quantity's size is also known to be at most `radius`. Keep what says more, in place."""
    for box in range(len(x.remainder)):
        if not x.remainder[box] < radius:
            x.remainder[box] = radius
            for row in range(len(x.terms)):
                x.terms[row, box] = 0
    return x


@kernel
def divide(x: Enclosure, y: Enclosure) -> Enclosure:
    """For any guess q, x / y - q = (x - q y) / y."""
    terms = polynomials.quotient(x.terms, x.variables, y.terms, y.variables)
    guess = exactly(terms, x.variables | y.variables)
    misses, least = size_range(x - guess * y)[1], size_range(y)[0]
    for box in range(len(misses)):
        guess.remainder[box] = up(misses[box] / least[box])
    return guess


@kernel
def root_above(base: Enclosure, square: Enclosure, extra: Enclosure) -> Enclosure:
    """√(base² + extra) - base, where `square` is base². A small `extra` gives a small remainder.

    If r is that root and g the guess, r - base - g = (extra - g (2 base + g)) / (r + base + g).
    """
    whole = square + extra
    both = whole.variables | base.variables
    base = Enclosure(widened(base.terms, base.variables, both), both, base.remainder)
    guess = exactly(polynomials.root(widened(whole.terms, whole.variables, both), both), both)
    for row in range(len(guess.terms)):
        for box in range(len(guess.remainder)):
            guess.terms[row, box] -= base.terms[row, box]
    guessed_root = base + guess
    misses = size_range(extra - guess * (base + guessed_root))[1]
    least_guess, (least, most) = value_range(guessed_root)[0], value_range(whole)
    for box in range(len(misses)):
        low = down(np.sqrt(down(least[box])))
        high = up(np.sqrt(0.0 if most[box] < 0 else most[box]))
        close = up(misses[box] / down(low + least_guess[box]))
        # Where the root may be near 0 it has no good polynomial, and only its range is of use.
        rough = (high - low) / 2 + base.remainder[box] + ROUNDING * (high + abs(base.terms[0, box]))
        guess.remainder[box] = close if close < rough else up(rough)
        if not close < rough:
            for row in range(len(guess.terms)):
                guess.terms[row, box] = -base.terms[row, box]
            guess.terms[0, box] += (low + high) / 2
    return guess


@kernel
def root(x: Enclosure) -> Enclosure:
    zero = constant(np.zeros(len(x.remainder)))
    return root_above(zero, zero, x)


@kernel
def cos_and_sin(angle: Enclosure) -> tuple[Enclosure, Enclosure]:
    """By Taylor's theorem, up to the third power. The angle must be under 100 radians."""
    change = angle - constant(angle.terms[0])
    square, reach = change * change, size_range(change)[1]
    cosine, sine = 1.0 - square * 0.5, change - change * square * (1 / 6)
    x, y = constant(angle.terms[0]), constant(angle.terms[0])
    for box in range(len(reach)):
        cosine.remainder[box] = up(cosine.remainder[box] + reach[box] ** 4 / 24)
        sine.remainder[box] = up(sine.remainder[box] + reach[box] ** 5 / 120)
        x.terms[0, box], y.terms[0, box] = cos_sin(angle.terms[0, box])
        x.remainder[box] = y.remainder[box] = ROUNDING
    return or_within(x * cosine - y * sine, 1.0), or_within(y * cosine + x * sine, 1.0)


@kernel
def store(x: Enclosure, row: int, terms: Terms, remainders: Floats) -> None:
    """Put x in one row of a table of enclosures."""
    full = widened(x.terms, x.variables, ALL)
    for term in range(TERMS):
        for box in range(full.shape[1]):
            terms[row, term, box] = full[term, box]
    for box in range(full.shape[1]):
        remainders[row, box] = x.remainder[box]


@kernel
def along(weights: Complexes, terms: Terms, remainders: Floats) -> Enclosure:
    """The sum of conj(weight) × quantity over the rows of a table of enclosures."""
    rows, boxes = weights.shape
    total = exactly(np.zeros((TERMS, boxes), np.complex128), ALL)
    for row in range(rows):
        rounding = np.zeros(boxes)
        for term in range(TERMS):
            for box in range(boxes):
                value = terms[row, term, box]
                total.terms[term, box] += np.conj(weights[row, box]) * value
                rounding[box] += rounding_of(value)
        for box in range(boxes):
            # A long sum has many roundings, so its allowance grows with the number of rows.
            each = remainders[row, box] + rows * rounding[box]
            total.remainder[box] = up(total.remainder[box] + up(size(weights[row, box])) * each)
    return total
