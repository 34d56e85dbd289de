"""A small chart inside a scene, so that it can move with the mechanism beside it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechsynth.views.scene import THIN, Label, Shape, Style, line, strokes
from mechsynth_core.compiled import Complexes, Floats

_GRID = Style(THIN.color, 0.3)


@dataclass(frozen=True)
class Chart:
    corner: complex
    extent: complex
    x_range: tuple[float, float]
    y_range: tuple[float, float]

    def place(self, x: ArrayLike, y: ArrayLike) -> Complexes:
        across = (np.asarray(x) - self.x_range[0]) / (self.x_range[1] - self.x_range[0])
        up = (np.asarray(y) - self.y_range[0]) / (self.y_range[1] - self.y_range[0])
        return np.asarray(self.corner + across * self.extent.real + 1j * up * self.extent.imag)

    def axes(self, x_title: str, y_title: str, text: float) -> tuple[list[Shape], list[Label]]:
        """The frame, grid and labels. `text` is about a line's height in the scene's units."""
        (left, right), (bottom, top) = self.x_range, self.y_range
        xs, ys = _ticks(left, right), _ticks(bottom, top)
        shapes = [
            strokes(_GRID, self.place(xs, bottom), self.place(xs, top)),
            strokes(_GRID, self.place(left, ys), self.place(right, ys)),
            line(
                THIN,
                self.place([left, right, right, left, left], [bottom] * 2 + [top] * 2 + [bottom]),
            ),
        ]
        labels = [
            *(Label(f"{x:g}", complex(self.place(x, bottom)) - 0.8j * text) for x in xs),
            *(Label(f"{y:g}", complex(self.place(left, y)) - 0.4 * text, "end") for y in ys),
            Label(x_title, self.corner + self.extent.real / 2 - 2j * text),
            Label(y_title, complex(self.place(left, top)) + 0.9j * text, "start"),
        ]
        return shapes, labels


def _ticks(low: float, high: float) -> Floats:
    decade = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(decade * k for k in (1, 2, 5, 10) if (high - low) / (decade * k) <= 7)
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return np.array([step * k for k in range(first, last + 1)])
