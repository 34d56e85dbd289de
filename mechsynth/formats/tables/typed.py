"""Tables whose cells have types: arrays, data frames, and Python's lists and mappings."""

import io
import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import zip_longest
from numbers import Real
from typing import Any

import numpy as np

from mechsynth.formats import common
from mechsynth.formats.common import refuse_over
from mechsynth.formats.options import Options
from mechsynth.formats.tables.cells import PREAMBLE, Cell, Grid, Row, tidy
from mechsynth.formats.tables.headers import is_header
from mechsynth.formats.tables.nested import nested_grid
from mechsynth_core.errors import InputError


def array_grid(content: bytes, options: Options) -> Grid:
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
    return object_grid(array, options)


def object_grid(table: Any, options: Options) -> Grid:
    """Rows count from 1, without the header. NaN is an empty cell, as it is in a data frame."""
    if isinstance(table, np.ndarray) and table.ndim:
        refuse_over(table.size, common.MOST_CELLS, "cells")
        if table.dtype.names:
            table = {name: table[name] for name in table.dtype.names}
    rows: Iterable[Any]
    try:
        if _is_nested(table, options):
            return nested_grid(_plain(table), options)
        options.refuse("a table", "curve")
        if isinstance(table, Mapping):
            names, rows = list(table), zip_longest(*table.values(), fillvalue="(missing)")
        elif hasattr(table, "columns"):
            names, rows = list(table.columns), np.asarray(table, dtype=object)
        else:
            names, rows = [], map(_row, table)
        # A data frame without a header numbers its columns.
        header = (
            [] if all(isinstance(name, Real) for name in names) else [(0, list(map(_cell, names)))]
        )
        return Grid(header + numbered_rows(rows))
    except InputError:
        raise
    except OverflowError as error:
        raise InputError(f"a number is too large: {error}") from None
    except (TypeError, ValueError):
        raise InputError(
            "a task is read from a path, text, a data frame, or an array with a row for each "
            f"position, not from this {type(table).__name__}"
        ) from None


def _is_nested(table: Any, options: Options) -> bool:
    """Records, named points and deeper arrays, as opposed to rows or columns of cells."""
    if isinstance(table, Mapping):
        members = list(table.values())
        if not all(np.iterable(each) and not isinstance(each, str | Mapping) for each in members):
            return True
        if is_header(list(map(str, table))) or all(isinstance(key, Real) for key in table):
            return False
        return options.columns is None or len(members) == 1
    if isinstance(table, list | tuple):
        return any(isinstance(row, Mapping) or hasattr(row, "_fields") for row in table)
    return isinstance(table, np.ndarray) and table.ndim > 2


def _plain(value: Any, depth: int = 0) -> Any:
    refuse_over(depth, common.MOST_NESTING, "levels of nesting")
    if isinstance(value, Mapping) or hasattr(value, "_fields"):
        named = value if isinstance(value, Mapping) else value._asdict()
        return {key: _plain(each, depth + 1) for key, each in named.items()}
    if np.iterable(value) and not isinstance(value, str):
        return [_plain(each, depth + 1) for each in value]
    return _cell(value)


def _row(values: Any) -> Any:
    if isinstance(values, complex | np.complexfloating):
        return values.real, values.imag
    return () if values is np.ma.masked else values


def numbered_rows(rows: Iterable[Iterable[Any]]) -> list[Row]:
    numbered, count = [], 0
    for number, values in enumerate(rows, 1):
        refuse_over(number, 2**20, "rows")  # as many as a sheet can have, even if they are empty
        if isinstance(values, str):
            raise TypeError
        row = [
            value if type(value) is float and value == value else _cell(value) for value in values
        ]
        count += len(row)
        refuse_over(count, common.MOST_CELLS, "cells")
        if row.count("") < len(row):
            numbered.append((number, row))
            refuse_over(len(numbered) - PREAMBLE, common.MOST_ROWS, "rows")
    return numbered


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return "" if value != value else float(value)
    return (
        "" if value is None or value is np.ma.masked or str(value) == "<NA>" else tidy(str(value))
    )
