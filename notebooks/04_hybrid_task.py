# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 4. A hybrid task
#
# One turn of the crank has three jobs, in a problem that goes back to McGarva (1994) and Smaili
# and Diab (2007). In rows 1 to 10 the rocker must follow the crank (*function*). In rows 11 to 17
# the coupler rises along a line while it tilts (*motion*). In rows 18 to 25 its point follows a
# timed *path*.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
import numpy as np

from mechsynth_core import FourBarViewer
from mechsynth_core.paper import printed, problems, recipes, tables
from mechsynth_core.paper.fourbar_claims import hybrid_claims
from mechsynth_core.paper.scorecard import claims_table
from mechsynth_core.synthesis.task import literal_weight
from mechsynth_core.table import Table
from mechsynth_core.views.notebook import Outputs, Picture, say
from mechsynth_core.views.plots.designs import design_figure, transmission_figure
from mechsynth_core.views.plots.runs import convergence_figure, histories_by_rate, sweep_figure

out = Outputs(output_dir)
table_1 = problems.hybrid_objective(all_points=True).task
out.table("table_1_hybrid_task", tables.task_table(table_1, "Table 1. The task, as printed"))

# %% [markdown]
# These angles are degrees from the $x$ axis. Rows 11 to 17 have no crank angle, so their seven
# angles join the linkage's nine numbers as unknowns.
#
# ## 1. The printed design

# %%
objective = problems.HYBRID
design = objective.design(printed.TABLE_2)
title = "Table 2. The hybrid design (angles in radians, from the ground link)"
table_2 = tables.vectors_table(objective, {"printed": printed.TABLE_2}, printed.HYBRID_FOB, title)
out.table("table_2_hybrid_design", table_2)

# %%
out.figure("figure_3_hybrid_mechanism", design_figure(design, row=14))

# %% [markdown]
# **Figure 3.** Table 2's mechanism. Purple strokes are prescribed angles: the coupler's at its
# targets, and the crank's and rocker's where their pins should pass.
#
# The design does the job, but its fob is not quite the printed one. Could we have misread the
# objective? Here are the other readings that the text allows.

# %%
rule = literal_weight(table_1.x, table_1.y)
readings = {
    f"f_c² = {printed.HYBRID_WEIGHT}, as printed": objective,
    f"f_c² = {rule:.4f}, by the paper's rule": problems.hybrid_objective(weight=rule),
    "with the x, y of rows 1 to 10": problems.hybrid_objective(all_points=True),
    "with x = 5.45 in row 22": problems.with_point_moved(objective, row=22, x=5.45),
}
Table(
    ["reading", "fob of Table 2"],
    [[name, each(printed.TABLE_2)] for name, each in readings.items()],
    f"The paper prints {printed.HYBRID_FOB}",
)

# %%
say(f"""None gives the printed value, so we keep the first, which follows the text.

The last reading concerns what looks like a slip in the data. Row 22 has x = {table_1.x[21]}, behind
row 21's {table_1.x[20]}, while the mechanism passes at {design.poses.point[21].real:.2f}. That one
row makes {objective.weight * design.distances[11] ** 2 / design.fob:.0%} of the fob. We leave it as
printed. Row 10 has y = {table_1.y[9]} here and {printed.POINT_10_Y_IN_APPENDIX_B} in the paper's
Appendix B, but its point is not in the objective.""")

# %% [markdown]
# ## 2. The paper's method, from a random start
#
# The seven free angles must rise, or the mechanism would visit its poses out of order. Seven
# random numbers do so once in $7! = 5040$ tries. The paper's remedy is to **sort** the angles of
# both mutant and parent just before the crossover.
#
# That makes order likely, but not certain, because a mixture of two sorted lists need not be
# sorted:

# %%
parent, mutant = np.array([3.1, 3.2, 3.3]), np.array([4.1, 4.2, 4.3])
np.where([True, False, False], mutant, parent)

# %% [markdown]
# So every result needs checking. Now the paper's sweep of the crossover rate, with its bounds, 250
# individuals and 15,000 generations for each run.

# %%
recipe = recipes.HYBRID.scaled(budget)
sweep = recipe.repeat(printed.HYBRID_CROSSOVERS, seed, count=1)
Picture(sweep_figure(sweep, printed.HYBRID_FOB))

# %% [markdown]
# The paper found $Cr = 0.3$ best. One seed could mislead, so here are five at that rate and five
# at the highest that it tried.

# %%
runs = recipe.repeat(recipes.RATES, seed)
Picture(convergence_figure(histories_by_rate(runs), printed.HYBRID_FOB))

# %%
tables.runs_table(runs)

# %%
best = recipes.best_run(runs)
vectors = {"printed": printed.TABLE_2, f"Cr = {best.crossover}, seed {best.seed}": best.vector}
tables.vectors_table(objective, vectors, printed.HYBRID_FOB, "The best run beside Table 2")

# %% [markdown]
# ## 3. Checks
#
# Nothing in this search asked for a crank-rocker, so we look afterwards.

# %%
designs = {"Table 2": design, "our best run": best.design}
tables.checks_table(designs)

# %%
Picture(transmission_figure(designs))

# %% [markdown]
# The transmission angle dips far below the customary 40°. The objective does not know about it, so
# the search has no reason to care.

# %%
FourBarViewer(best.design, "Our best run")

# %%
claims_table(hybrid_claims(runs), "This section's rows of the scorecard")

# %% [markdown]
# **Try:** `dataclasses.replace(recipe, objective=readings["with x = 5.45 in row 22"]).run(0.9)`,
# to see how well the task can be met once that point is moved. The [claims](claims.ipynb) notebook
# repeats the sweep with 30 seeds.
#
# Next: [5. A path with timing](05_path_with_timing.ipynb).
