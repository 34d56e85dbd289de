"""A claim: what the paper prints, what is recomputed, and a verdict that follows from the two."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from mechsynth.paper.claims.verdicts import FAILS, HOLDS, MISPRINT, ROUNDING, WORDS, agrees, judged
from mechsynth.paper.wording import counted, listed
from mechsynth.table import Table


class Topic:
    """The groups of the scorecard."""

    DESIGNS = "The printed designs"
    SEARCHES = "The searches"
    CROSSOVER = "The crossover rate"
    ADDITIONS = "The sort and T"
    DETAILS = "Examples, formulas and other figures"
    ALL = DESIGNS, SEARCHES, CROSSOVER, ADDITIONS, DETAILS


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
    rows = []
    for claim in claims:
        under = filed(topic, notebook, heading, *claim.under)
        rows.append(replace(claim, topic=topic, evidence=evidence).over(*under))
    return rows


def anchor(heading: str) -> str:
    """As JupyterLab names it, so that one link serves the notebooks and the report."""
    return heading.replace(" ", "-")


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
        status, *_ = WORDS[verdict]
        return Claim(self.name, claim, printed, found, status, reason.strip(), verdict)

    def number(
        self, claim: str, printed: str, value: float, note: str = "", corrected: float = math.nan
    ) -> Claim:
        """A value that should come out as printed, or as `corrected` if there is a misprint."""
        verdict = judged(agrees(printed, value), MISPRINT, agrees(printed, corrected))
        reason = "Our value agrees with every printed digit."
        if verdict != HOLDS:
            reason = f"Our value differs from the printed one by {value / float(printed) - 1:+.2%}."
        return self.claim(claim, float(printed), value, verdict, f"{reason} {note}")


def claims_table(claims: Iterable[Claim], title: str = "") -> Table:
    header = ["section", "claim", "printed", "recomputed", "status", "reason", "verdict"]
    rows = (
        [*(getattr(row, name) for name in header), "" if row is claim else claim.claim]
        for claim in claims
        for row in (claim, *claim.under)
    )
    return Table([*header, "counted under"], rows, title, 6)


def tally(claims: Iterable[Claim]) -> str:
    """Such as "4 claims: 3 hold and 1 is a misprint"."""
    counts = Counter(claim.verdict for claim in claims)
    if not counts:
        return "no claims"
    known = [counted(counts[word], *WORDS[word][1:]) for word in WORDS if word in counts]
    # An older file has a status in place of each verdict.
    others = [f"{counts[word]} {word}" for word in counts if word not in WORDS]
    return f"{counted(counts.total(), 'claim')}: {listed(known + others)}"


def scorecard_json(claims: Iterable[Claim]) -> str:
    return json.dumps([asdict(claim) for claim in claims], indent=1, allow_nan=False) + "\n"
