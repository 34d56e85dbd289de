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
# Nine tasks from the literature, solved now by `synthesize` with its ordinary search. As in the
# sources, each design is a crank-rocker that meets the points in order within one turn, with no
# limit on transmission angle or link ratio. The error is the sum of squared distances; for the
# hybrid task it is the paper's weighted sum.
#
# The other authors' errors were recomputed from their design vectors as quoted in the repositories
# `sy-nguyen-van/DE_Jaya_Synthesis_Four_Bar_Mechanisms` and `KmolYuan/four-bar-rs`, not read in
# their articles. Bulatović's are nearest-point errors. "Best known" comes from a separate
# multi-start program, and is no proof of a minimum.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
import math

from mechsynth import (
    BENCHMARKS,
    FourBarViewer,
    Outputs,
    Picture,
    Table,
    figures,
    remarks,
    say,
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

# %% jupyter={"source_hidden": true}
reliable = sum(worst <= 1.01 * known for *_, known, _, worst, _ in rows)
say(f"""On {remarks.share(reliable, len(rows))} tasks, even the worst of our {len(seeds)} seeds is
within 1% of the best known error, or below it.""")

# %% [markdown]
# ## What the records cost
#
# An optimum may lie on the boundary of [Grashof's condition](03_notation.ipynb), where the linkage
# all but locks. Here is the same search with the solver's default limits: a transmission angle of
# at least 20°, and no link over 10 times as long as another.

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

# %% jupyter={"source_hidden": true}
locking = [name for name, _, angle, *_ in rows if float(angle) < 5]
dear = [name for name, free, _, limited, _ in rows if limited > 1.1 * free + 1e-12]
say(f"""Without limits, the transmission angle falls below 5° on {remarks.listed(locking)}. The
limits add more than a tenth to the error on {remarks.listed(dear)}.""")

# %% [markdown]
# ## Two of them up close

# %%
Picture(figures.design_figure(best["mcgarva25"][0]))

# %% jupyter={"source_hidden": true}
psi = best["mcgarva25"][0].psi
say(f"""In McGarva's path, target 22 lies behind target 21. The crank may not turn back, so the best
fit meets them {abs(math.degrees(psi[21] - psi[20])):.1f}° apart.""")

# %%
FourBarViewer(best["eight12"][0], "A figure of eight")

# %% jupyter={"source_hidden": true}
eight = best["eight12"][0]
say(f"""This curve crosses itself, and passes its {len(eight.task)} targets within
{eight.max_error / eight.task.size:.1%} of their extent.""")

# %% [markdown]
# Times depend on the machine, so they are not measured here. The scripts in the project's
# `benchmarks` folder time this solver against SLSQP, SciPy's DE, pygmo and fourbarhinge, and
# `docs/benchmarks.md` has their results.
