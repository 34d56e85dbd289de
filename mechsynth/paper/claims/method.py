"""The paper's claims about its method, each decided by a fixed rule from the studies' data."""

import json
import math
from collections.abc import Collection

import numpy as np

from mechsynth.paper import printed
from mechsynth.paper.claims.claim import (
    CROSSOVER,
    DETAILS,
    FAILS,
    HOLDS,
    INCONCLUSIVE,
    NOT_CHECKABLE,
    TRANSFORMATIONS,
    Claim,
    Section,
    filed,
    judged,
)
from mechsynth.paper.recipes import RATES
from mechsynth.paper.studies.results import (
    STORED,
    Study,
    best_sample,
    compare,
    interval,
)
from mechsynth_core.evolution.elitism import grashof_slack

_SECTIONS = {
    "hybrid": Section("IV"),
    "timed": Section("V"),
    "timed-second-stage": Section("V"),
    "untimed": Section("VI"),
    "steering": Section("VII"),
}
_OUTCOMES = {-1: "better", 0: "no clear difference", 1: "worse"}


def crossover_verdicts(results: Study) -> list[Claim]:
    """The paper says so of two tasks. It does not say in which box it swept the timed one."""
    hybrid, timed, second_stage = (
        _best_rate(results, problem) for problem in ("hybrid", "timed", "timed-second-stage")
    )
    return filed(CROSSOVER, "claims", "The crossover rate", hybrid, timed.over(second_stage))


def ordering_verdicts(results: Study) -> list[Claim]:
    claims = []
    for problem in ("hybrid", "untimed"):
        contests = [("penalty", "speed", "is faster than a penalty")]
        if problem == "untimed":  # only here does the paper say that a penalty does not work
            contests.append(("penalty", "fob", "ends lower than a penalty"))
        contests.append(("cells", "fob", "ends lower than discretising"))
        for rival, measure, claim in contests:
            claims.append(_contest(results, problem, "sort", rival, measure, f"The sort {claim}"))
    return filed(TRANSFORMATIONS, "claims", "The sort", *claims, _order_claim(results))


def elitism_verdicts(results: Study) -> list[Claim]:
    rivals = {"uniform": "a random", "penalised": "a penalised"}
    contests = (
        _contest(results, problem, "T", rival, "speed", f"T is faster than {name} population")
        for problem in ("timed", "untimed")
        for rival, name in rivals.items()
    )
    return [
        *filed(TRANSFORMATIONS, "claims", "The elitist population", *contests),
        *filed(TRANSFORMATIONS, "claims", "Plain DE", _plain_claim(results)),
    ]


def _by_tests(sides: Collection[int]) -> str:
    """It holds if it wins every test, and does not if it loses one. Otherwise we cannot tell."""
    return FAILS if max(sides) > 0 else HOLDS if max(sides) < 0 else INCONCLUSIVE


def _best_rate(results: Study, problem: str) -> Claim:
    chosen, samples = results.one(problem, "paper", printed.CROSSOVER), results.of(problem)
    others, best = [each for each in samples if each is not chosen], best_sample(samples)
    sides = [compare(chosen.fob, each.fob, len(others))[0] for each in others]
    return _SECTIONS[problem].claim(
        f"Cr = 0.3 is best ({problem})",
        f"{printed.CROSSOVER}",
        f"{best.case.crossover:g}",
        _by_tests(sides),
        f"{sides.count(1)} of {len(others)} other rates are significantly better. Successes: "
        f"{chosen.score} at 0.3, {best.score} at {best.case.crossover:g}.",
    )


def _contest(
    results: Study, problem: str, ours: str, rival: str, measure: str, claim: str
) -> Claim:
    """One test at the paper's rate, and one at the highest that it tried."""
    sides, reasons = [], []
    for rate in RATES:
        first, second = (results.one(problem, method, rate) for method in (ours, rival))
        side, p, medians = first.against(second, measure)
        sides.append(side)
        reasons.append(f"Cr = {rate:g}: {_OUTCOMES[side]} ({medians}, p = {p:.1g}).")
    what = "generations to 0.05" if measure == "speed" else "fob"
    found = f"better at {sides.count(-1)} of {len(sides)} rates"
    reason = f"Median {what} at {' '.join(reasons)}"
    return _SECTIONS[problem].claim(f"{claim} ({problem})", "yes", found, _by_tests(sides), reason)


def _order_claim(results: Study) -> Claim:
    samples = [each for each in results.samples if each.case.method == "sort"]
    in_order = np.concatenate([each.column("in_order") for each in samples])
    return _SECTIONS["hybrid"].claim(
        "The sort rules out a result that is out of order",
        "yes",
        f"{in_order.sum():.0f} of {len(in_order)} runs end in order",
        judged(bool(in_order.all())),
        "Both tasks and both rates. Two sorted vectors may cross into an unsorted one.",
    )


def _plain_claim(results: Study) -> Claim:
    """A failure says nothing at a rate where the paper's own method fails too."""
    rows, section = [], _SECTIONS["untimed"]
    for rate in RATES:
        plain, both = (results.one("untimed", method, rate) for method in ("plain", "T"))
        rows.append(
            section.claim(
                f"Plain DE fails on 27 variables (Cr = {rate:g})",
                "fails",
                f"{plain.score} runs succeed",
                FAILS if plain.successes else HOLDS if both.successes else INCONCLUSIVE,
                f"With both transformations {both.score} do. Median generations to 0.05: "
                f"{plain.typical('speed')} without them, {both.typical('speed')} with.",
            )
        )
    deciding = min(rows, key=lambda row: (FAILS, HOLDS, INCONCLUSIVE).index(row.verdict))
    reason = f"At Cr = {RATES[rows.index(deciding)]:g}. {deciding.reason}"
    claim = "Plain DE fails on 27 variables"
    return section.claim(claim, "fails", deciding.recomputed, deciding.verdict, reason).over(*rows)


def probability_verdicts(seed: int, trials: int = 2_000_000) -> list[Claim]:
    """Counted in random draws. The claim stands if it is inside the 99.9% interval."""
    rng, ordered, grashof = np.random.default_rng(seed), 0, 0
    for _ in range(20):
        draws = rng.random((trials // 20, 7))
        ordered += int((np.diff(draws) > 0).all(axis=1).sum())
        grashof += int((grashof_slack(draws[:, :4]) > 0).sum())

    def counted(problem: str, claim: str, text: str, chance: float, count: int) -> Claim:
        low, high = interval(count, trials, 0.999)
        reason = f"{count:,} of {trials:,} draws; 99.9% interval {low:.4g} to {high:.4g}."
        verdict = judged(low <= chance <= high)
        return _SECTIONS[problem].claim(claim, text, f"{count / trials:.4g}", verdict, reason)

    eighteen = _SECTIONS["untimed"].claim(
        "Chance that 18 random angles are in order",
        "1/18!",
        f"{1 / math.factorial(18):.3g}",
        NOT_CHECKABLE,
        "Too rare to count. It follows from the same symmetry as 1/7!.",
    )
    seven, chance = "Chance that 7 random angles are in order", 1 / math.factorial(7)
    return filed(
        DETAILS,
        "claims",
        "Probabilities and running times",
        counted("hybrid", seven, "1/7!", chance, ordered).over(eighteen),
        counted("timed", "Chance that 4 random lengths are Grashof", "0.5", 0.5, grashof),
    )


def time_verdicts() -> list[Claim]:
    """Our stored times beside the paper's, which only its own machine could confirm."""
    stored = json.loads((STORED / "times.json").read_text(encoding="utf-8"))
    seconds = stored["seconds"]
    rows = (
        _SECTIONS[name.partition(",")[0]].claim(
            f"Running time ({name})", f"{text} s", f"{seconds[name]:.2g} s", NOT_CHECKABLE, ""
        )
        for name, text in printed.SECONDS.items()
    )
    claim = _SECTIONS["untimed"].claim(
        "A run takes under two minutes",
        "30 to 120 s",
        f"{min(seconds.values()):.2g} to {max(seconds.values()):.2g} s",
        NOT_CHECKABLE,
        f"The paper: {printed.HARDWARE}. Ours: one core of an {stored['cpu']}, numba.",
    )
    return filed(DETAILS, "claims", "Probabilities and running times", claim.over(*rows))


def stored_verdicts(seed: int) -> list[Claim]:
    return method_verdicts(seed, *map(Study, ("crossover", "ordering", "elitism")))


def method_verdicts(seed: int, crossover: Study, ordering: Study, elitism: Study) -> list[Claim]:
    return [
        *crossover_verdicts(crossover),
        *ordering_verdicts(ordering),
        *elitism_verdicts(elitism),
        *probability_verdicts(seed),
        *time_verdicts(),
    ]
