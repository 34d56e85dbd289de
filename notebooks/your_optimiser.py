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
# # Your optimiser: a fair comparison with others
#
# In this notebook you will learn:
#
# - how to run your own optimiser on a benchmark;
# - how to read a comparison of random searches;
# - why the result of a method depends on its budget.
#
# An **optimiser** is a program that looks for the lowest value of a function. When you have written
# a new one, you want to know whether it is better than the others. The function `compare` acts as a
# referee. It gives every optimiser the same task and the same **budget**, which is a number of
# evaluations. One **evaluation** computes the cost of one design. The referee does the counting
# itself, and it checks every result.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the evaluations to run
output_dir = "results"

# %% [markdown]
# ## The task
#
# We use the paper's [timed path](05_path_with_timing.ipynb), which is one of the nine
# [benchmarks](benchmarks.ipynb). A design is a vector of ten numbers.
# [Section 3](03_notation.ipynb) explains what they mean.

# %%
from dataclasses import replace

import cma
import numpy as np
import scipy.optimize

from mechsynth import BENCHMARKS, Outputs, Table, compare, printed, recipes, remarks, say

out = Outputs(output_dir)
benchmark = BENCHMARKS["loop18-timed"]
low, high = benchmark.bounds.T
Table(["variable", *benchmark.variables], [["lowest", *low], ["highest", *high]], digits=3)

# %% [markdown]
# These are the bounds. The last two variables are angles. An angle repeats with every turn, so it
# may leave its range.
#
# A design is **sound** if it is a crank-rocker, meets the targets in order and lies within the
# bounds. The method `check` gives the error of a design, and lists its defects. We check the design
# of the paper's Table 5. Then we make its coupler, `r3`, twice as long and check it again.

# %% tags=["method"]
x = np.array(printed.TABLE_5)
print("As printed:", benchmark.check(x))
x[benchmark.variables.index("r3")] *= 2
print("\nWith the longer coupler:", *benchmark.check(x).defects, sep="\n")
print(f"It costs {benchmark.objective(x):.0f}.")

# %% [markdown]
# A linkage that does not assemble has no error that we could measure. But an optimiser needs a
# number for every vector. So `objective` gives such a vector a high cost, above the error of every
# sound design. The cost falls as the defect gets smaller, which leads the optimiser to sound
# designs. For a sound design, the cost is simply the error.
#
# ## Four optimisers
#
# An optimiser is a function with three arguments:
#
# - `objective` gives the cost of one vector, or of each row of an array;
# - `bounds` has a row with the lowest and the highest value of each variable;
# - `rng` is a NumPy generator of random numbers, which is different for each seed.
#
# Your function does not have to stop, or to return anything. The referee stops it when the budget
# is spent, and remembers the best vector that it tried.
#
# The first optimiser is a random search. It tries 200 random steps from its best point. If none of
# them helps, it makes the next steps shorter.


# %%
def random_search(objective, bounds, rng):
    low, high = bounds.T
    best, lowest, step = rng.uniform(low, high), np.inf, 0.5
    while True:
        moves = step * (high - low) * rng.uniform(-1, 1, (200, len(bounds)))
        trials = np.clip(best + moves, low, high)
        costs = objective(trials)
        if costs.min() < lowest:
            best, lowest = trials[costs.argmin()], costs.min()
        else:
            step *= 0.7


# %% [markdown]
# The second is SciPy's [differential evolution](02_differential_evolution.ipynb) (DE). SciPy puts
# each individual in a column, so we transpose its array. We also turn off its own rules for
# stopping, and the local search with which it would end.


# %%
def scipy_de(objective, bounds, rng):
    options = {"vectorized": True, "updating": "deferred", "polish": False}
    endless = {"tol": 0, "maxiter": 10**9}
    scipy.optimize.differential_evolution(
        lambda columns: objective(columns.T), bounds, rng=rng, **options, **endless
    )


# %% [markdown]
# The third is **CMA-ES**, from the package `cma`. It draws its trials from a cloud of points, and
# learns in which directions to stretch that cloud. We scale each variable to the range from 0 to 1.
# When the search has settled, we start it again from a new random point.


# %%
def cma_es(objective, bounds, rng):
    def normal(*shape):
        # Turning the random numbers with the cloud's axes does not change their distribution.
        # It keeps a run the same on computers whose libraries choose those axes differently.
        return rng.standard_normal(shape) @ search.sm.B

    low, high = bounds.T
    options = {"bounds": [0, 1], "popsize": 40, "tolfun": 1e-6, "verbose": -9}
    options |= {"randn": normal, "seed": np.nan}  # all random numbers come from rng
    while True:
        search = cma.CMAEvolutionStrategy(rng.random(len(bounds)), 0.3, options)
        while not search.stop():
            trials = search.ask()
            search.tell(trials, objective(low + (high - low) * trials).tolist())


# %% [markdown]
# The fourth is the paper's method, as in [section 5](05_path_with_timing.ipynb). It has a
# population of 200, the transformation T and two stages. We only give it the referee's objective in
# place of its own. It never looks at `bounds`. Its first population comes from the paper's own box,
# which is smaller and gives it a head start. After that it has no limits. We enter it twice: with
# the paper's crossover rate of 0.3, and with 0.9.


# %%
def paper(crossover):
    def method(objective, bounds, rng):
        replace(recipes.TIMED, objective=objective).run(crossover, int(rng.integers(2**32)))

    return method


# %% [markdown]
# ## The comparison
#
# We run each optimiser with eight seeds and a small budget, so that the notebook stays quick. For a
# result that you want to publish, use 30 seeds or more. The runs use all your computer's cores.

# %% tags=["method"]
papers = {"paper, Cr 0.3": paper(0.3), "paper, Cr 0.9": paper(0.9)}
methods = {"random search": random_search, "SciPy DE": scipy_de, "CMA-ES": cma_es, **papers}
seeds = range(seed, seed + 8)
result = compare(methods, benchmark, seeds, evaluations=max(1, round(15_000 * budget)))
out.table("comparison", result.table)

# %% [markdown]
# Each column is one method, and the method with the lowest median error comes first. We call it the
# **leader**. A run that is not sound counts as worse than every sound run, and no run is left out.
#
# - A run has **failed** if its optimiser raised an error, crashed or never tried a vector.
# - The middle half of the runs lies between the two **quartiles**.
# - A run **succeeds** if its error is at most 1% above the best known error. The interval shows
#   which rates of success fit these few runs.
# - The row *against the leader* uses the [rank test](claims.ipynb), with a correction for the
#   number of pairs of methods. "Cannot tell" means that luck could explain the difference.
# - A **gap** says how far an error lies above another value. A **proved bound** is a value below
#   which no sound design can go.

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
leader, *others = result.ranking
verdicts = next(row[2:] for row in result.table.rows if row[0] == "against the leader")
beaten = sum(verdict.startswith("worse") for verdict in verdicts)
if benchmark.lower_bound is None:
    proof = """No bound is proved for this task. So a design with an even lower error than the best
known one may exist."""
else:
    room = 1 - benchmark.lower_bound / benchmark.best_known
    proof = f"""It is [proved](proving_the_optimum.ipynb) that no sound design has an error below
{benchmark.lower_bound:g}. So an optimiser can beat the best known error by at most about
{100 * room:.2g}%."""
say(f"""Here the leader is **{leader}**. The test found it clearly better than
{remarks.share(beaten, len(others), "other method")}. {proof}""")

# %%
result.figure()

# %% [markdown]
# Each line shows how the median run of a method improves. Its band holds the middle half of the
# runs. The right panel shows only the gap that remains, so you can still see progress near the end.
#
# ## A larger budget
#
# That budget was not kind to the paper's method. It allowed only 75 generations, and the paper
# runs 11,817. So we compare again with the paper's own budget. We leave out the other three,
# because SciPy and CMA-ES would take many minutes.

# %% tags=["method"]
full = recipes.TIMED.population * recipes.TIMED.generations
longer = compare(papers, benchmark, seeds, evaluations=max(1, round(full * budget)))
longer


# %% jupyter={"source_hidden": true} transient={"remove_source": true}
def successes(comparison, name):
    runs = comparison.of(name)
    count = sum(run.sound and run.fob <= comparison.goal for run in runs)
    return remarks.share(count, len(runs), "run")


name = longer.ranking[0]
say(f"""Take the leader, **{name}**. With the small budget, {successes(result, name)} succeeded.
With the large one, {successes(longer, name)} succeeded. So a result holds only for its budget.
Always say which budget you used.""")

# %% [markdown]
# ## Leaving the bounds
#
# Look at the last row of each table. The paper's method tries vectors outside the bounds. The
# referee counts each of them as an evaluation, and gives it a higher cost than any vector inside.
# So such a vector can never be a sound result.
#
# Without a referee, nothing holds the paper's method back. Here we run it on its own, for a fifth
# of its generations, and check where it ends.

# %% tags=["method"]
alone = [recipes.TIMED.scaled(0.2 * budget).run(0.3, each) for each in seeds]
checks = [benchmark.check(run.vector) for run in alone]
rows = [[s, c.fob, ", ".join(c.outside) or "none"] for s, c in zip(seeds, checks, strict=True)]
Table(["seed", "error", "variables outside the bounds"], rows, digits=4)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
escaped = sum(bool(check.outside) for check in checks)
say(f"""Of these, {remarks.share(escaped, len(checks), "run")} ended outside the bounds. Such a
linkage may work well. But it answers an easier task, so its error cannot be compared with the error
of a method that kept to the bounds.""")

# %% [markdown]
# **Try** an optimiser with a mistake in it. This one passes a vector that is too short in its
# second call. What does the referee keep of each run?
#
# ```python
# def mistaken(objective, bounds, rng):
#     objective(rng.uniform(*bounds.T, (200, len(bounds))))
#     objective([1, 2, 3])
#
#
# compare({"mistaken": mistaken, "random search": random_search}, benchmark, 5, evaluations=1000)
# ```
#
# **Try** a harder task. In `loop18`, the crank angle at each target is a variable too, and the
# angles must be in order. How many runs are sound?
#
# ```python
# compare({"random search": random_search, "SciPy DE": scipy_de}, "loop18", 5, evaluations=10_000)
# ```
#
# The project's page `docs/comparing.md` gives all the rules. It also shows how to save the runs,
# continue a comparison later, and use a cluster.
