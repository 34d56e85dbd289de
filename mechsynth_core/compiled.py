"""How kernels are compiled, and the trigonometry that they use.

No fast-math flag is set and no kernel calls the C library's trigonometry. Every result is then
made of IEEE additions, products, quotients and square roots in a fixed order, so a seeded run
gives the same bits on every CPU, NaN survives, and loops over a population still vectorise.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from mechsynth_core.kernel_cache import cache_folder

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Function = TypeVar("Function", bound=Callable[..., Any])
_LASTING = ("cache", "nogil", "pipeline_class")


def compile_with(function: Function, **options: Any) -> Function:
    return cast(Function, numba.njit(error_model="numpy", **known_options(**options))(function))


def known_options(**options: Any) -> dict[str, Any]:
    """Some options are private to numba. They only gain speed, so one that is gone is left out."""
    try:
        from numba.core.cpu import CPUTargetOptions as Known
    except ImportError:
        Known = object  # type: ignore[assignment, misc]
    return {name: x for name, x in options.items() if name in _LASTING or hasattr(Known, name)}


def kernel(function: Function, **options: Any) -> Function:
    folder, config = cache_folder(function.__module__), cast(Any, numba.config)
    # numba reads its setting as it decorates. Other libraries' kernels must not see ours.
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        return compile_with(function, cache=folder is not None, nogil=True, **options)
    finally:
        config.CACHE_DIR = usual


def inlined(function: Function) -> Function:
    """A helper that must merge into its caller's loop for the loop to vectorise."""
    return compile_with(function, forceinline=True, _nrt=False)


# Taylor coefficients in x², highest first, enough for double precision on the reduced ranges.
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(7, -1, -1))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(8, -1, -1))
_ARCTANGENT = tuple((-1) ** k / (2 * k + 1) for k in range(10, -1, -1))
# π/2 in two parts. The first has few bits, so its multiples are exact.
_QUARTER_HEAD = float(np.float32(math.pi / 2))
_QUARTER_TAIL = (math.pi / 2 - _QUARTER_HEAD) + 6.123233995736766e-17
_TAN_EIGHTH = math.sqrt(2) - 1


@inlined
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = coefficients[0]
    for k in range(1, len(coefficients)):
        total = total * x + coefficients[k]
    return total


@inlined
def cos_sin(angle: float) -> tuple[float, float]:
    """It has no branch, so it also works on several angles at once."""
    quarters = np.floor(angle * (2 / math.pi) + 0.5)
    rest = (angle - quarters * _QUARTER_HEAD) - quarters * _QUARTER_TAIL
    sine = rest * _polynomial(_SINE, rest * rest)
    cosine = _polynomial(_COSINE, rest * rest)
    # Turn that on by the whole quarters. Their direction (x, y) is made of 0, 1 and -1.
    halves = np.floor(quarters * 0.5)
    is_odd = quarters - 2.0 * halves
    sign = 1.0 - 2.0 * (halves - 2.0 * np.floor(halves * 0.5))
    x, y = sign * (1.0 - is_odd), sign * is_odd
    return x * cosine - y * sine, x * sine + y * cosine


@inlined
def direction(x: float, y: float) -> float:
    """The angle of the vector (x, y), in [-π, π]."""
    steep = abs(y) > abs(x)
    near = abs(x) if steep else abs(y)
    far = abs(y) if steep else abs(x)
    # Measure from the nearest of 0, π/8 and π/4, where the series converges fast.
    low, high = near < 0.199 * far, near > 0.668 * far
    anchor = 0.0 if low else (math.pi / 4 if high else math.pi / 8)
    slope = 0.0 if low else (1.0 if high else _TAN_EIGHTH)
    z = (near - slope * far) / (far + slope * near + 1e-300)
    angle = anchor + z * _polynomial(_ARCTANGENT, z * z)
    angle = math.pi / 2 - angle if steep else angle
    angle = math.pi - angle if x < 0 else angle
    return -angle if y < 0 else angle


@inlined
def times(ax: float, ay: float, bx: float, by: float) -> tuple[float, float]:
    """The product of two complex numbers, on parts, which vectorise where complex128 does not."""
    return ax * bx - ay * by, ax * by + ay * bx
