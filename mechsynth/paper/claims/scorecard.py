"""All of the paper's claims together, and how they are shown."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from mechsynth.paper.claims import fourbar, verdicts
from mechsynth.paper.claims.claim import Claim, Topic, claims_table, scorecard_json, tally
from mechsynth.paper.claims.method import method_verdicts
from mechsynth.paper.claims.steering import steering_claims
from mechsynth.paper.claims.summary import findings
from mechsynth.paper.studies.results import Study
from mechsynth.paper.wording import counted
from mechsynth.table import Table
from mechsynth.text import escape

# Pale enough for dark text in either theme. The word is always there too.
_COLORS = {"reproduced": "#bfe8cf", "improved": "#c3e0f7", "differs": "#f8c4b4"}
_SLIP, _UNDECIDED = "#fbe8a6", "#e2e2e2"
_CELL = 'style="text-align:left;vertical-align:top"'


@dataclass(frozen=True, repr=False)
class Scorecard:
    """The paper's claims, each with what is printed, what is recomputed, and a verdict."""

    claims: tuple[Claim, ...]

    @classmethod
    def compute(cls, seed: int = 0, studies: str | Path | None = None) -> "Scorecard":
        """`seed` is for the counted probabilities. `studies` holds a folder for each study."""
        crossover, ordering, elitism, others = (
            Study(name, None if studies is None else Path(studies, name))
            for name in ("crossover", "ordering", "elitism", "other-searches")
        )
        claims = [
            *fourbar.hybrid_claims(crossover.of("hybrid")),
            *fourbar.timed_claims(
                crossover.of("timed"), crossover.of("timed-second-stage"), others.of("timed-longer")
            ),
            *fourbar.untimed_claims(crossover.of("untimed")),
            *steering_claims(others.of("steering")),
            *method_verdicts(seed, crossover, ordering, elitism),
        ]
        return cls(tuple(sorted(claims, key=lambda claim: Topic.ALL.index(claim.topic))))

    @classmethod
    def from_json(cls, text: str | bytes) -> "Scorecard":
        return cls(tuple(map(Claim.from_json, json.loads(text))))

    def to_json(self) -> str:
        return scorecard_json(self.claims)

    def shown_in(self, notebook: str) -> "Scorecard":
        """The claims whose evidence is in the notebook with this name or prefix."""
        return Scorecard(tuple(each for each in self if each.evidence.startswith(notebook)))

    def __iter__(self) -> Iterator[Claim]:
        return iter(self.claims)

    @property
    def summary(self) -> list[str]:
        return [f"{headline} {text}" for headline, text in findings(self.claims)]

    @property
    def tally(self) -> str:
        return tally(self)

    @property
    def table(self) -> Table:
        return claims_table(self)

    def __repr__(self) -> str:
        return repr(self.table)

    def _repr_html_(self) -> str:
        topics: dict[str, list[Claim]] = {}
        for claim in self:
            topics.setdefault(claim.topic or f"Section {claim.section}", []).append(claim)
        groups = "".join(
            f'<tbody><tr class="topic"><th colspan="4" style="text-align:left;padding-top:1.2em">'
            f'{escape(topic)} <small style="font-weight:normal">{escape(tally(rows))}</small>'
            f"</th></tr>\n{''.join(map(_row, rows))}</tbody>"
            for topic, rows in topics.items()
        )
        names = "verdict", "claim (section of the paper)", "printed", "recomputed"
        header = "".join(f"<th {_CELL}>{name}</th>" for name in names)
        return (
            '<div class="tex2jax_ignore mathjax_ignore"><table class="scorecard" '
            f'style="margin-left:0;table-layout:auto"><thead><tr>{header}</tr></thead>'
            f"{groups}</table></div>"
        )


def _row(claim: Claim) -> str:
    name = f"<b>{escape(claim.claim)}</b>"
    if claim.evidence:
        name = f'<a href="{escape(claim.evidence)}">{name}</a>'
    cells = (
        _badge(claim),
        f"{name} ({escape(claim.section)})<br>{escape(claim.reason)}{_under(claim)}",
        _value(claim.printed),
        _value(claim.recomputed),
    )
    return f"<tr>{''.join(f'<td {_CELL}>{cell}</td>' for cell in cells)}</tr>\n"


def _under(claim: Claim) -> str:
    items = "".join(
        f"<li>{_badge(row)} {escape(row.claim)}. Printed: {_value(row.printed)}. "
        f"Recomputed: {_value(row.recomputed)}. {escape(row.reason)}</li>"
        for row in claim.under
    )
    label = f"{counted(len(claim.under), 'related result')}, not counted again"
    return f"<details><summary>{label}</summary><ul>{items}</ul></details>" if items else ""


def _badge(claim: Claim) -> str:
    is_slip = claim.verdict in (verdicts.MISPRINT, verdicts.ROUNDING)
    color = _SLIP if is_slip else _COLORS.get(claim.status, _UNDECIDED)
    return (
        f'<span style="background-color:{color};color:#222;padding:1px 7px;border-radius:9px;'
        f'white-space:nowrap">{escape(claim.verdict)}</span>'
    )


def _value(value: float | str | None) -> str:
    return f"{value:.6g}" if isinstance(value, float) else escape(str(value or "none"))
