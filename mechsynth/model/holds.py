"""Where an angle or a slider is meant to stand still, because two successive rows agree."""

import math

import numpy as np

from mechsynth.model.settings import Settings
from mechsynth_core.compiled import Floats, Integers
from mechsynth_core.tasks.task import Task

HELD_COLUMNS = ("coupler_deg", "rocker_deg", "slider")
# The holds of one column share about so many samples, and one hold gets no more than the second.
_SAMPLES, _MOST_EACH = 16, 7


def holds_in(task: Task, settings: Settings) -> dict[str, Integers]:
    """For each column that holds somewhere, the rows after which it does, counted from 0."""
    found = {}
    for name in filter(task.has, HELD_COLUMNS) if settings.holds else ():
        rows = np.flatnonzero(steps_of(task, name, settings.closed) == 0)
        if len(rows):
            found[name] = rows
    return found


def samples_in_each(holds: int) -> int:
    """How many rows each hold counts for, when it is weighed against the task's own rows."""
    return min(math.ceil(_SAMPLES / holds), _MOST_EACH)


def steps_of(task: Task, column: str, closed: bool) -> Floats:
    """From each row to the next. An angle that goes from 350 to 10 has taken the short way."""
    values = getattr(task, column)
    steps = np.diff(values, append=values[:1] if closed else values[:0])
    if column.endswith("_deg"):
        wraps = (abs(steps) > 270) & (abs(steps) < 360)
        steps[wraps] -= 360 * np.sign(steps[wraps])
    return steps
