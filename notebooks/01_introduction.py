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
# These notebooks teach and reproduce one paper on that question: F. Peñuñuri, R. Peón-Escalante,
# C. Villanueva and D. Pech-Oy, *Optimum synthesis of mechanisms for single and hybrid tasks using
# differential evolution* (2011; section and table numbers are the preprint's). You need not have
# read it. By section 6 you will have seen every line of its method.
#
# Every notebook starts with the same parameters. Edit them there, or set them from outside with
# `mechsynth reproduce -p seed 3`.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
import numpy as np

from mechsynth import FourBarViewer, Table, differential_evolution, printed, problems, recipes, say

# %% [markdown]
# ## The question
#
# Here are 18 red targets and the linkage that the paper found for them. The orange **crank** turns
# all the way round, and the green **rocker** swings to and fro: such a linkage is a
# **crank-rocker**. The blue **coupler** floats between them, and its point should pass the next
# target at every 20° of the crank. The angle between coupler and rocker is the **transmission
# angle**.
#
# The score is the sum of the squared distances by which the point misses. The paper calls it
# **fob**, for objective function.

# %%
design = problems.TIMED.design(printed.TABLE_5)
FourBarViewer(design, "The paper's Table 5")

# %% jupyter={"source_hidden": true}
say(f"""It misses every target a little, by at most {design.max_error:.3f}, and its fob is
{design.fob:.4g}. That is to be expected: the targets are 36 numbers, and the linkage has only ten
to adjust. So we ask for the *smallest* fob.""")

# %% [markdown] tags=["live"]
# Press play, and drag the joints to see how the curve answers.

# %% [markdown]
# Would guessing do? Try a hundred thousand random linkages. Then let **differential evolution**
# (DE), the paper's optimiser, make as many guesses of its own.

# %% tags=["method"]
objective, bounds = problems.TIMED, printed.FIRST_STAGE_BOUNDS
guesses = np.random.default_rng(seed).uniform(*np.transpose(bounds), (100_000, 10))
costs = objective(guesses)  # NaN where the bars cannot be joined

generations = recipes.scaled_generations(999, budget)
result = differential_evolution(
    objective, bounds, population=100, generations=generations, rng=seed
)

# %%
rows = [
    ["best random guess", len(guesses), np.nanmin(costs)],
    ["differential evolution", result.evaluations, result.fun],
    ["the paper's design", None, design.fob],
]
Table(["linkage", "guesses", "fob"], rows, digits=4)

# %% jupyter={"source_hidden": true}
say(f"""Only {np.isfinite(costs).mean():.0%} of the random linkages can even be assembled at all 18
angles, and the best has {np.nanmin(costs) / design.fob:.0f} times the paper's fob. DE, which learns
from its earlier guesses, gets to {result.fun / design.fob:.2f} times.""")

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
# | notebook | what you will write |
# |---|---|
# | [2. Differential evolution](02_differential_evolution.ipynb) | the optimiser |
# | [3. Notation](03_notation.ipynb) | a four-bar's position, and fob |
# | [4. A hybrid task](04_hybrid_task.ipynb) | a sort that keeps the targets in order |
# | [5. A path with timing](05_path_with_timing.ipynb) | a better start, and two stages |
# | [6. A path without timing](06_path_without_timing.ipynb) | all of these together |
# | [7. Ackermann steering](07_ackermann_steering.ipynb) | the same for a six-bar |
#
# [8. Conclusions](08_conclusions.ipynb) scores the paper. [Appendix A](appendix_a_objective.ipynb)
# derives its formula for fob, and [Appendix B](appendix_b_animation.ipynb) animates.
#
# Four more go beyond the paper: [claims](claims.ipynb) tests its statements with many seeds,
# [design your own](design_your_own.ipynb) solves your task,
# [beyond four bars](beyond_four_bars.ipynb) adds sliders and links, and
# [benchmarks](benchmarks.ipynb) sets the solver against the literature.
#
# ## How to read the results
#
# A number taken from the paper is marked **printed**. Every other result is computed, and so are
# the sentences that quote one. Where we get something other than the paper, we show both.
#
# Each step of the method is written out in plain NumPy, and checked against the package's compiled
# version. The long searches then use the compiled one.
#
# Next: [2. Differential evolution](02_differential_evolution.ipynb).
