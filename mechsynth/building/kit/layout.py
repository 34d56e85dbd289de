"""A kit's parts side by side on a sheet, and the blueprint that cuts them."""

import math
from typing import NamedTuple

from mechsynth.building.kit.marking import Mark, marks_on
from mechsynth.building.kit.plates import Plate
from mechsynth.building.kit.stack import Stack
from mechsynth.building.parts import CUT, ENGRAVE, Blueprint, Layer

_BETWEEN = 3.0
_LEAST_WIDTH = 180.0


class Part(NamedTuple):
    plate: Plate  # laid flat
    marks: list[Mark]
    places: list[complex]  # of each copy's lower left, on the sheet


def lay_out(stack: Stack) -> tuple[list[Part], complex]:
    """The parts, and the size of the sheet. They go on shelves, the highest first."""
    plates = [plate.laid_flat() for plate in stack.made]
    parts = [Part(plate, marks_on(plate, stack.kit.radius), []) for plate in plates]
    copies = sorted(parts, key=lambda part: -round(part.plate.extent.imag, 6))
    parts.append(Part(stack.spacer.laid_flat(), [], []))
    copies += parts[-1:] * stack.counts[0]
    sizes = [part.plate.extent + _BETWEEN * (1 + 1j) for part in copies]
    area = sum(size.real * size.imag for size in sizes)
    width = max(_LEAST_WIDTH, math.sqrt(1.5 * area), *(size.real for size in sizes))
    rooms = list[tuple[complex, complex]]()  # each free rectangle's corner and extent
    top = 0.0
    for part, size in zip(copies, sizes, strict=True):
        fitting = [r for r in rooms if min((r[1] - size).real, (r[1] - size).imag) > -1e-9]
        if fitting:
            at, extent = min(fitting, key=lambda room: room[1].imag)
            rooms.remove((at, extent))
        else:  # start a new shelf
            at, extent = 1j * top, complex(width, size.imag)
            top += size.imag
        rooms.append((at + size.real, extent - size.real))
        rooms.append((at + 1j * size.imag, complex(size.real, extent.imag - size.imag)))
        part.places.append(at + _BETWEEN * (1 + 1j))
    right = max(at.real + part.plate.extent.real for part in parts for at in part.places)
    return parts, complex(right + _BETWEEN, top + _BETWEEN)


def cut_blueprint(parts: list[Part], kerf: float) -> Blueprint:
    """In the order of the work: a part that is cut out may move, so its outline comes last."""
    engraving, holes, outlines = Layer(ENGRAVE), Layer(CUT), Layer(CUT)
    for flat, marks, places in parts:
        for at in places:
            plate = flat.moved(1, at)
            outlines.outlines.append(plate.outline(kerf))
            for hole in plate.holes:
                if hole.flat or len(hole.ends) > 1:
                    holes.outlines.append(hole.outline(kerf))
                else:
                    holes.circles.append((hole.ends[0], (hole.diameter - kerf) / 2))
            engraving.marks += [(mark.text, [at + r for r in mark.rings]) for mark in marks]
    return {"ENGRAVE": engraving, "CUT_HOLES": holes, "CUT_OUTLINES": outlines}
