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
# In this notebook you will learn:
#
# - how to compare random searches fairly, with many runs and a statistical test;
# - which crossover rate works best on the paper's tasks;
# - how much the paper's two additions to the search really help.
#
# The paper designs linkages with [differential evolution](02_differential_evolution.ipynb) (DE),
# which lowers an error called [fob](03_notation.ipynb#The-objective). It makes four claims about
# its method:
#
# 1. The best crossover rate is $Cr = 0.3$.
# 2. The [sort](04_hybrid_task.ipynb#The-sort) is better than other ways to keep the crank angles in
#    order.
# 3. The [transformation T](05_path_with_timing.ipynb#The-transformation-T), which repairs the first
#    population, makes the search faster.
# 4. **Plain DE**, without the sort and T, cannot solve the hardest task.
#
# We test these claims on the paper's three four-bar tasks: the [hybrid task](04_hybrid_task.ipynb),
# the [timed path](05_path_with_timing.ipynb) and the [untimed path](06_path_without_timing.ipynb),
# which is the hardest. One run of a random search proves little, so we run every setting with 30
# seeds. We describe the runs with these words:
#
# - A run is **sound** if it ends with a crank-rocker that meets the targets in order. A run that is
#   not sound counts as worse than every sound run.
# - A run **succeeds** if it is sound and reaches the fob that the paper prints.
# - The **speed** of a run is the number of generations that it needs to reach a fob of 0.05. That
#   is the goal of the paper's first stage.
# - The **median run** is the middle one, when the runs are lined up from best to worst.
# - One method is **clearly** better than another if luck is an unlikely cause of the difference. We
#   use a two-sided Mann–Whitney rank test. It gives $p$, the chance of so large a difference by
#   luck alone, and we ask for $p < 0.05$. When we compare one rate with many others, we multiply
#   $p$ by the number of comparisons.
#
# The runs are stored in the package, so this notebook only reads them. To make them again, set
# `rerun` to `True`. That takes about 45 minutes on one core. Smaller values of `seeds` and `budget`
# make it shorter.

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


# %% jupyter={"source_hidden": true} transient={"remove_source": true}
def verdicts(start):
    return [claim.verdict for claim in scorecard if claim.claim.startswith(start)]


def wins(start, noun):
    return remarks.share(verdicts(start).count("holds"), len(verdicts(start)), noun)


def answer(start):
    if "holds" in verdicts(start):
        return "Yes" if set(verdicts(start)) == {"holds"} else "In part"
    return "No" if "does not hold" in verdicts(start) else "We cannot tell"


def versus(study, problem, ours, rival, measure):
    return remarks.on_contest(study.of(problem, ours), study.of(problem, rival), measure)


low, high = (crossover.one("hybrid", "paper", Cr) for Cr in (0.3, 0.9))
sort, penalty = (ordering.one("untimed", method, 0.9) for method in ("sort", "penalty"))
both, uniform, plain = (elitism.one("untimed", name, 0.9) for name in ("T", "uniform", "plain"))
say(f"""**1. Is 0.3 the best crossover rate? {answer("Cr = 0.3")}.** On the hybrid task,
{low.outcome} with Cr = 0.3, and {high.outcome} with Cr = 0.9.

**2. Is the sort better than the other ways? {answer("The sort")}.** It was clearly faster than a
penalty for a wrong order on {wins("The sort is faster", "task")}. Another way is to give each angle
its own part of the turn. The sort reached a clearly lower fob than that on
{wins("The sort ends lower than disc", "task")}. We compared them on the hybrid task and on the
untimed path. The paper also expects a penalty to fail on the untimed path. There, with Cr = 0.9,
the median run
{penalty.median_run("fob")} with the penalty, and {sort.median_run("fob")} with the sort.

**3. Does T make the search faster? {answer("T is faster")}.** T was clearly faster at both rates in
{wins("T is faster", "comparison")}. On the untimed path with Cr = 0.9, the median run
{both.median_run("speed")} with T, and {uniform.median_run("speed")} without T.

**4. Does plain DE fail on the hardest task? {answer("Plain DE")}.** With Cr = 0.9 and plain DE,
**{plain.outcome}**. With the sort and T, {both.outcome}.""")

# %% [markdown]
# The rest of this notebook shows the evidence for these answers.
#
# ## The crossover rate
#
# The paper says that 0.3 is the best rate for the hybrid task and for the timed path. We ran its
# method at every rate that it tried.
#
# In each upper plot, a dot is the final fob of one run, and the dashed line is the paper's fob.
# Each lower plot shows the share of runs that succeed. Thirty runs give only an estimate of that
# share. So a bar shows the range in which the share lies with 95% confidence, which is called
# Wilson's interval.

# %%
Picture(figures.outcomes_figure(crossover.of("hybrid")))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""This is the hybrid task. {remarks.on_sweep(crossover.of("hybrid"), 0.3)}""")

# %%
Picture(figures.outcomes_figure(crossover.of("timed")))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""This is the timed path. {remarks.on_sweep(crossover.of("timed"), 0.3)}

We also ran only the second stage, in the small box that the paper prints. That is an easier
problem. {remarks.on_sweep(crossover.of("timed-second-stage"), 0.3)}""")

# %% [markdown]
# Those plots show only where the runs end. The next figure shows how fast they get there. Each line
# is the median of the runs, and the band round it holds the middle half of them. We add the untimed
# path, for which the paper names no rate.

# %%
tasks, rates = ("hybrid", "timed", "untimed"), (0.1, 0.3, 0.6, 0.9)
Picture(figures.bands_figure([crossover.one(task, "paper", Cr) for task in tasks for Cr in rates]))


# %% jupyter={"source_hidden": true} transient={"remove_source": true}
def speeds(task):
    low, high = (crossover.one(task, "paper", Cr).median_run("speed") for Cr in (0.3, 0.9))
    return f"- On the {task} task, the median run {low} with Cr = 0.3, and {high} with Cr = 0.9."


say("How long did it take to reach a fob of 0.05?\n\n" + "\n".join(map(speeds, tasks)))

# %% [markdown]
# ## The sort
#
# We compare four ways to keep the crank angles in order. To be fair, each runs in one stage, and
# may compute the objective equally often.
#
# - **sort** is the paper's method. It sorts the angles before each crossover.
# - **penalty** adds to the cost whenever an angle is smaller than the one before it. The paper
#   argues that a penalty cannot work, because almost no random individual is in order. But our
#   penalty is the size of the backward steps, in radians. A nearly ordered individual pays less, so
#   DE can improve step by step.
# - **cells** divides the range into equal parts, and keeps each angle in its own part. The paper
#   calls this discretising.
# - **sliding cells** is our own variant of cells. One more variable moves all the parts together.
#
# We start with the hybrid task. In the tables, the last two columns count the runs that were not
# sound. A median of "unsound" means that most runs were not sound, and "never" means that most runs
# did not reach 0.05.

# %%
tables.samples_table(ordering.of("hybrid"), "The hybrid task")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""**Speed.** {versus(ordering, "hybrid", "sort", "penalty", "speed")}

**Final error.** {versus(ordering, "hybrid", "sort", "cells", "fob")}""")

# %% [markdown]
# The untimed path is a harder test, because it has 18 angles to keep in order. First we look at the
# speed.

# %%
Picture(figures.bands_figure(ordering.of("untimed")))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(versus(ordering, "untimed", "sort", "penalty", "speed"))

# %%
Picture(figures.outcomes_figure(ordering.of("untimed")))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""This figure shows the final errors. {versus(ordering, "untimed", "sort", "penalty", "fob")}

{versus(ordering, "untimed", "sort", "cells", "fob")}""")

# %%
tables.samples_table(ordering.of("untimed"), "The untimed path")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
in_order = [row["in_order"] == "1" for each in ordering.of("untimed", "sort") for row in each.rows]
say(f"""With the sort, {remarks.share(sum(in_order), len(in_order), "run")} ended with the angles in
order. The sort cannot guarantee the order, because crossover may mix two sorted lists into an
unsorted one.""")

# %% [markdown]
# ## The elitist population
#
# The paper calls a population elitist if all its individuals are crank-rockers. Does it help to
# start from one? We compare four ways to treat the link lengths. Again each runs in one stage, and
# may compute the objective equally often.
#
# - **T** is the paper's method. It turns every individual of the first population into a
#   crank-rocker.
# - **uniform** starts from random lengths, and does nothing else.
# - **penalised** also starts from random lengths. It adds to the cost of a linkage that is not a
#   crank-rocker. The further the lengths are from a crank-rocker's, the more it adds.
# - **redrawn** draws random lengths again and again, until they make a crank-rocker. This gives the
#   same kind of population as T, so the two should do equally well. It is our own check on the
#   experiment, and we do not score it.
#
# We start with the timed path.

# %%
Picture(figures.bands_figure(elitism.of("timed")))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""{versus(elitism, "timed", "T", "uniform", "speed")}

{versus(elitism, "timed", "T", "penalised", "speed")}""")

# %%
tables.samples_table(elitism.of("timed"), "The timed path")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Now compare *T* with *redrawn*. {versus(elitism, "timed", "T", "redrawn", "speed")}

These two methods start from the same kind of population, so any difference between them is luck.
About one test in twenty reports a difference that is not real. Remember that whenever a claim rests
on a single test.""")

# %% [markdown]
# ## Plain DE
#
# Now we take the untimed path. On this task, the four methods above all use the sort. We add two
# methods that do not use it. **T without sort** has only T, and **plain** has neither addition.

# %%
Picture(figures.outcomes_figure(elitism.of("untimed")))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
slow_plain, slow_both = (elitism.one("untimed", name, 0.3) for name in ("plain", "T"))
say(f"""With Cr = 0.9 and plain DE, **{plain.outcome}**. With Cr = 0.3 and plain DE,
{slow_plain.outcome}. With Cr = 0.3 and both additions, {slow_both.outcome}. If the paper's own
method fails at some crossover rate, then a failure of plain DE at that rate proves nothing. So we
leave such a rate out of the verdict.""")

# %%
Picture(figures.bands_figure(elitism.of("untimed")))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Do the two additions save time? Remember that *T* here includes the sort.
{versus(elitism, "untimed", "T", "plain", "speed")}""")

# %%
tables.samples_table(elitism.of("untimed"), "The untimed path")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
only_t = elitism.one("untimed", "T without sort", 0.9)
say(f"""Which of the two additions matters more? Here is how long it took to reach a fob of 0.05,
with Cr = 0.9:

- With neither addition (*plain*), the median run {plain.median_run("speed")}.
- With T alone (*T without sort*), it {only_t.median_run("speed")}.
- With the sort alone, which the figure calls *uniform*, it {uniform.median_run("speed")}.
- With both additions (*T*), it {both.median_run("speed")}.""")

# %% [markdown]
# ## Probabilities and running times
#
# The table lists every claim of this notebook with its verdict. Its last rows are new. The paper
# gives the chance that random angles are in order, and the chance that random lengths meet
# Grashof's condition. We check both by counting in random draws.
#
# The paper also gives its running times. Ours were measured with `benchmarks/paper_method.py`, on a
# computer that is about fifteen years newer. So we show both times, but we do not judge them.

# %%
scorecard

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""This notebook checked {scorecard.tally}. The [conclusions](08_conclusions.ipynb) put them
together with the claims of the other notebooks.""")

# %% [markdown]
# You can also run a study outside a notebook, on all the cores of your computer:
#
# ```sh
# mechsynth study crossover --seeds 30 --out results/crossover
# ```
