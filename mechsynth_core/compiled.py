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


def _compile(function: Function, **options: Any) -> Function:
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def kernel(function: Function, **options: Any) -> Function:
    folder, config = cache_folder(function.__module__), cast(Any, numba.config)
    # numba reads its setting as it decorates. Other libraries' kernels must not see ours.
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        return _compile(function, cache=folder is not None, nogil=True, **options)
    finally:
        config.CACHE_DIR = usual


def inlined(function: Function) -> Function:
    """A helper that must merge into its caller's loop for the loop to vectorise."""
    return _compile(function, forceinline=True, _nrt=False)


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
    quarters = np.floor(angle * (2 / math.pi) + 0.5)
    rest = (angle - quarters * _QUARTER_HEAD) - quarters * _QUARTER_TAIL
    sine = rest * _polynomial(_SINE, rest * rest)
    cosine = _polynomial(_COSINE, rest * rest)
    quadrant = quarters - 4 * np.floor(quarters * 0.25)
    odd = (quadrant == 1) | (quadrant == 3)
    x = -sine if odd else cosine
    y = cosine if odd else sine
    sign = -1.0 if quadrant >= 2 else 1.0
    return sign * x, sign * y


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
