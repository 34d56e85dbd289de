"""Any planar linkage that is a chain of dyads, with pins and slides."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.errors import (
    AssemblyError,
    InputError,
    require_flag,
    require_floats,
    require_number,
)
from mechsynth_core.kinematics.describing import checked_parts, type_name
from mechsynth_core.kinematics.dyads import CRANK, GROUND, Dyad, Frame, Slide, find_dyads
from mechsynth_core.kinematics.solving import Assembly

_STEPS = 720
# `least` looks closer at the lowest dips of a sweep, a few times over.
_DIPS, _ZOOMS, _ZOOM = 12, 3, np.linspace(-1, 1, 33)


@dataclass(frozen=True, eq=False)
class LinkagePose:
    """A linkage at each crank turn `psi`: its `joints` as x + iy, NaN where they do not meet."""

    linkage: "Linkage"
    psi: Floats
    joints: dict[str, Complexes]
    frames: dict[str, Frame]
    openings: dict[str, Floats]  # sin² of the transmission angle, by each dyad's joint

    def turn(self, link: str | None) -> Floats:
        """How far a link has turned from the linkage's own pose, in [-π, π]."""
        return self.psi * 0 + (np.angle(self.frames[link].turn) if link else np.nan)

    def travel(self, slide: Slide | None = None) -> Floats:
        """How far a slide's joint has run along it; by default the linkage's `slider`."""
        if not (slide := slide or self.linkage.slider):
            return self.psi * np.nan
        frame = self.frames[slide.link]
        moved = self.joints[slide.joint] - frame(self.linkage.joints[slide.joint])
        return np.asarray((moved / frame.turn * cmath.rect(1, -slide.direction)).real)

    @property
    def point(self) -> Complexes:
        return self.joints.get(self.linkage.point or "", np.full(self.psi.shape, np.nan * 1j))

    @property
    def theta(self) -> Floats:
        return self.turn(self.linkage.body)

    @property
    def phi(self) -> Floats:
        return self.turn(self.linkage.output)

    @property
    def opening(self) -> Floats:
        """The least of `openings`. A dyad beyond one that cannot assemble does not count."""
        return np.asarray(np.fmin.reduce([self.psi * 0 + 1, *self.openings.values()]))

    @property
    def transmission_deg(self) -> Floats:
        """The worst dyad's: 90 is ideal, 0 a dead point."""
        return np.degrees(np.arcsin(np.sqrt(np.where(self.opening < 0, np.nan, self.opening))))


@dataclass(frozen=True)
class Linkage:
    """`joints` in one pose, as x + iy or (x, y), and `links` that are lists of their names.

    The links "ground" and "crank" share one joint. Each of `slides` is (joint, link, direction):
    the joint runs on a line that is fixed in the link. `point` names the joint that traces a path,
    `body` the link that meets coupler_deg, and `output` the one that meets rocker_deg. Each dyad
    stays on the branch that it has in this pose. `type` is found if it is not given.
    """

    joints: Mapping[str, complex]
    links: Mapping[str, tuple[str, ...]]
    slides: Sequence[Slide] = ()
    point: str | None = None
    body: str | None = None
    output: str | None = None
    type: str = ""
    dyads: tuple[Dyad, ...] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name, value in checked_parts(**vars(self)).items():
            object.__setattr__(self, name, value)
        object.__setattr__(self, "dyads", find_dyads(self.joints, self.links, self.slides))
        object.__setattr__(self, "type", self.type or type_name(self.dyads, len(self.links)))

    def __hash__(self) -> int:
        return hash(frozenset(self.joints.items()))

    @cached_property
    def shaft(self) -> str:
        """The joint that the crank turns about."""
        return next(joint for joint in self.links[CRANK] if joint in self.links[GROUND])

    @property
    def slider(self) -> Slide | None:
        """The slide that meets a task's `slider`: the first in the ground, or else the first."""
        return min(self.slides, key=lambda slide: slide.link != GROUND, default=None)

    def pins(self, link: str) -> list[str]:
        """A link's joints, without a point that only traces. The crank's start with its shaft."""
        joints = [joint for joint in self.links[link] if joint != self._lone_point]
        if link == CRANK:
            joints.sort(key=lambda joint: joint != self.shaft)
        return joints

    @cached_property
    def _lone_point(self) -> str | None:
        """The point, unless it also joins two links or runs in a slide."""
        holders = [*self.links.values(), [slide.joint for slide in self.slides]]
        return self.point if sum(self.point in joints for joints in holders) == 1 else None

    @cached_property
    def distances(self) -> dict[tuple[str, str, str], float]:
        """Between any two pins of one link, by (link, joint, joint)."""
        return {
            (link, a, b): abs(self.joints[a] - self.joints[b])
            for link in self.links
            for a, b in combinations(self.pins(link), 2)
        }

    @property
    def lengths(self) -> tuple[float, ...]:
        return tuple(self.distances.values()) or (abs(self.span(CRANK)),)

    def span(self, link: str) -> complex:
        """From a link's first pin to its second; or else along its slide, or to its point."""
        first, *others = self.pins(link)
        to_pins = [self.joints[joint] - self.joints[first] for joint in others]
        slots = [cmath.rect(1, slide.direction) for slide in self.slides if slide.link == link]
        to_any = [self.joints[joint] - self.joints[first] for joint in self.links[link]]
        return next((vector for vector in (*to_pins, *slots, *to_any) if vector), 1 + 0j)

    def pose(self, psi: ArrayLike, *, strict: bool = True) -> LinkagePose:
        """With the crank turned by each `psi`. Where it cannot be: an error, or NaN."""
        angles, strict = require_floats("psi", psi), require_flag("strict", strict)
        if strict and not np.isfinite(angles).all():
            raise InputError("the crank's turn psi must be finite")
        pose = self.built(angles, {})
        if not strict:
            return pose
        for joint, places in pose.joints.items():
            for angle in angles[~np.isfinite(places)][:1]:
                raise AssemblyError(
                    f"the linkage cannot assemble at joint {joint} with the crank turned by "
                    f"{math.degrees(angle):.2f}°"
                )
        return pose

    def built(self, psi: Floats, errors: Mapping[tuple[str, str], Any]) -> LinkagePose:
        """The pose if each (link, joint) in `errors` has its hole, or slot, misplaced by that."""
        parts, openings = Assembly(self.joints, errors), {}
        with np.errstate(all="ignore"):
            parts.frames[GROUND] = Frame(0, 0, 1 + 0j)
            for joint in self.links[GROUND]:
                parts.at[joint] = parts.hole(GROUND, joint) + np.zeros(psi.shape)
            shaft = self.shaft
            parts.frames[CRANK] = Frame(parts.hole(CRANK, shaft), parts.at[shaft], np.exp(1j * psi))
            parts.carry(CRANK, self.links[CRANK])
            for dyad in self.dyads:
                opening = parts.add(dyad)
                if dyad.bases[0] != dyad.bases[1]:  # a triangle of bars does not bend
                    openings[dyad.joint] = opening + psi * 0
                for link in (hold.link for hold in dyad.holds if hold.link):
                    parts.carry(link, self.links[link])
        return LinkagePose(self, psi, parts.at, parts.frames, openings)

    def turned(self, psi: float) -> "Linkage":
        """The same linkage, described in the pose that it has after that turn of the crank."""
        pose = self.pose(require_number("psi", psi))
        slides = [s._replace(direction=s.direction + float(pose.turn(s.link))) for s in self.slides]
        joints = {joint: complex(pose.joints[joint]) for joint in self.joints}
        return replace(self, joints=joints, slides=slides)

    def sweep(self, start: float, stop: float, steps: int = _STEPS) -> Floats:
        """Even steps, and the turns that bring the crank in line with the ground or across it."""
        low, high = sorted(require_number("a turn", end, -1e61, 1e61) for end in (start, stop))
        level = cmath.phase(self.span(GROUND) / self.span(CRANK))
        quarters = [low + (level + k * math.pi / 2 - low) % math.tau for k in range(4)]
        even = low + (high - low) / steps * np.arange(steps + 1)
        return np.sort(np.append(even, [angle for angle in quarters if angle < high]))

    def least(
        self, measure: Callable[[LinkagePose], Floats], start: float, stop: float
    ) -> tuple[float, float]:
        """The least value of `measure(pose)` in a sweep, and the turn at which it falls."""

        def measured(psi: Floats) -> Floats:
            return np.nan_to_num(measure(self.built(psi, {})), nan=np.inf)

        psi = self.sweep(start, stop)
        values = measured(psi)
        around = np.concatenate([[np.inf], values, [np.inf]])
        dips = np.flatnonzero((values <= around[:-2]) & (values <= around[2:]))
        best = psi[dips[np.argsort(values[dips])[:_DIPS]]]
        width = (psi[-1] - psi[0]) / _STEPS
        for _ in range(_ZOOMS):
            near = np.clip(best[:, np.newaxis] + width * _ZOOM, psi[0], psi[-1])
            values = measured(near)
            best = near[np.arange(len(near)), values.argmin(axis=1)]
            width /= len(_ZOOM) // 2
        return float(values.min()), float(near.flat[values.argmin()])

    def worst_transmission_deg(self, start: float = 0.0, stop: float = math.tau) -> float:
        """The least transmission angle of any dyad between two turns; 0 if it locks on the way."""
        opening, _ = self.least(lambda pose: pose.opening, start, stop)
        return math.degrees(math.asin(math.sqrt(opening))) if opening > 1e-12 else 0.0

    @property
    def turns_fully(self) -> bool:
        return self.worst_transmission_deg() > 0
