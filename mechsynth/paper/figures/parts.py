"""A moving four-bar whose parts are named in words, for a reader who has never seen one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechsynth.views import scene as s
from mechsynth.views.linkage_scene import FRAMES, linkage_scene
from mechsynth.views.scene import Label, Scene, Style
from mechsynth.views.widgets.front import pictures_of
from mechsynth_core.kinematics.fourbar import FourBar

_LINKAGE = FourBar(x0=0, y0=0, r1=5, r2=1.3, r3=4.8, r4=3, rcx=2.2, rcy=1.7, gamma=0)
_GROUND, _LEADER = Style(s.GREY, 4.5), Style(s.INK, 0.7)
# From the end of a leader line to its name, for each way of aligning the name.
_GAPS = {"start": 0.08, "end": -0.08, "middle": -0.2j}


@dataclass(frozen=True)
class Animation:
    """A scene as a notebook's output. It plays by itself, or else shows a still picture."""

    scene: Scene

    def __repr__(self) -> str:
        return f"<{self.scene.title}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return pictures_of(self.scene, repr(self))


def parts_animation() -> Animation:
    """The names stand still, so that they are easy to read. A thin line follows each part."""
    psi = np.radians(70 + np.arange(FRAMES) * 360 / FRAMES)
    pose = _LINKAGE.pose(psi)
    left, right = _LINKAGE.crank_pivot, _LINKAGE.rocker_pivot
    # Each name, where it stands, how it is aligned, and what its line points to.
    names: list[tuple[str, complex, str, ArrayLike]] = [
        ("crank", -1.5 + 1.1j, "end", (left + pose.crank_pin) / 2),
        ("coupler", 4.2 + 3.9j, "start", (pose.crank_pin + 2 * pose.rocker_pin + pose.point) / 4),
        ("rocker", 5.5 + 1.7j, "start", (right + pose.rocker_pin) / 2),
        ("tracing point", -0.6 + 3.9j, "end", pose.point),
        ("ground", 2.9 - 0.5j, "middle", 2.9),
        ("fixed pivot", -1.5 - 0.7j, "end", left),
        ("fixed pivot", 5.5 - 0.2j, "start", right),
    ]
    linkage = [shape for shape in linkage_scene(_LINKAGE, psi=psi).shapes if shape.style != s.GUIDE]
    leaders = [s.moving(_LEADER, place, part) for _, place, _, part in names]
    labels = [Label(name, place + _GAPS[anchor], anchor) for name, place, anchor, _ in names]
    shapes = [s.line(_GROUND, [left, right]), *leaders, *linkage]
    title = "The parts of a four-bar linkage"
    return Animation(Scene(shapes, [""] * FRAMES, title, labels, frames_per_second=24))
