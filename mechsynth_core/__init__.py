"""Linkage synthesis. The names in `__all__` are public; every submodule is private."""

from importlib import import_module
from typing import Any

# Imported on first use, so that the command line does not wait for plotting and widgets.
_HOMES = {
    "AssemblyError": "errors",
    "InputError": "errors",
    "NoDesignError": "errors",
    "FourBar": "kinematics.fourbar",
    "WattSteering": "kinematics.steering",
    "design_steering": "synthesis.steering",
    "differential_evolution": "evolution.engine",
    "synthesize": "synthesis.solver",
    "Task": "synthesis.task",
    "Objective": "synthesis.objective",
    "Design": "synthesis.design",
    "Solution": "synthesis.solution",
    "read_task": "formats.reading",
    "read_solution": "formats.design_file",
    "write_solution": "formats.design_file",
    "export": "formats.export",
    "save_animation": "views.animation",
    "FourBarViewer": "views.widgets.fourbar",
    "SteeringViewer": "views.widgets.steering",
    "Designer": "views.widgets.designer",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
