"""Lists and mappings, as JSON and programs hold them, laid out as a grid."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from mechsynth.formats import common
from mechsynth.formats.common import MOST_CELLS, Options, listed, quoted, refuse_over
from mechsynth.formats.sources.tokens import DEEPEST
from mechsynth.formats.tables import headers
from mechsynth.formats.tables.cells import Cell, Grid, as_cell, is_numeric
from mechsynth.units import LENGTHS, unit_named
from mechsynth_core.errors import InputError

# A header, which may be empty, and rows.
Found = tuple[list[str], list[list[Cell]]]
# A list shorter than this may be a point, or a fact such as a picture's size.
_SERIES = 5


def json_grid(text: str, options: Options) -> Grid | None:
    """None if the text is not JSON."""
    refuse_over(text.count("[") + text.count("{"), MOST_CELLS // 2, "brackets")
    try:
        value = json.loads(text, parse_int=float, parse_constant=str)
    except (ValueError, RecursionError):
        return None
    if isinstance(value, dict) and "format" in value and ("designs" in value or len(value) == 1):
        raise InputError("this JSON is a design file, not a task. Open it with `mechsynth show`")
    return nested_grid(value, options)


def nested_grid(value: Any, options: Options, names: list[str] | None = None) -> Grid:
    """`names` is a header that was found beside the value."""
    search = _Search(options.curve)
    header, rows = search.table(_tidied(value))
    if not search.chose:
        options.refuse("a single list of points", "curve")
    width = max(map(len, rows), default=0)
    refuse_over(width * len(rows), MOST_CELLS, "cells")
    if not header and names and rows:
        has_labels = width == len(names) + 1 and not is_numeric(rows[0][0])
        header = ["", *names] if has_labels else names
    return Grid(list(enumerate([list(header), *rows])), unit=search.unit)


def _tidied(value: Any, depth: int = 0) -> Any:
    """The value as cells, in lists and in mappings from text."""
    if isinstance(value, str | float) or not np.iterable(value):
        return as_cell(value)
    refuse_over(depth, DEEPEST, "levels of brackets")
    value = value._asdict() if hasattr(value, "_asdict") else value
    if isinstance(value, Mapping):
        return {str(key): _tidied(each, depth + 1) for key, each in value.items()}
    return [_tidied(each, depth + 1) for each in value]


def _is_container(value: Any) -> bool:
    return isinstance(value, list | dict)


def _members(value: Any) -> Iterable[Any]:
    return value.values() if isinstance(value, dict) else value


def _is_flat(value: Any) -> bool:
    return not any(map(_is_container, _members(value)))


def _has_numbers(value: Any) -> bool:
    return any(map(_has_numbers, _members(value))) if _is_container(value) else is_numeric(value)


def _is_prescribed(name: str) -> bool:
    return bool(headers.meaning(name) or headers.is_angle(name)) and not headers.is_measure(name)


def _holds_a_path(value: Any, siblings: int = 0) -> bool:
    """Whether it has several points. Two in each of three or more siblings are poses."""
    if not _is_container(value):
        return False
    inner = [each for each in _members(value) if _is_container(each) and _has_numbers(each)]
    series = isinstance(value, dict) and any(len(each) >= _SERIES for each in inner)
    return series or len(inner) > (2 if siblings > 2 else 1) or any(map(_holds_a_path, inner))


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Cell]]:
    """Each cell, named by the keys that lead to it. A bare pair or triple is x, y and z."""
    if not _is_container(value):
        yield path, value
        return
    keys: Iterable[object] = value
    if isinstance(value, list):
        keys = "xyz" if len(value) in (2, 3) and _is_flat(value) else range(1, len(value) + 1)
    for key, member in zip(keys, _members(value), strict=False):
        yield from _leaves(member, f"{path} {key}".strip())


def _cells(value: Any) -> list[Cell]:
    return value if isinstance(value, list) and _is_flat(value) else [c for _, c in _leaves(value)]


class _Search:
    """Descends to the one table that a value holds, noting a unit on the way."""

    def __init__(self, choice: int | str | None) -> None:
        self.choice = choice
        self.chose = False
        self.unit = ""

    def table(self, value: Any) -> Found:
        if isinstance(value, dict):
            return self._of_mapping(value)
        if not _is_container(value) or _is_flat(value):
            return [], [_cells(value)]
        if len(value) == 1 or any(_holds_a_path(each, len(value)) for each in value):
            return self.table(self._chosen({str(k): each for k, each in enumerate(value, 1)}))
        if any(isinstance(each, dict) for each in value):
            return _records(value)
        return [], [_cells(each) for each in value]

    def _of_mapping(self, entries: dict[str, Any]) -> Found:
        if _is_flat(entries) and headers.is_header(list(entries)):
            return _records([entries])
        if all(isinstance(entries.get(key), list) for key in ("columns", "data")):  # from pandas
            return list(map(str, entries["columns"])), [_cells(row) for row in entries["data"]]
        lists = {
            key: each
            for key, each in entries.items()
            if _is_container(each) and (_has_numbers(each) or _is_prescribed(key))
        }
        facts = {key: each for key, each in entries.items() if key not in lists}
        self._account_for(facts)
        tables = {key: each for key, each in lists.items() if _holds_a_path(each, len(lists))}
        if tables and not headers.is_header(list(lists)):
            beside = {key: _cells(each) for key, each in lists.items() if key not in tables}
            return self._joined(self.table(self._chosen(tables)), beside)
        if headers.is_header(list(lists)) or any(map(_is_prescribed, lists)):
            return self._of_columns({key: _cells(each) for key, each in lists.items()})
        if len(lists) == 1:
            return self.table(self._chosen(lists))
        # Each name is a point's, or that of a row of one coordinate.
        for key in facts:
            if is_numeric(str(facts[key])) and len(key) in map(len, lists):
                raise InputError(f"{quoted(key)} has one number, but a point needs two")
        if any(isinstance(each, dict) for each in lists.values()):
            return _records(list(lists.values()))
        # A bracket keeps a name such as 1 from being read as a coordinate.
        return [], [[f"{key})" if is_numeric(key) else key, *_cells(lists[key])] for key in lists]

    def _joined(self, points: Found, beside: dict[str, list[Cell]]) -> Found:
        """Beside a list of points there may be lists of angles for them."""
        header, rows = points
        if not any(_is_prescribed(name) or len(each) == len(rows) for name, each in beside.items()):
            self._account_for(beside)
            return points
        columns = rows
        if header or len(rows) != 2 or len(rows[0]) < _SERIES:
            columns = list(map(list, zip_longest(*rows, fillvalue="")))
        names = header or ["x", "y", *(f"column {k + 1}" for k in range(2, len(columns)))]
        return self._of_columns(dict(zip(names, columns, strict=False)) | beside)

    def _of_columns(self, columns: dict[str, list[Cell]]) -> Found:
        count = max((len(columns[name]) for name in filter(headers.meaning, columns)), default=0)
        facts = {
            name: each
            for name, each in columns.items()
            if count not in (0, len(each)) and len(each) < _SERIES and not _is_prescribed(name)
        }
        self._account_for(facts)
        columns = {name: each for name, each in columns.items() if name not in facts}
        if len(set(map(len, columns.values()))) > 1:
            counts = [f"{quoted(name)} has {len(each)}" for name, each in columns.items()]
            raise InputError(f"the lists differ in length: {listed(counts)}")
        return list(columns), list(map(list, zip(*columns.values(), strict=True)))

    def _account_for(self, facts: dict[str, Any]) -> None:
        for key, value in facts.items():
            if key.lower() in ("unit", "units") and unit_named(str(value)) in LENGTHS:
                self.unit = unit_named(str(value))
            elif _is_prescribed(key) and _has_numbers(value):
                raise InputError(f"{quoted(key)} has one value, but needs one for each point")
        common.notice_unused([quoted(key) for key, value in facts.items() if _has_numbers(value)])

    def _chosen(self, tables: dict[str, Any]) -> Any:
        if len(tables) == 1:
            return next(iter(tables.values()))
        for number, (name, table) in enumerate(tables.items(), 1):
            if str(self.choice) in (str(number), name) and not self.chose:
                self.chose = True
                return table
        names = listed(list(map(quoted, tables)))
        remedy = "Keep only one of them" if self.chose else f"Choose with --curve from {names}"
        raise InputError(f"there are {len(tables)} lists of points. {remedy}")


def _records(records: list[Any]) -> Found:
    return record_table([dict(_leaves(record)) for record in records])


def record_table(records: Sequence[Mapping[str, Cell]]) -> Found:
    names = list(dict.fromkeys(name for record in records for name in record))
    refuse_over(len(names), common.MOST_COLUMNS, "columns")
    refuse_over(len(names) * len(records), MOST_CELLS, "cells")
    return names, [[record.get(name, "") for name in names] for record in records]
