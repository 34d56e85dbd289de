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
# # 2. Differential evolution
#
# After this notebook you will be able to:
#
# - write the three steps of differential evolution, and change them;
# - work out how much of a guess changes in one step;
# - recognise a start from which the search cannot succeed;
# - predict which crossover rate suits a problem.
#
# We want to find the lowest value of a function, which we call the **objective**. For a linkage,
# the objective is like a landscape with many valleys. It also has holes, where the links cannot be
# joined and there is no value. A method that only walks downhill stops in the first valley that it
# meets.
#
# **Differential evolution** (DE) searches many places at once. It needs only the values of the
# objective, which we call **costs**. DE keeps a **population** of $m$ guesses. Each guess is a
# vector of numbers, called an **individual**. The search runs in rounds, called **generations**. In
# each generation, DE makes one new guess for every individual. The new guess is called a **trial**.
# The trial and the individual are compared, and the better one stays.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
import numpy as np
from scipy.stats import mannwhitneyu

from mechsynth import (
    Outputs,
    Picture,
    PopulationViewer,
    Table,
    differential_evolution,
    figures,
    recipes,
    say,
)

out = Outputs(output_dir)
out.figure("figure_1_flowchart", figures.flowchart_figure())

# %% [markdown]
# **Figure 1.** DE repeats three steps: mutate, cross over and select. The counter $g$ counts the
# generations, and $f$ is the objective.
#
# ## Three steps
#
# We practise on Himmelblau's function, because it has only two variables and is easy to draw. It
# has four lowest points, and its value is 0 at each of them. An objective takes the whole
# population at once, with one row for each individual. We start with 20 random individuals.


# %% tags=["method"]
def himmelblau(population):
    x, y = population.T
    return (x * x + y - 11) ** 2 + (x + y * y - 7) ** 2


rng = np.random.default_rng(seed)
x = rng.uniform(-5, 5, (20, 2))

# %% [markdown]
# **Step 1: mutation.** Take individual number $i$, and call it the **parent**. Pick three other
# individuals at random, with the numbers $r_0$, $r_1$ and $r_2$. Start at the first, and add a part
# of the difference between the other two. The result is the **mutant** $\mathbf{v}$:
#
# $$\mathbf{v} = \mathbf{x}_{r_0} + F\,(\mathbf{x}_{r_1} - \mathbf{x}_{r_2})$$
#
# The factor $F$ is a new random number between 0 and 1 each time. Choosing $F$ at random is called
# **dither**.


# %%
def mutate(x, i, rng):
    others = np.delete(np.arange(len(x)), i)
    r0, r1, r2 = rng.choice(others, 3, replace=False)
    return x[r0] + rng.random() * (x[r1] - x[r2])


# %% [markdown]
# **Step 2: crossover.** Mix the parent and the mutant to make the trial $\mathbf{u}$. Each variable
# comes from the mutant with probability $Cr$, and otherwise from the parent. $Cr$ is called the
# **crossover rate**. One variable, chosen at random, always comes from the mutant, so that the
# trial is never just a copy of the parent.


# %%
def cross(parent, mutant, Cr, rng):
    from_mutant = rng.random(len(parent)) <= Cr
    from_mutant[rng.integers(len(parent))] = True
    return np.where(from_mutant, mutant, parent)


# %% [markdown]
# **Step 3: selection.** The trial replaces its parent if its cost is lower or equal. So no
# individual ever gets worse. Here are all three steps for the first individual, with $Cr = 0.3$.

# %% tags=["method"]
v = mutate(x, 0, rng)
u = cross(x[0], v, 0.3, rng)
parent_cost, trial_cost = himmelblau(np.array([x[0], u]))

# %%
rows = [["parent", *x[0], parent_cost], ["mutant", *v, None], ["trial", *u, trial_cost]]
Table(["", "first variable", "second variable", "cost"], rows, digits=4)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The trial took {"both variables" if (u == v).all() else "one variable"} from the mutant. The
trial's cost is {trial_cost:.1f}, and the parent's cost is {parent_cost:.1f}. So the
**{"trial" if trial_cost <= parent_cost else "parent"}** goes into the next generation.""")

# %% [markdown]
# ## The loop
#
# To start, we give each variable a range. These ranges are the **bounds**. We fill the population
# with random vectors inside the bounds. In each generation we then make a trial for every
# individual, and keep each trial that is at least as good as its parent. At the end we return the
# best individual.


# %%
def evolve(objective, bounds, m, generations, Cr, rng):
    """The best vector that DE finds, and its cost."""
    x = rng.uniform(*np.transpose(bounds), (m, len(bounds)))
    costs = np.fmin(objective(x), np.inf)  # NaN, "cannot be assembled", counts as infinite
    for _ in range(generations):
        trials = np.array([cross(x[i], mutate(x, i, rng), Cr, rng) for i in range(m)])
        trial_costs = objective(trials)
        wins = trial_costs <= costs
        x[wins], costs[wins] = trials[wins], trial_costs[wins]
    return x[costs.argmin()], costs.min()


best, cost = evolve(himmelblau, [(-5, 5)] * 2, m=40, generations=100, Cr=0.9, rng=rng)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The best individual is ({best[0]:.4f}, {best[1]:.4f}). Its cost is {cost:.1g}, and the
lowest possible cost is 0.""")

# %% [markdown]
# DE has many variants, and this one is named **DE/rand/1/bin**. *Rand* says that the mutant starts
# from a random individual. *1* says that we add one difference. *Bin*, for binomial, says that
# crossover makes a separate random choice for each variable.
#
# Notice that the bounds only say where the search starts. Later, an individual may move outside
# them. The paper's program works in the same way.
#
# ## The same, compiled
#
# The paper's searches make millions of trials, and our Python loop `evolve` is too slow for that.
# From here on we call `differential_evolution`, which is the same loop, compiled. With
# `enforce_bounds=False`, it lets individuals leave the bounds, as `evolve` does.
#
# Are the two really the same method? They use their random numbers differently, so we cannot
# compare single runs. Instead we run each version with 25 seeds, at two crossover rates, and
# compare the final costs.


# %% tags=["method"]
def bowl(x):  # its valley is not parallel to an axis, so Cr matters
    return (x.cumsum(axis=1) ** 2).sum(axis=1)


box, seeds, plain, compiled = [(-5, 5)] * 6, range(seed, seed + 25), {}, {}
for Cr in (0.1, 0.9):
    options = {"population": 30, "generations": 30, "crossover": Cr, "enforce_bounds": False}
    plain[Cr] = [evolve(bowl, box, 30, 30, Cr, np.random.default_rng(s))[1] for s in seeds]
    compiled[Cr] = [differential_evolution(bowl, box, rng=s, **options).fun for s in seeds]

# %%
rows = [
    [Cr, name, *np.quantile(costs[Cr], [0.25, 0.5, 0.75])]
    for Cr in plain
    for name, costs in {"evolve": plain, "compiled": compiled}.items()
]
Table(["Cr", "version", "lower quartile", "median cost", "upper quartile"], rows, digits=2)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
p = min(1, 2 * min(mannwhitneyu(plain[Cr], compiled[Cr]).pvalue for Cr in plain))
p_rates = mannwhitneyu(*plain.values()).pvalue
say(f"""The **median** is the middle one of the 25 costs. Half of the costs lie between the two
**quartiles**.

A **rank test** asks whether one group of numbers tends to be lower than another. It gives **p**,
the chance of seeing so large a difference by luck alone. Here we count p below 0.01 as a real
difference. The test {"finds no" if p > 0.01 else "finds a"} difference between the two versions (p
= {p:.1g}). For comparison, the same test between the two crossover rates gives p =
{p_rates:.1g}.""")

# %% [markdown]
# ## Watch a run
#
# To watch DE at work, we save the population after every generation. The `callback` does that: it
# is a function that DE calls once in each generation.

# %% tags=["method"]
populations = []
result = differential_evolution(
    himmelblau,
    [(-5, 5)] * 2,
    population=40,
    generations=recipes.scaled_generations(120, budget),
    crossover=0.9,
    rng=seed,
    callback=lambda generation, population, costs: populations.append(population.copy()),
)
PopulationViewer(himmelblau, [(-5, 5)] * 2, populations)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
first, last = (np.ptp(population, axis=0).max() for population in (populations[0], populations[-1]))
say(f"""At the start, the individuals are up to {first:.1f} apart in one variable. At the end, they
are only {last:.1g} apart. The best cost is then {result.fun:.1g}.

DE takes its steps from the differences between individuals. While the individuals are far apart,
the steps are long, and DE explores. When they gather in one valley, the steps become short, and DE
improves the last digits. This is why nobody has to choose a step size.""")

# %% [markdown]
# ## What the crossover rate does
#
# With a low $Cr$, a trial changes only a few variables of its parent. That should work well if each
# variable can be improved on its own. It should work badly if the variables are **coupled**, which
# means that several must change together to lower the cost. We test this on one function of each
# kind, with ten variables. A run stops early if its cost falls to 1e-8.


# %%
def separate(x):  # a bumpy bowl in each variable on its own
    return (0.01 * x * x + (x - np.rint(x)) ** 2).sum(axis=1)


def coupled(x):  # Rosenbrock's curved valley
    return (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2).sum(axis=1)


options = {"generations": recipes.scaled_generations(2000, budget), "rng": seed, "target": 1e-8}
runs = {
    (f.__name__, Cr): differential_evolution(f, [(-5, 5)] * 10, crossover=Cr, **options)
    for f in (separate, coupled)
    for Cr in (0.3, 0.9)
}

# %%
histories = {f"{name}, Cr = {Cr}": [run.history] for (name, Cr), run in runs.items()}
Picture(figures.convergence_figure(histories))


# %% jupyter={"source_hidden": true} transient={"remove_source": true}
def outcome(name):
    low, high = (runs[name, Cr] for Cr in (0.3, 0.9))
    ends = {0.3: (low.generations, low.fun), 0.9: (high.generations, high.fun)}
    winner = "neither rate" if ends[0.3] == ends[0.9] else f"Cr = {min(ends, key=ends.get)}"
    return f"""On the function called *{name}*, {winner} did better. With Cr = 0.3, the run ended in
    generation {low.generations:,} at a cost of {low.fun:.1g}. With Cr = 0.9, it ended in generation
{high.generations:,} at a cost of {high.fun:.1g}."""


say(f"Each line is the best cost of one run.\n\n{outcome('separate')}\n\n{outcome('coupled')}")

# %% [markdown]
# The variables of a linkage are strongly coupled. If you lengthen one link, the others must change
# too, or the curve moves away from the targets. Remember this when you read that the paper
# recommends $Cr = 0.3$.

# %% [markdown]
# ## Exercises
#
# Run the notebook first, because the exercises use its variables and functions. Try each exercise
# before you open its solution. To run a solution, copy its code into a new cell.

# %% [markdown]
# ### Exercise 1. Derive: how much does a trial change?
#
# A problem has $n$ variables. On average, how many variables does a trial take from its mutant?
# What is the chance that it takes all $n$? Find a formula for each answer. Work out both for
# $n = 10$, with $Cr = 0.3$ and with $Cr = 0.9$. Then check your formulas by calling `cross` many
# times.
#
# <details><summary>Solution</summary>
#
# One variable always comes from the mutant. Each of the other $n - 1$ variables comes from the
# mutant with probability $Cr$. So the average number is $1 + (n - 1)\,Cr$. This is 3.7 for
# $Cr = 0.3$, and 9.1 for $Cr = 0.9$.
#
# The choices are independent, so the chance of taking all the variables is $Cr^{n-1}$. This is
# 0.00002 for $Cr = 0.3$, and 0.39 for $Cr = 0.9$. With the low rate, DE almost never moves all ten
# variables together.
#
# To count the variables, we cross a parent of zeros with a mutant of ones.
#
# ```python
# generator = np.random.default_rng(seed)
# for rate, average, chance in (0.3, 3.7, 0.00002), (0.9, 9.1, 0.39):
#     assert np.allclose([1 + 9 * rate, rate**9], [average, chance], rtol=0.02)
#     trials = [cross(np.zeros(10), np.ones(10), rate, generator) for _ in range(5000)]
#     taken = np.sum(trials, axis=1)
#     print(f"Cr = {rate}: {taken.mean():.2f} on average, all ten in {np.mean(taken == 10):.1%}")
#     assert abs(taken.mean() - average) < 0.1
#     assert abs(np.mean(taken == 10) - chance) < 0.03
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2. Break: a start that cannot succeed
#
# The bounds only say where `evolve` starts, and individuals may leave them. Even so, some bounds
# make the search fail with every seed. Find bounds with which `evolve` can never reach a cost of 0
# on `himmelblau`, however long it runs. Keep the range $(-5, 5)$ for the first variable. Use the
# formula for the mutant to explain the failure.
#
# <details><summary>Solution</summary>
#
# Give the second variable the range $(0, 0)$. All individuals then have the same second variable,
# so every difference in that variable is zero. Mutation adds nothing to it, and crossover only
# chooses between two equal values.
#
# The search can only move along the line $y = 0$. The lowest cost on that line is 13.3, at
# $x = 3.4$.
#
# The same thing can happen during a run. Once all individuals agree on a variable, DE can never
# change that variable again.
#
# ```python
# flat = [(-5, 5), (0, 0)]
# for k in range(3):
#     found, lowest = evolve(himmelblau, flat, 40, 60, 0.9, np.random.default_rng(seed + k))
#     assert found[1] == 0
#     assert (round(found[0], 1), round(lowest, 1)) == (3.4, 13.3)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 3. Code: always start from the best
#
# Our mutant starts from a random individual. Would it not be wiser to start from the best one? That
# variant is named DE/best/1/bin. Copy `evolve`, and change the copy so that each mutant starts from
# the individual with the lowest cost.
#
# Compare the two variants on the bumpy function `separate`, with two variables between −5 and 5.
# Use 20 individuals, 60 generations, $Cr = 0.9$ and 10 seeds. The lowest cost is 0, and a run that
# ends above 0.005 is stuck in a wrong valley. Which variant gets stuck more often?
#
# <details><summary>Solution</summary>
#
# The new variant gets stuck more often. All its mutants lie round one individual, so the population
# soon gathers in that individual's valley. The differences then become too short to reach another
# valley. A random starting individual keeps the population spread out for longer.
#
# ```python
# def evolve_from_best(objective, bounds, m, generations, Cr, rng):
#     x = rng.uniform(*np.transpose(bounds), (m, len(bounds)))
#     costs = objective(x)
#     for _ in range(generations):
#         trials = np.empty_like(x)
#         for i in range(m):
#             r1, r2 = rng.choice(np.delete(np.arange(m), i), 2, replace=False)
#             mutant = x[costs.argmin()] + rng.random() * (x[r1] - x[r2])  # the only new idea
#             trials[i] = cross(x[i], mutant, Cr, rng)
#         trial_costs = objective(trials)
#         wins = trial_costs <= costs
#         x[wins], costs[wins] = trials[wins], trial_costs[wins]
#     return x[costs.argmin()], costs.min()
#
#
# def stuck(method):
#     generators = [np.random.default_rng(seed + k) for k in range(10)]
#     ends = [method(separate, [(-5, 5)] * 2, 20, 60, 0.9, each)[1] for each in generators]
#     return np.sum(np.array(ends) > 0.005)
#
#
# from_random, from_best = stuck(evolve), stuck(evolve_from_best)
# print(f"Stuck runs: {from_random} from a random individual, {from_best} from the best.")
# assert from_best > from_random
# ```
#
# </details>

# %% [markdown]
# ### Exercise 4. Predict: turn the valley
#
# The function $x^2 + 1000\,y^2$ has a narrow valley along the $x$ axis. The function
# $(x + y)^2 / 2 + 1000\,(x - y)^2 / 2$ has the same valley, turned by 45°. Sketch both valleys.
# Does the turn slow DE down with $Cr = 0.1$? Does it with $Cr = 1$?
#
# Predict first. Then run `differential_evolution` with 40 individuals between −5 and 5, and with
# `target=1e-8`. Read `.generations` from its result. Use the median of several seeds.
#
# <details><summary>Solution</summary>
#
# With $Cr = 0.1$, most trials change only one variable, so they move parallel to an axis. In the
# turned valley, such a move climbs the steep wall. The search then needs more than three times as
# many generations.
#
# With $Cr = 1$, the trial is the mutant. The mutant is built from differences between individuals,
# and those differences turn with the valley. So the turn makes almost no difference.
#
# ```python
# def straight(population):
#     x, y = population.T
#     return x**2 + 1000 * y**2
#
#
# def turned(population):
#     x, y = population.T
#     return (x + y) ** 2 / 2 + 1000 * (x - y) ** 2 / 2
#
#
# def needed(f, Cr):
#     how = {"population": 40, "crossover": Cr, "target": 1e-8}
#     ends = [differential_evolution(f, [(-5, 5)] * 2, rng=seed + k, **how) for k in range(9)]
#     return np.median([end.generations for end in ends])
#
#
# slowdown = {rate: needed(turned, rate) / needed(straight, rate) for rate in (0.1, 1)}
# print(f"The slowdown is {slowdown[0.1]:.1f} with Cr = 0.1, and {slowdown[1]:.1f} with Cr = 1.")
# assert slowdown[0.1] > 3
# assert 0.8 < slowdown[1] < 1.25
# ```
#
# </details>

# %% [markdown]
# Next: [3. Notation](03_notation.ipynb).
