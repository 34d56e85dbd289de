"""Claims: what the paper prints, what is recomputed, and a status that follows from the two."""

import json
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from decimal import Decimal

from mechsynth.table import Table

REPRODUCED, IMPROVED, DIFFERS, NOT_CHECKABLE = "reproduced", "improved", "differs", "not checkable"


@dataclass(frozen=True)
class Claim:
    section: str
    claim: str
    printed: float | str
    recomputed: float | str | None
    status: str
    reason: str


def agrees(printed: str, value: float) -> bool:
    """Whether the printed digits are the value, rounded or (the paper's habit) cut short."""
    digits = Decimal(printed)
    last = 10.0 ** int(digits.as_tuple().exponent)
    excess = math.copysign(1, digits) * (value - float(digits))
    return -last / 2 <= excess < last


@dataclass(frozen=True)
class Section:
    """Makes the claims of one section of the paper."""

    name: str

    def number(self, claim: str, printed: str, value: float, note: str = "") -> Claim:
        """A value that should come out as printed."""
        if agrees(printed, value):
            status, reason = REPRODUCED, "Agrees to the printed digits."
        else:
            status, reason = DIFFERS, f"Off by {value / float(printed) - 1:+.2%}."
        return self._numeric(claim, printed, value, status, f"{reason} {note}")

    def search(self, claim: str, printed: str, value: float, sound: bool, note: str = "") -> Claim:
        """The result of a search, where lower is better if the design is sound."""
        if not sound:
            status, reason = DIFFERS, "The design found breaks a constraint."
        elif agrees(printed, value):
            status, reason = REPRODUCED, "Reaches the printed value."
        else:
            status, side = (IMPROVED, "below") if value < float(printed) else (DIFFERS, "above")
            reason = f"{abs(value / float(printed) - 1):.2%} {side} the printed value."
        return self._numeric(claim, printed, value, status, f"{reason} {note}")

    def statement(self, claim: str, printed: str, found: str, holds: bool, reason: str) -> Claim:
        return Claim(self.name, claim, printed, found, REPRODUCED if holds else DIFFERS, reason)

    def not_checkable(self, claim: str, printed: str, ours: str | None, reason: str) -> Claim:
        return Claim(self.name, claim, printed, ours, NOT_CHECKABLE, reason)

    def _numeric(self, claim: str, printed: str, value: float, status: str, reason: str) -> Claim:
        recomputed = float(f"{value:.6g}") if math.isfinite(value) else None
        return Claim(self.name, claim, float(printed), recomputed, status, reason.strip())


def claims_table(claims: Iterable[Claim], title: str = "") -> Table:
    header = ["section", "claim", "printed", "recomputed", "status", "reason"]
    return Table(header, ([getattr(claim, name) for name in header] for claim in claims), title, 6)


def tally(claims: Iterable[Claim]) -> str:
    counts = Counter(claim.status for claim in claims)
    parts = (
        f"{counts[status]} {status}" for status in (REPRODUCED, IMPROVED, DIFFERS, NOT_CHECKABLE)
    )
    return f"{counts.total()} claims: " + ", ".join(parts).replace("differs", "differ")


def scorecard_json(claims: Iterable[Claim]) -> str:
    return json.dumps([asdict(claim) for claim in claims], indent=1, allow_nan=False) + "\n"
