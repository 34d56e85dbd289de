"""What a search returns."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mechsynth.model.lower_bound import LowerBound
from mechsynth.model.settings import Settings
from mechsynth.table import Table
from mechsynth.text import escape, printable
from mechsynth_core.errors import (
    InputError,
    require_flag,
    require_floats,
    require_integer,
    require_type,
)
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

NO_LIMITS = Settings(linkage="any", min_transmission=0, max_ratio=0)
# A linkage that cannot turn is shown over this share of the way to its dead points.
_SHORT_OF_LOCKING = 0.97


@dataclass(frozen=True, repr=False)
class Solution:
    """Verified designs, best first. `interrupted` says that Ctrl-C cut the search short.

    It prints as a short answer, or as a table of every fact if `details` is true. `lower_bound` is
    what was proved about the task's least error, if a proof was asked for.
    """

    task: Task
    settings: Settings
    designs: tuple[Design, ...]
    interrupted: bool = False
    details: bool = field(default=False, compare=False)
    lower_bound: LowerBound | None = None

    def __post_init__(self) -> None:
        require_type("task", self.task, Task, "a Task")
        require_type("settings", self.settings, Settings, "the settings of a Solution")
        require_type("designs", self.designs, Sequence, "a sequence of designs")
        require_flag("details", self.details)
        require_type("lower_bound", self.lower_bound, LowerBound | None, "a LowerBound")
        for design in self.designs:
            require_type("each of designs", design, Design, "a Design")

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle may be older than the setting `between`."""
        if "between" not in vars(old := state["settings"]):
            state["settings"] = replace(
                old, between=None if state["task"].drawn is None else "line"
            )
        vars(self).update(state)

    @property
    def best(self) -> Design:
        return self.designs[0]

    def __len__(self) -> int:
        return len(self.designs)

    def __iter__(self) -> Iterator[Design]:
        return iter(self.designs)

    def __getitem__(self, index: int) -> Design:
        return self.designs[index]

    def __repr__(self) -> str:
        return f"{self._table()!r}\n\n{printable(self._proved())}".rstrip()

    def _repr_html_(self) -> str:
        lines = (f"<p>{escape(line)}</p>" for line in self._proved().splitlines())
        return self._table()._repr_html_() + "".join(lines)

    def _proved(self) -> str:
        from mechsynth.analysis.optimality import on_the_bound

        return on_the_bound(self, self.lower_bound) if self.lower_bound and self.designs else ""

    def _table(self) -> Table:
        # Measuring a design stands on this package, so it cannot be imported before it.
        from mechsynth.analysis.answer import short_answer
        from mechsynth.analysis.facts import long_table

        return long_table(self) if self.details else short_answer(self)


def as_design(shown: Any, psi: Any = None, rocking: bool | None = None) -> Design[Any]:
    """A design as it is; or a bare linkage with a blank task, which turns if it can."""
    require_type("design", shown, Design | FourBar | Linkage, "one Design, FourBar or Linkage")
    if isinstance(shown, Design):
        return shown
    rocking = isinstance(shown, Linkage) and not shown.turns_fully if rocking is None else rocking
    if psi is None and rocking and isinstance(shown, Linkage):
        back, on = free_range(shown)
        psi = back * _SHORT_OF_LOCKING, on * _SHORT_OF_LOCKING
    psi = require_floats("psi", [0.0] if psi is None else psi)
    return Design(shown, Task.blank(psi.size), tuple(psi.reshape(-1)), rocking=rocking)


def free_range(linkage: Linkage) -> tuple[float, float]:
    """How far the crank can go back and on from its pose, in tenths of a degree, up to a turn."""
    psi = np.outer([-1, 1], np.linspace(0, math.tau, 3601))
    free = np.logical_and.accumulate(linkage.pose(psi, strict=False).opening > 1e-12, axis=1)
    back, on = psi[[0, 1], np.maximum(free.sum(axis=1) - 1, 0)]
    return float(back), float(min(on, back + math.tau))


def as_solution(given: Any) -> Solution:
    """A solution as it is; or a bare linkage, held to no limit."""
    require_type("solution", given, Solution | FourBar | Linkage, "a Solution or a Linkage")
    if isinstance(given, Solution):
        return given
    design = as_design(given)
    return Solution(design.task, NO_LIMITS, (design,))


def numbered(solution: Solution, number: int) -> Design:
    if require_integer("design", number, 1) > len(solution):
        raise InputError(f"there is no design {number}: choose from 1 to {len(solution)}")
    return solution[number - 1]


def mechanism_of(design: Design[Any]) -> str:
    """The value of `--mechanism` that searches for designs of this kind."""
    linkage = design.as_linkage().linkage
    if linkage.actuator and not linkage.dyads:
        return "lever"
    if len(linkage.dyads) == 1:
        return "slider-crank" if linkage.slides else "four-bar"
    return "six-bar" if len(linkage.dyads) == 2 else "eight-bar"
