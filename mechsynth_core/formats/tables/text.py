"""Text tables: decoding them, and finding what separates their cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from mechsynth_core.errors import InputError
from mechsynth_core.formats.common import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, refuse_over
from mechsynth_core.formats.tables.cells import Cell, Row, is_numeric, tidy
from mechsynth_core.formats.tables.grid import PREAMBLE, Grid
from mechsynth_core.formats.tables.headers import is_header

_SEPARATORS = "\t;,| "
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A quoted phrase, or a word with any unit that follows it: `X (mm)` and `30 °` are one cell each.
_WORD = re.compile(r""""([^"]*)"|'([^']*)'(?!\S)|(\S+(?: +[(\[][^)\]\s]*[)\]](?!\S)| °)?)""")
_PAIR = re.compile(r"^[ \t]*[(\[]([-+\d.e\s,;]+)[)\]][ \t]*,?[ \t]*$", re.MULTILINE)
# Markdown's rule under a header, and its fence around pasted text.
_RULE = re.compile(r"^((?=.*(---|===))[-=|:+ \t]+|```\w*)$", re.MULTILINE)
_LONGEST_LINE = 100_000


def decode(content: bytes, encoding: str | None = None) -> str:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    try:
        text = content.decode(encoding or marked or _guess(content))
    except (UnicodeError, LookupError) as error:
        raise InputError(f"cannot decode it ({error}): name its encoding with --encoding") from None
    if re.search("[\x00-\x08\x0e-\x19]", text):
        raise InputError("it is not text, xlsx, npy, DXF or SVG")
    return text.lstrip("\ufeff")


def _guess(content: bytes) -> str:
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and len(content) % 2 == 0:
        return "utf-16-be" if even > odd else "utf-16-le"
    # Code pages agree on digits and separators. Only the degree sign and the dashes matter, and
    # the Windows pages for alphabets agree on those too.
    pages = {rb"\d\xa1(?![\x80-\xff])": "mac-roman", rb"\d\xf8": "cp850", rb"\d\x81\x8b": "cp932"}
    pages |= {rb"\d\xa1\xe3": "gbk"}
    likely = [page for sign, page in pages.items() if re.search(sign, content)]
    for name in ("utf-8", *likely, "cp1252"):
        try:
            content.decode(name)
        except UnicodeError:
            continue
        return name
    return "latin-1"


def text_grid(text: str) -> Grid:
    refuse_over(max(text.count("\n"), text.count("\r")), 2 * MOST_ROWS + PREAMBLE, "lines")
    refuse_over(max(map(text.count, _SEPARATORS[:-1])), MOST_CELLS, "cells")
    text = re.sub("\r\n?|[\x85\u2028\u2029]", "\n", text)
    refuse_over(max(map(len, text.split("\n"))), _LONGEST_LINE, "characters in a line")
    if text.lstrip()[:1] in ("{", "<"):
        raise InputError(
            "it is JSON, XML or HTML, not a table (`mechsynth show` reads design files)"
        )
    # A quotation mark in a comment must not open a cell that swallows the lines below.
    text = re.sub(r"(?m)^ *#.*", lambda comment: comment[0].replace('"', ""), text)
    text = _RULE.sub("", _PAIR.sub(r"\1", text))
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _score(text, each))

    if separator == " ":
        refuse_over(
            sum(1 for _ in islice(re.finditer(r"\S+", text), MOST_CELLS + 1)), MOST_CELLS, "cells"
        )

    rows = []
    for number, row in _rows(text, separator):
        refuse_over(len(row), MOST_COLUMNS, "columns")
        if row:
            rows.append((number, row if number > PREAMBLE else _resplit_header(row, separator)))
            refuse_over(len(rows) - PREAMBLE, MOST_ROWS, "rows")
    return Grid(rows, separator)


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text)
    if separator == " ":
        for number, line in enumerate(lines, 1):
            yield number, [tidy("".join(groups)) for groups in _WORD.findall(line)]
        return
    reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    try:
        for row in reader:
            if any(
                "\n" in cell and cell.count(separator) > 1 and _swallows(cell, separator)
                for cell in row
            ):
                raise InputError(f"row {number} opens a quotation that runs into the rows below")
            yield number, [tidy(cell) for cell in row]
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {number}: {error}") from None


def _swallows(cell: str, separator: str) -> bool:
    """Whether a quoted cell holds a whole line of numbers."""
    lines = (line.split(separator) for line in cell.split("\n")[1:])
    return any(sum(is_numeric(part.strip()) for part in line) >= 2 for line in lines)


def _score(text: str, separator: str) -> int:
    """How many of the first lines this separator turns into a header or into numbers."""
    score = 0
    for line in islice(filter(str.strip, io.StringIO(text)), 2 * PREAMBLE):
        _, row = next(_rows(line[:2000], separator))
        score += not line.startswith("#") and (
            sum(map(is_numeric, row[:50])) >= 2 or is_header(row)
        )
    return score


def _resplit_header(row: list[Cell], separator: str) -> list[Cell]:
    """A header may be separated otherwise than the numbers, as `# x, y` often is."""
    if not any(map(is_numeric, row)):
        line = separator.join(map(str, row)).lstrip("# ")
        for other in _SEPARATORS.replace(separator, "") if line and not is_header(row) else "":
            _, names = next(_rows(line.replace("\n", " "), other))
            if is_header(names) and all(is_header([name, name]) for name in names):
                return names
    return row
