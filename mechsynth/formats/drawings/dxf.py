"""The curves of a DXF drawing, read by ezdxf."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.tags import group_tags
from ezdxf.lldxf.types import DXFTag, DXFVertex
from ezdxf.recover import Recover

from mechsynth.formats import common, planes
from mechsynth.formats.common import MOST_NESTING, MOST_SHAPES, MOST_VERTICES, quoted, refuse_over
from mechsynth.formats.drawings.curves import Curve, Drawing
from mechsynth.formats.drawings.dxf_shapes import vertices
from mechsynth.notices import Matters, notice
from mechsynth.units import LENGTHS
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError

_UNITS = {length.dxf_code: unit for unit, length in LENGTHS.items()}
_OBJECT = re.compile(rb"[\r\n] *0[\r\n]+[A-Z]|\0\0[A-Z]{3,}\0")
# ezdxf cannot load these without subclass markers, and removes those of a file with no header.
_SUBCLASSES = {"LWPOLYLINE": "AcDbPolyline", "SPLINE": "AcDbSpline", "ELLIPSE": "AcDbEllipse"}
_NEEDED = {
    *("SECTION", "ENDSEC", "EOF", "TABLE", "ENDTAB", "LAYER", "BLOCK_RECORD", "BLOCK", "ENDBLK"),
    *("INSERT", "ATTRIB", "POLYLINE", "VERTEX", "SEQEND", "LINE", "ARC", "CIRCLE", "POINT"),
}

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@common.refusing_damage("a DXF drawing")
def dxf_drawing(content: bytes, plane: str | None) -> Drawing:
    """What is visible in model space."""
    # Counting the marks that start an object is far quicker than loading them.
    refuse_over(sum(1 for _ in _OBJECT.finditer(content)), MOST_SHAPES, "shapes and other objects")
    document = Document.load(_with_markers(_tags(content)))
    _count_shapes(document.modelspace(), {}, 0)
    off = [layer.dxf.name for layer in document.layers if layer.is_off() or layer.is_frozen()]
    hidden = {"defpoints", *map(str.lower, off)}
    pieces = _flattened(list(_shapes(_entities(document.modelspace(), hidden, "0"))), plane)
    # The oldest versions have no unit, and ezdxf would fill in metres.
    declared = b"$INSUNITS" in content
    return Drawing(pieces, _UNITS.get(document.header.get("$INSUNITS", 0), "") if declared else "")


def _tags(content: bytes) -> Iterator[DXFTag]:
    """Repaired, but not audited: the audit deletes a shape that it dislikes, and says nothing."""
    if content.startswith(b"AutoCAD Binary DXF"):
        yield from binary_tags_loader(content)
        return
    lines = content.removeprefix(b"\xef\xbb\xbf")
    lines = lines if b"\n" in lines else lines.replace(b"\r", b"\n")
    refuse_over(lines.count(b"\n"), 40 * MOST_SHAPES, "lines")
    if b"EOF" not in lines[-200:] and not lines.rstrip().endswith(b"ENDSEC"):
        raise InputError("the file has no EOF mark, so it is cut short or is not a DXF drawing")
    for section in Recover.run(io.BytesIO(lines.lstrip()), errors="ignore").section_dict.values():
        for tag in chain(*section, [DXFTag(0, "ENDSEC")]):
            yield from tag.dxftags() if isinstance(tag, DXFVertex) else [tag]
    yield DXFTag(0, "EOF")


def _with_markers(tags: Iterable[DXFTag]) -> Iterator[DXFTag]:
    """Give a curve the markers that it lacks. What is not needed is left out, so it cannot fail."""
    for first, *own in group_tags(tags):
        if first.value in _SUBCLASSES and sum(tag.code == 100 for tag in own) < 2:
            # Where ezdxf looks depends on the file's version, so each part gets every tag.
            own = [tag for tag in own if tag.code < 1000 and tag.code != 100]
            subclass = DXFTag(100, _SUBCLASSES[first.value])
            yield from (first, *own, DXFTag(100, "AcDbEntity"), *own, subclass, *own)
        elif first.value in _NEEDED or first.value in _SUBCLASSES:
            yield from (first, *own)


def _count_shapes(entities: Iterable[Any], known: dict[str, int], depth: int) -> int:
    """Count before expanding: a few nested blocks can stand for billions of shapes."""
    refuse_over(depth, MOST_NESTING, "levels of blocks (or a block holds itself)")
    count = 0
    for entity in entities:
        count += 1
        if entity.dxftype() == "INSERT" and (block := _block(entity)) is not None:
            if block.name not in known:
                known[block.name] = _count_shapes(block, known, depth + 1)
            count += max(1, known[block.name]) * entity.mcount
        refuse_over(count, MOST_SHAPES, "shapes")
    return count


def _block(insert: Any) -> Any:
    return insert.block() if insert.dxf.name else None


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
        elif (block := _block(entity)) is None:
            notice(f"the drawing's block {quoted(entity.dxf.name)} is missing", Matters.RISK)
        else:
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                inner = copy.matrix44() if matrix is None else copy.matrix44() @ matrix
                yield from _entities(block, hidden, layer, inner)


def _shapes(entities: Iterable[tuple[Any, str, Any]]) -> Iterator[tuple[Floats, dict[str, Any]]]:
    """Rows of x, y, z, and what else a `Curve` is made from."""
    marks, layers = [], set()
    count = 0
    for entity, layer, matrix in entities:
        xyz, flaw = vertices(entity)
        refuse_over(count := count + len(xyz), MOST_VERTICES, "points along its curves")
        if matrix is not None:
            rows = np.array(list(matrix.rows()))
            xyz = xyz @ rows[:3, :3] + rows[3, :3]
        if entity.dxftype() == "POINT":
            marks.append(xyz)
            layers.add(layer)
        elif len(xyz):
            yield xyz, {"name": layer, "groups": (layer,), "flaw": flaw}
    # A point or two are centre marks, not a path, unless the drawing has nothing else.
    if len(marks) > 2 or len(marks) == count > 1:
        yield np.vstack(marks), {"groups": tuple(layers) if len(layers) == 1 else (), "marks": True}


def _flattened(shapes: list[tuple[Floats, dict[str, Any]]], plane: str | None) -> list[Curve]:
    spans = [np.ptp(xyz, axis=0).tolist() for xyz, _ in shapes]
    view = plane or planes.flat_plane(np.max([[0, 0, 0], *spans], axis=0).tolist())
    if view not in (plane, "xy", None):
        notice(f"the drawing lies in the {view} plane, so its z is read as y", Matters.ASIDE)
    tilted = "" if view else planes.not_flat(np.ptp(np.vstack([xyz for xyz, _ in shapes]), axis=0))
    pieces = []
    for (xyz, facts), span in zip(shapes, spans, strict=True):
        if tilted and planes.flat_plane(span) != "xy":
            facts["flaw"] = tilted
        x, y = (xyz[:, "xyz".index(axis)] for axis in view or "xy")
        pieces.append(Curve(x + 1j * y, **facts))
    return pieces
