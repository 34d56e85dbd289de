"""One SVG shape as fine polylines, in its own coordinates."""

import math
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
_STEPS = np.linspace(0, 1, 257)


def outlines(element: Element, ruler: Ruler) -> list[Complexes]:
    kind = tag(element)
    if kind == "path":
        return list(_subpaths(element.get("d", "")))
    if kind == "line":
        return [np.array([ruler.point(element, "x1", "y1"), ruler.point(element, "x2", "y2")])]
    if kind in ("polyline", "polygon"):
        points = element.get("points", "").strip()
        return list(_subpaths(f"M{points}{'Z' * (kind == 'polygon')}")) if points else []
    if kind == "rect":
        return _rectangle(element, ruler)
    rx, ry = (ruler.of(element, "r"),) * 2 if kind == "circle" else _radii(element, ruler)
    around = _ellipse(rx, ry, np.linspace(0, math.tau, 4 * len(_STEPS) - 3))
    return [ruler.point(element, "cx", "cy") + around] if min(rx, ry) > 0 else []


def _radii(element: Element, ruler: Ruler) -> tuple[float, float]:
    """One stands for both."""
    rx, ry = ruler.of(element, "rx", -1), ruler.of(element, "ry", -1)
    return max(0, ry if rx < 0 else rx), max(0, rx if ry < 0 else ry)


def _ellipse(rx: float, ry: float, angles: Floats) -> Complexes:
    return rx * np.cos(angles) + 1j * ry * np.sin(angles)


def _rectangle(element: Element, ruler: Ruler) -> list[Complexes]:
    width, height = ruler.of(element, "width"), ruler.of(element, "height")
    if min(width, height) <= 0:
        return []
    rx, ry = map(min, _radii(element, ruler), (width / 2, height / 2))
    rx, ry, steps = (rx, ry, _STEPS) if rx and ry else (0, 0, _STEPS[:1])
    centers = [(width - rx, ry), (width - rx, height - ry), (rx, height - ry), (rx, ry)]
    corners = [
        complex(*center) + _ellipse(rx, ry, (steps + k - 1) * math.pi / 2)
        for k, center in enumerate(centers)
    ]
    return [ruler.point(element, "x", "y") + np.concatenate([[rx], *corners])]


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
    inside, run = _inside(segments), list[complex]()
    for segment in segments:
        kind = type(segment)
        if kind is not paths.Move:
            run += [segment.start] * (not run) + inside.get(id(segment), []) + [segment.end]
        if run and kind in (paths.Move, paths.Close):
            yield np.array(run)
            run = []
    yield np.array(run)


def _inside(segments: list[Any]) -> dict[int, list[complex]]:
    """The points between the ends of each curved segment, by its id. All of a kind at once."""
    cubics = [each for each in segments if type(each) is paths.CubicBezier]
    quadratics = [each for each in segments if type(each) is paths.QuadraticBezier]
    arcs = [each for each in segments if hasattr(each, "center")]  # the others are lines
    curved = cubics + quadratics + arcs
    t = _STEPS[:: 1 if len(curved) <= 2000 else 32][1:-1]
    refuse_over(len(curved) * (len(t) + 1), MOST_VERTICES, "points along its curves")

    def of(some: list[Any], *names: str) -> list[Any]:
        return [np.reshape([getattr(each, name) for each in some], (-1, 1)) for name in names]

    points = []
    if cubics:
        a, b, c, d = of(cubics, "start", "control1", "control2", "end")
        points += ((1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d).tolist()
    if quadratics:
        a, b, c = of(quadratics, "start", "control", "end")
        points += ((1 - t) ** 2 * a + 2 * t * (1 - t) * b + t**2 * c).tolist()
    if arcs:
        center, radius, growth = of(arcs, "center", "radius", "radius_scale")
        turn, start, sweep = np.radians(of(arcs, "rotation", "theta", "delta"))
        around = _ellipse(radius.real, radius.imag, start + sweep * t)
        points += (center + np.exp(1j * turn) * growth * around).tolist()
    return dict(zip(map(id, curved), points, strict=True))
