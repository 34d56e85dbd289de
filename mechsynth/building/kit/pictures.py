"""Pictures of a kit: from the side, from the front at each step, and on its sheet."""

import numpy as np

from mechsynth.building.kit.actuator import BODY
from mechsynth.building.kit.layout import Part
from mechsynth.building.kit.plates import Plate
from mechsynth.building.kit.solids import Solid, mount_solids, pin_solids
from mechsynth.building.kit.stack import Stack
from mechsynth.building.outlines import polygon
from mechsynth.views import scene as s
from mechsynth.views.linkage_scene import link_colors
from mechsynth_core.compiled import Complexes

_BLANK, _STEEL = s.Style(s.PAPER, 0, fill=1), s.Style(s.INK, 0.6, fill=0.75)
_SPACER, _HOLE = s.Style(s.INK, 0.6, fill=0.1), s.Style(s.INK, 0.7)
_FAINT, _ENGRAVING = s.Style(s.GREY, 0.8, fill=0.12), s.Style(s.BLUE, 0.5)


def _colors(stack: Stack) -> dict[str, str]:
    return {BODY: s.INK} | link_colors(stack.stacking.sweeps.linkage)


def side_view(stack: Stack) -> s.Scene:
    """A cut through each screw, side by side and at true height."""
    kit, floors, colors = stack.kit, stack.floors, _colors(stack)
    columns = [
        (pin.mark, [*pin_solids(stack, pin)], {k: stack.plate_of(pin, k) for k in pin.levels})
        for pin in stack.pins
    ]
    columns.append(("mount", [*mount_solids(stack, stack.mounts[0])], {0: stack.plates[0][0]}))
    pitch, bottom = max(4.4 * kit.radius, stack.top / 4), -stack.feet * kit.thickness
    left, right = -0.6 * pitch, pitch * (len(columns) - 0.4)
    line = max(right - left, 1.7 * (stack.top - bottom)) / 45
    shapes = []
    labels = [s.Label("", left - 3 * line)]  # room for the levels' names
    for level, floor in enumerate(floors):
        shapes.append(_box(s.Style(s.GREY, 0, fill=0.1), left, right, floor, floor + kit.thickness))
        name = str(level) if 0 < level <= stack.layers else stack.plates[level][0].name
        labels.append(s.Label(name, complex(left - line / 2, floor + kit.thickness / 2), "end"))
    for number, (mark, solids, plates) in enumerate(columns):
        x, half = number * pitch, 0.42 * pitch
        for level, plate in plates.items():
            style, z = s.Style(colors[plate.link], 1, fill=0.6), floors[level]
            shapes.append(_box(style, x - half, x + half, z, z + kit.thickness))
        shapes += [_from_the_side(solid, x) for solid in reversed(solids)]
        labels.append(s.Label(mark, complex(x, bottom - line)))
    return s.Scene(shapes, labels=labels)


def _from_the_side(solid: Solid, x: float) -> s.Shape:
    half = np.ptp(polygon(solid.outline).real) / 2
    style = _SPACER if solid.holes and not solid.name.endswith("nut") else _STEEL
    return _box(style, x - half, x + half, *solid.z)


def _box(style: s.Style, left: float, right: float, low: float, high: float) -> s.Shape:
    return s.line(style, np.array([left, right, right, left]) + 1j * np.repeat([low, high], 2))


def step_view(stack: Stack, newest: Plate) -> s.Scene:
    """The newest plate in its colour, on those before it. Every step has the same view."""
    plates = [plate for level in stack.plates for plate in level]
    color = _colors(stack)[newest.link]
    shapes = [shape for plate in plates[: plates.index(newest)] for shape in _drawn(plate, _FAINT)]
    shapes += _drawn(newest, s.Style(color, 1.5, fill=0.4))
    low, high = s.bounding_box(np.concatenate([polygon(plate.outline()) for plate in plates]))
    beside, middle = newest.radius + abs(high - low) / 45, complex(np.mean(newest.corners))
    labels = [s.Label("", low), s.Label("", high)]
    for hole in (hole for hole in newest.holes if hole.mark):
        away = hole.ends[0] - middle
        place = hole.ends[0] + beside * (away / abs(away) if away else 1j)
        labels.append(s.Label(hole.mark, place))
    return s.Scene(shapes, labels=labels)


def sheet_view(parts: list[Part], size: complex) -> s.Scene:
    shapes = [_box(s.Style(s.GREY, 1, fill=0.01), 0, size.real, 0, size.imag)]
    for plate, marks, places in parts:
        for at in places:
            shapes += _drawn(plate.moved(1, at), s.Style(s.INK, 0.7, fill=0.06))[1:]
            shapes += [_closed(_ENGRAVING, at + ring) for mark in marks for ring in mark.rings]
    return s.Scene(shapes)


def _drawn(plate: Plate, style: s.Style) -> list[s.Shape]:
    outline = polygon(plate.outline())
    holes = [_closed(_HOLE, polygon(hole.outline())) for hole in plate.holes]
    return [s.line(_BLANK, outline), s.line(style, outline), *holes]


def _closed(style: s.Style, ring: Complexes) -> s.Shape:
    return s.line(style, np.append(ring, ring[0]))
