"""The one style of all figures."""

from typing import Any

import matplotlib.style
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mechsynth.views import scene as s

COLORS = (s.BLUE, s.RED, s.GREEN, s.ORANGE, s.PURPLE, s.GREY)
_SETTINGS = {
    "font.size": 9,
    "mathtext.fontset": "cm",
    "axes.titlesize": 10,
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "pdf.fonttype": 42,
}
# A decorator: draw in the style, whatever the user's own settings, and leave those as they were.
styled = matplotlib.style.context(["default", _SETTINGS])


def panels(
    height: float, columns: int = 1, width: float = 7.0, **options: Any
) -> tuple[Figure, list[Axes]]:
    figure = Figure((width, height), layout="constrained")
    return figure, list(figure.subplots(1, columns, squeeze=False, **options)[0])


def legend_below(figure: Figure, columns: int = 7) -> None:
    """One entry for each name, outside the axes, where it can hide nothing."""
    entries = {
        name: handle
        for axes in figure.axes
        for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    spacing = {"ncols": columns, "columnspacing": 1.2, "handlelength": 1.5}
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", **spacing)
