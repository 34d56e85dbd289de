"""Modules that have moved since a release, kept importable under their old names.

Programs import some of them, and a pickle names the module of each class that it holds.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Version 0.1 had these in `mechsynth_core`.
_FROM_THE_CORE = {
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
    "synthesis.settings": "mechsynth.model.settings",
    "synthesis.solution": "mechsynth.analysis.facts",  # it imports Solution too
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
_MOVED = {f"mechsynth_core.{old}": new for old, new in _FROM_THE_CORE.items()} | {
    "mechsynth.building.loads": "mechsynth.analysis.forces.results",
    "mechsynth.search.as_built": "mechsynth.analysis.as_built",
    "mechsynth.search.boxes": "mechsynth.model.boxes",
    "mechsynth.search.settings": "mechsynth.model.settings",
    "mechsynth.search.solution": "mechsynth.model.solution",
    "mechsynth.search.stacking.hardware": "mechsynth.model.hardware",
}
# The packages that held them and are gone. Each is imported as an empty one.
_EMPTIED = {
    "mechsynth.search.stacking",
    "mechsynth_core.paper",
    "mechsynth_core.studies",
    "mechsynth_core.synthesis",
    "mechsynth_core.views",
    "mechsynth_core.views.plots",
    "mechsynth_core.views.widgets",
}


class _Forwarder:
    """A finder and loader for the import system. An old module is the new one, not a copy."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name in _MOVED or name in _EMPTIED:
            return ModuleSpec(name, self, is_package=name in _EMPTIED)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in _MOVED:
            sys.modules[module.__name__] = import_module(_MOVED[module.__name__])


def forward() -> None:
    # First in line: an upgraded checkout may still have the old folders, holding only caches.
    sys.meta_path.insert(0, _Forwarder())
