"""The flat parts of a kit: its links, its base, a bridge if it has one, and the spacer."""

import cmath
import math
from dataclasses import dataclass, field, replace
from itertools import combinations, count, product
from string import ascii_uppercase

import numpy as np

from mechsynth.building.outlines import Outline, band, d_shape
from mechsynth.model.bodies import hull
from mechsynth.model.names import unused
from mechsynth.stacking.layers import Stacking
from mechsynth.stacking.sweeps import Sweeps
from mechsynth.views.scene import bounding_box
from mechsynth_core.kinematics.dyads import CRANK, GROUND
from mechsynth_core.kinematics.linkage import Linkage

# How deep the flat of a D-shaft is.
FLAT = 0.5


@dataclass(frozen=True)
class Hole:
    """A slot has two `ends`. A D has a `flat`, which is the direction in which that lies."""

    mark: str
    ends: tuple[complex, ...]
    diameter: float
    flat: complex = 0j

    def outline(self, kerf: float = 0.0) -> Outline:
        radius = (self.diameter - kerf) / 2
        if self.flat:
            return d_shape(self.ends[0], radius, self.flat * (radius - FLAT))
        return band(list(self.ends), radius)


@dataclass(frozen=True)
class Plate:
    """The band of `radius` around `corners`, with holes."""

    name: str
    link: str
    corners: list[complex]
    radius: float
    holes: list[Hole] = field(default_factory=list)

    def outline(self, kerf: float = 0.0) -> Outline:
        return band(self.corners, self.radius + kerf / 2)

    def moved(self, turn: complex, shift: complex) -> "Plate":
        holes = [
            replace(hole, ends=tuple(turn * z + shift for z in hole.ends), flat=turn * hole.flat)
            for hole in self.holes
        ]
        return replace(self, corners=[turn * z + shift for z in self.corners], holes=holes)

    @property
    def extent(self) -> complex:
        low, high = bounding_box(np.array(self.corners))
        return high - low + self.radius * (2 + 2j)

    def laid_flat(self) -> "Plate":
        """Turned to be as low as it can, never mirrored, with its lower left at the origin."""
        edges = [b - a for a, b in zip(self.corners, np.roll(self.corners, -1), strict=True)]
        turned = [self.moved(complex(abs(edge) / edge) if edge else 1, 0) for edge in edges]
        best = min(turned, key=lambda plate: round(plate.extent.imag, 6))
        low, _ = bounding_box(np.array(best.corners))
        return best.moved(1, self.radius * (1 + 1j) - low)


def letters_of(linkage: Linkage) -> dict[str, str]:
    """A short mark for each joint: its own name, if all the names are that short."""
    if all(len(joint) <= 2 and joint.isascii() and joint.isalnum() for joint in linkage.joints):
        return {joint: joint for joint in linkage.joints}
    plain = ascii_uppercase.replace("P", "").replace("I", "").replace("O", "")
    marks = ("".join(each) for n in count(1) for each in product(plain, repeat=n))
    return {joint: "P" if joint == linkage.point else next(marks) for joint in linkage.joints}


def link_plates(sweeps: Sweeps) -> list[Plate]:
    return [
        Plate(link, link, sweeps.corners[link], sweeps.radii[link], _holes(sweeps, link))
        for link in sweeps.links
    ]


def _holes(sweeps: Sweeps, link: str) -> list[Hole]:
    linkage, kit, letters = sweeps.linkage, sweeps.kit, letters_of(sweeps.linkage)
    holes = list[Hole]()
    for joint in sorted(linkage.links[link], key=lambda joint: len(sweeps.members[joint]) < 2):
        hole = Hole(letters[joint], (linkage.joints[joint],), kit.hole)
        if joint == linkage.shaft and kit.d_shaft and link == CRANK:  # a press fit
            span = linkage.span(CRANK)
            hole = replace(hole, diameter=kit.d_shaft, flat=-span / abs(span))
        elif joint == linkage.shaft and kit.d_shaft:
            hole = replace(hole, diameter=kit.d_shaft + kit.clearance)
        if not any(abs(hole.ends[0] - other.ends[0]) < 0.1 for other in holes):
            holes.append(hole)
    slots = zip(linkage.slides, sweeps.slots, strict=True)
    return holes + [Hole(letters[s.joint], ends, kit.hole) for s, ends in slots if s.link == link]


def frame_plates(stacking: Stacking) -> tuple[list[Plate], list[complex], list[Hole]]:
    """The base and any bridge; the places of the mounting holes; and the holes of the posts."""
    sweeps = stacking.sweeps
    kit, letters = sweeps.kit, letters_of(sweeps.linkage)
    holes = _holes(sweeps, GROUND)
    hung = [letters[joint] for joint in stacking.arrangement.hung]
    above = [hole for hole in holes if hole.mark in hung and len(hole.ends) == 1]
    posts = _posts(sweeps, complex(np.mean([hole.ends[0] for hole in above]))) if above else []
    numbers = (str(number) for number in count(1) if str(number) not in letters.values())
    shared = [Hole(next(numbers), (at,), kit.hole) for at in posts]
    below = [hole for hole in holes if hole not in above] + shared
    held = [at for hole in below for at in hole.ends]
    choices = [_around(held, k * (kit.spacing + kit.radius)) for k in (1, 1.5, 2)]
    # The crank stands lower if its pin need not pass over a mounting screw.
    pins = set(sweeps.linkage.links[CRANK])
    mounts = min(choices, key=lambda places: bool(pins & passing_near(sweeps, places)))
    below += [Hole("", (at,), kit.hole) for at in mounts]
    names = [unused(name, sweeps.links, " plate") for name in ("base", "bridge")]
    plates = [Plate(names[0], GROUND, mounts, kit.width / 2 + 1, below)]
    if above:
        corners = [hole.ends[0] for hole in above + shared]
        plates.append(Plate(names[1], GROUND, hull(corners), 0.75 * kit.width, above + shared))
    return plates, mounts, shared


def passing_near(sweeps: Sweeps, places: list[complex]) -> set[str]:
    """The joints whose screws could meet a screw at one of these places."""
    room = 2 * sweeps.kit.radius + sweeps.kit.air
    return {
        joint
        for joint, path in sweeps.pose.joints.items()
        if abs(path[:, np.newaxis] - places).min() < room + abs(np.diff(path)).max() / 2
    }


def _around(points: list[complex], margin: float) -> list[complex]:
    """The corners of the smallest rectangle that keeps a margin around these."""
    ways = [(b - a) / abs(b - a) for a, b in combinations(points, 2) if a != b] or [1 + 0j]

    def rectangle(way: complex) -> list[complex]:
        low, high = bounding_box(np.array(points) / way)
        xs, ys = (low.real - margin, high.real + margin), (low.imag - margin, high.imag + margin)
        return [way * complex(xs[j], ys[k]) for j, k in ((0, 0), (1, 0), (1, 1), (0, 1))]

    return min(map(rectangle, ways), key=lambda r: round(abs((r[1] - r[0]) * (r[3] - r[0])), 3))


def _posts(sweeps: Sweeps, middle: complex) -> list[complex]:
    """The ends of the shortest line through `middle` that reaches beyond all that moves."""
    frames, kit = sweeps.pose.frames, sweeps.kit
    swept = np.array([frames[k](z) for k in sweeps.links for z in sweeps.corners[k]]) - middle
    margin = max(*sweeps.radii.values(), kit.radius) + kit.radius + 2 * kit.air
    ways = [cmath.rect(1, math.pi * k / 24) for k in range(24)]
    way = min(ways, key=lambda way: round(float(np.ptp((swept / way).real)), 3))
    along = (swept / way).real
    return [middle + way * float(end) for end in (along.min() - margin, along.max() + margin)]
