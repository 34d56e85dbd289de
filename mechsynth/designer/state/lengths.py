"""Giving a link the length that the user has typed."""

import math
from dataclasses import replace

import numpy as np

from mechsynth.designer.state.adapting import adapted
from mechsynth.designer.state.step import Offer
from mechsynth_core.errors import InputError, NoDesignError, require_length
from mechsynth_core.kinematics.dyads import GROUND
from mechsynth_core.kinematics.linkage import Linkage

# A length changes by at most this share at a time, so that the rest of the linkage can keep up.
# Near a dead point, the steps have to be far smaller.
_STEP, _LEAST_STEP, _MOST_STEPS = 0.04, 0.002, 150


def dimensions(linkage: Linkage, traces: bool) -> dict[tuple[str, str], str]:
    """The pairs of joints whose distances give the moving links their shapes, with each one's link.

    On each link those are its first two joints, and each further joint with both of them.
    """
    found = dict[tuple[str, str], str]()
    for link, own in linkage.links.items():
        joints = list(dict.fromkeys([*linkage.hinges(link), *(own if traces else ())]))
        for k, joint in enumerate(joints if link != GROUND else []):
            found |= {(base, joint): link for base in joints[: min(k, 2)]}
    return found


def with_length(offer: Offer, pair: tuple[str, str], length: float) -> Offer:
    """The pair keeps that distance from now on, and the linkage's other dimensions adapt."""
    linkage = offer.design.as_linkage().linkage
    old, new = _distance(linkage, pair), require_length("a link's length", length)
    offer, step, now = replace(offer, held=tuple(dict.fromkeys([*offer.held, pair]))), _STEP, old
    # Following gives a linkage the solver's names, so one with other names gets a single step.
    names = adapted(offer, offer.brief).design.as_linkage().linkage.joints
    is_stepwise = old and len(offer.brief.rows) and set(names) == set(linkage.joints)
    for _ in range(_MOST_STEPS):
        then = min(max(new, now / (1 + step)), now * (1 + step)) if is_stepwise else new
        design = offer.design.as_linkage()
        try:
            design = replace(design, linkage=_reassembled(design.linkage, pair, then))
            offer = adapted(replace(offer, design=design), offer.brief, moved=abs(then - now))
        except (InputError, NoDesignError):
            if (step := step / 2) < _LEAST_STEP or not is_stepwise:
                break
        else:
            if (now := then) == new:
                return offer
            step = min(1.5 * step, _STEP)
    others = "Free the other typed lengths" if len(offer.held) > 1 else "Try a smaller change"
    raise InputError(
        f"the linkage could not follow that length to {then:.4g}, so it stays {old:.4g}. "
        f"{others}, or pick another design"
    )


def _distance(linkage: Linkage, pair: tuple[str, str]) -> float:
    return abs(linkage.joints[pair[0]] - linkage.joints[pair[1]])


def _reassembled(linkage: Linkage, pair: tuple[str, str], length: float) -> Linkage:
    """With its other dimensions as they were, and its crank where it was."""
    pairs, at = dimensions(linkage, traces=True), linkage.joints
    link = pairs[pair]
    sides = {each: _distance(linkage, each) for each in pairs if pairs[each] == link}
    (first, second), sides[pair] = next(iter(sides)), length
    base, along = sides[first, second], (at[second] - at[first]) / abs(at[second] - at[first])
    places = {second: complex(base)}
    for joint in {joint for _, joint in sides} - {second}:
        side = ((at[joint] - at[first]) / along).imag
        if pair == (second, joint):
            places[joint] = base - _apex(base, length, sides[first, joint], -side)
        else:
            places[joint] = _apex(base, sides[first, joint], sides[second, joint], side)
    moves = {(link, joint): at[first] + along * z - at[joint] for joint, z in places.items()}
    pose = linkage.built(np.zeros(()), moves)
    slides = [s._replace(direction=s.direction + float(pose.turn(s.link))) for s in linkage.slides]
    joints = {joint: complex(pose.joints[joint]) for joint in at}
    return replace(linkage, joints=joints, slides=slides)


def _apex(base: float, near: float, far: float, side: float) -> complex:
    """Of a triangle on the x axis from 0 to `base`. If there is none, it keeps only `near`."""
    x = min(max((base**2 + near**2 - far**2) / (2 * base), -near), near)
    return complex(x, math.copysign(math.sqrt(near**2 - x**2), side))
