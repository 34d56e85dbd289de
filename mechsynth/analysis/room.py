"""The verifier's check that a linkage keeps to its place through the whole motion."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from mechsynth.model.bodies import corners, traces
from mechsynth.model.boxes import Box
from mechsynth.model.defect import Defect
from mechsynth.model.settings import Settings
from mechsynth.model.site import girths_of
from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.kinematics.dyads import GROUND
from mechsynth_core.kinematics.linkage import LinkagePose
from mechsynth_core.tasks.design import Design


def room_defects(design: Design[Any], settings: Settings) -> Iterator[str]:
    if not (settings.keep_in or settings.keep_out or settings.pivots_in):
        return
    design = design.as_linkage()
    linkage, sweep = design.linkage, design.sweep
    slack = 1e-9 * max(linkage.lengths) + 1e-14 * abs(linkage.joints[linkage.shaft])
    for joint in linkage.links[GROUND] if settings.pivots_in else ():
        if settings.pivots_in and _depth(settings.pivots_in, linkage.joints[joint]) < -slack:
            said = f"the pivot {joint} is outside {settings.pivots_in}"
            yield Defect(said, joints=[joint], box=settings.pivots_in, option="pivots_in")
    girths = girths_of(design.task, settings, bool(linkage.slides))
    pins = dict.fromkeys(joint for link in linkage.links for joint in linkage.hinges(link))
    radii = dict.fromkeys(linkage.joints, girths.point) | dict.fromkeys(pins, girths.joint)
    radii |= dict.fromkeys(linkage.links[GROUND], girths.pivot) | {linkage.shaft: girths.shaft}
    for joint in pins if settings.keep_in else ():
        depth, _ = linkage.least(partial(_joint_depth, settings.keep_in, joint), *sweep)
        if depth < radii[joint] - slack:
            what = "the plate at joint" if settings.kit else "joint"
            said = f"{what} {joint} leaves {settings.keep_in} by {radii[joint] - depth:.3g}"
            yield Defect(said, joints=[joint], box=settings.keep_in, option="keep_in")
    for box in settings.keep_out:
        for link, body in corners(linkage, sweep, traces(design)).items():
            own = linkage.links[link] if traces(design) else linkage.hinges(link)
            # The ground's rail is only the run of a joint, which its own link answers for.
            body = body[: len(own)] if link == GROUND else body
            around = [radii[joint] for joint in own] + [girths.joint] * (len(body) - len(own))
            if linkage.least(partial(_gap, box, link, body, around), *sweep)[0] < -slack:
                said = f"the link {link} enters {box}"
                yield Defect(said, links=[link], box=box, option="keep_out")
        gap = partial(_actuator_gap, box, girths.joint)
        if linkage.actuator and linkage.least(gap, *sweep)[0] < -slack:
            said = f"the actuator enters {box}"
            yield Defect(said, joints=linkage.actuator, box=box, option="keep_out")


def _depth(box: Box, points: Any) -> Floats:
    """How far inside; negative outside."""
    (left, right), (bottom, top) = box
    x, y = points.real, points.imag
    return np.asarray(np.minimum.reduce([x - left, right - x, y - bottom, top - y]))


def _joint_depth(box: Any, joint: str, pose: LinkagePose) -> Floats:
    return _depth(box, pose.joints[joint])


def _gap(box: Box, link: str, body: list[complex], radii: list[float], pose: LinkagePose) -> Floats:
    frame = pose.frames[link]
    edges = [(a - b) / abs(a - b) * frame.turn for a, b in combinations(body, 2) if a != b]
    points = np.array([frame(z) + 0 * pose.psi for z in body])
    return _widest_gap(box, points, radii, edges, body[0])


def _actuator_gap(box: Box, radius: float, pose: LinkagePose) -> Floats:
    ends = pose.linkage.actuator or ("", "")
    points = np.array([pose.joints[joint] for joint in ends])
    along = (points[1] - points[0]) / pose.actuator_length
    return _widest_gap(box, points, [radius] * 2, [along], pose.linkage.joints[ends[0]])


def _widest_gap(
    box: Box, points: Complexes, radii: list[float], edges: list[Any], middle: complex
) -> Floats:
    """Between the shadows of a box and of a body, on an axis of either.

    The body is the taut band around discs of these `radii` at its corners.
    """
    around = np.reshape(radii, (-1, *[1] * (points.ndim - 1)))
    far = 1e3 * (np.nanmax(np.abs(points - middle)) or 1.0)
    xs, ys = (
        np.clip(side, at - far, at + far)
        for side, at in zip(box, (middle.real, middle.imag), strict=True)
    )
    square = (xs[:, np.newaxis] + 1j * ys).reshape(4, *[1] * (points.ndim - 1))
    gaps = []
    for axis in (1, 1j, *(1j * edge for edge in edges)):
        ours, theirs = (((shape - middle) / axis).real for shape in (points, square))
        gaps.append((ours - around).min(axis=0) - theirs.max(axis=0))
        gaps.append(theirs.min(axis=0) - (ours + around).max(axis=0))
    return np.asarray(np.maximum.reduce(gaps))
