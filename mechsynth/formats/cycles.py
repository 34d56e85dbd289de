"""Noticing that a recording goes round more than once, and where each cycle starts."""

import numpy as np

from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.tasks.task import Task

# As shares of the path's size: a step that is only jitter, and how far two cycles may differ.
_JITTER, _ALIKE = 0.02, 0.08
# A path goes round again if it retraces this share of its first cycle.
_LEAST_OVERLAP = 0.15
_MOST_TRIED = 50


def turns(task: Task) -> Floats | None:
    """How many cycles have passed at each row; None unless that comes to more than one."""
    timed, placed = np.isfinite(task.crank_deg), np.isfinite(task.x)
    if timed.all():
        return _of_crank(task.crank_deg)
    if timed.any() or placed.sum() < 6 or (passed := _of_path(task.points[placed])) is None:
        return None
    return np.asarray(np.interp(np.arange(len(task)), np.flatnonzero(placed), passed))


def _of_crank(degrees: Floats) -> Floats | None:
    for angles in (degrees, np.unwrap(degrees, period=360)):
        passed = np.round(np.abs(angles - angles[0]) / 360, 9)
        if (np.diff(passed) >= 0).all():
            return passed if passed[-1] > 1 else None
    return None


def _of_path(points: Complexes) -> Floats | None:
    size = max(np.ptp(points.real), np.ptp(points.imag))
    rows = [0]
    for row, point in enumerate(points):
        if abs(point - points[rows[-1]]) > _JITTER * size:
            rows.append(row)
    path = points[rows]
    along = np.append(0, np.cumsum(np.abs(np.diff(path))))
    returns = _returns(path, along, 2 * _ALIKE * size)
    for lap in returns[returns > size][:_MOST_TRIED]:
        overlap = min(lap, along[-1] - lap)
        if overlap < _LEAST_OVERLAP * lap or (along > lap).sum() < 2:
            break
        probes = np.linspace(0, overlap, 50)
        apart = np.abs(np.interp(probes + lap, along, path) - np.interp(probes, along, path))
        if apart.mean() < _ALIKE * size:
            at_rows = np.interp(np.arange(len(points)), rows, along)
            return _passed(at_rows, _lap_starts(returns, lap, along[-1]))
    return None


def _passed(along: Floats, starts: list[float]) -> Floats:
    """A share of a cycle is one of its rows, not of its length: the speed varies."""
    laps = np.round(np.interp(along, starts, np.arange(len(starts))), 9)
    rows = np.arange(len(along))
    return np.asarray(laps // 1 + np.interp(laps % 1, laps, rows) / np.interp(1, laps, rows))


def _returns(path: Complexes, along: Floats, near: float) -> Floats:
    """The arc lengths at which the path passes closest to its start."""
    steps = np.diff(path)
    shares = ((path[0] - path[:-1]) / steps).real.clip(0, 1)
    gaps = np.abs(path[:-1] + shares * steps - path[0])
    around = np.pad(gaps, 1, constant_values=np.inf)
    closest = (gaps < near) & (gaps <= around[:-2]) & (gaps < around[2:])
    return np.asarray((along[:-1] + shares * np.abs(steps))[closest])


def _lap_starts(returns: Floats, lap: float, length: float) -> list[float]:
    """Each is the return nearest to where it is due. The last lies beyond the end."""
    starts = [0.0]
    while starts[-1] <= length:
        due = starts[-1] + lap
        after = int(np.searchsorted(returns, due))
        nearest = min(returns[max(0, after - 1) : after + 1], key=lambda each: abs(each - due))
        starts.append(nearest if abs(nearest - due) < _LEAST_OVERLAP * lap else due)
    return starts
