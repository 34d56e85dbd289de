"""One column of an array, or four side by side, with rows that are found by number or by name.

    here = four(work, i)                    # columns i to i + 3, as lanes
    here.force[link] += pull                # a named group of rows; a point takes two rows
    one(work, i).time = 0.0                 # a named row of column i alone
    four(matrix, k)[j] *= 2.0               # row j, by its number

The class `Column` says what this means, and runs where NUMBA_DISABLE_JIT is set. The rest of the
file compiles the same thing to a pointer and the length of a row. No index is checked.
"""

import operator
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import extending, types

from mechsynth.search.jit import lanes
from mechsynth.search.jit.compiling import inner_options

_INDEX = ir.IntType(64)


class Rows(NamedTuple):
    """A name's rows: `length` values, or a single one that needs no index."""

    are_points: bool
    length: int | None = None


_NAMED = dict[str, tuple[int, Rows]]()


def name_rows(**groups: Rows) -> dict[str, slice]:
    """Lay the groups out one below the other, and return the rows that each has."""
    found, first = {}, 0
    for name, rows in groups.items():
        _NAMED[name] = first, rows
        _compile_name(name, first, rows)
        found[name] = slice(first, first + (rows.length or 1) * (2 if rows.are_points else 1))
        first = found[name].stop
    return found


class Column:
    def __init__(self, cells: Any, of_points: bool = False) -> None:
        vars(self).update(cells=cells, of_points=of_points)

    def __getitem__(self, k: int) -> Any:
        if self.of_points:
            return lanes.join(self.cells[2 * k], self.cells[2 * k + 1])
        return self.cells[k].copy()

    def __setitem__(self, k: int, value: Any) -> None:
        """A point that is written to a numbered row takes the next row too."""
        row = 2 * k if self.of_points else k
        self.cells[row] = np.real(value)
        if np.iscomplexobj(value):
            self.cells[row + 1] = np.imag(value)

    def __getattr__(self, name: str) -> Any:
        first, rows = _NAMED[name]
        group = Column(self.cells[first:], rows.are_points)
        return group if rows.length else group[0]

    def __setattr__(self, name: str, value: Any) -> None:
        self[_NAMED[name][0]] = value


def one(array: Any, column: int) -> Column:
    return Column(array[:, column])


def four(array: Any, column: int) -> Column:
    return Column(array[:, column : column + lanes.WIDTH])


class _ColumnType(types.Type):
    def __init__(self, is_wide: bool, of_points: bool = False) -> None:
        self.is_wide, self.of_points = is_wide, of_points
        self.value = lanes.kind_of(of_points, is_wide)
        super().__init__(f"column of {self.value}")


@extending.register_model(_ColumnType)
class _Model(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        pointer_and_row_length = [ir.DoubleType().as_pointer(), _INDEX]
        super().__init__(manager, kind, ir.LiteralStructType(pointer_and_row_length))


def _item_type(column: Any, index: Any) -> Any:
    return column.value if isinstance(column, _ColumnType) else None


def _assignment_type(column: Any, index: Any, value: Any) -> Any:
    return types.none if isinstance(column, _ColumnType) else None


extending.type_callable(one)(lambda _: lambda array, column: _ColumnType(is_wide=False))
extending.type_callable(four)(lambda _: lambda array, column: _ColumnType(is_wide=True))
extending.type_callable(operator.getitem)(lambda _: _item_type)
extending.type_callable(operator.setitem)(lambda _: _assignment_type)


@extending.lower_builtin(one, types.Array, types.Integer)
@extending.lower_builtin(four, types.Array, types.Integer)
def _make(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    top = builder.gep(array.data, [values[1]], inbounds=True)
    column = builder.insert_value(context.get_value_type(signature.return_type)(None), top, 0)
    return builder.insert_value(column, builder.extract_value(array.shape, 1), 1)


def _further_down(builder: Any, column: Any, rows: Any) -> Any:
    top, row_length = (builder.extract_value(column, k) for k in (0, 1))
    cell = builder.gep(top, [builder.mul(rows, row_length)], inbounds=True)
    return builder.insert_value(column, cell, 0)


def _cell(builder: Any, kind: _ColumnType, column: Any, row: int) -> Any:
    cell = builder.extract_value(_further_down(builder, column, _INDEX(row)), 0)
    return builder.bitcast(cell, lanes.VECTOR.as_pointer()) if kind.is_wide else cell


def _load(context: Any, builder: Any, kind: _ColumnType, column: Any) -> Any:
    rows = (0, 1) if kind.of_points else (0,)
    parts = [builder.load(_cell(builder, kind, column, row), align=8) for row in rows]
    return lanes.packed(context, builder, kind.value, parts)


def _store(context: Any, builder: Any, signature: Any, column: Any, value: Any) -> Any:
    kind = signature.args[0]
    for row, part in enumerate(
        lanes.split(context, builder, signature.args[-1], value, kind.is_wide)
    ):
        builder.store(part, _cell(builder, kind, column, row), align=8)
    return context.get_dummy_value()


def _item(builder: Any, signature: Any, values: Any) -> Any:
    rows_each = _INDEX(2 if signature.args[0].of_points else 1)
    return _further_down(builder, values[0], builder.mul(values[1], rows_each))


@extending.lower_builtin(operator.getitem, _ColumnType, types.Integer)
def _get_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _load(context, builder, signature.args[0], _item(builder, signature, values))


@extending.lower_builtin(operator.setitem, _ColumnType, types.Integer, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _store(context, builder, signature, _item(builder, signature, values), values[2])


def _compile_name(name: str, first: int, rows: Rows) -> None:
    @extending.intrinsic
    def get(_: Any, kind: _ColumnType) -> Any:
        group = _ColumnType(kind.is_wide, rows.are_points)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            column = _further_down(builder, values[0], _INDEX(first))
            return column if rows.length else _load(context, builder, group, column)

        return (group if rows.length else group.value)(kind), emit

    options: dict[str, Any] = {"jit_options": inner_options(forceinline=True)}
    register = extending.overload_attribute(_ColumnType, name, **options)
    register(lambda column: lambda column: get(column))  # type: ignore[call-arg]


@extending.lower_setattr_generic(_ColumnType)
def _set_named(context: Any, builder: Any, signature: Any, values: Any, name: str) -> Any:
    group = _further_down(builder, values[0], _INDEX(_NAMED[name][0]))
    return _store(context, builder, signature, group, values[1])
