"""The least error of a box of steering linkages. The geometry is that of `WattSteering`."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechsynth.proof import directions
from mechsynth.proof.arithmetic.enclosures import (
    ROUNDING,
    Enclosure,
    down,
    joined,
    parts,
    up,
    variable,
)
from mechsynth.proof.arithmetic.functions import (
    along,
    cos_and_sin,
    divide,
    or_within,
    root,
    store,
    value_range,
)
from mechsynth.proof.arithmetic.polynomials import TERMS, size
from mechsynth.proof.branching import Boxes, Findings, grid
from mechsynth.proof.least_squares import length
from mechsynth.proof.splitting import splits
from mechsynth_core.compiled import Complexes, Flags, Floats, Integers, cos_sin, kernel
from mechsynth_core.errors import InputError, require_floats
from mechsynth_core.tasks.steering import SteeringDesign, SteeringObjective

H, X, XI = range(3)
_LONGEST = 2.0  # no two unit vectors differ by more
# Most boxes are so poor that every so many of the rows prove it, in a fraction of the time.
_STRIDE = 12


class _Vehicle(NamedTuple):
    half_track: float
    track_to_wheelbase: float
    bounds: Floats  # (low, high) of h, x and ξ


class Steering:
    """The `Problem` of the least mean squared error, with h, x and ξ within `bounds`.

    It bounds the chord between the right wheel's direction and the wanted one. That is a little
    shorter than the angle between them, so the bound holds for the angle too.
    """

    noise = 1e-9

    def __init__(self, objective: SteeringObjective, bounds: ArrayLike) -> None:
        self._objective = replace(objective, min_transmission=0.0)
        ratio = objective.track / objective.wheelbase
        self._vehicle = _Vehicle(objective.track / 2, ratio, _checked(objective, bounds))
        self.kernel, self.rows, self.start = _examine, len(objective.delta1), grid(4, 4, 2, 0)

    def design_at(self, point: Floats) -> SteeringDesign:
        return self._objective.design(self._vectors(point))

    def _vectors(self, points: Floats) -> Floats:
        low, high = self._vehicle.bounds.T
        return low + (high - low) * points[..., : len(low)]

    def examine(self, boxes: Boxes, best: float) -> Findings:
        angles, best = self._objective.delta1, min(best, 1.0) * self.rows
        found = Findings(*_examine(*boxes, angles[::_STRIDE].copy(), self._vehicle, best))
        if (left := found.bounds < best).any():
            closer = _examine(boxes.centers[left], boxes.radii[left], angles, self._vehicle, best)
            for rough, fine in zip(found, closer, strict=True):
                rough[left] = fine
        return found._replace(bounds=found.bounds * ((1 - ROUNDING) / self.rows))

    def errors(self, points: Floats) -> Floats:
        errors = np.fmin(self._objective(self._vectors(points)), np.inf)
        if np.isfinite(errors).any():  # the bound can only come close to the error in chords
            winner = errors.argmin()
            errors[winner] = np.mean((2 * np.sin(self.design_at(points[winner]).errors / 2)) ** 2)
        return errors


def _checked(objective: SteeringObjective, bounds: ArrayLike) -> Floats:
    limits = np.array(require_floats("bounds", [] if bounds is None else bounds), order="C")
    if limits.shape != (3, 2) or not (np.isfinite(limits).all() and (np.diff(limits) >= 0).all()):
        raise InputError("a steering proof needs bounds: a pair (low, high) for each of h, x and ξ")
    if limits[H, 0] <= 0 or abs(limits[XI]).max() > 1.4 or abs(objective.delta1).max() > math.pi:
        raise InputError("a steering proof needs h above 0, ξ within ±1.4 and δ1 within ±π")
    most_lean = (limits[H] * math.tan(limits[XI, 1])).max()
    if objective.track / 2 - most_lean - limits[X, 1] / 2 < 1e-6 * objective.track:
        raise InputError("these bounds let the tie rods shrink to nothing. Lower the bound on x.")
    return limits


@kernel
def _examine(
    centers: Floats, radii: Floats, delta1: Floats, vehicle: _Vehicle, best: float
) -> tuple[Floats, Floats, Integers]:
    terms, remainders, falls_apart = misses_over(centers, radii, delta1, vehicle)
    y, points = directions.for_misses(terms, remainders, best)
    tested = parts(along(y, terms, remainders))[0]
    bounds = value_range(tested)[0]
    for box in range(len(bounds)):
        least = down(bounds[box] / up(length(y[:, box]) * (1 + len(y) * ROUNDING)))
        bounds[box] = np.inf if falls_apart[box] else down(least * least)
    return bounds, points, splits(terms, remainders, tested.terms, np.zeros_like(radii), radii)


@kernel
def misses_over(
    centers: Floats, radii: Floats, delta1: Floats, vehicle: _Vehicle
) -> tuple[Complexes, Floats, Flags]:
    """Terms and remainders for the chord in each row; and whether no design in a box assembles."""
    h, x = _within(H, centers, radii, vehicle), _within(X, centers, radii, vehicle)
    cos_xi, sin_xi = cos_and_sin(_within(XI, centers, radii, vehicle))
    lean, pin = h * divide(sin_xi, cos_xi), 0.5 * x
    rod = vehicle.half_track - lean - pin
    rod2, arm2, bell2 = rod * rod, lean * lean + h * h, pin * pin + h * h
    left_arm, right_pin = joined(lean, h), joined(pin, h)
    # The bell crank is rigid, so this factor turns its left pin into its right pin.
    across_bell = divide(right_pin, joined(-1.0 * pin, h))
    to_turn = joined(-1.0 * divide(lean, arm2), -1.0 * divide(h, arm2))

    boxes = len(centers)
    terms = np.empty((len(delta1), TERMS, boxes), np.complex128)
    remainders, falls_apart = np.empty((len(delta1), boxes)), np.zeros(boxes, np.bool_)
    for row in range(len(delta1)):
        cosine, sine = cos_sin(delta1[row])
        left_tip = left_arm * complex(cosine, sine)
        left_pin = _driven(left_tip, vehicle.half_track, rod2, bell2, falls_apart)
        right_tip = _driven(left_pin * across_bell, vehicle.half_track, rod2, arm2, falls_apart)
        wanted = complex(cosine + vehicle.track_to_wheelbase * sine, sine)
        miss = right_tip * to_turn * (np.conj(wanted) * (1 / size(wanted))) - 1.0
        doubt = ROUNDING * (1 + abs(vehicle.track_to_wheelbase)) / size(wanted)  # of its direction
        for box in range(boxes):
            miss.remainder[box] = up(miss.remainder[box] + doubt)
        store(or_within(miss, _LONGEST), row, terms, remainders)
    return terms, remainders, falls_apart


@kernel
def _within(number: int, centers: Floats, radii: Floats, vehicle: _Vehicle) -> Enclosure:
    low, high = float(vehicle.bounds[number, 0]), float(vehicle.bounds[number, 1])
    return low + (high - low) * variable(number, centers, radii)


@kernel
def _driven(
    tip: Enclosure, pivot: float, rod2: Enclosure, link2: Enclosure, falls_apart: Flags
) -> Enclosure:
    """The link that a rod from `tip` drives, as a vector from its own pivot on the x axis."""
    tip_x, tip_y = parts(tip)
    diagonal_x = pivot - tip_x
    diagonal2 = diagonal_x * diagonal_x + tip_y * tip_y
    x = 0.5 * (rod2 - link2 - diagonal2)
    y2 = link2 * diagonal2 - x * x
    most = value_range(y2)[1]
    for box in range(len(most)):
        falls_apart[box] |= most[box] < 0
    return divide(joined(x, root(y2)), joined(diagonal_x, tip_y))
