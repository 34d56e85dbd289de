"""The one sheet of a workbook that holds the task, as a grid."""

import io
from bisect import bisect
from itertools import chain, islice
from zipfile import ZipFile

from mechsynth.formats import common
from mechsynth.formats.common import MOST_COLUMNS, Options, listed, quoted, refuse_over
from mechsynth.formats.sources.sheets import Sheet, sheets_of
from mechsynth.formats.sources.text import text_grid
from mechsynth.formats.tables.cells import PREAMBLE, Grid, Row, count_numbers
from mechsynth.formats.tables.headers import is_header
from mechsynth.notices import Matters, notice
from mechsynth_core.errors import InputError

_MOST_UNPACKED_BYTES = 50_000_000
_LAST_ROW = 2**20


def workbook_grid(content: bytes, options: Options) -> Grid:
    with common.refusing_damage("an xlsx or ods workbook"), ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        refuse_over(unpacked, _MOST_UNPACKED_BYTES, "bytes when unpacked")
        rows = _laid_out(_chosen(sheets_of(archive), options.sheet))
    if rows and all(len(row) - row.count("") == 1 for _, row in rows):
        # A CSV that a spreadsheet opened with the wrong separator has whole lines in one column.
        lines = {number: "".join(map(str, row)) for number, row in rows}
        return text_grid("\n".join(lines.get(k + 1, "") for k in range(max(lines))), options)
    options.refuse("a table", "curve")
    return Grid(rows)


def _chosen(sheets: dict[str, Sheet], name: str | None) -> Sheet:
    remedy = f"Choose with --sheet from {listed(list(map(quoted, sheets)))}"
    if not sheets:
        raise InputError("the document has no sheet of cells")
    if name is not None:
        if name not in sheets:
            raise InputError(f"there is no sheet {quoted(name)}. {remedy}")
        return sheets[name]
    heads = {name: list(islice(sheet, PREAMBLE)) for name, sheet in sheets.items()}
    rows = {name: [list(cells.values()) for _, cells in head] for name, head in heads.items()}
    numeric = [name for name in sheets if any(count_numbers(row) > 1 for row in rows[name])]
    headed = [name for name in numeric if any(map(is_header, rows[name]))]
    name, *others = headed or numeric or list(sheets)[:1]
    if others:
        raise InputError(f"several sheets hold tables. {remedy}")
    if len(numeric) > 1:
        notice(f"only the sheet {quoted(name)} is read. --sheet chooses another", Matters.GUESS)
    return chain(heads[name], sheets[name])


def _laid_out(sheet: Sheet) -> list[Row]:
    """Only values make a table larger. Empty cells that have a colour or a border do not."""
    rows = []
    used = set[int]()
    for number, cells in sheet:
        if filled := [column for column, cell in cells.items() if cell != ""]:
            used.update(filled)
            rows.append((number, cells))
            refuse_over(number, _LAST_ROW, "rows")
            refuse_over(len(rows) - PREAMBLE, common.MOST_ROWS, "rows")
    # Columns keep their numbers, for --columns. Only those far to the right are moved closer.
    width = max((column + 1 for column in used if column < MOST_COLUMNS), default=0)
    columns = sorted(used.union(range(width)))
    ends = [bisect(columns, max(cells)) for _, cells in rows]
    refuse_over(sum(ends), common.MOST_CELLS, "cells")
    return [
        (number, [cells.get(column, "") for column in columns[:end]])
        for (number, cells), end in zip(rows, ends, strict=True)
    ]
