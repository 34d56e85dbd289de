"""The user's limits as the kernels take them, in a problem's record."""

import math
from typing import Any

import numpy as np

from mechsynth.model.defaults import has_size
from mechsynth.model.settings import FURTHER_PIVOTS, PIVOTS
from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.frame import Frame, Interval
from mechsynth_core.kinematics.fourbar import LINKS

# With the limits off, a linkage must still keep clear of dead points and vanishing links.
LEAST_TRANSMISSION_DEG = 0.1
LEAST_LENGTH = 1e-4
VARIABLES = {
    "x0": at.X0, "y0": at.Y0, "r1": at.R1, "r2": at.R2, "r3": at.R3, "r4": at.R4,
    "rcx": at.RCX, "rcy": at.RCY, "gamma": at.GAMMA,
}  # fmt: skip
_ANY, _ZERO, _FAR = (-math.inf, math.inf), (0.0, 0.0), 1e4
_FAMILIES = {"crank-rocker": 1, "double-crank": -1}


def limits_of(frame: Frame, envelope: float) -> at.Record:
    """`envelope` bounds what the user has not, in task sizes from the task's centre."""
    settings, reach = frame.settings, envelope * max(1.0, frame.least_room())
    named = {name: frame.scaled(name, pair) for name, pair in settings.all_bounds.items()}
    four_bar, record = settings.mechanism == "four-bar", np.zeros(1, at.PROBLEM_TYPE)
    problem, (shaft, *rooms) = record[0], _rooms(frame, reach, named)
    problem["room"], problem["bounds"] = rooms, _bounds(frame, reach, named, shaft)
    if not four_bar:
        _adapt_to_slides(problem["bounds"], reach)
    for box in map(frame.box, settings.keep_out):
        if not _other_side(box):
            problem["box"][problem["boxes"]] = np.clip(box, -_FAR, _FAR)
            problem["boxes"] += 1
    least = max(settings.min_transmission, LEAST_TRANSMISSION_DEG)
    problem["cosine"], problem["ratio"] = (
        math.cos(math.radians(least)),
        settings.max_ratio or np.inf,
    )
    problem["longest"] = math.inf if four_bar else (settings.reach or math.inf) / frame.size
    problem["family"] = _FAMILIES.get(settings.linkage, 0) if four_bar else 0
    problem["weight"], problem["world"] = frame.weight, settings.angles == "world"
    problem["reference"], problem["residuals"] = frame.timing[1], len(frame.residuals)
    problem["residual"][: len(frame.residuals)] = frame.residuals
    if settings.aim == "built":
        # Rounded as the race will have it, so that it cannot vanish there.
        problem["tolerance"] = np.float32(min(settings.tolerance / frame.size, 1e9))
        problem["residuals"] += problem["tolerance"] > 0
    if settings.kit:
        problem["shortest"] = settings.kit.spacing / settings.kit.scale(frame.task) / frame.size
        # A double-crank needs a bridge, which a handle would run into.
        if (
            settings.kit.d_shaft is None
            and settings.must_turn
            and settings.mechanism != "slider-crank"
        ):
            problem["family"] = problem["family"] or 1
    return record


def _rooms(frame: Frame, reach: float, named: dict[str, Interval]) -> list[list[Interval]]:
    """The box for the shaft; then for the tracer, a moving joint, and each further pivot."""
    settings, around = frame.settings, _ANY if frame.settings.reach else (-reach, reach)
    # A four-bar's lengths are bounded, which is enough. More links could reach further.
    moving = _ANY if settings.mechanism == "four-bar" else around
    shaft, *pivots = ([named.get(name, around) for name in pair] for pair in PIVOTS)
    rooms = [shaft, [_ANY] * 2, [moving] * 2, *pivots]
    boxes: list[tuple[list[Interval], Any]] = [
        (_other_side(frame.box(box)), range(len(rooms))) for box in settings.keep_out
    ]
    boxes += [(frame.box(settings.keep_in), (0, 2, 3, 4, 5))] if settings.keep_in else []
    boxes += [(frame.box(settings.pivots_in), (0, 3, 4, 5))] if settings.pivots_in else []
    for box, held in boxes:
        for k in held if box else ():
            rooms[k] = [
                (max(a[0], b[0]), min(a[1], b[1])) for a, b in zip(rooms[k], box, strict=True)
            ]
    return rooms


def _other_side(box: list[Interval]) -> list[Interval]:
    """What a half-plane leaves is a box to keep in. Empty for any other box."""
    if np.isfinite(box).sum() != 1:
        return []
    return [_ANY if (a, b) == _ANY else (b, -a) if a == -math.inf else (-b, a) for a, b in box]


def _bounds(
    frame: Frame, reach: float, named: dict[str, Interval], shaft: list[Interval]
) -> list[Interval]:
    task, settings, length = frame.task, frame.settings, (LEAST_LENGTH, reach)
    dyad = [(-2 * reach, 2 * reach)] * 4 + [length] * 2
    bounds = [_ANY] * at.DYAD + [length, _ZERO, length, _ZERO, length, length]
    bounds += dyad * (at.MOST_DYADS - 1) + _end_times(frame)
    bounds[at.RCX] = bounds[at.RCY] = -reach, reach
    for name, (low, high) in named.items():
        if name in VARIABLES:
            bounds[VARIABLES[name]] = (
                max(low, min(LEAST_LENGTH, high)) if name in LINKS else low,
                high,
            )
    bounds[at.X0], bounds[at.Y0] = shaft
    # The phase stands in for the first row's angle if no row has one.
    is_free = settings.angles == "free"
    bounds[at.PHASE] = _ANY if is_free or not task.has("crank_deg") else _ZERO
    bounds[at.THETA0] = _ANY if is_free and task.has("coupler_deg") else _ZERO
    bounds[at.PHI0] = _ANY if is_free and task.has("rocker_deg") else _ZERO
    bounds[at.SLIDE0] = _ANY if task.has("slider") else _ZERO
    for k, value in ({} if task.has("x") else _plain_values(frame)).items():
        nearest = min(max(value, bounds[k][0]), bounds[k][1])
        bounds[k] = nearest, nearest
    return bounds


def _plain_values(frame: Frame) -> dict[int, float]:
    """Angles alone set neither place nor size, so take plain ones where the user gave none."""
    settings, plain = frame.settings, {at.RCX: 0.0, at.RCY: 0.0}
    given, boxes = set(settings.bounds), [b for b in (settings.keep_in, settings.pivots_in) if b]
    if not (given & FURTHER_PIVOTS or boxes or settings.keep_out):
        plain |= {at.X0: 0.0, at.Y0: 0.0} | ({} if settings.angles == "world" else {at.GAMMA: 0.0})
    if not has_size(frame.task, settings):
        plain[at.R1 if settings.mechanism == "four-bar" else at.R2] = 1.0
    return plain


def _end_times(frame: Frame) -> list[Interval]:
    """The first and the last time enclose the prescribed ones, within a turn."""
    times, turn = frame.rows[:, 2], math.tau - 2e-10
    low, high = float(np.fmin.reduce(times)), float(np.fmax.reduce(times))
    first = (low, low) if times[0] == low else (min(high - turn, low), low)
    return [first, (high, high) if times[-1] == high else (high, max(low + turn, high))]


def _adapt_to_slides(bounds: at.Record, reach: float) -> None:
    for own in range(at.DYAD, at.FIRST, at.PER_DYAD):
        bounds[at.SLIDER, own + at.BX] = 0.0 if own == at.DYAD else _ANY
        bounds[at.SLIDER, own + at.L2] = 0.0
        bounds[at.SLIDER, own + at.BY] = bounds[at.SLOT, own + at.L1] = -reach, reach
        bounds[at.SLOT, own + at.L2] = LEAST_LENGTH, 3 * reach
