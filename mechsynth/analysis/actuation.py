"""What an actuator does through a design's motion: its length, its angle and its leverage."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mechsynth.model.actuators import wanted_lengths
from mechsynth.model.bodies import is_actuated, traces
from mechsynth.model.settings import Settings
from mechsynth_core.compiled import Floats
from mechsynth_core.kinematics.linkage import Linkage, opening_deg
from mechsynth_core.tasks.design import Design

_STEPS, _NUDGE = 180, 1e-5
# As a share of the actuator's length: rounding that the verifier forgives.
_SLACK = 1e-7


class Actuation(NamedTuple):
    """`leverage` is the speed of the point, or else the slider, divided by the actuator's."""

    first_length: float
    last_length: float
    transmission_deg: float  # the worst
    leverage: Floats | None  # in even steps of the crank; None without a point or a slider
    travel: float | None  # how far that point or slider goes, along its path

    @property
    def stroke(self) -> float:
        return abs(self.last_length - self.first_length)


def actuation(design: Design[Any]) -> Actuation | None:
    """None for a design without an actuator, or one that locks."""
    if not (is_actuated(design) and design.transmission_deg):
        return None
    linkage: Linkage = design.linkage
    psi = np.linspace(*design.sweep, _STEPS + 1)
    pose = linkage.pose([psi - _NUDGE, psi, psi + _NUDGE], strict=False)
    before, lengths, after = pose.actuator_length
    opening, _ = linkage.least(lambda pose: pose.actuator_opening, *design.sweep)
    leverage = travel = None
    if traces(design) or linkage.slider:
        places = pose.point if traces(design) else pose.travel()
        leverage = abs(places[2] - places[0]) / abs(after - before)
        travel = float(abs(np.diff(places[1])).sum())
    angle = float(opening_deg(np.array(opening)))
    return Actuation(float(lengths[0]), float(lengths[-1]), angle, leverage, travel)


def actuator_defects(design: Design[Any], settings: Settings) -> Iterator[str]:
    """Its angle is checked with the other transmission angles. That also keeps it going one way."""
    if not is_actuated(design):
        yield from ["it has no actuator"] if settings.actuator else []
        return
    lengths = design.poses.actuator_length
    if not (actuator := settings.actuator):
        yield from _stroke_defects(design, lengths)
        return
    slack, wanted = _SLACK * actuator.longest, wanted_lengths(design.task, actuator)
    for row in np.flatnonzero(abs(lengths - wanted) > slack)[:1]:
        yield f"the actuator is {lengths[row]:g} long in row {row + 1}, and not {wanted[row]:g}"
    if lengths.min() < actuator.shortest - slack or lengths.max() > actuator.longest + slack:
        yield (
            f"the actuator must go from {lengths.min():g} to {lengths.max():g}, but its range is "
            f"{actuator}"
        )


def _stroke_defects(design: Design[Any], lengths: Floats) -> Iterator[str]:
    """A typed file need not say how long its actuator is. The steps must still be the task's."""
    task = design.task
    closed = lengths + task.shock if task.has("shock") else lengths - task.actuator
    spread = np.fmax.reduce(closed, initial=-math.inf) - np.fmin.reduce(closed, initial=math.inf)
    if spread > _SLACK * lengths.max():
        yield f"the actuator's stroke differs from the task's by {spread:.3g}"
