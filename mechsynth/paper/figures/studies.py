"""Figures of many runs: distributions, success rates and convergence bands."""

from collections.abc import Mapping, Sequence
from itertools import cycle, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mechsynth.paper.figures.runs import SOUND, UNSOUND, mark_printed
from mechsynth.paper.studies.results import GOALS, Sample, interval
from mechsynth.views.plots.style import COLORS, legend_below, panels, styled
from mechsynth_core.compiled import Floats


@styled
def outcomes_figure(samples: Sequence[Sample]) -> Figure:
    """Every run's final cost, above each setting's success rate with its 95% interval."""
    figure = Figure((7, 4.4), layout="constrained")
    costs, rates = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    for place, sample in enumerate(samples):
        _strip(costs, place, sample)
        runs = len(sample.rows)
        rates.plot([place] * 2, 100 * np.array(interval(sample.successes, runs)), color=COLORS[0])
        rates.plot(place, 100 * sample.successes / runs, "o", color=COLORS[0], ms=4)
    problem = samples[0].case.problem
    mark_printed(costs, GOALS[problem])
    costs.set(title=problem, ylabel="final fob")
    labels = [f"{each.case.crossover:g}" for each in samples]
    rates.set_xticks(range(len(samples)), labels, size=7.5)
    rates.set(ylabel="successes (%)", ylim=(-8, 108), xlabel="Cr")
    methods = np.array([sample.case.method for sample in samples])
    if len(names := list(dict.fromkeys(methods))) > 1:
        middles = [np.flatnonzero(methods == name).mean() for name in names]
        rates.set_xticks(middles, names, minor=True)
        rates.tick_params("x", which="minor", length=0, pad=18)
        rates.set_xlabel("Cr and method")
    rates.grid()
    legend_below(figure)
    return figure


def _strip(axes: Axes, place: int, sample: Sample) -> None:
    x = place + np.linspace(-0.28, 0.28, len(sample.rows))
    fob = sample.column("fob")
    sound, broken = sample.sound, ~sample.sound
    axes.plot(x[sound], fob[sound], "o", c=COLORS[0], ms=2.5, mew=0, label=SOUND)
    if broken.any():
        axes.plot(x[broken], fob[broken], "x", c=COLORS[1], ms=3.5, mew=0.8, label=UNSOUND)


@styled
def bands_figure(samples: Sequence[Sample]) -> Figure:
    """The median best cost and its quartiles, with a panel for each rate if methods differ."""
    by_method = len({sample.case.method for sample in samples}) > 1
    groups: dict[str, list[Sample]] = {}
    for sample in samples:
        title = sample.case.problem + (f", Cr = {sample.case.crossover:g}" if by_method else "")
        groups.setdefault(title, []).append(sample)
    figure, all_axes = panels(3, len(groups), sharey=by_method)
    for axes, (title, group) in zip(all_axes, groups.items(), strict=True):
        for color, sample in zip(COLORS, group, strict=False):
            name = sample.case.method if by_method else f"Cr = {sample.case.crossover:g}"
            _band(axes, *sample.convergence, name, color)
        axes.axhline(GOALS[group[0].case.problem], color="k", ls="--", lw=0.9, label="printed")
        axes.set(title=title, xscale="log", yscale="log", xlabel="generation")
        axes.grid()
    all_axes[0].set_ylabel("best cost")
    legend_below(figure)
    return figure


@styled
def comparison_figure(
    title: str,
    evaluations: Floats,
    bands: Mapping[str, Floats],
    best_known: float,
    lower_bound: float | None,
) -> Figure:
    """Each method's three quartiles of the best sound error, and the gap that remains."""
    figure, (errors, gaps) = panels(3.4, 2)
    floor = best_known if lower_bound is None else lower_bound
    # A log scale has no 0, so smaller gaps are drawn at this height.
    least = max(1e-5 * best_known, 1e-20)
    top = max(each[np.isfinite(each)].max(initial=10 * best_known) for each in bands.values())
    looks = cycle(product(("-", "--", ":"), COLORS))
    for (name, quartiles), (dashes, color) in zip(bands.items(), looks, strict=False):
        # Where over a quarter of the runs are not sound, the band goes to the top.
        shown = np.vstack([quartiles[:2], np.minimum(quartiles[2], top)])
        # matplotlib reads $ as the start of a formula, and hides a label that starts with _.
        label = " " + name.replace("$", r"\$")
        label += "" if np.isfinite(shown[1, -1]) else " (median not sound)"
        _band(errors, evaluations, np.maximum(shown, least), label, color, dashes)
        _band(gaps, evaluations, np.maximum(shown - floor, least), label, color, dashes)
    errors.axhline(max(best_known, least), color="k", ls="--", lw=0.9, label="best known")
    errors.set(title=title, ylabel="lowest error of a sound design")
    if lower_bound is None:
        gaps.set(title="no bound is proved", ylabel="gap to the best known error")
    else:
        errors.axhline(max(floor, least), color="k", ls=":", lw=0.9, label="proved bound")
        gaps.axhline(max(best_known - floor, least), color="k", ls="--", lw=0.9)
        gaps.set(title=f"the proved bound is {floor:.5g}", ylabel="gap to the proved bound")
    for axes in errors, gaps:
        axes.update_datalim([(1 + evaluations[0], top), (evaluations[-1], top)])
        axes.set(xscale="log", yscale="log", xlabel="evaluations")
        axes.grid()
    legend_below(figure, 4)
    return figure


def _band(
    axes: Axes, x: Floats, quartiles: Floats, label: str, color: str, dashes: str = "-"
) -> None:
    low, middle, high = quartiles
    axes.fill_between(x, low, high, color=color, alpha=0.15, lw=0)
    axes.plot(x, middle, color=color, ls=dashes, label=label)
