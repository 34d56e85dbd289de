"""From a grid of cells to a task: finding the header, choosing columns, reading numbers."""

import math
from dataclasses import dataclass, replace

import numpy as np

from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.formats.common import MILLIMETRES, MOST_ROWS, notice, quoted, refuse_over
from mechsynth_core.formats.tables import cells, headers
from mechsynth_core.formats.tables.cells import Cell, Row, is_blank, is_numeric
from mechsynth_core.formats.tables.headers import Source
from mechsynth_core.synthesis.task import COLUMNS, LARGEST_VALUE, Task

# How far down a header or the first numbers are looked for.
PREAMBLE = 200


@dataclass(frozen=True)
class Grid:
    """`separator` is that of a text table, " " for any white space, and "" for other sources."""

    rows: list[Row]
    separator: str = ""


def grid_task(grid: Grid, columns: str | None, decimal: str | None) -> Task:
    rows = [row for row in grid.rows if any(cell != "" for cell in row[1])]
    names, body, has_header = _split(_upright(rows), grid.separator)
    refuse_over(len(body), MOST_ROWS, "rows")
    if columns is not None:
        sources = headers.chosen_sources(columns, names)
    elif has_header:
        sources = _named_sources(names)
    else:
        sources = _unnamed_sources(names, body)
    if ("x" in sources) != ("y" in sources):
        has, lacks = ("x", "y") if "x" in sources else ("y", "x")
        raise InputError(f"there is {has} without {lacks}: use --columns.{headers.listing(names)}")
    used = {
        k for source in sources.values() for k in (source.index, source.origin) if k is not None
    }
    body = [_padded(row, names, used, grid.separator) for row in body]

    usual = "," if grid.separator == ";" else None
    mark = decimal or cells.decimal_mark((row[k] for _, row in body for k in used), usual)
    values, units = {}, {}
    for column, source in sources.items():
        values[column], units[column] = _read_column(column, source, body, mark)
    task = _checked_task(values, units, [number for number, _ in body])
    unused = [
        quoted(name) if name else f"column {k + 1}"
        for k, name in enumerate(names)
        if k not in used and (name or any(row[k] != "" for _, row in body))
    ]
    if unused:
        notice(f"not used: {', '.join(unused[:20])}{', …' * (len(unused) > 20)}")
    return task


def _is_comment(row: list[Cell]) -> bool:
    # "#1" is a label, and "#N/A" a spreadsheet's error.
    first = str(row[0])
    return first.startswith("#") and not first[1:].isdecimal() and not _is_error(first)


def _is_error(text: str) -> bool:
    return text == "#N/A" or (text.isupper() and text.endswith(("!", "?")))


def _upright(rows: list[Row]) -> list[Row]:
    """Turn a table that has a row for each quantity, like the paper's Table 1."""
    named = [
        row for _, row in rows[:PREAMBLE] if headers.meaning(row[0]) and any(map(is_numeric, row))
    ]
    if len(named) < 2 or len(rows) > 20 or any(headers.is_header(row) for _, row in rows):
        return rows
    lines = [row for _, row in rows if any(map(is_numeric, row[1:])) and not _is_comment(row)]
    width = max(map(len, lines))
    return [(k + 1, [row[k] if k < len(row) else "" for row in lines]) for k in range(width)]


def _split(rows: list[Row], separator: str) -> tuple[list[str], list[Row], bool]:
    """The columns' names, the rows of data, and whether the names are known ones."""
    found = [k for k, (_, row) in enumerate(rows[:PREAMBLE]) if _is_pure_header(row)]
    first_data = next(
        (k for k in range(len(rows[:PREAMBLE])) if _starts_data(rows, k, separator)), None
    )
    # A title may hold numbers or column names. The header is the last one above its numbers.
    at = found[0] if found else -1
    while later := [k for k in found if k > at and not _has_data(rows[at + 1 : k])]:
        at = later[0]
    start = at + 1 if found else first_data
    body = [] if start is None else [row for row in rows[start:] if not _is_comment(row[1])]
    if not any(is_numeric(cell) for _, row in body[:PREAMBLE] for cell in row):
        raise InputError("it has no rows of numbers" + ("" if found else ", so it is not a task"))

    if not found:
        width = max(_filled(row) for _, row in body)
        above = [row for row in rows[:start] if not _is_comment(row[1])]
        names = [str(cell) for cell in above[-1][1]] if above else []
        if (
            len(names) < width
            or any(map(is_numeric, names))
            or _filled(list(names)) < 2
            or (separator == " " and len(names) > width)
        ):
            names = []
            for number, row in above[-1:]:
                notice(f"row {number} is taken as a title: {quoted(' '.join(map(str, row)))}")
        return (names + [""] * width)[:width], body, False

    names = [str(cell) for cell in rows[at][1]]
    if names[0] == "#" and separator == " " and len(names) > len(body[0][1]):
        del names[0]
    if all(_unit_cell(cell) is not None for cell in body[0][1]) and any(
        map(_unit_cell, body[0][1])
    ):
        for k, unit in enumerate(map(_unit_cell, body.pop(0)[1][: len(names)])):
            names[k] += f" ({unit})" if unit else ""
    if all(
        _filled(row) == len(names) + 1 and str(row[0]) == str(k)
        for k, (_, row) in enumerate(body, 1)
    ):
        names.insert(0, "")  # R leaves its row numbers without a header
    elif at > 0:
        names = headers.with_markers(rows[at - 1][1], names)
    return names, body, True


def _is_pure_header(row: list[Cell]) -> bool:
    """Not a comment that only mentions x and y among other words."""
    known = sum(headers.meaning(cell) is not None for cell in row)
    return known >= 2 and (not _is_comment(row) or known >= len(row) - 2)


def _has_data(rows: list[Row]) -> bool:
    return any(sum(map(is_numeric, row)) >= 2 and not _is_comment(row) for _, row in rows)


def _starts_data(rows: list[Row], k: int, separator: str) -> bool:
    """A first row with a slip in it is still data, and must not pass for a title."""
    row, following = rows[k][1], rows[min(k + 1, len(rows) - 1)][1]
    numbers = sum(map(is_numeric, row))
    if _is_comment(row) or not numbers:
        return False
    alike = _filled(row) == _filled(following) and (
        separator != " " or any(map(str.isdigit, str(row[0])))
    )
    return alike or all(is_numeric(cell) or is_blank(cell) for cell in row)


def _filled(row: list[Cell]) -> int:
    """How many cells there are, up to the last that is neither empty nor in a comment."""
    end = next((k for k, cell in enumerate(row) if k and str(cell).startswith("# ")), len(row))
    end = row.index("#", 1) if "#" in row[1:end] else end
    return max((k + 1 for k in range(end) if row[k] != ""), default=0)


def _unit_cell(cell: Cell) -> str | None:
    return "" if is_blank(cell) else headers.UNITS.get(str(cell).strip("()[]").lower())


def _named_sources(names: list[str]) -> dict[str, Source]:
    known = [(k, named) for k, name in enumerate(names) if (named := headers.meaning(name))]
    sources = {column: Source(k, unit) for k, (column, unit) in known}
    if len(sources) < max(2, len(known)):
        raise InputError(
            "several columns could be the same quantity, as in a table of many markers: choose by "
            "number or name, such as --columns x=3,y=4, or x=5-3,y=6-4 for one marker relative to "
            f"another.{headers.listing(names)}"
        )
    for k, (column, _) in known:
        if names[k].lower().startswith(("theta", "θ", "phi", "φ")):
            notice(
                f"{quoted(names[k])} is read as {column}, as in the paper; --columns changes that"
            )
    return sources


def _unnamed_sources(names: list[str], body: list[Row]) -> dict[str, Source]:
    numeric = [
        k for k in range(len(names)) if any(k < len(row) and is_numeric(row[k]) for _, row in body)
    ]
    if len(numeric) < 2:
        raise InputError(f"row {body[0][0]}: a task needs two columns of numbers, such as x and y")
    if len(numeric) > 2 or any(names):
        cause = "the header does not name x and y" if any(names) else "they have no names"
        raise InputError(
            f"there are {len(numeric)} columns of numbers and {cause}: say what each is, such as "
            f"--columns x,y,crank_deg, with - for one to skip.{headers.listing(names)}"
        )
    return {"x": Source(numeric[0]), "y": Source(numeric[1])}


def _padded(line: Row, names: list[str], used: set[int], separator: str) -> Row:
    number, row = line
    width, filled = len(names), _filled(row)
    notes_last = width - 1 not in used and len(row) >= width and not is_numeric(row[width - 1])
    if filled > width and not notes_last:
        hint = " (with decimal commas, separate the cells by ; or tabs)" * (separator == ",")
        raise InputError(f"row {number} has {filled} cells, but there are {width} columns{hint}")
    if separator == " " and filled <= max(used, default=-1):
        raise InputError(f"row {number} has {filled} of {width} cells: mark each empty one with *")
    return number, (row[:filled] + [""] * width)[:width]


def _read_column(
    column: str, source: Source, body: list[Row], mark: str | None
) -> tuple[Floats, str]:
    values, unit = np.empty(len(body)), source.unit
    for k, (number, row) in enumerate(body):
        try:
            values[k], written = cells.parse(row[source.index], mark)
            written = headers.UNITS.get(written, "")
            if written and written != (unit := unit or written):
                raise InputError(f"{quoted(row[source.index])} is not in {unit}, as its column is")
            if abs(values[k]) > LARGEST_VALUE:
                raise InputError(f"{values[k]:g} is beyond ±{LARGEST_VALUE:g}")
        except InputError as error:
            raise InputError(f"row {number}, {column}: {error}") from None
    if source.origin is not None:
        values -= _read_column(
            column, replace(source, index=source.origin, origin=None), body, mark
        )[0]
    is_angle = column not in ("x", "y")
    if unit and is_angle != (unit in ("deg", "rad")):
        wanted = "deg or rad" if is_angle else "a length"
        raise InputError(f"{column} is in {quoted(unit)}, but must be in {wanted}")
    # Rounding gives back 30 for π/6, so that a task in radians equals the same task in degrees.
    return np.asarray(np.round(np.degrees(values), 11) if unit == "rad" else values), unit


def _checked_task(values: dict[str, Floats], units: dict[str, str], numbers: list[int]) -> Task:
    x_unit, y_unit = units.get("x", ""), units.get("y", "")
    if x_unit and y_unit and x_unit != y_unit:
        if not {x_unit, y_unit} <= set(MILLIMETRES):
            raise InputError(f"x is in {quoted(x_unit)} but y in {quoted(y_unit)}")
        values["y"] = values["y"] * MILLIMETRES[y_unit] / MILLIMETRES[x_unit]
        notice(f"y is converted from {y_unit} to {x_unit}")
    table = np.array([values.get(column, [math.nan] * len(numbers)) for column in COLUMNS])
    for k in np.flatnonzero(np.isnan(table[0]) != np.isnan(table[1])):
        has, lacks = ("y", "x") if np.isnan(table[0, k]) else ("x", "y")
        raise InputError(f"row {numbers[k]} has {has} without {lacks}")
    empty = np.isnan(table).all(axis=0)
    if empty.any():
        notice(
            f"{empty.sum()} rows prescribe nothing and are skipped, "
            f"the first being row {numbers[empty.argmax()]}"
        )
    return Task(*table[:, ~empty], units=x_unit or y_unit)
