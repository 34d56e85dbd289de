"""A task's rows as the search takes them: centred, of size 1, timed, and with a path between."""

import math
from typing import NamedTuple

import numpy as np

from mechsynth.model.holds import samples_in_each
from mechsynth_core.compiled import Floats, Integers
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.fourbar import unwrap_in_order
from mechsynth_core.tasks.task import Task

# The columns of a table of rows. NaN is not prescribed.
X, Y, TIME, COUPLER, ROCKER, SLIDER, REVERSES, LENGTH, COLUMNS = range(9)
OF_THE_TASK = {"coupler_deg": COUPLER, "rocker_deg": ROCKER, "slider": SLIDER}
MOST_ROWS = 48
# Around a chord, the tracer may use this share of its length, and this more for each radian that
# the path bends there. A circle's arc needs 1/8.
_STRAIGHT, _BENT = 0.08, 0.2


class Timing(NamedTuple):
    times: Floats  # each row's, and NaN where it is free; the first that is given is 0
    reference: float  # the crank's angle at time 0
    sense: float  # 1 for counter-clockwise, -1 for clockwise, and 0 if the task leaves it open


def prescribed_times(task: Task) -> Timing:
    times = np.full(len(task), np.nan)
    if not task.has("crank_deg"):
        times[0] = 0.0  # the phase stands in for the first row's angle
        return Timing(times, 0.0, 0.0)
    timed = np.isfinite(task.crank_deg)
    crank = unwrap_in_order(np.radians(task.crank_deg[timed]))
    if crank is None:
        raise InputError(
            "crank_deg must rise throughout or fall throughout, within one turn. "
            "Put the rows in the order in which the crank meets them."
        )
    first, last = float(crank[0]), float(crank[-1])
    times[timed] = np.maximum.accumulate(np.abs(crank - first))
    return Timing(times, first, float((last > first) - (last < first)))


def sample_rows(rows: Floats) -> Integers:
    """Evenly spread rows, with some of every kind: enough to tell good shapes from bad."""
    if len(rows) <= MOST_ROWS:
        return np.arange(len(rows))
    kinds = np.isfinite(rows) @ (2 ** np.arange(rows.shape[1]))
    chosen = []
    for kind in np.unique(kinds):
        alike = np.flatnonzero(kinds == kind)
        share = max(3, (MOST_ROWS - 3) * len(alike) // len(rows) + 1)
        share = len(alike) if np.isfinite(rows[alike[0], REVERSES]) else share
        chosen.append(alike[np.arange(share) * (len(alike) - 1) // max(share - 1, 1)])
    return np.unique(np.concatenate(chosen))


def with_lines_between(rows: Floats, steps: Floats, stride: int) -> Floats:
    """Each row is followed by stride - 1 more, along its row of `steps`. The last may have none."""
    shares = (np.arange(stride) / stride)[:, np.newaxis]
    lines = rows[: len(steps), np.newaxis] + shares * steps[:, np.newaxis]
    lines[:, 0] = rows[: len(steps)]
    return np.concatenate([lines.reshape(-1, COLUMNS), rows[len(steps) :]])


def held_rows(rows: Floats, holds: dict[int, Integers]) -> Floats:
    """More rows, which keep a column's value after each of the rows that `holds` lists for it.

    They have no times of their own. A TIME of 2.25 is a quarter of the way from row 2 to row 3.
    """
    parts = [np.empty((0, COLUMNS))]
    for column, after in holds.items():
        count = samples_in_each(len(after))
        part = np.full((len(after), count, COLUMNS), np.nan)
        part[..., TIME] = after[:, np.newaxis] + np.arange(1, count + 1) / (count + 1)
        part[..., column] = rows[after, column, np.newaxis]
        parts.append(part.reshape(-1, COLUMNS))
    return np.concatenate(parts)


def progress_along(rows: Floats) -> Floats:
    """How far each row is from the one before it; the first, from the last. They sum to 1."""
    moves = rows - rows[_before(len(rows))]
    moves[np.isnan(moves)] = 0.0
    turns = moves[:, COUPLER:SLIDER] - math.tau * np.rint(moves[:, COUPLER:SLIDER] / math.tau)
    squares = moves[:, X] ** 2 + moves[:, Y] ** 2 + moves[:, SLIDER] ** 2
    lengths = np.sqrt(squares + 0.01 * (turns[:, 0] ** 2 + turns[:, 1] ** 2)) + 1e-9
    if np.isfinite(rows[:, LENGTH]).all():  # an actuator's stroke is nearly a clock
        lengths = abs(moves[:, LENGTH]) + 1e-9
    return lengths / lengths.cumsum()[-1]


def between_given_times(times: Floats, given: Floats) -> Floats:
    """The times, moved onto the given ones, and kept between those where none is given."""
    earliest, latest = np.fmax.accumulate(given), np.fmin.accumulate(given[::-1])[::-1]
    return np.asarray(np.fmin(np.fmax(times, earliest), latest))


def path_of(rows: Floats, closed: bool) -> Floats:
    """For each row, the straight line to the next point, and the room around it that a smooth curve
    may need: five rows that hold the line's start, its vector, and that allowance."""
    placed = np.isfinite(rows[:, X])
    start = rows[placed, :2].T
    chord = start[:, _after(start.shape[1])] - start
    length = np.sqrt(chord[0] ** 2 + chord[1] ** 2)
    counts = length > 1e-9
    counts[-1] &= closed
    # A chord without length has the allowance of the one before it.
    allowance = _allowances(chord[:, counts], length[counts])[counts.cumsum() - 1]
    if not closed:
        allowance[-1] = np.inf
    return np.vstack([start, chord, allowance])[:, placed.cumsum() - 1]


def _allowances(chord: Floats, length: Floats) -> Floats:
    before, after = _before(len(length)), _after(len(length))
    along = chord / length
    change = along - along[:, before]
    swing = np.sqrt(change[0] ** 2 + change[1] ** 2)
    bend = swing + (math.pi - 2) / 8 * swing * swing * swing  # the angle, without trigonometry
    # A short chord across a sharp tip has more to allow for than its own length says.
    scale = np.maximum(length, 0.5 * np.maximum(length[before], length[after]))
    # Of the bend at each end, the longer chord takes the greater part.
    curvature = bend / (length + length[before])
    return np.asarray(scale * (_STRAIGHT + _BENT * length * (curvature + curvature[after])))


def _before(count: int) -> Integers:
    """The index of each item's neighbour in a ring."""
    return np.arange(-1, count - 1)


def _after(count: int) -> Integers:
    return np.arange(1 - count, 1)
