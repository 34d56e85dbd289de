"""Text as a grid: which notation it is in, and what separates a table's cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from mechsynth.formats.common import MOST_CELLS, MOST_ROWS, Options, refuse_over
from mechsynth.formats.sources import lists
from mechsynth.formats.sources.literals import literal_grid
from mechsynth.formats.sources.nested import json_grid
from mechsynth.formats.tables import cells
from mechsynth.formats.tables.cells import INCHES, PREAMBLE, UNIT, Cell, Grid, Row, count_numbers
from mechsynth.formats.tables.headers import is_header, meaning
from mechsynth_core.errors import InputError

_SEPARATORS = "\t;,| "
# A quoted phrase, or a word with any unit that follows it: `X (mm)` and `30 °` are one cell each.
_WORD = re.compile(
    rf""""([^"]*)"|'([^']*)'(?!\S)|({INCHES}"""
    r"""|\S*+(?<=[\d.]) (?:[mc]m|in|px|deg|rad|")(?!\S)|\S*+(?<=\d) °|[-+.\d]\S*"""
    r"|\S+(?: +[(\[][^)\]\s]*[)\]](?!\S)| °)?)"
)
_TUPLE_LINE = re.compile(r"^[ \t]*[(\[]([-+\d.e \t,;]+)[)\]][ \t]*,?[ \t]*$", re.MULTILINE)
_NUMPY_NUMBER = re.compile(r"np\.(?:float|u?int)\d+\(([^()]*)\)")
_QUOTED_TUPLE = re.compile(r'"([(\[][-+\d.e ]+,[-+\d.e ,]+[)\]])"')
_OPENS_NUMBERS = re.compile(r"""[(\[{]\s*+(["']?\w++["']?\s*+[:=,]\s*+)?[-+]?\.?\d""")
_NOTED = re.compile(rf"^([-+\d.,;\t ]*\d) +(?:(?:#|//|<-) .*|\((?!(?:{UNIT})\))[^\W\d].*\))$", re.M)
_DECIMAL_COMMAS = re.compile(r"\([-+\d, ]+(?:[;|][-+\d, ]+)+\)")
# Markdown's rule under a header, and its fence around pasted text.
_RULE = re.compile(r"^((?=[-=|:+ \t]*+$)(?=.*?(---|===)).*|```\w*)$", re.MULTILINE)
# A spreadsheet saves empty cells up to the last column that has a colour or a border.
_EMPTY_TAIL = re.compile(r"(?<![,;\t])[,;\t]{900,}+$", re.MULTILINE)
_PLAIN_LINE = re.compile(r"[-+.,\d\seE]*")
# Halves of two numbers, or a word with another separator left on it.
_TORN = re.compile(rf"\d[\d.eE+-]*+(?: ?(?:{UNIT}))?[\s;|]++[-+]?\d+|\S*[,;|]")
_SCORED = 1_000_000  # characters
_TO_POINTS = str.maketrans(",;|", ".,,")
# JSON may give each number and bracket a line.
_LONGEST_LINE, _MOST_LINES = 100_000, 10 * MOST_ROWS


def text_grid(text: str, options: Options) -> Grid:
    refuse_over(max(text.count("\n"), text.count("\r")), _MOST_LINES, "lines")
    text = re.sub("\r\n?|[\x85\u2028\u2029]", "\n", text)
    text = _EMPTY_TAIL.sub("", text)
    refuse_over(max(map(text.count, _SEPARATORS[:-1])), MOST_CELLS, "cells")
    if text.lstrip()[:1] == "<":
        raise InputError("the text is XML or HTML, not a table")
    if text.lstrip()[:1] in ("[", "{") and (grid := json_grid(text, options)):
        return grid
    # A quotation mark in a comment must not open a cell that swallows the lines below.
    text = re.sub(r"(?m)^ *#.*", lambda comment: comment[0].replace('"', ""), text)
    text = _RULE.sub("", text)
    text = _NUMPY_NUMBER.sub(r"\1", cells.normalised(text))
    bare = _QUOTED_TUPLE.sub(r"\1", text)
    if lists.is_bracketed(bare):
        if _OPENS_NUMBERS.search(_TUPLE_LINE.sub("", bare)):
            points = _DECIMAL_COMMAS.sub(lambda each: each[0].translate(_TO_POINTS), bare)
            return literal_grid(points, options)
        # A tuple on each line is a table, which may have a header and comments as any other.
        text = bare
    options.refuse("a table", "curve")
    refuse_over(max(map(len, text.split("\n"))), _LONGEST_LINE, "characters in a line")
    refuse_over(text.count("\n"), 4 * MOST_ROWS, "lines")
    if grid := lists.record_grid(text):
        return grid
    unmarked, labels = lists.without_markers(_NOTED.sub(r"\1", _TUPLE_LINE.sub(r"\1", text)))
    if grid := lists.pairs_grid(unmarked, options):
        return grid
    grid = _delimited(unmarked)
    rows = [(k, [labels[k], *row] if k in labels else row) for k, row in grid.rows]
    return Grid(rows, grid.separator)


def _delimited(text: str) -> Grid:
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator = declared[1]
        text = text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _score(text, each))
    rows = []
    count = 0
    for number, row in _rows(text, separator):
        refuse_over(count := count + len(row), MOST_CELLS, "cells")
        if row:
            rows.append((number, row if number > PREAMBLE else _resplit_header(row, separator)))
            refuse_over(len(rows) - PREAMBLE, MOST_ROWS, "rows")
    return Grid(rows, separator)


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text)
    if separator == " ":
        for number, line in enumerate(lines, 1):
            if _PLAIN_LINE.fullmatch(line):
                yield number, list(line.split())
            else:
                yield number, ["".join(groups).strip() for groups in _WORD.findall(line)]
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for row in reader:
            if reader.line_num > number and any(_swallows(cell, separator) for cell in row):
                raise InputError(f"row {number} opens a quotation that runs into the rows below")
            yield number, list(map(str.strip, row))
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {number}: {error}") from None


def _swallows(cell: str, separator: str) -> bool:
    """Whether a quoted cell holds a whole line of numbers."""
    rows = (map(str.strip, line.split(separator)) for line in cell.split("\n")[1:])
    return cell.count(separator) > 1 and any(count_numbers(row) >= 2 for row in rows)


def _score(text: str, separator: str) -> int:
    """Two points for each early line that becomes a header or numbers, but one if cells are torn.

    `0,50 1,50` gives two numbers at its commas too, with `50 1` between them.
    """
    score = 0
    for line in islice(filter(str.strip, io.StringIO(text[:_SCORED])), 2 * PREAMBLE):
        row = next(_rows(line[:2000], separator))[1][:50]
        if not re.match(r"#(?!\d)", line) and (count_numbers(row) >= 2 or is_header(row)):
            score += 1 if any(_TORN.fullmatch(str(cell)) for cell in row) else 2
    return score


def _resplit_header(row: list[Cell], separator: str) -> list[Cell]:
    """A header may be separated otherwise than the numbers, as `# x, y` often is."""
    if len(row) >= 50 or count_numbers(row) or is_header(row):
        return row
    line = separator.join(map(str, row))[:2000].lstrip("# ").replace("\n", " ")
    for other in _SEPARATORS.replace(separator, ""):
        for _, names in _rows(line, other):
            if is_header(names) and all(map(meaning, names)):
                return names
    return row
