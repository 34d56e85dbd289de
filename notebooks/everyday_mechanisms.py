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
# # Everyday mechanisms
#
# In this notebook you will learn:
#
# - how to describe a lid, a lift, a wiper or a suspension in a few rows;
# - how to say what must happen *between* the rows;
# - how to get the smallest linkage that is accurate enough;
# - how to drive a linkage with a linear actuator, and how hard that must push.
#
# A task is a table with one row for each position. A linkage can meet every row exactly, and still
# be useless. It may tilt the load on its way from one row to the next, or it may be far too large.
# So for each of our seven tasks, we look at the whole motion and not only at the error.
#
# The solver prints a *notice* when it has made a choice for you, or sees a risk. Read them. Each
# names the option that would change the result. [Design your own](design_your_own.ipynb) introduces
# the solver. None of this notebook is in the paper.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the usual search effort
output_dir = "results"

# %%
import logging
import sys

import numpy as np

from mechsynth import (
    LinkageViewer,
    Picture,
    Task,
    as_built,
    figures,
    loads,
    say,
    synthesize,
    trade_off,
)

logging.basicConfig(stream=sys.stdout, format="%(message)s", force=True)  # to show the notices
search = {"seed": seed, "effort": budget}

# %% [markdown]
# ## A lid
#
# A chest stands against a wall. On a plain hinge, its thick lid would hit that wall. So the lid's
# back edge must rise and come forward as the lid opens. The origin is at the chest's top back
# corner, and $x$ points forward.
#
# We give three positions of the lid's back edge, each with the lid's angle in the column
# `coupler_deg`. A lid is moved by hand, so no link needs to turn all the way round.
# `linkage="any"` allows that. `pivots_in` puts both fixed pivots on the chest's side, and
# `keep_in` keeps every joint in front of the wall.

# %% tags=["method"]
positions = Task(x=[0, 12, 30], y=[0, 14, 18], coupler_deg=[0, 45, 90], units="mm")
chest = {"pivots_in": "x=5:120,y=-100:-5", "keep_in": "x=3:inf"}
lid = synthesize(positions, linkage="any", aim="built", **chest, **search).best
LinkageViewer(lid, "A lid")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The thick purple bar shows the direction of the lid, and the red dots are our three
positions. The lid misses them by at most {lid.max_error:.2f} mm, and the whole hinge is
{lid.extent:.0f} mm across.

Many linkages can meet three positions. So we gave `aim="built"`, which picks the one that suffers
least from small errors in its holes. If each hole is off by 0.1 mm, the lid is typically off by
{as_built(lid, 0.1).rms_error:.1f} mm.""")

# %% [markdown]
# ## A level lift
#
# The top of a coffee table must come 250 mm towards you and 150 mm up, and must not spill the
# coffee. Two rows are enough. Both have the angle 0.
#
# An angle that has the same value in two successive rows **holds** that value between them. To see
# why that matters, we also solve the task with `between="free"`, which turns the rule off.

# %% tags=["method"]
top = Task(x=[0, 250], y=[0, 150], coupler_deg=[0, 0], units="mm")
careless = synthesize(top, between="free", **search).best


def tilt(design):
    """The top's largest tilt on its way from the first row to the last, in degrees."""
    on_the_way = design.linkage.pose(np.linspace(design.psi[0], design.psi[-1], 200))
    return np.degrees(abs(np.unwrap(on_the_way.theta) - on_the_way.theta[0])).max()


# %% tags=["method"]
lift = synthesize(top, **search).best
LinkageViewer(lift, "A table top that stays level")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Both designs are level in both rows. But the first one tilts by {tilt(careless):.0f}° on the
way. The one in the picture tilts by {tilt(lift):.1f}°.

The classic answer to this task is a parallelogram, in which opposite links are equally long. A
parallelogram would lock if its crank went all the way round, so its input only rocks to and fro.
The solver tries a turning crank first. It changes to a rocking input if that is much better, and
says so in a notice. The last notice tells us that the top moves along an arc, and not along a
straight line. For a table top, that does no harm.""")

# %% [markdown]
# ## A straight line
#
# A point must move along a straight line of 150 mm, without a rail. We type only the two ends.
# `between="line"` asks for the straight line from each row to the next.
#
# A larger linkage can follow a line more closely. So we also say how close is close enough. With
# `accuracy=0.5`, the first design is the smallest that stays within 0.5 mm of the line. A design's
# **extent** is the longer side of the box in which its joints move.

# %% tags=["method"]
ends = Task(x=[0, 150], y=[0, 0], units="mm")
guide = synthesize(ends, between="line", accuracy=0.5, **search).best
LinkageViewer(guide, "A straight line, to within 0.5 mm")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Between the two red dots, the point stays within {guide.strays:.2f} mm of the line. It comes
back along a curve. The extent is {guide.extent:.0f} mm. What would a larger linkage gain?
`trade_off` finds the best design for each of several extents.""")

# %% tags=["method"]
by_size = trade_off(ends, against="size", between="line", **search)
Picture(figures.trade_off_figure(by_size, against="size"))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
small, large = by_size[0], by_size[-1]
say(f"""The vertical axis is logarithmic, and shows the RMS distance, which is a typical miss. It
falls from {small.rms_error:.2g} mm at an extent of {small.extent:.0f} mm to
{large.rms_error:.1g} mm at {large.extent:.0f} mm. But those errors are for perfect parts. If each
hole is off by 0.1 mm, the largest linkage misses by {as_built(large, 0.1).rms_error:.1f} mm. So
most of its size buys nothing that you could measure.""")

# %% [markdown]
# ## A dwell
#
# A packing machine has an arm that must wait for a quarter of each turn of the motor, and then
# swing by 60°. Such a wait is called a **dwell**. We type it by its two ends: the arm's angle,
# `rocker_deg`, is 0 when the crank is at 0°, and still 0 when the crank is at 90°.
#
# A motor drives this machine, so we ask for a crank that turns. Links cannot make an arm stand
# quite still while their crank goes on. We compare how near four bars and six bars come.

# %% tags=["method"]
waits = Task(crank_deg=[0, 90, 225], rocker_deg=[0, 0, 60])
dwells = {
    kind: synthesize(waits, mechanism=kind, linkage="crank-rocker", aim="built", **search).best
    for kind in ("four-bar", "six-bar")
}
LinkageViewer(dwells["six-bar"], "An arm that waits")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
four, six = (
    np.degrees(np.ptp(np.unwrap(each.linkage.pose(np.linspace(*each.psi[:2], 200)).phi)))
    for each in dwells.values()
)
say(f"""Watch the link `{dwells["six-bar"].linkage.output}`, which is the arm. During the dwell, the
four-bar's arm moves by {four:.1f}°, and the six-bar's arm by {six:.2f}°. `mechsynth solve` reports
that figure as "moves while held".

This task has only angles, so it sets no size. You may multiply all the lengths by any number.""")

# %% [markdown]
# ## A wiper
#
# A wiper's arm sweeps 110° during half a turn of its motor, and comes back during the other half.
# We start with the two obvious rows.

# %% tags=["method"]
sweep = Task(crank_deg=[0, 180], rocker_deg=[0, 110])
spinning = synthesize(sweep, linkage="double-crank", **search).best

# %% [markdown]
# The rows say nothing about the second half of the turn. So they can be met by an arm that goes on
# turning, right round. We caused that on purpose here, with `linkage="double-crank"`. But the
# solver may also choose such a design by itself. The notice gives the remedy: `reverses_at` names
# the rows at which the arm must turn back.

# %% tags=["method"]
wiper = synthesize(sweep, reverses_at=[1, 2], aim="built", **search).best
LinkageViewer(wiper, "A wiper")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
arm = np.degrees(np.unwrap(wiper.linkage.pose(np.linspace(*wiper.sweep, 721)).phi))
say(f"""Now the green arm sweeps {np.ptp(arm):.0f}° and comes back. The worst
[transmission angle](03_notation.ipynb) is {wiper.transmission_deg:.0f}°. A crank-rocker with a wide
sweep always has a poor angle at the two ends of that sweep.""")

# %% [markdown]
# ## A hatch on an actuator
#
# A **linear actuator** is a motor or a cylinder that pushes a rod out. Ours is 400 mm long from pin
# to pin when it is closed, and 630 mm when it is open. It must raise a hatch from flat to upright.
# Where should its two ends go?
#
# The column `actuator` says how far the rod is out. The solver needs only one moving link for this
# task, which it calls a lever.

# %% tags=["method"]
opening = Task(actuator=[0, 230], rocker_deg=[0, 90], units="mm")
hatch = synthesize(opening, actuator=(400, 630), **search).best
LinkageViewer(hatch, "A hatch")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
base, tip = (hatch.linkage.joints[joint] for joint in hatch.linkage.actuator)
say(f"""The hinge is at (0, 0), and the orange link is the hatch. The black actuator stands on the
frame at ({base.real:.0f}, {base.imag:.0f}). It pushes on the hatch {abs(tip):.0f} mm from the
hinge.

The hatch weighs 200 N, and its centre of gravity is 400 mm from the hinge. `loads` finds the force
that the actuator needs to hold that weight.""")

# %% tags=["method"]
weight = loads(hatch, force=(0, -200), arm=400)
Picture(figures.actuator_figure(weight))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
force = weight.actuator.force
say(f"""The actuator needs up to {force.max():.0f} N, which is {force.max() / 200:.1f} times the
weight. The force is 0 at the end, because an upright hatch balances on its hinge. The right chart
shows how squarely the actuator pushes. At 90°, all of its force turns the hatch. Here that angle
never falls below {hatch.transmission_deg:.0f}°.""")

# %% [markdown]
# ## A bicycle's suspension
#
# The rear axle of a mountain bike should move up by 150 mm on a gentle curve. Its shock absorber
# is 230 mm long, and must get 65 mm shorter on the way. The column `shock` says how much shorter it
# is in each row. The origin is at the pedals' axle.
#
# The fixed pivots must be on the frame, so we give a box for them. A second box keeps all the
# joints above the ground, and ahead of the back of the wheel.

# %% tags=["method"]
axle = Task(
    x=[-440, -447, -450, -449, -444],
    y=[20, 57, 95, 132, 170],
    shock=[0, 14, 30, 47, 65],
    units="mm",
)
room = {"pivots_in": "x=-100:250,y=0:350", "keep_in": "x=-480:300,y=-40:450"}
bike = synthesize(axle, actuator=(165, 230), aim="built", **room, **search).best
LinkageViewer(bike, "A rear suspension")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
first, second = bike.linkage.actuator_links
say(f"""The solver chose to put the shock between the {first} and the {second}. The axle misses our
five points by at most {bike.max_error:.2f} mm.

The **leverage ratio** is the axle's speed divided by the shock's. It is also the force on the shock
for each newton on the axle. We push the axle up with 1,000 N.""")

# %% tags=["method"]
bump = loads(bike, force=(0, 1000))
Picture(figures.actuator_figure(bump))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
ratio = bump.actuator.leverage
say(f"""The leverage ratio goes from {ratio[0]:.2f} at the start to {ratio[-1]:.2f} at the end. When
this ratio falls, the wheel has less and less leverage over the spring. The suspension is then soft
on small bumps and firm on large ones. We asked for that with the column `shock`, whose steps grow
from 14 to 18 mm.""")

# %% [markdown]
# **Try** driving the table top with an actuator that goes from 200 to 300 mm. Without a column for
# its stroke, the solver uses nearly all of that range.
#
# ```python
# LinkageViewer(synthesize(top, actuator=(200, 300), effort=budget).best)
# ```
