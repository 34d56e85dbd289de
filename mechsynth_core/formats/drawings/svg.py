"""The curves of an SVG drawing, read by svgelements."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
import svgelements

from mechsynth_core.errors import InputError
from mechsynth_core.formats import common
from mechsynth_core.formats.common import MOST_NESTING, MOST_SHAPES, quoted, refuse_over
from mechsynth_core.formats.drawings.curves import Curve, joined

_NOT_CURVES = {
    "text",
    "image",
    "marker",
    "mask",
    "pattern",
    "clipPath",
    "metadata",
    "foreignObject",
}
_STEPS = np.linspace(0, 1, 257)


def svg_curves(content: bytes) -> tuple[list[Curve], str]:
    """The visible curves with y up from the page's lower left corner, and the page's unit."""
    try:
        content = content.lstrip()
        _check_size(content)
        root = ElementTree.fromstring(content)
        if _tag(root) != "svg":
            raise InputError("it is XML or HTML, but not an SVG drawing")
        _prune(root)
        _count_shapes(root, {each.get("id"): each for each in root.iter()}, {}, 0)
        declared = re.search(r"(mm|cm|in|pt|pc)\s*$", root.get("width") or root.get("height") or "")
        unit = declared[1] if declared else "px"
        _complete_page(root)
        page = svgelements.SVG.parse(
            io.BytesIO(ElementTree.tostring(root)), reify=False, on_error="raise"
        )
        # svgelements' own factor, so that its rounding of the millimetre cancels.
        pixels = svgelements.Length(f"1{unit}").value(ppi=96)
        if unit in ("pt", "pc"):
            unit, pixels = "mm", 96 / 25.4
        top = page.height if root.get("height") or root.get("viewBox") else 0
        pieces = (
            Curve((np.conj(points) + 1j * top) / pixels, name) for points, name in _subpaths(page)
        )
        return joined(pieces), unit
    except InputError:
        raise
    except Exception as error:  # svgelements passes on whatever bad path data makes it trip over
        cause = str(error) or "malformed path data"
        raise InputError(f"it is not an SVG drawing that can be read ({quoted(cause)})") from None


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _check_size(content: bytes) -> None:
    """One pass that stores nothing, before any tree is built."""
    parser, depth, count = expat.ParserCreate(), 0, 0

    def start(_: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        refuse_over(depth, MOST_NESTING, "levels of nesting")
        refuse_over(count, MOST_SHAPES, "elements")

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    def entity(name: str, _: bool, value: str | None, *__: object) -> None:
        # Illustrator names its namespaces by entities, so plain ones must pass.
        if value is None or "&" in value or len(value) * content.count(b"&") > common.MOST_BYTES:
            raise InputError(f"the XML entity {quoted(name)} is external, nested or too large")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = entity
    parser.Parse(content, True)


def _prune(root: ElementTree.Element) -> None:
    for parent in root.iter():
        parent[:] = [child for child in parent if _tag(child) not in _NOT_CURVES]
        # A symbol is drawn only where it is used, but svgelements would also draw it in place.
        for k, child in enumerate(parent):
            if _tag(child) == "symbol" and _tag(parent) != "defs":
                parent[k] = ElementTree.Element(child.tag.removesuffix("symbol") + "defs")
                parent[k].append(child)


def _complete_page(root: ElementTree.Element) -> None:
    """With only a width or a height, the other follows from the view box."""
    box = re.split(r"[\s,]+", root.get("viewBox", "").strip())
    if len(box) == 4 and ("width" in root.attrib) != ("height" in root.attrib):
        aspect = float(box[3]) / float(box[2])
        given, missing = ("width", "height") if "width" in root.attrib else ("height", "width")
        length = svgelements.Length(root.get(given))
        factor = aspect if given == "width" else 1 / aspect
        root.set(missing, f"{length.amount * (1 if length.units == '%' else factor)}{length.units}")


def _count_shapes(
    element: ElementTree.Element, by_id: dict[Any, Any], known: dict[int, int], depth: int
) -> int:
    """Count before expanding: a few nested `use` elements can stand for billions of shapes."""
    refuse_over(depth, MOST_NESTING, "levels of nesting (or an element uses itself)")
    if id(element) not in known:
        links = [value[1:] for name, value in element.items() if name.endswith("href")]
        used = [by_id[link] for link in links if link in by_id and _tag(element) == "use"]
        own = 1 + len(element.get("d", "") + element.get("points", "")) // 40
        known[id(element)] = own + sum(
            _count_shapes(each, by_id, known, depth + 1) for each in [*element, *used]
        )
        refuse_over(known[id(element)], MOST_SHAPES, "shapes (40 characters of path count as one)")
    return known[id(element)]


def _subpaths(page: Any) -> Iterator[tuple[Any, str]]:
    for shape in page.elements():
        if not isinstance(shape, svgelements.Shape):
            continue
        if shape.values.get("visibility") in ("hidden", "collapse"):
            continue
        runs: list[list[Any]] = [[]]
        # Sampled before the transform, which is exact for arcs under any skew.
        for count, segment in enumerate(shape.segments(transformed=False)):
            if isinstance(segment, svgelements.Move):
                runs.append([])
            elif isinstance(segment, svgelements.Linear):
                runs[-1].append(np.array([tuple(segment.start), tuple(segment.end)]))
            else:
                runs[-1].append(
                    np.asarray(segment.npoint(_STEPS if count < 2000 else _STEPS[::32]))
                )
            if isinstance(segment, svgelements.Close):
                runs.append([])
        m = shape.transform
        for run in filter(None, runs):
            x, y = np.concatenate(run).T
            yield m.a * x + m.c * y + m.e + 1j * (m.b * x + m.d * y + m.f), shape.id or ""
