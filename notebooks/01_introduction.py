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
# # 1. Introduction: which linkage draws this curve?
#
# Turn one bar of a four-bar linkage, and a point on the floating bar traces a closed curve.
# Finding that curve from the bars' lengths is a few lines of geometry. **Synthesis** is the
# reverse: you have the curve and want the lengths.
#
# These notebooks reproduce one paper on that question: F. Peñuñuri, R. Peón-Escalante, C.
# Villanueva and D. Pech-Oy, *Optimum synthesis of mechanisms for single and hybrid tasks using
# differential evolution* (2011; section and table numbers are the preprint's). You need not have
# read it.
#
# Every notebook starts with the same parameters. Edit them here, or set them from outside with
# `mechsynth reproduce -p seed 3`.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
import numpy as np

from mechsynth_core import FourBarViewer
from mechsynth_core.paper import printed, problems, recipes
from mechsynth_core.table import Table
from mechsynth_core.views.notebook import say

# %% [markdown]
# ## The question
#
# Here are 18 red targets and the linkage that the paper found for them. The orange crank turns at
# a steady rate, and the blue point should pass the next target every 20°. With a kernel running
# you can press play and drag the joints.

# %%
design = problems.TIMED.design(printed.TABLE_5)
FourBarViewer(design, "The paper's Table 5")

# %% [markdown]
# It misses every target a little. That is to be expected: the targets are 36 numbers, and the
# linkage has only ten to adjust. So we ask for the *smallest* miss, measured by the sum of squared
# distances. The paper calls that objective function **fob**.
#
# Would guessing do? Try a hundred thousand random linkages, and then let differential evolution
# make its own guesses.

# %%
low, high = np.transpose(printed.FIRST_STAGE_BOUNDS)
guesses = np.random.default_rng(seed).uniform(low, high, (100_000, len(low)))
costs = problems.TIMED(guesses)  # NaN where the bars cannot be joined
run = recipes.TIMED.scaled(budget).run(crossover=0.9, seed=seed)

rows = [
    ["best random guess", np.nanmin(costs)],
    ["the paper's printed design", design.fob],
    ["differential evolution, just now", run.fob],
]
Table(["linkage", "fob"], rows)

# %%
say(
    f"Only {np.isfinite(costs).mean():.0%} of the guesses could even be assembled at all 18 angles."
)

# %% [markdown]
# ## Three kinds of task
#
# | task | what is prescribed | an everyday case |
# |---|---|---|
# | **path** | where a point goes, with or without *timing* | a film camera's claw |
# | **function** | the output link's angle at each input angle | a dial gauge |
# | **motion** | where a body goes and how it is turned | a cupboard hinge |
#
# A **hybrid** task asks for several of these in one turn of the crank.
#
# ## A map of the suite
#
# - [2. Differential evolution](02_differential_evolution.ipynb): the optimiser (Figure 1).
# - [3. Notation](03_notation.ipynb): the four-bar and the objective (Figure 2).
# - [4. A hybrid task](04_hybrid_task.ipynb): Tables 1 and 2, Figure 3.
# - [5. A path with timing](05_path_with_timing.ipynb): Tables 3 to 5, Figure 4.
# - [6. A path without timing](06_path_without_timing.ipynb): Table 6.
# - [7. Ackermann steering](07_ackermann_steering.ipynb): Tables 7 and 8, Figures 5 to 7.
# - [8. Conclusions](08_conclusions.ipynb): the scorecard.
# - [Appendix A](appendix_a_objective.ipynb) derives the objective, and
#   [Appendix B](appendix_b_animation.ipynb) animates.
#
# Three more go beyond the paper: [claims](claims.ipynb) tests its statements with many seeds,
# [design your own](design_your_own.ipynb) solves your task, and [benchmarks](benchmarks.ipynb)
# sets that solver against the literature.
#
# ## How to read the results
#
# A number taken from the paper is always marked **printed**. Every other number is computed when
# the notebook runs. Each result section keeps three things apart:
#
# 1. **The printed design**, evaluated again.
# 2. **The paper's method**, run again from a random start with consecutive seeds.
# 3. **Checks** that the result is a mechanism which works.
#
# Where we get something other than the paper, we show both.
