"""The worst that a design does if each of its dimensions may be a little off."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.kinematics.linkage import Linkage, LinkagePose

# With up to so many dimensions, every extreme is tried. With more, so many for each measure.
_ALL_EXTREMES, _LIKELY = 8, 24
_MOST_POSES = 200_000  # at once
Errors = Callable[[LinkagePose], tuple[Complexes, Floats]]
Dimensions = list[tuple[tuple[str, str], complex]]


def worst_errors(
    linkage: Linkage, psi: Floats, sweep: Floats, errors: Errors, tolerance: float
) -> tuple[float, float]:
    """The largest of each of `errors` at `psi`; infinite if some extreme locks in `sweep`.

    An extreme is a linkage with each dimension either too large or too small by `tolerance`.
    """
    for link in linkage.links:
        if len(linkage.pins(link)) > 1 and abs(linkage.span(link)) <= tolerance:
            return math.inf, math.inf
    dimensions = _dimensions(linkage)
    built = partial(_misbuilt, linkage.built, dimensions)
    driven = partial(_misbuilt, linkage.driven, dimensions)
    if len(dimensions) <= _ALL_EXTREMES:
        signs = np.array(list(itertools.product((-1, 1), repeat=len(dimensions))))
    else:  # step each dimension a little, and see which way makes things worse
        steps = 1e-3 * tolerance * np.eye(len(dimensions) + 1, len(dimensions))
        stepped = [[*map(_thinned, errors(driven(step[np.newaxis], psi)))] for step in steps]
        measures = [np.array(kind) for kind in zip(*stepped, strict=True)]
        measures += [1 - opening for opening in built(steps, sweep).openings.values()]
        signs = np.unique(np.vstack([_likely_signs(measure) for measure in measures]), axis=0)
    worst = np.zeros(2)
    for batch in np.array_split(signs, min(len(signs), 1 + len(signs) * len(psi) // _MOST_POSES)):
        if not (built(tolerance * batch, sweep).opening > 0).all():
            return math.inf, math.inf
        found = errors(driven(tolerance * batch, psi))
        worst = np.maximum(worst, [np.abs(each).max(initial=0) for each in found])
    return float(worst[0]), float(worst[1])


def is_far_from_locking(linkage: Linkage, sweep: Floats, tolerance: float) -> bool:
    """True if it would not lock even if all dimensions did several times their harm at once."""
    if 4 * tolerance > min(linkage.lengths):
        return False
    dimensions = _dimensions(linkage)
    steps = tolerance * np.eye(len(dimensions) + 1, len(dimensions))
    pose = _misbuilt(linkage.built, dimensions, steps, sweep)
    openings = [*pose.openings.values(), *([pose.actuator_opening] if linkage.actuator else [])]
    return all((each[-1] > 0.01 + 3 * abs(each - each[-1]).sum(axis=0)).all() for each in openings)


def _misbuilt(
    pose: Callable[..., LinkagePose], dimensions: Dimensions, changes: Floats, angles: Floats
) -> LinkagePose:
    """A linkage for each row of `changes`."""
    holes = dict[tuple[str, str], Complexes]()
    for (hole, way), change in zip(dimensions, changes.T[..., np.newaxis], strict=True):
        holes[hole] = holes.get(hole, 0) + way * change
    return pose(angles + 0 * changes[:, :1], holes)


def _dimensions(linkage: Linkage) -> Dimensions:
    """Each is a hole and the direction in which it may be off.

    A link has the distance of its first two pins, and the x and y of its other joints from those.
    """
    dimensions = []
    for link, joints in linkage.links.items():
        first, *others = linkage.pins(link)
        along = linkage.span(link) / abs(linkage.span(link))
        for joint in joints:
            if joint != first:
                dimensions.append(((link, joint), along))
            if joint not in (first, *others[:1]):
                dimensions.append(((link, joint), 1j * along))
    for joint, link, direction in linkage.slides:
        dimensions.append(((link, joint), 1j * np.exp(1j * direction)))
    return dimensions


def _thinned(errors: Any) -> Any:
    return errors[0, :: 1 + errors.size // 999].copy()


def _likely_signs(measure: Any) -> Floats:
    """The extremes that push it furthest from 0. Its last row is as drawn, the others stepped."""
    compass = np.exp(2j * np.pi * np.arange(16) / 16)
    seen = (np.nan_to_num(measure)[..., np.newaxis] * compass).real
    slopes = 1e3 * (seen[:-1] - seen[-1]).reshape(len(seen) - 1, -1)
    reach = seen[-1].ravel() + np.abs(slopes).sum(axis=0)
    return np.where(slopes[:, np.argsort(-reach)[:_LIKELY]].T < 0, -1.0, 1.0)
