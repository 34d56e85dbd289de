"""How good a design is, as its settings judge it."""

import math
from typing import Any

import numpy as np

from mechsynth.analysis import between
from mechsynth.analysis.as_built import as_built_with
from mechsynth.analysis.between import Miss
from mechsynth.model.settings import Settings
from mechsynth_core.tasks.design import Design

# An RMS error under so many task sizes leaves nothing to look for.
FINE = 1e-4


def score(design: Design[Any], settings: Settings) -> float:
    """What the search minimises: fob as drawn or as built, and what goes wrong between the rows."""
    if settings.aim == "built":
        return score_as_built(design, settings)
    return design.fob + sum(miss.fob for miss in _fitted_between(design, settings))


def score_as_built(design: Design[Any], settings: Settings) -> float:
    built = as_built_with(design, settings)
    return built.fob + sum(miss.fob for miss in _fitted_between(design, settings))


def _fitted_between(design: Design[Any], settings: Settings) -> list[Miss]:
    return [between.miss_while_held(design, settings), between.miss_of_the_lines(design, settings)]


def is_fine(design: Design[Any], slack: float = 1) -> bool:
    """At the rows."""
    most = slack * FINE
    if (design.rms_error or 0) > most * (design.task.size or np.inf):
        return False
    return bool(np.isfinite(design.fob) and np.abs(design.angle_errors).max(initial=0) <= 10 * most)


def is_enough(design: Design[Any], settings: Settings) -> bool:
    if settings.accuracy is None:
        return is_fine(design) and relative_error(design, settings) <= 30 * FINE
    return largest_error(design, settings) <= settings.accuracy


def largest_miss(design: Design[Any], settings: Settings) -> Miss:
    """At the rows, and between them wherever the task says what must happen there."""
    misses = [Miss(design.max_error, design.max_angle_error_deg)]
    misses += [*_fitted_between(design, settings), between.miss_of_the_straights(design, settings)]
    if design.task.drawn is not None and settings.between == "line":
        misses.append(Miss(design.strays))
    distances = [miss.distance for miss in misses if miss.distance is not None]
    angles = [miss.angle_deg for miss in misses if miss.angle_deg is not None]
    return Miss(max(distances, default=None), max(angles, default=None))


def largest_error(design: Design[Any], settings: Settings) -> float:
    return as_one_number(design, largest_miss(design, settings))


def as_one_number(design: Design[Any], miss: Miss) -> float:
    """A distance, in which angles count as the weight says; or degrees, if all are angles."""
    if miss.distance is None:
        return miss.angle_deg or 0.0
    return max(miss.distance, math.radians(miss.angle_deg or 0) / math.sqrt(design.weight))


def relative_error(design: Design[Any], settings: Settings) -> float:
    return largest_error(design, settings) / task_scale(design)


def task_scale(design: Design[Any]) -> float:
    """What an error is measured against: the task's size. For angles alone, that is their range."""
    task = design.task
    if design.max_error is not None:
        return task.size or max(design.linkage.lengths)
    columns = [getattr(task, name) for name in ("coupler_deg", "rocker_deg") if task.has(name)]
    swing = max(float(np.nanmax(column) - np.nanmin(column)) for column in columns)
    return swing or math.degrees(1)
