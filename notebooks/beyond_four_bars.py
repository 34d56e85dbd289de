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
# # Beyond four bars
#
# In this notebook you will learn:
#
# - how much better six or eight links can follow a shape than four;
# - how to describe a linkage of your own, such as a walking leg;
# - why the best linkage on paper may not be the best one to build;
# - how to design a slider that returns faster than it advances.
#
# A four-bar draws only smooth and simple curves. No search can make it draw a good heart. For such
# shapes we need more links.
#
# A linkage grows by two links at a time. The two new links are pinned to each other, and each is
# pinned to a link that is already there. Such a pair is called a **dyad**. A crank with one dyad is
# a four-bar. With two dyads it is a six-bar, and with three it is an eight-bar. We can find the
# position of each dyad in turn, from one triangle, as in
# [section 3](03_notation.ipynb#The-position).
#
# There are two families of six-bar. It is a **Watt** chain if the second dyad is pinned to two
# links that share a joint. Otherwise it is a **Stephenson** chain. A Roman number, as in Stephenson
# III, tells which link is the ground.
#
# None of this is in the paper. We use the solver of [Design your own](design_your_own.ipynb), which
# tries every way to join the dyads.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the usual search effort
output_dir = "results"

# %%
import cmath
import logging
import math
import sys

import numpy as np

from mechsynth import (
    BENCHMARKS,
    Linkage,
    LinkageViewer,
    Outputs,
    Picture,
    Table,
    Task,
    as_built,
    figures,
    read_task,
    remarks,
    save_animation,
    say,
    synthesize,
)

logging.basicConfig(stream=sys.stdout, format="%(message)s", force=True)  # to show the notices
out = Outputs(output_dir)
search = {"seed": seed, "effort": budget, "top": 1, "tolerance": 0}  # as drawn, for now

# %% [markdown]
# ## One shape, three mechanisms
#
# We read a heart from a drawing, and take 40 targets along its outline. Then we ask for a four-bar,
# a six-bar and an eight-bar, under the same rules:
#
# - The path is **closed**. The point must stay near the outline through the whole turn, also
#   between the targets.
# - The [transmission angle](03_notation.ipynb) of every dyad must stay at 20° or more, so that
#   nothing locks.
# - No distance between two joints of a link may be more than 10 times another such distance.
# - All the joints must stay on a square board with sides of 200 mm.

# %% tags=["method"]
outline = """<svg><path d="M50 26 C54 12 64 6 74 6 C88 6 96 18 96 31 C96 55 66 70 50 90
    C34 70 4 55 4 31 C4 18 12 6 26 6 C36 6 46 12 50 26 Z"/></svg>"""
drawing = read_task(outline, points=40)
heart = Task(drawing.x.round(3), drawing.y.round(3), units="mm")


def solve(task, mechanism, **limits):
    return synthesize(task, mechanism=mechanism, closed=True, **search | limits).best


board = "x=-50:150,y=-150:50"
hearts = {kind: solve(heart, kind, keep_in=board) for kind in ("four-bar", "six-bar", "eight-bar")}
Picture(figures.mechanisms_figure(hearts))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
misses = (f"{each.strays:.2g} mm for the {kind}" for kind, each in hearts.items())
say(f"""The upper row shows each mechanism at its first target. The lower row shows the curve that
it draws. The heart is {heart.size:.0f} mm wide. The largest gap between the curve and the outline
is {remarks.listed(misses)}.""")

# %%
save_animation(
    hearts["six-bar"], out.folder / "animations/heart.svg", title="Six bars draw a heart"
)
LinkageViewer(hearts["six-bar"], "Six bars draw a heart")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
six = hearts["six-bar"]
say(f"""The six-bar that the solver chose is a {six.type} chain. Its worst transmission angle is
{six.transmission_deg:.0f}°. Links that cross one another in the picture must be built in different
layers.""")

# %% [markdown]
# ## A linkage of your own: Klann's leg
#
# To describe a linkage, you give a `Linkage` three things:
#
# - `joints` says where each joint is, in any one position of the linkage.
# - `links` lists the joints on each link. One link must be named `ground` and one `crank`. The
#   joint that they share is the motor's shaft.
# - `point` names the joint that draws the curve.
#
# The package works out the lengths and the dyads from these. Our example is Joseph Klann's walking
# leg. Its dimensions are those of US patent 6,260,862, which we read at second hand.

# %% tags=["method"]
klann = Linkage(
    joints={
        **{"shaft": (1.599, 0.75), "low": (1.009, 0.574), "high": (1.366, 1.366)},
        **{"pin": (1.331, 0.75), "elbow": (0.741, 0.75), "knee": (0.232, 0.866)},
        **{"hip": (0.866, 1.5), "foot": (0, 0)},
    },
    links={
        "ground": ["shaft", "low", "high"],
        "crank": ["shaft", "pin"],
        "thigh": ["pin", "elbow", "knee"],
        "lower rocker": ["low", "elbow"],
        "leg": ["knee", "hip", "foot"],
        "upper rocker": ["high", "hip"],
    },
    point="foot",
)
LinkageViewer(klann, "Klann's leg")

# %% [markdown]
# The foot moves along the floor in a nearly straight line, and then lifts high for the next step.
#
# This leg gives us a good test of the solver, because we know that a six-bar can draw this curve
# exactly. We keep 36 positions of the foot as targets, and hide the leg and its timing. Can the
# solver find a linkage for them?


# %% tags=["method"]
def footprints(leg):
    foot = leg.pose(np.radians(np.arange(0, 360, 10))).point.round(6)
    return Task(foot.real, foot.imag)


klanns = {kind: solve(footprints(klann), kind) for kind in ("four-bar", "six-bar")}
Picture(figures.mechanisms_figure(klanns))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
found = klanns["six-bar"]
share = found.rms_error / found.task.size
pivots = [found.linkage.joints[joint] for joint in found.linkage.links["ground"]]
shared = sum(abs(klann.joints[j] - p) < 1e-3 for j in klann.links["ground"] for p in pivots)
if share > 1e-5:
    verdict = "That is not an exact fit, so the search missed the answer with this seed and budget."
else:
    verdict = f"""That is as exact as our rounded targets allow. The solver found
{remarks.share(shared, 3, "fixed pivot")} of Klann's leg. It need not find them all, because several
different six-bars can draw exactly the same curve."""
say(f"""We measure the fit by the **RMS error** (root mean square), which is a kind of average
distance from the targets. The six-bar is a {found.type} chain, and its RMS error is {share:.0e}
times the size of the path. {verdict}""")

# %% [markdown]
# ## Can six bars copy Jansen's leg?
#
# Theo Jansen builds sculptures that walk along beaches on eight-bar legs. Could a simpler linkage
# move the foot along the same path?
#
# First we need Jansen's own leg. He publishes the lengths of the links, but `Linkage` needs the
# positions of the joints. We find them one at a time. Each new joint has known distances from two
# earlier joints, so it lies where two circles cross.


# %% tags=["method"]
def meet(a, from_a, b, from_b):
    """The point at these distances from a and b, on the left of the line from a to b."""
    gap = abs(b - a)
    turn = math.acos((from_a**2 + gap**2 - from_b**2) / (2 * from_a * gap))
    return a + (b - a) / gap * cmath.rect(from_a, turn)


A, B, C = 0, 15, -38 - 7.8j
D, E = meet(C, 41.5, B, 50), meet(B, 61.9, C, 39.3)
F = meet(C, 40.1, D, 55.8)
G = meet(E, 36.7, F, 39.4)
P = meet(E, 49, G, 65.7)
links = {"ground": "AC", "crank": "AB"} | {k: k for k in ("BD", "BE", "CE", "CDF", "FG", "EGP")}
joints = dict(zip("ABCDEFGP", (A, B, C, D, E, F, G, P), strict=True))
jansen = Linkage(joints, {name: list(each) for name, each in links.items()}, point="P")
LinkageViewer(jansen, "Jansen's leg")

# %% [markdown]
# This is Jansen's leg. Notice that one joint can join more than two links: three links meet at the
# crank's pin, and three at the fixed hip.
#
# Now we ask for a four-bar and a six-bar with the same foot path. To be fair, they must be usable
# as legs too. So every joint except the foot must stay at least 25 units above the lowest target.

# %% tags=["method"]
steps = footprints(jansen)
above = f"y={steps.y.min() + 25}:inf"
jansens = {kind: solve(steps, kind, keep_in=above) for kind in ("four-bar", "six-bar")}
Picture(figures.mechanisms_figure(jansens))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
four, six = (100 * each.max_error / steps.size for each in jansens.values())
if six < 0.2:
    answer = "Yes, a six-bar follows this path almost exactly."
else:
    answer = "The six-bar that we found follows this path only roughly."
say(f"""{answer} Its largest error is {six:.2g}% of the length of a stride. The four-bar's largest
error is {four:.2g}%.

We have matched only the shape of the path. The timing was free, so these feet may move at other
speeds than Jansen's. We have also not checked how well the legs would carry a load.""")

# %% [markdown]
# ## Error against links
#
# The next figure puts the three paths side by side. Its scale is logarithmic: each main step on the
# vertical axis is a factor of ten.

# %%
found = {"heart": hearts, "Klann's foot": klanns, "Jansen's foot": jansens}
Picture(figures.links_figure({k: [*v.values()] for k, v in found.items()}))


# %% jupyter={"source_hidden": true} transient={"remove_source": true}
def worst_case(kind):
    error = hearts[kind].errors_within(0.1)[0]
    return f"the {kind} may " + (f"miss by {error:.2g} mm" if error < math.inf else "jam")


four, six, eight = (each.rms_error for each in hearts.values())
say(f"""On the heart, going from four bars to six divides the RMS error by {four / six:.2g}. Going
from six bars to eight divides it by {six / eight:.2g}.

Those errors are for perfect parts. Suppose that every length may be wrong by up to 0.1 mm. In the
worst case, {remarks.listed(map(worst_case, hearts))}. So more links help only as long as you can
make them accurately enough.

You can leave the choice to the solver. With `mechanism="auto"`, it tries each kind, and puts first
the simplest one that meets the `accuracy` that you give.""")

# %% [markdown]
# ## As drawn and as built
#
# The error **as drawn** is that of a linkage with perfect parts. The error **as built** is the
# error to expect when each hole is slightly out of place. We assume that the holes are off by 0.1
# mm, as a standard deviation in $x$ and in $y$. This number is the **tolerance**.
#
# So far, the solver has lowered the error as drawn. With `aim="built"`, it lowers the error as
# built. We solve the heart again in that way, and `as_built` measures both sets of designs.

# %% tags=["method"]
sturdy = {kind: solve(heart, kind, keep_in=board, aim="built", tolerance=0.1) for kind in hearts}
rows = [
    [kind, aim, each.rms_error, as_built(each, 0.1).rms_error]
    for kind in hearts
    for aim, each in (("drawn", hearts[kind]), ("built", sturdy[kind]))
]
Table(["mechanism", "aim", "RMS as drawn (mm)", "RMS as built (mm)"], rows, digits=2)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
pairs = zip(rows[::2], rows[1::2], strict=True)
gains = (f"{drawn[3] / built[3]:.2g} for the {drawn[0]}" for drawn, built in pairs)
say(f"""Look at the error as built, in the last column. It is a typical error, while the figures
further up were for the worst case. The choice `aim="built"` makes that error smaller. The factor is
{remarks.listed(gains)}. A factor of 1 means that nothing is gained. If a linkage fits badly even on
paper, small errors in the holes add little. If it fits very closely on paper, the holes cause most
of its error, and the aim matters a lot.""")

# %% [markdown]
# ## A quick return
#
# A shaper is a machine that cuts metal with a tool on a sliding ram. The ram should move slowly
# while it cuts, and come back fast. The time of the slow stroke divided by the time of the fast
# stroke is called the **time ratio**.
#
# The task needs only two rows, one for each end of the stroke, at 0 and at 80 mm. `reverses_at`
# says that the slider must turn back at both rows. The crank turns at a steady speed, so its angle
# between the rows sets the time ratio.
#
# We first ask for a ratio of 1.25 from a **slider-crank**. That is a crank and a rod that pushes a
# slider along a straight line.


# %% tags=["method"]
def quick_return(ratio, mechanism):
    ram = Task(crank_deg=[0, 360 * ratio / (ratio + 1)], slider=[0, 80], units="mm")
    return synthesize(ram, mechanism=mechanism, reverses_at=[1, 2], **search)


mild = quick_return(1.25, "slider-crank")
mild

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""A slider-crank returns quickly if the slider's line passes to one side of the crank's shaft.
But that makes the rod push at a worse angle. Here the worst transmission angle is
{mild.best.transmission_deg:.0f}°, and a higher time ratio would make it smaller. For a ratio of 2,
we ask for a six-bar.""")

# %% tags=["method"]
strong = quick_return(2, "six-bar").best
LinkageViewer(strong, "Twice as fast on the way back")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
travel = strong.linkage.pose(np.linspace(*strong.sweep, 3601)).travel()
forward = (np.diff(travel) > 0).mean()
say(f"""This linkage is a {strong.type}. To check it, we turned its crank in 3,600 small steps. The
stroke is {np.ptp(travel):.1f} mm long. The slider moves forward for {360 * forward:.0f}° of each
turn, and back for the other {360 * (1 - forward):.0f}°.""")

# %% [markdown]
# ## The paper's own tasks
#
# The paper solves its three tasks with four-bars. How much better would a six-bar do? We use the
# paper's rules for both. Only the targets count, and there is no limit on the transmission angle or
# on the ratio of the lengths. The table gives [fob](03_notation.ipynb#The-objective), the paper's
# sum of squared errors.

# %% tags=["method"]
names = {"hybrid": "hybrid", "loop18-timed": "18 points, timed", "loop18": "18 points, untimed"}
rows = []
for name, label in names.items():
    four, six = (
        BENCHMARKS[name].solve(mechanism=k, **search).best for k in ("four-bar", "six-bar")
    )
    printed = BENCHMARKS[name].published
    rows.append([label, printed, four.fob, six.fob, six.type, f"{six.transmission_deg:.1f}"])
header = [
    "task",
    "fob as printed",
    "four-bar",
    "six-bar",
    "its chain",
    "its transmission angle (°)",
]
out.table("six_bars_on_the_papers_tasks", Table(header, rows, digits=3))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
gains = remarks.listed(f"{row[2] / row[3]:.2g}" for row in rows)
say(f"""For the three tasks, a six-bar divides the four-bar's fob by {gains}. A six-bar has six more
numbers that the search can adjust. But look at the last column. If the transmission angle is near
0°, the linkage would almost lock, and its low error is of no use in a real machine.""")

# %% [markdown]
# **Try** a shape of your own. For example, which is the simplest mechanism that draws a square with
# an error of at most 2 mm?
#
# ```python
# square = read_task('<svg><rect width="60" height="60"/></svg>\n')
# print(synthesize(square, mechanism="auto", accuracy=2, effort=budget))
# ```
