"""Every solid of an assembled kit, as a prism in the pose of row 1, and `kit.json`."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely import ops

from mechsynth.building.kit.actuator import BODY, ROD
from mechsynth.building.kit.plates import Hole
from mechsynth.building.kit.stack import Pin, Stack
from mechsynth.building.outlines import Outline, band, polygon
from mechsynth.formats.design_file import linkage_entry
from mechsynth.model.bodies import as_xy
from mechsynth.model.names import unused
from mechsynth_core.compiled import Floats
from mechsynth_core.kinematics.dyads import GROUND

# Format 2 adds an actuator. A kit without one stays format 1.
FORMAT = 2


@dataclass(frozen=True)
class Solid:
    name: str
    link: str
    z: tuple[float, float]
    outline: Outline
    holes: list[Hole] = field(default_factory=list)
    joint: str | None = None  # whose holes it passes through


def solids_of(stack: Stack) -> list[Solid]:
    plates = [
        Solid(plate.name, plate.link, (z, z + stack.kit.thickness), plate.outline(), plate.holes)
        for z, level in zip(stack.floors, stack.plates, strict=True)
        for plate in level
        if plate in stack.made
    ]
    plates += actuator_solids(stack)
    hardware = [solid for pin in stack.pins for solid in pin_solids(stack, pin)]
    hardware += [solid for at in stack.mounts for solid in mount_solids(stack, at)]
    names = [plate.name for plate in plates]
    return plates + [replace(solid, name=unused(solid.name, names, " part")) for solid in hardware]


def actuator_solids(stack: Stack) -> Iterator[Solid]:
    """The room that is kept for it. Its body turns about one screw, and its rod about the other."""
    if not (room := stack.actuator):
        return
    kit, floor = stack.kit, stack.floors[-1]
    z, inside = (floor, floor + kit.thickness), room.shortest - room.neck - kit.radius
    now = abs(room.end - room.start)
    for link, eye, to in (BODY, room.start, inside), (ROD, room.end, now - inside):
        outline = band([eye, room.at(to)] if inside > 0 else [eye], kit.radius)
        yield Solid(link, link, z, outline, [Hole("", (eye,), kit.hole)])
    if room.shortest > 2 * room.neck:
        near, far = room.at(room.neck), room.at(room.shortest - room.neck)
        side = 0.5j * room.thickness * (room.at(1) - room.start)
        corners = near - side, far - side, far + side, near + side
        yield Solid(f"{BODY}'s body", BODY, stack.actuator_body, [(z, 0.0) for z in corners])


def pin_solids(stack: Stack, pin: Pin) -> Iterator[Solid]:
    kit, sizes, floors, at = stack.kit, stack.kit.sizes, stack.floors, pin.at
    (low, high), (bottom, top) = stack.grip(pin), stack.reach(pin)
    if pin.is_shaft:
        crank = stack.plate_of(pin, pin.levels[-1])
        outline = next(hole for hole in crank.holes if hole.flat).outline()
        z = -stack.feet * kit.thickness, high
        yield Solid(f"{kit.d_shaft:g} mm D-shaft", crank.link, z, outline, joint=pin.joint)
        return
    name = f"{stack.screw(pin)[1]} screw"
    if pin.nut_up:
        head, shank, nut = (bottom, low), (low, top), (high, high + sizes.nut_height)
    else:
        head, shank, nut = (high, top), (bottom, high), (low - sizes.nut_height, low)
    hexagon = [(at + cmath.rect(sizes.nut / 3**0.5, k * math.tau / 6), 0.0) for k in range(6)]
    yield Solid(f"{name}, shank", pin.link, shank, band([at], sizes.diameter / 2), joint=pin.joint)
    yield Solid(f"{name}, head", pin.link, head, band([at], sizes.head / 2))
    yield Solid(f"{kit.screw} nut", pin.link, nut, hexagon, [Hole("", (at,), sizes.diameter)])
    ring, bore = band([at], kit.radius), [Hole("", (at,), kit.hole)]
    for below, above in pairwise(pin.levels):
        z = floors[below] + kit.thickness, floors[above]
        kind = "spacer" if stack.filling(below, above)[0] else "washer"
        yield Solid(f"{kind} at {pin.mark}", pin.link, z, ring, bore)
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
    design = stack.stacking.sweeps.design
    entries = []
    for solid in solids_of(stack):
        pieces = _rails(solid)
        for number, piece in enumerate(pieces, 1):
            rail = unused(f"{solid.name}, rail {number}", design.linkage.links, " part")
            name = rail if len(pieces) > 1 else solid.name
            joint = {"joint": solid.joint} if solid.joint else {}
            z = [round(z, 6) + 0.0 for z in solid.z]  # adding 0 turns -0.0 into 0.0
            outline = (np.round(piece, 6) + 0.0).tolist()
            entries.append({"name": name, "link": solid.link, **joint, "z": z, "outline": outline})
    motion = {"psi": design.psi, "rocking": design.rocking}
    return {
        "format": FORMAT if stack.actuator else 1,
        "units": "mm",
        "mechanism": linkage_entry(design.linkage) | motion,
        "hardware": asdict(stack.kit),
        "layers": [[plate.name for plate in plates] for plates in stack.plates],
        "solids": entries,
    }


def _rails(solid: Solid) -> list[Floats]:
    """An outline cannot have a hole, so a plate is parted along each of its slots."""
    whole = polygon(solid.outline)
    pieces = [shapely.Polygon(as_xy(whole))]
    far = 2 * abs(whole - whole[0]).max()
    for slot in (hole for hole in solid.holes if len(hole.ends) > 1):
        back, on = slot.ends
        line = back + (on - back) / abs(on - back) * np.array([-far, far])
        parts = ops.split(shapely.MultiPolygon(pieces), shapely.LineString(as_xy(line)))
        left = shapely.difference(parts.geoms, shapely.Polygon(as_xy(polygon(slot.outline()))))
        pieces = [piece for piece in shapely.get_parts(left) if piece.area > 1e-6]
    return [shapely.get_coordinates(shapely.orient_polygons(piece))[:-1] for piece in pieces]
