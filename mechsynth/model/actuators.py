"""A linear actuator's range of lengths, and the length that it must have in each row."""

import math
import reprlib
from typing import Any, NamedTuple

import numpy as np

from mechsynth.notices import Matters, notice
from mechsynth.units import LENGTHS, factor, unit_named
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError, NoDesignError, require_length
from mechsynth_core.tasks.task import STROKE_COLUMNS, Task

# A closed actuator holds its rod, and needs room for a motor and two eyes besides: at least so many
# millimetres, and at least this share of its stroke. Without a unit, only the last share is known.
_DEAD_MM, _DEAD_SHARE, _DEAD_SHARE_ALONE = 120, 0.25, 0.6
# A shock absorber is about so many strokes long, as the common size 230 x 65 mm is.
_SHOCK_LENGTH = 3.5


class Actuator(NamedTuple):
    """From pin to pin, in the task's unit."""

    shortest: float
    longest: float

    @property
    def stroke(self) -> float:
        return self.longest - self.shortest

    def __str__(self) -> str:
        return f"{self.shortest:.12g}:{self.longest:.12g}"


def as_actuator(given: Any) -> Actuator | None:
    """From text such as "400:630", or from two numbers."""
    if given is None:
        return None
    try:
        shortest, longest = map(float, given.split(":")) if isinstance(given, str) else given
    except (TypeError, ValueError):
        raise InputError(
            "actuator is its shortest and its longest length from pin to pin, such as 400:630, "
            f"not {reprlib.repr(given)}"
        ) from None
    actuator = Actuator(*(require_length("an actuator's length", x) for x in (shortest, longest)))
    if actuator.stroke <= 0:
        raise InputError(
            f"the actuator {actuator} has no stroke. Give its shortest length first, and then its "
            "longest, both from pin to pin."
        )
    return actuator


def stroke_column(task: Task) -> str | None:
    return next(filter(task.has, STROKE_COLUMNS), None)


def wanted_lengths(task: Task, actuator: Actuator) -> Floats:
    """NaN in a row that leaves the length free."""
    return actuator.longest - task.shock if task.has("shock") else actuator.shortest + task.actuator


def usual_actuator(task: Task) -> Actuator | None:
    """For a task that gives a stroke, one with the proportions of those that are sold."""
    if not (column := stroke_column(task)):
        return None
    stroke = _stroke_needed(task, column)
    if column == "shock":
        longest = rounded_up(_SHOCK_LENGTH * stroke)
        actuator = Actuator(longest - stroke, longest)
    else:
        actuator = actuator_for(stroke, task.units)
    notice(
        f"the {column}'s length is not given, so it is taken as {actuator.shortest:g} to "
        f"{actuator.longest:g} from pin to pin. Give --actuator SHORTEST:LONGEST for your own."
    )
    return actuator


def actuator_for(stroke: float, units: str) -> Actuator:
    unit = unit_named(units)
    dead = _DEAD_MM * factor("mm", unit) if unit in LENGTHS else _DEAD_SHARE_ALONE * stroke
    shortest = rounded_up(stroke + max(dead, _DEAD_SHARE * stroke))
    return Actuator(shortest, shortest + stroke)


def rounded_up(length: float) -> float:
    """To two digits."""
    step = 10.0 ** (math.floor(math.log10(length)) - 1)
    return float(f"{math.ceil(length / step - 1e-9) * step:.2g}")


def _stroke_needed(task: Task, column: str) -> float:
    values = getattr(task, column)
    rows = np.flatnonzero(np.isfinite(values))
    meaning = "compressed" if column == "shock" else "extended"
    for row in rows[values[rows] < 0]:
        raise InputError(
            f"row {row + 1}: {column} is {values[row]:g}. It says how far the {column} is "
            f"{meaning}, so it cannot be less than 0."
        )
    steps = np.diff(values[rows])
    for row in rows[1:][steps * steps[:1] <= 0]:
        raise InputError(
            f"row {row + 1}: {column} must rise throughout or fall throughout. Give only the way "
            "out, because the way back is the same."
        )
    if not values[rows].max():
        raise InputError(f"the column {column} has only a 0. Give the stroke in another row too.")
    return float(values[rows].max())


def check_stroke(task: Task, actuator: Actuator, max_ratio: float) -> None:
    """A stroke must be as long as its column, or else at least 1/max_ratio of the task's size."""
    if column := stroke_column(task):
        needed = _stroke_needed(task, column)
        if needed > actuator.stroke * (1 + 1e-9):
            raise NoDesignError(_too_short(task, column, actuator, needed))
    elif max_ratio and task.size > max_ratio * actuator.stroke:
        needed = rounded_up(task.size / max_ratio)
        raise NoDesignError(
            f"the stroke of {actuator.stroke:g} is too short for a task that is {task.size:g} "
            f"across. The actuator would need {task.size / actuator.stroke:.0f} times the force of "
            f"the load. A stroke of {needed:g} or more would do, as in --actuator "
            f"{with_stroke(actuator, needed)}. You may also raise --max-ratio."
        )
    if actuator.shortest < actuator.stroke:
        notice(
            f"the actuator {actuator} more than doubles its length. Only a telescopic cylinder can "
            "do that.",
            Matters.RISK,
        )


def _too_short(task: Task, column: str, actuator: Actuator, needed: float) -> str:
    said = (
        f"the task needs a stroke of {needed:g}, but --actuator {actuator} has only "
        f"{actuator.stroke:g}. One such as --actuator {with_stroke(actuator, needed)} would do."
    )
    if np.nanmin(getattr(task, column)) >= actuator.shortest and needed <= actuator.longest:
        said += (
            " If the column actuator holds whole lengths, subtract "
            f"{actuator.shortest:g} from each. It says only how far the rod is out."
        )
    return said


def with_stroke(actuator: Actuator, stroke: float) -> Actuator:
    """It keeps its shortest length if that has room for the rod."""
    shortest = max(actuator.shortest, rounded_up((1 + _DEAD_SHARE) * stroke))
    return Actuator(shortest, shortest + stroke)
