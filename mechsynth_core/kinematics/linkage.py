"""Any planar linkage that is a chain of dyads, with pins and slides."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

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
from mechsynth_core.kinematics.actuator import Holes, transmission_sine, turns_for_lengths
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
    holes: Holes = field(default_factory=dict)  # those that are misplaced: see `Linkage.built`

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
    def actuator_length(self) -> Floats:
        """From pin to pin. It is NaN for a linkage without an actuator."""
        if not self.linkage.actuator:
            return self.psi * np.nan
        start, end = self.linkage.actuator
        return np.asarray(abs(self.joints[end] - self.joints[start]))

    @cached_property
    def actuator_opening(self) -> Floats:
        """sin² of the actuator's transmission angle. It is negative beyond a dead point."""
        sine = transmission_sine(self.linkage, self.psi, self.holes) * self.linkage.actuator_sense
        return np.asarray(sine * abs(sine))

    @property
    def opening(self) -> Floats:
        """The least of the dyads' and the actuator's. Those that cannot assemble do not count."""
        actuator = [self.actuator_opening] if self.linkage.actuator else []
        return np.asarray(np.fmin.reduce([self.psi * 0 + 1, *self.openings.values(), *actuator]))

    @property
    def transmission_deg(self) -> Floats:
        """The worst dyad's, or the actuator's: 90 is ideal, 0 a dead point."""
        return opening_deg(self.opening)


def opening_deg(opening: Floats) -> Floats:
    return np.degrees(np.arcsin(np.sqrt(np.where(opening < 0, np.nan, opening))))


@dataclass(frozen=True)
class Linkage:
    """`joints` in one pose, as x + iy or (x, y), and `links` that are lists of their names.

    The links "ground" and "crank" share one joint. Each of `slides` is (joint, link, direction):
    the joint runs on a line that is fixed in the link. `point` names the joint that traces a path,
    `body` the link that meets coupler_deg, and `output` the one that meets rocker_deg. Each dyad
    stays on the branch that it has in this pose. `type` is found if it is not given. `actuator`
    names two joints on different links, if a linear actuator between them drives the linkage.
    """

    joints: Mapping[str, complex]
    links: Mapping[str, tuple[str, ...]]
    slides: Sequence[Slide] = ()
    point: str | None = None
    body: str | None = None
    output: str | None = None
    type: str = ""
    actuator: tuple[str, str] | None = None
    dyads: tuple[Dyad, ...] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name, value in checked_parts(**vars(self)).items():
            object.__setattr__(self, name, value)
        object.__setattr__(self, "dyads", find_dyads(self.joints, self.links, self.slides))
        found = type_name(self.dyads, len(self.links), bool(self.actuator))
        object.__setattr__(self, "type", self.type or found)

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
        """The joints that tie a link to other links. The crank's start with its shaft."""
        joints = [joint for joint in self.links[link] if joint not in self._lone_joints]
        if link == CRANK:
            joints.sort(key=lambda joint: joint != self.shaft)
        return joints

    def hinges(self, link: str) -> list[str]:
        """A link's pins, and then an end of the actuator if the link has one of its own."""
        ends = [joint for joint in self.actuator or () if joint in self.links[link]]
        return list(dict.fromkeys([*self.pins(link), *ends]))

    @cached_property
    def _lone_joints(self) -> set[str | None]:
        """The point and the actuator's ends, unless they also join two links or run in a slide."""
        holders = [*self.links.values(), [slide.joint for slide in self.slides]]
        marked = (self.point, *(self.actuator or ()))
        return {joint for joint in marked if sum(joint in joints for joints in holders) == 1}

    @cached_property
    def actuator_links(self) -> list[str]:
        """The link that carries each end of the actuator."""
        links = sorted(self.links, key=lambda link: link != GROUND)
        return [next(k for k in links if end in self.links[k]) for end in self.actuator or ()]

    @cached_property
    def actuator_sense(self) -> float:
        """1 if the actuator lengthens as the crank turns on from this pose, and else -1."""
        return math.copysign(1, transmission_sine(self, np.zeros(1), {})[0])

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
        """From a link's first pin to its second; or else along its slide, or to another joint."""
        first, *others = self.pins(link)
        to_pins = [self.joints[joint] - self.joints[first] for joint in others]
        slots = [cmath.rect(1, slide.direction) for slide in self.slides if slide.link == link]
        joints = (*self.hinges(link), *self.links[link])
        to_any = [self.joints[joint] - self.joints[first] for joint in joints]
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

    def built(self, psi: Floats, errors: Holes) -> LinkagePose:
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
        return LinkagePose(self, psi, parts.at, parts.frames, openings, errors)

    def driven(self, psi: Floats, errors: Holes) -> LinkagePose:
        """Like `built`, but an actuator keeps the length that it has at `psi` without errors."""
        if self.actuator:
            psi = turns_for_lengths(self, self.built(psi, {}).actuator_length, psi, errors)
        return self.built(psi, errors)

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
        """The least transmission angle between two turns; 0 if it locks on the way."""
        opening, _ = self.least(lambda pose: pose.opening, start, stop)
        return math.degrees(math.asin(math.sqrt(opening))) if opening > 1e-12 else 0.0

    @property
    def turns_fully(self) -> bool:
        return self.worst_transmission_deg() > 0
