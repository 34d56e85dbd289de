"""The sheets of an Excel workbook."""

import posixpath
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from openpyxl.styles.numbers import builtin_format_code, is_date_format
from openpyxl.utils import column_index_from_string

from mechsynth.formats.tables import sheet_xml
from mechsynth.formats.tables.cells import as_percent

_LAST_ROW = 2**20


def xlsx_sheets(archive: ZipFile, book: str) -> dict[str, Callable[[], Iterator[list[Any]]]]:
    """By name, a function that reads each. `book` is the archive's workbook.xml."""
    folder, name = posixpath.split(book)
    parts, by_kind = {}, {}
    for link in sheet_xml.whole(archive, posixpath.join(folder, "_rels", f"{name}.rels")):
        path = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
        by_kind[kind := posixpath.basename(link.attrib["Type"])] = path
        parts[link.get("Id")] = path if kind == "worksheet" else None
    present = {kind: path for kind, path in by_kind.items() if path in archive.namelist()}
    strings, disguises = [], {}
    if "sharedStrings" in present:
        strings = list(map(_text, sheet_xml.each(archive, present["sharedStrings"], "si")))
    if "styles" in present:
        disguises = _disguises(sheet_xml.whole(archive, present["styles"]))
    return {
        sheet.attrib["name"]: partial(_rows, archive, part, strings, disguises)
        for sheet in sheet_xml.whole(archive, book).iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and (part := parts.get(value))
    }


def _text(holder: Element) -> str:
    runs = [*holder.iterfind("{*}t"), *holder.iterfind("{*}r/{*}t")]
    return "".join(run.text or "" for run in runs)


def _disguises(styles: Element) -> dict[str, Callable[[float], str]]:
    """The styles whose cells do not mean the number that they store, and what they do mean.

    A spreadsheet may turn 1.5 into the first of May, and store that as 45778.
    """
    own = {
        each.get("numFmtId"): each.get("formatCode")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = (each.get("numFmtId", "0") for each in styles.iterfind("{*}cellXfs/{*}xf"))
    disguises: dict[str, Callable[[float], str]] = {}
    for k, code in enumerate(own.get(each) or builtin_format_code(int(each)) for each in formats):
        if is_date_format(code):
            disguises[str(k)] = lambda _: "a date or time"
        elif code and re.search("[0#] ?%", code):
            disguises[str(k)] = as_percent
    return disguises


def _rows(
    archive: ZipFile, part: str, strings: list[str], disguises: dict[str, Callable[[float], str]]
) -> Iterator[list[Any]]:
    count = 0
    for cells in sheet_xml.each(archive, part, "row"):
        skipped = min(int(float(cells.get("r", 0))), _LAST_ROW) - count - 1
        yield from [[]] * skipped
        count += 1 + max(0, skipped)
        row, stored = list[Any](), cells.tag.removesuffix("row") + "v"
        for cell in cells:
            if place := cell.get("r"):
                row += [""] * (column_index_from_string(place.rstrip("0123456789")) - len(row) - 1)
            value, kind = cell.findtext(stored), cell.get("t", "n")
            if value and kind == "n":
                row.append(disguises.get(cell.get("s", ""), float)(float(value)))
            else:
                row.append(_other(cell, value, kind, strings))
        yield row


def _other(cell: Element, value: str | None, kind: str, strings: list[str]) -> str:
    if kind == "inlineStr":
        return "".join(map(_text, cell.iterfind("{*}is")))
    if not value:
        # A formula that was never calculated must not pass for an empty cell.
        formula = cell.findtext("{*}f") if len(cell) and kind != "str" else None
        return "" if formula is None else f"={formula}"
    if kind == "s":
        return strings[int(value)]
    return str(value == "1") if kind == "b" else value
