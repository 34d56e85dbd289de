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
# a linkage falls apart. **Differential evolution** (DE) needs nothing but the function's values.
# It keeps a population of $m$ candidate vectors, and lets the differences between them suggest
# where to look next.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
import numpy as np

from mechsynth_core import differential_evolution
from mechsynth_core.paper.recipes import scaled_generations
from mechsynth_core.views.notebook import Outputs, Picture, say
from mechsynth_core.views.plots.diagrams import flowchart_figure
from mechsynth_core.views.plots.runs import convergence_figure
from mechsynth_core.views.population_scene import population_scene
from mechsynth_core.views.widgets.player import Player

out = Outputs(output_dir)
out.figure("figure_1_flowchart", flowchart_figure())

# %% [markdown]
# **Figure 1.** The variant that the paper uses: DE/rand/1/bin with dither.
#
# ## One step by hand
#
# A landscape in two variables will do for practice. Himmelblau's function has four minima, all of
# height 0. An objective takes a whole population, one row for each individual.


# %%
def himmelblau(population):
    x, y = population.T
    return (x * x + y - 11) ** 2 + (x + y * y - 7) ** 2


bounds = [(-5, 5), (-5, 5)]
rng = np.random.default_rng(seed)
x = rng.uniform(-5, 5, (20, 2))

# %% [markdown]
# **Mutation.** To challenge individual $i$, pick three others and add a scaled difference of two
# of them to the third. *Dither* means that $F$ is drawn anew from $[0, 1)$ each time.
#
# $$\mathbf{v} = \mathbf{x}_{r_0} + F\,(\mathbf{x}_{r_1} - \mathbf{x}_{r_2})$$

# %%
i = 0
r0, r1, r2 = rng.choice(range(1, 20), 3, replace=False)
v = x[r0] + rng.random() * (x[r1] - x[r2])
v.round(3)

# %% [markdown]
# **Crossover.** The trial $\mathbf{u}$ takes each variable from the mutant with probability $Cr$,
# and otherwise from the parent. One variable, chosen at random, always comes from the mutant.

# %%
Cr = 0.3
from_mutant = (rng.random(2) <= Cr) | (np.arange(2) == rng.integers(2))
u = np.where(from_mutant, v, x[i])
u.round(3)

# %% [markdown]
# **Selection.** The trial replaces its parent if it is no worse. So no individual ever gets worse.

# %%
parent, trial = himmelblau(np.array([x[i], u]))
winner = "trial" if trial <= parent else "parent"
say(f"The parent costs {parent:.2f} and the trial {trial:.2f}, so the **{winner}** goes on.")

# %% [markdown]
# ## A whole run
#
# `differential_evolution` does those steps, compiled, for every individual in every generation. A
# callback lets us keep each generation.

# %%
populations = []
result = differential_evolution(
    himmelblau,
    bounds,
    population=40,
    generations=scaled_generations(120, budget),
    crossover=0.9,
    rng=seed,
    callback=lambda generation, population, costs: populations.append(population.copy()),
)
result

# %%
Player(population_scene(himmelblau, bounds, populations), name="generation")

# %% [markdown]
# Scrub through the generations. While the population is spread out, its differences are long and
# it explores. As it gathers in the valleys, the differences shrink and it refines. Nobody had to
# set a step size.
#
# ## What the crossover rate does
#
# A low $Cr$ changes few variables at a time. That suits a function whose variables act separately,
# and is slow in a valley that runs aslant the axes. Here is one function of each kind, in ten
# variables.


# %%
def separate(x):  # Rastrigin-like: a bumpy bowl in each variable on its own
    return (0.01 * x * x + (x - np.rint(x)) ** 2).sum(axis=1)


def coupled(x):  # Rosenbrock: a curved valley
    return (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2).sum(axis=1)


def history(objective, Cr):
    generations = scaled_generations(2000, budget)
    options = {"generations": generations, "crossover": Cr, "rng": seed, "target": 1e-8}
    return differential_evolution(objective, [(-5, 5)] * 10, **options).history


histories = {
    f"{f.__name__}, Cr = {Cr}": [history(f, Cr)] for f in (separate, coupled) for Cr in (0.3, 0.9)
}
Picture(convergence_figure(histories))

# %% [markdown]
# A linkage's variables are strongly coupled: lengthen one bar, and the others must follow. Keep
# this picture in mind when the paper chooses $Cr = 0.3$.
#
# Two details matter later. The paper uses its bounds only to place the first population, so
# individuals may leave them; that is `enforce_bounds=False`. And a cost of NaN never wins a
# selection, which is how linkages that cannot be assembled die out.
#
# **Try:** `population=4`, and watch the run stall. Or give a long run `progress=True`.
#
# Next: [3. Notation](03_notation.ipynb).
