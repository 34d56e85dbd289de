"""What a proof returns."""

import math
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any

from mechsynth_core.errors import require_length, require_number

_JUST_UNDER_1 = 1 - 1e-12


@dataclass(frozen=True, repr=False)
class LowerBound:
    """No crank-rocker whose tracing point is within `arm` of the crank's pin has less than `fob`.

    For a steering linkage `arm` is None, and the statement is about all designs within the bounds.

    `design` is the best design that the proof met, and `reached` is its error. That design keeps to
    no limit but the arm. The proof examined so many `boxes`. Unless it `is_complete`, it was cut
    short: `fob` is then still true, but further below `reached`. A design file keeps only `fob`
    and `arm`.
    """

    fob: float
    arm: float | None
    design: Any = field(default=None, compare=False)
    boxes: int = field(default=0, compare=False)
    is_complete: bool = field(default=True, compare=False)

    def __post_init__(self) -> None:
        require_number("the lower bound's fob", self.fob, 0)
        if self.arm is not None:
            require_length("the lower bound's arm", self.arm)

    @property
    def reached(self) -> float | None:
        return None if self.design is None else self.design.fob

    @property
    def gap(self) -> float | None:
        """By what share of `reached` the least possible error may be lower than that."""
        if self.reached is None:
            return None
        return 1 - self.fob / self.reached if self.reached else 0.0

    def scaled(self, times: float, doubt: float) -> "LowerBound":
        """With every length multiplied. Rounding may move the error's root by `doubt`."""
        root = max(times * math.sqrt(self.fob) * _JUST_UNDER_1 - doubt, 0.0)
        arm = self.arm and rounded_down(self.arm * times, 7)
        return LowerBound(rounded_down(root**2, 7), arm)

    def statement(self, unit: str = "") -> str:
        which = "steering linkage within the bounds"
        if self.arm is not None:
            arm = f"{rounded_down(self.arm, 4):g} {unit}".rstrip()
            which = f"crank-rocker whose tracing point is within {arm} of the crank's pin"
        return f"Proved: no {which} has an error (fob) below {rounded_down(self.fob, 5):g}."

    def __repr__(self) -> str:
        met = "" if self.reached is None else f"\nOne with an error of {self.reached:.5g} exists."
        return self.statement() + met + ("" if self.is_complete else "\nThe proof was cut short.")


def rounded_down(value: float, digits: int) -> float:
    """To so many significant digits. A bound that was rounded up might not be true."""
    return float(Context(digits, ROUND_FLOOR).create_decimal(repr(float(value))))


def rounded_up(value: float, digits: int) -> float:
    return float(Context(digits, ROUND_CEILING).create_decimal(repr(float(value))))
