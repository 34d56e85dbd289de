"""The Watt six-bar steering linkage and the Ackermann condition (the paper's Section VII).

x points right and y forward, from the middle of the front axle. δ1 is the left wheel's turn and δ2
the right wheel's, both counter-clockwise.
"""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.errors import (
    AssemblyError,
    InputError,
    require_dimension,
    require_flag,
    require_floats,
    require_length,
    require_number,
)
from mechsynth_core.kinematics.fourbar import FourBar, Pose, wrap


def ackermann_angle(delta1: ArrayLike, track_to_wheelbase: float) -> Floats:
    """The δ2 that rolls without slip: cot δ2 = cot δ1 + w/l, in a form that holds at δ1 = 0."""
    sine, cosine = np.sin(delta1), np.cos(delta1)
    return np.arctan2(sine, cosine + track_to_wheelbase * sine)


@dataclass(frozen=True)
class Turn:
    """A slip-free turn: the rear axle's radius R1 and the mean, inner and outer wheel angles."""

    rear_radius: float
    mean: float
    inner: float
    outer: float


def tightest_turn(track: float, wheelbase: float, radius: float, center_of_mass: float) -> Turn:
    """The turn in which the centre of mass, that far ahead of the rear axle, runs on `radius`."""
    least = math.hypot(center_of_mass, track / 2)
    if radius <= least:
        raise InputError(
            f"a turning radius of {radius:g} needs the inner wheel at 90° or more: "
            f"it must be greater than {least:.4g}"
        )
    rear = math.sqrt(radius**2 - center_of_mass**2)
    return Turn(rear, *(math.atan2(wheelbase, rear + side * track / 2) for side in (0, -1, 1)))


@dataclass(frozen=True, eq=False)
class SteeringPose:
    left_tip: Complexes
    left_pin: Complexes
    right_pin: Complexes
    right_tip: Complexes
    delta2: Floats
    transmission_deg: Floats


@dataclass(frozen=True)
class WattSteering:
    """Two steering arms, each tied by a rod to a bell crank that pivots at the origin.

    Straight ahead, the arms' tips and the bell crank's pins are `h` ahead of the axle, the arms
    lean inward by `xi`, and the pins are `x` apart. A negative `x` crosses the tie rods.
    """

    h: float
    x: float
    xi: float
    track: float = 1.0

    def __post_init__(self) -> None:
        require_length("h", self.h)
        require_length("track", self.track)
        require_dimension("x", self.x)
        require_number("xi (radians)", self.xi, -1.5, 1.5)
        if self.tie_rod < 1e-12 * self.track:
            raise InputError("the arms' tips lie on the bell crank's pins: there is no tie rod")

    @property
    def tie_rod(self) -> float:
        return abs(self.track / 2 - self.h * math.tan(self.xi) - self.x / 2)

    def pose(self, delta1: ArrayLike, *, strict: bool = True) -> SteeringPose:
        """The joints at each δ1. Where they do not meet: an error, or NaN if not `strict`."""
        angles, strict = require_floats("delta1", delta1), require_flag("strict", strict)
        if not np.isfinite(angles).all():
            raise InputError("the steering angle delta1 must be finite")
        kingpin = complex(self.track / 2)
        tip = complex(self.track / 2 - self.h * math.tan(self.xi), self.h)
        pin = complex(self.x / 2, self.h)
        left, bell_turn = _drive(-kingpin, -tip.conjugate(), -pin.conjugate(), 0j, angles)
        right, delta2 = _drive(0j, pin, tip, kingpin, bell_turn)
        if strict and np.isnan(delta2).any():
            where = math.degrees(angles[np.isnan(delta2)][0])
            raise AssemblyError(f"the steering linkage cannot assemble at delta1 = {where:.2f}°")
        worst = np.minimum(left.transmission_deg, right.transmission_deg)
        return SteeringPose(
            left.crank_pin, left.rocker_pin, right.crank_pin, right.rocker_pin, delta2, worst
        )


def _drive(
    pivot: complex, pin: complex, out_pin: complex, out_pivot: complex, turn: Floats
) -> tuple[Pose, Floats]:
    """Turn one four-bar loop from its straight-ahead pose, on that pose's branch."""
    loop = FourBar.from_joints(pivot, pin, out_pin, out_pivot, pin)
    pose = loop.pose(cmath.phase(pin - pivot) - loop.gamma + turn, strict=False)
    return pose, wrap(pose.phi + loop.gamma - cmath.phase(out_pin - out_pivot))
