"""The viewer of any linkage's design."""

import math
from dataclasses import replace
from typing import Any

from mechsynth.model.solution import as_design
from mechsynth.text import printable
from mechsynth.views.linkage_scene import Shown, crank_angles, linkage_scene
from mechsynth.views.scene import Scene
from mechsynth.views.widgets.controls import Sliders
from mechsynth.views.widgets.editing import editor
from mechsynth.views.widgets.player import Player
from mechsynth_core.errors import require_type
from mechsynth_core.kinematics.fourbar import LINKS, FourBar
from mechsynth_core.tasks.design import Design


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
        self._original, self._title = design, title
        self._start = 0.0  # the crank's turn from row 1 in the first frame
        self._grabbed = dict[str, complex]()
        self._sliders = Sliders(self._slid, self.reset)
        super().__init__(self._take(design), self._sliders, name="crank")
        self._say(*_describe(self._design))
        self._sliders.show(self._editor.ranges())

    def __repr__(self) -> str:
        lengths = (f"{name}={getattr(self.linkage, name):z.6g}" for name in LINKS)
        values = f"{', '.join(lengths)}: " if isinstance(self.linkage, FourBar) else ""
        said = " ".join(_describe(self._design)).strip()
        return printable(f"{type(self).__name__}({values}{said})")

    @property
    def design(self) -> Shown:
        return self._given

    @design.setter
    def design(self, design: Shown) -> None:
        self._start = 0.0
        self._show(design, refit=True)
        self._sliders.show(self._editor.ranges())

    @property
    def linkage(self) -> Any:
        return self._design.linkage

    def reset(self) -> None:
        self.design = self._original

    def _take(self, given: Shown) -> Scene:
        self._design = as_design(given)
        self._given = given
        self._editor = editor(self.linkage)
        scene = linkage_scene(self._design, self._title, crank_angles(self._design, self._start))
        handles = {self._editor.handle(joint): at for joint, at in scene.handles.items()}
        return replace(scene, handles=handles)

    def _show(self, given: Shown, refit: bool = False) -> None:
        self._draw(self._take(given), refit=refit)
        self._say(*_describe(self._design))

    def _changed(self, linkage: Any) -> Shown:
        return self._given.with_linkage(linkage) if isinstance(self._given, Design) else linkage

    def _keep_in_view(self) -> None:
        if not self._view.holds(self._scene):
            self._draw(self._scene, refit=True)

    def _slid(self, name: str, value: float) -> None:
        with self._reporting():
            self._show(self._changed(self._editor.slid(name, value)))
            self._keep_in_view()

    def _on_pointer(self, event: str, handle: str, point: complex, frame: int) -> None:
        if event == "grab":
            self._grabbed = {name: complex(at[frame]) for name, at in self._scene.handles.items()}
        elif event == "move" and self._grabbed:
            psi = crank_angles(self._design, self._start)[frame]
            linkage, psi = self._editor.dragged(psi, self._grabbed | {handle: point}, handle)
            changed = self._changed(linkage)
            # Turn the animation's start so that this frame shows the joints where they were put.
            self._start = psi - crank_angles(as_design(changed))[frame]
            self._show(changed)
            self._sliders.show(self._editor.ranges())
        elif event == "drop":
            self._keep_in_view()


class FourBarViewer(LinkageViewer):
    """`LinkageViewer`, under the name that it has in the paper's notebooks."""


def _describe(design: Design[Any]) -> tuple[str, str]:
    """A line of facts, and a warning if the linkage locks."""
    facts = [design.type]
    if design.task.kind != "blank" and math.isfinite(design.fob):
        facts.append(f"fob = {design.fob:.4g}")
    if design.transmission_deg > 0:
        return ", ".join([*facts, f"worst transmission angle {design.transmission_deg:.1f}°."]), ""
    return ", ".join(facts) + ".", "It cannot assemble, or locks, in part of the crank's motion."
