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
# After this notebook you will be able to:
#
# - name the parts of a four-bar linkage, and say how each part moves;
# - work out whether a linkage can turn all the way round;
# - score a linkage by how far it misses its targets;
# - test how far guessing gets you in the search for a good linkage.
#
# ## What is a four-bar?
#
# A **four-bar linkage** is four rigid bars, or **links**, pinned together in a loop. It turns the
# steady rotation of a motor into a more useful motion. A windscreen wiper is driven in this way.

# %%
from mechsynth import figures

figures.parts_animation()

# %% [markdown]
# Follow each part through one turn:
#
# - The grey **ground** is the link that never moves. It holds the two **fixed pivots**.
# - The orange **crank** is the input. A motor turns it all the way round its pivot.
# - The green **rocker** swings to and fro about the other pivot.
# - The blue **coupler** joins the crank to the rocker. The whole triangle is one rigid piece.
# - The **tracing point** is a point on the coupler, and is also called the *coupler point*. It
#   draws the closed blue curve.
#
# A linkage that moves in this way is called a **crank-rocker**.
#
# If you know the lengths of the links, a little geometry gives you the curve. **Synthesis** is the
# reverse problem, and it is much harder: you know the curve and want the lengths.

# %% [markdown] tags=["live"]
# If the picture stands still, run the cell above it. On GitHub it is always a still picture.

# %% [markdown]
# ## The paper
#
# These notebooks teach the method of one research paper on synthesis, and check its results:
#
# F. Peñuñuri, R. Peón-Escalante, C. Villanueva and D. Pech-Oy, “Synthesis of mechanisms for single
# and hybrid tasks using differential evolution”, *Mechanism and Machine Theory* 46(10), 1335–1349,
# 2011, doi:10.1016/j.mechmachtheory.2011.05.013.
#
# You do not need to read the paper. Our sections, tables and figures have the same numbers as in
# its preprint, whose title begins with “Optimum synthesis”.
#
# ## The parameters
#
# Every notebook has the same three parameters. `seed` chooses the random numbers, so the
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
# The next picture shows 18 red **targets**, and the crank-rocker that the paper found for them. Its
# job is to bring the tracing point to the next target each time the crank turns by 20°.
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
# Seven more notebooks go beyond the paper.
#
# | notebook | what it teaches |
# |---|---|
# | [Claims](claims.ipynb) | how to test a claim about a random search |
# | [Design your own](design_your_own.ipynb) | how to design a linkage for your own task |
# | [Everyday mechanisms](everyday_mechanisms.ipynb) | how to design a lid, a lift or a hatch |
# | [Beyond four bars](beyond_four_bars.ipynb) | what sliders and more links can do |
# | [Benchmarks](benchmarks.ipynb) | how our own solver compares with published results |
# | [Proving the optimum](proving_the_optimum.ipynb) | how to prove that no linkage is better |
# | [Your optimiser](your_optimiser.ipynb) | how to compare your own optimiser with others |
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

# %% [markdown]
# ## Exercises
#
# Each of the paper's notebooks ends with exercises. They ask you to *derive* a result on paper, to
# *predict* what will happen, to write some *code*, or to *break* something and explain why it
# broke.
#
# Run the notebook first, because the exercises use its variables and functions. Try each exercise
# before you open its solution. To run a solution, copy its code into a new cell.
#
# The code of a solution checks its own answer with `assert`. An `assert` does nothing if its
# statement is true, and stops with an error if it is false. So a solution that runs without an
# error has passed its checks. The checks are meant for the notebook's default parameters.

# %% [markdown]
# ### Exercise 1. Predict: move the tracing point
#
# Look at the animation at the top of this notebook. Imagine that you move the tracing point to the
# joint between the coupler and the crank. Which curve does the point draw now? Which curve does it
# draw at the joint between the coupler and the rocker? Sketch both curves. Why does a designer put
# the point somewhere else?
#
# <details><summary>Solution</summary>
#
# The first joint belongs to the crank as well as to the coupler. So the joint stays at a fixed
# distance from the crank's pivot, and draws a whole circle. The second joint stays at a fixed
# distance from the rocker's pivot. The rocker only swings, so this joint runs to and fro along an
# arc of a circle.
#
# A crank or a rocker alone could draw those curves. We need the other points of the coupler to draw
# anything new.
#
# The code checks both answers on the paper's linkage. A *pin* is a moving joint. The package stores
# a point as the complex number $x + iy$, so `abs(a - b)` is the distance between two points.
#
# ```python
# joints = design.linkage.as_linkage(0).joints  # this includes the two fixed pivots
# turn = design.linkage.pose(np.radians(range(360)))  # the pins at each degree of one turn
# crank = turn.crank_pin - joints["crank_pivot"]
# rocker = turn.rocker_pin - joints["rocker_pivot"]
# for link in crank, rocker:
#     assert np.allclose(abs(link), abs(link[0]))  # the distance from the pivot never changes
# crank_sweep, rocker_sweep = (np.ptp(np.unwrap(np.angle(link))) for link in (crank, rocker))
# assert np.degrees(crank_sweep) > 358  # a whole circle
# assert np.degrees(rocker_sweep) < 180  # less than half a circle
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2. Derive: the longest crank
#
# A four-bar has a ground of 40 cm, a coupler of 35 cm and a rocker of 30 cm. What is the longest
# crank that can turn all the way round? Use a pencil and paper.
#
# *Hint:* the coupler and the rocker must bridge the gap between the crank's tip and the rocker's
# pivot. When is that gap widest, and when is it narrowest?
#
# <details><summary>Solution</summary>
#
# Call the crank's length $c$. The gap is widest when the crank points away from the rocker's pivot,
# and is then $40 + c$. The gap is narrowest when the crank points towards that pivot, and is then
# $40 - c$.
#
# In a straight line, the coupler and the rocker reach $35 + 30$ cm. So we need
# $40 + c \leq 35 + 30$, which gives $c \leq 25$. When they are folded together, they still span
# $35 - 30$ cm. So we also need $40 - c \geq 35 - 30$, which gives $c \leq 35$.
#
# The first limit is the stricter one. The crank can be at most 25 cm long.
#
# ```python
# def turns_fully(c):
#     angle = np.radians(range(360))
#     gap = np.hypot(40 - c * np.cos(angle), c * np.sin(angle))
#     return gap.max() <= 35 + 30 and gap.min() >= 35 - 30
#
#
# longest = max(c for c in range(1, 100) if turns_fully(c))
# assert longest == 25
# assert not turns_fully(25.01)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 3. Code: score a linkage yourself
#
# These two lines give the 18 targets, and the 18 places that the paper's linkage reaches. Each
# point is a complex number $x + iy$, so `abs(a - b)` is the distance between two points.
#
# ```python
# targets = np.array(printed.LOOP_X) + 1j * np.array(printed.LOOP_Y)
# reached = design.linkage.pose(design.psi).point
# ```
#
# Compute fob from these points, and compare it with `design.fob`. Then score two imaginary
# linkages. The first misses every target by 0.02. The second hits 17 targets exactly, and misses
# one by 0.1. Which linkage does fob prefer? Which would win if we added the distances without
# squaring them?
#
# <details><summary>Solution</summary>
#
# The paper's linkage has a fob of 0.009037. The first imaginary linkage has a fob of 0.0072, and
# the second has 0.01. So fob prefers the first.
#
# Without the squares, the scores are 0.36 and 0.1, and the second linkage wins. Squaring makes one
# large miss cost more than many small ones.
#
# ```python
# def score(misses):
#     return np.sum(misses**2)
#
#
# targets = np.array(printed.LOOP_X) + 1j * np.array(printed.LOOP_Y)
# reached = design.linkage.pose(design.psi).point
# assert np.isclose(score(abs(reached - targets)), design.fob)
# assert round(design.fob, 6) == 0.009037
#
# many_small, one_large = np.full(18, 0.02), np.array([0] * 17 + [0.1])
# assert np.allclose([score(many_small), score(one_large)], [0.0072, 0.01])
# assert np.allclose([many_small.sum(), one_large.sum()], [0.36, 0.1])
# ```
#
# </details>

# %% [markdown]
# ### Exercise 4. Predict: guess ten times as often
#
# Perhaps we gave up guessing too soon. Suppose that you score a million random linkages, and not
# 100,000. Will the best of them come close to the paper's design? Write down the fob that you
# expect. Then change the code that makes `guesses`, and find out.
#
# *Hint:* a good linkage needs all of its ten numbers to be nearly right at the same time.
#
# <details><summary>Solution</summary>
#
# No. The best of a million guesses still has several times the fob of the paper's design.
#
# A rough estimate shows why. Suppose that each number must lie in the right tenth of its range. One
# guess gets all ten numbers right with a chance of $0.1^{10}$. A million guesses then have a chance
# of only about 1 in 10,000. DE does not need such luck, because it keeps what is good in its
# earlier guesses.
#
# ```python
# generator = np.random.default_rng(seed)
# batches = (generator.uniform(*np.transpose(bounds), (100_000, 10)) for _ in range(10))
# best_guess = min(np.nanmin(objective(batch)) for batch in batches)
# print(f"The best guess has {best_guess / design.fob:.0f} times the fob of the paper's design.")
# assert best_guess > 3 * design.fob
# assert round(1 / (1_000_000 * 0.1**10)) == 10_000
# ```
#
# </details>

# %% [markdown]
# Next: [2. Differential evolution](02_differential_evolution.ipynb).
