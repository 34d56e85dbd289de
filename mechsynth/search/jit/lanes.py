"""Four samples as one number, so that plain formulas compile to vector instructions.

The compiler's own vectoriser gives up on loops that read and write many rows of one array. These
types leave it no choice. Each lane gets the IEEE result of the scalar formula, on every CPU.
The NumPy body of each function says what it means, and a test holds the compiled one to that.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

WIDTH = 4
Lanes = Any
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_PAIR = ir.ArrayType(_VECTOR, 2)


class _LanesType(types.Type):
    pass


_REALS, _POINTS = _LanesType("reals"), _LanesType("points")


@register_model(_LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR if kind == _REALS else _PAIR)


def _is_complex(kind: Any) -> bool:
    return kind == _POINTS or isinstance(kind, types.Complex)


def _parts(context: Any, builder: Any, kind: Any, value: Any) -> list[Any]:
    """A vector for a real value and two for a complex one. A scalar fills every lane."""
    if isinstance(kind, _LanesType):
        return [builder.extract_value(value, k) for k in (0, 1)] if kind == _POINTS else [value]
    if _is_complex(kind):
        scalars = [builder.extract_value(value, k) for k in (0, 1)]
    else:
        scalars = [context.cast(builder, value, kind, types.float64)]
    empty, first = (
        ir.Constant(_VECTOR, None),
        ir.Constant(ir.VectorType(cgutils.int32_t, WIDTH), None),
    )
    filled = (builder.insert_element(empty, each, cgutils.int32_t(0)) for each in scalars)
    return [builder.shuffle_vector(each, empty, first) for each in filled]


def _whole(builder: Any, parts: list[Any]) -> Any:
    return parts[0] if len(parts) == 1 else cgutils.pack_array(builder, parts, _VECTOR)


def _define(function: Any, count: int, emit: Callable[..., list[Any]], result: Any = None) -> None:
    """Compile `function` as `emit(builder, *parts)` where any argument has lanes."""

    def typed(*kinds: Any) -> Any:
        if any(isinstance(kind, _LanesType) for kind in kinds):
            return result or (_POINTS if any(map(_is_complex, kinds)) else _REALS)
        return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        parts = (
            _parts(context, builder, *each) for each in zip(signature.args, values, strict=True)
        )
        return _whole(builder, emit(builder, *parts))

    if count == 1:
        type_callable(function)(lambda _: lambda a: typed(a))
        lower_builtin(function, _LanesType)(lower)
    else:
        type_callable(function)(lambda _: lambda a, b: typed(a, b))
        for kinds in (
            (_LanesType, _LanesType),
            (_LanesType, types.Number),
            (types.Number, _LanesType),
        ):
            lower_builtin(function, *kinds)(lower)


def _each(name: str) -> Callable[..., list[Any]]:
    def emit(builder: Any, a: list[Any], b: list[Any]) -> list[Any]:
        size, zero = max(len(a), len(b)), ir.Constant(_VECTOR, None)
        return [getattr(builder, name)([*a, zero][k], [*b, zero][k]) for k in range(size)]

    return emit


def _product(builder: Any, a: list[Any], b: list[Any]) -> list[Any]:
    products = [builder.fmul(x, y) for x in a for y in b]
    if len(products) < 4:
        return products
    return [builder.fsub(products[0], products[3]), builder.fadd(products[1], products[2])]


def _dot(builder: Any, a: list[Any], b: list[Any]) -> list[Any]:
    return [builder.fadd(builder.fmul(a[0], b[0]), builder.fmul(a[1], b[1]))]


def _cross(builder: Any, a: list[Any], b: list[Any]) -> list[Any]:
    return [builder.fsub(builder.fmul(a[0], b[1]), builder.fmul(a[1], b[0]))]


def _root(builder: Any, a: list[Any]) -> list[Any]:
    kind = ir.FunctionType(_VECTOR, [_VECTOR])
    name = f"llvm.sqrt.v{WIDTH}f64"
    return [builder.call(cgutils.get_or_insert_function(builder.module, kind, name), a)]


def _greater(builder: Any, a: list[Any], b: list[Any]) -> list[Any]:
    return [builder.select(builder.fcmp_ordered(">", b[0], a[0]), b[0], a[0])]


def _folded(step: Callable[..., list[Any]]) -> Callable[..., list[Any]]:
    def emit(builder: Any, a: list[Any]) -> list[Any]:
        p, q, r, s = ([builder.extract_element(a[0], cgutils.int32_t(k))] for k in range(WIDTH))
        return step(builder, step(builder, p, r), step(builder, q, s))

    return emit


def dot(a: Lanes, b: Lanes) -> Lanes:
    return a.real * b.real + a.imag * b.imag


def cross(a: Lanes, b: Lanes) -> Lanes:
    return a.real * b.imag - a.imag * b.real


def join(x: Lanes, y: Lanes) -> Lanes:
    return x + 1j * y


def root(a: Lanes) -> Lanes:
    return np.sqrt(a)


def greater(a: Lanes, b: Lanes) -> Lanes:
    """`a`, unless `b` is greater."""
    return np.where(b > a, b, a)


def total(a: Lanes) -> float:
    return float((a[0] + a[2]) + (a[1] + a[3]))


def largest(a: Lanes) -> float:
    return float(a.max())


_define(operator.add, 2, _each("fadd"))
_define(operator.sub, 2, _each("fsub"))
_define(operator.mul, 2, _product)
_define(operator.truediv, 2, _each("fdiv"), _REALS)
_define(dot, 2, _dot, _REALS)
_define(cross, 2, _cross, _REALS)
_define(join, 2, lambda _, x, y: x + y, _POINTS)
_define(root, 1, _root)
_define(greater, 2, _greater)
_define(total, 1, _folded(_each("fadd")), types.float64)
_define(largest, 1, _folded(_greater), types.float64)


def reals(array: Any, row: int, column: int) -> Lanes:
    return array[row, column : column + WIDTH].copy()


def points(array: Any, row: int, column: int) -> Lanes:
    """x from this row, and y from the next."""
    return join(reals(array, row, column), reals(array, row + 1, column))


def put(array: Any, row: int, column: int, value: Lanes) -> None:
    """A complex value takes two rows."""
    for k, part in enumerate((value.real, value.imag) if np.iscomplexobj(value) else (value,)):
        array[row + k, column : column + WIDTH] = part


def _addresses(context: Any, builder: Any, signature: Any, values: Any, count: int) -> list[Any]:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    row, column = (context.cast(builder, values[k], signature.args[k], types.intp) for k in (1, 2))
    width = builder.extract_value(array.shape, 1)
    first = builder.gep(array.data, [builder.add(builder.mul(row, width), column)])
    rows = [first, builder.gep(first, [width])][:count]
    return [builder.bitcast(each, _VECTOR.as_pointer()) for each in rows]


@lower_builtin(reals, types.Array, types.Integer, types.Integer)
@lower_builtin(points, types.Array, types.Integer, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    rows = _addresses(context, builder, signature, values, 1 + (signature.return_type == _POINTS))
    return _whole(builder, [builder.load(each, align=8) for each in rows])


@lower_builtin(put, types.Array, types.Integer, types.Integer, types.Any)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    parts = _parts(context, builder, signature.args[3], values[3])
    rows = _addresses(context, builder, signature, values, len(parts))
    for part, address in zip(parts, rows, strict=True):
        builder.store(part, address, align=8)
    return context.get_dummy_value()


type_callable(reals)(lambda _: lambda array, row, column: _REALS)
type_callable(points)(lambda _: lambda array, row, column: _POINTS)
type_callable(put)(lambda _: lambda array, row, column, value: types.none)
