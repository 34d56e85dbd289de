"""Checking a kit by moving its solids. It reads `kit.json`, and shares nothing with the planner."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import shapely

from mechsynth.model.bodies import as_xy
from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.kinematics.describing import ACTUATOR_PARTS
from mechsynth_core.kinematics.dyads import Frame
from mechsynth_core.kinematics.linkage import Linkage, LinkagePose

_STEPS = 720
# Moving parts stay 1 mm and the clearance apart. The planner takes fewer steps than this check,
# so it is forgiven a tenth of that millimetre.
_LEAST_AIR = 0.9
# In mm². An overlap this small comes from drawing arcs as chords.
_SLIVER = 1e-2


class _Body(NamedTuple):
    solid: dict[str, Any]
    shape: shapely.Polygon
    outline: Complexes
    center: complex
    radius: float  # of a disc around it, which rules out most turns of the crank


def find_clashes(document: dict[str, Any]) -> Iterator[str]:
    """Each pair of solids that overlap, or pass too closely, at some turn of the crank."""
    given = document["mechanism"]
    linkage = Linkage(
        given["joints"], given["links"], given["slides"], actuator=given.get("actuator")
    )
    start, stop = (given["psi"][0], given["psi"][-1]) if given["rocking"] else (0, math.tau)
    pose = linkage.pose(np.linspace(start, stop, _STEPS + 1))
    air = _LEAST_AIR + document["hardware"]["clearance"]
    in_holes = {(joint, link) for link, joints in linkage.links.items() for joint in joints}
    frames, actuator = pose.frames | _actuator_frames(pose), set(ACTUATOR_PARTS) - {*linkage.links}
    in_holes |= set(zip(linkage.actuator or (), ACTUATOR_PARTS, strict=False))
    in_slots = {(slide.joint, slide.link) for slide in linkage.slides}
    bodies = sorted(map(_body, document["solids"]), key=lambda body: -body.radius)
    for large, small in combinations(bodies, 2):
        a, b = large.solid, small.solid
        is_level = min(a["z"][1], b["z"][1]) - max(a["z"][0], b["z"][0]) > 1e-6
        # A shank is meant to touch the plates that it passes through, but no other shank.
        fits = {(p.get("joint"), q["link"]) for p, q in ((a, b), (b, a)) if "joint" not in q}
        is_one_part = a["link"] == b["link"] or {a["link"], b["link"]} == actuator
        if is_level and not is_one_part and not fits & in_holes:
            yield from _first_clash(pose.psi, frames, large, small, 0.0 if fits & in_slots else air)


def _actuator_frames(pose: LinkagePose) -> dict[str, Frame]:
    """Each of its two parts turns about its own end, and points along the line between the ends."""
    if not (ends := pose.linkage.actuator):
        return {}
    given, moved = [pose.linkage.joints[end] for end in ends], [pose.joints[end] for end in ends]
    turn = (moved[1] - moved[0]) / (given[1] - given[0])
    return {
        part: Frame(given[k], moved[k], turn / abs(turn)) for k, part in enumerate(ACTUATOR_PARTS)
    }


def _body(solid: dict[str, Any]) -> _Body:
    shape = shapely.Polygon(solid["outline"])
    shapely.prepare(shape)
    outline = np.array(solid["outline"]) @ [1, 1j]
    return _Body(solid, shape, outline, outline.mean(), abs(outline - outline.mean()).max())


def _first_clash(
    psi: Floats, frames: dict[str, Frame], large: _Body, small: _Body, air: float
) -> Iterator[str]:
    """The large body stands still, and the small one moves as the large one sees it."""
    anchor, at, turn = frames[large.solid["link"]]
    moving = frames[small.solid["link"]]
    centers = np.broadcast_to((moving(small.center) - at) / turn + anchor, psi.shape)
    spins = np.broadcast_to(moving.turn / turn, psi.shape)
    near = np.flatnonzero(abs(centers - large.center) < large.radius + small.radius + air)
    points = shapely.points(as_xy(centers[near]))
    near = near[shapely.dwithin(large.shape, points, small.radius + air)]
    seen = centers[near, None] + spins[near, None] * (small.outline - small.center)
    moved = shapely.polygons(as_xy(seen))
    for k in np.flatnonzero(shapely.dwithin(large.shape, moved, air)):
        if air or large.shape.intersection(moved[k]).area > _SLIVER:
            verb = f"comes within {air:g} mm of" if air else "runs into"
            when = f"when the crank has turned {math.degrees(psi[near[k]]):.1f}°"
            yield f"the {large.solid['name']} {verb} the {small.solid['name']} {when}"
            return
