"""Each rule of the proofs' arithmetic against mpmath. A weakened rule must fail the same check."""

import math

import numba
import numpy as np
import pytest
from exact import holds, mp, polynomial, weakened

from mechsynth.proof.arithmetic import enclosures, functions
from mechsynth.proof.arithmetic.enclosures import Enclosure
from mechsynth.proof.arithmetic.polynomials import ALL, DEGREES, ROWS
from mechsynth_core.compiled import cos_sin

pytestmark = pytest.mark.slow
BOXES = 60


class Draw:
    """Random enclosures, each with a true value at one point of its box.

    A rule is tightest where all terms pull the same way, so half of the boxes are like that. Some
    have no width and no remainder, so that only rounding is left.
    """

    def __init__(self, seed, make=Enclosure):
        self.rng, self.make = np.random.default_rng(seed), make
        self.is_tight = self.rng.random(BOXES) < 0.5
        self.width = self.rng.choice([0, 1e-9, 1e-3, 0.03, 0.3, 2], BOXES)
        self.points = self.rng.choice([-1, 1, 0.3, -0.8], (BOXES, 4))
        self.points[self.is_tight] = 1

    def __call__(self, is_complex=False, center=None):
        variables = int(self.rng.choice([ALL, ALL, self.rng.integers(ALL)]))
        degrees = DEGREES[ROWS[variables] >= 0][:, None]
        terms = self.rng.normal(size=(len(degrees), BOXES))
        terms = np.where(self.is_tight, abs(terms), terms) * (self.width / 4) ** degrees
        terms[0] = terms[0] if center is None else center
        remainder = self.width**2 * self.rng.choice([0, 0.1], BOXES)
        side = np.where(self.is_tight, 1, self.rng.choice([-1, 1], BOXES))
        if is_complex:
            terms = terms * np.exp(1j * self.rng.normal(size=terms.shape) * ~self.is_tight)
        values = [
            polynomial(terms[:, k], self.points[k], variables) + mp.mpf(side[k] * remainder[k])
            for k in range(BOXES)
        ]
        return self.make(terms, variables, remainder), values if is_complex else [
            z.real for z in values
        ]

    def check(self, result, values):
        """None stands for a value that is not defined."""
        assert np.isfinite(result.remainder).mean() > 0.4
        for k, value in enumerate(values):
            given = result.terms[:, k], result.remainder[k], self.points[k], result.variables
            assert value is None or holds(value, *given)


def sums(module, seed):
    draw = Draw(seed, module.Enclosure)
    (x, xs), (y, ys) = draw(seed % 2), draw(seed % 2)
    draw.check(x + y, [a + b for a, b in zip(xs, ys, strict=True)])
    draw.check(module.combined(x, -1.0, y), [a - b for a, b in zip(xs, ys, strict=True)])
    draw.check(x + 0.1, [a + mp.mpf(0.1) for a in xs])


def products(module, seed):
    draw = Draw(seed, module.Enclosure)
    (x, xs), (y, ys) = draw(seed % 3 == 2), draw(seed % 3 > 0)
    draw.check(x * y, [a * b for a, b in zip(xs, ys, strict=True)])
    draw.check(x * math.pi, [a * mp.pi for a in xs])


def complex_parts(module, seed):
    draw = Draw(seed, module.Enclosure)
    (x, xs), (y, ys), (z, zs) = draw(), draw(), draw(True)
    draw.check(module.joined(x, y), [mp.mpc(a, b) for a, b in zip(xs, ys, strict=True)])
    draw.check(module.parts(z)[0], [value.real for value in zs])
    draw.check(module.parts(z)[1], [value.imag for value in zs])


def ranges(module, seed):
    draw = Draw(seed)
    (x, xs), (z, zs) = draw(), draw(True)
    for values, (low, high) in (xs, module.value_range(x)), (map(abs, zs), module.size_range(z)):
        for value, least, most in zip(values, low.tolist(), high.tolist(), strict=True):
            assert least <= value <= most


def quotients(module, seed):
    draw = Draw(seed)
    (x, xs), (y, ys) = draw(seed % 2), draw(seed % 2, draw.rng.choice([-0.2, -1, 3], BOXES))
    draw.check(module.divide(x, y), [a / b for a, b in zip(xs, ys, strict=True)])


def roots(module, seed):
    draw = Draw(seed)
    (x, xs), (base, bases) = draw(center=draw.rng.choice([0, 1e-6, 0.3, 2], BOXES)), draw()
    draw.check(module.root(x), [mp.sqrt(a) if a >= 0 else None for a in xs])
    above = [
        mp.sqrt(b * b + a) - b if b * b + a >= 0 else None for a, b in zip(xs, bases, strict=True)
    ]
    draw.check(module.root_above(base, base * base, x), above)


def angles(module, seed):
    draw = Draw(seed)
    x, xs = draw(center=draw.rng.uniform(-90, 90, BOXES))
    for result, function in zip(module.cos_and_sin(x), (mp.cos, mp.sin), strict=True):
        draw.check(result, map(function, xs))
    # A plain variable leaves only Taylor's remainder, which the other terms would hide.
    terms = np.zeros((4, BOXES))
    terms[1] = draw.width
    xs = [
        mp.mpf(width) * mp.mpf(at) for width, at in zip(draw.width, draw.points[:, 0], strict=True)
    ]
    results = module.cos_and_sin(Enclosure(terms, 1, np.zeros(BOXES)))
    for result, function in zip(results, (mp.cos, mp.sin), strict=True):
        draw.check(result, map(function, xs))


def weighted_sums(module, seed):
    draw, rows = Draw(seed), 5
    terms, remainders = np.empty((rows, len(DEGREES), BOXES), complex), np.empty((rows, BOXES))
    weights = draw.rng.random((rows, BOXES)) * np.exp(1j * ~draw.is_tight)
    totals = [0] * BOXES
    for row in range(rows):
        z, values = draw(True)
        module.store(z, row, terms, remainders)
        for k, value in enumerate(values):
            totals[k] += mp.mpmathify(complex(weights[row, k])).conjugate() * value
    draw.check(module.along(weights, terms, remainders), totals)


RULES = dict.fromkeys((sums, products, complex_parts), enclosures)
RULES |= dict.fromkeys((ranges, quotients, roots, angles, weighted_sums), functions)


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.__name__)
def test_a_rule_encloses_the_exact_value(rule):
    for seed in range(6):
        rule(RULES[rule], seed)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("rule", "old", "new"),
    [
        (sums, "remainder[box] += rounding_of(total)", "pass"),
        (sums, " + rounding_of(terms[0, box])", ""),
        (sums, "x.remainder[box] + y.remainder[box])", "x.remainder[box])"),
        (products, " + ROUNDING * x_size * y_size", ""),
        (products, "up(left_out + ", "up(0.99 * left_out + "),
        (products, "(y_size + y.remainder[box])", "y_size"),
        (products, "remainder[box] += rounding_of(scaled)", "pass"),
        (complex_parts, "size(complex(x.remainder[box], y.remainder[box]))", "x.remainder[box]"),
        (ranges, "0.0 if _IS_A_SQUARE[term] else 1.0", "0.0"),
        (ranges, " + rounding_of(center))", ")"),
        (ranges, "up(center + most[box])", "center + most[box]"),
        (quotients, "misses[box] / least[box]", "misses[box] / size(y.terms[0, box])"),
        (roots, "down(low + least_guess[box])", "down(2 * high)"),
        (roots, " + base.remainder[box]", ""),
        (angles, " + reach[box] ** 4 / 24", ""),
        (angles, " + reach[box] ** 5 / 120", ""),
        (weighted_sums, " + rows * rounding[box]", ""),
    ],
)
def test_a_weakened_rule_fails_the_same_check(rule, old, new):
    rule(weakened(RULES[rule], old, old), 0)  # so it is not the copying that fails
    with pytest.raises(AssertionError):
        for seed in range(6):
            rule(weakened(RULES[rule], old, new), seed)


def test_the_compiled_operators_mean_what_the_methods_do():
    def formulas(x, y):
        return x + y, x - y, x * y, x + 2.0, 2.0 + x, x - 2.0, 2.0 - x, x * 3.0, 3.0 * x

    draw = Draw(0)
    (x, xs), (y, ys) = draw(), draw()
    exact = zip(*map(formulas, xs, ys), strict=True)
    for result, values in zip(numba.njit(formulas)(x, y), exact, strict=True):
        draw.check(result, values)


def test_a_cosine_and_a_sine_are_as_exact_as_the_argument_assumes():
    rng = np.random.default_rng(0)
    near_the_seams = np.arange(-127, 128) * math.pi / 4 + rng.normal(size=255) * 1e-12
    for angle in [*rng.uniform(-100, 100, 2000).tolist(), *near_the_seams.tolist()]:
        cosine, sine = cos_sin(angle)
        assert abs(cosine - mp.cos(angle)) <= 2**-48 and abs(sine - mp.sin(angle)) <= 2**-48


def test_an_overflow_proves_nothing():
    huge, one = (enclosures.constant(np.array([value])) for value in (1e200 + 0j, 1 + 0j))
    assert functions.size_range(huge)[0] == 0
    assert not np.isfinite(functions.divide(one, huge).remainder).any()
