"""Figures of many runs: distributions, success rates and convergence bands."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mechsynth.paper.figures.runs import SOUND, UNSOUND, mark_printed
from mechsynth.paper.studies.results import GOALS, Sample, interval
from mechsynth.views.plots.style import COLORS, legend_below, panels, styled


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
            generations, (low, middle, high) = sample.convergence
            name = sample.case.method if by_method else f"Cr = {sample.case.crossover:g}"
            axes.fill_between(generations, low, high, color=color, alpha=0.15, lw=0)
            axes.plot(generations, middle, color=color, label=name)
        axes.axhline(GOALS[group[0].case.problem], color="k", ls="--", lw=0.9, label="printed")
        axes.set(title=title, xscale="log", yscale="log", xlabel="generation")
        axes.grid()
    all_axes[0].set_ylabel("best cost")
    legend_below(figure)
    return figure
