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
# This is a standard test in the field. The coupler point must pass 18 targets, one for every 20°
# of the crank. There are ten unknowns: the linkage's nine numbers, and the crank's angle $\psi^0$
# at the first target.
#
# The timing takes care of the order, so we need no sort. Instead we meet the paper's second idea,
# a better first population, and its way of searching twice.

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
# The paper gives two: its result, and a further refinement of it.

# %%
design, refined = objective.design(printed.TABLE_4), objective.design(printed.TABLE_5)
title = "Table 4. The timed design"
table_4 = tables.vectors_table(objective, {"printed": printed.TABLE_4}, printed.TABLE_4_FOB, title)
out.table("table_4_timed_design", table_4)

# %% jupyter={"source_hidden": true}
say(f"Its fob comes out as {design.fob:.5g}, where the paper prints {printed.TABLE_4_FOB}.")

# %%
title = "Table 5. The refined design"
table_5 = tables.vectors_table(objective, {"printed": printed.TABLE_5}, printed.TABLE_5_FOB, title)
out.table("table_5_refined_design", table_5)

# %% jupyter={"source_hidden": true}
say(f"""This one gives {refined.fob:.5g}, a gain of {1 - refined.fob / design.fob:.1%}. The paper
prints {printed.TABLE_5_FOB}: it mostly cuts its numbers short instead of rounding them.""")

# %%
out.figure("figure_4_timed_mechanism", figures.design_figure(design))

# %% jupyter={"source_hidden": true}
say(f"""**Figure 4.** Table 4's mechanism. Each black stroke joins a target to where the point is at
that target's crank angle. The longest, {design.max_error:.3f}, is at target
{design.distances.argmax() + 1}.""")

# %% [markdown]
# ## The transformation T
#
# We want a crank-rocker. With its lengths sorted as $a \leq b \leq c \leq d$, it must meet
# Grashof's condition $a + d < b + c$, and the crank must be $a$. The paper calls a population
# **elitist** if every individual does so.
#
# Half of all sets of random lengths break Grashof's condition. The paper repairs those by
# reversing them and taking each from the upper bound $L$:
#
# $$T(a, b, c, d) = (L - d,\; L - c,\; L - b,\; L - a)$$
#
# Longest and shortest swap roles, and the inequality flips: if $a + d > b + c$, then
#
# $$(L - d) + (L - a) < (L - c) + (L - b)$$
#
# It remains to make the shortest link the crank. The paper does not say which of the other three
# is which, so we leave that to chance, by applying $T$ to the lengths in the order in which they
# came.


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


# %% jupyter={"source_hidden": true}
example, printed_result = printed.T_EXAMPLE
result = tuple(sorted(elitist(np.array(example), 1).round(2).tolist()))
say(f"On the paper's example, {example} becomes {result}, sorted. It prints {printed_result}.")

# %% [markdown]
# The links are variables 2 to 5 of a design vector, counting from 0. We apply `elitist` to a
# random population within the paper's bounds, and compare with the package's version.

# %% tags=["method"]
# As printed: x0 and y0, then all the rest.
bounds = np.array([(-1.5, 1.5)] * 2 + [(0, 1.5)] * 8)


def elitist_population(x):
    x = x.copy()
    x[:, 2:6] = [elitist(links, L=1.5) for links in x[:, 2:6]]
    return x


x = np.random.default_rng(seed).uniform(*bounds.T, (5000, 10))
np.array_equal(elitist_population(x), recipes.TIMED.elitist(x.copy()))


# %%
def shares(x):
    grashof = np.array([is_grashof(links) for links in x[:, 2:6]])
    crank_rocker = grashof & (x[:, 2:6].argmin(axis=1) == 1)
    return [f"{each.mean():.0%}" for each in (grashof, crank_rocker, np.isfinite(objective(x)))]


before, after = shares(x), shares(elitist_population(x))
header = ["population", "Grashof", "crank-rocker", "assembles at all 18 angles"]
Table(header, [["random", *before], ["elitist", *after]])

# %% jupyter={"source_hidden": true}
say(f"""At random, {before[1]} of the individuals are crank-rockers and {before[2]} have a fob at
all. After the repair, {after[1]} are crank-rockers. The one gap is a change-point linkage:
$a + d = b + c$ flips into itself. Random lengths almost never fall there.""")

# %% [markdown]
# ## Two stages
#
# The paper searches twice. The **first stage** starts from an elitist population, and stops as
# soon as $fob \leq 0.05$: it has found a promising valley. The **second stage** starts afresh,
# with a plain random population in a smaller **box** of bounds around that result, and runs 200
# individuals for 11,817 generations.
#
# The paper narrows its box by eye. Ours reaches a tenth of the first box's width to each side, and
# we allow the first stage half as many generations.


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
# The package has this as a recipe, which its studies of many seeds run. On a short run, do the two
# give the very same numbers?

# %% tags=["method"]
np.array_equal(two_stages(0.9, seed, 0.05).vector, recipes.TIMED.scaled(0.05).run(0.9, seed).vector)

# %% [markdown]
# Now at full length, with three seeds at the paper's crossover rate and three at the highest that
# it tried.

# %% tags=["method"]
settings = [(Cr, seed + k) for Cr in (0.3, 0.9) for k in range(3)]
runs = [two_stages(*setting) for setting in watched(settings)]

# %%
Picture(figures.runs_figure(runs, printed.TABLE_5_FOB))

# %% jupyter={"source_hidden": true}
say(f"""The jump in each line is the second stage's fresh population.
{remarks.on_convergence(runs, printed.TABLE_5_FOB)}""")

# %%
best = recipes.best_run(runs)
tables.runs_table(runs, "The generations are those of the first stage + the second")

# %% jupyter={"source_hidden": true}
say(f"""Nothing keeps a population elitist as it evolves, so we check that a result is *sound*: a
crank-rocker that meets the rows in order. {remarks.on_runs(runs, best)}""")

# %%
vectors = {"Table 5, printed": printed.TABLE_5, "our best run": best.vector}
tables.vectors_table(objective, vectors, printed.TABLE_5_FOB, "Our best run beside Table 5")

# %% jupyter={"source_hidden": true}
say(remarks.on_likeness(best.design, refined, "Table 5"))

# %% [markdown]
# ## Thirty seeds
#
# The package stores that search with 30 seeds at each of the paper's nine rates, at the full
# budget. A run is a *success* if it is sound and reaches Table 4's printed fob.

# %%
study = Study("crossover")
Picture(figures.outcomes_figure(study.of("timed")))

# %% jupyter={"source_hidden": true}
say(remarks.on_sweep(study.of("timed"), printed.CROSSOVER))

# %% [markdown]
# The paper also prints its own second box. That box already lies around its answer, so running
# only the second stage in it is an easier problem, and the closest that we can come to the paper's
# own run.

# %%
Picture(figures.outcomes_figure(study.of("timed-second-stage")))

# %% jupyter={"source_hidden": true}
(longer,) = Study("other-searches").of("timed-longer")
say(f"""{remarks.on_sweep(study.of("timed-second-stage"), printed.CROSSOVER)}

With 30,000 generations in this box at Cr = 0.3, the paper prints {printed.FOB_AFTER_30000}. Our
median there is {longer.typical("fob")}.""")

# %% [markdown]
# ## Checks

# %%
designs = {"Table 4": design, "Table 5": refined, "our best run": best.design}
tables.checks_table(designs)

# %% jupyter={"source_hidden": true}
say(remarks.on_checks(designs))

# %%
Picture(figures.transmission_figure(designs))

# %% jupyter={"source_hidden": true}
say(remarks.on_transmission(designs))

# %%
FourBarViewer(best.design, "Our best run")

# %% jupyter={"source_hidden": true}
say(f"""Our best run. Its point misses the targets by {best.design.rms_error:.3f} (root mean
square), on a path {objective.task.size:g} tall.""")

# %% [markdown] tags=["live"]
# Drag a joint and watch the fob. Can you lower it?

# %% [markdown]
# ## The earlier results
#
# Table 3 lists what three earlier designs score according to Lin (2010). The paper's own
# evaluation of them differs a little, perhaps by rounding, it says. It does not print the designs,
# so ours are second-hand: Kunjur's and Cabrera's as quoted in the repository
# `sy-nguyen-van/DE_Jaya_Synthesis_Four_Bar_Mechanisms`, and Lin's recalled, not checked against
# the article.
#
# We evaluate each twice: on the task as printed, and with target 6 at $x = 0.005$ instead of
# $0.05$.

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

# %% jupyter={"source_hidden": true}
matching = [row[0] for row in rows if np.allclose(np.float64(row[1::2]), row[2::2], rtol=1e-4)]
others = [row[0] for row in rows if row[0] not in matching]
say(f"""Both printed columns come out for {remarks.listed(matching)}, so the disagreement is one
target and not rounding. The vector that goes by the name of {remarks.listed(others)} does not
match: it is evidently not the one that the paper had.""")

# %% [markdown]
# ## This section's score

# %%
scorecard = Scorecard.compute(seed).shown_in("05")
scorecard

# %% jupyter={"source_hidden": true}
say(f"{scorecard.tally}. [Section 8](08_conclusions.ipynb#The-rules) gives the rules.")

# %% [markdown]
# **Try** the paper's own second stage, in its printed box. Change `rng` a few times: how often
# does it reach Table 4's fob?
#
# ```python
# options = {"population": 200, "generations": 11_817, "crossover": 0.3, "enforce_bounds": False}
# differential_evolution(objective, printed.SECOND_STAGE_BOUNDS, rng=1, **options)
# ```
#
# Next: [6. A path without timing](06_path_without_timing.ipynb).
