"""The figures of the notebooks. Each function returns a matplotlib Figure."""

from mechsynth.paper.figures.diagrams import (
    flowchart_figure,
    notation_figure,
    vehicle_figure,
    watt_figure,
)
from mechsynth.paper.figures.runs import convergence_figure, runs_figure
from mechsynth.paper.figures.studies import bands_figure, outcomes_figure
from mechsynth.views.plots.designs import (
    design_figure,
    links_figure,
    mechanisms_figure,
    steering_figure,
    trade_off_figure,
    transmission_figure,
)

__all__ = [
    "bands_figure",
    "convergence_figure",
    "design_figure",
    "flowchart_figure",
    "links_figure",
    "mechanisms_figure",
    "notation_figure",
    "outcomes_figure",
    "runs_figure",
    "steering_figure",
    "trade_off_figure",
    "transmission_figure",
    "vehicle_figure",
    "watt_figure",
]
