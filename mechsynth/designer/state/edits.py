"""Each change of the rows or the options, from one brief to the next."""

import math
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.sketching import sketched
from mechsynth.formats.tables.cells import parse, tidy
from mechsynth.model.actuators import actuator_for, rounded_up
from mechsynth.model.boxes import as_box
from mechsynth.model.hardware import Kit
from mechsynth.model.settings import PIVOTS, boundable
from mechsynth.units import LENGTHS, factor, unit_named
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.task import ALL_COLUMNS, STROKE_COLUMNS, Task

_NUMBERS = ("min_transmission", "max_ratio", "effort")
_LENGTHS = ("tolerance", "accuracy", "reach")
_HARDWARE = {field.name for field in fields(Kit)}


def move(brief: Brief, row: int, x: float, y: float) -> Brief:
    return _with_cells(brief, row, x=x, y=y)


def turn(brief: Brief, row: int, degrees: float | None, column: str = "coupler_deg") -> Brief:
    return _with_cells(brief, row, **{column: math.nan if degrees is None else degrees})


def type_cell(brief: Brief, row: int, column: str, text: str) -> Brief:
    value = _typed_angle(text) if column.endswith("_deg") else typed_length(brief, text)
    return _with_cells(brief, row, **{column: math.nan if value is None else value})


def typed_length(brief: Brief, text: str) -> float | None:
    """In the brief's unit, from text such as 3 or 1/8 in. None if the text is empty."""
    (value, unit), own = parse(tidy(text), "."), unit_named(brief.units)
    if unit and not (unit in LENGTHS and own in LENGTHS):
        raise InputError(f"a length cannot be given in {unit} here")
    return None if math.isnan(value) else value * (factor(unit, own) if unit else 1)


def _typed_angle(text: str) -> float:
    value, unit = parse(tidy(text), ".")
    if unit not in ("", "deg", "rad"):
        raise InputError(f"an angle cannot be given in {unit}")
    return math.degrees(value) if unit == "rad" else value


def typed_number(text: str) -> float | None:
    number, _ = parse(tidy(text), ".")
    return None if math.isnan(number) else number


def with_pose(brief: Brief, x: float, y: float, degrees: float) -> Brief:
    """After the others. A body is most often moved to and fro by hand, so nothing needs to turn."""
    if not len(brief.rows):
        brief = brief.with_options(closed=None, linkage=brief.options.get("linkage", "any"))
    row = len(brief.rows)
    return _with_cells(insert(brief, row), row, x=x, y=y, coupler_deg=degrees)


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
    # It is fitted as a drawing is. Else the curve may make a loop at each corner.
    usual = {"linkage": "crank-rocker", "between": "line"}
    options = {**usual, **brief.options, "closed": closed, "reverses_at": None}
    if closed and options["linkage"] == "any":  # nothing that goes to and fro can go round
        options |= {"linkage": "crank-rocker", "actuator": None}
    if options.get("mechanism") == "lever":
        del options["mechanism"]
    return Brief.of(Task(points.real, points.imag, units=brief.units), options)


def pin(brief: Brief, pivot: int, x: float, y: float) -> Brief:
    pinned = dict(zip(PIVOTS[pivot], ((x, x), (y, y)), strict=True))
    return brief.with_options(bounds={**brief.limits.bounds, **pinned})


def type_pivot(brief: Brief, pivot: int, x: str, y: str) -> Brief:
    across, up = typed_length(brief, x), typed_length(brief, y)
    return unpin(brief, pivot) if across is None or up is None else pin(brief, pivot, across, up)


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


def type_box(brief: Brief, name: str, number: int, texts: list[str]) -> Brief:
    """Left, right, bottom and top. An empty side has no end."""
    ends = [typed_length(brief, text) for text in texts]
    sides = [(-1) ** (k + 1) * math.inf if end is None else end for k, end in enumerate(ends)]
    return set_box(brief, name, number, (sides[:2], sides[2:]))


def with_option(brief: Brief, name: str, value: Any) -> Brief:
    value = None if value == "" else value
    if name in _HARDWARE:
        return brief.with_options(kit=_with_hardware(brief.limits.kit or Kit(), name, value))
    if name == "linkage":
        return _with_input(brief, value)
    if name in ("shortest", "longest"):
        lengths = brief.actuator._asdict() if brief.actuator else {}
        lengths[name] = typed_length(brief, value or "")
        return brief.with_options(actuator=tuple(lengths.values()))
    if name == "mechanism" and value:
        brief = _with_bounds(brief, lambda name: name in boundable(value))
    elif name in _LENGTHS and value:
        value = typed_length(brief, value)
    elif name in _NUMBERS and value:
        value = typed_number(value)
    elif name == "seed" and value and value.strip().isdecimal():
        value = int(value)
    return brief.with_options(**{name: value})


def _with_hardware(kit: Kit, name: str, value: Any) -> Kit:
    changes: dict[str, Any] = {name: getattr(Kit, name) if value is None else value}
    if name in ("motor", "d_shaft"):  # each takes the other's place
        changes = {"motor": None, "d_shaft": None} | changes
    return replace(kit, **changes)


def _with_input(brief: Brief, kind: str | None) -> Brief:
    """The kinds of `linkage`, or an "actuator". That rules out all that belongs to a crank."""
    if kind != "actuator":
        for column in filter(brief.has, STROKE_COLUMNS):
            raise InputError(f"the table has the column {column}. Empty that column first")
        mechanism = brief.options.get("mechanism")
        mechanism = None if mechanism == "lever" else mechanism
        return brief.with_options(linkage=kind, actuator=None, mechanism=mechanism)
    kit = brief.limits.kit and _with_hardware(brief.limits.kit, "motor", None)
    actuator = brief.actuator or actuator_for(rounded_up((brief.size or 100) / 2), brief.units)
    return brief.with_options(
        actuator=actuator, linkage="any", closed=False, reverses_at=None, kit=kit
    )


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
_OF_OPTIONS = pin, type_pivot, unpin, set_box, type_box
EDITS: dict[str, Callable[..., Brief]] = {edit.__name__: edit for edit in _OF_ROWS + _OF_OPTIONS}
