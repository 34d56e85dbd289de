"""What a search returns, and its summary."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mechsynth.search.settings import Settings
from mechsynth.table import Table
from mechsynth_core.errors import InputError, require_integer, require_type
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import ANGLE_COLUMNS, Task


@dataclass(frozen=True, repr=False)
class Solution:
    """Verified designs, best first. `interrupted` says that Ctrl-C cut the search short."""

    task: Task
    settings: Settings
    designs: tuple[Design, ...]
    interrupted: bool = False

    def __post_init__(self) -> None:
        require_type("task", self.task, Task, "a Task")
        require_type("settings", self.settings, Settings, "the settings of a Solution")
        require_type("designs", self.designs, Sequence, "a sequence of designs")
        for design in self.designs:
            require_type("each of designs", design, Design, "a Design")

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
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()

    def _table(self) -> Table:
        units = f", lengths in {self.task.units}" if self.task.units else ""
        title = f"{self.task.kind.capitalize()} task, {len(self.task)} rows{units}"
        tolerance = self.settings.tolerance
        facts = {f"design {k}": design_facts(d, tolerance) for k, d in enumerate(self, 1)}
        return side_by_side(facts, title)


def numbered(solution: Solution, number: int) -> Design:
    if require_integer("design", number, 1) > len(solution):
        raise InputError(f"there is no design {number}: choose from 1 to {len(solution)}")
    return solution[number - 1]


def side_by_side(columns: dict[str, dict[str, object]], title: str = "") -> Table:
    names = next(iter(columns.values()), {})
    rows = ([name, *(facts[name] for facts in columns.values())] for name in names)
    return Table(["", *columns], rows, title)


def linkage_facts(linkage: FourBar) -> dict[str, object]:
    scale = max(linkage.lengths)

    def pair(z: complex) -> str:
        # As many decimals as the lengths have, however far from the origin the point is.
        decimals = max(0, 4 - math.floor(math.log10(scale)))
        return ", ".join(f"{round(part, decimals) + 0.0:.15g}" for part in (z.real, z.imag))

    return {
        "Grashof class": linkage.grashof,
        "crank pivot": pair(linkage.crank_pivot),
        "rocker pivot": pair(linkage.rocker_pivot),
        "ground r1": linkage.r1,
        "crank r2": linkage.r2,
        "coupler r3": linkage.r3,
        "rocker r4": linkage.r4,
        "coupler point rcx, rcy": pair(complex(linkage.rcx, linkage.rcy)),
        "branch": linkage.branch,
    }


def design_facts(design: Design, tolerance: float) -> dict[str, object]:
    """What an engineer asks of a design, leaving out errors that its task does not have."""
    distance, angle = design.errors_within(tolerance) if tolerance else (None, None)
    errors = {
        "fob": design.fob,
        "RMS distance": design.rms_error,
        "largest distance": design.max_error,
        f"largest distance, lengths ±{tolerance:g}": distance,
        "largest angle error (°)": design.max_angle_error_deg,
        f"largest angle error (°), lengths ±{tolerance:g}": angle,
    }
    start, stop = design.sweep
    turned = f"rocks {math.degrees(abs(stop - start)):.1f}°" if design.rocking else "turns"
    zeros = {
        f"{column} 0 points to (°)": f"{_world_degrees(design, offset):.2f}"
        for column, offset in zip(ANGLE_COLUMNS, design.offsets, strict=True)
        if design.task.has(column)
    }
    return {
        **{name: _error(value) for name, value in errors.items() if value is not None},
        "worst transmission angle (°)": f"{design.transmission_deg:.1f}",
        **linkage_facts(design.linkage),
        "input": f"{turned} {'CCW' if stop >= start else 'CW'}",
        "crank at row 1 points to (°)": f"{_world_degrees(design, start):.2f}",
        **zeros,
    }


def _error(value: float) -> str:
    return f"{value:.4g}" if math.isfinite(value) else "locks"


def _world_degrees(design: Design, angle: float) -> float:
    return round(math.degrees(angle + design.linkage.gamma), 2) % 360
