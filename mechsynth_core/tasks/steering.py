"""How well a Watt steering linkage meets the Ackermann condition."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mechsynth_core.compiled import Floats, cos_sin, direction, inlined, kernel, times
from mechsynth_core.kinematics.fourbar import coupler_direction
from mechsynth_core.kinematics.steering import (
    SteeringPose,
    WattSteering,
    ackermann_angle,
)


@dataclass(frozen=True, eq=False)
class SteeringDesign:
    """A steering linkage on a vehicle, judged at the left wheel's angles `delta1`."""

    linkage: WattSteering
    wheelbase: float
    delta1: Floats

    def __repr__(self) -> str:
        linkage = self.linkage
        return (
            f"SteeringDesign(h={linkage.h:.4g}, x={linkage.x:.4g}, "
            f"xi={math.degrees(linkage.xi):.2f}°, largest error {self.max_error_deg:.3f}°, "
            f"transmission angle {self.transmission_deg:.1f}°)"
        )

    @cached_property
    def poses(self) -> SteeringPose:
        return self.linkage.pose(self.delta1, strict=False)

    @property
    def errors(self) -> Floats:
        """δ2 less the Ackermann angle, in radians; NaN where the linkage cannot assemble."""
        return self.poses.delta2 - ackermann_angle(self.delta1, self.linkage.track / self.wheelbase)

    @property
    def fob(self) -> float:
        return float(np.mean(self.errors**2))

    @property
    def max_error_deg(self) -> float:
        return math.degrees(np.abs(self.errors).max())

    @property
    def transmission_deg(self) -> float:
        return float(self.poses.transmission_deg.min())


@dataclass(frozen=True, eq=False)
class SteeringObjective:
    """The mean squared error of rows (h, x, ξ); NaN under the least transmission angle."""

    track: float
    wheelbase: float
    delta1: Floats
    min_transmission: float = 0.0

    def __call__(self, population: ArrayLike) -> Floats:
        columns = np.array(np.asarray(population, dtype=float).T, order="C")
        least = math.radians(self.min_transmission)
        return _costs(columns, self.delta1, float(self.track), float(self.wheelbase), least)

    def design(self, vector: ArrayLike) -> SteeringDesign:
        h, x, xi = np.asarray(vector, dtype=float).tolist()
        return SteeringDesign(WattSteering(h, x, xi, self.track), self.wheelbase, self.delta1)


@inlined
def _follow(
    dx: float, dy: float, rod: float, link: float, branch: float, steepest: float
) -> tuple[float, float]:
    """The driven link's vector, given the diagonal from the driving pin to that link's pivot."""
    rod_x, rod_y = coupler_direction(dx, dy, rod, link, branch)
    x, y = rod * rod_x - dx, rod * rod_y - dy
    return (x if abs(x * rod_x + y * rod_y) <= steepest * link else np.nan), y


@kernel
def _costs(vectors: Floats, delta1: Floats, track: float, wheelbase: float, least: float) -> Floats:
    h, pin = vectors[0], vectors[1] / 2
    lean = np.empty_like(h)
    for i in range(len(h)):
        cosine, sine = cos_sin(vectors[2, i])
        lean[i] = h[i] * sine / cosine
    gap = track / 2 - lean - pin
    rod, branch = np.abs(gap), np.sign(gap)
    arm, bell = np.sqrt(lean * lean + h * h), np.sqrt(pin * pin + h * h)
    steepest = cos_sin(least)[0]
    costs = np.zeros_like(h)
    for angle in delta1:
        cosine, sine = cos_sin(angle)
        wanted = direction(cosine + track / wheelbase * sine, sine)
        for i in range(len(h)):
            x, y = times(lean[i], h[i], cosine, sine)
            x, y = _follow(track / 2 - x, -y, rod[i], bell[i], -branch[i], steepest)
            # The bell crank is rigid: its right pin is its left pin turned by a fixed angle.
            turn_x, turn_y = times(pin[i], h[i], -pin[i], -h[i])
            x, y = times(x, y, turn_x / (bell[i] * bell[i]), turn_y / (bell[i] * bell[i]))
            x, y = _follow(track / 2 - x, -y, rod[i], arm[i], -branch[i], steepest)
            along, across = times(x, y, -lean[i], -h[i])
            error = direction(along, across) - wanted
            costs[i] += error * error
    return costs / len(delta1)
