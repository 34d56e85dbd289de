"""The sheets of an OpenDocument workbook."""

from typing import Any
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from mechsynth.formats.common import MOST_CELLS, refuse_over
from mechsynth.formats.tables import sheet_xml
from mechsynth.formats.tables.cells import as_percent

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


def ods_sheets(archive: ZipFile) -> dict[str, list[list[Any]]]:
    """Empty cells and rows are repeated to the sheet's edge, so they are only counted at first."""
    sheets, rows, empty, count = {}, list[list[Any]](), 0, 0
    for element in sheet_xml.each(archive, "content.xml", "table-row", "table"):
        repeats = max(1, int(element.get(f"{_TABLE}number-rows-repeated", 1)))
        if element.tag == f"{_TABLE}table":
            sheets[element.get(f"{_TABLE}name", "")], rows, empty = rows, [], 0
        elif row := _row(element):
            refuse_over(count := count + empty + len(row) * repeats, MOST_CELLS, "cells")
            rows += [[]] * empty + [row] * repeats
            empty = 0
        else:
            empty += repeats
    return sheets


def _row(cells: Element) -> list[Any]:
    row, empty = list[Any](), 0
    for cell in cells:
        repeats = max(1, int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        if (value := _value(cell)) == "":
            empty += repeats
        else:
            refuse_over(len(row) + empty + repeats, MOST_CELLS, "cells")
            row += [""] * empty + [value] * repeats
            empty = 0
    return row


def _value(cell: Element) -> float | str:
    paragraphs = cell.findall(f"{_TEXT}p")
    shown = " ".join(map(_shown, paragraphs)).strip()
    if _VALUE in cell.attrib and not shown.startswith(("#", "Err:")):
        value = float(cell.attrib[_VALUE])
        return as_percent(value) if cell.get(f"{_VALUE}-type") == "percentage" else value
    # A formula that was never calculated must not pass for an empty cell.
    return shown if paragraphs else cell.get(f"{_TABLE}formula", "")


def _shown(element: Element) -> str:
    gap = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t"}.get(element.tag, "")
    return gap + (element.text or "") + "".join(_shown(e) + (e.tail or "") for e in element)
