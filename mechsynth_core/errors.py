"""The errors that users are meant to see, and the argument checks that raise them."""

import math
from numbers import Integral, Real


class InputError(ValueError):
    """A file or an argument cannot be used. The command line exits with status 2."""


class AssemblyError(InputError):
    """The links cannot be joined at the angle that was asked for."""


class NoDesignError(RuntimeError):
    """No linkage meets the constraints. The command line exits with status 1."""


def require_number(
    name: str, value: object, low: float = -math.inf, high: float = math.inf
) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    if not low <= float(value) <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        raise InputError(f"{name} must be {allowed}, not {value}")
    return float(value)


def require_positive(name: str, value: object) -> float:
    number = require_number(name, value)
    if number <= 0:
        raise InputError(f"{name} must be greater than 0, not {value}")
    return number


def require_integer(name: str, value: object, low: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < low:
        raise InputError(f"{name} must be a whole number of at least {low}, not {value!r}")
    return int(value)


def require_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")
