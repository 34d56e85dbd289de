"""Symbols, arrows, angles and dimensions for the diagrams. Places are complex numbers."""

import cmath

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mechsynth.views import scene as s
from mechsynth.views.plots.style import panels
from mechsynth.views.raster import draw_shapes


def canvas(width: float, height: float) -> tuple[Figure, Axes]:
    figure, (axes,) = panels(height, width=width)
    axes.set_aspect("equal")
    axes.set_axis_off()
    return figure, axes


def write(axes: Axes, at: complex, text: str, size: float = 13) -> None:
    axes.text(at.real, at.imag, text, size=size, ha="center", va="center")


def arrow(axes: Axes, tail: complex, head: complex, heads: str = "-|>") -> None:
    props = {"arrowstyle": heads, "color": s.INK, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate(
        "", (head.real, head.imag), (tail.real, tail.imag), arrowprops=props, annotation_clip=False
    )
    axes.update_datalim([(z.real, z.imag) for z in (tail, head)])


def guide(axes: Axes, *vertices: complex) -> None:
    draw_shapes(axes, [s.line(s.GUIDE, vertices)])


def beside(axes: Axes, start: complex, end: complex, text: str, gap: float) -> None:
    """Name a line, to its left if `gap` is positive."""
    write(axes, (start + end) / 2 + 1j * gap * (end - start) / abs(end - start), text)


def angle(
    axes: Axes, vertex: complex, start: float, stop: float, radius: float, text: str, gap: float
) -> None:
    """An arc between two directions, named just outside its middle."""
    arc = vertex + radius * np.exp(1j * np.linspace(start, stop, 40))
    draw_shapes(axes, [s.line(s.FIXED, arc)])
    write(axes, vertex + cmath.rect(radius + gap, (start + stop) / 2), text)


def dimension(
    axes: Axes, start: complex, end: complex, offset: float, text: str, gap: float
) -> None:
    """The distance between two points, drawn `offset` to the left of the line through them."""
    shift = 1j * offset * (end - start) / abs(end - start)
    draw_shapes(axes, [s.strokes(s.Style(s.GREY, 0.6), [start, end], [start + shift, end + shift])])
    arrow(axes, start + shift, end + shift, "<|-|>")
    beside(axes, start + shift, end + shift, text, gap)
