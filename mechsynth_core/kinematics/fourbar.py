"""The four-bar linkage in the paper's notation (its Figure 2)."""

import cmath
import math
from dataclasses import dataclass
from numbers import Complex

import numpy as np
from numpy.typing import ArrayLike

from mechsynth_core.compiled import Complexes, Flags, Floats, inlined, times
from mechsynth_core.errors import (
    AssemblyError,
    InputError,
    require_choice,
    require_dimension,
    require_flag,
    require_floats,
    require_length,
    require_number,
    require_type,
)
from mechsynth_core.kinematics.linkage import Linkage

LINKS = ("r1", "r2", "r3", "r4")
VARIABLES = ("x0", "y0", *LINKS, "rcx", "rcy", "gamma")
_GRASHOF_BY_SHORTEST = ("double-crank", "crank-rocker", "double-rocker", "rocker-crank")
_AS_LINKS = {
    "ground": ("crank_pivot", "rocker_pivot"),
    "crank": ("crank_pivot", "crank_pin"),
    "coupler": ("crank_pin", "rocker_pin", "point"),
    "rocker": ("rocker_pivot", "rocker_pin"),
}


@inlined
def coupler_direction(
    dx: float, dy: float, r3: float, r4: float, branch: float
) -> tuple[float, float]:
    """The coupler's unit vector, given the diagonal from the crank pin to the rocker's pivot.

    It intersects two circles, which avoids the 0/0 of the half-angle formula. NaN if they miss.
    """
    diagonal2 = dx * dx + dy * dy
    along = 0.5 * (r3 * r3 - r4 * r4 + diagonal2)
    across = -branch * np.sqrt(r3 * r3 * diagonal2 - along * along)
    scale = 1 / (r3 * diagonal2)
    return times(along * scale, across * scale, dx, dy)


def wrap(angle: ArrayLike) -> Floats:
    """The same direction, in [-π, π]."""
    angles = np.asarray(angle, dtype=float)
    return angles - math.tau * np.rint(angles / math.tau)


def unwrap_in_order(angles: ArrayLike) -> Floats | None:
    """The same directions, rising or falling within one turn; None if they are out of order."""
    given = np.asarray(angles, dtype=float)
    steps, rounding = given[1:] - given[:-1], 1e-9

    def is_one_way(moves: Floats) -> bool:
        rises, falls = moves.max(initial=0) > rounding, moves.min(initial=0) < -rounding
        return not (rises and falls) and abs(moves.sum()) <= math.tau + rounding

    if is_one_way(steps):
        return given.copy()
    # The whole turns to take from each step, so that all steps rise; or so that all fall.
    for turns in ((steps + rounding) // math.tau, -((rounding - steps) // math.tau)):
        if is_one_way(steps - math.tau * turns):
            return given - math.tau * np.append(0, np.cumsum(turns))
    return None


@dataclass(frozen=True, eq=False)
class Pose:
    """Positions (x + iy, in the world) and angles (from the ground link) at each crank angle."""

    crank_pin: Complexes
    rocker_pin: Complexes
    point: Complexes
    psi: Floats
    theta: Floats
    phi: Floats

    @property
    def transmission_deg(self) -> Floats:
        """The acute angle between coupler and rocker: 90 is ideal, 0 a dead point."""
        between = np.degrees(np.abs(wrap(self.phi - self.theta)))
        return np.minimum(between, 180 - between)


@dataclass(frozen=True)
class FourBar:
    """Ground r1, crank r2, coupler r3 and rocker r4.

    The crank's pivot is (x0, y0) and the ground link points along `gamma`. (rcx, rcy) is the
    coupler point in the coupler's frame, from the crank pin. `branch` -1 is the paper's root.
    """

    x0: float
    y0: float
    r1: float
    r2: float
    r3: float
    r4: float
    rcx: float
    rcy: float
    gamma: float
    branch: int = -1

    def __post_init__(self) -> None:
        for name in VARIABLES:
            check = require_length if name in LINKS else require_dimension
            object.__setattr__(self, name, check(name, getattr(self, name)))
        require_choice("branch", self.branch, (-1, 1))
        object.__setattr__(self, "branch", int(self.branch))

    @classmethod
    def from_joints(
        cls,
        crank_pivot: complex,
        crank_pin: complex,
        rocker_pin: complex,
        rocker_pivot: complex,
        point: complex,
    ) -> "FourBar":
        """The linkage that has its joints and coupler point at these places in one pose."""
        for joint in (crank_pivot, crank_pin, rocker_pin, rocker_pivot, point):
            require_type("a joint", np.asarray(joint, object)[()], Complex, "a number, x + iy")
            require_floats("a joint", [joint.real, joint.imag])
        ground, coupler = rocker_pivot - crank_pivot, rocker_pin - crank_pin
        if coupler == 0:
            raise InputError("the crank pin and the rocker pin coincide")
        arm = (point - crank_pin) * abs(coupler) / coupler
        side = (coupler * (rocker_pivot - crank_pin).conjugate()).imag
        return cls(
            x0=crank_pivot.real,
            y0=crank_pivot.imag,
            r1=abs(ground),
            r2=abs(crank_pin - crank_pivot),
            r3=abs(coupler),
            r4=abs(rocker_pin - rocker_pivot),
            rcx=arm.real,
            rcy=arm.imag,
            gamma=cmath.phase(ground) % math.tau,
            branch=-1 if side >= 0 else 1,
        )

    @property
    def lengths(self) -> tuple[float, float, float, float]:
        return self.r1, self.r2, self.r3, self.r4

    @property
    def crank_pivot(self) -> complex:
        return complex(self.x0, self.y0)

    @property
    def rocker_pivot(self) -> complex:
        return self.crank_pivot + cmath.rect(self.r1, self.gamma)

    @property
    def grashof(self) -> str:
        """crank-rocker, double-crank, double-rocker, rocker-crank, change-point or non-Grashof."""
        shortest, second, third, longest = sorted(self.lengths)
        slack = second + third - shortest - longest
        if abs(slack) <= 1e-12 * longest:
            return "change-point"
        return _GRASHOF_BY_SHORTEST[self.lengths.index(shortest)] if slack > 0 else "non-Grashof"

    @property
    def turns_fully(self) -> bool:
        return self.grashof in ("crank-rocker", "double-crank")

    def assembles(self, psi: ArrayLike) -> Flags:
        return np.isfinite(self.pose(psi, strict=False).theta)

    def pose(self, psi: ArrayLike, *, strict: bool = True) -> Pose:
        """The pose at each crank angle. Where there is none: an error, or NaN if not `strict`."""
        angles, strict = require_floats("psi", psi), require_flag("strict", strict)
        if strict and not np.isfinite(angles).all():
            raise InputError("the crank angle psi must be finite")
        crank = self.r2 * np.exp(1j * angles)
        diagonal = self.r1 - crank
        with np.errstate(invalid="ignore", divide="ignore"):
            diagonal2 = diagonal.real**2 + diagonal.imag**2
            along = (self.r3**2 - self.r4**2 + diagonal2) / 2
            across2 = self.r3**2 * diagonal2 - along**2
            # At a dead point the circles touch, and rounding must not part them.
            across2 = np.where(across2 > -1e-12 * along**2, np.abs(across2), np.nan)
            across = -self.branch * np.sqrt(across2)
            coupler = (along + 1j * across) * diagonal / diagonal2
        if strict and (apart := ~np.isfinite(coupler)).any():
            raise AssemblyError(
                f"the linkage cannot assemble at psi = {math.degrees(angles[apart][0]):.2f}°: "
                f"coupler and rocker span {abs(self.r3 - self.r4):.6g} to "
                f"{self.r3 + self.r4:.6g}, but must bridge {math.sqrt(diagonal2[apart][0]):.6g}"
            )
        rocker = coupler - diagonal
        origin, turn = self.crank_pivot, cmath.rect(1, self.gamma)
        return Pose(
            crank_pin=origin + turn * crank,
            rocker_pin=origin + turn * (crank + coupler),
            point=origin + turn * (crank + complex(self.rcx, self.rcy) / self.r3 * coupler),
            psi=angles,
            theta=np.arctan2(coupler.imag, coupler.real),
            phi=np.arctan2(rocker.imag, rocker.real),
        )

    def as_linkage(self, psi: float) -> Linkage:
        """The same mechanism as a `Linkage`, described in its pose at that crank angle."""
        pose = self.pose(require_number("psi", psi))
        joints = {
            "crank_pivot": self.crank_pivot,
            "crank_pin": complex(pose.crank_pin),
            "rocker_pin": complex(pose.rocker_pin),
            "rocker_pivot": self.rocker_pivot,
            "point": complex(pose.point),
        }
        return Linkage(joints, _AS_LINKS, point="point", output="rocker", type=self.grashof)

    def speed_ratios(self, pose: Pose) -> tuple[Floats, Floats]:
        """dθ/dψ and dφ/dψ: how fast coupler and rocker turn when the crank turns at 1."""
        require_type("pose", pose, Pose, "the result of FourBar.pose")
        across = np.sin(pose.phi - pose.theta)
        return (
            self.r2 * np.sin(pose.psi - pose.phi) / (self.r3 * across),
            self.r2 * np.sin(pose.psi - pose.theta) / (self.r4 * across),
        )

    def cognates(self, psi: ArrayLike | None = None) -> tuple["FourBar", ...]:
        """The two other linkages with the same coupler curve (Roberts' theorem).

        The first meets each point at the same psi. The second is driven through this one's coupler
        angle, and changes branch where crank and rocker are parallel or on this one's other
        circuit. It has the branch of most of the crank angles `psi`, or else of the most open pose.
        There are none if the coupler point lies on a pin, or if no pose assembles.
        """
        share = complex(self.rcx, self.rcy) / self.r3
        poses = self.pose(np.linspace(0, math.pi, 181) if psi is None else psi, strict=False)
        assembled = np.isfinite(poses.theta)
        if min(abs(share), abs(1 - share)) < 1e-9 or not assembled.any():
            return ()
        side = np.sin(poses.phi - poses.psi) > 0
        usual = assembled if psi is None else assembled & (side == (side[assembled].mean() >= 0.5))
        # Of those poses, the most open one is the best conditioned.
        pose = self.pose(poses.psi[usual][poses.transmission_deg[usual].argmax()])
        start, end = self.crank_pivot, self.rocker_pivot
        crank_pin, rocker_pin, point = map(complex, (pose.crank_pin, pose.rocker_pin, pose.point))
        third = start + share * (end - start)
        return (
            FourBar.from_joints(
                third,
                third + (1 - share) * (crank_pin - start),
                end + point - rocker_pin,
                end,
                point,
            ),
            FourBar.from_joints(
                start, start + point - crank_pin, third + share * (rocker_pin - end), third, point
            ),
        )

    def worst_transmission_deg(self, start: float = 0.0, stop: float = math.tau) -> float:
        """The least transmission angle between two crank angles; 0 if it locks on the way."""
        ends = (end[()] if isinstance(end, np.ndarray) else end for end in (start, stop))
        low, high = sorted(require_number("a crank angle", end) for end in ends)
        # The diagonal is longest and shortest at the ends, or with the crank along the ground.
        half_turns = range(math.ceil(low / math.pi), math.floor(high / math.pi) + 1)
        steepest = max(
            abs(self.r3**2 + self.r4**2 - abs(self.r1 - cmath.rect(self.r2, psi)) ** 2)
            for psi in (low, high, *(k * math.pi for k in half_turns[:2]))
        )
        return math.degrees(math.acos(min(1.0, steepest / (2 * self.r3 * self.r4))))
