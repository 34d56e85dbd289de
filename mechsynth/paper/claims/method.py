"""The paper's claims about its method, each decided by a fixed rule from the studies' data."""

import json
import math

import numpy as np

from mechsynth.paper import printed
from mechsynth.paper.claims.claim import Claim, Section
from mechsynth.paper.recipes import RATES
from mechsynth.paper.studies.results import STORED, Results, compare, interval, median, rate_text
from mechsynth_core.evolution.elitism import grashof_slack

_SECTIONS = {
    "hybrid": Section("IV"),
    "timed": Section("V"),
    "timed-second-stage": Section("V"),
    "untimed": Section("VI"),
    "steering": Section("VII"),
}
_OUTCOMES = {-1: "better", 0: "no clear difference", 1: "worse"}


def crossover_verdicts(results: Results) -> list[Claim]:
    """The claim stands unless some other rate is significantly better."""
    claims = []
    for problem in dict.fromkeys(sample.case.problem for sample in results.samples):
        (chosen,) = results.of(problem, rate=printed.CROSSOVER)
        others = [sample for sample in results.of(problem) if sample is not chosen]
        better = [each for each in others if compare(each.fob, chosen.fob, len(others))[0] < 0]
        best = min([chosen, *others], key=lambda each: (median(each.fob), median(each.speed)))
        claims.append(
            _SECTIONS[problem].statement(
                f"Cr = 0.3 is best ({problem})",
                "0.3" if problem != "untimed" else "0.3 (said of IV and V)",
                f"{best.case.crossover:g}",
                not better,
                f"{len(better)} of {len(others)} other rates are significantly better. Successes: "
                f"{rate_text(chosen.successes, len(chosen.rows))} at 0.3, "
                f"{rate_text(best.successes, len(best.rows))} at {best.case.crossover:g}.",
            )
        )
    return claims


def ordering_verdicts(results: Results) -> list[Claim]:
    claims = []
    for problem in ("hybrid", "untimed"):
        contests = [("penalty", "speed", "is faster than a penalty")]
        if problem == "untimed":  # only here does the paper say that a penalty does not work
            contests.append(("penalty", "fob", "ends lower than a penalty"))
        contests.append(("cells", "fob", "ends lower than discretising"))
        for rival, measure, claim in contests:
            claims.append(_contest(results, problem, "sort", rival, measure, f"The sort {claim}"))
        in_order = np.concatenate([each.column("in_order") for each in results.of(problem, "sort")])
        disordered = int((in_order == 0).sum())
        claims.append(
            _SECTIONS[problem].statement(
                f"With the sort, runs end in order ({problem})",
                "always",
                f"out of order: {rate_text(disordered, len(in_order))}",
                disordered == 0,
                "Both rates together. Crossing two sorted vectors need not give a sorted one.",
            )
        )
    return claims


def elitism_verdicts(results: Results) -> list[Claim]:
    rivals = {"uniform": "a random", "redrawn": "a redrawn", "penalised": "a penalised"}
    claims = [
        _contest(results, problem, "T", rival, "speed", f"T is faster than {name} population")
        for problem in ("timed", "untimed")
        for rival, name in rivals.items()
    ]
    for rate in RATES:
        (plain,), (both,) = (results.of("untimed", method, rate) for method in ("plain", "T"))
        claims.append(
            _SECTIONS["untimed"].statement(
                f"Plain DE fails on 27 variables (Cr = {rate:g})",
                "fails",
                f"successes: {rate_text(plain.successes, len(plain.rows))}",
                plain.successes == 0,
                f"With both transformations: {rate_text(both.successes, len(both.rows))}. "
                f"Median fob {median(plain.column('fob')):.3g} without them, "
                f"{median(both.column('fob')):.3g} with.",
            )
        )
    return claims


def _contest(
    results: Results, problem: str, ours: str, rival: str, measure: str, claim: str
) -> Claim:
    """The claim stands if the paper's method is significantly better at the paper's Cr."""
    outcomes, medians = [], []
    for rate in RATES:
        first, second = (
            getattr(results.of(problem, method, rate)[0], measure) for method in (ours, rival)
        )
        outcomes.append(compare(first, second))
        medians.append(f"{median(first):.4g} against {median(second):.4g}")
    what = "generations to 0.05" if measure == "speed" else "fob"
    reason = " ".join(
        f"Cr = {rate:g}: {_OUTCOMES[side]} (p = {p:.1g})."
        for rate, (side, p) in zip(RATES, outcomes, strict=True)
    )
    found = f"median {what}: {medians[0]}"
    return _SECTIONS[problem].statement(
        f"{claim} ({problem})", "yes", found, outcomes[0][0] < 0, reason
    )


def probability_verdicts(seed: int, trials: int = 2_000_000) -> list[Claim]:
    """Counted in random draws. The claim stands if it is inside the 99.9% interval."""
    rng, ordered, grashof = np.random.default_rng(seed), 0, 0
    for _ in range(20):
        draws = rng.random((trials // 20, 7))
        ordered += int((np.diff(draws) > 0).all(axis=1).sum())
        grashof += int((grashof_slack(draws[:, :4]) > 0).sum())
    claims = []
    for problem, claim, text, chance, count in (
        (
            "hybrid",
            "Chance that 7 random angles are in order",
            "1/7!",
            1 / math.factorial(7),
            ordered,
        ),
        ("timed", "Chance that 4 random lengths are Grashof", "0.5", 0.5, grashof),
    ):
        low, high = interval(count, trials, 0.999)
        reason = f"{count:,} of {trials:,} draws; 99.9% interval {low:.4g} to {high:.4g}."
        found = f"{count / trials:.4g}"
        claims.append(
            _SECTIONS[problem].statement(claim, text, found, low <= chance <= high, reason)
        )
    reason = "Too rare to count. It follows from the same symmetry as 1/7!."
    claim = "Chance that 18 random angles are in order"
    return [
        *claims,
        _SECTIONS["untimed"].not_checkable(claim, "1/18!", f"{1 / math.factorial(18):.3g}", reason),
    ]


def time_verdicts() -> list[Claim]:
    """Our stored times beside the paper's, which only its own machine could confirm."""
    stored = json.loads((STORED / "times.json").read_text(encoding="utf-8"))
    reason = f"The paper: {printed.HARDWARE}. Ours: one core of an {stored['cpu']}, numba."
    return [
        _SECTIONS[name.partition(",")[0]].not_checkable(
            f"Running time ({name})", f"{text} s", f"{stored['seconds'][name]:.2g} s", reason
        )
        for name, text in printed.SECONDS.items()
    ]


def stored_verdicts(seed: int) -> list[Claim]:
    return [
        *crossover_verdicts(Results("crossover")),
        *ordering_verdicts(Results("ordering")),
        *elitism_verdicts(Results("elitism")),
        *probability_verdicts(seed),
        *time_verdicts(),
    ]
