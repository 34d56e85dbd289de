"""The figures of the notebooks. Each `..._figure` function returns a matplotlib Figure.

`diagrams` has the paper's explanatory drawings, which `annotate` labels. `parts` has the animation
that opens the introduction. `runs` plots single searches, and `studies` plots many. The figures of
a design come from `views`.
"""

from mechsynth.paper.figures.diagrams import flowchart_figure as flowchart_figure
from mechsynth.paper.figures.diagrams import notation_figure as notation_figure
from mechsynth.paper.figures.diagrams import vehicle_figure as vehicle_figure
from mechsynth.paper.figures.diagrams import watt_figure as watt_figure
from mechsynth.paper.figures.parts import parts_animation as parts_animation
from mechsynth.paper.figures.runs import convergence_figure as convergence_figure
from mechsynth.paper.figures.runs import runs_figure as runs_figure
from mechsynth.paper.figures.studies import bands_figure as bands_figure
from mechsynth.paper.figures.studies import outcomes_figure as outcomes_figure
from mechsynth.views.plots.designs import actuator_figure as actuator_figure
from mechsynth.views.plots.designs import design_figure as design_figure
from mechsynth.views.plots.designs import links_figure as links_figure
from mechsynth.views.plots.designs import mechanisms_figure as mechanisms_figure
from mechsynth.views.plots.designs import steering_figure as steering_figure
from mechsynth.views.plots.designs import trade_off_figure as trade_off_figure
from mechsynth.views.plots.designs import transmission_figure as transmission_figure
