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
# In this notebook you will learn:
#
# - what a four-bar linkage is, and what its parts are called;
# - how one number can say how well a linkage does its job;
# - why guessing does not find a good linkage, and a search does.
#
# A **four-bar linkage** is four rigid bars, or **links**, pinned together in a loop. One link is
# fixed. When you turn a link next to it, a point on the opposite link draws a closed curve. If you
# know the lengths of the links, a little geometry gives you the curve. **Synthesis** is the reverse
# problem, and it is much harder: you know the curve and want the lengths.
#
# These notebooks teach the method of one research paper on synthesis, and check its results. The
# paper is by F. Peñuñuri, R. Peón-Escalante, C. Villanueva and D. Pech-Oy: *Optimum synthesis of
# mechanisms for single and hybrid tasks using differential evolution* (2011). You do not need to
# read it. Our sections, tables and figures have the same numbers as in the paper's preprint.
#
# Every notebook starts with the same three parameters. `seed` chooses the random numbers, so the
# same seed always gives the same result. `budget` sets how long the searches run: 0.1 makes them a
# tenth as long. `output_dir` is the folder for saved files.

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
# The picture shows 18 red **targets**, and the linkage that the paper found for them. Three links
# move:
#
# - The orange **crank** is the input. A motor turns it all the way round.
# - The green **rocker** swings to and fro.
# - The blue **coupler** joins the crank to the rocker, and carries the point that draws the curve.
#
# A linkage that moves in this way is called a **crank-rocker**. Its job here is to bring the point
# to the next target each time the crank turns by 20°.
#
# To score a linkage, we measure the distance by which the point misses each target. We square these
# distances and add them up. The paper calls this sum **fob**, short for objective function. A lower
# fob is better, and 0 is perfect.
#
# The viewer also shows the **transmission angle**, which is the angle between the coupler and the
# rocker. The linkage runs best when this angle is near 90°, and it locks at 0°.

# %%
design = problems.TIMED.design(printed.TABLE_5)
FourBarViewer(design, "The paper's Table 5")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""This linkage misses each target a little, by at most {design.max_error:.3f}. Its fob is
{design.fob:.4g}. We cannot expect a perfect fit. The 18 targets have 36 coordinates, but the
linkage has only ten numbers that we can adjust. So we look for the linkage with the *lowest*
fob.""")

# %% [markdown] tags=["live"]
# Press play to see the linkage move. Drag a joint to see how the curve changes.

# %% [markdown]
# Could we find such a linkage by guessing? The next cell scores 100,000 random linkages. Then it
# gives the same number of guesses to **differential evolution** (DE), the search method of the
# paper. DE builds each new guess from its good earlier guesses.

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

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Only {np.isfinite(costs).mean():.0%} of the random linkages can be put together at all 18
crank angles. In the others, the links cannot reach each other. The best random linkage has
{np.nanmin(costs) / design.fob:.0f} times the fob of the paper's design. After
{result.evaluations:,} guesses, the best linkage of DE has a fob of {result.fun:.4g}. The paper's
design has {design.fob:.4g}.""")

# %% [markdown]
# ## Three kinds of task
#
# A **task** is what we want a linkage to do. There are three basic kinds.
#
# | task | what we ask for | an everyday example |
# |---|---|---|
# | **path** | A point passes through given places. | the foot of a walking toy |
# | **function** | The rocker has a given angle at each crank angle. | a dial gauge |
# | **motion** | The coupler has a given tilt at each of several places. | a cupboard hinge |
#
# A path has **timing** if we also give the crank's angle at each target, as we did above. A
# **hybrid** task asks for several kinds in one turn of the crank.
#
# ## A map of the suite
#
# Read the numbered notebooks in order. By the end of section 6 you will have seen every line of the
# paper's method.
#
# | notebook | what it teaches |
# |---|---|
# | [2. Differential evolution](02_differential_evolution.ipynb) | how the search works |
# | [3. Notation](03_notation.ipynb) | how to compute a four-bar's position and its fob |
# | [4. A hybrid task](04_hybrid_task.ipynb) | how to keep the targets in order |
# | [5. A path with timing](05_path_with_timing.ipynb) | how to give the search a better start |
# | [6. A path without timing](06_path_without_timing.ipynb) | how these ideas work together |
# | [7. Ackermann steering](07_ackermann_steering.ipynb) | how to design a car's steering |
# | [8. Conclusions](08_conclusions.ipynb) | which of the paper's claims are true |
# | [Appendix A](appendix_a_objective.ipynb) | where the paper's formula for fob comes from |
# | [Appendix B](appendix_b_animation.ipynb) | how to animate a linkage and save the animation |
#
# Four more notebooks go beyond the paper.
#
# | notebook | what it teaches |
# |---|---|
# | [Claims](claims.ipynb) | how to test a claim about a random search |
# | [Design your own](design_your_own.ipynb) | how to design a linkage for your own task |
# | [Everyday mechanisms](everyday_mechanisms.ipynb) | how to design a lid, a lift or a hatch |
# | [Beyond four bars](beyond_four_bars.ipynb) | what sliders and more links can do |
# | [Benchmarks](benchmarks.ipynb) | how our own solver compares with published results |
#
# ## How to read the results
#
# A number marked **printed** is copied from the paper. Every other result is computed when the
# notebook runs, and so is each sentence that quotes a result. Where our value differs from the
# paper's, we show both. Small numbers are often written as Python writes them: 9e-03 means 0.009.
#
# We write each step of the method in plain NumPy first, so that you can read it. Then we check that
# the `mechsynth` package gives the same answer. The long searches use the package, because its code
# is **compiled** to machine code and runs much faster.
#
# Next: [2. Differential evolution](02_differential_evolution.ipynb).
