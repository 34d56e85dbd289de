"""Sentences on results that several notebooks show. Each is made from the numbers."""

from collections.abc import Iterable, Mapping, Sequence

from mechsynth.model.solution import Solution
from mechsynth.paper.claims.claim import reaches
from mechsynth.paper.recipes import Run
from mechsynth.paper.studies.results import GOALS, Sample, best_sample
from mechsynth.views.plots.designs import GOOD_TRANSMISSION_DEG, plotted_error
from mechsynth_core.tasks.design import Design

_WORDS = {
    "speed": ("is faster than", "is not clearly faster or slower than", "is slower than"),
    "fob": ("ends lower than", "does not end clearly lower or higher than", "ends higher than"),
}


def listed(items: Iterable[object], last: str = "and") -> str:
    *most, final = [str(item) for item in items] or ["none"]
    return f"{', '.join(most)} {last} {final}" if most else final


def share(count: int, total: int) -> str:
    if count == total > 1:
        return "both" if total == 2 else f"all {total}"
    return f"{count or 'none'} of {total}"


def on_convergence(runs: Sequence[Run], printed: str) -> str:
    """For each rate, how many runs get down to the printed fob, and when."""
    sentences = []
    for rate in dict.fromkeys(run.crossover for run in runs):
        same = [run for run in runs if run.crossover == rate]
        down = [run for run in same if reaches(printed, run.fob)]
        if down:
            last = max(int((run.history > float(printed)).sum()) for run in down)
            when = f", within {last:,} generations" if last < len(down[0].history) else ""
            outcome = f"{share(len(down), len(same))} runs get down to the printed {printed}{when}"
        else:
            lowest = min(run.fob for run in same)
            outcome = f"no run gets down to the printed {printed}: the lowest ends at {lowest:.4g}"
        sentences.append(f"At Cr = {rate:g}, {outcome}.")
    return " ".join(sentences)


def on_runs(runs: Sequence[Run], best: Run) -> str:
    sound = sum(run.sound for run in runs)
    return (
        f"{share(sound, len(runs)).capitalize()} runs are sound. We go on with the lowest "
        f"{'sound ' if sound else ''}one: Cr = {best.crossover:g}, seed {best.seed}, "
        f"fob = {best.fob:.4g}."
    )


def on_likeness(ours: Design, theirs: Design, name: str) -> str:
    pairs = zip(ours.linkage.lengths, theirs.linkage.lengths, strict=True)
    change = max(abs(mine / other - 1) for mine, other in pairs)
    return (
        f"Our four links are within {change:.0%} of {name}'s, so this is "
        f"{'much the same' if change < 0.25 else 'another'} mechanism. Its fob is "
        f"{ours.fob / theirs.fob:.1%} of what {name} gives."
    )


def on_checks(designs: Mapping[str, Design]) -> str:
    sound = sum(design.is_sound_crank_rocker for design in designs.values())
    misses = (
        f"{(design.max_error or 0) / design.task.size:.1%} for {name}"
        for name, design in designs.items()
    )
    return (
        f"{share(sound, len(designs)).capitalize()} designs are sound. The largest miss, as a "
        f"share of the path's size, is {listed(misses)}."
    )


def on_transmission(designs: Mapping[str, Design]) -> str:
    lows = listed(f"{design.transmission_deg:.0f}° for {name}" for name, design in designs.items())
    below = (name for name in designs if designs[name].transmission_deg < GOOD_TRANSMISSION_DEG)
    return (
        f"The lowest angle is {lows}. That is under the customary {GOOD_TRANSMISSION_DEG}° for "
        f"{listed(below)}."
    )


def on_sweep(samples: Sequence[Sample], rate: float) -> str:
    """How `rate` fares in a sweep of the crossover rate."""
    (chosen,), best = [s for s in samples if s.case.crossover == rate], best_sample(samples)
    reliable = [s.case.crossover for s in samples if 2 * s.successes > len(s.rows)]
    text = (
        f"At Cr = {rate:g}, {chosen.score} runs reach {GOALS[chosen.case.problem]:g}, and the "
        f"median is {chosen.typical('fob')}."
    )
    if best is not chosen:
        text += f" At {best.case.crossover:g}, {best.score} do, with {best.typical('fob')}."
    if reliable:
        text += f" The lowest rate at which most runs succeed is {min(reliable):g}."
    return text


def on_contest(ours: Sequence[Sample], rival: Sequence[Sample], measure: str) -> str:
    """One method against another at each rate, by "speed" or by "fob"."""
    outcomes: dict[int, list[str]] = {}
    for first, second in zip(ours, rival, strict=True):
        side, _, medians = first.against(second, measure)
        outcomes.setdefault(side, []).append(f"at Cr = {first.case.crossover:g} ({medians})")
    clauses = (
        f"{_WORDS[measure][side + 1]} *{rival[0].case.method}* {listed(rates)}"
        for side, rates in outcomes.items()
    )
    return f"*{ours[0].case.method}* {', but '.join(clauses)}"


def on_solution(solution: Solution) -> str:
    best, count = solution.best, len(solution)
    errors = {
        "points": (best.max_error, f" {solution.task.units}".rstrip()),
        "angles": (best.max_angle_error_deg, "°"),
    }
    met = (
        f"the {name} " + (f"within {error:.2g}{unit}" if error else "exactly")
        for name, (error, unit) in errors.items()
        if error is not None
    )
    return (
        f"{'The one design' if count == 1 else f'The first of {count} designs'} is a "
        f"{best.type} linkage that meets {listed(met)}. Its worst transmission angle is "
        f"{best.transmission_deg:.0f}°."
    )


def on_trade_off(designs: Sequence[Design]) -> str:
    if not designs:
        return "No design has a transmission angle of even 10°."
    good = (each for each in designs if each.transmission_deg >= GOOD_TRANSMISSION_DEG)
    shown = (designs[0], next(good, designs[0]), designs[-1])
    errors = (f"{plotted_error(each):.2g} at {each.transmission_deg:.0f}°" for each in shown)
    return f"The error is {listed(dict.fromkeys(errors))}."
