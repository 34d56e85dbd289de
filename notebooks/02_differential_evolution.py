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
# We want the lowest value of a function that has many local minima, and that is undefined wherever
# a linkage falls apart. **Differential evolution** (DE) needs nothing but the function's values,
# which we call **costs**.
#
# It keeps a **population** of $m$ candidate vectors, the **individuals**. In each **generation**,
# every individual is challenged by a **trial** vector made from the others, and the better of the
# two stays.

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
# **Figure 1.** The whole method: three steps in a loop. We take them in turn.
#
# ## Three steps
#
# A landscape in two variables will do for practice. Himmelblau's function has four minima, all of
# height 0. An objective takes a whole population, one row for each individual.


# %% tags=["method"]
def himmelblau(population):
    x, y = population.T
    return (x * x + y - 11) ** 2 + (x + y * y - 7) ** 2


rng = np.random.default_rng(seed)
x = rng.uniform(-5, 5, (20, 2))

# %% [markdown]
# **Mutation.** To challenge individual $i$, the **parent**, pick three others at random. Add a
# scaled difference of two of them to the third, to get the **mutant** $\mathbf{v}$. The scale $F$
# is drawn anew from $[0, 1)$ each time, which is called **dither**.
#
# $$\mathbf{v} = \mathbf{x}_{r_0} + F\,(\mathbf{x}_{r_1} - \mathbf{x}_{r_2})$$


# %%
def mutate(x, i, rng):
    others = np.delete(np.arange(len(x)), i)
    r0, r1, r2 = rng.choice(others, 3, replace=False)
    return x[r0] + rng.random() * (x[r1] - x[r2])


# %% [markdown]
# **Crossover.** The trial $\mathbf{u}$ takes each variable from the mutant with probability $Cr$,
# the **crossover rate**, and otherwise from the parent. One variable, chosen at random, always
# comes from the mutant.


# %%
def cross(parent, mutant, Cr, rng):
    from_mutant = rng.random(len(parent)) <= Cr
    from_mutant[rng.integers(len(parent))] = True
    return np.where(from_mutant, mutant, parent)


# %% [markdown]
# **Selection.** The trial replaces its parent if it is no worse, so no individual ever gets worse.
# Here is one challenge.

# %% tags=["method"]
v = mutate(x, 0, rng)
u = cross(x[0], v, 0.3, rng)
parent_cost, trial_cost = himmelblau(np.array([x[0], u]))

# %%
rows = [["parent", *x[0], parent_cost], ["mutant", *v, None], ["trial", *u, trial_cost]]
Table(["", "first variable", "second variable", "cost"], rows, digits=4)

# %% jupyter={"source_hidden": true}
say(f"""The trial took {"both variables" if (u == v).all() else "one variable"} from the mutant. It
costs {trial_cost:.1f} against the parent's {parent_cost:.1f}, so the
**{"trial" if trial_cost <= parent_cost else "parent"}** goes on.""")

# %% [markdown]
# ## The loop
#
# Start from random vectors within the **bounds**, a range for each variable. Then challenge every
# individual, again and again. That is all there is.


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

# %% jupyter={"source_hidden": true}
say(f"It ends at ({best[0]:.4f}, {best[1]:.4f}), with a cost of {cost:.1g}.")

# %% [markdown]
# This variant is named **DE/rand/1/bin**: the mutant starts from a *rand*om individual, adds *1*
# difference, and is crossed by a coin toss for each variable, which is *bin*omial.
#
# Notice that the bounds only place the first population. Nothing stops an individual from leaving
# them. That is how the paper does it too.
#
# ## The same, compiled
#
# The paper's searches make millions of trials, so from here on we call `differential_evolution`,
# which is this loop compiled. With `enforce_bounds=False` it treats the bounds as `evolve` does.
#
# The two draw their random numbers in different ways, so single runs differ. If they are the same
# method, they should do equally well over many seeds.


# %% tags=["method"]
def bowl(x):  # its axes are aslant, so Cr matters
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

# %% jupyter={"source_hidden": true}
p = min(1, 2 * min(mannwhitneyu(plain[Cr], compiled[Cr]).pvalue for Cr in plain))
p_rates = mannwhitneyu(*plain.values()).pvalue
say(f"""A rank test {"finds no" if p > 0.01 else "finds a"} difference between the two versions
(p = {p:.1g}, where below 0.01 would count). Could it find one? Between the two rates, the same test
gives p = {p_rates:.1g}.""")

# %% [markdown]
# ## Watch a run
#
# A callback lets us keep each generation.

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

# %% jupyter={"source_hidden": true}
first, last = (np.ptp(population, axis=0).max() for population in (populations[0], populations[-1]))
say(f"""The population starts {first:.1f} wide and ends {last:.1g} wide, with a best cost of
{result.fun:.1g}. While it is spread out, its differences are long and it explores. As it gathers
in a valley, the differences shrink and it refines. Nobody had to set a step size.""")

# %% [markdown]
# ## What the crossover rate does
#
# A low $Cr$ changes few variables at a time. That should suit a function whose variables act
# separately, and be slow in a valley that runs aslant the axes. Here is one function of each kind,
# in ten variables.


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


# %% jupyter={"source_hidden": true}
def outcome(name):
    order = sorted((0.3, 0.9), key=lambda Cr: (runs[name, Cr].generations, runs[name, Cr].fun))
    ahead, behind = (runs[name, Cr] for Cr in order)
    return f"""On the *{name}* function Cr = {order[0]} wins, with a cost of {ahead.fun:.1g} after
{ahead.generations:,} generations against {behind.fun:.1g} after {behind.generations:,}."""


say(f"{outcome('separate')} {outcome('coupled')}")

# %% [markdown]
# A linkage's variables are strongly coupled: lengthen one bar, and the others must follow. Keep
# this picture in mind when the paper chooses $Cr = 0.3$.
#
# **Try** a population of four. Does it reach a minimum, or stall on the way?
#
# ```python
# evolve(himmelblau, [(-5, 5)] * 2, m=4, generations=500, Cr=0.9, rng=rng)
# ```
#
# Next: [3. Notation](03_notation.ipynb).
