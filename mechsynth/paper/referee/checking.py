"""The true error and the defects of a vector, from `FourBar` and `Design`."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechsynth.paper.referee.objective import FIRST_ANGLE, LARGE_ANGLE, BenchmarkObjective
from mechsynth.paper.wording import listed
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.objective import Objective


@dataclass(frozen=True)
class Check:
    """`fob` is infinite if the linkage does not assemble. `design` is None if there is no linkage.

    `defects` holds a sentence for each broken rule, and `outside` names the variables that are
    outside their bounds.
    """

    fob: float
    defects: tuple[str, ...]
    outside: tuple[str, ...]
    design: Design[FourBar] | None

    @property
    def sound(self) -> bool:
        return not self.defects

    def __repr__(self) -> str:
        error = f"The error is {self.fob:.5g}." if self.fob < math.inf else "It has no error value."
        return " ".join([error, *(self.defects or ["The design is sound."])])


def check(objective: BenchmarkObjective, x: ArrayLike, branch: int) -> Check:
    vector, usual = objective.checked(x), objective.plain
    if vector.ndim != 1:
        raise InputError(f"x must be one vector, but it has the shape {vector.shape}")
    plain = Objective(usual.task, angles=usual.angles, weight=usual.weight, branch=branch)
    outside = _outside(objective, vector)
    beyond = [f"The design is outside the bounds: {listed(outside.values())}."] if outside else []
    try:
        design = plain.design(_without_many_turns(objective.with_pinned(vector)))
    except InputError as error:
        defect = f"The linkage does not assemble: {error}."
        return Check(math.inf, (defect, *beyond), tuple(outside), None)
    fob, defects = _error_and_defects(design)
    return Check(fob, (*defects, *beyond), tuple(outside), design)


def _error_and_defects(design: Design[FourBar]) -> tuple[float, list[str]]:
    apart = int((~design.linkage.assembles(design.psi)).sum())
    defects = []
    if apart:
        defects.append(f"The linkage does not assemble at {apart} of the {len(design.psi)} rows.")
    if design.type != "crank-rocker":
        defects.append(f"The linkage is not a crank-rocker. Its Grashof class is {design.type}.")
    if not design.in_order:
        defects.append("The crank meets the rows out of order, or needs more than one turn.")
    return math.inf if apart else design.fob, defects


def _outside(objective: BenchmarkObjective, vector: Floats) -> dict[str, str]:
    """Angles are left out, because they repeat with every turn."""
    lengths = objective.variables[: objective.first_angle]
    return {
        name: f"{name} = {value:.10g} is not between {low:g} and {high:g}"
        for name, value, (low, high) in zip(lengths, vector, objective.bounds, strict=False)
        if not low <= value <= high
    }


def _without_many_turns(whole: Floats) -> Floats:
    angles = whole[FIRST_ANGLE:]
    if not np.isfinite(angles).all():
        raise InputError("every angle must be a finite number")
    angles[:] = np.where(abs(angles) > LARGE_ANGLE, np.fmod(angles, math.tau), angles)
    return whole
