"""The viewer of a four-bar design."""

import cmath
import math
from dataclasses import replace
from functools import partial

from mechsynth.views.fourbar_scene import crank_angles, fourbar_scene, joints
from mechsynth.views.widgets.controls import Slider, reset_button, wrapped
from mechsynth.views.widgets.player import Player
from mechsynth_core.errors import InputError, require_type
from mechsynth_core.kinematics.fourbar import LINKS, VARIABLES, FourBar
from mechsynth_core.tasks.design import Design


class FourBarViewer(Player):
    """Play a design or a bare linkage, and change it with sliders or by dragging its joints.

    `design` is the design as it stands now, and can be set. `reset()` restores the first one.
    """

    _help = (
        "Drag a joint, or Tab to it and use the arrow keys. "
        "In the picture, Space plays and the arrow keys step."
    )
    _room = 0.08

    def __init__(self, design: Design | FourBar, title: str = "") -> None:
        require_type("title", title, str | None, "text")
        self._original = self._design = _checked(design)
        self._title, self._start, self._grabbed = title, 0.0, dict[str, complex]()
        self._sliders = {
            name: Slider(*_slider_range(self.linkage, name), partial(self._slid, name))
            for name in VARIABLES
        }
        controls = wrapped(*self._sliders.values(), reset_button(self.reset))
        super().__init__(fourbar_scene(design, title), controls, name="crank")
        self._say(*describe(design))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={getattr(self.linkage, name):z.6g}" for name in LINKS)
        return f"FourBarViewer({values}: {' '.join(describe(self._design)).strip()})"

    @property
    def design(self) -> Design | FourBar:
        return self._design

    @design.setter
    def design(self, design: Design | FourBar) -> None:
        self._start = 0.0
        self._show(_checked(design), refit=True)
        self._show_values()

    @property
    def linkage(self) -> FourBar:
        return self._design.linkage if isinstance(self._design, Design) else self._design

    def reset(self) -> None:
        self.design = self._original

    def _changed(self, linkage: FourBar) -> Design | FourBar:
        return self._design.with_linkage(linkage) if isinstance(self._design, Design) else linkage

    def _show(self, design: Design | FourBar, refit: bool = False) -> None:
        self._design = design
        psi = crank_angles(design, self._start)
        self._draw(fourbar_scene(design, self._title, psi), refit=refit)
        self._say(*describe(design))

    def _show_values(self) -> None:
        for name, control in self._sliders.items():
            control.show(_shown(self.linkage, name))

    def _keep_in_view(self) -> None:
        if not self._view.holds(self._scene):
            self._draw(self._scene, refit=True)

    def _slid(self, name: str, value: float) -> None:
        with self._reporting():
            change = {name: math.radians(value) if name == "gamma" else value}
            self._show(self._changed(replace(self.linkage, **change)))  # type: ignore[arg-type]
            self._keep_in_view()

    def _on_pointer(self, event: str, handle: str, point: complex, frame: int) -> None:
        if event == "grab":
            psi = crank_angles(self._design, self._start)[frame]
            pose = self.linkage.pose(psi, strict=False)
            self._grabbed = {name: complex(z) for name, z in joints(self.linkage, pose).items()}
        elif event == "move" and self._grabbed:
            moved = self._grabbed | {handle: point}
            linkage = _through(self.linkage, *moved.values())
            design = self._changed(linkage)
            # Turn the animation's start so that this frame shows the joints where they were put.
            psi = cmath.phase(moved["crank pin"] - moved["crank pivot"]) - linkage.gamma
            self._start = psi - crank_angles(design)[frame]
            self._show(design)
            self._show_values()
        elif event == "drop":
            self._keep_in_view()


def describe(design: Design | FourBar) -> tuple[str, str]:
    """A line of facts, and a warning if the linkage locks."""
    linkage = design.linkage if isinstance(design, Design) else design
    worst = (
        design.transmission_deg if isinstance(design, Design) else linkage.worst_transmission_deg()
    )
    facts = [linkage.grashof]
    if isinstance(design, Design) and math.isfinite(design.fob):
        facts.append(f"fob = {design.fob:.4g}")
    if worst > 0:
        return ", ".join([*facts, f"worst transmission angle {worst:.1f}°."]), ""
    return ", ".join(facts) + ".", "It cannot assemble, or locks, in part of the crank's motion."


def _through(
    old: FourBar,
    start: complex,
    crank_pin: complex,
    rocker_pin: complex,
    end: complex,
    point: complex,
) -> FourBar:
    if cmath.isnan(rocker_pin):
        # This frame has no coupler, so only the ground and the crank follow the joints.
        ground, gamma = cmath.polar(end - start)
        place = {"x0": start.real, "y0": start.imag, "gamma": gamma % math.tau}
        return replace(old, r1=ground, r2=abs(crank_pin - start), **place)  # type: ignore[arg-type]
    linkage = FourBar.from_joints(start, crank_pin, rocker_pin, end, point)
    if linkage.branch != old.branch:
        raise InputError("The joint stops here: beyond, the linkage would be on its other branch")
    return linkage


def _checked(design: Design | FourBar) -> Design | FourBar:
    if not isinstance(design, Design | FourBar):
        raise InputError(f"the viewer shows one Design or FourBar, not a {type(design).__name__}")
    return design


def _shown(linkage: FourBar, name: str) -> float:
    value = float(getattr(linkage, name))
    return math.degrees(value) if name == "gamma" else value


def _slider_range(linkage: FourBar, name: str) -> tuple[str, float, float, float]:
    value, span = _shown(linkage, name), max(linkage.lengths)
    if name == "gamma":
        return "γ (°)", value, 0, 360
    if name in LINKS:
        return name, value, span / 50, 2 * span
    return name, value, value - span, value + span
