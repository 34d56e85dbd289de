"""The paper's claims about its method, each decided by a fixed rule from the studies' data."""

import json
import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from mechsynth.paper import printed
from mechsynth.paper.claims.claim import Claim, Section, Topic, filed
from mechsynth.paper.claims.verdicts import FAILS, HOLDS, INCONCLUSIVE, NOT_CHECKABLE, judged
from mechsynth.paper.recipes import RATES
from mechsynth.paper.studies.results import STORED, Study, best_sample, compare, interval
from mechsynth.paper.wording import counted, share
from mechsynth_core.evolution.elitism import grashof_slack

_SECTIONS = {
    "hybrid": Section("IV"),
    "timed": Section("V"),
    "timed-second-stage": Section("V"),
    "untimed": Section("VI"),
    "steering": Section("VII"),
}
_OUTCOMES = {-1: "it was better", 0: "there was no clear difference", 1: "it was worse"}


def crossover_verdicts(results: Study) -> list[Claim]:
    """The paper says so of two tasks. It does not say in which box it swept the timed one."""
    hybrid, timed, second_stage = (
        _best_rate(results, problem) for problem in ("hybrid", "timed", "timed-second-stage")
    )
    return filed(Topic.CROSSOVER, "claims", "The crossover rate", hybrid, timed.over(second_stage))


def ordering_verdicts(results: Study) -> list[Claim]:
    claims = []
    for problem in ("hybrid", "untimed"):
        contests = [("penalty", "speed", "is faster than a penalty")]
        if problem == "untimed":  # only here does the paper say that a penalty does not work
            contests.append(("penalty", "fob", "ends lower than a penalty"))
        contests.append(("cells", "fob", "ends lower than discretising"))
        for rival, measure, claim in contests:
            claims.append(_contest(results, problem, "sort", rival, measure, f"The sort {claim}"))
    return filed(Topic.ADDITIONS, "claims", "The sort", *claims, _order_claim(results))


def elitism_verdicts(results: Study) -> list[Claim]:
    rivals = {"uniform": "a random", "penalised": "a penalised"}
    contests = (
        _contest(results, problem, "T", rival, "speed", f"T is faster than {name} population")
        for problem in ("timed", "untimed")
        for rival, name in rivals.items()
    )
    return [
        *filed(Topic.ADDITIONS, "claims", "The elitist population", *contests),
        *filed(Topic.ADDITIONS, "claims", "Plain DE", _plain_claim(results)),
    ]


def _by_tests(sides: Collection[int]) -> str:
    """It holds if it wins every test, and does not if it loses one. Otherwise we cannot tell."""
    return {-1: HOLDS, 0: INCONCLUSIVE, 1: FAILS}[max(sides)]


def _best_rate(results: Study, problem: str) -> Claim:
    chosen = results.one(problem, "paper", printed.CROSSOVER)
    best = best_sample(results.of(problem))
    others = [each for each in results.of(problem) if each is not chosen]
    sides = [compare(chosen.fob, each.fob, len(others))[0] for each in others]
    return _SECTIONS[problem].claim(
        f"Cr = 0.3 is best ({problem})",
        f"{printed.CROSSOVER}",
        f"{best.case.crossover:g}",
        _by_tests(sides),
        f"{share(sides.count(1), len(others), 'other rate').capitalize()} did clearly better. "
        f"With Cr = 0.3, {chosen.outcome}. With the best rate, {best.outcome}.",
    )


def _contest(
    results: Study, problem: str, ours: str, rival: str, measure: str, claim: str
) -> Claim:
    """One test at the paper's rate, and one at the highest that it tried."""
    what = "generations to reach a fob of 0.05" if measure == "speed" else "final fob"
    reason = f"We compared the median {what}."
    sides = []
    for rate in RATES:
        first, second = (results.one(problem, method, rate) for method in (ours, rival))
        side, p, medians = first.against(second, measure)
        sides.append(side)
        reason += f" With Cr = {rate:g}, {_OUTCOMES[side]} ({medians}, p = {p:.1g})."
    found = f"better at {sides.count(-1)} of {len(sides)} rates"
    return _SECTIONS[problem].claim(f"{claim} ({problem})", "yes", found, _by_tests(sides), reason)


def _order_claim(results: Study) -> Claim:
    samples = [each for each in results.samples if each.case.method == "sort"]
    in_order = np.concatenate([each.column("in_order") for each in samples])
    count = int(in_order.sum())
    runs = counted(len(in_order), "run")
    return _SECTIONS["hybrid"].claim(
        "The sort rules out a result that is out of order",
        "yes",
        counted(count, f"of {runs} ends in order", f"of {runs} end in order"),
        judged(bool(in_order.all())),
        f"On both tasks and at both rates together, {share(count, len(in_order), 'run')} ended in "
        "order. A mixture of two sorted lists may be unsorted.",
    )


def _plain_claim(results: Study) -> Claim:
    """A failure says nothing at a rate where the paper's own method fails too."""
    claim = "Plain DE fails on 27 variables"
    rows = []
    for rate in RATES:
        plain, both = (results.one("untimed", method, rate) for method in ("plain", "T"))
        runs = counted(len(plain.rows), "run")
        found = counted(plain.successes, f"of {runs} succeeds", f"of {runs} succeed")
        verdict = judged(not plain.successes) if plain.successes or both.successes else INCONCLUSIVE
        reason = (
            f"With Cr = {rate:g} and neither the sort nor T, {plain.outcome}, and the median run "
            f"{plain.median_run('speed')}. With both, {both.outcome}, and the median run "
            f"{both.median_run('speed')}."
        )
        name = f"{claim} (Cr = {rate:g})"
        rows.append(_SECTIONS["untimed"].claim(name, "fails", found, verdict, reason))
    deciding = min(rows, key=lambda row: (FAILS, HOLDS, INCONCLUSIVE).index(row.verdict))
    return replace(deciding, claim=claim).over(*rows)


def probability_verdicts(seed: int, trials: int = 2_000_000) -> list[Claim]:
    """Counted in random draws. The claim stands if it is inside the 99.9% interval."""
    rng = np.random.default_rng(seed)
    ordered = grashof = 0
    for _ in range(20):
        draws = rng.random((trials // 20, 7))
        ordered += int((np.diff(draws) > 0).all(axis=1).sum())
        grashof += int((grashof_slack(draws[:, :4]) > 0).sum())

    def by_count(problem: str, claim: str, text: str, chance: float, count: int) -> Claim:
        low, high = interval(count, trials, 0.999)
        reason = f"We counted {count:,} in {trials:,} random draws. With 99.9% confidence, "
        reason += f"the chance is between {low:.4g} and {high:.4g}."
        verdict = judged(low <= chance <= high)
        return _SECTIONS[problem].claim(claim, text, f"{count / trials:.4g}", verdict, reason)

    eighteen = _SECTIONS["untimed"].claim(
        "Chance that 18 random angles are in order",
        "1/18!",
        f"{1 / math.factorial(18):.3g}",
        NOT_CHECKABLE,
        "This is too rare to count. The reasoning is the same as for 7 angles.",
    )
    claim = "Chance that 7 random angles are in order"
    seven = by_count("hybrid", claim, "1/7!", 1 / math.factorial(7), ordered).over(eighteen)
    four = by_count("timed", "Chance that 4 random lengths are Grashof", "0.5", 0.5, grashof)
    return filed(Topic.DETAILS, "claims", "Probabilities and running times", seven, four)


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
        f"The paper used an {printed.HARDWARE}. We used one core of an {stored['cpu']}, and numba.",
    )
    return filed(Topic.DETAILS, "claims", "Probabilities and running times", claim.over(*rows))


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
