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
# # 8. Conclusions: the scorecard
#
# Every number and claim of the paper, printed against recomputed. This notebook stands alone: it
# repeats the runs of sections 4 to 7, and reads the stored studies of the [claims](claims.ipynb)
# notebook.
#
# A rule decides each status:
#
# - **reproduced**: the value, rounded or cut short, gives the printed digits; or the statement
#   holds.
# - **improved**: a search ends below the printed value, with a sound design.
# - **differs**: anything else that could be computed.
# - **not checkable**: the paper, or our machine, does not give what is needed.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
from mechsynth_core.paper import fourbar_claims, printed, recipes
from mechsynth_core.paper.scorecard import claims_table, scorecard_json, tally
from mechsynth_core.paper.steering_claims import steering_claims
from mechsynth_core.studies.verdicts import stored_verdicts
from mechsynth_core.views.notebook import Outputs, say

out = Outputs(output_dir)

# %% [markdown]
# ## The paper's numbers

# %%
hybrid, timed, untimed = (
    recipe.scaled(budget).repeat(recipes.RATES, seed)
    for recipe in (recipes.HYBRID, recipes.TIMED, recipes.UNTIMED)
)
second_stages = recipes.TIMED_SECOND_STAGE.scaled(budget).repeat([printed.CROSSOVER], seed)
longer = recipes.TIMED_LONGER.scaled(budget).run(printed.CROSSOVER, seed)
steering = recipes.run_steering(printed.CROSSOVER, seed, budget)

# %%
numbers = [
    *fourbar_claims.hybrid_claims(hybrid),
    *fourbar_claims.timed_claims(timed, second_stages, longer),
    *fourbar_claims.untimed_claims(untimed),
    *steering_claims(steering),
]
claims_table(numbers, tally(numbers))

# %% [markdown]
# ## The paper's statements about its method
#
# These rest on 30 seeds for each setting, at full budgets, whatever `budget` is here.

# %%
statements = stored_verdicts(seed)
claims_table(statements, tally(statements))

# %% [markdown]
# ## The same tasks with our own solver
#
# Like the paper, these runs put no limit on the transmission angle. [Benchmarks](benchmarks.ipynb)
# shows what such a limit costs.

# %%
solver = fourbar_claims.solver_claims(seed)
claims_table(solver)

# %%
scorecard = numbers + statements + solver
out.text("scorecard.json", scorecard_json(scorecard))
out.table("scorecard", claims_table(scorecard))
say(f"In all, **{tally(scorecard)}**. They are saved as `scorecard.json`.")

# %% [markdown]
# ## What we take from it
#
# The paper's main point stands. A short, general optimiser solves four quite different synthesis
# problems, and its printed designs are real mechanisms that do their tasks. Because it prints
# those designs and its objective, all of this could be checked.
#
# Most rows that differ are small slips: a rounded ratio, a mistyped point, a share written as a
# length. One matters to anyone who uses the method: **choose a high crossover rate**, not 0.3. The
# sort does speed up the search. The transformation $T$ is correct, but it changes little.
#
# A low fob is not yet a good machine. For that the transmission angle must be part of the problem,
# as it is in [design your own](design_your_own.ipynb).
