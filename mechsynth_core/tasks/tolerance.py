"""The worst that a design does if each of its dimensions may be a little off."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.kinematics.linkage import Linkage, LinkagePose

_ALL_EXTREMES, _LIKELY = 8, 24
Errors = Callable[[LinkagePose], tuple[Complexes, Floats]]


def worst_errors(
    linkage: Linkage, psi: Floats, sweep: Floats, errors: Errors, tolerance: float
) -> tuple[float, float]:
    """The largest of each of `errors` at `psi`; infinite if some extreme locks in `sweep`.

    A link's dimensions are the distance of its first two pins, and the x and y of its other joints
    from those. Every extreme is tried if there are few; else those that the slopes point to.
    """
    dimensions = []
    for link, joints in linkage.links.items():
        pins, along = linkage.pins(link), linkage.span(link) / abs(linkage.span(link))
        if len(pins) > 1 and abs(linkage.span(link)) <= tolerance:
            return math.inf, math.inf
        for joint in (joint for joint in joints if joint != pins[0]):
            ways = [along] if pins[1:2] == [joint] else [along, 1j * along]
            dimensions += [((link, joint), way) for way in ways]
    dimensions += [((s.link, s.joint), 1j * np.exp(1j * s.direction)) for s in linkage.slides]

    def built(changes: Floats, angles: Floats) -> LinkagePose:
        holes = dict[tuple[str, str], Complexes]()
        for (hole, way), change in zip(dimensions, changes.T[..., np.newaxis], strict=True):
            holes[hole] = holes.get(hole, 0) + way * change
        return linkage.built(angles + 0 * changes[:, :1], holes)

    if len(dimensions) <= _ALL_EXTREMES:
        signs = np.array(list(itertools.product((-1, 1), repeat=len(dimensions))))
    else:
        steps = 1e-3 * tolerance * np.eye(len(dimensions) + 1, len(dimensions))
        closings = (1 - opening for opening in built(steps, sweep).openings.values())
        some = (
            [e[0, :: 1 + e.size // 999] + 0 for e in errors(built(s[None], psi))] for s in steps
        )
        measures = [*map(np.array, zip(*some, strict=True)), *closings]
        signs = np.unique(np.vstack([_likely_signs(measure) for measure in measures]), axis=0)
    worst = np.zeros(2)
    for batch in np.array_split(signs, min(len(signs), 1 + len(signs) * len(psi) // 200_000)):
        if not (built(tolerance * batch, sweep).opening > 0).all():
            return math.inf, math.inf
        found = errors(built(tolerance * batch, psi))
        worst = np.maximum(worst, [np.abs(each).max(initial=0) for each in found])
    return float(worst[0]), float(worst[1])


def _likely_signs(measure: Any) -> Floats:
    """The extremes that push it furthest from 0. Its last row is as drawn, the others stepped."""
    seen = (np.nan_to_num(measure)[..., np.newaxis] * np.exp(2j * np.pi * np.arange(16) / 16)).real
    slopes = 1e3 * (seen[:-1] - seen[-1]).reshape(len(seen) - 1, -1)
    reach = seen[-1].ravel() + np.abs(slopes).sum(axis=0)
    return np.where(slopes[:, np.argsort(-reach)[:_LIKELY]].T < 0, -1.0, 1.0)
