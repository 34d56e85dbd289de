"""The verdict on the paper in plain words: a sentence for each topic, made from its rows."""

from collections.abc import Sequence

from mechsynth.paper.claims.claim import (
    CROSSOVER,
    DESIGNS,
    DETAILS,
    FAILS,
    HOLDS,
    IMPROVED,
    MISPRINT,
    ROUNDING,
    SEARCHES,
    TRANSFORMATIONS,
    Claim,
    counted_verdicts,
)
from mechsynth.paper.remarks import listed, share


def summary(claims: Sequence[Claim]) -> list[str]:
    writers = {
        DESIGNS: _designs,
        SEARCHES: _searches,
        CROSSOVER: _crossover,
        TRANSFORMATIONS: _transformations,
        DETAILS: _details,
    }
    return [
        write(rows)
        for topic, write in writers.items()
        if (rows := [claim for claim in claims if claim.topic == topic])
    ]


def _with(rows: Sequence[Claim], *verdicts: str) -> list[Claim]:
    return [row for row in rows if row.verdict in verdicts]


def _held(rows: Sequence[Claim]) -> str:
    return share(len(_with(rows, HOLDS, IMPROVED)), len(rows))


def _designs(rows: Sequence[Claim]) -> str:
    checks = [row for row in rows if "crank-rocker" in row.claim]
    errors = [row for row in rows if row.claim.startswith("fob of")]
    off = [
        f"{row.claim.removeprefix('fob of ')} is off by "
        f"{abs(float(row.recomputed or 0) / float(row.printed) - 1):.0%}"
        for row in _with(errors, FAILS)
    ]
    return (
        f"{_held(checks).capitalize()} printed four-bars work, and {_held(errors)} printed designs "
        f"give the printed error{'; ' + listed(off) if off else ''}."
    )


def _searches(rows: Sequence[Claim]) -> str:
    return (
        "With a good crossover rate, its method matches or beats its results in "
        f"{_held(rows)} searches."
    )


def _crossover(rows: Sequence[Claim]) -> str:
    advice = f"Its advice to set that rate to {rows[0].printed}"
    if not (beaten := _with(rows, FAILS)):
        return f"{advice} is confirmed on {_held(rows)} tasks, and refuted on none."
    better = listed(dict.fromkeys(str(row.recomputed) for row in beaten), "or")
    return f"{advice} does not hold: {better} does better on {share(len(beaten), len(rows))} tasks."


def _transformations(rows: Sequence[Claim]) -> str:
    plain = [row for row in _with(rows, FAILS) if row.claim.startswith("Plain DE")]
    even_so = "".join(f"; even without them, {row.recomputed} on its hardest task" for row in plain)
    verdicts = listed(counted_verdicts(rows))
    return f"Of {len(rows)} claims for its two additions to DE, {verdicts}{even_so}."


def _details(rows: Sequence[Claim]) -> str:
    slips, failing = _with(rows, MISPRINT, ROUNDING), _with(rows, FAILS)
    return (
        f"Of the remaining differences, {share(len(slips), len(slips) + len(failing))} are "
        "misprints or roundings, each explained by one correction."
    )
