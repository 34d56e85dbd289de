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
# # 6. A path without timing: the whole method
#
# After this notebook you will be able to:
#
# - measure how much closer a linkage can follow a path when the timing is free;
# - run the paper's whole method, and test which of its parts help;
# - show that a linkage with a low error can still be a bad machine.
#
# We use the 18 targets of [section 5](05_path_with_timing.ipynb) again, and again we lower
# [fob](03_notation.ipynb#The-objective), the sum of the squared distances from them. This time the
# crank may have any angle at each target, as long as the targets come in order.
#
# That freedom allows a closer fit, but it makes the search harder. The search must now find 18
# crank angles as well as the nine numbers of the linkage. With 27 variables, this is the paper's
# hardest task.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
import numpy as np

from mechsynth import (
    FourBarViewer,
    Objective,
    Outputs,
    Picture,
    Scorecard,
    Study,
    Table,
    Task,
    differential_evolution,
    figures,
    printed,
    recipes,
    remarks,
    say,
    synthesize,
    tables,
    watched,
)

out = Outputs(output_dir)

# %% tags=["method"]
objective = Objective(Task(printed.LOOP_X, printed.LOOP_Y))
objective

# %% [markdown]
# ## The printed design
#
# The paper prints its design in Table 6. We put that design into our objective, to see whether we
# get the printed fob.

# %%
design = objective.design(printed.TABLE_6)
title = "Table 6. The untimed design (the paper counts its angles from 0, we from 1)"
table_6 = tables.vectors_table(objective, {"printed": printed.TABLE_6}, printed.UNTIMED_FOB, title)
out.table("table_6_untimed_design", table_6)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""We get a fob of {design.fob:.5g}, and the paper prints {float(printed.UNTIMED_FOB)}. The two
agree, because the paper cuts off the last digits.

The last angle is {printed.TABLE_6[-1]} radians, although its upper bound is 2π = {2 * np.pi:.5f}.
This can happen because the bounds only say where the search starts. It does no harm here. The crank
turns {np.degrees(design.psi[-1] - design.psi[0]):.0f}° from the first target to the last, which is
less than one turn.""")

# %%
Picture(figures.design_figure(design))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
steps = np.degrees(np.diff(design.psi))
say(f"""This is the linkage of Table 6. In section 5, the crank had to turn exactly 20° from one
target to the next. Now it turns between {steps.min():.0f}° and {steps.max():.0f}°. With that
freedom, the fob falls to {design.fob / float(printed.TABLE_5_FOB):.0%} of its value with
timing.""")

# %% [markdown]
# ## The search
#
# The search is [differential evolution](02_differential_evolution.ipynb) (DE) with all of the
# paper's ideas:
#
# - The [sort](04_hybrid_task.ipynb#The-sort) helps to keep the 18 crank angles in rising order.
# - The [transformation T](05_path_with_timing.ipynb#The-transformation-T) makes every individual of
#   the first population a crank-rocker.
# - The [first stage](05_path_with_timing.ipynb#Two-stages) finds a promising region. The second
#   stage then searches a smaller box round it.
#
# For this task, the paper gives only the bounds of the angles. **We had to choose the other
# settings.** We take the other bounds, the 200 individuals and the rule for the box from section 5.
# We allow 30,000 generations for both stages together. As before, we make three runs with the
# crossover rate $Cr = 0.3$, and three with 0.9.

# %%
bounds = np.array([(-1.5, 1.5)] * 2 + [(0, 1.5)] * 7 + [(0, 2 * np.pi)] * 18)


def search(Cr, seed, generations=30_000):
    generations = recipes.scaled_generations(generations, budget)
    rng = np.random.default_rng(seed)
    options = {"population": 200, "crossover": Cr, "enforce_bounds": False, "rng": rng}
    options["ordered"] = range(9, 27)  # the sort
    first = differential_evolution(
        objective,
        bounds,
        prepare=recipes.UNTIMED.elitist,  # T, as in section 5
        target=0.05,
        generations=generations // 2,
        **options,
    )
    margin = 0.1 * (bounds[:, 1] - bounds[:, 0])
    box = np.column_stack([first.x - margin, first.x + margin])
    box[2:6] = box[2:6].clip(min=0)
    left = generations - len(first.history)
    second = differential_evolution(objective, box, generations=left, **options)
    return recipes.Run.of(objective, Cr, seed, first, second)


settings = [(Cr, seed + k) for Cr in (0.3, 0.9) for k in range(3)]
runs = [search(*setting) for setting in watched(settings)]

# %%
Picture(figures.runs_figure(runs, printed.UNTIMED_FOB))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Each line shows the lowest fob in one run's population.
{remarks.on_convergence(runs, printed.UNTIMED_FOB)}""")

# %%
best = recipes.best_run(runs)
tables.runs_table(runs, "The generations are those of the first stage + the second")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""A low fob is useful only if the design is *sound*, which means a crank-rocker that meets the
targets in order. {remarks.on_runs(runs, best)}""")

# %% [markdown]
# ## Thirty seeds
#
# The paper does not say which crossover rate it used for this task. The package stores the search
# above with 30 seeds at each of the nine rates of section 5.

# %%
sweep = Study("crossover").of("untimed")
Picture(figures.outcomes_figure(sweep))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
unsound = sum((~each.sound).sum() for each in sweep)
in_all = sum(len(each.rows) for each in sweep)
say(f"""Each dot in the upper plot is one run. A cross marks a run whose design is not sound, which
happened in {remarks.share(unsound, in_all, "run")}.
{remarks.on_sweep(sweep, printed.CROSSOVER)}""")

# %% [markdown]
# ## Checks
#
# We check that the printed design and our own can turn, and how smoothly they run.

# %%
designs = {"Table 6": design, "our best run": best.design}
tables.checks_table(designs)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(remarks.on_checks(designs))

# %%
Picture(figures.transmission_figure(designs))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The plot shows the [transmission angle](03_notation.ipynb) through one turn of the crank.
{remarks.on_transmission(designs)}""")

# %%
FourBarViewer(best.design, "Our best run")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""This is our best run. Its longest link has a length of
{max(best.design.linkage.lengths):.2f}, and the longest link of Table 6 has
{max(design.linkage.lengths):.2f}. Our search started with links of at most 1.5, but it was free to
leave those bounds.""")

# %% [markdown]
# ## A lower fob is not a better machine
#
# The lowest possible fob depends on how large the linkage may be. To show this quickly, we use the
# package's own solver, from [Design your own](design_your_own.ipynb). It is not the paper's method.
# Its option `reach` is an upper limit for every length and every coordinate.
#
# We solve the task with three values of `reach`, and no limit on the transmission angle. Then we
# solve it once more, and ask for a transmission angle as good as that of Table 6.

# %% tags=["method"]
limits = [(1.5, 0), (3, 0), (5, 0), (5, round(design.transmission_deg))]
as_in_the_paper = {"closed": False, "max_ratio": 0, "tolerance": 0, "seed": seed}
found = [
    synthesize(objective.task, reach=reach, min_transmission=least, **as_in_the_paper).best
    for reach, least in watched(limits)
]

# %%
rows = [[*pair, d.fob, f"{d.transmission_deg:.1f}"] for pair, d in zip(limits, found, strict=True)]
rows.append(["Table 6", None, design.fob, f"{design.transmission_deg:.1f}"])
Table(["reach", "least angle asked (°)", "fob", "worst angle found (°)"], rows, digits=4)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
lowest = min(found, key=lambda each: each.fob)
warning = "A real linkage would almost lock at that angle." if lowest.transmission_deg < 5 else ""
say(f"""The lowest fob is {lowest.fob:.4g}, and that design has a worst transmission angle of
{lowest.transmission_deg:.1f}°. {warning} When we ask for the transmission angle that Table 6 has,
the fob is {found[-1].fob / lowest.fob - 1:.0%} higher than that lowest one. A search that looks
only at fob will always prefer the lower number. If you want a linkage that runs smoothly, you must
ask for one.""")

# %% [markdown]
# ## This section's score
#
# The table lists what the paper claims about this task, and our verdict on each claim. [The
# conclusions](08_conclusions.ipynb#The-rules) give the rules. For a search, the table shows our
# median run, but one run that reaches the printed value is enough. Related results stand under a
# claim, and are not counted again.

# %%
scorecard = Scorecard.compute(seed).shown_in("06")
scorecard

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""This section checked {scorecard.tally}. [Section 8](08_conclusions.ipynb#The-rules) explains
the verdicts.""")

# %% [markdown]
# ## Exercises
#
# Run the notebook first, because the exercises use its variables and functions. Try each exercise
# before you open its solution. To run a solution, copy its code into a new cell.

# %% [markdown]
# ### Exercise 1. Code: free the timing of an old linkage
#
# Table 5 is the best linkage that the paper found with timing. Its nine numbers are
# `printed.TABLE_5[:9]`. Keep this linkage, but give each target the crank angle at which the
# coupler point comes closest to it. What is the fob now? Are the targets still in order? How much
# of the gain from Table 5 to Table 6 comes from the timing alone?
#
# *Hint:* `FourBar(*numbers).pose(psi).point` gives the coupler point at the crank angles `psi`, as
# complex numbers. Import `FourBar` from `mechsynth`. The result of `objective.design(vector)` has
# `fob` and `in_order`.
#
# <details><summary>Solution</summary>
#
# Each angle changes only one term of fob, so we can choose the angles one at a time. We try every
# tenth of a degree.
#
# The fob falls from 0.0090 to 0.0048, and the targets are still in order. Table 6 has 0.0037. So
# the timing alone gives more than three quarters of the gain, and the rest needs a different
# linkage.
#
# ```python
# from mechsynth import FourBar
#
# numbers = printed.TABLE_5[:9]
# psi = np.radians(np.arange(0, 360, 0.1))
# curve = FourBar(*numbers).pose(psi).point
# targets = np.array(printed.LOOP_X) + 1j * np.array(printed.LOOP_Y)
# nearest = [psi[abs(curve - target).argmin()] for target in targets]
# retimed = objective.design([*numbers, *nearest])
# assert retimed.in_order
#
# timed = float(printed.TABLE_5_FOB)
# assert [round(each, 4) for each in (timed, retimed.fob, design.fob)] == [0.0090, 0.0048, 0.0037]
# assert 3 / 4 < (timed - retimed.fob) / (timed - design.fob) < 1
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2. Predict: which addition matters?
#
# The first stage uses both the sort and T. Which of the two would you miss more? Predict first.
# Then run the first stage in three ways: with both, without T, and without the sort.
#
# Use $Cr = 0.9$ and at most 2,000 generations. The result's `.generations` says how long the stage
# took to reach a fob of 0.05. Compare the medians of five seeds.
#
# *Hint:* in the function `search`, the option `prepare` applies T, and the option `ordered` applies
# the sort.
#
# <details><summary>Solution</summary>
#
# You would miss the sort much more. Without the sort, the first stage takes more than three times
# as long. Without T, it takes less than one and a half times as long.
#
# A look at a random population suggests why. Its 200 individuals include some crank-rockers, even
# without T. But not one of them has its angles in rising order.
#
# ```python
# def needed(prepare, ordered):
#     how = {"population": 200, "generations": 2000, "crossover": 0.9, "enforce_bounds": False}
#     how |= {"prepare": prepare, "ordered": ordered, "target": 0.05}
#     stages = [differential_evolution(objective, bounds, rng=seed + k, **how) for k in range(5)]
#     return np.median([stage.generations for stage in stages])
#
#
# both = needed(recipes.UNTIMED.elitist, range(9, 27))
# without_t = needed(None, range(9, 27))
# without_sort = needed(recipes.UNTIMED.elitist, ())
# print(f"both {both:.0f}, without T {without_t:.0f}, without the sort {without_sort:.0f}")
# assert without_sort > 3 * both
# assert without_t < 1.5 * both
#
# start = np.random.default_rng(seed).uniform(*bounds.T, (200, 27))
# assert any(objective.design(vector).type == "crank-rocker" for vector in start)
# assert not (np.diff(start[:, 9:]) > 0).all(axis=1).any()
# ```
#
# </details>

# %% [markdown]
# ### Exercise 3. Break: fool the objective
#
# Swap targets 3 and 12 in the task. The path now jumps across the loop and back, twice. Without any
# search, find a design vector that has the same low fob on this new task as Table 6 has on the old
# one. Would its linkage do the new job? Which check would warn you?
#
# <details><summary>Solution</summary>
#
# Keep the linkage of Table 6, and swap the crank angles of the same two rows. The sum has the same
# 18 terms as before, so fob does not change.
#
# But the linkage still draws the old loop, and meets the targets in the old order. To follow the
# new order, the crank would have to turn back, or make extra turns. The objective cannot see this.
# Only the check of the order, `in_order`, shows that the design is not sound.
#
# ```python
# order = np.arange(18)
# order[[2, 11]] = 11, 2  # Python counts from 0
# swapped = Objective(Task(np.array(printed.LOOP_X)[order], np.array(printed.LOOP_Y)[order]))
# cheat = swapped.design([*printed.TABLE_6[:9], *np.array(printed.TABLE_6[9:])[order]])
# assert np.isclose(cheat.fob, design.fob)
# assert cheat.linkage == design.linkage
# assert design.in_order and not cheat.in_order
# ```
#
# </details>

# %% [markdown]
# ### Exercise 4. Derive: the price of a small transmission angle
#
# A rocker of length $r_4$ must push against a load with the torque $M$. Ignore friction and the
# weight of the links. The coupler then pushes only along the line between its two pins. Find the
# force $F$ in the coupler when the transmission angle is $\mu$.
#
# How many times larger is $F$ at 48°, as in Table 6, than at the ideal 90°? How many times larger
# is it at 0.1°? Is a fob that is a few percent lower worth that?
#
# <details><summary>Solution</summary>
#
# Only the part of the force that is at a right angle to the rocker turns the rocker. That part is
# $F \sin\mu$, so $M = r_4 F \sin\mu$, and
#
# $$F = \frac{M}{r_4 \sin\mu}$$
#
# At 48°, the force is 1.35 times as large as at 90°. At 0.1°, it is 573 times as large. The pins
# and the links must carry this force, so a slightly lower fob is not worth it.
#
# The code also checks the formula on Table 6. It computes the torque that a force of 1 causes, from
# the places of the joints.
#
# ```python
# assert round(1 / np.sin(np.radians(48)), 2) == 1.35
# assert round(1 / np.sin(np.radians(0.1))) == 573
#
# pose = design.linkage.pose(np.radians(range(360)))
# coupler = pose.rocker_pin - pose.crank_pin
# force = coupler / abs(coupler)
# lever = pose.rocker_pin - design.linkage.as_linkage(0).joints["rocker_pivot"]
# torque = abs(lever.real * force.imag - lever.imag * force.real)
# assert np.allclose(torque, design.linkage.r4 * np.sin(np.radians(pose.transmission_deg)))
# ```
#
# </details>

# %% [markdown]
# Does this task need the sort and T at all? The [claims](claims.ipynb#Plain-DE) notebook tries it
# without them.
#
# Next: [7. Ackermann steering](07_ackermann_steering.ipynb).
