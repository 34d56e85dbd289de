"""Controls that the viewers share."""

import math
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets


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
            description=name,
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


def reset_button(reset: Callable[[], None]) -> widgets.Button:
    button = widgets.Button(description="Reset", layout={"width": "80px"})
    button.on_click(lambda _: reset())
    return button


def wrapped(*controls: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(controls, layout={"flex_flow": "row wrap"})
