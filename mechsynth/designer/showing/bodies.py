"""The body that a linkage carries, such as a lid or a hatch."""

import cmath
from dataclasses import replace
from typing import Any

import numpy as np

from mechsynth.views import scene as s
from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.kinematics.dyads import GROUND
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design

# The corners of a body of length 1 that points along x. The browser draws its poses with these.
OUTLINE = np.array([-0.04j, 1 - 0.04j, 1 + 0.04j, 0.04j])
_BODY = s.Style(s.PURPLE, 1.5, fill=0.55)


def hinge_of(design: Design[Any]) -> complex | None:
    """In a task of output angles alone, the body is on the output link, and turns about this."""
    if design.task.has("x") or not design.task.has("rocker_deg"):
        return None
    linkage = design.linkage
    if not isinstance(linkage, Linkage):
        return complex(linkage.rocker_pivot)
    fixed = set(linkage.links[str(linkage.output)]) & set(linkage.links[GROUND])
    return linkage.joints[fixed.pop()] if fixed else None


def body_shapes(design: Design[Any], psi: Floats, length: float) -> list[s.Shape]:
    """It points as the task's angles do."""
    task, hinge = design.task, hinge_of(design)
    if hinge is None and not (task.has("x") and task.has("coupler_deg")):
        return []
    pose = design.linkage.pose(psi, strict=False)
    start: Complexes | complex = pose.point if hinge is None else hinge
    angle = pose.theta - design.offsets[1] if hinge is None else pose.phi - design.offsets[2]
    return [s.moving(_BODY, *(start + length * z * np.exp(1j * angle) for z in OUTLINE))]


def loaded_in_the_middle(design: Design[Linkage], length: float) -> Design[Linkage]:
    """With its tracing point moved to the middle of the body, since that is where a load acts."""
    linkage, point = design.linkage, str(design.linkage.point)
    if point in linkage.hinges(str(linkage.body)):
        return design
    middle = linkage.joints[point] + cmath.rect(length / 2, -design.offsets[1])
    return replace(design, linkage=replace(linkage, joints={**linkage.joints, point: middle}))
