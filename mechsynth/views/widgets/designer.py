"""Editing a task's targets in the picture, and seeing it solved again."""

from dataclasses import replace
from typing import Any

import ipywidgets as widgets
import numpy as np

from mechsynth.search.solution import Solution
from mechsynth.search.solver import synthesize
from mechsynth.views.linkage_scene import TARGET, linkage_scene
from mechsynth.views.scene import Scene, strokes
from mechsynth.views.widgets.controls import reset_button, wrapped
from mechsynth.views.widgets.linkage import describe
from mechsynth.views.widgets.player import Player
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

_MOST_HANDLES = 200


class Designer(Player):
    """Drag, add and remove targets; each change is solved with `synthesize`'s `options`.

    `task`, `solution` and `design` (the alternative on show) are as they stand now. A change that
    has no solution is undone, with the reason. The `aim` is "built" by default.
    """

    _help = (
        "Drag a target, or Tab to it and use the arrow keys. Click to add one; "
        "double-click or Delete removes it. In the picture, Space plays."
    )
    _room, _grip = 0.1, 7

    def __init__(self, task: Task, **options: Any) -> None:
        options.setdefault("aim", "built")
        self._options, self._muted = options, False
        self._original = self.solution = synthesize(task, **options)
        self._table = task.table
        wide = {"description_width": "initial"}
        self._choice = widgets.Dropdown(options=self._names(), description="design", style=wide)
        self._choice.layout.width = "230px"
        self._limit = widgets.FloatSlider(
            self.solution.settings.min_transmission,
            max=max(70, self.solution.settings.min_transmission),
            step=1,
            description="least transmission angle (°)",
            readout_format=".0f",
            continuous_update=False,
            style=wide,
            layout={"width": "390px"},
        )
        self._choice.observe(lambda _: None if self._muted else self._show(refit=True), "value")
        self._limit.observe(lambda _: None if self._muted else self._solve(), "value")
        super().__init__(
            self._new_scene(),
            wrapped(self._choice, self._limit, reset_button(self.reset)),
            name="crank",
        )
        self._show()

    def __repr__(self) -> str:
        return f"Designer({self.task!r}, {self.design!r})"

    @property
    def task(self) -> Task:
        return self.solution.task

    @property
    def design(self) -> Design:
        return self.solution[self._choice.index or 0]

    def reset(self) -> None:
        self._adopt(self._original)
        self._show(refit=True)

    def _names(self) -> list[str]:
        return [f"{k}: fob {design.fob:.3g}" for k, design in enumerate(self.solution, 1)]

    def _new_scene(self) -> Scene:
        rows = np.flatnonzero(np.isfinite(self.task.x))
        rows = rows[:: 1 + len(rows) // _MOST_HANDLES]
        handles = {f"target {row + 1}": self.task.points[[row]] for row in rows}
        return replace(linkage_scene(self.design), handles=handles)

    def _show(self, *, refit: bool = False) -> None:
        scene = self._new_scene()
        self._draw(scene, refit=refit or not self._view.holds(scene))
        rms = self.design.rms_error
        self._say(describe(self.design)[0] + ("" if rms is None else f" RMS distance {rms:.3g}."))

    def _adopt(self, solution: Solution) -> None:
        self.solution, self._table = solution, solution.task.table
        self._muted = True  # these changes are not the user's
        self._choice.options = self._names()
        self._choice.index = 0
        self._limit.value = solution.settings.min_transmission
        self._muted = False

    def _solve(self) -> None:
        self._say("Solving…")
        solution = self.solution
        with self._reporting():
            try:
                task = Task(*self._table.T, units=self.task.units, source=self.task.source)
                task = self.task if task == self.task else task  # which may have a drawing
                solution = synthesize(
                    task, **self._options | {"min_transmission": self._limit.value}
                )
            finally:
                self._adopt(solution)
                self._show()

    def _on_pointer(self, event: str, handle: str, point: complex, frame: int) -> None:
        if event == "click" and self.task.has("x"):
            new = [point.real, point.imag, *self._table[0, 2:] * np.nan]
            self._table = np.insert(self._table, _cheapest_place(self._table, point), new, axis=0)
            self._solve()
        elif event == "move":
            self._table[_row(handle), :2] = point.real, point.imag
            targets = strokes(TARGET, self._table[:, 0] + 1j * self._table[:, 1])
            shapes = [targets if each.style == TARGET else each for each in self._scene.shapes]
            handles = self._scene.handles | {handle: np.array([point])}
            self._draw(replace(self._scene, shapes=shapes, handles=handles))
        elif event == "drop":
            self._solve()
        elif event == "remove":
            if len(self._scene.handles) <= 2:
                raise InputError("A path needs two targets")
            self._table = np.delete(self._table, _row(handle), axis=0)
            self._solve()


def _row(handle: str) -> int:
    return int(handle.split()[-1]) - 1


def _cheapest_place(table: Floats, point: complex) -> int:
    """The row before which a new target lengthens the path least."""
    rows = np.flatnonzero(np.isfinite(table[:, 0]))
    path = table[rows, 0] + 1j * table[rows, 1]
    to = np.abs(path - point)
    detours = np.concatenate([to[:1], to[:-1] + to[1:] - np.abs(np.diff(path)), to[-1:]])
    return int(np.append(rows, rows[-1] + 1)[detours.argmin()])
