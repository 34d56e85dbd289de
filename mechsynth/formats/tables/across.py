"""Tables without a header whose points run along the rows."""

import re
from dataclasses import replace

from mechsynth.formats.common import MOST_ROWS, Options, refuse_over
from mechsynth.formats.tables.cells import Row, count_numbers, is_numeric
from mechsynth.formats.tables.choice import in_turn
from mechsynth.formats.tables.layout import Layout, filled, turned
from mechsynth.notices import notice
from mechsynth_core.errors import InputError

# Two shorter rows may as well be two poses.
_SURELY_POINTS = 5


def with_a_row_for_each_point(layout: Layout, options: Options) -> tuple[Layout, str | None]:
    """The table, and the `columns` option that then applies to it."""
    named = in_turn(options.columns)
    body = layout.body
    counts = [count_numbers(row) for _, row in body[: _SURELY_POINTS**2]]
    width = max(counts)
    for size in range(2, len(named) // 2 + 1):
        if named == named[:size] * (len(named) // size) and len(set(named[:size])) > 1:
            return _cut(layout, size), ",".join(named[:size])
    headed = layout.has_header or any(layout.names)
    if headed or options.transpose or width <= max(2, len(named), len(body)):
        return layout, options.columns
    if len(body) == 1 and (named or options.columns is None):
        if len(named) < 2:
            raise InputError(
                f"there is one row of {width} numbers. If they are x, y, x, y and so on, add "
                "--columns x,y. Otherwise, put each point on a line of its own"
            )
        return _cut(layout, len(named)), options.columns
    if len(body) == 2 and width >= _SURELY_POINTS and _names_two(options.columns or ""):
        if counts[0] != counts[1]:
            raise InputError(f"the two rows have {counts[0]} and {counts[1]} numbers")
        notice(f"the two rows are read as the two coordinates of {width} points")
        rows = turned(body)
        labelled = all(str(cell)[:1].isalpha() and not is_numeric(cell) for cell in rows[0][1])
        names = list(map(str, rows.pop(0)[1])) if labelled else ["", ""]
        return Layout(names, rows, False, ""), options.columns
    named_like_rows = named and (len(named) == len(body) or width >= 2 * len(body))
    if named_like_rows or (options.columns is None and len(body) == 2):
        raise InputError(
            f"there are {len(body)} rows of {width} numbers. If one row is x and one is y, add "
            f"--transpose. If each row is a position, name its {width} numbers with --columns"
        )
    return layout, options.columns


def _names_two(option: str) -> bool:
    return option.count(",") < 2 and set(re.findall(r"\d+", option)) <= {"1", "2"}


def _cut(layout: Layout, size: int) -> Layout:
    """Each row into rows of so many cells."""
    body: list[Row] = []
    for number, row in layout.body:
        cells = row[: filled(row)]
        if len(cells) % size == 1 and not is_numeric(cells[0]):
            del cells[0]  # a label
        if len(cells) % size:
            raise InputError(f"row {number} has {len(cells)} cells, which are not groups of {size}")
        body += [(number, cells[k : k + size]) for k in range(0, len(cells), size)]
    refuse_over(len(body), MOST_ROWS, "rows")
    return replace(layout, names=(layout.names + [""] * size)[:size], body=body)
