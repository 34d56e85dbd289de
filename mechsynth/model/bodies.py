"""The room that a linkage's links take up, in its own pose."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mechsynth_core.compiled import Floats
from mechsynth_core.kinematics.dyads import GROUND
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.kinematics.linkage import Linkage, LinkagePose
from mechsynth_core.tasks.design import Design


def traces(design: Design[Any]) -> bool:
    """Whether the point is of any use. A four-bar has one even for a task without points."""
    wanted = design.task.has("x") or design.task.kind == "blank"
    return wanted and bool(getattr(design.linkage, "point", True))


def is_actuated(design: Design[Any]) -> bool:
    return bool(getattr(design.linkage, "actuator", None))


def pivots_of(linkage: FourBar | Linkage) -> list[complex]:
    """The crank's first."""
    if isinstance(linkage, FourBar):
        return [linkage.crank_pivot, linkage.rocker_pivot]
    return [linkage.joints[joint] for joint in pivot_names(linkage)]


def pivot_names(linkage: Linkage) -> list[str]:
    return sorted(linkage.links[GROUND], key=lambda joint: joint != linkage.shaft)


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
        link: [linkage.joints[joint] for joint in (joints if with_point else linkage.hinges(link))]
        for link, joints in linkage.links.items()
    }
    for slide, ends in zip(linkage.slides, slot_ends(linkage, sweep), strict=True):
        found[slide.link] += ends
    return found


def hull(points: list[complex]) -> list[complex]:
    """The convex hull, counter-clockwise from its leftmost corner. Points in line give two."""
    ends = max(product(points, points), key=lambda pair: abs(pair[0] - pair[1]))
    if len(in_order := sorted(set(points), key=lambda z: (z.real, z.imag))) == 3:
        a, b, c = in_order
        if abs(area := ((b - a).conjugate() * (c - a)).imag) > 1e-6 * abs(ends[0] - ends[1]) ** 2:
            return [a, b, c] if area > 0 else [a, c, b]  # far faster than shapely
    if len(in_order) > 2:
        import shapely  # slow to import, and a search without a kit needs no hull

        rounding = 1e-9 * abs(ends[0] - ends[1])
        shape = shapely.convex_hull(shapely.linestrings(as_xy(points)))
        shape = shapely.simplify(shape, rounding, preserve_topology=False)
        if shape.area:
            ring = shapely.get_coordinates(shape.normalize())[:0:-1]
            return [complex(x, y) for x, y in ring.tolist()]
    return sorted(set(ends), key=lambda z: (z.real, z.imag))


def as_xy(points: ArrayLike) -> Floats:
    """Complex points as the pairs (x, y) that shapely and other libraries take."""
    z = np.asarray(points, complex)
    return np.stack([z.real, z.imag], axis=-1)
