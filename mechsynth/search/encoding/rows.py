"""A task's rows as the search takes them: centred, of size 1, timed, and with a path between."""

import math

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.jit.compiling import lean
from mechsynth_core.compiled import Floats, Integers, cos_sin
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.fourbar import unwrap_in_order
from mechsynth_core.tasks.task import Task

# The columns of a table of rows. NaN is not prescribed.
X, Y, TIME, COUPLER, ROCKER, SLIDER, REVERSES = range(7)
MOST_ROWS = 48
# Around a chord, the tracer may use this share of its length, and this more for each radian that
# the path bends there. A circle's arc needs 1/8.
_STRAIGHT, _BENT = 0.08, 0.2


def prescribed_times(task: Task) -> tuple[Floats, float, float]:
    """Each row's time (NaN if free), the crank angle at time 0, and the sense of rotation."""
    times, timed = np.full(len(task), np.nan), np.isfinite(task.crank_deg)
    if not task.has("crank_deg"):
        times[0] = 0.0  # the phase stands in for the first row's angle
        return times, 0.0, 0.0
    crank = unwrap_in_order(np.radians(task.crank_deg[timed]))
    if crank is None:
        raise InputError(
            "crank_deg must rise throughout or fall throughout, within one turn: "
            "put the rows in the order in which the crank meets them"
        )
    times[timed] = np.maximum.accumulate(np.abs(crank - crank[0]))
    return times, float(crank[0]), float(np.sign(crank[-1] - crank[0]))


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


def progress_along(rows: Floats) -> Floats:
    """How far each row is from the one before it; the first, from the last. They sum to 1."""
    moves = np.nan_to_num(rows - np.roll(rows, 1, axis=0))
    turns = moves[:, COUPLER:SLIDER] - math.tau * np.round(moves[:, COUPLER:SLIDER] / math.tau)
    squares = moves[:, X] ** 2 + moves[:, Y] ** 2 + moves[:, SLIDER] ** 2
    lengths = np.sqrt(squares + 0.01 * (turns[:, 0] ** 2 + turns[:, 1] ** 2)) + 1e-9
    return lengths / np.cumsum(lengths)[-1]


def guess_times(rows: Floats, gaps: Floats, closed: bool, draws: Floats) -> Floats:
    """Times between even steps and steps in proportion to `gaps`, over a random sweep."""
    known, count = np.flatnonzero(np.isfinite(rows[:, TIME])), len(rows)
    if len(known) == count:
        return rows[:, TIME]
    evenness, sweep, lead = (draws[0], 1.0, 0.0) if closed else draws
    even = np.full(count, 1 / count)
    even[0] = gaps[0]  # the way back from the last row to the first has no rows on it
    progress = np.cumsum(gaps + np.clip(2 * evenness - 0.5, 0, 1) * (even - gaps), axis=1)

    after = np.searchsorted(known, np.arange(count))
    before = known[np.maximum(after - np.isnan(rows[:, TIME]), 0)]
    after = known[np.minimum(after, len(known) - 1)]
    gone, between = progress - progress[:, before], progress[:, after] - progress[:, before]
    inner = (rows[after, TIME] - rows[before, TIME]) / np.where(between > 0, between, 1)
    # Outside the prescribed rows, half the guesses take the path as closed by its last chord.
    room = max(0.0, math.tau - rows[known[-1], TIME] - 1e-6)
    outside = progress[:, -1:] - (progress[:, known[-1:]] - progress[:, known[:1]])
    full = np.maximum(outside - gaps[0] * np.minimum(2 * lead, 1), 1e-9)
    outer = room / full * np.minimum(0.1 + 1.8 * sweep, 1)
    return rows[before, TIME] + gone * np.where(before == after, outer, inner)


def write_rows(work: Floats, rows: Floats, residuals: list[int], weight: float) -> None:
    """What each row wants, and how much."""
    work, given = work[:, : len(rows)], np.isfinite(rows.T)
    values = np.where(given, rows.T, 0.0)
    work[at.WANTED : at.WANTED + 2], work[at.WANTED + 6] = values[:2], values[SLIDER]
    work[at.TIME] = rows[:, TIME]
    for kind in residuals:
        column, is_length = kind + (kind > Y), kind in (at.X, at.Y, at.TRAVEL)
        work[at.WEIGHT + kind] = given[column] * (math.sqrt(weight) if is_length else 1.0)
        if column in (COUPLER, ROCKER):
            x, y = work[at.WANTED + 2 * kind - 2], work[at.WANTED + 2 * kind - 1]
            directions(values[column].copy(), x, y)


def write_path(work: Floats, rows: Floats, closed: bool) -> None:
    """The chord after each row, and the room around it that a smooth curve may need."""
    placed = np.flatnonzero(np.isfinite(rows[:, X]))
    start = rows[placed, :2].T
    step = np.roll(start, -1, axis=1) - start
    length = np.sqrt(step[0] ** 2 + step[1] ** 2)
    moving = np.flatnonzero(length > 1e-9)[: None if closed or length[-1] <= 1e-9 else -1]
    own, along = length[moving], step[:, moving] / length[moving]
    change = along - np.roll(along, 1, axis=1)
    chord = np.sqrt(change[0] ** 2 + change[1] ** 2)
    bend = chord + (math.pi - 2) / 8 * chord * chord * chord  # the angle, without trigonometry
    # A short chord across a sharp tip has more to allow for than its own length says.
    scale = np.maximum(own, 0.5 * np.maximum(np.roll(own, 1), np.roll(own, -1)))
    # Of the bend at each end, the longer chord takes the greater part.
    ends = bend / (own + np.roll(own, 1))
    allowance = scale * (_STRAIGHT + _BENT * own * (ends + np.roll(ends, -1)))
    allowance = allowance[np.searchsorted(moving, np.arange(len(placed)), "right") - 1]
    allowance[-1] = allowance[-1] if closed else np.inf
    chords = np.searchsorted(placed, np.arange(len(rows)), "right") - 1
    work[at.CHORD : at.ALLOWANCE + 1, : len(rows)] = np.vstack([start, step, allowance])[:, chords]


@lean
def directions(angles: Floats, x: Floats, y: Floats) -> None:
    """Cosines and sines that are the same on every CPU."""
    for i in range(len(angles)):
        x[i], y[i] = cos_sin(angles[i])
