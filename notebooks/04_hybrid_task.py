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
# One turn of the crank has three jobs, in a problem that goes back to McGarva (1994) and Smaili
# and Diab (2007). In rows 1 to 10 the rocker must follow the crank (*function*). In rows 11 to 17
# the coupler rises along a line while it tilts (*motion*). In rows 18 to 25 its point follows a
# timed *path*.
#
# We will join the optimiser of [section 2](02_differential_evolution.ipynb) to the objective of
# [section 3](03_notation.ipynb), and meet the first of the paper's two ideas.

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
# These angles are degrees from the $x$ axis. Rows 11 to 17 have no crank angle, so their seven
# angles join the linkage's nine numbers as unknowns.
#
# The paper's objective leaves out the points of the function rows, and has the weight
# $f_c^2 = 0.02$.

# %% tags=["method"]
cells = table_1.table
cells[:10, :2] = np.nan
task = Task(*cells.T)
objective = Objective(task, angles="world", weight=0.02)
objective

# %% [markdown]
# ## The printed design

# %%
design = objective.design(printed.TABLE_2)
title = "Table 2. The hybrid design (angles in radians, from the ground link)"
table_2 = tables.vectors_table(objective, {"printed": printed.TABLE_2}, printed.HYBRID_FOB, title)
out.table("table_2_hybrid_design", table_2)

# %% jupyter={"source_hidden": true}
say(f"""Its fob comes out as {design.fob:.4g}, which is
{design.fob / float(printed.HYBRID_FOB) - 1:.1%} above the printed {printed.HYBRID_FOB}. We return
to that at the end.""")

# %%
out.figure("figure_3_hybrid_mechanism", figures.design_figure(design, row=14))

# %% jupyter={"source_hidden": true}
say(f"""**Figure 3.** Table 2's mechanism, with the rows numbered. Purple strokes are prescribed
angles: in rows 1 to 10, where the crank's and the rocker's pin should be together, and in rows 11
to 17 the coupler's tilt. It meets every angle within {design.max_angle_error_deg:.1f}°, and every
point within {design.max_error:.2f}.""")

# %% [markdown]
# ## The sort
#
# The seven free angles must rise, or the mechanism would visit its poses out of order. That fault
# is an **order defect**. Seven random numbers rise only once in $7! = 5040$ tries, so nearly every
# random individual has it.
#
# The paper's remedy is simple: **sort** them. It sorts the angles of the first population, and of
# both mutant and parent just before each crossover.


# %%
def sort_angles(x):
    """A population with each individual's free angles, all after the ninth variable, in order."""
    return np.hstack([x[:, :9], np.sort(x[:, 9:], axis=1)])


def sorted_crossover(parents, mutants, from_mutant):
    return np.where(from_mutant, sort_angles(mutants), sort_angles(parents))


# %% [markdown]
# The compiled engine does this for the variables that we name as `ordered`. To check that, we hand
# it a first population through `prepare`, and watch the trials that it makes from them. With one
# seed, its dice fall the same way each time: at $Cr = 1$ the trials are the mutants themselves,
# and at $Cr = 0.3$ we see which variables it takes from them.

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

# %% jupyter={"source_hidden": true}
rising = (np.diff(trials[:, 9:]) >= 0).all(axis=1)
say(f"""Of these trials, {rising.mean():.0%} are in order. Why not all? A mixture of two sorted
lists need not be sorted: take the first number of (4, 5) and the second of (1, 2). The sort makes
order likely, not certain.""")

# %% [markdown]
# So every result needs checking. We call a design **sound** if it is a crank-rocker and meets the
# rows in order, within one turn.
#
# ## The search
#
# This is the paper's whole method for this task, with its bounds, its 250 individuals and its
# 15,000 generations.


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
# The paper tried rates from 0.05 to 0.9, and found $Cr = 0.3$ best. We run three seeds at that
# rate, and three at its highest. (`Run` only keeps a result with its settings, and `watched` shows
# the progress.)

# %% tags=["method"]
settings = [(Cr, seed + k) for Cr in (0.3, 0.9) for k in range(3)]
runs = [search(objective, *setting) for setting in watched(settings)]

# %%
Picture(figures.runs_figure(runs, printed.HYBRID_FOB))

# %% jupyter={"source_hidden": true}
say(f"Each line is one run's best fob so far. {remarks.on_convergence(runs, printed.HYBRID_FOB)}")

# %%
best = recipes.best_run(runs)
tables.runs_table(runs)

# %% jupyter={"source_hidden": true}
say(remarks.on_runs(runs, best))

# %%
vectors = {"printed": printed.TABLE_2, "our best run": best.vector}
tables.vectors_table(objective, vectors, printed.HYBRID_FOB, "Our best run beside Table 2")

# %% jupyter={"source_hidden": true}
say(remarks.on_likeness(best.design, design, "Table 2"))

# %% [markdown]
# ## Thirty seeds
#
# Three seeds could mislead. The package stores that same search with 30 seeds at each of the
# paper's 18 rates, at the full budget. A run is a **success** if it is sound and reaches the
# printed fob.

# %%
study = Study("crossover")
sweep = study.of("hybrid")
Picture(figures.outcomes_figure(sweep))

# %% jupyter={"source_hidden": true}
at_printed_rate = study.one("hybrid", "paper", printed.CROSSOVER)
say(f"""Each dot is a run, and each bar below is the 95% interval of a success rate.
{remarks.on_sweep(sweep, printed.CROSSOVER)} Table 2's own
{design.fob:.4g} is reached by {(at_printed_rate.fob <= design.fob).sum()} of the runs at 0.3.""")

# %% [markdown]
# ## Checks
#
# Nothing in this search asked for a crank-rocker, so we look afterwards.

# %%
designs = {"Table 2": design, "our best run": best.design}
tables.checks_table(designs)

# %% jupyter={"source_hidden": true}
say(remarks.on_checks(designs))

# %%
Picture(figures.transmission_figure(designs))

# %% jupyter={"source_hidden": true}
say(f"""{remarks.on_transmission(designs)} The objective does not know about this angle, so the
search has no reason to care.""")

# %%
FourBarViewer(best.design, "Our best run")

# %% jupyter={"source_hidden": true}
say(f"""Our best run. Watch coupler and rocker come within {best.design.transmission_deg:.0f}° of a
straight line: a real machine would strain there.""")

# %% [markdown]
# ## Other readings
#
# Table 2 did not give its printed fob. Could we have misread the objective? Here are the other
# readings that the text allows.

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

# %% jupyter={"source_hidden": true}
gap = min(abs(fob / float(printed.HYBRID_FOB) - 1) for fob in fobs.values())
say(f"""Even the nearest is {gap:.1%} away from the printed {printed.HYBRID_FOB}. We keep the first
reading, which follows the text.

The last reading concerns what looks like a slip in the data. Row 22 has x = {table_1.x[21]}, behind
row 21's {table_1.x[20]}, while the mechanism passes at {design.poses.point[21].real:.2f}. That one
row makes {objective.weight * design.distances[11] ** 2 / design.fob:.0%} of the fob. We leave it as
printed. Row 10 has y = {table_1.y[9]} here and {printed.POINT_10_Y_IN_APPENDIX_B} in the paper's
Appendix B, but its point is not in the objective.""")

# %% [markdown]
# ## This section's score

# %%
scorecard = Scorecard.compute(seed).shown_in("04")
scorecard

# %% jupyter={"source_hidden": true}
say(f"{scorecard.tally}. [Section 8](08_conclusions.ipynb#The-rules) gives the rules.")

# %% [markdown]
# **Try** the task with row 22 mended. How much lower does fob go?
#
# ```python
# search(readings["with x = 5.45 in row 22"], Cr=0.9, seed=seed).design
# ```
#
# Next: [5. A path with timing](05_path_with_timing.ipynb).
