"""Importing this file lets compiled code use +, - and * between enclosures and numbers.

Each formula needs a name of its own. numba tells lambdas apart only by a counter, and two processes
that share a cache can give one count to two of them. A sum would then be linked as a difference.
"""

import operator
from collections.abc import Callable
from typing import Any

from numba.extending import overload

from mechsynth.proof.arithmetic.enclosures import (
    Enclosure,
    combined,
    multiplied,
    scaled_by,
    shifted,
)


def _sum(x: Any, y: Any) -> Enclosure:
    return combined(x, 1.0, y)


def _plus_number(x: Any, y: Any) -> Enclosure:
    return shifted(x, y)


def _number_plus(x: Any, y: Any) -> Enclosure:
    return shifted(y, x)


def _difference(x: Any, y: Any) -> Enclosure:
    return combined(x, -1.0, y)


def _minus_number(x: Any, y: Any) -> Enclosure:
    return shifted(x, -y)


def _number_minus(x: Any, y: Any) -> Enclosure:
    return shifted(scaled_by(y, -1.0), x)


def _product(x: Any, y: Any) -> Enclosure:
    return multiplied(x, y)


def _times_number(x: Any, y: Any) -> Enclosure:
    return scaled_by(x, y)


def _number_times(x: Any, y: Any) -> Enclosure:
    return scaled_by(y, x)


def _compile_as(symbol: Callable[..., Any], both: Any, first: Any, second: Any) -> None:
    """What an operator does if both operands are enclosures, if only the first, and the second."""
    formulas = {(True, True): both, (True, False): first, (False, True): second}

    def choose(x: Any, y: Any) -> Any:
        is_first, is_second = (
            getattr(each, "instance_class", None) is Enclosure for each in (x, y)
        )
        return formulas.get((is_first, is_second))

    overload(symbol)(choose)


_compile_as(operator.add, _sum, _plus_number, _number_plus)
_compile_as(operator.sub, _difference, _minus_number, _number_minus)
_compile_as(operator.mul, _product, _times_number, _number_times)
