"""Every solid of an assembled kit, as a prism in the pose of row 1, and `kit.json`."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely import ops

from mechsynth.building.kit.plates import Hole, Plate
from mechsynth.building.kit.stack import Pin, Stack
from mechsynth.building.outlines import Outline, as_xy, band, polygon
from mechsynth.formats.design_file import linkage_entry
from mechsynth_core.compiled import Complexes
from mechsynth_core.kinematics.dyads import GROUND

FORMAT = 1


@dataclass(frozen=True)
class Solid:
    name: str
    link: str
    z: tuple[float, float]
    outline: Outline
    holes: list[Hole] = field(default_factory=list)
    joint: str | None = None  # whose holes it passes through


def solids_of(stack: Stack) -> list[Solid]:
    kit, solids = stack.kit, list[Solid]()
    for floor, plates in zip(stack.floors, stack.plates, strict=True):
        solids += [_solid(plate, (floor, floor + kit.thickness)) for plate in plates]
    for pin in stack.pins:
        solids += pin_solids(stack, pin)
    return solids + [solid for at in stack.mounts for solid in mount_solids(stack, at)]


def _solid(plate: Plate, z: tuple[float, float]) -> Solid:
    return Solid(plate.name, plate.link, z, plate.outline(), plate.holes)


def pin_solids(stack: Stack, pin: Pin) -> Iterator[Solid]:
    kit, sizes, floors, at = stack.kit, stack.kit.sizes, stack.floors, pin.at
    (low, high), (bottom, top) = stack.grip(pin), stack.reach(pin)
    if pin.is_shaft:
        crank = stack.plate_of(pin, pin.levels[-1])
        shape, z = next(h for h in crank.holes if h.flat), (-stack.feet * kit.thickness, high)
        yield Solid(f"{kit.d_shaft:g} mm D-shaft", crank.link, z, shape.outline(), joint=pin.joint)
        return
    name, where = f"{stack.screw(pin)[1]} screw", f"at {pin.mark}"
    head, shank = ((bottom, low), (low, top)) if pin.nut_up else ((high, top), (bottom, high))
    nut = (high, high + sizes.nut_height) if pin.nut_up else (low - sizes.nut_height, low)
    hexagon = [(at + cmath.rect(sizes.nut / 3**0.5, k * math.tau / 6), 0.0) for k in range(6)]
    yield Solid(f"{name}, shank", pin.link, shank, band([at], sizes.diameter / 2), joint=pin.joint)
    yield Solid(f"{name}, head", pin.link, head, band([at], sizes.head / 2))
    yield Solid(f"{kit.screw} nut", pin.link, nut, hexagon, [Hole("", (at,), sizes.diameter)])
    ring, bore = band([at], kit.radius), [Hole("", (at,), kit.hole)]
    for below, above in pairwise(pin.levels):
        z = floors[below] + kit.thickness, floors[above]
        kind = "spacer" if stack.filling(below, above)[0] else "washer"
        yield Solid(f"{kind} {where}", pin.link, z, ring, bore)
    if pin.knob:
        yield Solid("handle", pin.link, (floors[pin.levels[-1]] + kit.thickness, high), ring, bore)


def mount_solids(stack: Stack, at: complex) -> Iterator[Solid]:
    kit, sizes = stack.kit, stack.kit.sizes
    support, face = -stack.feet * kit.thickness, kit.thickness
    yield Solid("mounting screw, shank", GROUND, (support, face), band([at], sizes.diameter / 2))
    head = face, face + sizes.head_height
    yield Solid("mounting screw, head", GROUND, head, band([at], sizes.head / 2))
    bore = [Hole("", (at,), kit.hole)]
    yield Solid("standoff", GROUND, (support, 0.0), band([at], kit.radius), bore)


def kit_document(stack: Stack) -> dict[str, Any]:
    design, entries = stack.stacking.sweeps.design, []
    for solid in solids_of(stack):
        pieces = _rails(solid)
        for number, piece in enumerate(pieces, 1):
            entries.append(
                {
                    "name": solid.name + f", rail {number}" * (len(pieces) > 1),
                    "link": solid.link,
                    **({"joint": solid.joint} if solid.joint else {}),
                    "z": [round(z, 6) + 0.0 for z in solid.z],
                    "outline": (np.round(as_xy(piece), 6) + 0.0).tolist(),
                }
            )
    motion = {"psi": design.psi, "rocking": design.rocking}
    return {
        "format": FORMAT,
        "units": "mm",
        "mechanism": linkage_entry(design.linkage) | motion,
        "hardware": asdict(stack.kit),
        "layers": [[plate.name for plate in plates] for plates in stack.plates],
        "solids": entries,
    }


def _rails(solid: Solid) -> list[Complexes]:
    """An outline cannot have a hole, so a plate is parted along each of its slots."""
    whole, slots = polygon(solid.outline), [hole for hole in solid.holes if len(hole.ends) > 1]
    pieces, far = [shapely.Polygon(as_xy(whole))], 2 * abs(whole - whole[0]).max()
    for slot in slots:
        back, on = slot.ends
        line = back + (on - back) / abs(on - back) * np.array([-far, far])
        parts = ops.split(shapely.MultiPolygon(pieces), shapely.LineString(as_xy(line)))
        left = shapely.difference(parts.geoms, shapely.Polygon(as_xy(polygon(slot.outline()))))
        pieces = [piece for piece in shapely.get_parts(left) if piece.area > 1e-6]
    return [shapely.get_coordinates(shapely.orient_polygons(p))[:-1] @ [1, 1j] for p in pieces]
