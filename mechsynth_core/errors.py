"""The errors that users are meant to see, and the argument checks that raise them."""

import math
import os
import reprlib
from numbers import Integral, Real
from pathlib import Path
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The kinematics takes fourth powers of lengths, which must stay within double precision. A task
# has the tighter limit, since its linkage may be far larger or smaller than it.
LARGEST_VALUE, LARGEST_DIMENSION = 1e30, 1e60


class InputError(ValueError):
    """A file or an argument cannot be used. The command line exits with status 2."""


class AssemblyError(InputError):
    """The links cannot be joined at the angle that was asked for."""


class NoDesignError(RuntimeError):
    """No linkage meets the constraints. The command line exits with status 1."""


def require_number(
    name: str, value: object, low: float = -math.inf, high: float = math.inf
) -> float:
    if type(value) is float and low < value < high:  # a short search makes dozens of these checks
        return value
    is_real = isinstance(value, (int, Real)) and not isinstance(value, bool)
    try:
        number = float(value) if is_real else math.nan  # type: ignore[arg-type]
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {reprlib.repr(value)}")
    if not low <= number <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        raise InputError(f"{name} must be {allowed}, not {value}")
    return number


def require_dimension(name: str, value: object) -> float:
    return require_number(name, value, -LARGEST_DIMENSION, LARGEST_DIMENSION)


def require_positive(name: str, value: object, high: float = math.inf) -> float:
    number = require_number(name, value)
    if number <= 0:
        raise InputError(f"{name} must be greater than 0, not {value}")
    return number if number <= high else require_number(name, number, 0, high)


def require_length(name: str, value: object) -> float:
    length = require_positive(name, value)
    return require_number(name, length, 1 / LARGEST_DIMENSION, LARGEST_DIMENSION)


def require_integer(name: str, value: object, low: int) -> int:
    if isinstance(value, bool) or not isinstance(value, (int, Integral)) or int(value) < low:
        raise InputError(
            f"{name} must be a whole number of at least {low}, not {reprlib.repr(value)}"
        )
    return int(value)


def require_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    # An array would be compared cell by cell.
    if getattr(value, "ndim", 0) or value not in choices:
        raise InputError(
            f"{name} must be one of {', '.join(map(str, choices))}, not {reprlib.repr(value)}"
        )


def require_flag(name: str, value: object) -> bool:
    """Not text: "no" and "false" would count as true."""
    require_type(name, value, (bool, NoneType, Real, np.bool_), "True or False")
    return bool(value)


def require_type(name: str, value: object, kind: Any, described: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be {described}, not {type(value).__name__}")


def require_path(name: str, value: Any) -> Path:
    require_type(name, value, str | os.PathLike, "a path")
    if "\0" in (text := os.fsdecode(value)):
        raise InputError(f"{name} must be a path, which cannot hold a null character")
    return Path(text)


def require_floats(name: str, values: Any) -> NDArray[np.float64]:
    """As an array of any shape, with NaN for None and for a masked cell."""
    if type(values) is np.ndarray and values.dtype == float:  # DE asks in every generation
        return values
    if type(values) is tuple and set(map(type, values)) == {float}:
        return np.array(values)
    try:
        if np.iscomplexobj(values):
            raise TypeError("it holds complex numbers")
        if np.ma.isMaskedArray(values):
            values = np.where(np.ma.getmaskarray(values), np.nan, values.data.astype(object))
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold real numbers: {error}") from None
