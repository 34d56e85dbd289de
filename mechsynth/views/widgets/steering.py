"""The viewer of a steering design."""

import math
from dataclasses import replace

from mechsynth.views.steering_scene import steering_scene
from mechsynth.views.widgets.controls import Sliders
from mechsynth.views.widgets.player import Player
from mechsynth_core.errors import require_type
from mechsynth_core.tasks.steering import SteeringDesign


class SteeringViewer(Player):
    """Sweep a steering design from lock to lock, with h, x and ξ on sliders.

    `design` is the design as it stands now. `reset()` restores the first one.
    """

    def __init__(self, design: SteeringDesign, title: str = "") -> None:
        require_type("title", title, str | None, "text")
        require_type("design", design, SteeringDesign, "a SteeringDesign")
        self._original, self._title = design, title
        self._sliders = Sliders(self._slid, self.reset)
        super().__init__(steering_scene(design, title), self._sliders, name="steer")
        self.reset()

    def __repr__(self) -> str:
        return f"SteeringViewer({self._design!r})"

    @property
    def design(self) -> SteeringDesign:
        return self._design

    def reset(self) -> None:
        linkage = self._original.linkage
        ranges = {
            "h": ("h", linkage.h, 0.05 * linkage.track, 0.5 * linkage.track),
            "x": ("x", linkage.x, -0.7 * linkage.track, 0.4 * linkage.track),
            "xi": ("ξ (°)", math.degrees(linkage.xi), -15.0, 45.0),
        }
        self._sliders.show(ranges)
        self._show(self._original)

    def _slid(self, name: str, value: float) -> None:
        with self._reporting():
            change = {name: math.radians(value) if name == "xi" else value}
            self._show(replace(self._design, linkage=replace(self._design.linkage, **change)))

    def _show(self, design: SteeringDesign) -> None:
        self._design = design
        self._draw(steering_scene(design, self._title))
        if math.isfinite(design.fob):
            self._say(
                f"fob = {design.fob:.4g} rad², largest error {design.max_error_deg:.2f}°, "
                f"worst transmission angle {design.transmission_deg:.1f}°."
            )
        else:
            self._say("", "The linkage cannot assemble in part of the steering range.")
