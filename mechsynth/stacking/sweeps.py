"""What passes over what, seen from the front, at some time in a linkage's motion."""

from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from mechsynth.model.bodies import distance_to, hull, traces
from mechsynth.model.hardware import WALL, Kit
from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.kinematics.dyads import CRANK, GROUND
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

_STEPS = 180
# A slot runs this far beyond each end of its pin's travel.
_OVERRUN = 2.0


def in_millimetres(design: Design[Any], kit: Kit) -> Design[Linkage]:
    """Posed at row 1, without its task, and without a point that the task has no use for."""
    posed, scale = design.as_linkage(), kit.scale(design.task)
    linkage = posed.linkage
    if not traces(design):
        links = {link: linkage.pins(link) for link in linkage.links}
        used = {*(j for own in links.values() for j in own), *(s.joint for s in linkage.slides)}
        joints = {joint: at for joint, at in linkage.joints.items() if joint in used}
        linkage = replace(linkage, joints=joints, links=links, point=None)  # type: ignore[arg-type]
    linkage = replace(linkage, joints={joint: scale * at for joint, at in linkage.joints.items()})
    return Design(linkage, Task.blank(len(posed.psi), "mm"), posed.psi, rocking=design.rocking)


class Sweeps:
    """For a design in millimetres. A link is the band of radius `radii` around its `corners`.

    members: the links that each joint goes through. One with several needs a screw.
    slots: the two ends of each slide's slot.
    widths: the radius of what is on each joint's screw.
    apart: the least distance between any two joints.
    meet, over, overlap: the pairs that touch: of screws, of a link and a screw, and of links.
    """

    def __init__(self, design: Design[Linkage], kit: Kit) -> None:
        self.design, self.kit, linkage = design, kit, design.linkage
        self.linkage, self.shaft = linkage, kit.d_shaft or 0.0
        self.pose = pose = linkage.pose(np.linspace(*design.sweep, _STEPS + 1))
        self.members = {joint: list[str]() for joint in linkage.joints}
        self.slots, corners = list[tuple[complex, complex]](), dict[str, list[complex]]()
        for link, joints in linkage.links.items():
            corners[link] = [linkage.joints[joint] for joint in joints]
            for joint in joints:
                self.members[joint].append(link)
        for slide in linkage.slides:
            travel, along = pose.travel(slide), np.exp(1j * slide.direction)
            runs = travel.min() - _OVERRUN, travel.max() + _OVERRUN
            back, on = (complex(linkage.joints[slide.joint] + run * along) for run in runs)
            self.slots.append((back, on))
            corners[slide.link] += [back, on]
            self.members[slide.joint].append(slide.link)
        self.corners = {link: hull(own) for link, own in corners.items()}
        self.radii = dict.fromkeys(corners, kit.width / 2)
        self.radii[CRANK] = max(kit.width / 2, self.shaft / 2 + 1.5 * WALL)
        self.links = [link for link in linkage.links if link != GROUND]
        self._find_contacts()

    def _find_contacts(self) -> None:
        kit, pose, joints = self.kit, self.pose, list(self.members)
        radius = self.widths = dict.fromkeys(joints, kit.radius)
        radius[self.linkage.shaft] = max(kit.radius, self.shaft / 2)
        paths, pairs = np.array([pose.joints[j] for j in joints]), list(combinations(joints, 2))
        first, second = np.triu_indices(len(joints), 1)
        self.apart = dict(zip(pairs, _nearest(paths[first] - paths[second], [0j]), strict=True))
        self.meet = [(a, b) for a, b in pairs if self.apart[a, b] < radius[a] + radius[b] + kit.air]

        owners = [link for link in self.links for _ in self.corners[link]]
        tips = np.array([pose.frames[k](z) for k in self.links for z in self.corners[k]])
        self.over, self.overlap = list[tuple[str, str]](), set[frozenset[str]]()
        for link in self.links:
            anchor, at, turn = pose.frames[link]
            seen = (np.vstack([paths, tips]) - at) * np.conj(turn) + anchor
            room = _nearest(seen, self.corners[link]) - self.radii[link] - kit.air
            for joint, gap in zip(joints, room, strict=False):
                if gap < radius[joint] and link not in self.members[joint]:
                    self.over.append((link, joint))
            # Two convex shapes come together corner first, unless they lie across from the start.
            for other, gap in zip(owners, room[len(joints) :], strict=True):
                if other != link and gap < self.radii[other]:
                    self.overlap.add(frozenset((link, other)))
        for pair in combinations(self.links, 2):
            if _cross(*(self.corners[link] for link in pair)):
                self.overlap.add(frozenset(pair))


def _nearest(paths: Complexes, ring: list[complex]) -> Floats:
    """How near each path may come to a convex polygon, between its samples too."""
    squares = distance_to(paths, [*ring, ring[0]] if len(ring) != 2 else ring) ** 2
    if len(ring) > 2:
        sides = (((paths - a) * np.conj(b - a)).imag > 0 for a, b in _edges(ring))
        squares[np.logical_and.reduce(list(sides))] = 0.0
    between = np.minimum(squares[:, 1:], squares[:, :-1]) - abs(np.diff(paths) / 2) ** 2
    return np.asarray(np.sqrt(between.min(axis=1).clip(0)))


def _edges(ring: list[complex]) -> list[tuple[complex, complex]]:
    return list(zip(ring, [*ring[1:], ring[0]], strict=True))


def _cross(ring: list[complex], other: list[complex]) -> bool:
    def parts(a: complex, b: complex, p: complex, q: complex) -> bool:
        return ((p - a) * (b - a).conjugate()).imag * ((q - a) * (b - a).conjugate()).imag < 0

    return any(parts(*e, *f) and parts(*f, *e) for e in _edges(ring) for f in _edges(other))
