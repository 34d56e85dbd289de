"""The viewer of any linkage's design."""

import cmath
import math
from dataclasses import replace
from functools import partial
from typing import Any

from mechsynth.model.solution import as_design
from mechsynth.views.linkage_scene import Shown, crank_angles, linkage_scene
from mechsynth.views.widgets.controls import Slider, reset_button, wrapped
from mechsynth.views.widgets.player import Player
from mechsynth_core.errors import InputError, require_type
from mechsynth_core.kinematics.fourbar import LINKS, VARIABLES, FourBar
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design

_OTHER_BRANCH = "The joint stops here: beyond, the linkage would be on its other branch"
_MOST_SLIDERS = 24
_JOINTS = "crank pivot", "crank pin", "rocker pin", "rocker pivot", "coupler point"


class LinkageViewer(Player):
    """Play a design or a bare linkage, and change it with sliders or by dragging its joints.

    `design` is the design as it stands now, and can be set. `reset()` restores the first one.
    """

    _help = (
        "Drag a joint, or Tab to it and use the arrow keys. "
        "In the picture, Space plays and the arrow keys step."
    )
    _room = 0.08

    def __init__(self, design: Shown, title: str = "") -> None:
        require_type("title", title, str | None, "text")
        self._original = self._design = _checked(design)
        self._title, self._start, self._grabbed = title, 0.0, dict[str, complex]()
        self._sliders, self._controls = dict[str, Slider](), wrapped(reset_button(self.reset))
        self._show_values()
        super().__init__(linkage_scene(design, title), self._controls, name="crank")
        self._say(*describe(design))

    def __repr__(self) -> str:
        lengths = (f"{name}={getattr(self.linkage, name):z.6g}" for name in LINKS)
        values = f"{', '.join(lengths)}: " if isinstance(self.linkage, FourBar) else ""
        return f"{type(self).__name__}({values}{' '.join(describe(self._design)).strip()})"

    @property
    def design(self) -> Shown:
        return self._design

    @design.setter
    def design(self, design: Shown) -> None:
        self._start = 0.0
        self._show(_checked(design), refit=True)
        self._show_values()

    @property
    def linkage(self) -> Any:
        return self._design.linkage if isinstance(self._design, Design) else self._design

    def reset(self) -> None:
        self.design = self._original

    def _changed(self, linkage: FourBar | Linkage) -> Shown:
        return self._design.with_linkage(linkage) if isinstance(self._design, Design) else linkage

    def _show(self, design: Shown, refit: bool = False) -> None:
        self._design = design
        psi = crank_angles(design, self._start)
        self._draw(linkage_scene(design, self._title, psi), refit=refit)
        self._say(*describe(design))

    def _show_values(self) -> None:
        ranges = _slider_ranges(self.linkage)
        if ranges.keys() != self._sliders.keys():
            self._sliders = {k: Slider(*each, partial(self._slid, k)) for k, each in ranges.items()}
            self._controls.children = [*self._sliders.values(), self._controls.children[-1]]
        for name, control in self._sliders.items():
            control.show(ranges[name][1])

    def _keep_in_view(self) -> None:
        if not self._view.holds(self._scene):
            self._draw(self._scene, refit=True)

    def _slid(self, name: str, value: float) -> None:
        with self._reporting():
            if isinstance(linkage := self.linkage, Linkage):
                at = linkage.joints[joint := name[:-2]]
                to = complex(value, at.imag) if name[-1] == "x" else complex(at.real, value)
                linkage = _moved(linkage, joint, to)
            else:
                linkage = replace(
                    linkage, **{name: math.radians(value) if name == "gamma" else value}
                )
            self._show(self._changed(linkage))
            self._keep_in_view()

    def _on_pointer(self, event: str, handle: str, point: complex, frame: int) -> None:
        if event == "grab":
            self._grabbed = {name: complex(at[frame]) for name, at in self._scene.handles.items()}
        elif event == "move" and self._grabbed:
            psi = crank_angles(self._design, self._start)[frame]
            if isinstance(linkage := self.linkage, Linkage):
                linkage = _moved(linkage.turned(psi), handle, point).turned(-psi)
            else:
                moved = self._grabbed | {handle: point}
                linkage = _through(linkage, *(moved.get(name, cmath.nan) for name in _JOINTS))
                psi = cmath.phase(moved["crank pin"] - moved["crank pivot"]) - linkage.gamma
            design = self._changed(linkage)
            # Turn the animation's start so that this frame shows the joints where they were put.
            self._start = psi - crank_angles(design)[frame]
            self._show(design)
            self._show_values()
        elif event == "drop":
            self._keep_in_view()


class FourBarViewer(LinkageViewer):
    """`LinkageViewer`, under the name that it has in the paper's notebooks."""


def describe(shown: Shown) -> tuple[str, str]:
    """A line of facts, and a warning if the linkage locks."""
    design = as_design(shown)
    facts = [design.type]
    if design.task.kind != "blank" and math.isfinite(design.fob):
        facts.append(f"fob = {design.fob:.4g}")
    if design.transmission_deg > 0:
        return ", ".join([*facts, f"worst transmission angle {design.transmission_deg:.1f}°."]), ""
    return ", ".join(facts) + ".", "It cannot assemble, or locks, in part of the crank's motion."


def _moved(old: Linkage, joint: str, to: complex) -> Linkage:
    linkage = replace(old, joints={**old.joints, joint: to})
    if linkage.dyads != old.dyads:
        raise InputError(_OTHER_BRANCH)
    return linkage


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
    if cmath.isnan(point):  # it is not shown, and keeps its place on the coupler
        point = crank_pin + complex(old.rcx, old.rcy) * cmath.rect(
            1, cmath.phase(rocker_pin - crank_pin)
        )
    linkage = FourBar.from_joints(start, crank_pin, rocker_pin, end, point)
    if linkage.branch != old.branch:
        raise InputError(_OTHER_BRANCH)
    return linkage


def _checked(design: Shown) -> Shown:
    as_design(design)
    return design


def _slider_ranges(linkage: FourBar | Linkage) -> dict[str, tuple[str, float, float, float]]:
    """Each slider's label, value and ends: a four-bar's nine variables, or each joint's x and y."""
    span = max(linkage.lengths)
    if isinstance(linkage, FourBar):
        values = {name: getattr(linkage, name) for name in VARIABLES}
    else:
        joints = linkage.joints.items() if 2 * len(linkage.joints) <= _MOST_SLIDERS else ()
        values = {f"{j} {a}": part for j, z in joints for a, part in (("x", z.real), ("y", z.imag))}
    ranges = {name: (name, value, value - span, value + span) for name, value in values.items()}
    if isinstance(linkage, FourBar):
        ranges |= {name: (name, values[name], span / 50, 2 * span) for name in LINKS}
        ranges["gamma"] = "γ (°)", math.degrees(linkage.gamma), 0, 360
    return ranges
