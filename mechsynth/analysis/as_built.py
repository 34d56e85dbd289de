"""What is left of a design's accuracy once its holes are a little out of place."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mechsynth_core.compiled import Floats
from mechsynth_core.errors import LARGEST_DIMENSION, require_number, require_type
from mechsynth_core.kinematics.fourbar import FourBar, wrap
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design

# Rows times holes that are posed at once. A longer task is sampled.
_MOST_POSES = 40_000


@dataclass(frozen=True)
class AsBuilt:
    """A design's expected errors, as roots of mean squares, and its expected `fob`.

    `holes` gives each (link, joint) its share of what building adds to fob, largest first. A slot
    counts as the hole of the joint that slides in it. An error that the task lacks is None.
    """

    fob: float
    rms_error: float | None
    rms_angle_error_deg: float | None
    holes: dict[tuple[str, str], float]


def as_built(design: Design[Any], tolerance: float) -> AsBuilt:
    """If each hole is misplaced on its link, with that standard deviation in x and in y.

    This is to first order, and at the design's own crank angles.
    """
    require_type("design", design, Design, "a Design")
    tolerance = require_number("tolerance", tolerance, 0, LARGEST_DIMENSION)
    if design.task.kind == "blank":
        return AsBuilt(0.0, None, None, {})
    if not (math.isfinite(design.fob) and design.transmission_deg):
        has = design.rms_error is not None, len(design.angle_errors) > 0
        return AsBuilt(math.inf, math.inf if has[0] else None, math.inf if has[1] else None, {})
    holes, lengths, angles = _variances(design.as_linkage())
    added = design.weight * lengths + angles
    order = np.argsort(-np.round(added / (added.sum() or 1), 6), kind="stable")
    shares = {
        holes[k]: float(added[k] / added.sum()) for k in order if added[k] > 1e-9 * added.sum()
    }
    rms, angle, square = design.rms_error, None, tolerance**2
    if rms is not None:
        rms = math.sqrt(
            rms**2 + square * lengths.sum() / (len(design.distances) + len(design.slider_errors))
        )
    if count := len(design.angle_errors):
        angle = math.degrees(
            math.sqrt((np.sum(design.angle_errors**2) + square * angles.sum()) / count)
        )
    return AsBuilt(design.fob + square * float(added.sum()), rms, angle, shares)


def _variances(design: Design[Linkage]) -> tuple[list[tuple[str, str]], Floats, Floats]:
    """For each hole, the squared slopes of the distances and of the angles, added over the rows."""
    linkage, task = design.linkage, design.task
    holes = [(link, joint) for link, joints in linkage.links.items() for joint in joints]
    holes += [(slide.link, slide.joint) for slide in linkage.slides]
    step = 1e-7 * max(linkage.lengths) + 1e-11 * abs(linkage.joints[linkage.shaft])
    moves = np.kron(np.eye(len(holes)), step * np.array([1, 1j, -1, -1j]))[..., np.newaxis]
    # A slot has no place along itself, so it moves only across.
    for move, slide in zip(moves[::-1], reversed(linkage.slides), strict=False):
        across = 1j * np.exp(1j * slide.direction)
        move[:] = across * (move / across).real
    found = np.zeros((2, len(holes)))
    for column, measure in (
        ("x", "point"),
        ("slider", "travel"),
        ("coupler_deg", "theta"),
        ("rocker_deg", "phi"),
    ):
        if task.has(column):
            rows, is_angle = np.array(design.psi)[np.isfinite(getattr(task, column))], "_" in column
            some = rows[:: 1 + len(rows) * len(holes) // _MOST_POSES]
            pose = linkage.built(some + 0 * moves[0].real, dict(zip(holes, moves, strict=True)))
            values = pose.travel() if column == "slider" else getattr(pose, measure)
            change = np.subtract(*values.reshape(len(holes), 2, -1).swapaxes(0, 1))
            slopes = abs(wrap(change) if is_angle else change) / (2 * step)
            found[int(is_angle)] += (slopes**2).sum(axis=1) * len(rows) / len(some)
    return holes, found[0], found[1]


def most_magnification(design: Design[Any]) -> float:
    """A quick bound on the RMS distance that holes add, in tolerances, for four-bars alone."""
    linkage, sine = design.linkage, math.sin(math.radians(design.transmission_deg))
    if not (isinstance(linkage, FourBar) and sine):
        return math.inf
    # The pin forces under a force of 1 at the point. Each acts on four holes, in x and in y.
    in_rocker = math.hypot(linkage.rcx, linkage.rcy) / (linkage.r3 * sine)
    return math.sqrt(2 + 8 * (in_rocker**2 + (1 + in_rocker) ** 2))


def may_lock(design: Design[Any], tolerance: float) -> bool:
    """Whether it jams somewhere in its motion if each length is off by up to `tolerance`."""
    if isinstance(linkage := design.linkage, FourBar):
        # Most four-bars are plainly clear of that, which saves the sweep.
        r3, r4, cosine = linkage.r3, linkage.r4, math.cos(math.radians(design.transmission_deg))
        near, far = (math.sqrt(abs(r3 * r3 + r4 * r4 + k * cosine * r3 * r4)) for k in (-2, 2))
        spare = min(near - abs(r3 - r4), r3 + r4 - far, *linkage.lengths)
        if spare > 4 * tolerance + 1e-6 * max(linkage.lengths):
            return False
    return math.inf in design.errors_within(tolerance)
