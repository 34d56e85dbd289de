"""Four samples as one number, so that plain formulas compile to vector instructions.

The compiler's own vectoriser gives up on loops that read and write many rows of one array. These
types leave it no choice. A lane holds a real number, or a point as x + iy. Each lane gets the IEEE
result of the scalar formula, on every CPU.

The NumPy body of each function says what it means, and a test holds the compiled one to that.
Inside the compiler a value is a list of parts: [x] for a real number, and [x, y] for a point.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable

WIDTH = 4
Lanes = Any
Parts = list[Any]
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_LANE = ir.IntType(32)


def dot(a: Lanes, b: Lanes) -> Lanes:
    return a.real * b.real + a.imag * b.imag


def cross(a: Lanes, b: Lanes) -> Lanes:
    return a.real * b.imag - a.imag * b.real


def join(x: Lanes, y: Lanes) -> Lanes:
    return x + 1j * y


def greater(a: Lanes, b: Lanes) -> Lanes:
    """`a`, unless `b` is greater."""
    return np.where(b > a, b, a)


def total(a: Lanes) -> float:
    return float((a[0] + a[2]) + (a[1] + a[3]))


def largest(a: Lanes) -> float:
    return float(a.max())


class _LanesType(types.Type):
    def unify(self, context: Any, other: Any) -> Any:
        """A sum may start as a plain 0.0, which then fills every lane."""
        return self if other == kind_of(is_point(self), is_wide=False) else None


_REALS, _POINTS = _LanesType("reals"), _LanesType("points")


@register_model(_LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, ir.ArrayType(VECTOR, 2) if is_point(kind) else VECTOR)


def is_point(kind: Any) -> bool:
    return kind == _POINTS or isinstance(kind, types.Complex)


def kind_of(is_point: bool, is_wide: bool) -> Any:
    if is_wide:
        return _POINTS if is_point else _REALS
    return types.complex128 if is_point else types.float64


def split(context: Any, builder: Any, kind: Any, value: Any, is_wide: bool) -> Parts:
    """A value's parts. If they must be wide, a plain number fills every lane."""
    if is_point(kind):
        parts = [builder.extract_value(value, k) for k in (0, 1)]
    else:
        parts = [value if kind == _REALS else context.cast(builder, value, kind, types.float64)]
    if isinstance(kind, _LanesType) or not is_wide:
        return parts
    empty, from_first = VECTOR(None), ir.VectorType(_LANE, WIDTH)(None)
    firsts = (builder.insert_element(empty, part, _LANE(0)) for part in parts)
    return [builder.shuffle_vector(first, empty, from_first) for first in firsts]


def packed(context: Any, builder: Any, kind: Any, parts: Parts) -> Any:
    if not is_point(kind):
        return parts[0]
    with_x = builder.insert_value(context.get_value_type(kind)(None), parts[0], 0)
    return builder.insert_value(with_x, parts[1], 1)


@lower_cast(types.Number, _LanesType)
def _fill(context: Any, builder: Any, kind: Any, wide: Any, value: Any) -> Any:
    return packed(context, builder, wide, split(context, builder, kind, value, is_wide=True))


def _define(
    function: Any,
    count: int,
    emit: Callable[..., Parts],
    result: str = "alike",
    plain: bool = False,
) -> None:
    """Compile `function` of `count` arguments as `emit(builder, *parts)`, if any of them has lanes.

    Its `result` is "real", a "point", "alike" its arguments, or "one" number for all lanes. With
    `plain` it is compiled for ordinary numbers too.
    """

    def typed(*kinds: Any) -> Any:
        is_wide = any(isinstance(kind, _LanesType) for kind in kinds)
        if not (is_wide or plain):
            return None
        gives_point = result == "point" or (result == "alike" and any(map(is_point, kinds)))
        return kind_of(gives_point, is_wide and result != "one")

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        is_wide = any(isinstance(kind, _LanesType) for kind in signature.args)
        arguments = zip(signature.args, values, strict=True)
        parts = (split(context, builder, kind, value, is_wide) for kind, value in arguments)
        return packed(context, builder, signature.return_type, emit(builder, *parts))

    if count == 1:
        type_callable(function)(lambda _: lambda a: typed(a))
        lower_builtin(function, _LanesType)(lower)
        return
    type_callable(function)(lambda _: lambda a, b: typed(a, b))
    for first in (_LanesType, types.Number):
        for second in (_LanesType, types.Number):
            if plain or _LanesType in (first, second):
                lower_builtin(function, first, second)(lower)


def _part_by_part(instruction: str) -> Callable[..., Parts]:
    def emit(builder: Any, a: Parts, b: Parts) -> Parts:
        count, zero = max(len(a), len(b)), a[0].type(None)
        return [getattr(builder, instruction)([*a, zero][k], [*b, zero][k]) for k in range(count)]

    return emit


def _product(builder: Any, a: Parts, b: Parts) -> Parts:
    products = [builder.fmul(x, y) for x in a for y in b]
    if len(products) < 4:
        return products
    return [builder.fsub(products[0], products[3]), builder.fadd(products[1], products[2])]


def _dot(builder: Any, a: Parts, b: Parts) -> Parts:
    return [builder.fadd(builder.fmul(a[0], b[0]), builder.fmul(a[1], b[1]))]


def _cross(builder: Any, a: Parts, b: Parts) -> Parts:
    return [builder.fsub(builder.fmul(a[0], b[1]), builder.fmul(a[1], b[0]))]


def _greater(builder: Any, a: Parts, b: Parts) -> Parts:
    return [builder.select(builder.fcmp_ordered(">", b[0], a[0]), b[0], a[0])]


def _built_in(name: str) -> Callable[..., Parts]:
    def emit(builder: Any, a: Parts) -> Parts:
        kind = ir.FunctionType(VECTOR, [VECTOR])
        function = builder.module.declare_intrinsic(f"llvm.{name}.v{WIDTH}f64", fnty=kind)
        return [builder.call(function, a)]

    return emit


def _over_the_lanes(step: Callable[..., Parts]) -> Callable[..., Parts]:
    def emit(builder: Any, a: Parts) -> Parts:
        p, q, r, s = ([builder.extract_element(a[0], _LANE(k))] for k in range(WIDTH))
        return step(builder, step(builder, p, r), step(builder, q, s))

    return emit


for _operator in (operator.add, operator.iadd):
    _define(_operator, 2, _part_by_part("fadd"))
for _operator in (operator.sub, operator.isub):
    _define(_operator, 2, _part_by_part("fsub"))
for _operator in (operator.mul, operator.imul):
    _define(_operator, 2, _product)
_define(operator.truediv, 2, _part_by_part("fdiv"), "real")
_define(operator.neg, 1, lambda builder, a: [builder.fneg(part) for part in a])
_define(np.sqrt, 1, _built_in("sqrt"))
_define(np.floor, 1, _built_in("floor"))
_define(dot, 2, _dot, "real", plain=True)
_define(cross, 2, _cross, "real", plain=True)
_define(join, 2, lambda _, x, y: x + y, "point", plain=True)
_define(greater, 2, _greater)
_define(total, 1, _over_the_lanes(_part_by_part("fadd")), "one")
_define(largest, 1, _over_the_lanes(_greater), "one")
