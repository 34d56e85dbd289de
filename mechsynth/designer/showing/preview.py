"""The stacked kit, as it is shown before it is downloaded."""

from typing import Any

import numpy as np
import shapely

from mechsynth.building.kit.plates import points_of, shape_of
from mechsynth.building.kit.stack import Stack
from mechsynth.building.kit.trying import tried
from mechsynth.building.workshop.perspective import assembled_view
from mechsynth.building.workshop.pictures import side_view
from mechsynth.designer.showing.wording import plain
from mechsynth.model.hardware import Kit
from mechsynth.model.solution import Solution
from mechsynth.notices import collected
from mechsynth.views.svg import animated_svg


def kit_preview(solution: Solution) -> dict[str, Any]:
    settings = solution.settings
    with collected() as notices:
        stack, _, warnings = tried(solution.best, settings, settings.kit or Kit())
    return {
        "pictures": [animated_svg(view(stack)) for view in (assembled_view, side_view)],
        "text": _described(stack),
        "warnings": list(map(plain, [*warnings, *notices])),
    }


def _described(stack: Stack) -> str:
    kit, pieces = stack.kit, stack.frame.pieces
    # The base may lie at any angle, so it is measured along its own edges.
    outline = shapely.union_all([shape_of(piece.outline()) for piece in pieces])
    sides = abs(np.diff(points_of(outline.minimum_rotated_rectangle)))[:2]
    base = f"The base is {sides.max():.0f} × {sides.min():.0f} mm"
    base += f", in {len(pieces)} pieces that fit your bed" if len(pieces) > 1 else ""
    layers = f"{stack.layers} layers" if stack.layers > 1 else "one layer"
    drive = "You turn it by a handle."
    if stack.actuator:
        drive = "Your actuator lies on top."
    elif kit.shaft:
        drive = f"A {kit.drive.title if kit.drive else 'motor'} turns it from behind."
    pen = f" It holds a pen that is {kit.pen:g} mm thick." if kit.pen else ""
    return (
        f"{base}. The links lie above it in {layers}, and the stack is {stack.top:.0f} mm high. "
        f"The parts are of {kit.thickness:g} mm {kit.material}, on {kit.screw} screws. {drive}{pen}"
    )
