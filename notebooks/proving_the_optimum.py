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
# # Proving the optimum: how low can the error go?
#
# In this notebook you will learn:
#
# - how branch and bound proves that no design is better than a given value;
# - how low the error can be on the paper's timed path, and on its steering;
# - what such a proof does not say.
#
# A random search finds good designs. But it can never tell you that there is no better one. For
# that you need a **lower bound**, which is a number that the error of *every* design reaches or
# exceeds. If the bound is just below the error of your design, the search is over for good.
#
# A proof uses no random numbers and always runs to its end. So `seed` and `budget` have no effect
# in this notebook.

# %% tags=["parameters"]
seed = 0
budget = 1.0
output_dir = "results"

# %%
import heapq
from math import tau

import numpy as np
from matplotlib.figure import Figure

from mechsynth import BENCHMARKS, FourBarViewer, Picture, Table, lower_bound, printed, problems, say

# %% [markdown]
# ## One variable first
#
# Think of a drawing toy with two arms. The first arm has the length 1, and turns by the angle $x$.
# The second arm sits on its end. It has the length 0.4, turns five times as fast, and holds a pen.
# How close does the pen come to a nail at the point (0.2, 0.3)?


# %%
def distance(x):
    pen = np.exp(1j * x) + 0.4 * np.exp(5j * x)
    return abs(pen - (0.2 + 0.3j))


# %% [markdown]
# We could try a million angles. But the pen might come closer *between* two of them. We need a fact
# that holds for a whole interval of angles at once.
#
# Here is such a fact. The first arm moves the pen at a speed of 1, and the second at a speed of
# 5 × 0.4 = 2. So the pen never moves faster than 3. Take an interval that reaches the distance $r$
# to each side of its middle $m$. For every $x$ in that interval,
#
# $$\text{distance}(x) \ge \text{distance}(m) - 3r.$$
#
# The right side is a lower bound for the interval. It is poor for a wide interval, and good for a
# narrow one. **Branch and bound** spends its work only where a better bound is needed:
#
# 1. Start with one interval that holds all angles.
# 2. Take the interval with the lowest bound, and cut it in half. This is the *branching*.
# 3. Compute a bound for each half. Remember the best distance that you have seen at a middle.
# 4. Repeat, until even the lowest bound is close to that best distance.


# %%
def branch_and_bound(function, speed, gap):
    def interval(middle, radius):
        return function(middle) - speed * radius, middle, radius

    intervals = [interval(tau / 2, tau / 2)]  # a heap, which keeps the lowest bound first
    best = function(tau / 2)
    while intervals[0][0] < (1 - gap) * best:
        _, middle, radius = heapq.heappop(intervals)
        for half in (middle - radius / 2, middle + radius / 2):
            heapq.heappush(intervals, interval(half, radius / 2))
            best = min(best, function(half))
    return best, intervals


best, intervals = branch_and_bound(distance, speed=3, gap=0.01)
bounds, middles, radii = np.transpose(intervals)

# %%
figure = Figure((7, 3.2), layout="constrained")
axes, x = figure.subplots(), np.linspace(0, tau, 1000)
axes.plot(x, distance(x), label="distance")
axes.hlines(bounds, middles - radii, middles + radii, "C1", label="bound on each interval")
axes.axhline(bounds.min(), color="grey", linestyle=":", label="lowest bound")
axes.set(xlabel="angle x (radians)", ylabel="distance from the nail", ylim=(0, None))
figure.legend(loc="outside lower center", ncols=3, frameon=False)
Picture(figure)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The orange lines cover every angle, and each lies below the curve. So the pen never comes
closer than the lowest of them, which is {np.floor(1e4 * bounds.min()) / 1e4:.4f}. We also saw an
angle with a distance of {best:.4f}. The true minimum lies between these two numbers. Their
difference, as a share of the larger, is called the **gap**.

We needed {len(intervals)} intervals. They are wide where the pen is far from the nail, and narrow
only near the minimum. Equal intervals of the narrowest width would have numbered
{tau / 2 / radii.min():,.0f}.""")

# %% [markdown]
# ## From one variable to a linkage
#
# The paper's [timed path](05_path_with_timing.ipynb) has ten variables. An interval then becomes a
# **box**, which has a range for each variable. If each range needs 30 pieces, ten variables need
# $30^{10}$ boxes, and that is far too many. Three ideas make the proof possible.
#
# **Six variables need no search.** Write each point as a complex number. At target $k$, the tracing
# point is at
#
# $$z_0 + A\,w_k + B\,u_k.$$
#
# Here $z_0$ is the crank's pivot. The unit vector $w_k$ turns with the crank, and the task
# prescribes it. The unit vector $u_k$ points along the coupler. The complex numbers $A$ and $B$ say
# how long the crank and the tracing point's arm are, and how they are turned. Once we know every
# $u_k$, the best $z_0$, $A$ and $B$ follow from linear least squares. And $u_k$ depends on only
# four numbers: three for the linkage's shape, and one for the crank's starting angle.
#
# **A better bound than a speed.** In each box we describe $u_k$ by a cubic polynomial. We also
# compute how far the truth can be from that polynomial. When a box is halved, this doubt shrinks to
# about a sixteenth. With a speed, it would only be halved.
#
# **Rounding is counted.** A computer rounds every sum and product. Our toy ignored that. The real
# proof adds an allowance for each rounding error to its doubt.
#
# The project's page `docs/proofs.md` gives the whole argument.
#
# ## The paper's timed path
#
# The paper's bounds keep `rcx` and `rcy` within 1.5. So the tracing point is at most 2.13 from the
# crank's pin. We call this distance the **arm**. It is the only limit that the proof uses.

# %% tags=["method"]
timed = lower_bound(problems.TIMED.task, reach=1.5)
timed

# %%
errors = {
    "proved bound": timed.fob,
    "best design that the proof met": timed.reached,
    "the paper's Table 5": problems.TIMED.design(printed.TABLE_5).fob,
    "the paper's Table 4": problems.TIMED.design(printed.TABLE_4).fob,
}
rows = [[name, fob, f"{fob / timed.fob - 1:.3%}"] for name, fob in errors.items()]
Table(["", "error (fob)", "above the bound by"], rows, digits=6)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
table_5 = errors["the paper's Table 5"]
say(f"""The proof examined about {round(timed.boxes, -4):,} boxes, and its gap is {timed.gap:.3%}.
The paper's best design is only {table_5 / timed.fob - 1:.2%} above the bound. So this task is
settled. If an article claims a clearly lower error, its linkage is not a crank-rocker, or its arm
is longer, or the claim is a mistake.""")

# %%
FourBarViewer(timed.design, "The best design that the proof met")

# %% [markdown]
# The proof found this design on its way, without any random search.
#
# ## The steering
#
# The [steering linkage](07_ackermann_steering.ipynb) has only three variables, so we divide their
# box directly. The paper prints an error of 7.6e-5. Neither its own design nor any of our searches
# reached that. Did they all miss a better linkage?

# %% tags=["method"]
steering = lower_bound(problems.STEERING, bounds=printed.STEERING_BOUNDS)
steering

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
answer = "They did not. The printed value cannot be reached within the paper's bounds."
if steering.fob <= float(printed.STEERING_FOB):
    answer = "The proof leaves that open."
say(f"""{answer} The least possible error is {steering.fob / float(printed.STEERING_FOB) - 1:.1%}
above it. This holds for the linkage as we understand it, and for wheel angles from −35° to 45° in
steps of 0.1°.""")

# %% [markdown]
# ## What a proof does not say
#
# The proof for a path covers every crank-rocker with a short enough arm. It ignores all other
# limits. Two more [benchmarks](benchmarks.ipynb) are timed paths, and both have such limits.

# %% tags=["method"]
others = {
    name: lower_bound(BENCHMARKS[name].task, **BENCHMARKS[name].options)
    for name in ("arc5", "semicircle6")
}

# %%
rows = [
    [name, bound.fob, bound.reached, BENCHMARKS[name].best_known] for name, bound in others.items()
]
header = ["task", "proved bound", "best with only the arm limited", "best known within all limits"]
Table(header, rows, digits=6)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
pivot = others["arc5"].design.linkage.crank_pivot
longest = max(others["semicircle6"].design.linkage.lengths)
size = f"{longest:.0f}" if longest < 1000 else "more than 1,000"
say(f"""Each bound is true, and a linkage exists that almost reaches it. But that linkage breaks the
benchmark's rules. For `arc5`, the crank's pivot must be at (0, 0), and the proof's design has it at
({pivot.real:.1f}, {pivot.imag:.1f}). For `semicircle6`, no link may be longer than 50, and the
proof's design has one of {size}. On these two tasks the limits decide the optimum. It lies
between the proved bound and the best known error.""")

# %% [markdown]
# A path *without* timing is out of reach. Each target then has an unknown crank angle, and every
# such angle is one more side of the box. The same holds for seven rows of the
# [hybrid task](04_hybrid_task.ipynb).
#
# For your own timed path, add `--prove` to `mechsynth solve`. It prints the bound, and tells you if
# your limits decide the optimum.
#
# **Try** a false speed in the toy. The pen can move faster than 0.2, so the "bounds" are no longer
# true. Compare the result with the distance that we found above. A proof is only as good as its
# bound.
#
# ```python
# wrong_best, wrong_intervals = branch_and_bound(distance, speed=0.2, gap=0.01)
# {"claimed bound": wrong_intervals[0][0], "distance that exists": best}
# ```
#
# **Try** a shorter arm on the paper's path. How much accuracy does an arm of only 0.2 cost?
#
# ```python
# lower_bound(problems.TIMED.task, arm=0.2, gap=0.01)
# ```
