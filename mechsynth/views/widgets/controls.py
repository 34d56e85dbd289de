"""The sliders that change a design in a viewer."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets

from mechsynth.text import printable

# By each slider's name: its label, its value, and its two ends.
Ranges = dict[str, tuple[str, float, float, float]]


class Slider(widgets.FloatSlider):
    """A slider that tells its user's moves from its own echoes.

    The browser rounds any value that it is sent to the nearest step and sends that back, maybe
    late. Taken for a move, it would change the design that was only being shown.
    """

    def __init__(
        self, name: str, value: float, low: float, high: float, on_move: Callable[[float], None]
    ) -> None:
        power = math.floor(math.log10((high - low) / 300))
        super().__init__(
            step=10.0**power,
            description=printable(name),
            readout_format=f".{max(0, -power)}f",
            style={"description_width": "36px"},
            layout={"width": "350px"},
        )
        self._range, self._shown, self._on_move = (low, high), list[float](), on_move
        self.show(value)
        self.observe(self._changed, "value")

    def show(self, value: float) -> None:
        low, high = self._range = min(self._range[0], value), max(self._range[1], value)
        self._shown.append(value)
        with self.hold_trait_notifications():
            self.min = self.step * math.floor(low / self.step - 1e-9)
            self.max = self.step * math.ceil(high / self.step + 1e-9)
            self.value = value

    def _changed(self, change: dict[str, Any]) -> None:
        if not any(abs(change["new"] - value) < 0.51 * self.step for value in self._shown):
            self._shown.clear()
            self._on_move(change["new"])
        del self._shown[:-20]


class Sliders(widgets.HBox):
    """Sliders by name, and a button that resets them."""

    def __init__(self, on_move: Callable[[str, float], None], reset: Callable[[], None]) -> None:
        self._button = widgets.Button(description="Reset", layout={"width": "80px"})
        self._button.on_click(lambda _: reset())
        super().__init__([self._button], layout={"flex_flow": "row wrap"})
        self._on_move = on_move
        self._named = dict[str, Slider]()

    def __getitem__(self, name: str) -> Slider:
        return self._named[name]

    def show(self, ranges: Ranges) -> None:
        if ranges.keys() != self._named.keys():
            self._named = {k: Slider(*ranges[k], partial(self._on_move, k)) for k in ranges}
            self.children = [*self._named.values(), self._button]
        for name, (_, value, _, _) in ranges.items():
            self[name].show(value)
