"""Scenes drawn by matplotlib: on a figure's axes, as a still picture, and as a GIF."""

import io
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from PIL import Image

from mechsynth.text import printable
from mechsynth.views.scene import INK, Scene, Shape
from mechsynth.views.svg import FONT, WIDTH, View, texts

_DPI = 96
_POINTS_PER_PIXEL = 72 / _DPI
_ALIGN = {"start": "left", "middle": "center", "end": "right"}


def draw_shapes(axes: Axes, shapes: Iterable[Shape], frame: int = 0) -> list[Artist]:
    drawn: list[Artist] = []
    for shape in shapes:
        style, lines = shape.style, shape.at(frame)
        width = style.width * _POINTS_PER_PIXEL
        z = np.pad(lines, ((0, 0), (0, 1)), constant_values=np.nan).ravel()[:-1]
        legend = printable(style.legend).replace("$", r"\$")  # a link's name is no formula
        common: dict[str, Any] = {"label": legend, "zorder": 2}
        if not np.isfinite(z).any():
            continue
        if style.fill:
            face = to_rgba(style.color, style.fill)
            drawn += axes.fill(z.real, z.imag, fc=face, ec=style.color, lw=width, **common)
        elif lines.shape[1] == 1:
            drawn += axes.plot(z.real, z.imag, "o", c=style.color, ms=width, mew=0, **common)
        else:
            common |= {"ls": (0, (5, 4)) if style.dashed else "-", "solid_capstyle": "round"}
            drawn += axes.plot(z.real, z.imag, c=style.color, lw=width, **common)
    return drawn


def _pictures(scene: Scene, frames: Iterable[int]) -> Iterable[Image.Image]:
    view = View.fit(scene)
    figure = Figure((WIDTH / _DPI, view.height / _DPI), _DPI, facecolor="white")
    canvas, axes = FigureCanvasAgg(figure), figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(0, WIDTH), ylim=(view.height, 0))
    axes.set_axis_off()
    # parse_math is off so that a dollar sign in a user's title stays one.
    font: dict[str, Any] = {"fontsize": FONT * _POINTS_PER_PIXEL, "color": INK, "parse_math": False}
    for text in texts(scene, view):
        x, y, words = float(text["x"]), float(text["y"]), printable(text["text"])
        axes.text(x, y, words, ha=_ALIGN[text["text-anchor"]], **font)
    caption = axes.text(WIDTH - 10, 18, "", ha="right", **font)
    shapes = [Shape(shape.style, view.pixels(shape.points)) for shape in scene.shapes]
    for frame in frames:
        caption.set_text(scene.captions[frame])
        drawn = draw_shapes(axes, shapes, frame)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            canvas.draw()
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        for artist in drawn:
            artist.remove()


def still_png(scene: Scene) -> bytes:
    stream = io.BytesIO()
    next(iter(_pictures(scene, [scene.poster]))).save(stream, "PNG", optimize=True)
    return stream.getvalue()


def animated_gif(scene: Scene) -> bytes:
    stride = max(1, scene.frames_per_second // 20)
    first, *rest = _pictures(scene, range(0, len(scene.captions), stride))
    # One palette for all frames, or the colours would shimmer.
    palette = first.quantize(128, Image.Quantize.MAXCOVERAGE)
    frames = [each.quantize(palette=palette, dither=Image.Dither.NONE) for each in (first, *rest)]
    stream, duration = io.BytesIO(), 1000 * stride // scene.frames_per_second
    frames[0].save(
        stream, "GIF", save_all=True, append_images=frames[1:], duration=duration, loop=0
    )
    return stream.getvalue()
