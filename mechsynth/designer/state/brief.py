"""What the user is asking for. While it is being edited, that may not be a task yet."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from mechsynth.model.actuators import Actuator, stroke_column
from mechsynth.model.defaults import comes_round, settings_for, suits_a_kit, unfit, usual_between
from mechsynth.model.settings import Settings
from mechsynth.notices import collected
from mechsynth.search.solver import with_usual_tolerance
from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.errors import InputError, NoDesignError
from mechsynth_core.tasks.task import ALL_COLUMNS, Task

# The options that say nothing of one task's place, size or rows.
_PORTABLE = ("mechanism", "aim", "min_transmission", "max_ratio", "kit", "effort", "seed", "top")


@dataclass(frozen=True, eq=False)
class Brief:
    """`options` are keywords of `synthesize`. `given` is the task that the rows came from."""

    options: Mapping[str, Any]
    rows: Floats = field(default_factory=lambda: np.empty((0, len(ALL_COLUMNS))))
    units: str = "mm"
    given: Task | None = None

    @classmethod
    def of(cls, task: Task, options: Mapping[str, Any]) -> "Brief":
        """Whether the path is closed is settled here, so that no drag can change it."""
        options = {name: value for name, value in options.items() if value is not None}
        if options.get("closed") is False and "between" not in options:  # as --open has it
            options["between"] = usual_between(task, is_closed=False, is_open=True)
        if "closed" not in options:
            has_actuator = "actuator" in options or stroke_column(task)
            options["closed"] = comes_round(task) and not has_actuator
            options = {"linkage": "crank-rocker"} | options if options["closed"] else options
        rows = np.column_stack([getattr(task, name) for name in ALL_COLUMNS])
        return cls(options, rows[:0] if task.kind == "blank" else rows, task.units, task)

    def on_another(self, task: Task, **own: Any) -> "Brief":
        """With those of the options that suit it."""
        options = {name: value for name, value in self.options.items() if name in _PORTABLE}
        if unfit(task, options.get("mechanism", "auto"), Settings()):
            del options["mechanism"]
        if not suits_a_kit(task, options.get("kit")):
            options.pop("kit", None)
        return Brief.of(task, options | own)

    def with_options(self, **changes: Any) -> "Brief":
        """None gives an option back to its default."""
        options = {**self.options, **changes}
        changed = replace(self, options={k: x for k, x in options.items() if x is not None})
        return replace(changed, options={k: getattr(changed.limits, k) for k in changed.options})

    def column(self, name: str) -> Floats:
        return self.rows[:, ALL_COLUMNS.index(name)]

    @property
    def points(self) -> Complexes:
        return self.rows[:, 0] + 1j * self.rows[:, 1]

    @property
    def size(self) -> float:
        """As the task has it, even while a row is still empty."""
        lengths = (self.column(name) for name in ("x", "y", "slider"))
        given = (column[np.isfinite(column)] for column in lengths)
        return max((float(np.ptp(column)) for column in given if len(column)), default=0.0)

    @property
    def actuator(self) -> Actuator | None:
        """The one that was given, or else the one that suits the task's stroke."""
        with suppress(InputError, NoDesignError):
            return self.settings.actuator
        return self.limits.actuator

    def has(self, column: str) -> bool:
        return bool(np.isfinite(self.column(column)).any())

    @cached_property
    def task(self) -> Task:
        given = self.given
        task = Task(*self.rows.T, units=self.units, source=given.source if given else None)
        return given if given and (given, given.units) == (task, task.units) else task

    @cached_property
    def limits(self) -> Settings:
        """The options, checked, with no regard to the task."""
        mechanism = "slider-crank" if self.has("slider") else "four-bar"
        return Settings(**{"mechanism": mechanism, **self.options})

    @cached_property
    def keywords(self) -> dict[str, Any]:
        """For `synthesize`, which takes closed=False to leave all between the rows free too."""
        options = {"closed": False, **self.options}
        return (
            options if options["closed"] or comes_round(self.task) else options | {"closed": None}
        )

    @cached_property
    def settings(self) -> Settings:
        """As `synthesize` will have them."""
        if not len(self.rows):
            raise InputError("there is no task yet")
        with collected():  # the panel says these things
            settings = settings_for(self.task, **self.keywords)
        if "tolerance" in self.options:
            return settings
        return with_usual_tolerance(self.task, settings)
