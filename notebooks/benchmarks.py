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
# # Benchmarks: our errors beside the published ones
#
# In this notebook you will learn:
#
# - how the package's own solver compares with published results;
# - how much the result depends on the seed;
# - why a record-low error often belongs to a linkage that would almost lock;
# - what we find when we check 25 published designs.
#
# A **benchmark** is a task that several authors have solved, so that their methods can be compared.
# We solve nine benchmarks with `synthesize`, the solver of
# [Design your own](design_your_own.ipynb).
#
# To be fair, we follow the same rules as the other authors. Each design must be a crank-rocker that
# meets the targets in order, within one turn. There is no limit on the transmission angle, or on
# the ratio of the link lengths. [Section 3](03_notation.ipynb) explains these terms. The error is
# the sum of the squared distances from the targets. For the hybrid task, it also includes the
# angles, as in [section 4](04_hybrid_task.ipynb).
#
# The column **published** has the error of the best published design that we found, and **source**
# says whose design that is. MUMSA is the name of another search method. We did not copy these
# errors from the articles. We computed them from the designs, as quoted in the repositories
# `sy-nguyen-van/DE_Jaya_Synthesis_Four_Bar_Mechanisms` and `KmolYuan/four-bar-rs`. For Bulatović's
# designs, each distance is measured to the nearest point of the curve.
#
# The **best known** error is the lowest that our solver or a separate program has found. It is not
# a proof that no lower error exists. The values for `loop18` and `mcgarva25` are our solver's own
# records, so there the table only shows how reliably it finds them again. For a task that can be
# met exactly, a tiny number stands for zero. A task's name gives its shape and its number of
# targets: `loop18` is a loop of 18 points.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the 20 seeds to run
output_dir = "results"

# %% [markdown]
# The solver uses random numbers, so we solve each task with 20 seeds. Then we compare our best and
# our worst result with the others.

# %%
import math

from mechsynth import (
    BENCHMARKS,
    FourBarViewer,
    Outputs,
    Picture,
    Table,
    figures,
    printed,
    remarks,
    say,
    tables,
    watched,
)

out = Outputs(output_dir)
seeds = range(seed, seed + max(1, round(20 * budget)))
best = {
    name: [BENCHMARKS[name].solve(seed=s, top=1).best for s in seeds]
    for name in watched(BENCHMARKS, "task")
}

# %%
rows = []
for name, benchmark in BENCHMARKS.items():
    errors = [design.fob for design in best[name]]
    close = sum(error <= 1.01 * benchmark.best_known for error in errors)
    published = benchmark.published, benchmark.source, benchmark.best_known
    rows.append([name, *published, min(errors), max(errors), f"{close}/{len(errors)}"])
header = [
    "task",
    "published",
    "source",
    "best known",
    "our best seed",
    "our worst seed",
    "at most 1% over best known",
]
out.table("benchmarks", Table(header, rows))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
reliable = sum(worst <= 1.01 * known for *_, known, _, worst, _ in rows)
say(f"""The last column counts the seeds whose error is at most 1% above the best known error. On
{remarks.share(reliable, len(rows), "task")}, every seed that we ran did that well.""")

# %% [markdown]
# ## The drawback of the lowest errors
#
# The lowest error often belongs to a linkage that only just meets
# [Grashof's condition](03_notation.ipynb). Its transmission angle then falls almost to 0°, and a
# real machine would lock.
#
# So we solve each task again, with the limits that the solver normally uses. The transmission angle
# must stay at 20° or more. And no link may be more than 10 times as long as another.

# %%
rows = []
for name, benchmark in BENCHMARKS.items():
    free, limited = (
        best[name][0],
        benchmark.solve(min_transmission=20, max_ratio=10, seed=seed).best,
    )
    rows.append(
        [
            name,
            free.fob,
            f"{free.transmission_deg:.1f}",
            limited.fob,
            f"{limited.transmission_deg:.1f}",
        ]
    )
Table(
    ["task", "error, no limits", "its angle (°)", "error, default limits", "its angle (°)"],
    rows,
    digits=4,
)


# %% jupyter={"source_hidden": true} transient={"remove_source": true}
def tasks(names):
    return remarks.listed(f"`{name}`" for name in names) if names else "no task"


locking = [name for name, _, angle, *_ in rows if float(angle) < 5]
dear = [name for name, free, _, limited, _ in rows if limited > 1.1 * free + 1e-12]
say(f"""Each angle in the table is the worst transmission angle of the design on its left. Without
the limits, that angle falls below 5° on {tasks(locking)}. With the limits, the error grows by more
than 10% on {tasks(dear)}. That extra error is the price of a linkage that runs well.""")

# %% [markdown]
# ## An audit of published designs
#
# An error in an article is only a number. With the design itself, we can compute that error again,
# and check that the linkage follows the rules. We did so for 25 designs, on five of the tasks.
#
# **These designs are second-hand.** We took them from the repository
# `sy-nguyen-van/DE_Jaya_Synthesis_Four_Bar_Mechanisms`, which quotes them from the articles. A
# digit may have been rounded or copied wrongly on the way. So a poor value here does not show that
# an author made a mistake. A design's label names an author or a method, if the repository gives
# one. A four-bar can be assembled in two ways, and we use the one with the lower error.

# %%
audit = out.table("published_designs", tables.audit_table())
audit

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
designs = [dict(zip(audit.header, row, strict=True)) for row in audit.rows]


def so_many(test):
    return remarks.share(sum(map(test, designs)), len(designs), "design")


(kunjur,) = (d for d in designs if (d["task"], d["design"]) == ("loop18-timed", "Kunjur"))
say(f"""The **gap** says how far an error lies above the best known error. It is a percentage,
except for `line6`, where the best known error is zero.

- **The rules.** As quoted, {so_many(lambda d: d["crank-rocker"] == d["in order"] == "yes")}
  passed: each is a crank-rocker and meets the targets in order. A design on the very edge of
  Grashof's condition can stop being a crank-rocker when its lengths are rounded.
- **The motion.** The transmission angle falls below 20° in
  {so_many(lambda d: float(d["transmission angle (°)"]) < 20)}. These tasks set no limit on that
  angle, so this breaks no rule.
- **The bounds.** The last column names a variable for
  {so_many(lambda d: bool(d["outside our bounds"]))}. Their authors may have chosen wider bounds
  than ours. The best known errors hold for our bounds, so these designs answer another task.
- **Kunjur's design** for `loop18-timed` has an error of {kunjur["error"]}. The paper computes
  {float(printed.TABLE_3["Kunjur 1997"][1]):.4g} for Kunjur's design, so it probably had other
  numbers. [Section 5](05_path_with_timing.ipynb#The-earlier-results) compares the two.""")

# %% [markdown]
# ## Two of the tasks up close
#
# The first is McGarva's path. It has all 25 points of the hybrid task, and asks for no angles.

# %%
Picture(figures.design_figure(best["mcgarva25"][0]))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
psi = best["mcgarva25"][0].psi
say(f"""Target 22 lies a little behind target 21, but the crank may not turn back. So the best that
a linkage can do is to pass both at almost the same moment. Here the crank turns
{abs(math.degrees(psi[21] - psi[20])):.1f}° between them.""")

# %%
FourBarViewer(best["eight12"][0], "A figure of eight")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
eight = best["eight12"][0]
say(f"""The second shows that a coupler curve can cross itself. The linkage misses none of its
{len(eight.task)} targets by more than {eight.max_error / eight.task.size:.1%} of the size of the
path.""")

# %% [markdown]
# This notebook does not measure speed, because times depend on the computer. The scripts in the
# project's `benchmarks` folder compare the solver's speed with SLSQP, SciPy's differential
# evolution, pygmo and fourbarhinge. Their results are in `docs/benchmarks.md`.
#
# To test a search method of your own on these tasks, see [Your optimiser](your_optimiser.ipynb).
