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
# # The paper's claims, with many seeds
#
# DE is random, so one run settles little. Here each setting is run with 30 seeds at its full
# budget. The runs are stored with the package, and this notebook only draws them. Set `rerun` to
# make them anew in the output folder, which takes about three quarters of an hour of CPU time;
# `seeds` and `budget` shorten that.
#
# Three terms are used throughout:
#
# - A run is **sound** if it ends as a crank-rocker that meets the rows in order. An unsound run
#   ranks last.
# - It is a **success** if it is sound and reaches the paper's printed fob. Rates come with
#   Wilson's 95% interval.
# - Its **speed** is the number of generations until $fob \leq 0.05$, the paper's own first goal.
#
# A difference counts if a two-sided Mann–Whitney test gives $p < 0.05$. In the sweeps of $Cr$, $p$
# is multiplied by the number of rates compared.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"
rerun = False
seeds = 30

# %%
from pathlib import Path

from mechsynth_core.paper.recipes import scaled_generations
from mechsynth_core.paper.scorecard import claims_table
from mechsynth_core.studies import verdicts
from mechsynth_core.studies.results import Results, samples_table
from mechsynth_core.studies.runner import run_study
from mechsynth_core.views.notebook import Picture
from mechsynth_core.views.plots.studies import bands_figure, outcomes_figure


def study(name):
    if not rerun:
        return Results(name)
    folder = Path(output_dir) / "studies" / name
    generations = None if budget == 1 else max(2, scaled_generations(15_000, budget))
    run_study(name, seeds, folder, generations=generations)
    return Results(name, folder)


# %% [markdown]
# ## Is Cr = 0.3 best?
#
# The paper says so for the hybrid and the timed task. We add the untimed one, and run the timed
# one both in the paper's printed second box and from nothing. Each dot is one run of the paper's
# method.

# %%
crossover = study("crossover")
Picture(outcomes_figure(crossover.of("hybrid")))

# %%
Picture(outcomes_figure(crossover.of("timed-second-stage")))

# %%
Picture(outcomes_figure(crossover.of("timed")))

# %%
Picture(outcomes_figure(crossover.of("untimed")))

# %% [markdown]
# The lines below are medians, and the bands hold the middle half of the runs.

# %%
problems, rates = ("hybrid", "timed", "untimed"), (0.1, 0.3, 0.6, 0.9)
Picture(bands_figure([crossover.of(problem, rate=Cr)[0] for problem in problems for Cr in rates]))

# %%
claims_table(verdicts.crossover_verdicts(crossover))

# %% [markdown]
# ## Does the sort beat the alternatives?
#
# Four ways to keep the crank angles in order, each in one stage with the same number of
# evaluations:
#
# - **sort**: the paper's.
# - **penalty**: add the radians by which the angles step backwards. It is graded, so DE can climb
#   down it. The paper's argument about $1/n!$ applies only to a flat penalty.
# - **cells**: the paper's "discretised" range. Each angle keeps to its own equal part of it.
# - **sliding cells**: the same, but one more variable shifts all the parts together.

# %%
ordering = study("ordering")
Picture(outcomes_figure(ordering.of("hybrid")))

# %%
Picture(outcomes_figure(ordering.of("untimed")))

# %%
Picture(bands_figure(ordering.of("untimed")))

# %%
samples_table(ordering.of("hybrid"), "The hybrid task")

# %%
samples_table(ordering.of("untimed"), "The untimed path")

# %%
claims_table(verdicts.ordering_verdicts(ordering))

# %% [markdown]
# ## Does the elitist population help?
#
# Again one stage and equal evaluations, with only the handling of the link lengths changed:
#
# - **T**: the paper's transformation of the first population.
# - **redrawn**: draw lengths again until they comply. $T$ maps the failing half of the draws
#   evenly onto the other half, so this gives the same distribution by another route.
# - **penalised**: a random start, and a graded penalty on the crank and Grashof conditions.
# - **uniform**: a random start, and nothing else.
#
# On the untimed path these four use the sort. **T without sort** does not, and **plain** is DE
# with neither transformation.

# %%
elitism = study("elitism")
Picture(bands_figure(elitism.of("timed")))

# %%
Picture(bands_figure(elitism.of("untimed")))

# %%
Picture(outcomes_figure(elitism.of("untimed")))

# %%
samples_table(elitism.of("timed"), "The timed path")

# %%
samples_table(elitism.of("untimed"), "The untimed path")

# %%
claims_table(verdicts.elitism_verdicts(elitism))

# %% [markdown]
# "Redrawn" is a control: it starts from the same distribution as $T$, so a difference between the
# two is chance. With this many tests, about one in twenty will show one.
#
# Mind the first "plain DE" row: at $Cr = 0.3$, compare it with how often the paper's own method
# succeeds there.
#
# ## The probabilities in the text

# %%
claims_table(verdicts.probability_verdicts(seed))

# %% [markdown]
# ## Running times
#
# Ours are stored from `benchmarks/paper_method.py`. The two machines are some fifteen years apart,
# and ours evaluates several individuals in each instruction. So these rows set the times side by
# side without judging.

# %%
claims_table(verdicts.time_verdicts())

# %% [markdown]
# All of these verdicts join the [scorecard](08_conclusions.ipynb). To run a study yourself, on
# every core or on a Dask cluster: `mechsynth study crossover --seeds 30 --out DIR`.
