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
# # Design your own linkage
#
# In this notebook you will learn:
#
# - how to get a linkage for your own points, and how to read the answer;
# - how to keep the linkage inside the space that you have;
# - how to get files for cutting or printing its parts;
# - how to write other kinds of task, with timing, angles or both.
#
# You give the **solver** a task, and it returns several different four-bars, with the best one
# first. You do not need to choose bounds or tune the search. The solver also tests each design by
# moving it through its whole motion. It checks that the linkage meets the targets in order, never
# locks, and keeps to every limit that you set.
#
# [Section 3](03_notation.ipynb) explains the terms crank-rocker, branch and transmission angle. For
# sliders and for more links, see [Beyond four bars](beyond_four_bars.ipynb).
#
# The first run takes up to a minute, because the solver must be compiled. `budget` has no effect
# here.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"
task_file = ""  # a table or drawing to solve instead of the typed points
min_transmission = 30.0  # degrees

# %%
import logging
import sys
from pathlib import Path

import numpy as np

from mechsynth import (
    Designer,
    FourBarViewer,
    Kit,
    Picture,
    SteeringViewer,
    Task,
    design_steering,
    export,
    figures,
    loads,
    read_task,
    remarks,
    say,
    synthesize,
    tables,
    trade_off,
)

logging.basicConfig(stream=sys.stdout, format="%(message)s", force=True)  # to show the notices

# %% [markdown]
# ## Your task
#
# Type or paste your points in the order in which the linkage must meet them. Or set `task_file` to
# the name of a CSV, xlsx, DXF or SVG file. You may add the columns `crank_deg`, `coupler_deg` and
# `rocker_deg` to ask for angles. Write `*` in a cell where you do not care.
#
# Our example is the foot of a walking toy. The foot makes a flat stride along the floor, and then
# steps back through the air. We give the solver three main options:
#
# - `closed=True` says that the foot must stay near the path all the way round, also between the
#   points. For a file, the solver decides this by itself.
# - `min_transmission` is the smallest transmission angle that we accept. A larger angle makes the
#   linkage run more smoothly.
# - `aim="built"` asks for the lowest error with real parts, whose holes are never exactly in place.

# %% tags=["method"]
typed = """
x (mm)  y (mm)
  0      0
 20      0
 40      0
 60      0
 80      0
 84     10
 62     24
 30     26
  2     12
"""
task = read_task(task_file or typed)
options = {"seed": seed} if task_file else {"seed": seed, "closed": True, "linkage": "crank-rocker"}
solution = synthesize(task, min_transmission=min_transmission, aim="built", **options)
solution

# %% [markdown]
# The sentence describes the best design, which is the one with the lowest RMS miss. Another design
# may have a smaller largest miss. The table has one column for each design, and for a path it gives
# these facts:
#
# - A **miss** is the distance between a target and the point that should meet it. **RMS** (root
#   mean square) is a kind of average over all the targets.
# - **As drawn** means with perfect parts. **As built** is what to expect when each hole is slightly
#   out of place.
# - **Strays from path** is the largest gap between the curve and the straight lines that join your
#   points.
# - The **extent** is the longer side of the rectangle in which the joints move. It tells you how
#   much room the linkage needs.
# - The **input** turns fully, or only rocks to and fro. CW is clockwise, and CCW is
#   counter-clockwise.
#
# A *notice* above the table warns of a risk, and names an option that would remove it. Our foot
# steps through the air on a smooth arch, which leaves the straight lines between the points. That
# is just what we want here, so we need no other option.
#
# ## Keeping to its place
#
# The solver does not know that this linkage is a leg, so it may put some links under the floor. We
# tell it with two boxes, which apply through the whole motion. No link may enter the `keep_out`
# box, which is everything below the lowest target. Every joint except the foot must stay in the
# `keep_in` box, which is everything above the highest target.

# %% tags=["method"]
floor, top = np.fmin.reduce(task.y), np.fmax.reduce(task.y)
boxes = {"keep_out": f"y=-inf:{floor}", "keep_in": f"y={top}:inf"} if task.has("x") else {}
leg = synthesize(task, min_transmission=min_transmission, aim="built", **options, **boxes)
FourBarViewer(leg.best, "Above the floor")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""{remarks.on_solution(leg)} Compare this with the table above: each limit that you add may
cost some accuracy.""")

# %% [markdown]
# ## Change the task
#
# The `Designer` lets you change the task by hand, and the linkage follows each change. This works
# only in a running notebook. `Designer()` without a task gives you a blank page to sketch on. The
# command `mechsynth design` opens the same tool in a browser tab of its own.

# %% [markdown] tags=["live"]
# Drag a target or a pivot, or click one of the small pictures to see another design. The tab
# **Motion** lets you choose six bars, and **Numbers** lets you type a link's length. Ctrl+Z undoes
# a change.

# %%
designer = Designer(task, min_transmission=min_transmission, **options)
designer

# %% [markdown]
# The picture shows a new search for our task, without the boxes. The targets are red. After a
# change, you can read the result in Python from `designer.task`, `designer.design` and
# `designer.solution`.
#
# ## Error against transmission angle
#
# With a larger transmission angle, a linkage runs more smoothly and carries more load. But it
# usually follows the path less closely. `trade_off` shows this choice: it solves the task several
# times, and asks for a larger angle each time. This time we use the two boxes again.

# %%
choices = trade_off(task, **options, **boxes)
Picture(figures.trade_off_figure(choices))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Each dot is the best design for one limit on the angle. {remarks.on_trade_off(choices)} A
good choice is often the last dot before the error starts to rise steeply.""")

# %% [markdown]
# ## Two more linkages with the same curve
#
# Roberts' theorem says that three different four-bars draw exactly the same curve. The other two
# are called the **cognates** of a design. They are useful when a pivot of your design is in the way
# of something. Try the first cognate first, because it also keeps the timing.
#
# The table shows the cognates of the design that is now in the `Designer`. They may break the
# limits that you set, so check them yourself.

# %%
linkage = designer.design.linkage
cognates = {f"cognate {k}": each for k, each in enumerate(designer.design.cognates(), 1)}
tables.linkages_table({"design": linkage, **cognates})

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
classes = (f"{name} is a {each.grashof}" for name, each in cognates.items())
if cognates:
    text = f"""The design is a {linkage.grashof} linkage, while {remarks.listed(classes)}. The class
tells you whether a motor can turn the crank all the way round."""
else:
    text = "This design has no cognates. Its point lies on a joint, or it is not a four-bar."
say(text)

# %% [markdown]
# ## Files to build from
#
# `export` writes the files that you need to make the linkage. You can also give it `units`,
# `hole_diameter` and `link_width`.

# %% tags=["method"]
[path.name for path in export(leg, Path(output_dir) / "my_design")]

# %% [markdown]
# Start with `sheet.html`, which describes the design on one page. The DXF and SVG files are
# drawings for a laser cutter or a CAD program. `motion.csv` lists the positions through the motion,
# and `design.json` lets you open the design again later.
#
# ## A machine that turns
#
# In the design above, links may pass over the joints of other links. It works only with pins that
# do not stick out. Ordinary screws have heads and nuts, which would hit the passing links.
#
# If you give the solver a `Kit`, it returns only linkages that can be built in layers on screws.
# `export` then adds a base, spacers and a handle. It writes files for a laser cutter and for a 3D
# printer, and puts the assembly steps on the sheet.
#
# Here is the leg as a kit, with 3 mm plywood plates and M3 screws. The boxes now apply to the real
# plates, so no plate goes under the floor. We also call `loads`, which computes the speeds and
# forces at 60 turns a minute. A force of 5 N pushes the foot up. The kit gives each link its mass,
# so the forces include inertia, and `gravity` adds the leg's own weight.

# %% tags=["method"]
kit = Kit(thickness=3, screw="M3", material="plywood")
above_the_floor = {"keep_in": "y=30:inf", "keep_out": "y=-inf:0"}
leg_kit = synthesize(read_task(typed), closed=True, kit=kit, seed=seed, top=2, **above_the_floor)
leg_kit

# %% [markdown]
# The table has a new row. A screw is a little thinner than its hole, and that looseness is called
# *play*. The row says how far a load can move the foot, when it pushes every joint to the end of
# its play. The miss as built now counts play too.

# %% tags=["method"]
load = {"rpm": 60, "force": (0, 5), "gravity": True}
export(leg_kit, Path(output_dir) / "my_kit", **load)
driving = loads(leg_kit.best, kit=kit, **load)
driving

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The torque tells you which motor you need. The motor must give at least
{1000 * abs(driving.crank_torque).max():.0f} N·mm, and more to overcome friction. The *mechanical
advantage* is the force at the foot for each newton at the crank's pin. The parts list and the
assembly steps are in `my_kit/sheet.html`.""")

# %% [markdown]
# ## Other kinds of task
#
# ### A path with timing
#
# The claw of a film camera must pull the film down in a quarter of a turn. It has the rest of the
# turn to come back. So each row now also gives the crank's angle. The motor is already in place, so
# we use `bounds` to fix the crank's pivot: the lowest and the highest value are the same.

# %% tags=["method"]
search = {"aim": "built", "seed": seed}
claw = Task(
    x=[0, 0, 0, 0, 5, 6, 4],
    y=[18, 12, 6, 0, 2, 12, 20],
    crank_deg=[0, 30, 60, 90, 160, 230, 300],
    units="mm",
)
solution = synthesize(claw, bounds={"x0": (30, 30), "y0": (10, 10)}, top=3, **search)
solution

# %% [markdown]
# The solver has less freedom here than for the foot, because it may choose neither the timing nor
# the crank's pivot. Check in the table whether the miss is small enough for your purpose.

# %%
FourBarViewer(solution.best, "A claw, with the crank's pivot pinned")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
pivot = solution.best.linkage.crank_pivot
say(f"""The crank turns round the point ({pivot.real:g}, {pivot.imag:g}), which is where the motor
is.""")

# %% [markdown]
# ### A function
#
# A linkage can also calculate. Here the crank's angle stands for a number $x$ between 1 and 2, and
# the rocker's angle must show the logarithm of $x$. The task has only angles, so the crank does not
# need to turn fully. The size of the linkage does not matter either. The solver makes the ground
# link 1 unit long, and you can scale the design as you like.

# %% tags=["method"]
x = np.linspace(1, 2, 11)
logarithm = Task(crank_deg=60 * (x - 1), rocker_deg=(60 * np.log2(x)).round(4))
solution = synthesize(logarithm, min_transmission=40, top=2, **search)
solution

# %% [markdown]
# This task has no points, so each miss is an angle. It is the difference between the rocker's real
# angle and the angle that we asked for.

# %%
FourBarViewer(solution.best, "The rocker shows log x")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
swing = np.degrees(np.ptp(solution.best.sweep))
say(f"""The crank rocks through {swing:.0f}°. The purple ticks are two scales. Set the crank to a
tick on its scale, and read the logarithm on the rocker's scale.""")

# %% [markdown]
# ### Motion
#
# A hinge must lift a lid and tip it back. Each of the four rows gives one **pose** of the lid,
# which is a place together with a tilt. We use `bounds` to keep both fixed pivots inside the box
# under the lid.
#
# The lid is fixed to the coupler. By default, the solver may fix it there at any angle, so only the
# changes in `coupler_deg` matter. That default is `angles="free"`.

# %% tags=["method"]
lid = Task(x=[0, 2, 12, 28], y=[0, 14, 26, 32], coupler_deg=[0, -10, -35, -70], units="cm")
inside = {"x0": (-20, 40), "x1": (-20, 40), "y0": (-30, -2), "y1": (-30, -2)}
solution = synthesize(lid, linkage="any", bounds=inside, top=3, **search)
solution

# %% [markdown]
# This task asks for both places and angles, so the table has a miss for each.

# %%
FourBarViewer(solution.best, "A lid's hinge")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
highest = max(solution.best.linkage.crank_pivot.imag, solution.best.linkage.rocker_pivot.imag)
say(f"""The purple strokes show the four poses of the lid. Both pivots are inside the box: the
higher one is {-highest:.1f} cm below the closed lid.""")

# %% [markdown]
# ### A mixture
#
# Different rows may ask for different things. This arm picks up a part and holds it level. It lifts
# the part over a wall, where the tilt does not matter. Half a turn after the start, it puts the
# part down at a tilt of 20°. Then it comes back along a low path.

# %% tags=["method"]
pick_and_place = read_task("""
x (mm), y (mm), crank, coupler
0,      0,      0,     0
20,     45,     *,     *
60,     60,     *,     *
100,    20,     180,   -20
55,     0,      *,     *
""")
solution = synthesize(pick_and_place, top=3, **search)
solution

# %% [markdown]
# This task asks for few things, so a linkage with perfect parts can meet it almost exactly. Compare
# the miss as drawn with the miss as built. In such a case, the accuracy of your holes decides the
# real error.

# %%
FourBarViewer(solution.best, "Pick and place")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
half = np.degrees(abs(solution.best.psi[3] - solution.best.psi[0]))
say(f"""The crank turns {half:.0f}° between picking the part up and putting it down. For the rows
with `*`, the solver chose the crank's angle by itself.""")

# %% [markdown]
# ## Steering for your own vehicle
#
# `design_steering` designs the steering linkage of [section 7](07_ackermann_steering.ipynb) for any
# vehicle. It needs three lengths:
#
# - `track` is the distance between the pivots on which the two front wheels swivel.
# - `wheelbase` is the distance between the front axle and the rear axle.
# - `turning_radius` is the radius of the tightest turn, measured to the centre of mass.
#
# Here are the lengths of a go-kart, in metres.

# %% tags=["method"]
steering = design_steering(track=0.75, wheelbase=1.05, turning_radius=2.2, seed=seed)
steering

# %%
SteeringViewer(steering, "A go-kart")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Over the whole range of the steering, the right wheel is within
{steering.max_error_deg:.2f}° of the angle at which it would roll without slipping.""")
