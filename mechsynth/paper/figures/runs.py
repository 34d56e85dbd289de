"""Figures of single DE runs."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mechsynth.paper.recipes import Run
from mechsynth.views.plots.style import COLORS, legend_below, panels, styled
from mechsynth_core.compiled import Floats

SOUND, UNSOUND = "sound design", "breaks a condition"


def mark_printed(axes: Axes, printed: float | str | None) -> None:
    axes.set_yscale("log")
    if printed is not None:
        axes.axhline(float(printed), color="k", ls="--", lw=0.9, label=f"printed: {printed}")
    axes.grid()


def histories_by_rate(runs: Iterable[Run]) -> dict[str, list[Floats]]:
    histories: dict[str, list[Floats]] = {}
    for run in runs:
        histories.setdefault(f"Cr = {run.crossover:g}", []).append(run.history)
    return histories


@styled
def convergence_figure(
    histories: Mapping[str, Sequence[Floats]], printed: str | None = None
) -> Figure:
    """The best cost in each generation, with a colour for each named group of runs."""
    figure, (axes,) = panels(3)
    for color, (name, group) in zip(COLORS, histories.items(), strict=False):
        for history in group:
            axes.plot(np.arange(1, len(history)), history[1:], color=color, lw=0.9, label=name)
    axes.set(xscale="log", xlabel="generation", ylabel="best cost")
    mark_printed(axes, printed)
    legend_below(figure)
    return figure


def runs_figure(runs: Iterable[Run], printed: str) -> Figure:
    """Each run's best cost in each generation, with a colour for each crossover rate."""
    return convergence_figure(histories_by_rate(runs), printed)


@styled
def sweep_figure(runs: Sequence[Run], printed: str) -> Figure:
    """Each run's final cost against its crossover rate."""
    figure, (axes,) = panels(2.8)
    for sound, marker, name in (True, "o", SOUND), (False, "x", UNSOUND):
        if shown := [run for run in runs if run.sound == sound]:
            rates = [run.crossover for run in shown]
            axes.plot(rates, [run.fob for run in shown], marker, label=name)
    axes.set(xlabel="crossover rate Cr", ylabel="final fob", xticks=np.arange(11) / 10, xlim=(0, 1))
    mark_printed(axes, printed)
    legend_below(figure)
    return figure
