"""Kinematics, differential evolution and tasks: what the paper needs. Import from `mechsynth`.

This file keeps the imports of version 0.1 working, when everything was in this package. Nothing
else in the core looks upward, but for `python -m mechsynth_core`.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TYPE_CHECKING

# ruff: noqa: F405
__all__ = [
    "AssemblyError",
    "Design",
    "Designer",
    "FourBar",
    "FourBarViewer",
    "InputError",
    "NoDesignError",
    "Objective",
    "Solution",
    "SteeringViewer",
    "Task",
    "WattSteering",
    "design_steering",
    "differential_evolution",
    "export",
    "read_solution",
    "read_task",
    "save_animation",
    "synthesize",
    "write_solution",
]

# Each old module is the new one under a second name. Their packages are left as empty shells.
_MOVED = {
    "cli": "mechsynth.cli",
    "paper.fourbar_claims": "mechsynth.paper.claims.fourbar",
    "paper.literature": "mechsynth.paper.literature",
    "paper.printed": "mechsynth.paper.printed",
    "paper.problems": "mechsynth.paper.problems",
    "paper.recipes": "mechsynth.paper.recipes",
    "paper.scorecard": "mechsynth.paper.claims.claim",
    "paper.steering_claims": "mechsynth.paper.claims.steering",
    "paper.tables": "mechsynth.paper.tables",
    "studies.results": "mechsynth.paper.studies.results",
    "studies.runner": "mechsynth.paper.studies.runner",
    "studies.verdicts": "mechsynth.paper.claims.method",
    "synthesis.design": "mechsynth_core.tasks.design",
    "synthesis.objective": "mechsynth_core.tasks.objective",
    "synthesis.settings": "mechsynth.search.settings",
    "synthesis.solution": "mechsynth.search.solution",
    "synthesis.solver": "mechsynth.search.solver",
    "synthesis.steering": "mechsynth.search.steering",
    "synthesis.task": "mechsynth_core.tasks.task",
    "table": "mechsynth.table",
    "views.notebook": "mechsynth.views.notebook",
    "views.plots.designs": "mechsynth.views.plots.designs",
    "views.plots.diagrams": "mechsynth.paper.figures.diagrams",
    "views.plots.runs": "mechsynth.paper.figures.runs",
    "views.plots.studies": "mechsynth.paper.figures.studies",
    "views.population_scene": "mechsynth.views.population_scene",
    "views.widgets.player": "mechsynth.views.widgets.player",
}

if TYPE_CHECKING:
    from mechsynth import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("mechsynth"), name)


def __dir__() -> list[str]:
    return __all__


class _Forwarder:
    """The import system's finder and loader for the modules in `_MOVED`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package == __name__ and any(f"{each}.".startswith(f"{old}.") for each in _MOVED):
            return ModuleSpec(name, self, is_package=old not in _MOVED)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if new := _MOVED.get(module.__name__.partition(".")[2]):
            sys.modules[module.__name__] = import_module(new)


# First in line: an upgraded checkout may still have the old folders, holding only caches.
sys.meta_path.insert(0, _Forwarder())
