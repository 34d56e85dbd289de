"""The verdicts that a claim can get, and the rules that compare a value with a printed one."""

import math
from decimal import Decimal

HOLDS, IMPROVED, FAILS = "holds", "improved", "does not hold"
MISPRINT, ROUNDING = "misprint", "rounding"
INCONCLUSIVE, NOT_CHECKABLE = "inconclusive", "not checkable"
# Each verdict's coarser status in scorecard.json, and how it is said of one claim and of several.
WORDS = {
    HOLDS: ("reproduced", "holds", "hold"),
    IMPROVED: ("improved", "is a result that we improve on", "are results that we improve on"),
    MISPRINT: ("differs", "is a misprint", "are misprints"),
    ROUNDING: ("differs", "differs only by rounding", "differ only by rounding"),
    FAILS: ("differs", "does not hold", "do not hold"),
    INCONCLUSIVE: ("not checkable", "is inconclusive", "are inconclusive"),
    NOT_CHECKABLE: ("not checkable", "cannot be checked", "cannot be checked"),
}


def agrees(printed: str, value: float) -> bool:
    """Whether the printed digits are the value, rounded or (the paper's habit) cut short."""
    digits = Decimal(printed)
    last = 10.0 ** int(digits.as_tuple().exponent)
    excess = math.copysign(1, digits) * (value - float(digits))
    return -last / 2 <= excess < last


def reaches(printed: str, value: float) -> bool:
    return value < float(printed) or agrees(printed, value)


def judged(holds: bool, slip: str = FAILS, explained: bool = False) -> str:
    """A failure is only a `slip` if one stated correction was computed, and it `explained` all."""
    if holds:
        return HOLDS
    return slip if explained else FAILS
