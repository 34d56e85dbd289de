"""Boxes in which the linkage folds: at one row, the crank's pin comes onto the rocker's pivot.

The diagonal is then very short, and the usual enclosure says little about that row. Two others
take its place. One keeps its remainder in proportion to the diagonal. The other is for boxes in
which the diagonal can vanish, so that its direction β can be anything. For these, a box has a
fifth side, which is β in the row that is nearest to folding.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mechsynth.proof.arithmetic.enclosures import ROUNDING, Enclosure, constant, joined, variable
from mechsynth.proof.arithmetic.functions import cos_and_sin, divide, root, size_range
from mechsynth.proof.arithmetic.polynomials import ALL, widened
from mechsynth.proof.branching import Boxes
from mechsynth.proof.crank_rocker import CRANK, MEAN, PHASE, SHARE, angles_over
from mechsynth_core.compiled import Complexes, Flags, Floats, Integers

DIRECTION = 4  # the fifth side, on which 0 to 1 stands for -π/2 to π/2
# Roughly how far the coupler turns, in radians, as each side goes from 0 to 1.
SPANS = np.array([1.0, math.pi, math.pi, math.tau, math.pi])
_SHORT = 0.2  # in ground links. The bound on cos α in `_by_direction` holds only up to this.


class Nearest(NamedTuple):
    """For each box, about the rows whose crank is nearest to the ground link."""

    rows: Flags  # (rows, boxes)
    turns: Floats  # their crank angle, in turns
    furthest: Floats  # at least the angle between crank and ground link, in radians
    diagonal: Floats  # at least the larger of that and of 1 - a
    is_settled: Flags  # whether the same rows are nearest all over the box


class Folds:
    def __init__(self, crank_deg: Floats, is_phase_free: bool) -> None:
        angles = [Fraction(float(angle)) % 360 for angle in crank_deg]
        different = sorted(set(angles))
        self._turns = np.array([float(angle / 360) for angle in different])
        self._of_row = np.array([different.index(angle) for angle in angles])
        # With no phase, a row at 0° has its crank along the ground, so there β is 0.
        self.first_radius = 0.0 if not is_phase_free and different[0] == 0 else 0.5

    def nearest(self, boxes: Boxes) -> Nearest:
        centers, radii = boxes
        turns = centers[:, PHASE] + self._turns[:, None]
        distances, radius = abs(turns - np.rint(turns)), radii[:, PHASE] + ROUNDING
        (first, second), which = np.sort(distances, axis=0)[:2], distances.argmin(axis=0)
        furthest = math.tau * (first + radius)
        diagonal = np.maximum(1 - centers[:, CRANK] + radii[:, CRANK], furthest)
        rows = self._of_row[:, None] == which
        return Nearest(rows, self._turns[which], furthest, diagonal, second - first > 2 * radius)


def tighten(boxes: Boxes, nearest: Nearest, terms: Complexes, remainders: Floats) -> Flags:
    """Replace the enclosure of a folding row where another has a smaller remainder.

    Returns which boxes hold no design, because their diagonal cannot point as their β says.
    """
    centers, radii = boxes
    is_short, is_empty = nearest.diagonal < _SHORT, np.zeros(len(centers), bool)

    def offer(chosen: Flags, u: Enclosure) -> None:
        rows, places = np.nonzero(nearest.rows[:, chosen] & (u.remainder < remainders[:, chosen]))
        columns = np.flatnonzero(chosen)[places]
        terms[rows, :, columns] = widened(u.terms, u.variables, ALL).T[places]
        remainders[rows, columns] = u.remainder[places]

    if (chosen := is_short).any():
        offer(chosen, _in_proportion(centers[chosen], radii[chosen], nearest.turns[chosen]))
    if (chosen := is_short & (radii[:, DIRECTION] < 0.5)).any():
        known = nearest.turns[chosen], nearest.furthest[chosen]
        u, is_empty[chosen] = _by_direction(centers[chosen], radii[chosen], *known)
        offer(chosen, u)
    return is_empty


def _in_proportion(centers: Floats, radii: Floats, turns: Floats) -> Enclosure:
    """u - m by the plain formula, in which each term has a factor that is small at a fold."""
    a, (mean, tau) = variable(CRANK, centers, radii), angles_over(centers, radii)
    near_x, near_y = ((1.0 - a) * part for part in cos_and_sin(mean + tau))
    far_x, far_y = ((1.0 + a) * part for part in cos_and_sin(mean - tau))
    nearness, farness, half_sine = _crank(centers, radii, turns)
    lean = (near_x - far_x) * half_sine
    y = root(near_y * near_y * nearness + far_y * far_y * farness + lean * lean)
    mirrored_diagonal = joined(1.0 - a + 2.0 * a * farness, 2.0 * a * half_sine)
    u = divide(joined(near_x * nearness + far_x * farness, y), mirrored_diagonal)
    return u - joined(*cos_and_sin(mean))


def _by_direction(
    centers: Floats, radii: Floats, turns: Floats, furthest: Floats
) -> tuple[Enclosure, Flags]:
    """u - m from β, for a diagonal that is short; and where the diagonal cannot point along β."""
    beta = _within(centers[:, DIRECTION] - 0.5, radii[:, DIRECTION]) * math.pi
    (cos_beta, sin_beta), (mean, tau) = cos_and_sin(beta), angles_over(centers, radii)
    doubt = _within(np.zeros_like(turns), 2 * furthest * size_range(sin_beta)[1])
    cos_alpha = cos_and_sin(mean + tau)[0] * cos_beta + doubt
    u = joined(cos_beta, sin_beta) * joined(cos_alpha, root(1.0 - cos_alpha * cos_alpha))

    a, (_, farness, half_sine) = variable(CRANK, centers, radii), _crank(centers, radii, turns)
    across = (1.0 - a + 2.0 * a * farness) * sin_beta + 2.0 * a * half_sine * cos_beta
    return u - joined(*cos_and_sin(mean)), size_range(across)[0] > 0


def _crank(centers: Floats, radii: Floats, turns: Floats) -> tuple[Enclosure, Enclosure, Enclosure]:
    """C, S and half the sine of the crank's angle from the ground link."""
    crank_turns = variable(PHASE, centers, radii) + _within(turns, np.full_like(turns, ROUNDING))
    cosine, sine = cos_and_sin(crank_turns * math.pi)
    return cosine * cosine, sine * sine, cosine * sine


def _within(centers: Floats, radii: Floats) -> Enclosure:
    return constant(centers)._replace(remainder=radii.copy())


def splits_at_folds(
    radii: Floats, nearest: Nearest, remainders: Floats, miss: Floats, usual: Integers
) -> Integers:
    """The `usual` splits, except where only a folding row is too vague to settle the box.

    `miss` is the error in the coupler's direction that would cause a usual miss.
    """
    sides, is_divided = radii * SPANS, radii[:, DIRECTION] < 0.5
    own = np.where(nearest.rows, remainders, 0).max(axis=0)
    # Ever more is asked of the folding row as the box shrinks, as it is of the other rows.
    is_vague = own > miss * np.minimum(0.25, sides[:, [MEAN, SHARE]].max(axis=1))
    is_to_blame = is_vague & (nearest.diagonal < _SHORT) & (remainders.min(axis=0) < miss / 10)

    is_coarse = 8 * sides[:, [CRANK, PHASE]].max(axis=1) > nearest.diagonal
    may_close_in = is_to_blame & is_coarse & (16 * nearest.diagonal > own * is_divided)
    closer = np.where(sides[:, CRANK] > sides[:, PHASE], CRANK, PHASE)

    is_at_the_fold = is_divided | (is_coarse & (nearest.diagonal < miss / 4))
    is_wide = sides[:, DIRECTION] > np.maximum(nearest.furthest, own / 8)
    # Smaller boxes must mean the same rows by β, so those rows have to be settled first.
    may_divide = is_to_blame & is_at_the_fold & is_wide & nearest.is_settled
    return np.select([may_divide, may_close_in], [DIRECTION, closer], usual)
