"""A claim: what the paper prints, what is recomputed, and a verdict that follows from the two."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from typing import Any

from mechsynth.table import Table

HOLDS, IMPROVED, FAILS = "holds", "improved", "does not hold"
MISPRINT, ROUNDING = "misprint", "rounding"
INCONCLUSIVE, NOT_CHECKABLE = "inconclusive", "not checkable"
# Each verdict's coarser status, which is the released field.
STATUS = {
    HOLDS: "reproduced",
    IMPROVED: "improved",
    MISPRINT: "differs",
    ROUNDING: "differs",
    FAILS: "differs",
    INCONCLUSIVE: "not checkable",
    NOT_CHECKABLE: "not checkable",
}
_SAID = {
    HOLDS: ("holds", "hold"),
    IMPROVED: ("is improved on", "are improved on"),
    MISPRINT: ("is a misprint", "are misprints"),
    ROUNDING: ("is a rounding", "are roundings"),
    FAILS: ("does not hold", "do not hold"),
    INCONCLUSIVE: ("is inconclusive", "are inconclusive"),
    NOT_CHECKABLE: ("is not checkable", "are not checkable"),
}
DESIGNS, SEARCHES, CROSSOVER, TRANSFORMATIONS, DETAILS = TOPICS = (
    "The printed designs",
    "The searches",
    "The crossover rate",
    "The sort and T",
    "Examples, formulas and other figures",
)


@dataclass(frozen=True)
class Claim:
    """`evidence` is a notebook and a heading in it. The rows `under` a claim are not counted."""

    section: str
    claim: str
    printed: float | str
    recomputed: float | str | None
    status: str
    reason: str
    verdict: str = ""
    topic: str = ""
    evidence: str = ""
    under: Sequence["Claim"] = ()

    def __post_init__(self) -> None:
        # A row that has only the released fields takes its status as its verdict.
        object.__setattr__(self, "verdict", self.verdict or self.status)

    @classmethod
    def from_json(cls, entry: dict[str, Any]) -> "Claim":
        under = tuple(map(cls.from_json, entry.get("under", ())))
        return cls(**{**entry, "under": under})

    def over(self, *rows: "Claim") -> "Claim":
        return replace(self, under=rows)


def filed(topic: str, notebook: str, heading: str, *claims: Claim) -> list[Claim]:
    evidence = f"{notebook}.ipynb#{anchor(heading)}"
    return [
        replace(
            claim,
            topic=topic,
            evidence=evidence,
            under=tuple(filed(topic, notebook, heading, *claim.under)),
        )
        for claim in claims
    ]


def anchor(heading: str) -> str:
    """As JupyterLab names it, so that one link serves the notebooks and the report."""
    return heading.replace(" ", "-")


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
    return HOLDS if holds else slip if explained else FAILS


def worst_of(consequences: Iterable[Claim]) -> str:
    """The verdict on their common cause."""
    verdicts = {claim.verdict for claim in consequences}
    return next(word for word in (FAILS, MISPRINT, ROUNDING, HOLDS) if word in verdicts)


@dataclass(frozen=True)
class Section:
    """Makes the claims of one section of the paper."""

    name: str

    def claim(
        self, claim: str, printed: float | str, found: float | str | None, verdict: str, reason: str
    ) -> Claim:
        if isinstance(found, float):
            found = float(f"{found:.6g}") if math.isfinite(found) else None
        return Claim(self.name, claim, printed, found, STATUS[verdict], reason.strip(), verdict)

    def number(
        self, claim: str, printed: str, value: float, note: str = "", corrected: float = math.nan
    ) -> Claim:
        """A value that should come out as printed, or as `corrected` if there is a misprint."""
        verdict = judged(agrees(printed, value), MISPRINT, agrees(printed, corrected))
        reason = "Agrees to the printed digits."
        if verdict != HOLDS:
            reason = f"Off by {value / float(printed) - 1:+.2%}."
        return self.claim(claim, float(printed), value, verdict, f"{reason} {note}")


def claims_table(claims: Iterable[Claim], title: str = "") -> Table:
    header = ["section", "claim", "printed", "recomputed", "status", "reason", "verdict"]
    rows = (
        [*(getattr(row, name) for name in header), "" if row is claim else claim.claim]
        for claim in claims
        for row in (claim, *claim.under)
    )
    return Table([*header, "counted under"], rows, title, 6)


def counted_verdicts(claims: Iterable[Claim]) -> list[str]:
    """Such as "3 hold" and "1 is a misprint"."""
    counts = Counter(claim.verdict for claim in claims)
    return [
        f"{counts[word]} {_SAID.get(word, (word, word))[counts[word] > 1]}"
        for word in dict.fromkeys([*STATUS, *counts])
        if counts[word]
    ]


def tally(claims: Iterable[Claim]) -> str:
    rows = list(claims)
    return f"{len(rows)} claim{'s' * (len(rows) != 1)}: {', '.join(counted_verdicts(rows))}"


def scorecard_json(claims: Iterable[Claim]) -> str:
    return json.dumps([asdict(claim) for claim in claims], indent=1, allow_nan=False) + "\n"
