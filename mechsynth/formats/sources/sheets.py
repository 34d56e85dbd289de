"""The cells in the sheets of xlsx and ods workbooks, read from their XML a row at a time.

No library does this job safely. python-calamine reads an error, or a formula that was never
calculated, as an empty cell, which would mean "not prescribed". It also reads 25% as 0.25.
openpyxl is several times slower, and needs two passes to find such a formula.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from openpyxl.styles.numbers import builtin_format_code, is_date_format
from openpyxl.utils import column_index_from_string

from mechsynth.formats.common import MOST_CELLS, refuse_over
from mechsynth.formats.tables.cells import DATE, Cell, tidy
from mechsynth_core.errors import InputError

# Each row's number, and its cells by their column, from 0. A sheet is read only if it is used.
Sheet = Iterator[tuple[int, dict[int, Cell]]]

# Excel's built-in formats for dates in East Asia and Thailand, which openpyxl does not know.
_LOCAL_DATES = {*range(27, 37), *range(50, 59), *range(71, 82)}
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


def sheets_of(archive: ZipFile) -> dict[str, Sheet]:
    if "content.xml" in archive.namelist():
        return _ods_sheets(archive)
    if books := [name for name in archive.namelist() if name.endswith("workbook.xml")]:
        return _xlsx_sheets(archive, books[0])
    raise InputError("the file is an archive, but not a workbook. Save it as xlsx, ods or CSV")


def _elements(archive: ZipFile, part: str, *tags: str) -> Iterator[Element]:
    """The elements with these names, in any namespace. Each is emptied once it has been used."""
    content = archive.read(part)
    if b"<!DOCTYPE" in content.replace(b"\0", b""):
        raise InputError("the workbook declares XML entities, which no spreadsheet writes")
    # Counting is far quicker than parsing.
    refuse_over(content.count(b"</v>"), MOST_CELLS, "cells")
    refuse_over(content.count(b"<") - content.count(b"</"), 3 * MOST_CELLS, "XML elements")
    endings = tuple(f"}}{tag}" for tag in tags)
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag.endswith(endings):
            yield element
            element.clear()


def _meant(value: float, kind: str | None) -> Cell:
    """A spreadsheet stores 25% as 0.25. It may turn 1.5 into the first of May, and store 45778."""
    if kind == "percentage":
        return f"{100 * value:.12f}%"
    return DATE if kind == "date" else value


def _xlsx_sheets(archive: ZipFile, book: str) -> dict[str, Sheet]:
    folder, name = posixpath.split(book)
    parts = dict[str, str]()
    strings = list[str]()
    kinds = dict[str, str]()
    for link in _elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
        part = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
        match posixpath.basename(link.attrib["Type"]):
            case "worksheet":
                parts[link.attrib["Id"]] = part
            case "sharedStrings" if part in archive.namelist():
                strings = list(map(_xlsx_text, _elements(archive, part, "si")))
            case "styles" if part in archive.namelist():
                kinds = _kinds_by_style(next(_elements(archive, part, "styleSheet")))
    return {
        sheet.attrib["name"]: _xlsx_rows(archive, parts[value], strings, kinds)
        for sheet in _elements(archive, book, "sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in parts
    }


def _xlsx_text(holder: Element) -> str:
    runs = [*holder.iterfind("{*}t"), *holder.iterfind("{*}r/{*}t")]
    return tidy("".join(run.text or "" for run in runs))


def _kinds_by_style(styles: Element) -> dict[str, str]:
    """The styles that show a number as a date or as a percentage."""
    formats = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = {int(each.attrib["numFmtId"]): each.get("formatCode") for each in formats}
    kinds = {}
    for k, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        number = int(style.get("numFmtId", 0))
        code = codes.get(number) or builtin_format_code(number)
        if is_date_format(code) or (not code and number in _LOCAL_DATES):
            kinds[str(k)] = "date"
        elif code and re.search("[0#] ?%", code):
            kinds[str(k)] = "percentage"
    return kinds


def _xlsx_rows(archive: ZipFile, part: str, strings: list[str], kinds: dict[str, str]) -> Sheet:
    number = 0
    for row in _elements(archive, part, "row"):
        number = max(number + 1, int(float(row.get("r", 0))))
        value_tag = row.tag.removesuffix("row") + "v"
        cells = dict[int, Cell]()
        column = 0
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            if (value := cell.findtext(value_tag)) and cell.get("t", "n") == "n":
                cells[column - 1] = _meant(float(value), kinds.get(cell.get("s", "0")))
            else:
                cells[column - 1] = _xlsx_other(cell, value, strings)
        yield number, cells


def _xlsx_other(cell: Element, value: str | None, strings: list[str]) -> str:
    kind = cell.get("t")
    if kind == "inlineStr":
        return "".join(map(_xlsx_text, cell.iterfind("{*}is")))
    if not value:
        # A formula that was never calculated must not pass for an empty cell.
        formula = cell.findtext("{*}f") if len(cell) and kind != "str" else None
        return "" if formula is None else f"={formula}"
    if kind == "s":
        return strings[int(value)]
    if kind == "b":
        return str(value == "1")
    return DATE if kind == "d" else tidy(value)


def _ods_sheets(archive: ZipFile) -> dict[str, Sheet]:
    """Empty cells and rows are repeated to the sheet's edge, so they are only stepped over."""
    sheets = dict[str, Sheet]()
    rows = list[tuple[int, dict[int, Cell]]]()
    number = 1
    count = 0
    for element in _elements(archive, "content.xml", "table-row", "table"):
        repeats = max(1, int(element.get(f"{_TABLE}number-rows-repeated", 1)))
        if element.tag == f"{_TABLE}table":
            sheets[element.get(f"{_TABLE}name", "")] = iter(rows)
            rows = []
            number = 1
            continue
        if cells := _ods_row(element):
            refuse_over(count := count + len(cells) * repeats, MOST_CELLS, "cells")
            rows += [(number + k, cells) for k in range(repeats)]
        number += repeats
    return sheets


def _ods_row(row: Element) -> dict[int, Cell]:
    cells = dict[int, Cell]()
    column = 0
    for cell in row:
        repeats = max(1, int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        if (value := _ods_value(cell)) != "":
            refuse_over(len(cells) + repeats, MOST_CELLS, "cells")
            cells |= dict.fromkeys(range(column, column + repeats), value)
        column += repeats
    return cells


def _ods_value(cell: Element) -> Cell:
    """The text that a cell shows may look like a number when the cell holds something else."""
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")
    shown = tidy(" ".join(map(_ods_text, paragraphs)))
    if kind in ("date", "time"):
        return DATE
    if kind == "boolean":
        return str(cell.get(f"{_OFFICE}boolean-value") == "true")
    if (value := cell.get(f"{_OFFICE}value")) and not shown.startswith(("#", "Err:")):
        return _meant(float(value), kind)
    # A formula that was never calculated must not pass for an empty cell.
    return shown if paragraphs else cell.get(f"{_TABLE}formula", "")


def _ods_text(element: Element) -> str:
    gap = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t"}.get(element.tag, "")
    inner = (_ods_text(child) + (child.tail or "") for child in element)
    return gap + (element.text or "") + "".join(inner)
