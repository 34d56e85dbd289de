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
# # 6. A path without timing: 18 points, 27 variables
#
# These are the targets of [section 5](05_path_with_timing.ipynb), but the crank may now reach each
# one whenever it likes, as long as it takes them in order. That freedom allows a closer fit. It
# also makes the search harder, because all 18 crank angles are unknown.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
from dataclasses import replace

import numpy as np

from mechsynth_core import FourBarViewer
from mechsynth_core.paper import printed, problems, recipes, tables
from mechsynth_core.paper.fourbar_claims import untimed_claims
from mechsynth_core.paper.literature import BENCHMARKS
from mechsynth_core.paper.scorecard import claims_table
from mechsynth_core.table import Table
from mechsynth_core.views.notebook import Outputs, Picture, say
from mechsynth_core.views.plots.designs import design_figure, transmission_figure
from mechsynth_core.views.plots.runs import convergence_figure, histories_by_rate

out = Outputs(output_dir)
objective = problems.UNTIMED
objective

# %% [markdown]
# ## 1. The printed design

# %%
design = objective.design(printed.TABLE_6)
title = "Table 6. The untimed design (the paper counts its angles from 0, we from 1)"
table_6 = tables.vectors_table(objective, {"printed": printed.TABLE_6}, printed.UNTIMED_FOB, title)
out.table("table_6_untimed_design", table_6)

# %%
Picture(design_figure(design))

# %%
say(f"""The last angle, {printed.TABLE_6[-1]}, is beyond 2π = {2 * np.pi:.5f}, the top of its search
interval. As the paper notes, its DE lets individuals leave the bounds. No harm is done: the crank
turns {np.degrees(design.psi[-1] - design.psi[0]):.0f}° from the first target to the last.""")

# %% [markdown]
# ## 2. The paper's method, from a random start
#
# Both of the paper's ideas work together here: the sort keeps the angles in order, and $T$ makes
# the first population. The paper gives the angles' range, but no population, generations or second
# box. **These are our choices:** section 5's bounds and 200 individuals, 30,000 generations for
# both stages together, and section 5's rule for the second box.

# %%
recipe = recipes.UNTIMED.scaled(budget)
runs = recipe.repeat(recipes.RATES, seed)
Picture(convergence_figure(histories_by_rate(runs), printed.UNTIMED_FOB))

# %%
tables.runs_table(runs)

# %% [markdown]
# Read the last two columns as well as the fob. A run with the lowest fob is worthless if it is no
# crank-rocker or takes the targets out of order, so we take the best of the *sound* runs.
#
# The paper's conclusion speaks of runs of 80,000 generations. Is that what $Cr = 0.3$ needs?

# %%
longest = replace(recipes.UNTIMED, generations=80_000).scaled(budget)
tables.runs_table([longest.run(printed.CROSSOVER, seed)], f"The paper prints {printed.UNTIMED_FOB}")

# %% [markdown]
# ## 3. Checks

# %%
best = recipes.best_run(runs)
designs = {"Table 6": design, "our best run": best.design}
tables.checks_table(designs)

# %%
Picture(transmission_figure(designs))

# %%
FourBarViewer(best.design, f"Our best run: Cr = {best.crossover}, seed {best.seed}")

# %% [markdown]
# ### A lower fob is not a better machine
#
# This problem has no single best answer: it depends on how large a linkage is allowed. To see that
# quickly we borrow the solver of [design your own](design_your_own.ipynb), which is not the
# paper's method.

# %%
limits = [(1.5, 0), (3, 0), (5, 0), (5, round(design.transmission_deg))]
rows = [["Table 6", None, design.fob, design.transmission_deg]]
for reach, least in limits:
    found = BENCHMARKS["loop18"].solve(reach=reach, min_transmission=least, seed=seed).best
    rows.append([reach, least, found.fob, found.transmission_deg])
header = [
    "lengths and coordinates within",
    "transmission angle asked (°)",
    "fob",
    "worst transmission angle (°)",
]
Table(header, rows, digits=4)

# %% [markdown]
# The very lowest error is bought with a linkage that all but locks. Asking for Table 6's
# transmission angle costs little, but the objective alone would never ask for it.

# %%
claims_table(untimed_claims(runs), "This section's rows of the scorecard")

# %% [markdown]
# **Try:** other seeds, and count how often a run breaks a condition. The [claims](claims.ipynb)
# notebook does so 30 times.
#
# Next: [7. Ackermann steering](07_ackermann_steering.ipynb).
