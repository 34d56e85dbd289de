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
# After this notebook you will be able to:
#
# - decide whether a computed number agrees with a printed one;
# - say what 30 runs of a random search can prove, and what they cannot;
# - test whether a verdict on the paper depends on the rule by which we judge.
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
# On two tasks we can go further than any search, and [prove](proving_the_optimum.ipynb) how low fob
# can be within the paper's bounds. The rows for Tables 4, 5 and 7 above give those results. For the
# hybrid and the untimed task, a much better linkage might still exist.
#
# Finally, a linkage with a low fob is not always a good machine. It also needs a good transmission
# angle, and the search must be told so. The solver in [Design your own](design_your_own.ipynb) does
# that.

# %% [markdown]
# ## Exercises
#
# Run the notebook first, because the exercises use its variables and functions. Try each exercise
# before you open its solution. To run a solution, copy its code into a new cell.

# %% [markdown]
# ### Exercise 1. Code: judge a number
#
# Write a function `agrees(text, value)` that follows our rule for a number. It gets a positive
# printed number as text, such as `"3.69e-3"`, and our computed value. Use it to judge the three
# rows below. Which verdict would change if we accepted only rounding? Why must the printed number
# be given as text?
#
# | design | printed fob | computed fob |
# |---|---|---|
# | Table 2 | 6.99e-3 | 0.00745191 |
# | Table 4 | 9.088e-3 | 0.00908789 |
# | Table 6 | 3.69e-3 | 0.0036977 |
#
# *Hint:* Python's module `decimal` remembers how many digits a number has. Look at
# `Decimal.quantize`.
#
# <details><summary>Solution</summary>
#
# Table 4 agrees by rounding, and Table 6 agrees by cutting off. Table 2 agrees in neither way. If
# we accepted only rounding, Table 6 would fail, because its value rounds to 3.70e-3.
#
# The text tells us how many digits the paper claims. As floats, 3.7e-3 and 3.700e-3 are the same
# number. But the value of Table 6 agrees with only the first of them.
#
# ```python
# from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
#
#
# def agrees(text, value, ways=(ROUND_HALF_UP, ROUND_DOWN)):
#     claimed = Decimal(text)
#     return any(Decimal(str(value)).quantize(claimed, way) == claimed for way in ways)
#
#
# ours = {claim.claim: claim.recomputed for claim in scorecard}
# table_2, table_4, table_6 = (ours[f"fob of Table {number}"] for number in (2, 4, 6))
# assert (table_2, table_4, table_6) == (0.00745191, 0.00908789, 0.0036977)
# assert not agrees("6.99e-3", table_2)
# assert agrees("9.088e-3", table_4, ways=[ROUND_HALF_UP])
# assert agrees("3.69e-3", table_6) and not agrees("3.69e-3", table_6, ways=[ROUND_HALF_UP])
# assert agrees("3.70e-3", table_6, ways=[ROUND_HALF_UP])
# assert agrees("3.7e-3", table_6) and not agrees("3.700e-3", table_6)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2. Derive: what do 30 failures prove?
#
# With Cr = 0.3, none of our 30 runs on the hybrid task succeeded. Does that prove that the paper's
# authors cannot have succeeded with this rate?
#
# Suppose that each run succeeds with the chance $p$. Find the chance that 30 independent runs all
# fail. For which $p$ is that chance 5%? Our runs cannot rule out a $p$ below that value.
#
# Finally, suppose that $p$ is 2%, and that someone makes 100 runs. How likely is at least one
# success?
#
# <details><summary>Solution</summary>
#
# One run fails with the chance $1 - p$, so all 30 fail with the chance $(1 - p)^{30}$. Setting this
# equal to 0.05 gives $p = 1 - 0.05^{1/30}$, which is 9.5%.
#
# If $p$ is 2%, our 30 runs all fail with a chance of 55%. Yet someone who makes 100 runs has a
# chance of 87% of at least one success.
#
# So our runs show that success is rare with this rate. They do not show that it is impossible. This
# is also why the best run of a search says little, unless you know how many runs were made.
#
# ```python
# def all_fail(p, runs):
#     return (1 - p) ** runs
#
#
# largest = 1 - 0.05 ** (1 / 30)
# assert abs(all_fail(largest, 30) - 0.05) < 1e-12
# assert round(100 * largest, 1) == 9.5
# assert round(100 * all_fail(0.02, 30)) == 55
# assert round(100 * (1 - all_fail(0.02, 100))) == 87
# ```
#
# </details>

# %% [markdown]
# ### Exercise 3. Break: overturn a verdict
#
# We found that the paper's search reaches its printed results. Our rule for this is generous in two
# ways: one successful run is enough, and we may choose the crossover rate. Make the rule stricter
# in each way, one at a time. First ask that more than half of the runs succeed, at the best rate.
# Then ask for only one success, but with Cr = 0.3. Which change overturns the verdict?
#
# These lines read the 30 stored results for one task and one rate. The rates 0.1, 0.2 and so on up
# to 0.9 are stored for each task. A run that is not sound has an infinite fob.
#
# ```python
# from mechsynth import Study
#
# goals = {"hybrid": 6.99e-3, "timed": 9.088e-3, "untimed": 3.69e-3}  # from Tables 2, 4 and 6
# Study("crossover").one("hybrid", "paper", 0.3).fob
# ```
#
# <details><summary>Solution</summary>
#
# The first change makes no difference. At the best rate, at least 29 of the 30 runs succeed on each
# task.
#
# The second change overturns the verdict on all three tasks. With Cr = 0.3, no run succeeds on any
# of them.
#
# So the verdict does not rest on a lucky run, but it does rest on the choice of the rate. This is
# why the scorecard judges the search and the recommended rate as separate claims.
#
# ```python
# from mechsynth import Study
#
# goals = {"hybrid": 6.99e-3, "timed": 9.088e-3, "untimed": 3.69e-3}
# study = Study("crossover")
# for task, goal in goals.items():
#     successes = [int((study.one(task, "paper", k / 10).fob <= goal).sum()) for k in range(1, 10)]
#     print(task, successes)
#     assert max(successes) >= 29
#     assert (study.one(task, "paper", 0.3).fob > goal).all()
# ```
#
# </details>
