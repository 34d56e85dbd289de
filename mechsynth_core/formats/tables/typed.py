"""Tables whose cells have types: workbooks, arrays and data frames."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import islice, zip_longest
from numbers import Real
from typing import Any

import numpy as np

from mechsynth_core.errors import InputError
from mechsynth_core.formats import common
from mechsynth_core.formats.common import quoted, refuse_over
from mechsynth_core.formats.tables.cells import Cell, Row, is_numeric, tidy
from mechsynth_core.formats.tables.grid import PREAMBLE, Grid
from mechsynth_core.formats.tables.headers import is_header
from mechsynth_core.formats.tables.text import text_grid


def workbook_grid(content: bytes, sheet: str | None) -> Grid:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        refuse_over(unpacked, common.MOST_UNPACKED_BYTES, "bytes when unpacked")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not needed
            values, formulas = (
                openpyxl.load_workbook(
                    io.BytesIO(content), read_only=True, data_only=only, keep_links=False
                )
                for only in (True, False)
            )
            name = _chosen_sheet(values, sheet)
            rows = _numbered(_with_unsaved_formulas(values[name], formulas[name]))
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged archive makes it trip over
        raise InputError(f"it is not an xlsx workbook that can be read ({quoted(error)})") from None
    if rows and all(len([cell for cell in row if cell != ""]) == 1 for _, row in rows):
        # A CSV that a spreadsheet opened with the wrong separator has whole lines in one column.
        lines = {number: "".join(map(str, row)) for number, row in rows}
        return text_grid("\n".join(lines.get(number + 1, "") for number in range(max(lines))))
    return Grid(rows)


def _chosen_sheet(book: Any, sheet: str | None) -> str:
    names = [each.title for each in book.worksheets]
    if sheet is None:
        heads = {
            name: [row for _, row in _numbered(islice(_values(book[name]), PREAMBLE))]
            for name in names
        }
        headed = [name for name in names if any(map(is_header, heads[name]))]
        numeric = [
            name for name in names if any(sum(map(is_numeric, row)) > 1 for row in heads[name])
        ]
        tables = [name for name in headed if name in numeric] or numeric or names[:1]
        if len(tables) == 1:
            if len(numeric) > 1:
                common.notice(f"only sheet {quoted(tables[0])} is used; --sheet chooses another")
            return str(tables[0])
    elif sheet in names:
        return sheet
    cause = "several sheets hold tables" if sheet is None else f"there is no sheet {quoted(sheet)}"
    raise InputError(f"{cause}: choose with --sheet from {', '.join(map(quoted, names))}")


def _values(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs record a wrong size
    return iter(sheet.iter_rows(values_only=True))


def _with_unsaved_formulas(values: Any, formulas: Any) -> Iterator[list[Any]]:
    """A formula that was never calculated must not pass for an empty cell."""
    values.reset_dimensions()
    for saved, written in zip(values.iter_rows(), _values(formulas), strict=True):
        yield [
            formula if cell.value is None and cell.data_type != "str" else cell.value
            for cell, formula in zip(saved, written, strict=True)
        ]


def array_grid(content: bytes) -> Grid:
    try:
        stream = io.BytesIO(content)
        read_header = {1: np.lib.format.read_array_header_1_0}.get(
            np.lib.format.read_magic(stream)[0], np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = read_header(stream)
        refuse_over(math.prod(shape) * dtype.itemsize, common.MOST_BYTES, "bytes")
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError) as error:
        raise InputError(f"it is not an array of numbers: {error}") from None
    return object_grid(array)


def object_grid(table: Any) -> Grid:
    """Rows count from 1, without the header. NaN is an empty cell, as it is in a data frame."""
    if isinstance(table, np.ndarray) and table.ndim:
        refuse_over(table.size, common.MOST_CELLS, "cells")
        if table.dtype.names:
            table = {name: table[name] for name in table.dtype.names}
    rows: Iterable[Any]
    try:
        if isinstance(table, Mapping):
            names, rows = list(table), zip_longest(*table.values(), fillvalue="(missing)")
        elif hasattr(table, "columns"):
            names, rows = list(table.columns), np.asarray(table, dtype=object)
        else:
            names, rows = [], ((z.real, z.imag) if isinstance(z, complex) else z for z in table)
        # A data frame without a header numbers its columns.
        header = (
            [] if all(isinstance(name, Real) for name in names) else [(0, list(map(_cell, names)))]
        )
        return Grid(header + _numbered(rows))
    except TypeError:
        raise InputError(
            "a task is read from a path, text, a data frame, or an array with a row for each "
            f"position, not from this {type(table).__name__}"
        ) from None


def _numbered(rows: Iterable[Iterable[Any]]) -> list[Row]:
    numbered, count = [], 0
    for number, values in enumerate(rows, 1):
        refuse_over(number, 2**20, "rows")  # as many as a sheet can have, even if they are empty
        if isinstance(values, str):
            raise TypeError
        row = [_cell(value) for value in values]
        count += len(row)
        refuse_over(sum(cell != "" for cell in row), common.MOST_COLUMNS, "columns")
        refuse_over(count, common.MOST_CELLS, "cells")
        if any(cell != "" for cell in row):
            numbered.append((number, row))
            refuse_over(len(numbered) - PREAMBLE, common.MOST_ROWS, "rows")
    return numbered


def _cell(value: Any) -> Cell:
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return "" if value != value else float(value)
    return (
        "" if value is None or value is np.ma.masked or str(value) == "<NA>" else tidy(str(value))
    )
