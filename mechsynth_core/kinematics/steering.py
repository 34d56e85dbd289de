"""The Watt six-bar steering linkage and the Ackermann condition (the paper's Section VII).

x points right and y forward, from the middle of the front axle. δ1 is the left wheel's turn and δ2
the right wheel's, both counter-clockwise.
"""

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
from mechsynth_core.kinematics.linkage import Linkage

_MOVING = ("left_tip", "left_pin", "right_pin", "right_tip")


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
        pose = self.as_linkage().pose(angles, strict=False)
        if strict and np.isnan(pose.phi).any():
            where = math.degrees(angles[np.isnan(pose.phi)][0])
            raise AssemblyError(f"the steering linkage cannot assemble at delta1 = {where:.2f}°")
        left_tip, left_pin, right_pin, right_tip = (pose.joints[name] for name in _MOVING)
        return SteeringPose(
            left_tip, left_pin, right_pin, right_tip, pose.phi, pose.transmission_deg
        )

    def as_linkage(self) -> Linkage:
        """Straight ahead. The left arm is the crank, so psi is δ1, and the output turns by δ2."""
        tip = complex(self.track / 2 - self.h * math.tan(self.xi), self.h)
        pin = complex(self.x / 2, self.h)
        moving = zip(_MOVING, (-tip.conjugate(), -pin.conjugate(), pin, tip), strict=True)
        fixed = {"left_kingpin": -self.track / 2, "middle": 0.0, "right_kingpin": self.track / 2}
        links = {
            "ground": tuple(fixed),
            "crank": ("left_kingpin", "left_tip"),
            "left_rod": ("left_tip", "left_pin"),
            "bell_crank": ("middle", "left_pin", "right_pin"),
            "right_rod": ("right_pin", "right_tip"),
            "right_arm": ("right_kingpin", "right_tip"),
        }
        return Linkage(dict(moving, **fixed), links, output="right_arm")
