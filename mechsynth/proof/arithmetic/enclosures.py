"""Sums and products of quantities that vary over a box, with results that are certain to hold.

An enclosure, also called a Taylor model, is a polynomial and a remainder. At each point of the box
where the quantity is defined, it differs from the polynomial by at most the remainder. The
remainder holds all that the polynomial leaves out, rounding errors included. A remainder that is
infinite or NaN says nothing. docs/proofs.md gives the reason for each rule.
"""

from typing import Any, NamedTuple

import numpy as np

from mechsynth.proof.arithmetic.polynomials import DEGREE, Terms, product, size, sizes, widened
from mechsynth_core.compiled import Floats, inlined, kernel

# One operation on floats is wrong by at most 2**-53 of its result. This allowance is 512 times as
# much, and no formula that relies on it is wrong by more than 200 times as much.
ROUNDING = 2.0**-44
# More than underflow can lose, even under a square root.
UNDERFLOW = 2.0**-480


class Enclosure(NamedTuple):
    """One quantity in each of several boxes.

    Compiled code does not see these methods. `operators` gives it the same +, - and *.
    """

    terms: Terms
    variables: int
    remainder: Floats

    def __add__(self, other: Any) -> "Enclosure":
        return combined(self, 1.0, other) if isinstance(other, Enclosure) else shifted(self, other)

    def __mul__(self, other: Any) -> "Enclosure":
        return multiplied(self, other) if isinstance(other, Enclosure) else scaled_by(self, other)

    def __sub__(self, other: Any) -> "Enclosure":
        return self + other * -1.0

    def __rsub__(self, number: float) -> "Enclosure":
        return self * -1.0 + number

    def __radd__(self, number: float) -> "Enclosure":
        return self + number

    def __rmul__(self, number: Any) -> "Enclosure":
        return self * number


@inlined
def up(value: float) -> float:
    """At least the exact value of a formula that has no cancellation and is not negative."""
    return value * (1 + ROUNDING) + UNDERFLOW


@inlined
def down(value: float) -> float:
    """At most such an exact value. What is negative, NaN or has overflowed becomes 0."""
    lowered = value * (1 - ROUNDING) - UNDERFLOW
    return lowered if 0 < lowered < np.inf else 0.0


@inlined
def rounding_of(value: Any) -> float:
    return ROUNDING * (abs(value.real) + abs(value.imag))


@kernel
def exactly(terms: Terms, variables: int) -> Enclosure:
    # Without `int`, numba would make a type of its own for each constant that stands here.
    return Enclosure(terms, int(np.int64(variables)), np.zeros(terms.shape[1]))


@kernel
def constant(values: Terms) -> Enclosure:
    """A number for each box."""
    return exactly(values.copy().reshape(1, -1), 0)


@kernel
def variable(number: int, centers: Floats, radii: Floats) -> Enclosure:
    """One coordinate of the boxes, whose two arrays have the shape (boxes, variables)."""
    terms = np.zeros((DEGREE + 1, len(centers)))
    for box in range(len(centers)):
        terms[0, box], terms[1, box] = centers[box, number], radii[box, number]
    return exactly(terms, 1 << number)


@kernel
def parts(z: Enclosure) -> tuple[Enclosure, Enclosure]:
    """The real part and the imaginary part."""
    rows, boxes = z.terms.shape
    x, y = np.empty((rows, boxes)), np.empty((rows, boxes))
    for row in range(rows):
        for box in range(boxes):
            x[row, box], y[row, box] = z.terms[row, box].real, z.terms[row, box].imag
    return Enclosure(x, z.variables, z.remainder), Enclosure(y, z.variables, z.remainder)


@kernel
def joined(x: Enclosure, y: Enclosure) -> Enclosure:
    """x + iy, of two real quantities."""
    both = x.variables | y.variables
    real, imag = widened(x.terms, x.variables, both), widened(y.terms, y.variables, both)
    terms, remainder = np.empty(real.shape, np.complex128), np.empty(real.shape[1])
    for row in range(len(terms)):
        for box in range(len(remainder)):
            terms[row, box] = complex(real[row, box], imag[row, box])
    for box in range(len(remainder)):
        remainder[box] = up(size(complex(x.remainder[box], y.remainder[box])))
    return Enclosure(terms, both, remainder)


@kernel
def combined(x: Enclosure, sign: float, y: Enclosure) -> Enclosure:
    both = x.variables | y.variables
    first, second = widened(x.terms, x.variables, both), widened(y.terms, y.variables, both)
    terms, remainder = np.empty_like(first), np.zeros(first.shape[1])
    for row in range(len(terms)):
        for box in range(len(remainder)):
            a, b = first[row, box], second[row, box]
            terms[row, box] = total = a + b if sign > 0 else a - b
            remainder[box] += rounding_of(total)
    for box in range(len(remainder)):
        remainder[box] = up(remainder[box] + x.remainder[box] + y.remainder[box])
    return Enclosure(terms, both, remainder)


@kernel
def shifted(x: Enclosure, number: float) -> Enclosure:
    terms, remainder = x.terms.copy(), np.empty_like(x.remainder)
    for box in range(len(remainder)):
        terms[0, box] += number
        remainder[box] = up(x.remainder[box] + rounding_of(terms[0, box]))
    return Enclosure(terms, x.variables, remainder)


@kernel
def scaled_by(x: Enclosure, factor: complex) -> Enclosure:
    """The factor may itself be wrong by 2**-46 of its size, as π or a computed cosine is."""
    terms, remainder = np.empty_like(x.terms), np.zeros_like(x.remainder)
    for row in range(len(terms)):
        for box in range(len(remainder)):
            terms[row, box] = scaled = x.terms[row, box] * factor
            remainder[box] += rounding_of(scaled)
    for box in range(len(remainder)):
        remainder[box] = up(remainder[box] + x.remainder[box] * size(factor))
    return Enclosure(terms, x.variables, remainder)


@kernel
def multiplied(x: Enclosure, y: Enclosure) -> Enclosure:
    x_sizes, y_sizes = sizes(x.terms, x.variables), sizes(y.terms, y.variables)
    remainder = np.empty_like(x.remainder)
    for box in range(len(remainder)):
        x_size = y_size = left_out = 0.0
        for degree in range(DEGREE + 1):
            each = x_sizes[degree, box] + UNDERFLOW
            x_size += each
            left_out += each * y_size  # so far, y_size has just the degrees that would go too high
            y_size += y_sizes[DEGREE - degree, box] + UNDERFLOW
        inherited = x_size * y.remainder[box] + x.remainder[box] * (y_size + y.remainder[box])
        remainder[box] = up(left_out + inherited + ROUNDING * x_size * y_size)
    terms = product(x.terms, x.variables, y.terms, y.variables)
    return Enclosure(terms, x.variables | y.variables, remainder)
