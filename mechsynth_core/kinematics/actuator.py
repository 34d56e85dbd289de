"""A linear actuator is only the distance between two joints. The crank still sets the pose."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from mechsynth_core.compiled import Floats

if TYPE_CHECKING:
    from mechsynth_core.kinematics.linkage import Linkage

Holes = Mapping[tuple[str, str], Any]
# Rates are taken from poses that are this far away, in radians of the crank.
_NUDGE = 1e-5
_NEWTON_STEPS = 5


def transmission_sine(linkage: "Linkage", psi: Floats, holes: Holes) -> Floats:
    """The share of an end's speed that lies along the actuator. It is negative while that shortens.

    Each end is seen from the other end's link. The slower end counts: it is on the lever arm.
    """
    pose = linkage.built(np.stack([psi - _NUDGE, psi + _NUDGE]), holes)
    start, end = (pose.joints[joint] for joint in linkage.actuator or ())
    span = end - start
    seen = [span * np.conj(pose.frames[link].turn) for link in linkage.actuator_links]
    speed = np.minimum(*(abs(each[1] - each[0]) for each in seen))
    return np.asarray(((abs(span[1]) - abs(span[0])) / (speed + 1e-300)).clip(-1, 1))


def turns_for_lengths(linkage: "Linkage", lengths: Floats, psi: Floats, holes: Holes) -> Floats:
    """The crank's turns near `psi` at which the actuator has these lengths. NaN leaves a turn."""
    for _ in range(_NEWTON_STEPS):
        now, ahead = linkage.built(np.stack([psi, psi + _NUDGE]), holes).actuator_length
        with np.errstate(all="ignore"):
            step = (lengths - now) * _NUDGE / (ahead - now)
        psi = psi + np.nan_to_num(step).clip(-math.pi / 8, math.pi / 8)
        if not (abs(step) > 1e-11).any():
            break
    return psi
