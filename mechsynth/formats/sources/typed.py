"""Tables whose cells have types: arrays, data frames, and Python's lists and mappings."""

import io
from collections.abc import Iterable, Mapping
from itertools import zip_longest
from numbers import Real
from typing import Any

import numpy as np

from mechsynth.formats.common import MOST_CELLS, MOST_ROWS, Options, refuse_over, refusing_damage
from mechsynth.formats.sources.nested import nested_grid
from mechsynth.formats.tables.cells import PREAMBLE, Grid, Row, as_cell
from mechsynth.formats.tables.headers import is_header
from mechsynth_core.errors import InputError


@refusing_damage("an array of numbers")
def array_grid(content: bytes, options: Options) -> Grid:
    return object_grid(np.load(io.BytesIO(content), allow_pickle=False), options)


def object_grid(table: Any, options: Options) -> Grid:
    """Rows count from 1, without the header. NaN is an empty cell, as it is in a data frame."""
    if isinstance(table, np.ndarray) and table.ndim:
        refuse_over(table.size, MOST_CELLS, "cells")
        if table.dtype.names:
            table = {name: table[name] for name in table.dtype.names}
    try:
        if _is_nested(table, options):
            return nested_grid(table, options)
        options.refuse("a table", "curve")
        if isinstance(table, Mapping):
            return Grid(_header(table) + _rows(zip_longest(*table.values(), fillvalue="(missing)")))
        if hasattr(table, "columns"):
            return Grid(_header(table.columns) + _rows(np.asarray(table, dtype=object)))
        return Grid(_rows(table))
    except InputError:
        raise
    except OverflowError as error:
        raise InputError(f"a number is too large: {error}") from None
    except (TypeError, ValueError):
        raise InputError(
            f"a task cannot be read from this {type(table).__name__}. Give a file's path, text, a "
            "data frame, or an array with a row for each position"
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


def _header(keys: Iterable[Any]) -> list[Row]:
    """A data frame without a header numbers its columns."""
    return [] if all(isinstance(key, Real) for key in keys) else [(0, list(map(as_cell, keys)))]


def _rows(table: Iterable[Any]) -> list[Row]:
    rows = []
    count = 0
    for number, values in enumerate(table, 1):
        refuse_over(number, 2**20, "rows")  # even empty ones, since an iterator may never end
        if isinstance(values, str):
            raise TypeError
        if isinstance(values, complex | np.complexfloating):
            values = values.real, values.imag
        row = [] if values is np.ma.masked else list(map(as_cell, values))
        refuse_over(count := count + len(row), MOST_CELLS, "cells")
        if row.count("") < len(row):
            rows.append((number, row))
            refuse_over(len(rows) - PREAMBLE, MOST_ROWS, "rows")
    return rows
