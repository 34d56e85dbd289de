"""How far the output goes to and fro, and how much faster one way than the other."""

import math
from typing import Any, NamedTuple

import numpy as np

from mechsynth.model.bodies import extremes
from mechsynth_core.compiled import Floats
from mechsynth_core.kinematics.fourbar import wrap
from mechsynth_core.kinematics.linkage import LinkagePose
from mechsynth_core.tasks.design import Design


class Stroke(NamedTuple):
    """A slider's stroke or a link's swing in degrees, and the slower way's time to the faster's."""

    slides: bool
    extent: float
    time_ratio: float | None  # None if the input rocks


def follows_slider(design: Design[Any]) -> bool:
    """Whether the design's output is its slider rather than a link."""
    has, link = design.task.has, getattr(design.linkage, "output", True)
    return not has("rocker_deg") and (has("slider") or not link)


def output(design: Design[Any], pose: Any) -> Floats:
    """The slider's travel or the output link's angle, without jumps along a sweep."""
    return pose.travel() if follows_slider(design) else np.unwrap(pose.phi)


def time_ratio(
    design: Design[Any], swing: Stroke | None, reverses_at: tuple[int, ...]
) -> float | None:
    """That of the output's `swing`; or else of a point or a body that turns back at two rows."""
    if swing:
        return swing.time_ratio
    if len(reverses_at) != 2 or design.rocking:
        return None
    return _slower_over_faster(*(design.psi[row - 1] for row in reverses_at))


def _slower_over_faster(one_end: float, other_end: float) -> float | None:
    share = (other_end - one_end) / math.tau % 1
    return max(share, 1 - share) / min(share, 1 - share) if share else None


def stroke(design: Design[Any]) -> Stroke | None:
    """None if the task has no use for an output, or if that turns fully, or the linkage locks."""
    task, slides = design.task, follows_slider(design)
    wanted = task.has("slider") or task.has("rocker_deg") or task.kind == "blank"
    if not wanted or design.transmission_deg == 0:
        return None
    design = design.as_linkage()
    linkage, sweep = design.linkage, design.sweep
    values = output(design, linkage.pose(linkage.sweep(*sweep)))
    if np.isnan(values).any() or (not slides and np.ptp(values) > math.tau - 1e-6):
        return None
    middle = (values.max() + values.min()) / 2

    def offset(pose: LinkagePose) -> Floats:
        return pose.travel() - middle if slides else wrap(pose.phi - middle)

    (low, back), (high, on) = extremes(linkage, offset, sweep)
    ratio = None if design.rocking else _slower_over_faster(back, on)
    return Stroke(slides, high - low if slides else math.degrees(high - low), ratio)
