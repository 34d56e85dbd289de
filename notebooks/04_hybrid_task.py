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
# # 4. A hybrid task, and the sort
#
# After this notebook you will be able to:
#
# - design one linkage that does three jobs in one turn of its crank;
# - find out which job causes the error, and shift the balance between the jobs;
# - keep the targets in order by sorting, and say when sorting fails.
#
# We now join the two parts that we have built.
# [Differential evolution](02_differential_evolution.ipynb) (DE) is the search. The
# [objective](03_notation.ipynb#The-objective), fob, is the sum of squared errors that the search
# lowers.
#
# The task comes from McGarva (1994), and from Smaili and Diab (2007). It is a **hybrid** task,
# because it mixes the three basic kinds:
#
# - Rows 1 to 10 are a *function*: the rocker must have a given angle at each crank angle.
# - Rows 11 to 17 are a *motion*: the coupler must rise along a line while it tilts.
# - Rows 18 to 25 are a *path*: the coupler point must be at a given place at each crank angle.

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
    tables,
    watched,
)

out = Outputs(output_dir)
table_1 = Task(**printed.TABLE_1)
out.table("table_1_hybrid_task", tables.task_table(table_1, "Table 1. The task, as printed"))

# %% [markdown]
# The angles are in degrees, measured from the $x$ axis. Rows 11 to 17 give no crank angle, so the
# search must choose those seven angles. With the nine numbers of the linkage, that makes 16
# variables.
#
# The table also lists points for rows 1 to 10, but the paper leaves them out of its objective. We
# do the same. We also use the paper's [weight](03_notation.ipynb#The-weight) for distances,
# $f_c^2 = 0.02$.

# %% tags=["method"]
cells = table_1.table
cells[:10, :2] = np.nan
task = Task(*cells.T)
objective = Objective(task, angles="world", weight=0.02)
objective

# %% [markdown]
# ## The printed design
#
# The paper prints its best design in its Table 2. Before we search, we put that design into our
# objective. If we have understood the paper, we should get the fob that it prints.

# %%
design = objective.design(printed.TABLE_2)
title = "Table 2. The hybrid design (angles in radians, from the ground link)"
table_2 = tables.vectors_table(objective, {"printed": printed.TABLE_2}, printed.HYBRID_FOB, title)
out.table("table_2_hybrid_design", table_2)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""We get a fob of {design.fob:.4g}, and the paper prints {float(printed.HYBRID_FOB)}. Our
value is {design.fob / float(printed.HYBRID_FOB) - 1:.1%} higher. We will look for the cause near
the end of this notebook. First, here is the linkage.""")

# %%
out.figure("figure_3_hybrid_mechanism", figures.design_figure(design, row=14))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""**Figure 3.** The linkage of Table 2. The numbers are the rows of the task, and the purple
strokes are the angles that the task asks for. For rows 1 to 10, they show where the crank's pin and
the rocker's pin should be at the same moment. For rows 11 to 17, they show the tilt of the coupler.
The linkage meets every angle within {design.max_angle_error_deg:.1f}°, and every point within a
distance of {design.max_error:.2f}.""")

# %% [markdown]
# ## The sort
#
# The seven free crank angles must rise from row to row. Otherwise the linkage would visit its
# positions in the wrong order as the crank turns. That fault is called an **order defect**. Seven
# numbers can be arranged in $7! = 5040$ ways, and only one of those ways is rising. So nearly every
# random individual has an order defect.
#
# The paper's first addition to DE is simple: **sort** the angles. It sorts them in the first
# population. It also sorts them in the mutant and in the parent, just before each crossover. The
# other nine variables stay as they are.


# %%
def sort_angles(x):
    """A population with each individual's free angles, all after the ninth variable, in order."""
    return np.hstack([x[:, :9], np.sort(x[:, 9:], axis=1)])


def sorted_crossover(parents, mutants, from_mutant):
    return np.where(from_mutant, sort_angles(mutants), sort_angles(parents))


# %% [markdown]
# The compiled search sorts the variables that we list in `ordered`. We check that it does the same
# as `sorted_crossover`, in three steps. Each step runs one generation from the same parents and
# with the same seed, so the random choices are the same.
#
# 1. With $Cr = 1$ and no sort, the trials are the mutants themselves.
# 2. With $Cr = 0.3$ and no sort, we see which variables are taken from the mutants.
# 3. From these two, `sorted_crossover` predicts the trials with the sort. We compare them with the
#    real ones, and `True` means that they are equal.

# %% tags=["method"]
# As printed: x0 and y0, the four links and the coupler point, γ, and the seven angles.
bounds = [(-15, 15)] * 2 + [(0, 15)] * 6 + [(0, 2 * np.pi)] + [(3, 5.03)] * 7
parents = np.random.default_rng(seed).uniform(*np.transpose(bounds), (250, 16))


def first_trials(Cr, ordered=()):
    seen = []

    def watching(population):
        seen.append(population.copy())
        return objective(population)

    options = {"population": 250, "generations": 1, "rng": seed, "enforce_bounds": False}
    differential_evolution(
        watching, bounds, crossover=Cr, ordered=ordered, prepare=lambda _: parents, **options
    )
    return seen[1]


trials = sorted_crossover(parents, first_trials(1), from_mutant=first_trials(0.3) != parents)
np.array_equal(trials, first_trials(0.3, ordered=range(9, 16)))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
rising = (np.diff(trials[:, 9:]) >= 0).all(axis=1)
say(f"""The angles are in order in {rising.mean():.0%} of these trials. Why not in all of them? A
mixture of two sorted lists need not be sorted. For example, take the first number of (4, 5) and the
second number of (1, 2), and you get (4, 2). So the sort makes the right order much more likely, but
not certain.""")

# %% [markdown]
# This means that we must check every result. We call a design **sound** if it is a crank-rocker,
# and if it meets the rows in order within one turn of the crank.
#
# ## The search
#
# The next function is the paper's whole method for this task: DE with the sort. It uses the paper's
# bounds, 250 individuals and 15,000 generations. `Run` only stores the result together with its
# settings.


# %%
def search(objective, Cr, seed):
    result = differential_evolution(
        objective,
        bounds,
        population=250,
        generations=recipes.scaled_generations(15_000, budget),
        crossover=Cr,
        ordered=range(9, 16),
        enforce_bounds=False,
        rng=seed,
    )
    return recipes.Run.of(objective, Cr, seed, result)


# %% [markdown]
# The paper tried [crossover rates](02_differential_evolution.ipynb#Three-steps) $Cr$ from 0.05 to
# 0.9, and reports that 0.3 was the best. We make three runs with 0.3 and three runs with 0.9.
# `watched` shows the progress while they run.

# %% tags=["method"]
settings = [(Cr, seed + k) for Cr in (0.3, 0.9) for k in range(3)]
runs = [search(objective, *setting) for setting in watched(settings)]

# %%
Picture(figures.runs_figure(runs, printed.HYBRID_FOB))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Each line shows the lowest fob that one run has found so far. The dashed line is the paper's
result. {remarks.on_convergence(runs, printed.HYBRID_FOB)}""")

# %%
best = recipes.best_run(runs)
tables.runs_table(runs)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(remarks.on_runs(runs, best))

# %%
vectors = {"printed": printed.TABLE_2, "our best run": best.vector}
tables.vectors_table(objective, vectors, printed.HYBRID_FOB, "Our best run beside Table 2")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(remarks.on_likeness(best.design, design, "Table 2"))

# %% [markdown]
# ## Thirty seeds
#
# DE is random, so three runs could be lucky or unlucky. We have therefore run the same search with
# 30 seeds at each of the paper's 18 crossover rates. Those runs are stored in the package, and the
# next cell only reads them.

# %%
study = Study("crossover")
sweep = study.of("hybrid")
Picture(figures.outcomes_figure(sweep))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
at_printed_rate = study.one("hybrid", "paper", printed.CROSSOVER).fob
as_good = remarks.share((at_printed_rate <= design.fob).sum(), len(at_printed_rate), "run")
say(f"""In the upper plot, each dot is the final fob of one run. The lower plot shows the share of
runs that succeed. Thirty runs give only an estimate of that share, so each bar shows the range in
which it lies with 95% confidence.

{remarks.on_sweep(sweep, printed.CROSSOVER)}

We saw above that the design of Table 2 has a fob of {design.fob:.4g}, and not the printed one. That
is an easier goal. With Cr = 0.3,
{as_good} reached that value.""")

# %% [markdown]
# ## Checks
#
# The objective measures only the errors. It does not ask for a crank-rocker, or for a linkage that
# runs smoothly. So we check those things now.

# %%
designs = {"Table 2": design, "our best run": best.design}
tables.checks_table(designs)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(remarks.on_checks(designs))

# %%
Picture(figures.transmission_figure(designs))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The plot shows the [transmission angle](03_notation.ipynb) through one turn of the crank.
{remarks.on_transmission(designs)} This angle is not part of the objective, so the search does
nothing to keep it large.""")

# %%
FourBarViewer(best.design, "Our best run")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""This is our best run. Watch the coupler and the rocker: at one moment they are
{best.design.transmission_deg:.0f}° from lying on one line. The smaller this angle is, the larger
the forces in the joints of a real machine become.""")

# %% [markdown]
# ## Other readings
#
# The design of Table 2 did not give the fob that the paper prints. Have we misunderstood the
# objective? The paper's text can be read in more than one way, so we try three changes:
#
# - We compute the weight from the paper's own rule, in place of the printed 0.02.
# - We include the points of rows 1 to 10.
# - We change one target that looks like a typing error.

# %% tags=["method"]
rule = 1 / np.ptp([table_1.x, table_1.y]) ** 2
mended = task.table
mended[21, 0] = 5.45
readings = {
    "f_c² = 0.02, as printed": objective,
    f"f_c² = {rule:.4f}, by the paper's rule": Objective(task, angles="world", weight=rule),
    "with the x, y of rows 1 to 10": Objective(table_1, angles="world", weight=0.02),
    "with x = 5.45 in row 22": Objective(Task(*mended.T), angles="world", weight=0.02),
}

# %%
fobs = {name: reading(printed.TABLE_2) for name, reading in readings.items()}
Table(["reading", "fob of Table 2"], fobs.items(), digits=4)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
gap = min(abs(fob / float(printed.HYBRID_FOB) - 1) for fob in fobs.values())
say(f"""Even the closest of these values differs from the printed {float(printed.HYBRID_FOB)} by
{gap:.1%}. So we cannot explain the printed value. We keep the objective unchanged, because that is
what the paper describes.

Why does row 22 look like a typing error? The path moves to the right there. But row 21 has x =
{table_1.x[20]}, and row 22 steps back to x = {table_1.x[21]}. The linkage passes at x =
{design.poses.point[21].real:.2f}, so this one row causes
{objective.weight * design.distances[11] ** 2 / design.fob:.0%} of the fob. We leave the row as it
is printed.

There is one more small slip. Row 10 has y = {table_1.y[9]} in Table 1, but y =
{printed.POINT_10_Y_IN_APPENDIX_B} in the paper's Appendix B. That point is not in the objective, so
no result depends on it.""")

# %% [markdown]
# ## This section's score
#
# The table lists what the paper claims about this task, and our verdict on each claim. [The
# conclusions](08_conclusions.ipynb#The-rules) give the rules. For a search, the table shows our
# median run, but one run that reaches the printed value is enough. Related results stand under a
# claim, and are not counted again.

# %%
scorecard = Scorecard.compute(seed).shown_in("04")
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
# ### Exercise 1. Code: which job causes the error?
#
# Split the fob of Table 2 into three parts: the function, the motion and the path. Which part is
# the largest? Where would you look first to lower the fob?
#
# *Hint:* `task.table[:10]` holds rows 1 to 10, and `Task(*rows.T)` makes a task from such rows.
# Give each part its own `Objective`. Only the motion has free crank angles, so the other two parts
# need only the first nine numbers of `printed.TABLE_2`.
#
# <details><summary>Solution</summary>
#
# The function causes 4% of the fob, the motion causes 19%, and the path causes 77%. So look at the
# path first. Its row 22 alone causes more error than the function and the motion together. That is
# the row that looks like a typing error.
#
# ```python
# def part(first_row, last_row):
#     rows = task.table[first_row - 1 : last_row]
#     partial = Objective(Task(*rows.T), angles="world", weight=0.02)
#     return partial(printed.TABLE_2[: len(partial.names)])
#
#
# function, motion, path = part(1, 10), part(11, 17), part(18, 25)
# assert np.isclose(function + motion + path, design.fob)
# assert [round(100 * each / design.fob) for each in (function, motion, path)] == [4, 19, 77]
#
# without_row_22 = part(18, 21) + part(23, 25)
# assert path - without_row_22 > function + motion
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2. Predict: make the distances count more
#
# Raise the weight from 0.02 to 2, so that the distances count 100 times as much. What will happen
# to the typical distance from a target, `rms_error`? What will happen to the largest error of an
# angle, `max_angle_error_deg`? Will the two change by similar factors?
#
# Predict first, and then search with each weight. To save time, start near Table 2: let each
# variable's bounds reach 0.5 to each side of its printed value. Then 100 individuals and 2,000
# generations are enough, with $Cr = 0.9$. An objective's method `design(vector)` gives a design,
# which has both errors.
#
# <details><summary>Solution</summary>
#
# The distances fall and the angle errors rise, but the trade is a poor one. The typical distance
# falls by less than 10%. The largest angle error becomes more than five times as large.
#
# A weight only says what we prefer. It cannot make the linkage draw a curve that it is unable to
# draw. After you change a weight, compare the errors themselves. Two values of fob with different
# weights cannot be compared.
#
# ```python
# near = [(value - 0.5, value + 0.5) for value in printed.TABLE_2]
# how = {"population": 100, "generations": 2000, "crossover": 0.9, "enforce_bounds": False}
#
#
# def best_with(weight):
#     weighted = Objective(task, angles="world", weight=weight)
#     result = differential_evolution(weighted, near, ordered=range(9, 16), rng=seed, **how)
#     return weighted.design(result.x)
#
#
# light, heavy = best_with(0.02), best_with(2)
# for each in light, heavy:
#     print(f"distance {each.rms_error:.3f}, angle {each.max_angle_error_deg:.2f}°")
# assert 0 < 100 * (1 - heavy.rms_error / light.rms_error) < 10
# assert heavy.max_angle_error_deg > 5 * light.max_angle_error_deg
# ```
#
# </details>

# %% [markdown]
# ### Exercise 3. Derive: how often does crossover spoil the order?
#
# Take a task with only two free angles. The parent has the sorted pair $(p_1, p_2)$, and the mutant
# has the sorted pair $(m_1, m_2)$. Suppose that all four angles were drawn at random from the same
# range. The trial takes each angle from the mutant with probability $Cr$.
#
# What is the chance that the trial is out of order? Which $Cr$ is the worst? Check your formula
# with `sorted_crossover`.
#
# *Hint:* if $p_1 > m_2$, what is the order of all four angles?
#
# <details><summary>Solution</summary>
#
# A trial that takes both angles from the same pair is in order. The chance that it takes one angle
# from each pair is $2\,Cr\,(1 - Cr)$.
#
# The mixture $(p_1, m_2)$ is out of order only if both of the parent's angles lie above both of the
# mutant's. There are six ways to choose which two of four angles belong to the parent. All six are
# equally likely, and only one gives the parent the two largest. The same holds for the other
# mixture. So the chance of a wrong order is
#
# $$\frac{2\,Cr\,(1 - Cr)}{6}$$
#
# This is 7% for $Cr = 0.3$, and 3% for $Cr = 0.9$. The worst rate is 0.5, which mixes the two pairs
# most often.
#
# ```python
# generator = np.random.default_rng(seed)
# shape = (100_000, 9 + 2)  # the nine numbers of the linkage, and two angles
# wrong = {}
# for rate in 0.3, 0.5, 0.7, 0.9:
#     old, new, dice = (generator.random(shape) for _ in range(3))
#     mixed = sorted_crossover(old, new, from_mutant=dice < rate)
#     wrong[rate] = np.mean(mixed[:, 9] > mixed[:, 10])
#     assert abs(wrong[rate] - 2 * rate * (1 - rate) / 6) < 0.005
# assert (round(100 * wrong[0.3]), round(100 * wrong[0.9])) == (7, 3)
# assert max(wrong, key=wrong.get) == 0.5
# ```
#
# </details>

# %% [markdown]
# ### Exercise 4. Break: make the sort do harm
#
# The sort is meant to repair bad individuals, but it can also ruin a good one. Copy the vector
# `printed.TABLE_2`, and change one of its numbers so that the linkage, its positions and its fob
# all stay the same. Choose the change so that `sort_angles` then makes the fob much worse. What
# does this tell you about the bounds of the angles?
#
# *Hint:* different numbers can stand for the same angle. `sort_angles` expects a population, so
# give it an array with one row.
#
# <details><summary>Solution</summary>
#
# Add a whole turn, $2\pi$, to the first free angle. The crank points in the same direction as
# before, so fob does not change. But the sort sees a large number, and moves it to the end. Now
# each of the seven rows has the angle of another row, and the fob is 95 times as large.
#
# The sort compares numbers, and does not know that angles repeat. So choose the bounds such that
# the right angles rise without jumping back by a whole turn. The paper's bounds do that: all seven
# angles of Table 2 rise within them.
#
# ```python
# same = np.array([printed.TABLE_2])  # a population of one
# same[0, 9] += 2 * np.pi
# assert np.isclose(objective(same)[0], design.fob)
#
# ruined = sort_angles(same)
# assert (ruined[0, 9:] != same[0, 9:]).all()
# assert round(objective(ruined)[0] / design.fob) == 95
#
# low, high = bounds[9]
# assert (np.diff([low, *printed.TABLE_2[9:], high]) > 0).all()
# ```
#
# </details>

# %% [markdown]
# Next: [5. A path with timing](05_path_with_timing.ipynb).
