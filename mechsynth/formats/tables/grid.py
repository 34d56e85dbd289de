"""From a grid of cells to a task: reading the chosen columns, and what follows from them."""

import math
from dataclasses import replace

import numpy as np

from mechsynth.formats import planes
from mechsynth.formats.common import MOST_COLUMNS, Options, listed, quoted, refuse_over
from mechsynth.formats.tables import angles, cells
from mechsynth.formats.tables.across import with_a_row_for_each_point
from mechsynth.formats.tables.cells import Grid, Row
from mechsynth.formats.tables.choice import Source
from mechsynth.formats.tables.columns import account_for_the_rest, assign
from mechsynth.formats.tables.layout import Layout, find_layout
from mechsynth.notices import Matters, notice
from mechsynth.units import ANGLES, CLOCKS, LENGTHS, unit_named
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import LARGEST_VALUE, InputError
from mechsynth_core.tasks.task import ALL_COLUMNS, ANGLE_COLUMNS, Task

_LENGTHS = ("x", "y", "z", "x2", "y2", "z2", "slider", "actuator", "shock")


def grid_task(grid: Grid, options: Options) -> Task:
    layout, columns = with_a_row_for_each_point(find_layout(grid, options), options)
    refuse_over(len(layout.names), MOST_COLUMNS, "columns")
    assignment = assign(layout, replace(options, columns=columns))
    layout = layout.padded(assignment.used)
    written = (row[k] for _, row in layout.body for k in assignment.used)
    mark = options.decimal or cells.decimal_mark(written, "," if grid.separator == ";" else None)
    values, units = {}, {}
    for name, source in assignment.sources.items():
        values[name], units[name] = _read_column(name, source, layout.body, mark)
    unit = _in_one_unit(values, units, grid.unit or _stated_unit(layout))
    _into_plane(values, options.plane)
    for name in set(ANGLE_COLUMNS) & set(values):
        period = options.period if name == "crank_deg" else None
        values[name] = angles.in_degrees(name, values[name], units[name], period)
    if {"x2", "cos"} & set(values):
        values["coupler_deg"] = angles.of_poses(values, layout, assignment)
    task = _checked_task(values, unit, [number for number, _ in layout.body])
    if len(task) == 1 and options.columns is None:
        _refuse_if_mostly_unused(grid, len(assignment.used))
    account_for_the_rest(layout, assignment)
    if options.period is None:
        angles.notice_other_units(values, units, assignment.sources)
    return task


def _refuse_if_mostly_unused(grid: Grid, used: int) -> None:
    """A list of dimensions or settings can look like one point."""
    in_cells = sum(cells.is_numeric(cell) for _, row in grid.rows[:100] for cell in row)
    # A decimal comma makes two numbers of one in the count of a text.
    commas = sum(str(cell).count(",") for _, row in grid.rows[:100] for cell in row)
    if (found := max(in_cells, grid.numbers - commas)) > 2 * used:
        raise InputError(
            f"only one row was found, and it uses {used} of the {found} numbers. So this is "
            "probably not a task. A task is a table with a row for each position, under a header "
            "such as x,y. If one row is what you mean, name its columns with --columns."
        )


def _read_column(
    name: str, source: Source, body: list[Row], mark: str | None
) -> tuple[Floats, str]:
    values = np.empty(len(body))
    unit = source.unit
    by_cells = unit == "s"  # any time: the cells may say which
    for k, (number, row) in enumerate(body):
        try:
            values[k], written = cells.parse(row[source.index], mark)
            if by_cells and written in CLOCKS:
                unit = written
                by_cells = False
            unit = unit or written
            if written not in ("", unit):
                raise InputError(f"the cell's unit is {written!r}, but its column's is {unit!r}")
            if abs(values[k]) > LARGEST_VALUE:
                raise InputError(f"{values[k]:g} is beyond the limit of ±{LARGEST_VALUE:g}")
        except InputError as error:
            raise InputError(f"row {number}, {name}: {error}") from None
    if source.origin is not None:
        values -= _read_column(name, Source(source.origin, unit), body, mark)[0]
    return 0.0 - values if source.negated else values, unit


def _stated_unit(layout: Layout) -> str:
    """That of a column of units."""
    for k, name in enumerate(layout.names):
        if name.lower() in ("unit", "units"):
            stated = sorted({unit_named(str(cell)) for cell in layout.column(k)} & set(LENGTHS))
            if len(stated) > 1:
                raise InputError(f"the rows mix the units {listed(stated)}. Use only one of them")
            return "".join(stated)
    return ""


def _in_one_unit(values: dict[str, Floats], units: dict[str, str], stated: str) -> str:
    given = {name: units[name] for name in _LENGTHS if units.get(name)}
    unit = next(iter(given.values()), stated)
    for name, own in given.items():
        if own in ANGLES or own in ("s", "ms"):
            raise InputError(
                f"the column {name} is in {quoted(own)}, which is not a unit of length"
            )
        if own != unit:
            if not {own, unit} <= set(LENGTHS) - {"px"}:
                raise InputError(f"cannot convert {name} from {quoted(own)} to {quoted(unit)}")
            values[name] = values[name] * LENGTHS[own].millimetres / LENGTHS[unit].millimetres
            notice(f"the column {name} is converted from {own} to {unit}", Matters.ASIDE)
    return unit


def _into_plane(values: dict[str, Floats], plane: str | None) -> None:
    """Leave the two coordinates that vary, as x and y."""
    given = "".join(axis for axis in "xyz" if axis in values)
    if plane and not set(plane) <= set(given):
        raise InputError(f"--plane {plane} needs the columns {' and '.join(plane)}")
    if plane is None and len(given) == 3:
        along = [np.append(values[axis], values.get(f"{axis}2", [])) for axis in given]
        finite = [each[np.isfinite(each)] for each in along]
        spans = [np.ptp(each) if len(each) else 0.0 for each in finite]
        if (plane := planes.flat_plane(spans)) is None:
            raise InputError(planes.not_flat(spans))
    if (plane := plane or given) not in ("", "xy"):
        notice(f"the points are viewed in the {plane} plane, so {plane[0]} and z become x and y")
        for end in ("", "2"):
            if f"x{end}" in values or f"y{end}" in values:
                if f"z{end}" not in values:
                    raise InputError(f"a pose in the {plane} plane needs a column z2")
                values[f"x{end}"], values[f"y{end}"] = (values[axis + end] for axis in plane)


def _checked_task(values: dict[str, Floats], unit: str, numbers: list[int]) -> Task:
    table = np.array([values.get(column, [math.nan] * len(numbers)) for column in ALL_COLUMNS])
    for k in np.flatnonzero(np.isnan(table[0]) != np.isnan(table[1])):
        has, lacks = ("y", "x") if np.isnan(table[0, k]) else ("x", "y")
        raise InputError(f"row {numbers[k]} has {has} without {lacks}")
    empty = np.isnan(table).all(axis=0)
    if skipped := [str(numbers[k]) for k in np.flatnonzero(empty)]:
        notice(f"these rows ask for nothing, and are skipped: {listed(skipped, 5)}", Matters.ASIDE)
    return Task(*table[:, ~empty], units=unit)
