"""A linkage together with how it meets a task."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mechsynth_core.compiled import Floats
from mechsynth_core.errors import (
    LARGEST_DIMENSION,
    InputError,
    require_choice,
    require_floats,
    require_number,
    require_positive,
    require_type,
)
from mechsynth_core.kinematics.fourbar import LINKS, FourBar, Pose, unwrap_in_order, wrap
from mechsynth_core.tasks.task import ANGLE_ZEROS, Task

# Errors below this share of the largest coordinate (or of a radian) are rounding, and count as 0.
_ROUNDING = 1e-13
# Two designs are really different if a pivot or a length differs by this share of the longest link.
DIFFERENT = 0.15


@dataclass(frozen=True)
class Design:
    """A linkage, a task, and the crank angle `psi` (from the ground link) that meets each row.

    `offsets` are added to the crank, coupler and rocker columns to measure them from the ground
    link; `angles` says how they were set. `rocking` marks an input that is driven only to and fro
    over the task. Errors are NaN if a row does not assemble, and None if no row prescribes them.
    """

    linkage: FourBar
    task: Task
    psi: tuple[float, ...]
    offsets: tuple[float, ...] = (0.0, 0.0, 0.0)
    angles: str = "free"
    weight: float = 1.0
    rocking: bool = False

    def __post_init__(self) -> None:
        require_type("linkage", self.linkage, FourBar, "a FourBar")
        require_type("task", self.task, Task, "a Task")
        for name, count in (("psi", len(self.task)), ("offsets", 3)):
            values = require_floats(name, getattr(self, name))
            if values.shape != (count,) or not (np.abs(values) < LARGEST_DIMENSION).all():
                raise InputError(f"{name} must hold {count} finite angles")
            object.__setattr__(self, name, tuple(values.tolist()))
        require_choice("angles", self.angles, ANGLE_ZEROS)
        object.__setattr__(self, "weight", require_positive("weight", self.weight))

    def __repr__(self) -> str:
        return f"Design({self.linkage.grashof}, fob={self.fob:.4g}, {len(self.task)} rows)"

    def with_linkage(self, linkage: FourBar) -> "Design":
        """Another linkage on the same task, with the same crank angles and zeros."""
        require_type("linkage", linkage, FourBar, "a FourBar")
        turn = self.linkage.gamma - linkage.gamma if self.angles == "world" else 0.0
        psi = tuple(angle + turn for angle in self.psi)
        offsets = tuple(offset + turn for offset in self.offsets)
        return replace(self, linkage=linkage, psi=psi, offsets=offsets)

    def cognates(self) -> tuple[FourBar, ...]:
        """The linkage's cognates, assembled so that they pass through this design's rows."""
        return self.linkage.cognates(self.psi)

    def resembles(self, other: "Design") -> bool:
        require_type("other", other, Design, "a Design")
        a, b = (
            (linkage.crank_pivot, linkage.rocker_pivot, *linkage.lengths[1:])
            for linkage in (self.linkage, other.linkage)
        )
        apart = max(abs(mine - theirs) for mine, theirs in zip(a, b, strict=True))
        longest = max(*self.linkage.lengths, *other.linkage.lengths)
        return self.linkage.branch == other.linkage.branch and apart < DIFFERENT * longest

    @cached_property
    def poses(self) -> Pose:
        return self.linkage.pose(self.psi, strict=False)

    @cached_property
    def distances(self) -> Floats:
        """From target to coupler point, for each row that has a target."""
        rows = np.isfinite(self.task.x)
        targets = self.task.points[rows]
        distances = np.abs(self.poses.point[rows] - targets)
        noise = _ROUNDING * np.abs(targets).max(initial=self.linkage.r3)
        return np.where(distances < noise, 0.0, distances)

    @cached_property
    def angle_errors(self) -> Floats:
        """Generated less prescribed, in radians: the coupler's cells, then the rocker's."""
        wanted = np.radians([self.task.coupler_deg, self.task.rocker_deg])
        generated = np.array([self.poses.theta, self.poses.phi]) - np.array(self.offsets)[1:, None]
        errors = wrap(generated - wanted)[np.isfinite(wanted)]
        return np.where(np.abs(errors) < _ROUNDING, 0.0, errors)

    @cached_property
    def fob(self) -> float:
        return float(self.weight * np.sum(self.distances**2) + np.sum(self.angle_errors**2))

    @property
    def rms_error(self) -> float | None:
        return float(np.sqrt(np.mean(self.distances**2))) if len(self.distances) else None

    @property
    def max_error(self) -> float | None:
        return float(self.distances.max()) if len(self.distances) else None

    @property
    def max_angle_error_deg(self) -> float | None:
        return math.degrees(np.abs(self.angle_errors).max()) if len(self.angle_errors) else None

    @property
    def in_order(self) -> bool:
        """Whether the crank meets the rows in order, in one direction, within one turn."""
        return unwrap_in_order(self.psi) is not None

    @property
    def is_sound_crank_rocker(self) -> bool:
        """The paper's conditions: crank, Grashof and order."""
        return self.linkage.grashof == "crank-rocker" and self.in_order

    @property
    def sweep(self) -> tuple[float, float]:
        """The crank's first and last angle: a whole turn, or the task's range if it rocks."""
        first, last = self.psi[0], self.psi[-1]
        if self.rocking:
            return first, last
        return first, first + math.copysign(math.tau, last - first)

    @property
    def transmission_deg(self) -> float:
        """The worst transmission angle over the sweep."""
        return self.linkage.worst_transmission_deg(*self.sweep)

    def errors_within(self, tolerance: float) -> tuple[float | None, float | None]:
        """The largest distance and angle error (degrees) if each length may be off by `tolerance`.

        The worst of the 64 extremes of r1 to r4, rcx and rcy, at this design's crank angles.
        Infinite if one of them locks somewhere in the sweep.
        """
        tolerance = require_number("tolerance", tolerance, 0)
        names = (*LINKS, "rcx", "rcy")
        distance = angle = 0.0
        for signs in np.ndindex(*[2] * len(names)):
            changed = {
                name: getattr(self.linkage, name) + (2 * sign - 1) * tolerance
                for name, sign in zip(names, signs, strict=True)
            }
            made = None
            if min(changed[name] for name in LINKS) > 0:
                made = self.with_linkage(replace(self.linkage, **changed))
            if made is None or made.transmission_deg == 0:
                distance = angle = math.inf
                break
            distance = max(distance, made.max_error or 0.0)
            angle = max(angle, made.max_angle_error_deg or 0.0)
        return (
            distance if len(self.distances) else None,
            angle if len(self.angle_errors) else None,
        )
