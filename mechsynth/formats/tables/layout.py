"""Finding a table in a grid: its header, its rows of data, and which way round it lies."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from mechsynth.formats.common import MOST_COLUMNS, MOST_ROWS, Options, quoted, refuse_over
from mechsynth.formats.tables import cells, headers
from mechsynth.formats.tables.cells import PREAMBLE, Cell, Grid, Row, count_numbers, is_numeric
from mechsynth.notices import Matters, notice
from mechsynth.units import SPELLINGS
from mechsynth_core.errors import InputError

# A spreadsheet's errors, in any of its languages. #NV and its like have no mark at the end.
_ERROR = re.compile(r"#(\S+[!?]|\w{1,2}[/.]\w{1,2}\.?|NV|YOK|SAKNAS|HIÁNYZIK|NEN\w+_\w+)")
_MOST_QUANTITIES = 20


@dataclass(frozen=True)
class Layout:
    """`has_header` says that the names are ones that are understood."""

    names: list[str]
    body: list[Row]
    has_header: bool
    separator: str

    def column(self, k: int) -> list[Cell]:
        return [row[k] if k < len(row) else "" for _, row in self.body]

    def holds_numbers(self, k: int) -> bool:
        return any(k < len(row) and is_numeric(row[k]) for _, row in self.body)

    def padded(self, used: set[int]) -> "Layout":
        """With every row as wide as the table."""
        width = len(self.names)
        body = []
        for number, row in self.body:
            count = filled(row)
            notes_last = width - 1 not in used and count >= width and not is_numeric(row[width - 1])
            if count > width and not notes_last and not _is_note(row[width:count]):
                cause = f"row {number} has {count} cells, but there are {width} columns"
                hint = ". If the numbers have decimal commas, separate the cells with ; or tabs"
                raise InputError(cause + hint if self.separator == "," else cause)
            if self.separator == " " and count <= max(used, default=-1):
                raise InputError(f"row {number} has {count} of {width} cells. Mark gaps with *")
            body.append((number, row[: min(count, width)] + [""] * (width - count)))
        return replace(self, body=body)


def _is_note(rest: list[Cell]) -> bool:
    first = str(next(cell for cell in rest if cell != ""))
    return first[0].isalpha() and not is_numeric(first)


def find_layout(grid: Grid, options: Options) -> Layout:
    rows = [row for row in grid.rows if row[1].count("") < len(row[1])]
    if options.transpose or _has_named_rows(rows):
        rows = turned([row for row in rows if not _is_comment(row[1], grid.separator)])
    layout = _split(rows, grid.separator)
    refuse_over(len(layout.body), MOST_ROWS, "rows")
    if len(layout.body) != 2:  # a row of x over a row of y may be as long as any column
        refuse_over(len(layout.names), MOST_COLUMNS, "columns")
    return layout


def turned(rows: list[Row]) -> list[Row]:
    lines = [row[: filled(row)] for _, row in rows if any(map(is_numeric, row[1:]))]
    width = max(map(len, lines), default=0)
    refuse_over(width - 1, MOST_ROWS, "rows")
    refuse_over(len(lines), MOST_COLUMNS, "columns")
    return [(k + 1, [row[k] if k < len(row) else "" for row in lines]) for k in range(width)]


def filled(row: Sequence[Cell]) -> int:
    """How many cells there are, up to the last that is neither empty nor in a comment."""
    end = len(row)
    if "#" in "".join([cell for cell in row if type(cell) is str]):
        end = next((k for k in range(1, end) if str(row[k])[:2] in ("#", "# ")), end)
    while end and row[end - 1] == "":
        end -= 1
    return end


def _is_comment(row: list[Cell], separator: str) -> bool:
    """`#1` is a label, and `#N/A` or `####` stands where a spreadsheet had no number to show."""
    first = row[0]
    if not isinstance(first, str) or not first.startswith("#") or first[1:].isdecimal():
        return False
    if _ERROR.fullmatch(first) and first == first.upper():
        return False
    others = [cell for cell in row[1:] if cell != ""]
    shouts = re.fullmatch(r"#\S+", first) and first == first.upper() and not is_numeric(first[1:])
    beside_data = all(cell == first or (separator != " " and is_numeric(cell)) for cell in others)
    return not (shouts and others and beside_data)


def _has_named_rows(rows: list[Row]) -> bool:
    """Whether there is a row for each quantity, as in the paper's Table 1."""
    if len(rows) > _MOST_QUANTITIES or any(_is_pure_header(row, "") for _, row in rows):
        return False
    return headers.is_header([row[0] for _, row in rows if any(map(is_numeric, row))])


def _split(rows: list[Row], separator: str) -> Layout:
    found = [k for k, (_, row) in enumerate(rows[:PREAMBLE]) if _is_pure_header(row, separator)]
    data = [k for k, (_, row) in enumerate(rows) if not _is_comment(row, separator)]
    # A title may hold numbers or column names. The header is the last one above its numbers.
    at = found[0] if found else -1
    numeric = [k for k in data[:PREAMBLE] if count_numbers(rows[k][1][:MOST_COLUMNS]) >= 2]
    while later := [k for k in found if k > at and not any(at < j < k for j in numeric)]:
        at = later[0]
    lines = [rows[k] for k in data if k > at]
    firsts = (k for k in range(len(lines[:PREAMBLE])) if _starts_data(lines[k : k + 2], separator))
    start = 0 if found else next(firsts, len(lines))
    body = lines[start:]
    if not any(is_numeric(cell) for _, row in body[:PREAMBLE] for cell in row):
        raise InputError("there are no rows of numbers to make a task from")
    if not found:
        return Layout(_unknown_names(lines[:start], body, separator), body, False, separator)

    names = [str(cell) for cell in rows[at][1]]
    if names[0] in ("#", "%", "//") and separator == " " and len(names) > len(body[0][1]):
        del names[0]
    for number, row in (rows[k] for k in numeric if k < at):
        if count_numbers(row) == filled(row) == filled(names):
            cause = f"row {number} looks like data, but is above the header"
            raise InputError(f"{cause}. Move the row below the header, or start the row with #")
    if at > 0:
        names = headers.with_markers(rows[at - 1][1], names)
    if units := _units(body[0][1]):
        body = body[1:]
        for k, unit in enumerate(units[: len(names)]):
            names[k] += f" ({unit})" if unit else ""
    if _has_unnamed_labels(names, body):
        names.insert(0, "")
    return Layout(names, body, True, separator)


def _unknown_names(above: list[Row], body: list[Row], separator: str) -> list[str]:
    width = max(filled(row) for _, row in body)
    names = [str(cell) for cell in above[-1][1]] if above else []
    if (
        len(names) < width
        or any(map(is_numeric, names))
        or filled(names) < 2
        or names[0] in ("%", "//")
        or names[0].endswith(":")
        or (separator == " " and len(names) > width)
    ):
        names = []
        for number, row in above[-5:]:
            title = quoted(" ".join(map(str, row)))
            notice(f"row {number} is taken as a title, and is skipped: {title}", Matters.ASIDE)
    return (names + [""] * width)[:width]


def _is_pure_header(row: list[Cell], separator: str) -> bool:
    """Not a comment that only mentions x and y among other words."""
    if count_numbers(row[:50]) > len(row[:50]) - 2 or not headers.is_header(row):
        return False
    if not _is_comment(row, separator):
        return True
    known = sum(headers.meaning(cell) is not None for cell in row)
    known += sum(map(len, headers.markers(row).values()))
    return known >= len(row) - 2


def _starts_data(pair: list[Row], separator: str) -> bool:
    """A first row with a slip or a note in it is still data, and must not pass for a title."""
    row, following = pair[0][1], pair[-1][1]
    if not any(map(is_numeric, row)):
        return bool(_ERROR.fullmatch(str(row[0])))
    has_pair = any(is_numeric(a) and is_numeric(b) for a, b in pairwise(row))
    if has_pair or all(is_numeric(cell) or cells.is_blank(cell) for cell in row):
        return True
    places = [k for k, cell in enumerate(following) if is_numeric(cell)][:2]
    there = [row[k] for k in places if k < len(row)]
    # Spaces also part the words of a title such as `Trial 3`, so there one number is too little.
    if separator != " ":
        return filled(row) == filled(following) or any(map(is_numeric, there))
    alike = filled(row) == filled(following) and _is_like_a_number(row[0])
    return alike or sum(map(_is_like_a_number, there)) == 2


def _is_like_a_number(cell: Cell) -> bool:
    return cells.is_blank(cell) or any(map(str.isdigit, str(cell)))


def _units(row: list[Cell]) -> list[str]:
    """The cells of a row of units; none if it is another kind of row."""
    units = ["" if cells.is_blank(cell) else str(cell).strip("()[]") for cell in row]
    known = sum(unit.lower() in SPELLINGS for unit in units)
    return units if known and 2 * known >= sum(map(bool, units)) and not count_numbers(row) else []


def _has_unnamed_labels(names: list[str], body: list[Row]) -> bool:
    """R and pandas print their row numbers without a header, and people their labels."""
    if not body or not all(filled(row) == len(names) + 1 for _, row in body):
        return False
    firsts = [str(row[0]) for _, row in body]
    counts = (list(map(str, range(start, start + len(body)))) for start in (0, 1))
    return firsts in counts or not any(is_numeric(cell) or cells.is_blank(cell) for cell in firsts)
