"""Notices of what a design does where its task is silent, and its user hardly expects."""

import math
from typing import Any

import numpy as np

from mechsynth.analysis.answer import number
from mechsynth.analysis.between import Course, courses, off_the_chord, turns_at_rows
from mechsynth.analysis.stroke import output
from mechsynth.model.defaults import has_path
from mechsynth.model.settings import Settings
from mechsynth.notices import Matters, notice
from mechsynth_core.tasks.design import Design

# A detour or an overshoot is worth a notice from this share of the task's size.
_FAR = 0.1
# An angle's size is its range in the task, but at least so many degrees.
_LEAST_RANGE = 30.0
# An output whose rows cover so many degrees is meant to go on turning.
_MEANT_TO_TURN = 240.0
_NAMES = {"coupler_deg": "body", "rocker_deg": "output", "slider": "slider"}
_SAMPLES = (np.arange(120) + 0.5) / 120


def detours(design: Design[Any], settings: Settings) -> list[str]:
    """What each column does between the rows, if that is far from their straight line."""
    turns = turns_at_rows(design)
    if settings.between == "line" or turns[-1] == turns[0]:
        return []
    progress = (turns - turns[0]) / (turns[-1] - turns[0])
    shares, gaps = np.modf(np.interp(_SAMPLES, progress, np.arange(len(turns))))
    found = [
        _detour(design, course) if name == "x" else _overshoot(design, name, course)
        for name, course in courses(design, gaps.astype(int), shares).items()
    ]
    return list(filter(None, found))


def mention_surprises(design: Design[Any], settings: Settings) -> None:
    if found := detours(design, settings):
        notice(
            f"between the rows of design 1, {', and '.join(found)}. Give --between line to make it "
            "go straight from row to row.",
            Matters.RISK,
        )
    if beyond := _beyond_the_rows(design, settings):
        notice(f"in design 1, {beyond}", Matters.RISK)


def _detour(design: Design[Any], course: Course) -> str:
    far = max(_FAR * design.task.size, 1.2 * (design.max_error or 0))
    # These samples settle most cases, far faster than `strays` does.
    if not has_path(design.task) or off_the_chord(course).max() < 0.8 * far:
        return ""
    if not (strays := design.strays or 0) > far:
        return ""
    return f"the point leaves the straight line by up to {_amount(design, 'x', strays)}"


def _overshoot(design: Design[Any], name: str, course: Course) -> str:
    moved, step = course if name == "slider" else np.degrees(course)
    beyond = np.fmax.reduce(np.maximum(moved - step.clip(0), step.clip(max=0) - moved), initial=0)
    if not beyond > _too_far(design, name):
        return ""
    # Beyond half a turn, the samples cannot tell how far an angle has gone.
    is_lost = name != "slider" and np.nanmax(abs(moved - step / 2)) > 170 + np.nanmax(abs(step)) / 2
    amount = "half a turn or more" if is_lost else _amount(design, name, beyond)
    return f"the {_NAMES[name]} overshoots by {amount}"


def _beyond_the_rows(design: Design[Any], settings: Settings) -> str:
    """What the output does in the rest of the crank's turn."""
    name = next(filter(design.task.has, ("rocker_deg", "slider")), None)
    if not name or design.rocking or len(settings.reverses_at) > 1:
        return ""
    values = getattr(design.task, name)
    rows = np.flatnonzero(np.isfinite(values))
    is_angle = name != "slider"
    wanted = np.unwrap(values[rows], period=360, discont=270) if is_angle else values[rows]
    if not (asked := np.ptp(wanted)) or (is_angle and asked > _MEANT_TO_TURN):
        return ""
    whole = float(np.ptp(output(design, design.linkage.pose(np.linspace(*design.sweep, 181)))))
    whole = math.degrees(whole) if is_angle else whole
    if whole - asked < 2 * _too_far(design, name) - _FAR * asked:
        return ""
    moves = f"moves {_amount(design, name, whole)}"
    first, second = sorted(1 + rows[[wanted.argmin(), wanted.argmax()]])
    return (
        f"the {_NAMES[name]} {'turns fully' if is_angle and whole > 359 else moves} in one turn of "
        f"the crank, and the rows ask for {_amount(design, name, asked)}. Give --reverses-at "
        f"{first},{second} to make it turn back at those rows."
    )


def _too_far(design: Design[Any], name: str) -> float:
    """For an overshoot. One that is no larger than the miss at the rows is no surprise."""
    values = getattr(design.task, name)
    size = float(np.nanmax(values) - np.nanmin(values))
    if name == "slider":
        return max(_FAR * (size or design.task.size), 1.2 * (design.max_error or 0))
    return max(_FAR * max(size, _LEAST_RANGE), 1.2 * (design.max_angle_error_deg or 0))


def _amount(design: Design[Any], name: str, value: float) -> str:
    return number(value, "°" if name.endswith("_deg") else f" {design.task.units}").strip()
