"""The curves of a DXF drawing, read by ezdxf."""

import io
import logging
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from mechsynth_core.errors import InputError
from mechsynth_core.formats.common import MOST_NESTING, MOST_SHAPES, notice, quoted, refuse_over
from mechsynth_core.formats.drawings.curves import Curve, joined

BINARY_MARK = b"AutoCAD Binary DXF"
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 13: "µm", 14: "dm"}
_OBJECT = re.compile(rb"[\r\n] *0[\r\n]+[A-Z]|\0\0[A-Z]{3,}\0")
_STEPS_PER_TURN = 720

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def dxf_curves(content: bytes) -> tuple[list[Curve], str]:
    """The visible curves in model space, and the drawing's unit."""
    # Counting the marks that start an object is far quicker than loading them.
    refuse_over(sum(1 for _ in _OBJECT.finditer(content)), MOST_SHAPES, "shapes and other objects")
    try:
        if content.startswith(BINARY_MARK):
            drawing = Drawing.load(binary_tags_loader(content))
        else:
            lines = content.removeprefix(b"\xef\xbb\xbf")
            lines = lines if b"\n" in lines else lines.replace(b"\r", b"\n")
            refuse_over(lines.count(b"\n"), 40 * MOST_SHAPES, "lines")
            _refuse_if_cut_short(lines)
            drawing, _ = recover.read(io.BytesIO(lines.lstrip()), errors="ignore")
        _count_shapes(drawing.modelspace(), {}, 0)
        hidden = {"defpoints"} | {
            layer.dxf.name.lower()
            for layer in drawing.layers
            if layer.is_off() or layer.is_frozen()
        }
        curves = joined(_pieces(_entities(drawing.modelspace(), hidden, "0")))
    except InputError:
        raise
    except Exception as error:  # ezdxf passes on whatever a damaged file makes it trip over
        raise InputError(f"it is not a DXF drawing that can be read ({quoted(error)})") from None
    # The oldest versions have no unit, and ezdxf would fill in metres.
    declared = b"$INSUNITS" in content
    return curves, _UNITS.get(drawing.header.get("$INSUNITS", 0), "") if declared else ""


def _refuse_if_cut_short(content: bytes) -> None:
    if b"EOF" not in content[-200:] and not content.rstrip().endswith(b"ENDSEC"):
        raise InputError("the DXF drawing is cut short, or is none: it has no EOF mark")


def _count_shapes(entities: Iterable[Any], known: dict[str, int], depth: int) -> int:
    """Count before expanding: a few nested blocks can stand for billions of shapes."""
    refuse_over(depth, MOST_NESTING, "levels of blocks (or a block holds itself)")
    count = 0
    for entity in entities:
        count += 1
        if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
            if block.name not in known:
                known[block.name] = _count_shapes(block, known, depth + 1)
            count += max(1, known[block.name]) * entity.mcount
        refuse_over(count, MOST_SHAPES, "shapes")
    return count


def _entities(
    entities: Iterable[Any], hidden: set[str], outer_layer: str, matrix: Any = None
) -> Iterator[tuple[Any, str, Any]]:
    """Each visible entity, its layer, and the matrix that takes it from its block to the world."""
    for entity in entities:
        if not hasattr(entity.dxf, "layer"):
            continue
        layer = outer_layer if entity.dxf.layer == "0" else entity.dxf.layer
        if layer.lower() in hidden or entity.dxf.get("invisible", 0):
            continue
        if entity.dxftype() != "INSERT":
            yield entity, layer, matrix
        elif (block := entity.block()) is not None:
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                inner = copy.matrix44() if matrix is None else copy.matrix44() @ matrix
                yield from _entities(block, hidden, layer, inner)


def _pieces(entities: Iterable[tuple[Any, str, Any]]) -> Iterator[Curve]:
    marks, tilted = [], False
    for entity, layer, matrix in entities:
        if vertices := _vertices(entity):
            placed = vertices if matrix is None else matrix.transform_vertices(vertices)
            xyz = np.array([vertex.xyz for vertex in placed])
            spans = np.ptp(xyz, axis=0)
            tilted |= spans[2] > 1e-6 * spans.max()
            if entity.dxftype() == "POINT":
                marks.append(complex(*xyz[0, :2]))
            else:
                yield Curve(xyz[:, 0] + 1j * xyz[:, 1], layer)
    # A point or two are centre marks, not a path.
    if len(marks) > 2:
        yield Curve(np.array(marks), marks=True)
    if tilted:
        notice("the drawing is not flat: z is dropped")


def _vertices(entity: Any) -> list[Any]:
    kind = entity.dxftype()
    if kind == "POINT":
        return [entity.dxf.location]
    if kind == "LINE":
        return [entity.dxf.start, entity.dxf.end]
    if kind == "CIRCLE":
        return list(entity.vertices(np.linspace(0, 360, _STEPS_PER_TURN + 1)))
    if kind == "ARC":
        span = (entity.dxf.end_angle - entity.dxf.start_angle) % 360 or 360
        steps = max(16, math.ceil(_STEPS_PER_TURN * span / 360))
        return list(entity.vertices(entity.dxf.start_angle + np.linspace(0, span, steps + 1)))
    if kind == "ELLIPSE":
        return list(entity.vertices(entity.params(_STEPS_PER_TURN + 1)))
    if kind == "SPLINE":
        spline = entity.construction_tool()
        knots = spline.knots()
        steps = min(20_000, max(_STEPS_PER_TURN, 16 * spline.count))
        # A closed spline's knots run past both ends of the curve. The knots are its corners.
        inner = knots[spline.degree : spline.count + 1]
        return list(spline.points(np.union1d(np.linspace(inner[0], inner[-1], steps + 1), inner)))
    if kind == "LWPOLYLINE" or (
        kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)
    ):
        return _polyline(entity)
    return []


def _polyline(entity: Any) -> list[Any]:
    vertices: list[Any] = []
    if not len(entity):
        return vertices
    last = next(
        iter(
            entity.vertices_in_wcs() if entity.dxftype() == "LWPOLYLINE" else entity.points_in_wcs()
        )
    )
    for part in map(_vertices, entity.virtual_entities()):
        # An arc always runs counter-clockwise, whichever way its polyline goes.
        vertices += part if last.distance(part[0]) <= last.distance(part[-1]) else part[::-1]
        refuse_over(len(vertices), 10 * MOST_SHAPES, "points along one polyline")
        last = vertices[-1]
    return vertices
