"""The curves of an SVG drawing."""

import re
from dataclasses import replace
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

import numpy as np

from mechsynth.formats import common
from mechsynth.formats.common import MOST_NESTING, MOST_SHAPES, quoted, refuse_over
from mechsynth.formats.drawings.curves import Drawing
from mechsynth.formats.drawings.svg_page import Page, used
from mechsynth.formats.drawings.svg_style import apply_styles, tag
from mechsynth.units import DRAWN, factor
from mechsynth_core.errors import InputError

# Python's XML parser cannot read these encodings, and would stop at a stray byte in UTF-8.
_MULTI_BYTE = re.compile(rb"(?i)<\?xml[^>]*encoding=.((?:gb|big5|euc|shift|utf-8)[\w-]*+)[^>]*+>")
_NOT_CURVES = {"text", "image", "marker", "mask", "pattern", "clipPath", "metadata", "font"}


@common.refusing_damage("an SVG drawing")
def svg_drawing(content: bytes) -> Drawing:
    """What is visible, with y up from the page's lower left corner, in the page's unit."""
    content = content.lstrip()
    if declared := _MULTI_BYTE.match(content):
        content = content[declared.end() :].decode(declared[1].decode(), "replace").encode()
    _check_size(content)
    root = ElementTree.fromstring(content)
    if tag(root) != "svg":
        raise InputError("the file is XML or HTML, but not an SVG drawing")
    apply_styles(root)
    # Of two elements with one id, the first counts.
    by_id = {each.attrib["id"]: each for each in list(root.iter())[::-1] if each.get("id")}
    _count_shapes(root, by_id, {}, 0)
    page = Page(root, by_id)
    unit = _unit(root)
    top = 1j * page.size.imag if page.has_height else 0j
    scale = factor("px", unit)
    with np.errstate(all="ignore"):  # a coordinate that overflows is refused later
        pieces = [replace(one, points=(one.points.conj() + top) * scale) for one in page.pieces()]
    return Drawing(pieces, unit)


def _unit(root: Element) -> str:
    sides = f"{root.get('width', '')} {root.get('height', '')}".lower()
    if declared := re.search(r"[\d.](mm|cm|in|pt|pc|q)\b", sides):
        return declared[1] if declared[1] in DRAWN else "mm"
    return "px"


def _check_size(content: bytes) -> None:
    """One pass that stores nothing, before any tree is built."""
    depth = count = 0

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

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = entity
    parser.Parse(content, True)


def _count_shapes(
    element: Element, by_id: dict[str, Element], known: dict[Element, int], depth: int
) -> int:
    """Count before expanding: a few nested `use` elements can stand for billions of shapes."""
    refuse_over(depth, MOST_NESTING, "levels of nesting (or an element uses itself)")
    if element not in known:
        data = element.get("d", "") + element.get("points", "")
        inner = [each for each in [*element, *used(element, by_id)] if tag(each) not in _NOT_CURVES]
        # Path data can be as dense as `h1v1z`.
        runs, commands = (sum(map(data.count, kinds)) for kinds in ("Mm", "HhVvTtLl"))
        own = max(1 + len(data) // 40, runs, commands // 5, data.count("z") + data.count("Z"))
        known[element] = own + sum(_count_shapes(each, by_id, known, depth + 1) for each in inner)
        refuse_over(known[element], MOST_SHAPES, "shapes (a long path counts as many)")
    return known[element]
