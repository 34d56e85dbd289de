"""Sentences on results that several notebooks show. Each is made from the numbers."""

from collections.abc import Mapping, Sequence

from mechsynth.analysis.answer import short_answer
from mechsynth.model.solution import Solution
from mechsynth.paper.claims.verdicts import reaches
from mechsynth.paper.recipes import Run
from mechsynth.paper.studies.results import GOALS, Sample, best_sample, median
from mechsynth.paper.wording import counted
from mechsynth.paper.wording import listed as listed
from mechsynth.paper.wording import share as share
from mechsynth.views.plots.designs import GOOD_TRANSMISSION_DEG, plotted_error
from mechsynth_core.tasks.design import Design

_OUTCOMES = {
    "speed": {-1: "was clearly faster", 0: "was not clearly faster or slower", 1: "was slower"},
    "fob": {-1: "ended clearly lower", 0: "did not end clearly lower or higher", 1: "ended higher"},
}


def on_convergence(runs: Sequence[Run], printed: str) -> str:
    """For each rate, how many runs get down to the printed fob, and when."""
    goal, sentences = float(printed), []
    for rate in dict.fromkeys(run.crossover for run in runs):
        tried = [run for run in runs if run.crossover == rate]
        reached = [run for run in tried if reaches(printed, run.fob)]
        how_many = share(len(reached), len(tried), "run")
        sentences.append(f"With Cr = {rate:g}, {how_many} reached the paper's fob of {goal:g}.")
        longest = max((int((run.history > goal).sum()) for run in reached), default=0)
        if not reached:
            sentences.append(f"The lowest fob was {min(run.fob for run in tried):.4g}.")
        elif 0 < longest < len(reached[0].history):
            sentences.append(f"That took at most {counted(longest, 'generation')}.")
    return " ".join(sentences)


def on_runs(runs: Sequence[Run], best: Run) -> str:
    sound = sum(run.sound for run in runs)
    return (
        f"{share(sound, len(runs), 'run').capitalize()} ended with a sound design. From here on, "
        f"*our best run* means the {'sound run' if sound else 'run'} with the lowest fob. It used "
        f"Cr = {best.crossover:g} and seed {best.seed}, and its fob is {best.fob:.4g}."
    )


def on_likeness(ours: Design, theirs: Design, name: str) -> str:
    pairs = zip(ours.linkage.lengths, theirs.linkage.lengths, strict=True)
    change = max(abs(mine / other - 1) for mine, other in pairs)
    return (
        f"Our link lengths differ from those of {name} by at most {max(change, 0.01):.0%}, so we "
        f"have found {'nearly the same' if change < 0.25 else 'a different'} linkage. Our fob is "
        f"{ours.fob / theirs.fob:.1%} of the fob of {name}."
    )


def on_checks(designs: Mapping[str, Design]) -> str:
    sound = sum(design.is_sound_crank_rocker for design in designs.values())
    misses = (
        f"{(design.max_error or 0) / design.task.size:.1%} for {name}"
        for name, design in designs.items()
    )
    return (
        f"{share(sound, len(designs), 'design').capitalize()} proved to be sound. Compared with "
        f"the size of the path, the largest distance from a target is {listed(misses)}."
    )


def on_transmission(designs: Mapping[str, Design]) -> str:
    lows = listed(f"{design.transmission_deg:.0f}° for {name}" for name, design in designs.items())
    good = sum(design.transmission_deg >= GOOD_TRANSMISSION_DEG for design in designs.values())
    return (
        f"The worst transmission angle is {lows}. Designers usually ask for at least "
        f"{GOOD_TRANSMISSION_DEG}°, and {share(good, len(designs), 'design')} met that rule."
    )


def on_sweep(samples: Sequence[Sample], rate: float) -> str:
    """How `rate` fares in a sweep of the crossover rate."""
    (chosen,) = (each for each in samples if each.case.crossover == rate)
    best = best_sample(samples)
    sentences = [
        f"A run succeeds if it is sound and reaches a fob of {GOALS[chosen.case.problem]:g}.",
        f"With Cr = {rate:g}, {chosen.outcome}, and the median run {chosen.median_run('fob')}.",
    ]
    if median(best.fob) < median(chosen.fob):
        sentences.append(f"The best rate was {best.case.crossover:g}.")
        sentences.append(f"There, {best.outcome}, and the median run {best.median_run('fob')}.")
    else:
        sentences.append("No other rate gave a lower median.")
    if reliable := [each.case.crossover for each in samples if 2 * each.successes > len(each.rows)]:
        sentences.append(f"The lowest rate at which most runs succeeded was {min(reliable):g}.")
    return " ".join(sentences)


def on_contest(ours: Sequence[Sample], rival: Sequence[Sample], measure: str) -> str:
    """One method against another at each rate, by "speed" or by "fob"."""
    return " ".join(
        f"With Cr = {first.case.crossover:g}, *{first.case.method}* "
        f"{_OUTCOMES[measure][first.against(second, measure)[0]]} than *{second.case.method}*. "
        f"Its median run {first.median_run(measure)}. The median run of *{second.case.method}* "
        f"{second.median_run(measure)}."
        for first, second in zip(ours, rival, strict=True)
    )


def on_solution(solution: Solution) -> str:
    angle = solution.best.transmission_deg
    return f"{short_answer(solution).title} Its worst transmission angle is {angle:.0f}°."


def on_trade_off(designs: Sequence[Design]) -> str:
    if not designs:
        return "No design was found with a transmission angle of 10° or more."
    unit = f" {designs[0].task.units}".rstrip() if designs[0].task.has("x") else "°"
    good = (each for each in designs if each.transmission_deg >= GOOD_TRANSMISSION_DEG)
    errors = (
        f"{plotted_error(each):.2g}{unit} with a worst angle of {each.transmission_deg:.0f}°"
        for each in (designs[0], next(good, designs[0]), designs[-1])
    )
    name = "RMS miss" if designs[0].task.has("x") else "largest miss"
    return f"The {name} is {listed(dict.fromkeys(errors))}."
