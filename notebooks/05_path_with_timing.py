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
# # 5. A path with timing: the transformation T and two stages
#
# After this notebook you will be able to:
#
# - turn any four random lengths into a crank-rocker, and work out how much effort that saves;
# - search in two stages, first widely and then near a good guess;
# - trace a small difference between two published errors to one wrong digit.
#
# Many authors have tested their methods on this task. The coupler point must pass 18 targets, one
# for every 20° of the crank. As before, [differential evolution](02_differential_evolution.ipynb)
# (DE) lowers [fob](03_notation.ipynb#The-objective), the sum of the squared distances from the
# targets.
#
# There are ten variables: the nine numbers of the linkage, and the crank's angle $\psi^0$ at the
# first target. The timing fixes the order of the targets, so we do not need the sort of section 4.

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
    problems,
    recipes,
    remarks,
    say,
    tables,
    watched,
)

out = Outputs(output_dir)

# %% tags=["method"]
objective = Objective(Task(printed.LOOP_X, printed.LOOP_Y, crank_deg=range(0, 360, 20)))
print(*objective.names)

# %% [markdown]
# ## The printed designs
#
# The paper prints two designs for this task. Table 4 is its main result, and Table 5 comes from one
# more search near that result. We put each into our objective, to see whether we get the printed
# fob.

# %%
design, refined = objective.design(printed.TABLE_4), objective.design(printed.TABLE_5)
title = "Table 4. The timed design"
table_4 = tables.vectors_table(objective, {"printed": printed.TABLE_4}, printed.TABLE_4_FOB, title)
out.table("table_4_timed_design", table_4)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""For Table 4 we get a fob of {design.fob:.5g}, which rounds to the printed
{float(printed.TABLE_4_FOB)}.""")

# %%
title = "Table 5. The refined design"
table_5 = tables.vectors_table(objective, {"printed": printed.TABLE_5}, printed.TABLE_5_FOB, title)
out.table("table_5_refined_design", table_5)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""For Table 5 we get {refined.fob:.5g}, which is {1 - refined.fob / design.fob:.1%} lower than
for Table 4. The paper prints {float(printed.TABLE_5_FOB)}. That agrees with our value, because the
paper usually cuts off the last digits and does not round.""")

# %%
out.figure("figure_4_timed_mechanism", figures.design_figure(design))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""**Figure 4.** The linkage of Table 4. Each black stroke joins a target to the place where
the coupler point is at that moment. So the strokes are the errors. The longest is at target
{design.distances.argmax() + 1}, and has a length of {design.max_error:.3f}.""")

# %% [markdown]
# ## The transformation T
#
# We want a crank-rocker, so it makes sense to start the search from crank-rockers. The paper calls
# a population **elitist** if every individual in it is a crank-rocker. Making such a population is
# the paper's second addition to DE.
#
# Sort the four lengths so that $a \leq b \leq c \leq d$. A crank-rocker must meet
# [Grashof's condition](03_notation.ipynb), $a + d < b + c$, and its crank must be the shortest
# link, $a$.
#
# Half of all random sets of lengths break Grashof's condition. The paper repairs such a set by
# subtracting each length from $L$, the longest length allowed. It calls this step the
# **transformation T**:
#
# $$T(a, b, c, d) = (L - d,\; L - c,\; L - b,\; L - a)$$
#
# Why does this work? The longest link becomes the shortest, and the shortest becomes the longest.
# Subtracting also reverses an inequality. So if $a + d > b + c$ before, then afterwards
#
# $$(L - d) + (L - a) < (L - c) + (L - b)$$
#
# This is Grashof's condition for the new lengths. Finally, we swap the shortest link into the place
# of the crank. The paper does not say where the other three links go. We leave that to chance, by
# keeping the lengths unsorted.


# %%
def T(links, L):
    return L - links[::-1]


def is_grashof(links):
    a, b, c, d = sorted(links)
    return a + d < b + c


def elitist(links, L):
    """The lengths r1, r2, r3, r4 of a crank-rocker, from any four between 0 and L."""
    links = links.copy() if is_grashof(links) else T(links, L)
    shortest = links.argmin()
    links[[1, shortest]] = links[[shortest, 1]]
    return links


# %% jupyter={"source_hidden": true} transient={"remove_source": true}
example, printed_result = printed.T_EXAMPLE
result = tuple(sorted(elitist(np.array(example), 1).round(2).tolist()))
say(f"""The paper gives an example with $L = 1$ and the lengths {example}. Our function turns them
into {result}, in rising order. The paper prints {printed_result}.""")

# %% [markdown]
# Now we repair a whole population. The four lengths are variables 2 to 5 of a design vector,
# counting from 0. We make 5,000 random individuals inside the paper's bounds, and apply `elitist`
# to each. `True` means that the package's version gives the same result.

# %% tags=["method"]
# As printed: x0 and y0, then all the rest.
bounds = np.array([(-1.5, 1.5)] * 2 + [(0, 1.5)] * 8)


def elitist_population(x):
    x = x.copy()
    x[:, 2:6] = [elitist(links, L=1.5) for links in x[:, 2:6]]
    return x


x = np.random.default_rng(seed).uniform(*bounds.T, (5000, 10))
np.array_equal(elitist_population(x), recipes.TIMED.elitist(x.copy()))

# %% [markdown]
# What has the repair changed? We count the individuals of each kind, before and after.


# %%
def shares(x):
    grashof = np.array([is_grashof(links) for links in x[:, 2:6]])
    crank_rocker = grashof & (x[:, 2:6].argmin(axis=1) == 1)
    return [f"{each.mean():.0%}" for each in (grashof, crank_rocker, np.isfinite(objective(x)))]


before, after = shares(x), shares(elitist_population(x))
header = ["population", "Grashof", "crank-rocker", "assembles at all 18 angles"]
Table(header, [["random", *before], ["elitist", *after]])

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""In the random population, only {before[1]} of the individuals are crank-rockers. Only
{before[2]} can be put together at all 18 crank angles, and the others have no fob. After the
repair, {after[1]} are crank-rockers.

T fails in one case. If $a + d = b + c$, the two sums are still equal afterwards. Random lengths
almost never give exactly equal sums.""")

# %% [markdown]
# ## Two stages
#
# The paper runs DE twice:
#
# 1. The **first stage** starts from an elitist population, and searches widely. It stops as soon as
#    fob is 0.05 or lower, because it has then found a promising region.
# 2. The **second stage** starts again with a new random population. Its bounds form a smaller
#    **box** round the result of the first stage. It runs 200 individuals for 11,817 generations.
#
# The paper gives no rule for the size of the smaller box, so we choose one. On each side of the
# first result, our box extends by a tenth of the first box's width. We also limit the first stage
# to half as many generations as the second.


# %%
def two_stages(Cr, seed, budget=budget):
    generations = recipes.scaled_generations(11_817, budget)
    rng = np.random.default_rng(seed)
    options = {"population": 200, "crossover": Cr, "enforce_bounds": False, "rng": rng}
    first = differential_evolution(
        objective,
        bounds,
        prepare=elitist_population,
        target=0.05,
        generations=generations // 2,
        **options,
    )
    margin = 0.1 * (bounds[:, 1] - bounds[:, 0])
    box = np.column_stack([first.x - margin, first.x + margin])
    box[2:6] = box[2:6].clip(min=0)  # no negative lengths
    second = differential_evolution(objective, box, generations=generations, **options)
    return recipes.Run.of(objective, Cr, seed, first, second)


# %% [markdown]
# The package has the same method under the name `recipes.TIMED`, and our stored runs were made with
# it. We compare the two on a short run. `True` means that they give exactly the same design.

# %% tags=["method"]
np.array_equal(two_stages(0.9, seed, 0.05).vector, recipes.TIMED.scaled(0.05).run(0.9, seed).vector)

# %% [markdown]
# Now we run the search at its full length. We make three runs with the paper's crossover rate,
# $Cr = 0.3$, and three with 0.9, the highest rate that the paper tried.

# %% tags=["method"]
settings = [(Cr, seed + k) for Cr in (0.3, 0.9) for k in range(3)]
runs = [two_stages(*setting) for setting in watched(settings)]

# %%
Picture(figures.runs_figure(runs, printed.TABLE_5_FOB))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Each line shows the lowest fob in one run's population. A line jumps up where the second
stage starts with its new population. {remarks.on_convergence(runs, printed.TABLE_5_FOB)}""")

# %%
best = recipes.best_run(runs)
tables.runs_table(runs, "The generations are those of the first stage + the second")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Only the first population is elitist. Later individuals may stop being crank-rockers, so we
check each result. A design is *sound* if it is a crank-rocker that meets the targets in order.
{remarks.on_runs(runs, best)}""")

# %%
vectors = {"Table 5, printed": printed.TABLE_5, "our best run": best.vector}
tables.vectors_table(objective, vectors, printed.TABLE_5_FOB, "Our best run beside Table 5")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(remarks.on_likeness(best.design, refined, "Table 5"))

# %% [markdown]
# ## Thirty seeds
#
# Three runs could be lucky or unlucky. The package stores the same search with 30 seeds at each of
# the paper's nine crossover rates. The goal for these runs is the printed fob of Table 4.

# %%
study = Study("crossover")
Picture(figures.outcomes_figure(study.of("timed")))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Each dot in the upper plot is one run, and the lower plot shows the share of runs that
succeed. {remarks.on_sweep(study.of("timed"), printed.CROSSOVER)}""")

# %% [markdown]
# Is our rule for the box unfair to the paper? The paper also prints the box that it used for its
# own second stage. So we ran the second stage alone in that box, which is as close as we can come
# to the paper's own run. This is an easier problem, because the box already lies round the answer.

# %%
Picture(figures.outcomes_figure(study.of("timed-second-stage")))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
(longer,) = Study("other-searches").of("timed-longer")
say(f"""{remarks.on_sweep(study.of("timed-second-stage"), printed.CROSSOVER)}

The paper also reports a longer run in this box, with 30,000 generations and Cr = 0.3. It prints a
fob of {float(printed.FOB_AFTER_30000)}. With those settings, our median run
{longer.median_run("fob")}.""")

# %% [markdown]
# ## Checks
#
# A low fob does not tell us whether a linkage can turn, or whether it runs smoothly. We check the
# two printed designs and our own.

# %%
designs = {"Table 4": design, "Table 5": refined, "our best run": best.design}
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
say(f"""This is our best run. The path is {objective.task.size:g} tall, and the point misses a
target by {best.design.rms_error:.3f} on average. This average is the **RMS error**, for root mean
square: square the distances, take their mean, and then take the square root.""")

# %% [markdown] tags=["live"]
# Drag a joint and watch the fob. Can you make it lower?

# %% [markdown]
# ## The earlier results
#
# Three earlier papers solved the same task. Table 3 lists the fob of their designs, as Lin (2010)
# reported it. The paper that we are checking computed these three values again, and got slightly
# different numbers. It suggests that rounding may be the cause.
#
# We test another explanation: perhaps Lin used a slightly different task. We compute the fob of
# each design twice. The first time, we use the task as printed. The second time, we move target 6
# from $x = 0.05$ to $x = 0.005$.
#
# The three designs are by Kunjur (1997), Cabrera (2002) and Lin (2010). The paper does not print
# them, and we did not take them from the original articles. The first two are as quoted in the
# repository `sy-nguyen-van/DE_Jaya_Synthesis_Four_Bar_Mechanisms`. Lin's numbers were written from
# memory, so treat them with care.

# %%
cells = objective.task.table
cells[5, 0] = 0.005
moved = Objective(Task(*cells.T))
rows = [
    [author, printed.TABLE_3[author][1], objective(v), printed.TABLE_3[author][0], moved(v)]
    for author, v in problems.EARLIER_DESIGNS.items()
]
header = [
    "design",
    "the paper's evaluation, printed",
    "computed",
    "Table 3, printed",
    "computed, x = 0.005",
]
out.table("table_3_earlier_results", Table(header, rows, "Table 3. Earlier designs", digits=6))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
matching = [row[0] for row in rows if np.allclose(np.float64(row[1::2]), row[2::2], rtol=1e-4)]
others = [row[0] for row in rows if row[0] not in matching]
say(f"""Compare each printed column with the computed column on its right. Both pairs agree for
{remarks.listed(matching)}. So one digit in one target explains the disagreement, and rounding is
not the cause. The pairs do not agree for {remarks.listed(others)}. The design that we found under
that name cannot be the one that the paper used.""")

# %% [markdown]
# ## This section's score
#
# The table lists what the paper claims about this task, and our verdict on each claim. [The
# conclusions](08_conclusions.ipynb#The-rules) give the rules. For a search, the table shows our
# median run, but one run that reaches the printed value is enough. Related results stand under a
# claim, and are not counted again.

# %%
scorecard = Scorecard.compute(seed).shown_in("05")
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
# ### Exercise 1. Derive: one in eight
#
# In the section on T, we counted how many random individuals are Grashof linkages and
# crank-rockers. Now find both shares without a computer. Four lengths are drawn at random between 0
# and $L$. Show that they meet Grashof's condition with a chance of exactly one half. Then find the
# chance that they form a crank-rocker.
#
# *Hint:* if a length is random between 0 and $L$, what can you say about $L$ minus that length?
#
# <details><summary>Solution</summary>
#
# If a length is spread evenly between 0 and $L$, then so is $L$ minus that length. So T turns a
# random set of lengths into a set that is just as likely. T also turns every set that breaks
# Grashof's condition into one that meets it, and the other way round. The two kinds of set are
# therefore equally likely, and each has a chance of one half.
#
# Grashof's condition does not care which link has which length. So in a Grashof set, each of the
# four links is equally likely to be the shortest. The chance of a crank-rocker is then
# $\frac{1}{2} \cdot \frac{1}{4} = \frac{1}{8}$.
#
# ```python
# sets = np.random.default_rng(seed).uniform(0, 1.5, (20_000, 4))
# grashof = np.array([is_grashof(links) for links in sets])
# after_t = np.array([is_grashof(T(links, 1.5)) for links in sets])
# assert (after_t != grashof).all()
# assert abs(grashof.mean() - 1 / 2) < 0.015
# assert abs(np.mean(grashof & (sets.argmin(axis=1) == 1)) - 1 / 8) < 0.01
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2. Code: draw again until it fits
#
# There is a simpler way to get a crank-rocker: draw four lengths, and draw again if they do not
# form one. Write a function that does this. Make 2,000 crank-rockers with your function, and 2,000
# with `elitist`.
#
# How many draws does your function need on average? Compare the mean length of each link in the two
# populations. Does T give the search different linkages, or does it only save draws?
#
# <details><summary>Solution</summary>
#
# One draw in eight is a crank-rocker, so the function needs eight draws on average. `elitist`
# always needs one.
#
# The mean lengths agree, apart from chance. With both methods, the crank is about 0.3 long, and
# each of the other links is about 1.0. So these numbers show no difference between the linkages. T
# saves draws, and only while the first population is made.
#
# ```python
# generator = np.random.default_rng(seed)
#
#
# def draw_until_it_fits(L):
#     draws = 0
#     while True:
#         links, draws = generator.uniform(0, L, 4), draws + 1
#         if is_grashof(links) and links.argmin() == 1:
#             return links, draws
#
#
# drawn, counts = zip(*(draw_until_it_fits(1.5) for _ in range(2000)), strict=True)
# repaired = [elitist(generator.uniform(0, 1.5, 4), 1.5) for _ in range(2000)]
# assert abs(np.mean(counts) - 8) < 0.7
# for population in drawn, repaired:
#     means = np.mean(population, axis=0)
#     print(means.round(2))
#     assert np.allclose(means, [1.0, 0.3, 1.0, 1.0], atol=0.05)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 3. Break: a box that is too small
#
# Make the second stage's box ten times narrower than in `two_stages`. It then extends by only a
# hundredth of the first box's width on each side. Run the second stage for 1,500 generations with
# $Cr = 0.9$. Does it still reach the fob of Table 4? Try five seeds.
#
# Then change one option of the second stage, so that the search fails. Why does it fail?
#
# <details><summary>Solution</summary>
#
# With most seeds, the search still reaches the fob of Table 4. The box only says where the
# population starts, and the individuals soon leave it.
#
# With `enforce_bounds=True`, all five runs fail. The first stage stops early, so its result is
# still far from the best design. The small box does not contain the best design, and now no
# individual may leave the box.
#
# ```python
# def narrow_stages(enforce, seed):
#     how = {"population": 200, "generations": 1500, "crossover": 0.9, "rng": seed}
#     rough = differential_evolution(
#         objective, bounds, prepare=elitist_population, target=0.05, enforce_bounds=False, **how
#     )
#     margin = 0.01 * (bounds[:, 1] - bounds[:, 0])
#     box = np.column_stack([rough.x - margin, rough.x + margin])
#     return differential_evolution(objective, box, enforce_bounds=enforce, **how).fun
#
#
# free = np.array([narrow_stages(False, seed + k) for k in range(5)])
# caged = np.array([narrow_stages(True, seed + k) for k in range(5)])
# print("free to leave the box:", free.round(5), "kept in the box:", caged.round(5))
# assert np.median(free) < design.fob
# assert (caged > design.fob).all()
# ```
#
# </details>

# %% [markdown]
# ### Exercise 4. Derive: find the point from two errors
#
# In Table 3, Cabrera's design has a fob of 0.033748 when target 6 is at $x = 0.05$. It has a fob of
# 0.0348391 when the target is at $x = 0.005$. From these numbers alone, find the $x$ coordinate of
# the coupler point at target 6. Then check your answer on the linkage, which is
# `problems.EARLIER_DESIGNS["Cabrera 2002"]`.
#
# *Hint:* which terms of fob change when the target moves?
#
# <details><summary>Solution</summary>
#
# Call the coordinate $p$. Only one term of fob changes, so the difference between the two values is
#
# $$\Delta = (p - 0.005)^2 - (p - 0.05)^2$$
#
# The terms in $p^2$ cancel, and we can solve for $p$:
#
# $$p = \frac{\Delta + 0.05^2 - 0.005^2}{2\,(0.05 - 0.005)} = 0.0396$$
#
# The linkage really passes there. This supports our explanation of Table 3, because we found $p$
# without using the linkage.
#
# ```python
# difference = 0.0348391 - 0.033748
# p = (difference + 0.05**2 - 0.005**2) / (2 * (0.05 - 0.005))
# assert round(p, 4) == 0.0396
#
# cabrera = objective.design(problems.EARLIER_DESIGNS["Cabrera 2002"])
# at_target_6 = cabrera.linkage.pose(cabrera.psi[5]).point
# assert abs(at_target_6.real - p) < 1e-5
# ```
#
# </details>

# %% [markdown]
# Next: [6. A path without timing](06_path_without_timing.ipynb).
