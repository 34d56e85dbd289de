"""The least error of a box of crank-rockers on a timed path. docs/proofs.md defines the symbols."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from mechsynth.proof import directions
from mechsynth.proof.arithmetic.enclosures import ROUNDING, Enclosure, constant, down, parts, up
from mechsynth.proof.arithmetic.functions import along, size_range, value_range
from mechsynth.proof.arithmetic.polynomials import VARIABLES, size
from mechsynth.proof.branching import Boxes, Findings, grid
from mechsynth.proof.crank_rocker import LONGEST, coupler_at, coupler_over, shape_at
from mechsynth.proof.folding import DIRECTION, SPANS, Folds, Nearest, splits_at_folds, tighten
from mechsynth.proof.least_squares import dot, length, normalise, remove, subtract
from mechsynth.proof.splitting import splits
from mechsynth_core.compiled import Complexes, Flags, Floats, Integers, cos_sin, inlined, kernel
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.fourbar import FourBar

# Rounding keeps a bound about this share of |t| below the root of the true error.
_NOISE = 2e-9
# A remainder counts as wide from this many times the least, and as useless from the second size on.
_LEFT_OUT, _USELESS = 8, 0.5


class _Path(NamedTuple):
    columns: Complexes  # the vectors 1, w and t
    arm: float
    spread: float  # at most the least singular value of the columns 1 and w


class TimedPath:
    """The `Problem` of meeting `points` at the crank angles `crank_deg`.

    Unless `is_phase_free`, those angles are measured from the ground link.
    """

    def __init__(
        self, points: Complexes, crank_deg: Floats, arm: float, is_phase_free: bool = True
    ) -> None:
        self.kernel, self.rows = bounds_along, len(points)
        self._middle = complex(math.fsum(points.real), math.fsum(points.imag)) / self.rows
        t = points - self._middle
        self.noise = _NOISE * math.hypot(*t.real, *t.imag)
        # A whole number of turns is taken off exactly, so each w is right to 2**-46.
        turns = (cos_sin(math.radians(math.fmod(angle, 360))) for angle in crank_deg)
        w = np.array([complex(*turn) for turn in turns])
        total = math.hypot(math.fsum(w.real), math.fsum(w.imag))
        spread2 = self.rows * (1 - ROUNDING) - total
        if spread2 < 1e-6 * self.rows:
            raise InputError("a proof needs crank angles that differ, but these are all the same")
        self._path = _Path(np.array([np.ones(self.rows), w, t]), arm, down(math.sqrt(spread2)))
        self._folds = Folds(crank_deg, is_phase_free)
        self.start = grid(4, 8, 8, 16 if is_phase_free else 0, 1)
        self.start.radii[:, DIRECTION] = self._folds.first_radius

    def examine(self, boxes: Boxes, best: float) -> Findings:
        best = min(best, 1e200)
        terms, remainders, nearest, is_empty = self.enclose(boxes)
        bounds, points, usual, miss = self._bound(boxes.radii, terms, remainders, remainders, best)
        # A row with a wide enclosure is left out. But it may miss by far more than that width.
        least = remainders.min(axis=0)
        is_left_out = (remainders > np.maximum(_LEFT_OUT * least, miss)) & (remainders < _USELESS)
        if (again := np.flatnonzero(is_left_out.any(axis=0) & (bounds < best))).size:
            doubts = np.where(is_left_out, least, remainders)
            some = terms.take(again, -1), remainders.take(again, -1), doubts.take(again, -1)
            bounds[again] = np.fmax(bounds[again], self._bound(boxes.radii[again], *some, best)[0])
        chosen = splits_at_folds(boxes.radii, nearest, remainders, miss, usual)
        return Findings(np.where(is_empty, np.inf, bounds), points, chosen)

    def enclose(self, boxes: Boxes) -> tuple[Complexes, Floats, Nearest, Flags]:
        """Terms and remainders for u - m in each row, the rows that may fold, and empty boxes."""
        terms, remainders = coupler_over(*boxes, self._path.columns[1])
        nearest = self._folds.nearest(boxes)
        return terms, remainders, nearest, tighten(boxes, nearest, terms, remainders)

    def _bound(
        self, radii: Floats, terms: Complexes, remainders: Floats, doubts: Floats, best: float
    ) -> tuple[Floats, Floats, Integers, Floats]:
        """Each row counts less as its `doubts` grow. Also returns the usual miss in the coupler."""
        path = self._path
        v, y, c, points, miss = directions.for_coupler(terms, doubts, path.columns, path.arm, best)
        bounds, tested, blame = bounds_along(v, y, c, terms, remainders, path)
        sides = radii[:, :VARIABLES] * SPANS[:VARIABLES]
        return bounds, points, splits(terms, remainders, tested, blame, sides), miss

    def errors(self, points: Floats) -> Floats:
        return _errors(points, self._path)

    def linkage_at(self, point: Floats, unit: float) -> tuple[FourBar, float]:
        """The best linkage of this shape, with its lengths times `unit`; and its phase."""
        shape, phase = shape_at(point)
        ones, w, t = self._path.columns
        crank = w * cmath.rect(1, phase)
        u = np.exp(1j * shape.pose(np.angle(crank)).theta)
        B = np.linalg.lstsq(np.array([ones, crank, u]).T, t)[0][2]
        B *= min(1.0, self._path.arm / (abs(B) or 1.0))
        z0, A = np.linalg.lstsq(np.array([ones, crank]).T, t - B * u)[0]
        pivot, arm = unit * (self._middle + z0), unit * B * cmath.rect(1, -cmath.phase(A))
        r1, r2, r3, r4 = unit * max(abs(A), 1e-12) / shape.r2 * np.array(shape.lengths)
        gamma = cmath.phase(A) % math.tau
        x0, y0, rcx, rcy = pivot.real, pivot.imag, arm.real, arm.imag
        return FourBar(x0, y0, r1, r2, r3, r4, rcx, rcy, gamma, shape.branch), phase


@kernel
def bounds_along(
    v: Complexes, y: Complexes, c: Floats, terms: Complexes, remainders: Floats, path: _Path
) -> tuple[Floats, Floats, Floats]:
    """A bound for each box, which holds for any v and y, and any c from 0 to 1.

    The other two results are for `splits`.
    """
    s = np.sqrt(1 - c * c)
    X, T, _ = _projected(v, terms, remainders, path)
    Y, _, stray = _projected(y, terms, remainders, path)
    real_X, imag_X = parts(X)
    tested = real_X * constant(c) - parts(Y)[0] * constant(s)
    most_tested, least_real_X = value_range(tested)[1], value_range(real_X)[0]
    most_imag_X, most_X, least_Y = size_range(imag_X)[1], size_range(X)[1], size_range(Y)[0]

    bounds, blame = np.empty(len(c)), np.empty((len(c), VARIABLES))
    for box in range(len(c)):
        lengths = _lengths(v[:, box], y[:, box])
        known = T[box], stray[box], path.arm, lengths
        root = _least_root(1.0, 0.0, most_X[box], known)
        root = max(root, _least_root(least_Y[box], most_X[box], 0.0, known))
        excess = up(c[box] * most_X[box]) - down(s[box] * least_Y[box])
        if least_real_X[box] > 0:
            # |X| is little more than its real part, so X and Y can be held to the same design.
            bend = min(most_imag_X[box], most_imag_X[box] ** 2 / (2 * least_real_X[box]))
            excess = min(excess, most_tested[box] + up(c[box] * bend))
            known = T[box], stray[box], min(path.arm, up(T[box] / least_real_X[box])), lengths
        root = max(root, _least_root(c[box], s[box], excess, known))
        bounds[box] = down(root * root)
        usual_X = size(X.terms[0, box]) + X.remainder[box] + T[box] / path.arm
        for k in range(VARIABLES):
            blame[box, k] = 0.1 * c[box] * size(X.terms[1 + k, box]) ** 2 / usual_X
    return bounds, tested.terms, blame


@kernel
def _projected(
    z: Complexes, terms: Complexes, remainders: Floats, path: _Path
) -> tuple[Enclosure, Floats, Floats]:
    """<Qz, u> as an enclosure, and the least and the most that |<Qz, t>| can be.

    Qz is z without its parts along 1 and w. They are tiny, but rounding has left some.
    """
    ones, w, t = path.columns[0], path.columns[1], path.columns[2]
    rows, boxes = z.shape
    total, least, most = along(z, terms, remainders), np.empty(boxes), np.empty(boxes)
    t_length = up(length(t))
    for box in range(boxes):
        each = z[:, box]
        rounding = up(rows * ROUNDING * up(length(each)))  # of a product with a unit vector
        tilt = size(dot(each, ones)) + size(dot(each, w)) + 2 * np.sqrt(rows) * rounding
        leak = up(tilt / path.spread)
        total.remainder[box] = up(total.remainder[box] + leak * LONGEST * np.sqrt(rows))
        found, doubt = size(dot(each, t)), up((leak + rounding) * t_length)
        least[box], most[box] = down(down(found) - doubt), up(found + doubt)
    return total, least, most


@inlined
def _lengths(v: Complexes, y: Complexes) -> tuple[float, float, float]:
    """At least |v|², |y|² and |<v, y>|."""
    v2, y2, rounding = dot(v, v).real, dot(y, y).real, len(v) * ROUNDING
    overlap = size(dot(v, y)) + rounding * (v2 + y2)
    return up(v2 + rounding * v2), up(y2 + rounding * y2), up(overlap)


@inlined
def _least_root(
    c: float, s: float, excess: float, known: tuple[float, float, float, tuple[float, float, float]]
) -> float:
    """At most the root of the error, if c |X| - s |Y| is never more than `excess`."""
    T, stray, arm, (v2, y2, overlap) = known
    lost = up(arm * (0.0 if excess < 0 else excess) + s * stray)
    return down(
        down(down(c * T) - lost) / up(np.sqrt(c * c * v2 + s * s * y2 + 2 * c * s * overlap))
    )


@kernel
def _errors(points: Floats, path: _Path) -> Floats:
    """The error at each point, with the best z0, A and B. Rounding is ignored."""
    basis = path.columns.copy()
    ones, w, t = basis[0], basis[1], basis[2]
    normalise(ones)
    remove(ones, w)
    normalise(w)
    remove(ones, t)
    remove(w, t)
    errors = np.empty(len(points))
    for k in range(len(points)):
        u, misses = coupler_at(points[k], path.columns[1]), t.copy()
        remove(ones, u)
        remove(w, u)
        B = dot(u, t) * (1 / dot(u, u).real)
        subtract(B * min(1.0, path.arm / size(B)), u, misses)
        errors[k] = dot(misses, misses).real
    return errors
