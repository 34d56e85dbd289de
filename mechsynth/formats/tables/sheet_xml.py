"""The XML inside a workbook, a row at a time.

openpyxl takes several times as long, and two passes to tell an empty cell from a formula that was
never calculated. The libraries for ods build a tree of the whole file, or drop its error cells.
"""

import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from mechsynth.formats.common import MOST_CELLS, refuse_over
from mechsynth_core.errors import InputError


def _checked(archive: ZipFile, name: str) -> bytes:
    content = archive.read(name)
    if b"<!DOCTYPE" in content.replace(b"\0", b""):
        raise InputError("it declares XML entities, which no spreadsheet writes")
    # Counting is far quicker than parsing.
    refuse_over(content.count(b"</c>"), MOST_CELLS, "cells")
    refuse_over(content.count(b"<") - content.count(b"</"), 3 * MOST_CELLS, "XML elements")
    return content


def whole(archive: ZipFile, name: str) -> Element:
    return fromstring(_checked(archive, name))


def each(archive: ZipFile, name: str, *tags: str) -> Iterator[Element]:
    """The elements with these names, in any namespace. Each is emptied once it has been used."""
    endings = tuple(f"}}{tag}" for tag in tags)
    for _, element in iterparse(io.BytesIO(_checked(archive, name))):
        if element.tag.endswith(endings):
            yield element
            element.clear()
