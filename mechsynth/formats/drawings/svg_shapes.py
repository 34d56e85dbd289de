"""One SVG shape as fine polylines, in its own coordinates."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from svg import path as paths

from mechsynth.formats.common import MOST_VERTICES, refuse_over
from mechsynth.formats.drawings.svg_style import NUMBER, Ruler, tag
from mechsynth_core.compiled import Complexes, Floats

SHAPES = ("path", "line", "polyline", "polygon", "rect", "circle", "ellipse")
# svg.path, like a browser, stops without a word at what it cannot read.
_PATH_DATA = re.compile(rf"[\s,]*+(?:(?:[MLHVCSQTAZmlhvcsqtaz]|(?>{NUMBER}))[\s,]*+)*+", re.ASCII)
_CLOSED_THEN_NUMBER = re.compile(r"[zZ][\s,]*[-+.\d]")
_ORIGINS = {"rect": ("x", "y"), "circle": ("cx", "cy"), "ellipse": ("cx", "cy")}
_CURVED = (paths.CubicBezier, paths.QuadraticBezier, paths.Arc)
_STEPS = np.linspace(0, 1, 257)


def outlines(element: Element, ruler: Ruler) -> list[Complexes]:
    if not (data := _path_data(element, ruler)):
        return []
    origin = ruler.point(element, *_ORIGINS[tag(element)]) if tag(element) in _ORIGINS else 0
    return [origin + points for points in _subpaths(data)]


def _path_data(element: Element, ruler: Ruler) -> str:
    """SVG defines every other shape by the path that it stands for."""
    kind = tag(element)
    if kind == "path":
        return element.get("d", "")
    if kind == "line":
        return "M{} {} {} {}".format(*(ruler.of(element, end) for end in ("x1", "y1", "x2", "y2")))
    if kind in ("polyline", "polygon"):
        points = element.get("points", "").strip()
        closing = "Z" if kind == "polygon" else ""
        return f"M{points}{closing}" if points else ""
    if kind == "rect":
        return _rectangle(element, ruler)
    rx, ry = (ruler.of(element, "r"),) * 2 if kind == "circle" else _radii(element, ruler)
    arc = f"A{rx} {ry} 0 0 1"
    quarters = f"{arc} 0 {ry} {arc} {-rx} 0 {arc} 0 {-ry} {arc} {rx} 0"
    return f"M{rx} 0 {quarters}" if min(rx, ry) > 0 else ""


def _radii(element: Element, ruler: Ruler) -> tuple[float, float]:
    """One stands for both."""
    rx, ry = ruler.of(element, "rx", -1), ruler.of(element, "ry", -1)
    return max(0, ry if rx < 0 else rx), max(0, rx if ry < 0 else ry)


def _rectangle(element: Element, ruler: Ruler) -> str:
    width, height = ruler.of(element, "width"), ruler.of(element, "height")
    if min(width, height) <= 0:
        return ""
    rx, ry = map(min, _radii(element, ruler), (width / 2, height / 2))
    if not (rx and ry):
        return f"M0 0 H{width} V{height} H0 Z"
    arc = f"A{rx} {ry} 0 0 1"
    return (
        f"M{rx} 0 H{width - rx} {arc} {width} {ry} V{height - ry} {arc} {width - rx} {height} "
        f"H{rx} {arc} 0 {height - ry} V{ry} {arc} {rx} 0"
    )


def _subpaths(data: str) -> Iterator[Complexes]:
    data = re.sub(r"^\s*(?:none|path\(\s*[\"']([^\"']*)[\"']\s*\))\s*$", r"\1", data)
    try:
        if not _PATH_DATA.fullmatch(data) or _CLOSED_THEN_NUMBER.search(data):
            raise ValueError(data)
        # It may stop early too, at a number without its partner. The last move shows if it has.
        *segments, last = paths.parse_path(f"{data} M 1e99 0")
        if last.end != 1e99:
            raise ValueError(data)
    except (ValueError, IndexError, ArithmeticError):
        raise ValueError(f"malformed path data {data.strip()}") from None
    curved = sum(type(segment) in _CURVED for segment in segments)
    steps = _STEPS if curved <= 2000 else _STEPS[::32]
    refuse_over(curved * (len(steps) - 1), MOST_VERTICES, "points along its curves")
    t = steps[1:-1]
    along_cubics = iter(_along([each for each in segments if type(each) is paths.CubicBezier], t))
    run = list[complex]()
    for segment in segments:
        kind = type(segment)
        if kind is not paths.Move:
            if not run:
                run.append(segment.start)
            if kind is paths.CubicBezier:
                run += next(along_cubics)
            elif kind in _CURVED:
                run += map(segment.point, t.tolist())
            run.append(segment.end)
        if run and kind in (paths.Move, paths.Close):
            yield np.array(run)
            run = []
    yield np.array(run)


def _along(cubics: list[paths.CubicBezier], t: Floats) -> Any:
    """All at once, since most drawings are made of cubics and svg.path takes a point at a time."""
    frames = [(each.start, each.control1, each.control2, each.end) for each in cubics]
    a, b, c, d = np.reshape(frames, (-1, 4)).T[..., np.newaxis]
    return ((1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d).tolist()
