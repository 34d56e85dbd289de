"""What is done to a task once it is read: one cycle, path order, even steps, a flip, a scale."""

import math
import re
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from mechsynth.formats.common import quoted
from mechsynth.formats.cycles import turns
from mechsynth.formats.drawings.curves import Curve
from mechsynth.formats.ordering import looks_unordered, path_order
from mechsynth.notices import Matters, notice
from mechsynth.units import LENGTHS, factor, unit_named
from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.errors import InputError, require_length, require_type
from mechsynth_core.tasks.task import INPUT_COLUMNS, Task

# A number and a unit. Either may be missing.
_AMOUNT = r"\s*(\d*[.,]?\d+(?:[eE][-+]?\d+)?|\d+\.)?\s*([^\d\s/.,+-][^\d/]*)?"


def one_cycle(task: Task, cycle: int | None) -> Task:
    if (passed := turns(task)) is None:
        if cycle not in (None, 1):
            raise InputError(f"there is no cycle {cycle}, because the motion does not repeat")
        return task
    count = passed[-1] + np.median(np.diff(passed))  # the last row stands for a step too
    if cycle is None:
        notice(
            f"the rows go round {round(count, 1):g} times, but a linkage must meet them all in one "
            f"turn. Add --cycle 1 to use only the first {(passed < 1).sum():,} rows",
            Matters.RISK,
        )
        return task
    if cycle > (whole := int(count + 0.05)):
        raise InputError(f"there is no cycle {cycle}. The last whole cycle is number {whole}")
    return _with_table(task, task.table[passed // 1 == cycle - 1])


def in_order(task: Task, order: bool) -> Task:
    may_be_ordered = np.isfinite(task.x).all() and not any(map(task.has, INPUT_COLUMNS))
    if order and not may_be_ordered:
        raise InputError("--order needs a point in every row, and no crank angles or stroke")
    if order:
        return _with_table(task, task.table[path_order(task.points)])
    if may_be_ordered and looks_unordered(task.points) and turns(task) is None:
        notice("the points seem shuffled. Add --order to sort them along the path", Matters.RISK)
    return task


def resampled(task: Task, points: int, is_line: bool) -> Task:
    """A drawn line is also kept as fine points, with the rows among them."""
    if task.kind != "path":
        raise InputError("--points works only on a table of x and y, with no other column")
    curve = Curve(task.points)
    # Fine steps from row to row. The search fits at divisors of this number, and 24 has many.
    steps = min(24 * math.ceil(40 / points), max(1, 4000 // points)) if is_line else 1
    fine = curve.sample(points * steps if curve.closed else (points - 1) * steps + 1)
    drawn = np.append(fine, fine[:1]) if curve.closed else fine
    rows = fine[::steps]
    return Task(rows.real, rows.imag, units=task.units, drawn=drawn if is_line else None)


def flipped(task: Task) -> Task:
    """The mirror image, in which angles run the other way too."""
    if not task.has("x"):
        raise InputError("--flip-y does not apply to a task without points")
    signs = [-1 if name == "y" or name.endswith("_deg") else 1 for name in task.columns]
    table = task.table * signs + 0.0  # adding 0 turns -0 into 0
    drawn = None if task.drawn is None else task.drawn.conjugate()
    return _with_table(task, table, drawn=drawn)


def scaled(task: Task, scale: float | str) -> Task:
    require_type("scale", scale, Real | str, "a number or text such as '0.25mm'")
    if not any(task.has(name) for name in task.columns if not name.endswith("_deg")):
        raise InputError("--scale does not apply to angles alone. Set a size with --bound r1=L:L")
    scale, unit = _true_size(scale, task.units) if isinstance(scale, str) else (scale, task.units)
    return replace(resized(task, require_length("scale", scale)), units=unit)


def resized(task: Task, times: float) -> Task:
    table = task.table * [1 if name.endswith("_deg") else times for name in task.columns]
    return _with_table(task, table, drawn=None if task.drawn is None else times * task.drawn)


def _with_table(task: Task, table: Floats, drawn: Complexes | None = None) -> Task:
    columns: dict[str, Any] = dict(zip(task.columns, table.T, strict=True))
    return Task(**columns, units=task.units, drawn=drawn)


def _true_size(text: str, unit: str) -> tuple[float, str]:
    """The factor and the new unit that 2, 0.25mm or 100mm/350px gives to a task in `unit`."""
    match = re.fullmatch(rf"{_AMOUNT}(?:/{_AMOUNT})?", text)
    real, real_unit, drawn, drawn_unit = match.groups("") if match else [""] * 4
    real_unit, drawn_unit = unit_named(real_unit), unit_named(drawn_unit)
    if not (real or real_unit) or not {real_unit, drawn_unit} <= {"", *LENGTHS}:
        raise InputError(f"--scale takes a value like 2, 0.25mm or 100mm/350px, not {quoted(text)}")
    over = require_length("scale", float(real.replace(",", ".")) if real else 1)
    under = require_length("scale", float(drawn.replace(",", ".")) if drawn else 1)
    if drawn_unit and (own := unit_named(unit)) not in ("", drawn_unit):
        if "px" in (drawn_unit, own) or own not in LENGTHS:
            raise InputError(f"--scale converts {drawn_unit}, but the task is in {quoted(unit)}")
        under *= factor(drawn_unit, own)
    return over / under, real_unit or unit
