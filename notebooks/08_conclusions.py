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
# In this notebook you will learn:
#
# - which of the paper's claims are true, and which are not;
# - how we decided each verdict;
# - what to keep from the paper for your own work.
#
# A **claim** is a number or a statement in the paper that can be checked. The **scorecard** lists
# each claim, with what the paper prints, what we compute, and our verdict.
#
# You can read this notebook without the others. It runs no search, so `budget` has no effect. It
# computes the errors of the paper's designs, and reads searches that are stored in the package.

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
# The paper designs linkages with a random search called
# [differential evolution](02_differential_evolution.ipynb) (DE). The search lowers fob, which
# measures how far a linkage misses its targets. The paper makes two additions to DE, the
# [sort](04_hybrid_task.ipynb#The-sort) and the
# [transformation T](05_path_with_timing.ipynb#The-transformation-T). Here is what we found.

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say("\n".join(f"{k}. {finding}" for k, finding in enumerate(scorecard.summary, 1)))

# %% [markdown]
# ## The rules
#
# We score only what the paper claims. We do not score our own extra experiments or our own solver.
# If one slip in the paper causes several wrong numbers, we count it once, and list those numbers
# under it.
#
# | verdict | meaning |
# |---|---|
# | **holds** | The statement is true, or our value has the printed digits. |
# | **improved** | Our typical search ends with a lower error than the paper's. |
# | **misprint** | One named correction gives the printed value, or the slip is harmless. |
# | **rounding** | We get the printed value after we round a number or cut off its last digits. |
# | **does not hold** | We get something else, and we found no correction that explains it. |
# | **inconclusive** | Our tests show no clear difference, or they cannot decide the question. |
# | **not checkable** | We lack something that the check needs, such as the paper's computer. |
#
# **How we judge a number.** The paper sometimes rounds its last digit, and sometimes cuts the other
# digits off. We accept both.
#
# **How we judge a search.** We run the search with 30 seeds. A run counts only if its design is
# *sound*: a crank-rocker that meets the targets in order. The paper reports its best run, at its
# best crossover rate Cr. So the claim holds if at least one of our runs reaches the printed fob, at
# our best rate. The table shows the fob of our typical run, which is the median of the 30. Whether
# 0.3 is the best rate is a separate claim. For the steering, the printed fob is lower than that of
# the paper's own linkage. We count that mistake once, and then compare our search with the linkage.
#
# **How we compare two methods.** We compare them twice, with Cr = 0.3 and with Cr = 0.9. The claim
# holds if the paper's method is clearly better both times. It does not hold if the paper's method
# is clearly worse even once. Otherwise it is inconclusive. The [claims](claims.ipynb) notebook
# explains what "clearly" means.
#
# ## The rows
#
# Each claim links to the part of a notebook that shows the evidence. The Roman number after a claim
# is the section of the paper. *Plain DE* is DE without the two additions. The *hybrid*, *timed* and
# *untimed* tasks are those of sections 4, 5 and 6. The untimed task is the hardest, with 27
# variables.

# %%
scorecard

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
failing = [claim for claim in scorecard if claim.verdict == "does not hold"]
rows = "\n".join(
    f"- The claim is “[{claim.claim}]({claim.evidence})”. It does not hold. {claim.reason}"
    for claim in failing
)
lead = "Here are the claims that we could not confirm:" if failing else ""
say(f"""In all, we checked **{scorecard.tally}**. The file `scorecard.json` has the whole table.
{lead}

{rows}""")

# %% [markdown]
# ## What to take from it


# %% jupyter={"source_hidden": true} transient={"remove_source": true}
def wins(start, noun):
    verdicts = [claim.verdict for claim in scorecard if claim.claim.startswith(start)]
    return remarks.share(verdicts.count("holds"), len(verdicts), noun)


rates = {claim.recomputed for claim in scorecard if claim.topic == "The crossover rate"}
say(f"""- **Choose the crossover rate with care.** The paper recommends 0.3. In our runs, the best
  rate was {remarks.listed(sorted(rates), "or")}.
- **Sort the crank angles.** Another way to keep them in order is a penalty, which adds to the cost
  of a wrong order. The sort was clearly faster on {wins("The sort is faster", "task")}. You must
  still check the order of the result.
- **T is cheap, but expect little from it.** It takes only a few lines. We compared it with other
  ways to start the search. It was clearly faster in {wins("T is faster", "comparison")}.""")

# %% [markdown]
# We could check all of this only because the paper prints its designs and its objective. That is a
# good habit to copy.
#
# Finally, a linkage with a low fob is not always a good machine. It also needs a good transmission
# angle, and the search must be told so. The solver in [Design your own](design_your_own.ipynb) does
# that.
