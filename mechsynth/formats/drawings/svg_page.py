"""Where each shape of an SVG lands on its page: groups, uses, symbols and nested pages."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

import numpy as np

from mechsynth.formats.common import MOST_SHAPES, MOST_VERTICES, quoted, refuse_over
from mechsynth.formats.drawings import svg_style as style
from mechsynth.formats.drawings.curves import Curve
from mechsynth.formats.drawings.svg_shapes import SHAPES, outlines
from mechsynth.formats.drawings.svg_style import Ruler, tag
from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.errors import InputError

_Box = tuple[complex, complex]  # a corner and a size
_NAMES = ("id", "{http://www.inkscape.org/namespaces/inkscape}label", "data-name")
_DRAWN = {*SHAPES, "svg", "g", "a", "switch", "use"}
_VISIBILITIES = {"visible": True, "hidden": False, "collapse": False}
_ALIGNMENTS = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}
# What a browser gives a drawing that states no size.
_USUAL_PAGE = 300 + 150j


@dataclass(frozen=True)
class _Context:
    """What an element inherits. While `measuring`, each element stands for its bounding box."""

    matrix: Floats
    ruler: Ruler
    groups: tuple[str, ...] = ()
    visible: bool = True
    measuring: bool = False


def used(element: Element, by_id: dict[str, Element]) -> list[Element]:
    """The element of this file that a `use` refers to, if there is one."""
    link = element.get("href") or element.get("{http://www.w3.org/1999/xlink}href", "")
    return [by_id[link[1:]]] if tag(element) == "use" and link[1:] in by_id else []


class Page:
    def __init__(self, root: Element, by_id: dict[str, Element]) -> None:
        self._root = root
        self._by_id = by_id
        self._measured = self._vertices = 0
        font = _with_font(root, Ruler(0)).font
        self.size, self.has_height = _page_size(root, Ruler(0, font, font))
        self._ruler = Ruler(self.size, root_font=font)

    def pieces(self) -> list[Curve]:
        """In px, with y down."""
        self._root.attrib.setdefault("transform-origin", "center")
        return list(self._draw(self._root, _Context(style.moved(0), self._ruler)))

    def _draw(
        self, element: Element, outer: _Context, use: Element | None = None
    ) -> Iterator[Curve]:
        drawn = tag(element) in _DRAWN or (tag(element) == "symbol" and use is not None)
        if not drawn or element.get("display", "").strip().lower() == "none":
            return
        self._measured += outer.measuring
        refuse_over(self._measured, MOST_SHAPES // 2, "shapes to measure for a transform-box")
        visibility = element.get("visibility", "").strip().lower()
        ruler = _with_font(element, outer.ruler)
        if (placement := self._placement(element, ruler, use)) is None:
            return
        fit, page = placement
        groups = (*filter(None, map(element.get, _NAMES)), *outer.groups)
        visible = _VISIBILITIES.get(visibility, outer.visible)
        inner = replace(outer, ruler=replace(ruler, page=page), groups=groups, visible=visible)
        if style.transforms(element):
            within = self._reference_box(element, inner) or (0, ruler.page)
            fit = style.transform(element, ruler, *within) @ fit
        inner = replace(inner, matrix=outer.matrix @ fit)
        if not outer.measuring:
            yield from self._content(element, inner)
        elif box := self._bounding_box(element, inner):
            corner, size = box
            corners = corner + np.array([0, size.real, size, 1j * size.imag])
            yield Curve(_placed(corners, inner.matrix))

    def _placement(
        self, element: Element, ruler: Ruler, use: Element | None
    ) -> tuple[Floats, complex] | None:
        """The matrix that places its content, and the page's size there; None with no room."""
        if tag(element) in ("svg", "symbol"):
            corner, size = self._viewport(element, ruler, use)
            return _fitted(element, corner, size) if min(size.real, size.imag) > 0 else None
        shift = ruler.point(element, "x", "y") if tag(element) == "use" else 0
        return style.moved(shift), ruler.page

    def _reference_box(self, element: Element, inner: _Context) -> _Box | None:
        """What a transform's origin refers to; None for the page."""
        kind = "" if element is self._root else element.get("transform-box", "").strip().lower()
        if kind in ("stroke-box", "border-box"):
            raise InputError(f"transform-box {quoted(kind)} depends on the stroke. Use fill-box")
        return self._bounding_box(element, inner) if kind in ("fill-box", "content-box") else None

    def _bounding_box(self, element: Element, inner: _Context) -> _Box | None:
        """As in a browser, a group's box is the box around its members' boxes."""
        unmoved = replace(inner, matrix=style.moved(0), visible=True, measuring=True)
        z = np.concatenate([[], *(each.points for each in self._content(element, unmoved))])
        if not len(z):
            return None
        return complex(z.real.min(), z.imag.min()), complex(np.ptp(z.real), np.ptp(z.imag))

    def _content(self, element: Element, inner: _Context) -> Iterator[Curve]:
        kind = tag(element)
        if kind in SHAPES:
            name = element.get("id", "")
            for points in filter(len, outlines(element, inner.ruler) if inner.visible else []):
                self._vertices += len(points)
                refuse_over(self._vertices, MOST_VERTICES, "points along its curves")
                yield Curve(_placed(points, inner.matrix), name, groups=inner.groups)
        elif kind == "use":
            for target in used(element, self._by_id):
                yield from self._draw(target, inner, element)
        else:
            children = list(filter(_is_supported, element))[:1] if kind == "switch" else element
            for child in children:
                yield from self._draw(child, inner)

    def _viewport(self, page: Element, ruler: Ruler, use: Element | None) -> _Box:
        if page is self._root:
            return 0, self.size
        width, height = ruler.page.real, ruler.page.imag
        for each in [page] if use is None else [page, use]:
            width, height = ruler.of(each, "width", width), ruler.of(each, "height", height)
        return ruler.point(page, "x", "y"), complex(width, height)


def _placed(points: Complexes, matrix: Floats) -> Complexes:
    across, up, shift = matrix[0] + 1j * matrix[1]
    return np.asarray(across * points.real + up * points.imag + shift)


def _is_supported(child: Element) -> bool:
    return tag(child) in _DRAWN and "requiredExtensions" not in child.attrib


def _with_font(element: Element, ruler: Ruler) -> Ruler:
    size = element.get("font-size", "").strip()
    try:
        return replace(ruler, font=ruler.length(size, ruler.font)) if size else ruler
    except InputError:  # a word such as `medium`, which Inkscape writes on its paths
        return replace(ruler, font=style.FONT_SIZE) if size == "medium" else ruler


def _view_box(element: Element) -> _Box | None:
    numbers = list(map(float, re.findall(style.NUMBER, element.get("viewBox", ""))))
    if len(numbers) != 4 or min(numbers[2:]) <= 0:
        return None
    return complex(*numbers[:2]), complex(*numbers[2:])


def _page_size(root: Element, ruler: Ruler) -> tuple[complex, bool]:
    """A side that is missing, or is a share of the window, follows from the view box."""
    width, height = (
        0.0 if root.get(side, "").strip().endswith(("%", "vw", "vh")) else ruler.of(root, side)
        for side in ("width", "height")
    )
    if (box := _view_box(root)) is None:
        return complex(width or _USUAL_PAGE.real, height or _USUAL_PAGE.imag), height > 0
    scale = width / box[1].real or height / box[1].imag or 1
    return complex(width or scale * box[1].real, height or scale * box[1].imag), True


def _fitted(page: Element, corner: complex, size: complex) -> tuple[Floats, complex]:
    """The matrix that fits a page's view box to its place, and the size that it has inside."""
    if (box := _view_box(page)) is None:
        return style.moved(corner), size
    origin, extent = box
    rule = page.get("preserveAspectRatio", "")
    across, down = size.real / extent.real, size.imag / extent.imag
    if "none" not in rule:
        across = down = (max if "slice" in rule else min)(across, down)
    aligned = re.search("x(Min|Mid|Max)Y(Min|Mid|Max)", rule)
    x, y = (_ALIGNMENTS[word] for word in (aligned.groups() if aligned else ("Mid", "Mid")))
    slack = complex(x * (size.real - across * extent.real), y * (size.imag - down * extent.imag))
    return style.matrix(across, 0, 0, down, corner + slack) @ style.moved(-origin), extent
