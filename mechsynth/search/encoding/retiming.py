"""Where in its motion a design meets the rows of another task."""

import math

import numpy as np

from mechsynth.search.encoding import rows as table
from mechsynth.search.encoding.frame import Frame
from mechsynth_core.compiled import Floats, Integers
from mechsynth_core.kinematics.fourbar import wrap
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design

_SAMPLES, _BEGINNINGS = 360, 12
# Rows that have moved by less than this RMS distance, in task sizes, keep their crank angles.
_NEAR = 0.15


def turns_for(frame: Frame, start: Design[Linkage]) -> Floats:
    """The crank's turn at each of the frame's rows, in order."""
    task, old, rows = frame.task, start.task, frame.rows
    if len(task) == len(old) and old.kind != "blank":
        moved = np.nansum(abs(task.points - old.points) ** 2) / len(task)
        if moved <= (_NEAR * frame.size) ** 2:
            turns = np.append(start.psi, start.sweep[1])
            return np.interp(np.arange(len(rows)) / frame.stride, np.arange(len(turns)), turns)
    chosen, (first, last) = table.sample_rows(rows), start.sweep
    senses = [frame.timing.sense] if frame.timing.sense else [1.0, -1.0]
    ways = []
    for sense in senses:
        samples = first + sense * math.tau / _SAMPLES * np.arange(_SAMPLES)
        if start.rocking:
            samples = np.linspace(min(first, last), max(first, last), _SAMPLES)[:: int(sense)]
        costs = _costs(frame, start, rows[chosen], samples)
        for shift in [0] if start.rocking else _beginnings(costs[0]):
            cost, steps = _in_order(np.roll(costs, -shift, axis=1))
            ways.append((cost, samples[0] + (samples[1] - samples[0]) * (steps + shift)))
    progress = np.cumsum(table.progress_along(rows))
    return np.interp(progress, progress[chosen], min(ways, key=lambda way: way[0])[1])


def _costs(frame: Frame, start: Design[Linkage], rows: Floats, turns: Floats) -> Floats:
    """Of meeting each row at each of those turns."""
    pose, wanted = start.linkage.pose(turns, strict=False), rows.T[..., np.newaxis]
    misses = [
        abs((pose.point - frame.center) / frame.size - wanted[table.X] - 1j * wanted[table.Y]),
        wrap(pose.theta - start.offsets[1] - wanted[table.COUPLER]) / frame.weight**0.5,
        wrap(pose.phi - start.offsets[2] - wanted[table.ROCKER]) / frame.weight**0.5,
    ]
    if frame.task.has("slider"):
        travel = pose.travel() - start.slider_zero - np.nanmin(frame.task.slider)
        misses.append(travel / frame.size - wanted[table.SLIDER])
    return np.where(pose.opening > 0, np.nansum(np.square(misses), axis=0), np.inf)


def _beginnings(costs: Floats) -> list[int]:
    """The samples at which the first row is met better than just before and after."""
    dips = np.flatnonzero((costs <= np.roll(costs, 1)) & (costs <= np.roll(costs, -1)))
    return [*dips[costs[dips].argsort(kind="stable")[:_BEGINNINGS]]]


def _in_order(costs: Floats) -> tuple[float, Integers]:
    """The cheapest sample for each row, with none before that of the row above."""
    totals = costs.copy()
    for row in range(1, len(costs)):
        totals[row] += np.minimum.accumulate(totals[row - 1])
    steps = np.full(len(costs) + 1, costs.shape[1] - 1)
    for row in reversed(range(len(costs))):
        steps[row] = totals[row, : steps[row + 1] + 1].argmin()
    return float(totals[-1].min()), steps[:-1]
