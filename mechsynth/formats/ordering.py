"""Noticing that points are not in path order, and ordering them."""

import numpy as np

from mechsynth.formats.common import refuse_over
from mechsynth.formats.drawings.curves import Curve
from mechsynth_core.compiled import Complexes, Integers

MOST_ORDERED = 5_000


def looks_unordered(points: Complexes) -> bool:
    """Whether the path keeps doubling back, and is far longer than another through its points."""
    sample = points[:: 1 + len(points) // 150]
    steps = np.diff(sample)
    reversals = (steps[1:] * steps[:-1].conj()).real < 0
    if len(sample) < 6 or reversals.mean() < 0.3:
        return False
    return Curve(sample).length > 1.5 * Curve(sample[path_order(sample)]).length


def path_order(points: Complexes) -> Integers:
    """A short path through all points: nearest neighbours, then improved by 2-opt."""
    refuse_over(len(points), MOST_ORDERED, "points that can be ordered")
    # Sorted first, so that the result does not depend on the order that they came in.
    by_place = np.argsort(points)
    cloud = points[by_place]
    starts = np.unique(np.linspace(0, len(cloud) - 1, 8 if len(cloud) <= 500 else 1).astype(int))
    paths = [_untangled(cloud, _nearest_first(cloud, start)) for start in starts]
    return np.asarray(by_place[min(paths, key=lambda path: round(Curve(cloud[path]).length, 12))])


def _nearest_first(points: Complexes, start: int) -> Integers:
    path = [start]
    left = points.copy()
    for _ in range(len(points) - 1):
        left[path[-1]] = np.inf
        path.append(int(np.abs(left - points[path[-1]]).argmin()))
    return np.array(path)


def _untangled(points: Complexes, path: Integers) -> Integers:
    """Reverse stretches of the path while that shortens it."""
    least = 1e-9 * Curve(points[path]).length
    improved = True
    while improved:
        improved = False
        for first in range(len(path) - 1):
            z = points[path]
            # For each last point of the stretch: the edge after it, and the edge before `first`.
            gains = np.append(np.abs(np.diff(z[first:])) - np.abs(z[first + 1 :] - z[first]), 0)
            if first:
                gains += abs(z[first] - z[first - 1]) - np.abs(z[first:] - z[first - 1])
            if gains.max() > least:
                stretch = slice(first, first + int(gains.argmax()) + 1)
                path[stretch] = path[stretch][::-1]
                improved = True
    return path
