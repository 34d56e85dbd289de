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
# Every number and claim of the paper, printed against recomputed. This notebook stands alone, and
# runs no search: it evaluates the printed designs, and reads the stored runs with 30 seeds. So
# `budget` has no effect here.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
from mechsynth import Outputs, Scorecard, remarks, say

out = Outputs(output_dir)
scorecard = Scorecard.compute(seed)
out.text("scorecard.json", scorecard.to_json())
out.text("tables/scorecard.csv", scorecard.table.to_csv())

# %% [markdown]
# ## The verdict
#
# The paper designs linkages by differential evolution (DE), with two additions: a
# [sort](04_hybrid_task.ipynb#The-sort) of the crank angles, and a
# [transformation T](05_path_with_timing.ipynb#The-transformation-T) of the first population. Each
# sentence here is made from one group of the rows below.

# %% jupyter={"source_hidden": true}
say("\n".join(f"{k}. {sentence}" for k, sentence in enumerate(scorecard.summary, 1)))

# %% [markdown]
# ## The rules
#
# We score only what the paper claims. Our own controls and our own solver are not in the count.
# One slip counts once, and its consequences are listed under it.
#
# | verdict | when |
# |---|---|
# | **holds** | it is true, or the value gives the printed digits, rounded or cut short |
# | **improved** | the median search ends below the printed value |
# | **misprint** | it comes out after one stated correction, or nothing depends on it |
# | **rounding** | it comes out once an input is rounded or cut short |
# | **does not hold** | it does not come out, and we found no such correction |
# | **inconclusive** | the tests show no clear difference, or cannot bear on the claim |
# | **not checkable** | the paper, or our machine, does not give what is needed |
#
# **A search** is judged on 30 seeds, and only *sound* results count: crank-rockers that meet the
# rows in order. The paper reports its best run at its best crossover rate Cr, so the claim holds
# if one seed gets there at our best rate. Whether 0.3 is that rate is a claim of its own. The
# recomputed value is the median.
#
# **A comparison** of two methods is tested at Cr = 0.3 and at 0.9. It holds if the paper's method
# wins both tests, and does not if it loses one. The [claims](claims.ipynb) notebook has the
# statistics.
#
# ## The rows

# %%
scorecard

# %% jupyter={"source_hidden": true}
failing = [claim for claim in scorecard if claim.verdict == "does not hold"]
rows = "\n".join(f"- [{c.claim}]({c.evidence}). We find: {c.recomputed}." for c in failing)
say(f"""In all, **{scorecard.tally}**. They are saved as `scorecard.json`. These are the
{len(failing)} that do not hold:

{rows}""")

# %% [markdown]
# ## What to take from it

# %% jupyter={"source_hidden": true}
rates = remarks.listed({c.recomputed: 0 for c in failing if c.topic == "The crossover rate"}, "or")
sort = [c for c in scorecard if c.claim.startswith("The sort is faster")]
elitist = [c for c in scorecard if c.claim.startswith("T is faster")]
sort_wins, elitist_wins = (
    remarks.share(sum(c.verdict == "holds" for c in group), len(group)) for group in (sort, elitist)
)
say(f"""- **The crossover rate.** Of the rates that beat the paper's 0.3, the best is {rates}.
- **The sort** is clearly faster than a penalty on {sort_wins} tasks. Check the result's order all
  the same.
- **T** is clearly faster at both rates in {elitist_wins} comparisons. It is only a few lines.""")

# %% [markdown]
# Because the paper prints its designs and its objective, all of this could be checked.
#
# A low fob is not yet a good machine. For that the transmission angle must be part of the problem,
# as it is in [design your own](design_your_own.ipynb).
