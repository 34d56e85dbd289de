"""Checking a kit by moving its solids. It reads `kit.json`, and shares nothing with the planner."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from mechsynth_core.kinematics.linkage import Linkage

_STEPS = 720


def find_clashes(document: dict[str, Any]) -> Iterator[str]:
    """Each pair of solids that overlap at some turn of the crank, and may not."""
    given, solids = document["mechanism"], document["solids"]
    linkage = Linkage(given["joints"], given["links"], given["slides"])
    start, stop = (given["psi"][0], given["psi"][-1]) if given["rocking"] else (0, math.tau)
    pose = linkage.pose(np.linspace(start, stop, _STEPS + 1))
    outlines = [np.array(solid["outline"]) @ [1, 1j] for solid in solids]
    shapes = [shapely.Polygon(solid["outline"]) for solid in solids]
    shapely.prepare(shapes)
    # A disc around each solid rules out most turns.
    centers = [outline.mean() for outline in outlines]
    radii = [abs(outline - at).max() for outline, at in zip(outlines, centers, strict=True)]

    def passes_through(pin: dict[str, Any], other: dict[str, Any]) -> bool:
        return pin.get("joint") in linkage.links[other["link"]] and "joint" not in other

    for pair in combinations(range(len(solids)), 2):
        large, small = sorted(pair, key=lambda k: -radii[k])
        a, b = solids[large], solids[small]
        level = min(a["z"][1], b["z"][1]) - max(a["z"][0], b["z"][0]) > 1e-6
        if not level or a["link"] == b["link"] or passes_through(a, b) or passes_through(b, a):
            continue
        # The small one, as the large one sees it.
        (anchor, at, turn), moving = pose.frames[a["link"]], pose.frames[b["link"]]
        center = (moving(centers[small]) - at) / turn + anchor
        near = np.flatnonzero(
            abs(center + 0 * pose.psi - centers[large]) < radii[large] + radii[small]
        )
        if not len(near):
            continue
        center, spin = center + 0 * pose.psi, moving.turn / turn + 0 * pose.psi
        points = shapely.points(center[near].real, center[near].imag)
        near = near[shapely.dwithin(shapes[large], points, radii[small])]
        seen = center[near, None] + spin[near, None] * (outlines[small] - centers[small])
        moved = shapely.polygons(np.stack([seen.real, seen.imag], axis=-1))
        hits = np.flatnonzero(shapely.intersects(shapes[large], moved))
        for k in hits:
            if shapes[large].intersection(moved[k]).area > 1e-2:  # not just the chords of arcs
                turned = math.degrees(pose.psi[near][k])
                yield f"{a['name']} runs into {b['name']} with the crank turned by {turned:.1f}°"
                break
