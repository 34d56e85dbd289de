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
# The paper says three things about its method: that a crossover rate of $Cr = 0.3$ is best, that
# its [sort](04_hybrid_task.ipynb#The-sort) beats other ways to keep the crank angles in order, and
# that its [transformation T](05_path_with_timing.ipynb#The-transformation-T) speeds up the search.
# It adds that without those two, DE cannot solve its hardest task, the untimed path.
#
# DE is random, so one run settles little. Here each setting has 30 seeds at its full budget. The
# runs are stored with the package. Set `rerun` to make them anew in the output folder, which takes
# about three quarters of an hour of CPU time; `seeds` and `budget` shorten that.
#
# - A run is **sound** if it ends as a crank-rocker that meets the rows in order. An unsound run
#   ranks last, so a median fob reads "unsound" if most runs are.
# - It is a **success** if it is sound and reaches the paper's printed fob. Bars and ranges on
#   success rates are Wilson's 95% interval.
# - Its **speed** is the number of generations until $fob \leq 0.05$, the goal of the paper's first
#   stage.
# - A difference is **clear** if a two-sided Mann–Whitney rank test gives $p < 0.05$. In the sweeps
#   of $Cr$, $p$ is multiplied by the number of rates compared.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"
rerun = False
seeds = 30

# %%
from pathlib import Path

from mechsynth import Picture, Scorecard, Study, figures, recipes, remarks, run_study, say, tables

folder = Path(output_dir, "studies") if rerun else None
if rerun:
    generations = None if budget == 1 else max(2, recipes.scaled_generations(15_000, budget))
    for name in ("crossover", "ordering", "elitism", "other-searches"):
        run_study(name, seeds, folder / name, generations=generations)

crossover, ordering, elitism = (
    Study(name, folder and folder / name) for name in ("crossover", "ordering", "elitism")
)
scorecard = Scorecard.compute(seed, folder).shown_in("claims")

# %% [markdown]
# ## The answers


# %% jupyter={"source_hidden": true}
def verdicts(start):
    return [claim.verdict for claim in scorecard if claim.claim.startswith(start)]


def wins(start):
    return remarks.share(verdicts(start).count("holds"), len(verdicts(start)))


def answer(start):
    if "holds" in verdicts(start):
        return "Yes" if set(verdicts(start)) == {"holds"} else "In part"
    return "No" if "does not hold" in verdicts(start) else "We cannot tell"


def versus(study, problem, ours, rival, measure):
    return remarks.on_contest(study.of(problem, ours), study.of(problem, rival), measure)


low, high = (crossover.one("hybrid", "paper", Cr) for Cr in (0.3, 0.9))
sort, penalty = (ordering.one("untimed", method, 0.9) for method in ("sort", "penalty"))
both, uniform, plain = (elitism.one("untimed", name, 0.9) for name in ("T", "uniform", "plain"))
say(f"""**Does plain DE fail on the hardest task? {answer("Plain DE")}: {plain.score} runs succeed**
at Cr = 0.9, with neither the sort nor T. With both, {both.score} do.

**Is Cr = 0.3 best? {answer("Cr = 0.3")}.** On the hybrid task, {low.score} runs succeed at 0.3, and
{high.score} at 0.9.

**Does the sort beat the alternatives? {answer("The sort")}.** It is faster than a penalty on
{wins("The sort is faster")} tasks, and ends lower than discretising on
{wins("The sort ends lower than disc")}. But on the untimed path at Cr = 0.9 it ends at
{sort.typical("fob")}, where the penalty ends at {penalty.typical("fob")}.

**Does T speed up the search? {answer("T is faster")}.** It is clearly faster at both rates in
{wins("T is faster")} comparisons. On the untimed path at Cr = 0.9 it takes {both.typical("speed")}
generations, and a random start takes {uniform.typical("speed")}.""")

# %% [markdown]
# The rest of this notebook is the evidence.
#
# ## The crossover rate
#
# The paper says that 0.3 is best for the hybrid and the timed task. Each dot is one run of its
# method.

# %%
Picture(figures.outcomes_figure(crossover.of("hybrid")))

# %% jupyter={"source_hidden": true}
say(remarks.on_sweep(crossover.of("hybrid"), 0.3))

# %%
Picture(figures.outcomes_figure(crossover.of("timed")))

# %% jupyter={"source_hidden": true}
say(f"""{remarks.on_sweep(crossover.of("timed"), 0.3)}

Running only the second stage, in the box that the paper prints, is easier.
{remarks.on_sweep(crossover.of("timed-second-stage"), 0.3)}""")

# %% [markdown]
# How do the runs get there? Each line below is a median, and its band holds the middle half of the
# runs. We add the untimed path, for which the paper names no rate.

# %%
tasks, rates = ("hybrid", "timed", "untimed"), (0.1, 0.3, 0.6, 0.9)
Picture(figures.bands_figure([crossover.one(task, "paper", Cr) for task in tasks for Cr in rates]))

# %% jupyter={"source_hidden": true}
speeds = {t: [crossover.one(t, "paper", Cr).typical("speed") for Cr in (0.3, 0.9)] for t in tasks}
pairs = (f"{slow} against {fast} ({task})" for task, (slow, fast) in speeds.items())
say(f"In generations to a fob of 0.05, Cr = 0.3 against 0.9 takes {remarks.listed(pairs)}.")

# %% [markdown]
# ## The sort
#
# Four ways to keep the crank angles in order, each in one stage with the same number of
# evaluations:
#
# - **sort**: the paper's.
# - **penalty**: add to the cost the radians by which the angles step backwards. It is graded, so
#   DE can climb down it. The paper's argument about $1/n!$ applies only to a flat penalty.
# - **cells**: the paper's "discretised" range. Each angle keeps to its own equal part of it.
# - **sliding cells**: our own variant, in which one more variable shifts all the parts together.

# %%
tables.samples_table(ordering.of("hybrid"), "The hybrid task")

# %% jupyter={"source_hidden": true}
say(f"""In median generations, {versus(ordering, "hybrid", "sort", "penalty", "speed")}. In median
fob, {versus(ordering, "hybrid", "sort", "cells", "fob")}.""")

# %%
Picture(figures.bands_figure(ordering.of("untimed")))

# %% jupyter={"source_hidden": true}
say(f"""On the untimed path, in median generations,
{versus(ordering, "untimed", "sort", "penalty", "speed")}.""")

# %%
Picture(figures.outcomes_figure(ordering.of("untimed")))

# %% jupyter={"source_hidden": true}
say(f"""In median fob, {versus(ordering, "untimed", "sort", "penalty", "fob")}. And
{versus(ordering, "untimed", "sort", "cells", "fob")}.""")

# %%
tables.samples_table(ordering.of("untimed"), "The untimed path")

# %% jupyter={"source_hidden": true}
in_order = [row["in_order"] == "1" for each in ordering.of("untimed", "sort") for row in each.rows]
say(f"""With the sort, {sum(in_order)} of {len(in_order)} runs end in order. Two sorted vectors can
cross into an unsorted one, so it is no guarantee.""")

# %% [markdown]
# ## The elitist population
#
# Again one stage and equal evaluations, with only the handling of the link lengths changed:
#
# - **T**: the paper's, which makes every individual of the first population a crank-rocker.
# - **uniform**: a random start, and nothing else.
# - **penalised**: a random start, and a graded penalty on the crank and Grashof conditions.
# - **redrawn**: our own control, which is not scored. It draws lengths again until they comply.
#   $T$ maps the failing half of the draws evenly onto the other half, so this is the same
#   distribution by another route.

# %%
Picture(figures.bands_figure(elitism.of("timed")))

# %% jupyter={"source_hidden": true}
say(f"""In median generations, {versus(elitism, "timed", "T", "uniform", "speed")}. And
{versus(elitism, "timed", "T", "penalised", "speed")}.""")

# %%
tables.samples_table(elitism.of("timed"), "The timed path")

# %% jupyter={"source_hidden": true}
say(f"""The control shows what chance alone can do:
{versus(elitism, "timed", "T", "redrawn", "speed")}. Those two start from the same distribution. Of
many such tests, about one in twenty finds a difference that is not there.""")

# %% [markdown]
# ## Plain DE
#
# On the untimed path, the four methods above all use the sort. **T without sort** does not, and
# **plain** is DE with neither.

# %%
Picture(figures.outcomes_figure(elitism.of("untimed")))

# %% jupyter={"source_hidden": true}
slow_plain, slow_both = (elitism.one("untimed", name, 0.3) for name in ("plain", "T"))
say(f"""At Cr = 0.9, plain DE succeeds in **{plain.score}** runs. At 0.3 it does in
{slow_plain.score}, and the paper's own method in {slow_both.score}. A failure counts against plain
DE only at a rate where the paper's method succeeds.""")

# %%
Picture(figures.bands_figure(elitism.of("untimed")))

# %% jupyter={"source_hidden": true}
say(f"""What the two additions buy is time. In median generations,
{versus(elitism, "untimed", "T", "plain", "speed")}.""")

# %%
tables.samples_table(elitism.of("untimed"), "The untimed path")

# %% jupyter={"source_hidden": true}
say(f"""Which of the two buys it? At Cr = 0.9, the sort alone (*uniform*) needs
{uniform.typical("speed")} generations, and T alone
{elitism.one("untimed", "T without sort", 0.9).typical("speed")}. Both need {both.typical("speed")},
and neither {plain.typical("speed")}.""")

# %% [markdown]
# ## Probabilities and running times
#
# The last rows below count the paper's probabilities in random draws. Our running times are stored
# from `benchmarks/paper_method.py`. The two machines are some fifteen years apart, so we set the
# times side by side without judging.

# %%
scorecard

# %% jupyter={"source_hidden": true}
say(f"{scorecard.tally}. They all join the [scorecard](08_conclusions.ipynb).")

# %% [markdown]
# To run a study yourself, on every core or on a Dask cluster: `mechsynth study crossover --seeds
# 30 --out DIR`.
