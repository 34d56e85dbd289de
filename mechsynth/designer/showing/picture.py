"""What the browser draws: the moving linkage, and the handles on it. All is in the task's units."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from mechsynth.analysis.answer import number
from mechsynth.designer.showing.bodies import body_shapes, hinge_of
from mechsynth.designer.showing.controls import as_text
from mechsynth.designer.showing.verdict import verdict
from mechsynth.designer.showing.wording import plain
from mechsynth.designer.state.step import Step
from mechsynth.model.bodies import pivots_of
from mechsynth.model.boxes import Box
from mechsynth.model.defect import Defect
from mechsynth.model.names import letters_of
from mechsynth.model.settings import PIVOTS
from mechsynth.text import printable
from mechsynth.units import LENGTHS, unit_named
from mechsynth.views import scene as s
from mechsynth.views import svg
from mechsynth.views.linkage_scene import (
    POINTER,
    POSE,
    TARGET,
    crank_angles,
    linkage_scene,
    quick_scene,
)
from mechsynth.views.scene import Scene, Shape, bounding_box
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.design import Design

_MOST_HANDLES, _MOST_DOTS = 200, 2000
# Without a length of its own, a body is drawn this share of the picture's diagonal long.
_SHORT_BODY = 0.06
_FAULTY_JOINT, _FAULTY_LINK = s.Style("var(--wrong)", 30), s.Style("var(--wrong)", 16)


def picture(step: Step, frame: int | None = None) -> dict[str, Any]:
    """During a drag the linkage stands still, so only that `frame` of its motion is sent."""
    brief, design = step.brief, posed(step.shown.design) if step.shown else None
    rows = np.flatnonzero(np.isfinite(brief.points))
    scene = _scene(design, step.payload.length, frame) if design else Scene([])
    layers = {"shapes": list(scene.shapes), "faults": list(_faults(step, design, scene))}
    if len(rows) > _MOST_HANDLES:
        layers["shapes"].append(s.strokes(replace(TARGET, width=2), brief.points[rows]))
    letters = _letters(design, scene) if design else {}
    layers["letters"] = s.pins(*letters.values())[:1] if letters else []
    tips = brief.points + (step.payload.length or 0) * np.exp(1j * np.radians(brief.rows[:, 3]))
    unit = unit_named(brief.units)
    return {
        **packed(layers, np.append(brief.points, tips), is_still=frame is not None),
        "letters": list(letters),
        "captions": list(map(_caption, scene.captions)) if frame is None else None,
        "rate": scene.frames_per_second,
        "room": room_of(scene, brief.units),
        "targets": [
            {"row": row, "at": [x, y], "degrees": None if math.isnan(degrees) else degrees}
            for row in _some(rows)
            for x, y, _, degrees in [brief.rows[row, :4].tolist()]
        ],
        "arms": list(_arms(step)),
        "body": step.payload.length,
        "closed": brief.limits.closed,
        "pivots": list(_pivots(step)),
        "boxes": list(_boxes(step)),
        "units": printable(brief.units),
        "millimetres": LENGTHS[unit].millimetres if unit in LENGTHS else 1,
        "verdict": verdict(step),
        "verified": step.is_verified(step.shown),
        "defects": list(map(plain, step.defects)),
        "problem": step.problem and plain(step.problem),
    }


def posed(design: Design[Any]) -> Design[Any]:
    """With named joints and links, unless it is a four-bar that cannot be assembled."""
    with suppress(InputError):
        return design.as_linkage()
    return design


def _caption(text: str) -> str:
    """Without the crank's angle, which has no zero that the user knows of."""
    return text.partition(": ")[2] if text.startswith("ψ") else text


def _some(rows: Any) -> list[int]:
    return list(rows[:: 1 + len(rows) // (_MOST_HANDLES + 1)].tolist())


def _scene(design: Design[Any], body: float | None, frame: int | None) -> Scene:
    """The browser draws the targets and their poses. A given `frame` comes first."""
    task, psi = design.task, np.roll(crank_angles(design), -(frame or 0))
    scene = linkage_scene(design) if frame is None else quick_scene(design, psi)
    has_poses = task.kind.endswith("motion") or (body and hinge_of(design) is not None)
    hidden = [TARGET, POINTER, POSE] if has_poses else [TARGET, POINTER]
    shapes = [shape for shape in scene.shapes if shape.style not in hidden]
    if body or task.has("coupler_deg"):
        low, high = scene.corners
        length = body or _SHORT_BODY * abs(high - low)
        shapes = body_shapes(design, psi, length) + shapes
    return replace(scene, shapes=shapes)


def _faults(step: Step, design: Design[Any] | None, scene: Scene) -> Iterator[Shape]:
    """Marks on the joints and links that break a limit."""
    links, at = getattr(design and design.linkage, "links", {}), scene.handles
    for defect in (each for each in step.defects if isinstance(each, Defect)):
        yield from (s.moving(_FAULTY_JOINT, at[joint]) for joint in defect.joints if joint in at)
        for link in filter(links.__contains__, defect.links):
            ring = [at[joint] for joint in links[link] if joint in at]
            yield s.moving(_FAULTY_LINK, *ring, ring[0])


def _letters(design: Design[Any], scene: Scene) -> dict[str, Any]:
    """Where each joint is, by the letter that it has in a kit."""
    letters = letters_of(design.linkage) if hasattr(design.linkage, "joints") else {}
    return {letters[joint]: at for joint, at in scene.handles.items() if joint in letters}


def room_of(scene: Scene, units: str) -> dict[str, Any] | None:
    """The box in which the joints move, and the lengths of its sides in words."""
    places = np.concatenate([[], *scene.handles.values()])
    if not np.isfinite(places).any():
        return None
    low, high = bounding_box(places)
    return {
        "corners": [[low.real, low.imag], [high.real, high.imag]],
        "sides": [number((high - low).real), number((high - low).imag)],
        "units": printable(units),
    }


def packed(
    layers: Mapping[str, Sequence[Shape]], also: Any = (), is_still: bool = False
) -> dict[str, Any]:
    """The points go as bytes, which is far faster than JSON. `extent` holds them and `also`."""
    shapes = [(layer, shape) for layer, own in layers.items() for shape in own]
    thinned = [shape.points[:, :: 1 + shape.points.shape[1] // _MOST_DOTS] for _, shape in shapes]
    everything = np.concatenate([np.asarray(also, complex), *(each.ravel() for each in thinned)])
    corners = bounding_box(everything) if np.isfinite(everything).any() else ()
    sent = [each[:1] for each in thinned] if is_still else thinned
    points = np.concatenate([np.empty(0, complex), *(each.ravel() for each in sent)])
    return {
        "shapes": [
            [layer, svg.themed_css(shape.style), bool(shape.style.fill), each.shape]
            for (layer, shape), each in zip(shapes, sent, strict=True)
        ],
        "points": points.astype("<c16").tobytes(),
        "extent": [[z.real, z.imag] for z in corners] or None,
    }


def _arms(step: Step) -> Iterator[dict[str, Any]]:
    """The poses of a body that is on the output link."""
    hinge = hinge_of(step.shown.design) if step.shown else None
    if hinge is not None and step.payload.length:
        angles = step.brief.column("rocker_deg")
        for row in _some(np.flatnonzero(np.isfinite(angles))):
            yield {"row": row, "at": [hinge.real, hinge.imag], "degrees": float(angles[row])}


def _pivots(step: Step) -> Iterator[dict[str, Any]]:
    """Those of the design, and those that are pinned."""
    bounds = step.brief.limits.bounds
    places = pivots_of(step.shown.design.linkage) if step.shown else []
    for pivot, names in enumerate(PIVOTS):
        pairs = [bounds.get(name, (0, 1)) for name in names]
        if all(low == high for low, high in pairs):
            yield {"pivot": pivot, "at": [low for low, _ in pairs], "pinned": True}
        elif pivot < len(places) and len(step.brief.rows):
            at = places[pivot]
            yield {"pivot": pivot, "at": [at.real, at.imag], "pinned": False}


def _boxes(step: Step) -> Iterator[dict[str, Any]]:
    limits = step.brief.limits
    broken = [defect.box for defect in step.defects if isinstance(defect, Defect)]
    named: list[tuple[str, int, Box | None]] = [
        ("keep_in", 0, limits.keep_in),
        ("pivots_in", 0, limits.pivots_in),
        *(("keep_out", k, box) for k, box in enumerate(limits.keep_out)),
    ]
    for name, k, box in named:
        if box:  # JSON has no infinity
            sides = [[end if math.isfinite(end) else None for end in side] for side in box]
            texts = [as_text(end) for side in box for end in side]
            yield {
                "name": name,
                "number": k,
                "sides": sides,
                "texts": texts,
                "broken": box in broken,
            }
