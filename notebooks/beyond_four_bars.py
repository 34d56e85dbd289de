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
# A four-bar's point draws a smooth, simple curve, and no search can make it draw a heart. What do
# more links buy?
#
# A linkage grows by **dyads**: two new links, pinned to each other and to two links that are
# already there. A crank and one dyad make a four-bar. Two dyads make a six-bar, which is a **Watt**
# chain if the second stands on two links that share a joint, and otherwise a **Stephenson** chain.
# Three make an eight-bar. Each dyad is the meeting of two circles, as in
# [section 3](03_notation.ipynb), so the whole chain is still solved in closed form.
#
# None of this is in the paper, and the search is not DE. It is the solver of
# [Design your own](design_your_own.ipynb), which tries every way to join the dyads.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the usual number of starts
output_dir = "results"

# %%
import cmath
import math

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

out = Outputs(output_dir)
search = {"seed": seed, "effort": budget, "top": 1, "tolerance": 0}  # as drawn, for now

# %% [markdown]
# ## One shape, three mechanisms
#
# Take 40 points round a heart. The path is **closed**: the point must keep to it all through the
# crank's turn, and not only pass its 40 targets. Every dyad's transmission angle stays above 20°,
# and no two joints of a link are more than 10 times as far apart as any other two. All the joints
# must stay on a board 200 mm square.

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

# %% jupyter={"source_hidden": true}
misses = (f"{each.strays:.2g} mm for the {kind}" for kind, each in hearts.items())
say(f"""Above is each mechanism at its first target, and below what it draws. On this heart,
{heart.size:.0f} mm wide, the largest gap between the curve and the polygon of targets is
{remarks.listed(misses)}.""")

# %%
save_animation(
    hearts["six-bar"], out.folder / "animations/heart.svg", title="Six bars draw a heart"
)
LinkageViewer(hearts["six-bar"], "Six bars draw a heart")

# %% jupyter={"source_hidden": true}
six = hearts["six-bar"]
say(f"""The solver chose a {six.type} chain, with a worst transmission angle of
{six.transmission_deg:.0f}°. The links cross one another, so they must be built in layers.""")

# %% [markdown]
# ## A linkage of your own: Klann's leg
#
# A `Linkage` is its joints in any one pose, and its links as lists of joints. The links `ground`
# and `crank` share the shaft. The dyads and their branches follow from that. These are the
# dimensions of Joseph Klann's walking leg (US patent 6,260,862, read second-hand).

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
# It has a flat stride and a high step. Now forget the leg and keep only 36 places of its foot,
# without their timing. A search that cannot find a known answer is not to be trusted with an
# unknown one.


# %% tags=["method"]
def footprints(leg):
    foot = leg.pose(np.radians(np.arange(0, 360, 10))).point.round(6)
    return Task(foot.real, foot.imag)


klanns = {kind: solve(footprints(klann), kind) for kind in ("four-bar", "six-bar")}
Picture(figures.mechanisms_figure(klanns))

# %% jupyter={"source_hidden": true}
found = klanns["six-bar"]
share = found.rms_error / found.task.size
pivots = [found.linkage.joints[joint] for joint in found.linkage.links["ground"]]
shared = sum(abs(klann.joints[j] - p) < 1e-3 for j in klann.links["ground"] for p in pivots)
if share > 1e-5:
    verdict = "That is not Klann's path: this seed and budget missed it."
elif shared == 3:
    verdict = "That is the rounding of the points, and its three pivots are Klann's own."
else:
    verdict = f"""That is the rounding of the points, though it shares only {shared} of its three
    pivots with Klann's leg. As with four-bars, several six-bars draw the very same curve."""
say(
    f"The six-bar is a {found.type}, with an RMS error of {share:.0e} of the path's size. {verdict}"
)

# %% [markdown]
# ## Can six bars do Jansen's?
#
# Theo Jansen's beach animals walk on eight-bar legs. He publishes lengths, not a pose, so we find
# the pose first: each new joint is where two circles meet.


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
# Three links meet at the crank's pin, and three at the fixed hip. To be fair to Jansen, a rival
# must be a leg too: all its joints but the foot stay at least 25 above the lowest footprint.

# %% tags=["method"]
steps = footprints(jansen)
above = f"y={steps.y.min() + 25}:inf"
jansens = {kind: solve(steps, kind, keep_in=above) for kind in ("four-bar", "six-bar")}
Picture(figures.mechanisms_figure(jansens))

# %% jupyter={"source_hidden": true}
four, six = (100 * each.max_error / steps.size for each in jansens.values())
answer = "Yes, as near as anyone could build it" if six < 0.2 else "Only roughly"
say(f"""{answer}. The six-bar misses no footprint by more than {six:.2g}% of the stride, and the
four-bar by {four:.2g}%. They match the path alone: the timing was free, so the foot need not move
at Jansen's speeds, and nothing here says how they would carry a load.""")

# %% [markdown]
# ## Error against links
#
# The three paths side by side, on a logarithmic scale.

# %%
found = {"heart": hearts, "Klann's foot": klanns, "Jansen's foot": jansens}
Picture(figures.links_figure({k: [*v.values()] for k, v in found.items()}))

# %% jupyter={"source_hidden": true}
four, six, eight = hearts.values()
built = [each.errors_within(0.1)[0] for each in hearts.values()]
worst = remarks.listed(f"{error:.2g} mm" if error < math.inf else "a jam" for error in built)
say(f"""On the heart, the second dyad divides the RMS error by {four.rms_error / six.rms_error:.2g},
and the third by {six.rms_error / eight.rms_error:.2g} more. That is on paper. If every length
may be off by 0.1 mm, the worst that can happen is {worst} for four, six and eight bars: past some
point, the workshop sets the error and not the search. `mechanism="auto"` tries them all and puts
first the simplest that meets an `accuracy`.""")

# %% [markdown]
# ## As drawn and as built
#
# Let each hole be off by 0.1 mm, as a standard deviation in x and in y. `as_built` gives the error
# to expect then, and `aim="built"` minimises that in place of the error on paper.

# %% tags=["method"]
sturdy = {kind: solve(heart, kind, keep_in=board, aim="built", tolerance=0.1) for kind in hearts}
rows = [
    [kind, aim, each.rms_error, as_built(each, 0.1).rms_error]
    for kind in hearts
    for aim, each in (("drawn", hearts[kind]), ("built", sturdy[kind]))
]
Table(["mechanism", "aim", "RMS as drawn (mm)", "RMS as built (mm)"], rows, digits=2)

# %% jupyter={"source_hidden": true}
gains = remarks.listed(f"{a[3] / b[3]:.2g}" for a, b in zip(rows[::2], rows[1::2], strict=True))
say(f"""Aiming at the machine divides its expected error by {gains} for four, six and eight bars. A
fit that is poor on paper has little to lose to its holes, and a close one has everything.""")

# %% [markdown]
# ## A quick return
#
# A shaper's ram should cut slowly and come back fast. Two rows say so: the slider turns back at 0
# and at 80 mm, and the crank takes longer from the first to the second than the other way. The
# **time ratio** is the slow stroke's time to the fast one's.


# %% tags=["method"]
def quick_return(ratio, mechanism):
    ram = Task(crank_deg=[0, 360 * ratio / (ratio + 1)], slider=[0, 80], units="mm")
    return synthesize(ram, mechanism=mechanism, reverses_at=[1, 2], **search)


mild = quick_return(1.25, "slider-crank")
mild

# %% jupyter={"source_hidden": true}
say(f"""A slider-crank does it by running its slider to one side of the shaft. That costs
transmission angle, here down to {mild.best.transmission_deg:.0f}°, and the cost grows with the
ratio. For 2 to 1, ask for six bars.""")

# %% tags=["method"]
strong = quick_return(2, "six-bar").best
LinkageViewer(strong, "Twice as fast on the way back")

# %% jupyter={"source_hidden": true}
travel = strong.linkage.pose(np.linspace(*strong.sweep, 3601)).travel()
forward = (np.diff(travel) > 0).mean()
say(f"""Swept in 3,600 steps, this {strong.type} has a stroke of {np.ptp(travel):.1f} mm, and goes
forward for {360 * forward:.0f}° of each turn.""")

# %% [markdown]
# ## The paper's own tasks
#
# The paper gives its tasks to a four-bar. Here each goes to a six-bar as well, under the same
# conditions: an open path, and no limit on transmission angle or link ratio.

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

# %% jupyter={"source_hidden": true}
gains = remarks.listed(f"{row[2] / row[3]:.2g}" for row in rows)
say(f"""Six bars divide the best four-bar's fob by {gains}. They have six more variables to do it
with, and where the last column is near 0 they also come close to jamming: with the limits off,
a low error is a record and not a machine.""")

# %% [markdown]
# **Try** a shape of your own. Which mechanism is the simplest that draws a square to within 2 mm?
#
# ```python
# square = read_task('<svg><rect width="60" height="60"/></svg>\n')
# print(synthesize(square, mechanism="auto", accuracy=2, effort=budget))
# ```
