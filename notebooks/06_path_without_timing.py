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
# These are the targets of [section 5](05_path_with_timing.ipynb), but the crank may now reach each
# one whenever it likes, as long as it takes them in order. That freedom allows a closer fit. It
# also makes the search harder: all 18 crank angles are unknown, so there are 27 variables.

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

# %%
design = objective.design(printed.TABLE_6)
title = "Table 6. The untimed design (the paper counts its angles from 0, we from 1)"
table_6 = tables.vectors_table(objective, {"printed": printed.TABLE_6}, printed.UNTIMED_FOB, title)
out.table("table_6_untimed_design", table_6)

# %% jupyter={"source_hidden": true}
say(f"""Its fob comes out as {design.fob:.5g}, where the paper prints {printed.UNTIMED_FOB}.

The last angle, {printed.TABLE_6[-1]}, is beyond 2π = {2 * np.pi:.5f}, its upper bound. As the paper
notes, its DE lets individuals leave the bounds. No harm is done: the crank turns
{np.degrees(design.psi[-1] - design.psi[0]):.0f}° from the first target to the last.""")

# %%
Picture(figures.design_figure(design))

# %% jupyter={"source_hidden": true}
steps = np.degrees(np.diff(design.psi))
say(f"""Table 6's mechanism. The crank's steps between targets now run from {steps.min():.0f}° to
{steps.max():.0f}°, instead of 20° each. That leaves {design.fob / float(printed.TABLE_5_FOB):.0%}
of the timed design's fob.""")

# %% [markdown]
# ## The search
#
# Everything now works together:
#
# - the [sort](04_hybrid_task.ipynb#The-sort) keeps the 18 angles in order;
# - [T](05_path_with_timing.ipynb#The-transformation-T) makes the first population elitist, so that
#   all its individuals are crank-rockers;
# - the [first stage](05_path_with_timing.ipynb#Two-stages) finds a valley, and the second stage
#   searches a smaller box around it.
#
# The paper gives the angles' bounds, but no population, generations or second box. **These are our
# choices:** section 5's other bounds, its 200 individuals and its rule for the box, and 30,000
# generations for both stages together.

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

# %% jupyter={"source_hidden": true}
say(remarks.on_convergence(runs, printed.UNTIMED_FOB))

# %%
best = recipes.best_run(runs)
tables.runs_table(runs, "The generations are those of the first stage + the second")

# %% jupyter={"source_hidden": true}
say(f"""The lowest fob is worthless unless the design is *sound*: a crank-rocker that takes the
targets in order. {remarks.on_runs(runs, best)}""")

# %% [markdown]
# ## Thirty seeds
#
# The paper names no crossover rate for this task. The package stores the search above with 30
# seeds at each rate of section 5. A *success* is sound, and reaches the printed fob.

# %%
sweep = Study("crossover").of("untimed")
Picture(figures.outcomes_figure(sweep))

# %% jupyter={"source_hidden": true}
unsound = sum((~each.sound).sum() for each in sweep)
say(f"""{remarks.on_sweep(sweep, printed.CROSSOVER)} Crosses mark the {unsound} runs that are not
sound.""")

# %% [markdown]
# ## Checks

# %%
designs = {"Table 6": design, "our best run": best.design}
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
say(f"""Our best run. Its longest link is {max(best.design.linkage.lengths):.2f}, and Table 6's is
{max(design.linkage.lengths):.2f}. Our search started with links of at most 1.5.""")

# %% [markdown]
# ## A lower fob is not a better machine
#
# This problem has no single best answer: it depends on how large a linkage is allowed. To see that
# quickly we borrow the solver of [design your own](design_your_own.ipynb), which is not the
# paper's method. Its `reach` limits every length and coordinate.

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
Table(["reach", "transmission angle asked (°)", "fob", "its worst (°)"], rows, digits=4)

# %% jupyter={"source_hidden": true}
lowest, smooth = min(found, key=lambda each: each.fob), found[-1]
say(f"""The lowest fob, {lowest.fob:.4g}, comes with a transmission angle of
{lowest.transmission_deg:.1f}°{": it all but locks" if lowest.transmission_deg < 5 else ""}. Asking
for Table 6's angle costs {smooth.fob / lowest.fob - 1:.0%} more fob. The objective alone would
never ask for it.""")

# %% [markdown]
# ## This section's score

# %%
scorecard = Scorecard.compute(seed).shown_in("06")
scorecard

# %% jupyter={"source_hidden": true}
say(f"{scorecard.tally}. [Section 8](08_conclusions.ipynb#The-rules) gives the rules.")

# %% [markdown]
# **Try** a longer run. The paper's conclusion speaks of 80,000 generations. Is that what
# $Cr = 0.3$ needs?
#
# ```python
# search(0.3, seed, generations=80_000).design
# ```
#
# **Try** the lowest dot of the 30 seeds at $Cr = 0.9$. It is sound, and far below the printed fob.
# Could you build it?
#
# ```python
# search(0.9, seed=int(sweep[-1].fob.argmin())).design.linkage
# ```
#
# Does this task need the sort and T at all? The [claims](claims.ipynb#Plain-DE) notebook leaves
# them out.
#
# Next: [7. Ackermann steering](07_ackermann_steering.ipynb).
