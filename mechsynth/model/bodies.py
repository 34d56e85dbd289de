"""The room that a linkage's links take up, in its own pose."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from mechsynth_core.compiled import Floats
from mechsynth_core.kinematics.dyads import GROUND
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.kinematics.linkage import Linkage, LinkagePose
from mechsynth_core.tasks.design import Design


def traces(design: Design[Any]) -> bool:
    """Whether the point is of any use. A four-bar has one even for a task without points."""
    wanted = design.task.has("x") or design.task.kind == "blank"
    return wanted and bool(getattr(design.linkage, "point", True))


def pivots_of(linkage: FourBar | Linkage) -> list[complex]:
    """The crank's first."""
    if isinstance(linkage, FourBar):
        return [linkage.crank_pivot, linkage.rocker_pivot]
    joints = sorted(linkage.links[GROUND], key=lambda joint: joint != linkage.shaft)
    return [linkage.joints[joint] for joint in joints]


def extremes(
    linkage: Linkage, measure: Callable[[LinkagePose], Floats], sweep: tuple[float, float]
) -> tuple[tuple[float, float], tuple[float, float]]:
    """A measure's least and its greatest value, each with the turn at which it comes."""
    most, turn = linkage.least(lambda pose: -measure(pose), *sweep)
    return linkage.least(measure, *sweep), (-most, turn)


def slot_ends(linkage: Linkage, sweep: tuple[float, float]) -> list[list[complex]]:
    """For each slide, the two ends of its joint's run."""
    ends = []
    for slide in linkage.slides:
        (back, _), (on, _) = extremes(linkage, partial(LinkagePose.travel, slide=slide), sweep)
        run = np.nan_to_num([back, on], posinf=0, neginf=0) * np.exp(1j * slide.direction)
        ends.append((linkage.joints[slide.joint] + run).tolist())
    return ends


def corners(
    linkage: Linkage, sweep: tuple[float, float], with_point: bool
) -> dict[str, list[complex]]:
    """Of each link: its joints, then the ends of its slots."""
    found = {
        link: [linkage.joints[joint] for joint in (joints if with_point else linkage.pins(link))]
        for link, joints in linkage.links.items()
    }
    for slide, ends in zip(linkage.slides, slot_ends(linkage, sweep), strict=True):
        found[slide.link] += ends
    return found


def distance_to(points: Any, line: list[complex]) -> Floats:
    """From each point to the nearest place on a polyline."""
    squares = []
    for start, end in pairwise(line):
        arm, step = points - start, end - start
        arm = arm - step * np.clip((arm * (step.conjugate() / (abs(step) ** 2 or 1))).real, 0, 1)
        squares.append(arm.real**2 + arm.imag**2)
    return np.asarray(np.sqrt(np.minimum.reduce(squares)))


def hull(points: list[complex]) -> list[complex]:
    """Counter-clockwise; two points if all are in line, which SciPy's would refuse."""
    ordered = sorted(set(points), key=lambda z: (z.real, z.imag))
    flat, ring = 1e-9 * max(abs(z - ordered[0]) for z in ordered) ** 2, list[complex]()
    for side in (ordered, ordered[::-1]):
        half = list[complex]()
        for z in side:
            while (
                len(half) > 1 and ((half[-1] - half[-2]).conjugate() * (z - half[-2])).imag <= flat
            ):
                half.pop()
            half.append(z)
        ring += half[:-1]
    return ring or ordered
