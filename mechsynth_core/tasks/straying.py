"""How far the curve that a linkage traces is from the path that was wanted."""

import math

import numpy as np

from mechsynth_core.compiled import Complexes
from mechsynth_core.tasks.task import Task

# A longer path is thinned, and a shorter one gets points between its corners.
_MOST_CORNERS, _FEWEST_POINTS = 2000, 160


def wanted_path(task: Task, closed: bool) -> Complexes:
    """The corners of the task's drawing, or else of the polygon through its points."""
    path = task.points[np.isfinite(task.x)]
    if task.drawn is not None:
        after_last_row = 0 if closed else np.argmax(task.drawn[:0:-1] == path[-1])
        path = task.drawn[: len(task.drawn) - after_last_row]
    ending = [path[-1], path[0]] if closed else [path[-1]]
    return np.append(path[:: 1 + len(path) // _MOST_CORNERS], ending)


def furthest_apart(curve: Complexes, path: Complexes) -> float:
    """The largest distance from either line to the other."""
    along_path = np.linspace(path[:-1], path[1:], 2 + _FEWEST_POINTS // len(path), dtype=complex)
    return max(_furthest(curve, path), _furthest(along_path.ravel(), curve))


def _furthest(points: Complexes, line: Complexes) -> float:
    steps, arms = np.diff(line), points[:, np.newaxis] - line[:-1]
    share = (arms * (steps.conj() / (abs(steps) ** 2 + 1e-300))).real.clip(0, 1)
    arms -= steps * share
    return math.sqrt((arms.real**2 + arms.imag**2).min(axis=1).max())
