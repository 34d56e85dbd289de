"""What is done to a task once it is read: one cycle, path order, a flip and a scale."""

import re
from numbers import Real

import numpy as np

from mechsynth.formats.common import quoted
from mechsynth.formats.cycles import turns
from mechsynth.formats.ordering import looks_unordered, path_order
from mechsynth.notices import notice
from mechsynth.units import LENGTHS, factor, unit_named
from mechsynth_core.errors import InputError, require_length, require_type
from mechsynth_core.tasks.task import Task

_AMOUNT = r"\s*(\d*[.,]?\d+(?:[eE][-+]?\d+)?|\d+\.)?\s*([^\d\s/.,+-][^\d/]*)?"
_MIRROR = np.array([[1], [-1], [-1], [-1], [-1], [1]])


def one_cycle(task: Task, cycle: int | None) -> Task:
    passed = turns(task)
    if passed is None:
        if cycle not in (None, 1):
            raise InputError(f"there is no cycle {cycle}: the rows go round once at the most")
        return task
    # The last row stands for a step too.
    count = passed[-1] + np.median(np.diff(passed))
    if cycle is None:
        notice(
            f"the rows go round {round(count, 1):g} times, but a linkage meets them all in one "
            f"cycle: --cycle 1 takes the first, which has {(passed < 1).sum():,} points"
        )
        return task
    if cycle > (whole := int(count + 0.05)):
        raise InputError(f"there is no cycle {cycle}: the rows hold {whole} whole ones")
    return Task(*task.table[passed // 1 == cycle - 1].T, units=task.units)


def in_order(task: Task, order: bool) -> Task:
    placed, timed = np.isfinite(task.x).all(), task.has("crank_deg")
    if order:
        if timed or not placed:
            raise InputError("--order needs a point in every row, and no crank angles")
        return Task(*task.table[path_order(task.points)].T, units=task.units)
    if placed and not timed and looks_unordered(task.points) and turns(task) is None:
        notice("the points do not seem to be in path order; --order puts them in order")
    return task


def flipped(task: Task) -> Task:
    """The mirror image, in which angles run the other way too."""
    if not task.has("x"):
        raise InputError("--flip-y does not apply to a task without points")
    drawn = None if task.drawn is None else task.drawn.conjugate()
    return Task(*0.0 + task.table.T * _MIRROR[: len(task.columns)], units=task.units, drawn=drawn)


def scaled(task: Task, scale: float | str) -> Task:
    """By a factor such as 2, or by what the file's lengths stand for: 0.25mm, or 100mm/350px."""
    require_type("scale", scale, Real | str, "a number or text such as '0.25mm'")
    if not (task.has("x") or task.has("slider")):
        raise InputError("--scale does not apply to a task without points: --bound r1=L:L sizes it")
    unit = task.units
    if isinstance(scale, str):
        match = re.fullmatch(rf"{_AMOUNT}(?:/{_AMOUNT})?", scale)
        units = [unit_named(match[k] or "") for k in (2, 4)] if match else []
        if not match or not any(match.groups()[:2]) or not set(units) <= {"", *LENGTHS}:
            raise InputError(
                f"--scale {quoted(scale)} is not a factor or a length, such as 2, 0.25mm for each "
                "unit of the file, or 100mm/350px"
            )
        real, drawn = (
            require_length("scale", float((match[k] or "1").replace(",", "."))) for k in (1, 3)
        )
        if units[1] and unit_named(unit) not in ("", units[1]):
            if "px" in (units[1], unit_named(unit)) or unit_named(unit) not in LENGTHS:
                raise InputError(f"--scale is for {units[1]}, but the task is in {quoted(unit)}")
            drawn *= factor(units[1], unit_named(unit))
        scale, unit = real / drawn, units[0] or unit
    times = require_length("scale", scale)
    factors = [[1.0 if name.endswith("_deg") else times] for name in task.columns]
    curve = None if task.drawn is None else times * task.drawn
    return Task(*task.table.T * factors, units=unit, drawn=curve)
