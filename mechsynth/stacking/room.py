"""What no order of layers can mend: too little room for the holes, pen, motor or bed."""

from itertools import combinations
from typing import Any

import numpy as np

from mechsynth.model.bodies import as_xy
from mechsynth.model.defect import Defect
from mechsynth.model.hardware import Kit
from mechsynth.stacking.sweeps import Sweeps
from mechsynth_core.compiled import Complexes
from mechsynth_core.errors import InputError, NoDesignError
from mechsynth_core.kinematics.dyads import GROUND
from mechsynth_core.tasks.design import Design

_MOST_LINKS = 14
# An actuator's body may be this share of its shortest length thick.
ACTUATOR_THICKNESS = 0.1
# The paper reaches at least this far beyond the line that is drawn, in mm.
PAPER_MARGIN = 4.0
_TURNS = np.exp(1j * np.radians(np.arange(180)))


def check_room(sweeps: Sweeps, design: Design[Any]) -> None:
    """Raises an error that says what to change."""
    _check_options(sweeps)
    if sweeps.pen:
        _check_pen(sweeps, sweeps.pen)
    _check_holes(sweeps, design)
    if sweeps.kit.motor:
        _check_motor(sweeps)
    if sweeps.kit.bed:
        _check_bed(sweeps)


def _check_options(sweeps: Sweeps) -> None:
    kit, linkage = sweeps.kit, sweeps.linkage
    if len(sweeps.links) > _MOST_LINKS:
        raise InputError(f"a kit may have at most {_MOST_LINKS} links that move")
    if kit.shaft and linkage.actuator:
        option = "--motor" if kit.motor else "--d-shaft"
        raise InputError(f"{option} is for a crank that turns, but an actuator drives this linkage")
    if kit.shaft and len(sweeps.members[linkage.shaft]) > 2:
        raise InputError("a motor can carry only the crank, but another link shares its pivot")
    if kit.pen and not linkage.point:
        raise InputError("--pen stands at the tracing point, but this design has none")
    for joint in sweeps.members:
        if not any(joint in own for own in linkage.links.values()):
            raise InputError(f"joint {joint} only slides. In a kit, it must also be on a link.")


def from_the_paper(kit: Kit) -> tuple[float, float]:
    """How far a fixed screw must be from the drawing, and how far the crank's pivot must be."""
    pivot = PAPER_MARGIN + kit.radius + kit.air
    return pivot, max(pivot, PAPER_MARGIN + kit.motor_room, PAPER_MARGIN + kit.shaft_radius + 1)


def _fixed_screws(sweeps: Sweeps) -> dict[str, Complexes]:
    """Each pivot, and the two ends of each slot in the base."""
    linkage = sweeps.linkage
    places = {joint: np.array([linkage.joints[joint]] * 2) for joint in linkage.links[GROUND]}
    slots = zip(linkage.slides, sweeps.slots, strict=True)
    return places | {slide.joint: np.array(ends) for slide, ends in slots if slide.link == GROUND}


def _check_pen(sweeps: Sweeps, pen: str) -> None:
    """The pen goes through every layer, so nothing may pass over it or under it."""
    import shapely

    def refuse(cause: str, *joints: str, links: tuple[str, ...] = ()) -> None:
        said = f"{cause}. Solve with --kit --pen to find a design with room for one."
        raise NoDesignError(Defect(said, joints=[pen, *joints], links=links))

    kit, linkage, path = sweeps.kit, sweeps.linkage, sweeps.pose.point
    if len(sweeps.members[pen]) > 1:
        refuse("the tracing point is on a screw, where no pen can stand")
    for link, joint in sweeps.over:
        if joint == pen:
            refuse(f"the {link} would hit the pen", links=(link,))
    for pair in sweeps.meet:
        if pen in pair:
            refuse(f"the screw at {pair[pair[0] == pen]} would hit the pen", *pair)
    drawing = shapely.multipoints(as_xy(path)).convex_hull
    for joint, ends in _fixed_screws(sweeps).items():
        needed = from_the_paper(kit)[joint == linkage.shaft]
        if drawing.distance(shapely.multipoints(as_xy(ends)).convex_hull) < needed:
            what = "motor" if joint == linkage.shaft and kit.motor else f"screw at {joint}"
            refuse(f"the {what} would stand on the drawing", joint)
    if linkage.actuator:
        ends = np.transpose([sweeps.pose.joints[joint] for joint in linkage.actuator])
        gaps = shapely.distance(shapely.linestrings(as_xy(ends)), shapely.points(as_xy(path)))
        body = ACTUATOR_THICKNESS * sweeps.pose.actuator_length.min() + 1
        if gaps.min() < kit.pen_radius + max(body / 2, kit.radius) + kit.air:
            refuse("the actuator would hit the pen", *linkage.actuator)


def _check_motor(sweeps: Sweeps) -> None:
    import shapely

    kit, linkage = sweeps.kit, sweeps.linkage
    for joint, ends in _fixed_screws(sweeps).items():
        run = shapely.multipoints(as_xy(ends - linkage.joints[linkage.shaft])).convex_hull
        if joint != linkage.shaft and (apart := run.distance(shapely.Point(0, 0))) < kit.motor_room:
            said = (
                f"the screw at {joint} is {apart:.3g} mm from the crank's pivot, but a {kit.motor} "
                f"motor needs {kit.motor_room:.3g} mm. Solve with --kit --motor {kit.motor}, or "
                "choose a smaller motor."
            )
            raise NoDesignError(Defect(said, joints=[joint, linkage.shaft]))


def turn_to_fit(corners: list[complex], radius: float, bed: complex | None) -> complex | None:
    """How to turn a plate so that it fits the bed, and is low. None if it does not fit.

    It lies along one of its edges if it can, because it then packs best.
    """
    along = [abs(b - a) / (b - a) for a, b in combinations(corners, 2) if a != b] or [1 + 0j]
    for turns in np.outer([1, 1j], along).ravel(), _TURNS:
        turned = np.outer(turns, corners)
        widths, heights = (np.ptp(part, axis=1) + 2 * radius for part in (turned.real, turned.imag))
        if bed is not None:
            heights[(widths > bed.real + 1e-9) | (heights > bed.imag + 1e-9)] = np.inf
        if heights.min() < np.inf:
            return complex(turns[heights.round(6).argmin()])
    return None


def _check_bed(sweeps: Sweeps) -> None:
    """The base may be made of pieces, but a link may not."""
    kit = sweeps.kit
    for link in sweeps.links:
        corners, radius = sweeps.corners[link], sweeps.radii[link]
        if turn_to_fit(corners, radius, kit.usable_bed) is None:
            length = max(abs(a - b) for a in corners for b in corners) + 2 * radius
            said = (
                f"the {link} is {length:.0f} mm long, and does not fit a bed of {kit.bed[0]:g} by "
                f"{kit.bed[1]:g} mm. Solve with --kit --bed, or give a smaller --scale."
            )
            raise NoDesignError(Defect(said, links=[link]))


def _check_holes(sweeps: Sweeps, design: Design[Any]) -> None:
    kit, members = sweeps.kit, sweeps.members
    crowded = []
    for a, b in sweeps.meet:
        for link in set(members[a]) & set(members[b]):
            screwed = len(members[a]) > 1 and len(members[b]) > 1
            apart = sweeps.apart[a, b]
            needed = kit.spacing if screwed else kit.radius + kit.hole / 2
            # A point that lies on a pin is traced by that pin's screw.
            if apart < needed and (screwed or apart > 1e-3):
                crowded.append((apart / needed, apart, needed, a, b, link))
    if crowded:
        share, apart, needed, a, b, link = min(crowded)
        said = (
            f"the holes {a} and {b} are {apart:.3g} mm apart in the {link}, but {kit.screw} screws "
            f"need {needed:.3g} mm. {_larger(design, share)}, or choose a smaller --screw."
        )
        raise NoDesignError(Defect(said, joints=[a, b]))


def _larger(design: Design[Any], share: float) -> str:
    factor = f"{1.05 / max(share, 1e-9):.3g}"
    if design.task.kind == "blank":
        return f"Make the linkage larger, with --scale {factor}"
    if design.task.size:
        return f"Solve with --kit, or with --scale {factor}"
    return "Solve with --kit and a --bound that sets a larger size"
