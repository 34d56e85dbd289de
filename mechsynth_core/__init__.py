"""Kinematics, differential evolution and tasks: what the paper needs. Import from `mechsynth`.

Read `kinematics` (how a linkage moves), then `tasks` (what it should do, and how well it does),
then `evolution` (the paper's optimiser). `errors`, `compiled` and `kernel_cache` serve all three.

In version 0.1 everything was in this package, so this file forwards that version's names to
`mechsynth`. Only this file and `__main__` import from there.
"""

from typing import TYPE_CHECKING

import mechsynth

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

if TYPE_CHECKING:
    from mechsynth import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(mechsynth, name)


def __dir__() -> list[str]:
    return __all__
