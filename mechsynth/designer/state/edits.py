"""Each change that the picture or the panel can make, from one brief to the next."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.sketching import sketched
from mechsynth.formats.tables.cells import parse, tidy
from mechsynth.model.boxes import as_box
from mechsynth.model.hardware import Kit
from mechsynth.model.settings import PIVOTS, boundable
from mechsynth.units import LENGTHS, factor, unit_named
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.task import ALL_COLUMNS, Task

_NUMBERS = ("min_transmission", "max_ratio", "tolerance", "effort")
_HARDWARE = ("screw", "thickness", "kerf")


def move(brief: Brief, row: int, x: float, y: float) -> Brief:
    return _with_cells(brief, row, x=x, y=y)


def turn(brief: Brief, row: int, degrees: float | None) -> Brief:
    return _with_cells(brief, row, coupler_deg=math.nan if degrees is None else degrees)


def type_cell(brief: Brief, row: int, column: str, text: str) -> Brief:
    (value, unit), own = parse(tidy(text), "."), unit_named(brief.units)
    if unit in LENGTHS and own in LENGTHS and not column.endswith("_deg"):
        value *= factor(unit, own)
    elif unit in ("deg", "rad") and column.endswith("_deg"):
        value = math.degrees(value) if unit == "rad" else value
    elif unit:
        raise InputError(f"{column} cannot be given in {unit} here")
    return _with_cells(brief, row, **{column: value})


def add(brief: Brief, x: float, y: float) -> Brief:
    """Where it lengthens the path least."""
    rows = np.flatnonzero(np.isfinite(brief.rows[:, 0]))
    path, place = brief.points[rows], len(brief.rows)
    if len(rows) > 2:
        to, steps = abs(path - complex(x, y)), abs(np.diff(path, append=path[0]))
        detours = to + np.roll(to, -1) - steps
        # An open path is most often being drawn on from its end.
        detours[-1] = detours[-1] if brief.limits.closed else to[-1] / 2
        place = int(rows[detours.argmin()]) + 1
    return move(insert(brief, place), place, x, y)


def insert(brief: Brief, row: int) -> Brief:
    return _renumbered(brief, np.insert(brief.rows, row, np.nan, axis=0), row, 1)


def delete(brief: Brief, row: int) -> Brief:
    return _renumbered(brief, np.delete(brief.rows, row, axis=0), row, -1)


def sketch(brief: Brief, stroke: Sequence[Sequence[float]]) -> Brief:
    points, closed = sketched(np.array(stroke) @ [1, 1j])
    options = {"linkage": "crank-rocker", **brief.options, "closed": closed, "reverses_at": None}
    return Brief.of(Task(points.real, points.imag, units=brief.units), options)


def pin(brief: Brief, pivot: int, x: float, y: float) -> Brief:
    pinned = dict(zip(PIVOTS[pivot], ((x, x), (y, y)), strict=True))
    return brief.with_options(bounds={**brief.limits.bounds, **pinned})


def unpin(brief: Brief, pivot: int) -> Brief:
    return _with_bounds(brief, lambda name: name not in PIVOTS[pivot])


def set_box(brief: Brief, name: str, number: int | None, box: Any) -> Brief:
    """Without a `number` it is a new box to keep out of. An empty `box` takes one away."""
    box = as_box(name, box) if box else None
    if name != "keep_out":
        return brief.with_options(**{name: box})
    boxes = list(brief.limits.keep_out)
    start = len(boxes) if number is None else number
    boxes[start : start + 1] = [box] if box else []
    return brief.with_options(keep_out=boxes or None)


def set_option(brief: Brief, name: str, value: Any) -> Brief:
    if name == "units":
        return replace(brief, units=value)
    if name in _HARDWARE:
        name, value = "kit", replace(brief.limits.kit or Kit(), **{name: value})
    elif name in _NUMBERS:
        number, _ = parse(tidy(value), ".")
        value = None if math.isnan(number) else number
    elif name == "mechanism":
        brief = _with_bounds(brief, lambda name: name in boundable(value))
    return brief.with_options(**{name: None if value == "" else value})


def _with_bounds(brief: Brief, is_kept: Callable[[str], bool]) -> Brief:
    bounds = {name: pair for name, pair in brief.limits.bounds.items() if is_kept(name)}
    return brief.with_options(bounds=bounds or None)


def _with_cells(brief: Brief, row: int, **cells: float) -> Brief:
    rows = brief.rows.copy()
    rows[row, [ALL_COLUMNS.index(name) for name in cells]] = list(cells.values())
    return replace(brief, rows=rows)


def _renumbered(brief: Brief, rows: Floats, at: int, step: int) -> Brief:
    """Reversals stay with their rows."""
    numbers = (n for n in brief.limits.reverses_at if step > 0 or n != at + 1)
    reversals = [n + step * (n > at) for n in numbers]
    return replace(brief, rows=rows).with_options(reverses_at=reversals or None)


_OF_ROWS = move, turn, type_cell, add, insert, delete, sketch
_OF_OPTIONS = pin, unpin, set_box, set_option
EDITS: dict[str, Callable[..., Brief]] = {edit.__name__: edit for edit in _OF_ROWS + _OF_OPTIONS}
