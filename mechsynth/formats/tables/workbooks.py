"""The one sheet of a workbook that holds the task."""

import io
import zipfile
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any

from mechsynth.formats import common
from mechsynth.formats.common import quoted, refuse_over
from mechsynth.formats.options import Options
from mechsynth.formats.tables.cells import PREAMBLE, Grid, count_numbers
from mechsynth.formats.tables.headers import is_header
from mechsynth.formats.tables.ods import ods_sheets
from mechsynth.formats.tables.text import text_grid
from mechsynth.formats.tables.typed import numbered_rows
from mechsynth_core.errors import InputError

Sheets = Mapping[str, Callable[[], Iterable[Iterable[Any]]]]


def workbook_grid(content: bytes, options: Options) -> Grid:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            refuse_over(unpacked, common.MOST_UNPACKED_BYTES, "bytes when unpacked")
            sheets = _sheets(archive)
            rows = numbered_rows(sheets[_chosen_sheet(sheets, options.sheet)]())
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any of many ways
        raise InputError(
            f"it is not an xlsx or ods workbook that can be read ({quoted(error)})"
        ) from None
    if rows and all(len([cell for cell in row if cell != ""]) == 1 for _, row in rows):
        # A CSV that a spreadsheet opened with the wrong separator has whole lines in one column.
        lines = {number: "".join(map(str, row)) for number, row in rows}
        return text_grid("\n".join(lines.get(k + 1, "") for k in range(max(lines))), options)
    options.refuse("a table", "curve")
    return Grid(rows)


def _chosen_sheet(sheets: Sheets, sheet: str | None) -> str:
    names = list(sheets)
    if not names:
        raise InputError("it is a document with no sheet of cells")
    if sheet is None and len(names) == 1:
        return names[0]
    if sheet is None:
        heads = {
            name: [row for _, row in numbered_rows(islice(read(), PREAMBLE))]
            for name, read in sheets.items()
        }
        numeric = [name for name in names if any(count_numbers(row) > 1 for row in heads[name])]
        headed = [name for name in numeric if any(map(is_header, heads[name]))]
        if len(tables := headed or numeric or names[:1]) == 1:
            if len(numeric) > 1:
                common.notice(f"only sheet {quoted(tables[0])} is used; --sheet chooses another")
            return tables[0]
    elif sheet in names:
        return sheet
    cause = "several sheets hold tables" if sheet is None else f"there is no sheet {quoted(sheet)}"
    raise InputError(f"{cause}: choose with --sheet from {', '.join(map(quoted, names))}")


def _sheets(archive: zipfile.ZipFile) -> Sheets:
    if "content.xml" in archive.namelist():
        return {name: rows.copy for name, rows in ods_sheets(archive).items()}
    for book in (name for name in archive.namelist() if name.endswith("workbook.xml")):
        from mechsynth.formats.tables.xlsx import xlsx_sheets  # openpyxl is slow to import

        return xlsx_sheets(archive, book)
    raise InputError("it is an archive, but not xlsx or ods: save it as one, or as CSV")
