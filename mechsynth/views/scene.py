"""A moving drawing, described once. SVG, the widgets, figures and GIFs all render scenes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mechsynth_core.compiled import Complexes

# Okabe and Ito's colours, which people with colour blindness can tell apart. INK and PAPER stand
# for the foreground and background of whatever theme shows the scene.
BLUE, SKY, GREEN = "#1f83c4", "#56b4e9", "#009e73"
ORANGE, RED, PURPLE = "#e69f00", "#d55e00", "#cc79a7"
VIOLET, BROWN, OLIVE = "#7b62c9", "#9c6b3f", "#8a9a1b"  # for the further links of large linkages
GREY, INK, PAPER = "#8c8c8c", "#222222", "#ffffff"


@dataclass(frozen=True)
class Style:
    """`width` is in pixels, and is the diameter of a shape made of single points."""

    color: str
    width: float
    fill: float = 0.0
    dashed: bool = False
    legend: str = ""


FIXED, GUIDE, THIN = Style(INK, 1.1), Style(GREY, 1, dashed=True), Style(GREY, 1)
PIN_RIM, PIN = Style(INK, 10), Style(PAPER, 6.5)


@dataclass(frozen=True, eq=False)
class Shape:
    """`points[frame, line, vertex]` as x + iy, with one frame if it stands still. NaN is a gap."""

    style: Style
    points: Complexes

    def at(self, frame: int) -> Complexes:
        return np.asarray(self.points[frame % len(self.points)])

    def placed(self, scale: float, shift: complex) -> "Shape":
        return Shape(self.style, self.points * scale + shift)


@dataclass(frozen=True)
class Label:
    text: str
    position: complex
    anchor: str = "middle"


@dataclass(frozen=True, eq=False)
class Scene:
    """`handles` are the points that a user may drag. `poster` is the frame for a still picture."""

    shapes: Sequence[Shape]
    captions: Sequence[str] = ("",)
    title: str = ""
    labels: Sequence[Label] = ()
    handles: dict[str, Complexes] = field(default_factory=dict)
    poster: int = 0
    frames_per_second: int = 40

    @property
    def corners(self) -> tuple[complex, complex]:
        """The lower left and upper right of everything, in every frame."""
        parts = [shape.points.ravel() for shape in self.shapes]
        return bounding_box(np.concatenate([*parts, [label.position for label in self.labels]]))


def bounding_box(points: Complexes) -> tuple[complex, complex]:
    shown = points[np.isfinite(points)]
    return complex(shown.real.min(), shown.imag.min()), complex(shown.real.max(), shown.imag.max())


def line(style: Style, vertices: ArrayLike) -> Shape:
    """One line that stands still."""
    return Shape(style, np.asarray(vertices, dtype=complex).reshape(1, 1, -1))


def strokes(style: Style, *vertices: ArrayLike) -> Shape:
    """Many lines that stand still: each argument holds one vertex of every line. One gives dots."""
    return Shape(style, _stacked(vertices)[np.newaxis])


def moving(style: Style, *vertices: ArrayLike) -> Shape:
    """One line that moves: each argument holds one vertex in every frame. One gives a dot."""
    points = _stacked(vertices)
    # A link is drawn whole or not at all.
    is_whole = np.isfinite(points).all(axis=1, keepdims=True)
    return Shape(style, np.where(is_whole, points, np.nan)[:, np.newaxis])


def pins(*joints: ArrayLike) -> list[Shape]:
    return [Shape(style, _stacked(joints)[..., np.newaxis]) for style in (PIN_RIM, PIN)]


def ground_mark(pivot: complex, size: float) -> list[Shape]:
    """A bracket on hatched ground."""
    hatches = pivot + size * (np.linspace(-0.7, 1, 6) - 1.1j)
    return [
        line(FIXED, pivot + size * np.array([-0.6 - 1.1j, 0, 0.6 - 1.1j])),
        line(FIXED, pivot + size * np.array([-1 - 1.1j, 1 - 1.1j])),
        strokes(FIXED, hatches, hatches - size * (0.3 + 0.4j)),
    ]


def _stacked(vertices: Sequence[ArrayLike]) -> Complexes:
    """As np.stack would, but in a third of its time. A drag in the Designer makes many shapes."""
    stacked = np.empty((*np.broadcast(np.empty(1), *vertices).shape, len(vertices)), complex)
    for k, vertex in enumerate(vertices):
        stacked[..., k] = vertex
    return stacked
