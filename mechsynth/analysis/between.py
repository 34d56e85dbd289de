"""What a design does on its way from one row to the next. That way is called a gap."""

import math
from typing import Any, NamedTuple

import numpy as np

from mechsynth.model.actuators import stroke_column
from mechsynth.model.holds import HELD_COLUMNS, holds_in, samples_in_each, steps_of
from mechsynth.model.settings import Settings
from mechsynth_core.compiled import Floats, Integers
from mechsynth_core.kinematics.fourbar import wrap
from mechsynth_core.tasks.design import Design

# All gaps share about so many samples. One gap has from 3 to 65 of them.
_SAMPLES = 2000
# A path that turns by less than this at a row, in radians, goes straight on there.
_STRAIGHT = 1e-3
# In radians, or as a share of the longest link: a miss that is only rounding.
_ROUNDING = 1e-12


class Course(NamedTuple):
    """One column in some samples of the motion. A point is x + iy, and an angle is in radians."""

    moved: Any  # from the value that the row before the sample asks for
    step: Any  # from that value to the next row's; NaN if either row has none


class Miss(NamedTuple):
    """The largest miss, or None if the task has nothing of that kind; and what it adds to fob."""

    distance: float | None = None
    angle_deg: float | None = None
    fob: float = 0.0


def turns_at_rows(design: Design[Any]) -> Floats:
    """A closed path has one more gap, which ends at row 1 again."""
    return np.array([*design.psi, design.sweep[1]] if design.closed else design.psi)


def _turns(design: Design[Any], gaps: Integers, shares: Floats) -> Floats:
    psi = turns_at_rows(design)
    return np.asarray(psi[gaps] + shares * (psi[gaps + 1] - psi[gaps]))


def courses(design: Design[Any], gaps: Integers, shares: Floats) -> dict[str, Course]:
    """Each sample lies that share of the way through that gap, by the crank's turn."""
    task, found = design.task, {}
    pose = design.linkage.pose(_turns(design, gaps, shares), strict=False)
    if task.has("x"):
        points = task.points
        steps = points[(gaps + 1) % len(task)] - points[gaps]
        found["x"] = Course(pose.point - points[gaps], steps)
    for name in filter(task.has, HELD_COLUMNS):
        start, step = getattr(task, name)[gaps], steps_of(task, name, design.closed)[gaps]
        if name == "slider":
            found[name] = Course(pose.travel() - design.slider_zero - start, step)
            continue
        is_body = name == "coupler_deg"
        angle = pose.theta - design.offsets[1] if is_body else pose.phi - design.offsets[2]
        start, step = np.radians(start), np.radians(step)
        found[name] = Course(wrap(angle - start - shares * step) + shares * step, step)
    return found


def _through(gaps: Integers) -> tuple[Integers, Floats]:
    """Even samples, with a row of them for each of these gaps."""
    count = min(max(_SAMPLES // len(gaps), 3), 65)
    return gaps[:, np.newaxis], np.linspace(0, 1, count)[np.newaxis]


def _summed_up(design: Design[Any], misses: dict[str, Any], counts: dict[str, int]) -> Miss:
    """Each gap of a column counts for so many rows."""
    distances, angles, fob = list[float](), list[float](), 0.0
    for name, miss in misses.items():
        sizes, is_angle = np.nan_to_num(abs(miss)), name.endswith("_deg")
        sizes[sizes < _ROUNDING * (1 if is_angle else max(design.linkage.lengths))] = 0.0
        (angles if is_angle else distances).append(float(sizes.max()))
        fob += (1 if is_angle else design.weight) * counts[name] * (sizes**2).mean(axis=1).sum()
    return Miss(max(distances, default=None), math.degrees(max(angles)) if angles else None, fob)


def _while_held(design: Design[Any], settings: Settings) -> dict[str, tuple[Integers, Floats]]:
    holds = holds_in(design.task, settings).items()
    return {name: (gaps, courses(design, *_through(gaps))[name].moved) for name, gaps in holds}


def miss_while_held(design: Design[Any], settings: Settings) -> Miss:
    held = _while_held(design, settings)
    counts = {name: samples_in_each(len(gaps)) for name, (gaps, _) in held.items()}
    return _summed_up(design, {name: moved for name, (_, moved) in held.items()}, counts)


def movement_while_held(design: Design[Any], settings: Settings) -> Miss:
    """From the lowest value to the highest, in the worst run of holds that follow each other."""
    movements = {}
    for name, (gaps, moved) in _while_held(design, settings).items():
        runs = np.split(moved, 1 + np.flatnonzero(np.diff(gaps) > 1))
        movements[name] = np.array([[max(map(np.ptp, runs))]])
    return _summed_up(design, movements, dict.fromkeys(movements, 0))


def fits_lines(design: Design[Any], settings: Settings) -> bool:
    """Whether it was asked to keep to straight lines between a table's rows."""
    return settings.between == "line" and design.task.drawn is None and len(design.task) > 1


def miss_of_the_lines(design: Design[Any], settings: Settings) -> Miss:
    """Where the input is given, each column must keep pace with it."""
    if not fits_lines(design, settings):
        return Miss()
    task, (gaps, shares) = design.task, _through(np.arange(len(turns_at_rows(design)) - 1))
    found = courses(design, gaps, shares)
    given = np.isfinite(getattr(task, stroke_column(task) or "crank_deg"))
    if stroke_column(task):
        lengths = design.linkage.pose(_turns(design, gaps, shares), strict=False).actuator_length
        shares = (lengths - lengths[:, :1]) / (lengths[:, -1:] - lengths[:, :1] + 1e-300)
    is_timed = given[gaps] & given[(gaps + 1) % len(task)]
    shares = np.where(is_timed, shares, _nearest_shares(found, design.weight))
    misses = {name: moved - shares * step for name, (moved, step) in found.items()}
    return _summed_up(design, misses, dict.fromkeys(misses, 1))


def _nearest_shares(found: dict[str, Course], weight: float) -> Floats:
    """How far along its line each sample is nearest to it, with all columns taken together."""
    along = square = 0.0
    for name, (moved, step) in found.items():
        scale = 1 if name.endswith("_deg") else weight
        along += scale * np.nan_to_num((moved * np.conj(step)).real)
        square += scale * np.nan_to_num(abs(step) ** 2)
    return np.asarray(np.clip(along / (square + 1e-300), 0, 1))


def off_the_chord(course: Course) -> Floats:
    return np.asarray(abs(course.moved - _nearest_shares({"x": course}, 1) * course.step))


def miss_of_the_straights(design: Design[Any], settings: Settings) -> Miss:
    """Where a dense open path runs straight through several rows, its course is known exactly."""
    if settings.between != "near" or design.closed or len(design.task) < 3:
        return Miss()
    steps = np.diff(design.task.points)
    goes_on = np.r_[True, abs(np.angle(steps[1:] * steps[:-1].conj())) < _STRAIGHT, True]
    gaps = np.flatnonzero(goes_on[:-1] & goes_on[1:])
    if not len(gaps):
        return Miss()
    return _summed_up(design, {"x": off_the_chord(courses(design, *_through(gaps))["x"])}, {"x": 0})
