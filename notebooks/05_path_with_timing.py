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
# # 5. A path with timing: 18 points, 10 variables
#
# This is a standard test in the field. The coupler point must pass 18 targets, one for every 20°
# of the crank. The unknowns are the linkage's nine numbers and the crank's angle $\psi^0$ at the
# first target.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
import numpy as np

from mechsynth_core import FourBarViewer
from mechsynth_core.evolution.elitism import elitist_links, grashof_slack, meets_crank_and_grashof
from mechsynth_core.paper import printed, problems, recipes, tables
from mechsynth_core.paper.fourbar_claims import timed_claims
from mechsynth_core.paper.scorecard import claims_table
from mechsynth_core.table import Table
from mechsynth_core.views.notebook import Outputs, Picture, say
from mechsynth_core.views.plots.designs import design_figure, transmission_figure
from mechsynth_core.views.plots.runs import convergence_figure, histories_by_rate, sweep_figure

out = Outputs(output_dir)
objective = problems.TIMED
objective

# %% [markdown]
# ## 1. The printed designs
#
# The paper gives two: one after its second stage, and one after a further refinement.

# %%
title = "Table 4. After two stages"
table_4 = tables.vectors_table(objective, {"printed": printed.TABLE_4}, printed.TABLE_4_FOB, title)
out.table("table_4_timed_design", table_4)

# %%
title = "Table 5. After a third"
table_5 = tables.vectors_table(objective, {"printed": printed.TABLE_5}, printed.TABLE_5_FOB, title)
out.table("table_5_refined_design", table_5)

# %%
out.figure("figure_4_timed_mechanism", design_figure(objective.design(printed.TABLE_4)))

# %% [markdown]
# **Figure 4.** Table 4's mechanism. Each black stroke joins a target to where the point is at that
# target's crank angle.
#
# ### The earlier results
#
# Table 3 lists what three earlier designs score according to Lin (2010). The paper's own
# evaluation of them differs a little, which it puts down to rounding. It does not print the
# designs, so ours are second-hand: Kunjur's and Cabrera's as quoted in the repository
# `sy-nguyen-van/DE_Jaya_Synthesis_Four_Bar_Mechanisms`, and Lin's recalled, not checked against
# the article.
#
# We evaluate each twice: on the task as printed, and with target 6 at $x = 0.005$ instead of
# $0.05$.

# %%
moved = problems.with_point_moved(objective, row=6, x=0.005)
header = [
    "design",
    "the paper's evaluation, printed",
    "computed",
    "Table 3, printed",
    "computed, x = 0.005",
]
rows = [
    [
        author,
        printed.TABLE_3[author][1],
        objective(vector),
        printed.TABLE_3[author][0],
        moved(vector),
    ]
    for author, vector in problems.EARLIER_DESIGNS.items()
]
out.table("table_3_earlier_results", Table(header, rows, "Table 3. Earlier designs", digits=6))

# %% [markdown]
# For Lin's and Cabrera's designs both printed columns come out, so the disagreement is one target
# point and not rounding. The vector that goes by Kunjur's name matches neither column; it is
# evidently not the one that the paper had.
#
# ## 2. The paper's method, from a random start
#
# ### An elitist first population
#
# Half of all sets of four random lengths break Grashof's condition. The paper repairs those with a
# transformation $T$: take each length from the upper limit. Longest and shortest swap roles, and
# the inequality flips. The shortest then becomes the crank.

# %%
example, printed_result = printed.T_EXAMPLE
result = tuple(sorted(elitist_links(example)[0].round(2).tolist()))
say(f"T turns {example} into {result}. The paper prints {printed_result}.")

# %%
links = np.random.default_rng(seed).random((100_000, 4))
boundary = np.array([[0.25, 0.125, 0.375, 0.5]])  # shortest + longest = the other two
sets = {
    "random": links,
    "random, after T": elitist_links(links),
    "on the boundary, after T": elitist_links(boundary),
}
Table(
    ["lengths", "share that is Grashof", "and has the crank shortest"],
    [
        [name, np.mean(grashof_slack(x) > 0), np.mean(meets_crank_and_grashof(x))]
        for name, x in sets.items()
    ],
    digits=3,
)

# %% [markdown]
# The last row is the one gap in the paper's proof: an equality flips into itself. Random lengths
# almost never fall there.
#
# ### Two stages
#
# Stage one runs the elitist population until $fob \leq 0.05$. Stage two starts afresh in a smaller
# box around that result, with 200 individuals for 11,817 generations.
#
# The paper prints its second box. That box already lies around its answer, so it makes an easier
# problem than a search from nothing. We use it first, for the paper's sweep of $Cr$.

# %%
second_stage = recipes.TIMED_SECOND_STAGE.scaled(budget)
sweep = second_stage.repeat(printed.TIMED_CROSSOVERS, seed, count=3)
Picture(sweep_figure(sweep, printed.TABLE_4_FOB))

# %%
second_stages = second_stage.repeat([printed.CROSSOVER], seed)
longer = recipes.TIMED_LONGER.scaled(budget).run(printed.CROSSOVER, seed)
title = f"The paper prints {printed.TABLE_4_FOB}, and {printed.FOB_AFTER_30000} for the longer run"
tables.runs_table([*second_stages, longer], title)

# %% [markdown]
# Now both stages, knowing nothing of the answer. The paper gives no rule for the second box; ours
# reaches a tenth of the first box's width to each side of stage one's result. The jump in each
# curve is the fresh population.

# %%
runs = recipes.TIMED.scaled(budget).repeat(recipes.RATES, seed)
Picture(convergence_figure(histories_by_rate(runs), printed.TABLE_5_FOB))

# %%
tables.runs_table(runs, "Both stages, from a random start")

# %%
best = recipes.best_run(runs)
vectors = {
    "Table 5, printed": printed.TABLE_5,
    f"Cr = {best.crossover}, seed {best.seed}": best.vector,
}
tables.vectors_table(objective, vectors, printed.TABLE_5_FOB, "The best run beside Table 5")

# %% [markdown]
# ## 3. Checks
#
# Stage two drops the crank and Grashof conditions, so they must be checked at the end. Timing
# takes care of the order.

# %%
designs = {
    "Table 4": objective.design(printed.TABLE_4),
    "Table 5": objective.design(printed.TABLE_5),
    "our best run": best.design,
}
tables.checks_table(designs)

# %%
Picture(transmission_figure(designs))

# %%
FourBarViewer(best.design, "Our best run")

# %%
claims_table(timed_claims(runs, second_stages, longer), "This section's rows of the scorecard")

# %% [markdown]
# **Try:** drag a joint in the viewer and watch the fob. Can you lower it?
#
# Next: [6. A path without timing](06_path_without_timing.ipynb).
