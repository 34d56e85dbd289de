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
# In this notebook you will learn:
#
# - the three steps of differential evolution, and how to write each in a few lines;
# - why the search needs no step size;
# - how its main setting, the crossover rate, changes its speed.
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
#
# **Try** a population of only four individuals. Does the search reach a cost of 0, or does it stop
# on the way?
#
# ```python
# evolve(himmelblau, [(-5, 5)] * 2, m=4, generations=500, Cr=0.9, rng=rng)
# ```
#
# Next: [3. Notation](03_notation.ipynb).
