"""The one rule for a claim that a random search reaches a value."""

from collections.abc import Sequence

import numpy as np

from mechsynth.paper.claims.claim import Claim, Section
from mechsynth.paper.claims.verdicts import FAILS, HOLDS, IMPROVED, agrees, reaches
from mechsynth.paper.recipes import RATES, Run
from mechsynth.paper.studies.catalogue import Case, fourbar_row
from mechsynth.paper.studies.results import Sample, best_sample, median
from mechsynth.paper.wording import share


def samples_of(problem: str, runs: Sequence[Run] | Sequence[Sample]) -> list[Sample]:
    """Runs made just now, as a study would hold them."""
    samples = {each.case: each for each in runs if isinstance(each, Sample)}
    for run in runs:
        if isinstance(run, Run):
            case = Case(problem, "paper", run.crossover)
            samples.setdefault(case, Sample(case, [])).rows.append(fourbar_row(case, run))
    return list(samples.values())


def search_verdict(goal: str, best: float, typical: float) -> str:
    """The paper reports its best run, so one is enough. To improve on it takes the typical run."""
    if typical < float(goal) and not agrees(goal, typical):
        return IMPROVED
    return HOLDS if reaches(goal, best) else FAILS


def search_claim(section: Section, claim: str, goal: str, sample: Sample, note: str = "") -> Claim:
    """It shows the median: with open bounds, the best of many may be a freak of a linkage."""
    fobs = np.where(sample.sound, sample.column("fob"), np.inf)
    reached = share(sum(reaches(goal, fob) for fob in fobs), len(fobs), "run")
    best, middle = float(fobs.min()), median(fobs)
    reason = f"With Cr = {sample.case.crossover:g}, {reached} reached this fob."
    if sample.sound.any() and not reaches(goal, middle):
        reason += f" The best run ended at {best:.4g}."
    verdict = search_verdict(goal, best, middle)
    return section.claim(claim, float(goal), middle, verdict, f"{reason} {note}")


def sweep_claims(section: Section, title: str, goal: str, samples: Sequence[Sample]) -> list[Claim]:
    """Judged as the paper did, at the best rate of its sweep. Which rate is a claim of its own."""
    if not samples:
        return []
    rows = {
        rate: search_claim(section, f"{title}, DE with Cr = {rate:g}", goal, each)
        for each in samples
        if (rate := each.case.crossover) in RATES and len(samples) > 1
    }
    short = (rate for rate, row in rows.items() if row.verdict == FAILS)
    note = " ".join(f"With Cr = {rate:g}, no run did." for rate in short)
    claim = f"{title}: DE reaches the printed fob"
    return [search_claim(section, claim, goal, best_sample(samples), note).over(*rows.values())]
