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
# Give a task, and get several different four-bars for it, best first. Each has been verified by
# sweeping its input: one branch, the rows in order, no dead point, and every limit met. No bounds
# or tuning are needed. [Section 3](03_notation.ipynb) explains the terms, such as crank-rocker,
# branch and transmission angle. [Beyond four bars](beyond_four_bars.ipynb) adds sliders and links.
#
# The first run compiles the solver, which takes up to a minute. `budget` has no effect here.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"
task_file = ""  # a table or drawing to solve instead of the typed points
min_transmission = 30.0  # degrees

# %%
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

# %% [markdown]
# ## Your task
#
# Type or paste your points in the order in which they must be met, or name a file in `task_file`:
# CSV, xlsx, DXF or SVG. Further columns may be `crank_deg`, `coupler_deg` and `rocker_deg`, with
# `*` where you do not care. The example is the foot of a walking toy: a flat stride, and a step
# back through the air. The path is closed: the foot must keep to it all the way round. For a
# file, the solver sees that for itself.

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

# %% jupyter={"source_hidden": true}
say(f"""{remarks.on_solution(solution)} The row with "holes off by" is the error to expect once it
is built, which `aim="built"` has minimised. The one with "lengths ±" is the worst that can happen
if every length is that much too long or short.""")

# %% [markdown]
# ## Keeping to its place
#
# Nothing has told the solver that this is a leg, so it may well stand under the floor. Boxes hold
# through the whole motion. Here no link may go below the lowest target, and every joint but the
# foot stays above the highest.

# %% tags=["method"]
floor, top = np.fmin.reduce(task.y), np.fmax.reduce(task.y)
boxes = {"keep_out": f"y=-inf:{floor}", "keep_in": f"y={top}:inf"} if task.has("x") else {}
leg = synthesize(task, min_transmission=min_transmission, aim="built", **options, **boxes)
FourBarViewer(leg.best, "Above the floor")

# %% jupyter={"source_hidden": true}
say(remarks.on_solution(leg))

# %% [markdown]
# ## Change the task
#
# In a running notebook, the linkage in the `Designer` follows each change. `Designer()` is a
# blank canvas to sketch on, and `mechsynth design` opens one on a page of its own.

# %% [markdown] tags=["live"]
# Drag a target or a pivot, choose six bars, or pick one of the small pictures. Ctrl+Z undoes.

# %%
designer = Designer(task, min_transmission=min_transmission, **options)
designer

# %% [markdown]
# That is the first design, with its targets in red. `designer.task`, `designer.design` and
# `designer.solution` follow each change.
#
# ## Error against transmission angle
#
# A larger transmission angle makes a linkage run more smoothly and bear more load, and usually
# costs accuracy. Each dot is the best design within the boxes for one limit. Look for the knee.

# %%
choices = trade_off(task, **options, **boxes)
Picture(figures.trade_off_figure(choices))

# %% jupyter={"source_hidden": true}
say(remarks.on_trade_off(choices))

# %% [markdown]
# ## Two more linkages with the same curve
#
# By Roberts' theorem, every coupler curve is drawn by three different four-bars. If a pivot is in
# the way, try the first **cognate**, which also keeps the timing. Cognates are not held to your
# limits. These are for the design on show in the `Designer`.

# %%
linkage = designer.design.linkage
cognates = {f"cognate {k}": each for k, each in enumerate(designer.design.cognates(), 1)}
tables.linkages_table({"design": linkage, **cognates})

# %% jupyter={"source_hidden": true}
classes = (f"{name} is a {each.grashof}" for name, each in cognates.items())
if cognates:
    text = f"The design is a {linkage.grashof}; {remarks.listed(classes)}."
else:
    text = "This design has none: its coupler point lies on a pin, or it is no four-bar."
say(text)

# %% [markdown]
# ## Files to build from
#
# `export` writes the design file, DXF and SVG drawings for cutting, the motion as CSV, and a
# one-page sheet. It also takes `units`, `hole_diameter` and `link_width`.

# %% tags=["method"]
[path.name for path in export(leg, Path(output_dir) / "my_design")]

# %% [markdown]
# ## A machine that turns
#
# Those links pass over one another's joints, so they need flush pins. With a `Kit`, the search
# returns only linkages that can be stacked on screws. `export` then adds a base, spacers and a
# handle, files for a laser and for a printer, and assembly steps on the sheet. This is the foot.

# %% tags=["method"]
kit = Kit(thickness=3, screw="M3")
walker = synthesize(read_task(typed), closed=True, keep_in="y=30:inf", kit=kit, seed=seed)
load = {"rpm": 60, "force": (0, 5)}
export(walker, Path(output_dir) / "my_kit", **load)
driving = loads(walker.best, **load)
driving

# %% jupyter={"source_hidden": true}
say(f"""To turn it once a second with 5 N pressing up on the foot, a motor needs
{1000 * abs(driving.crank_torque).max():.0f} N·mm, and more for friction. `my_kit/sheet.html` has
the parts list and the steps.""")

# %% [markdown]
# ## Other kinds of task
#
# ### A path with timing
#
# A film camera's claw must pull down in a quarter of the turn, and take the rest to return. The
# motor's shaft is already in place, so we pin the crank's pivot.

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

# %% jupyter={"source_hidden": true}
say(remarks.on_solution(solution))

# %%
FourBarViewer(solution.best, "A claw, with the crank's pivot pinned")

# %% jupyter={"source_hidden": true}
pivot = solution.best.linkage.crank_pivot
say(f"The crank turns about ({pivot.real:g}, {pivot.imag:g}), where the motor is.")

# %% [markdown]
# ### A function
#
# Make the rocker's angle follow the logarithm of the crank's. With no points to meet, the input
# only needs to rock, and the ground link is set to 1: scale it as you like.

# %% tags=["method"]
x = np.linspace(1, 2, 11)
logarithm = Task(crank_deg=60 * (x - 1), rocker_deg=(60 * np.log2(x)).round(4))
solution = synthesize(logarithm, min_transmission=40, top=2, **search)
solution

# %% jupyter={"source_hidden": true}
say(remarks.on_solution(solution))

# %%
FourBarViewer(solution.best, "The rocker shows log x")

# %% jupyter={"source_hidden": true}
swing = np.degrees(np.ptp(solution.best.sweep))
say(f"The input is moved through {swing:.0f}°. The purple ticks are the two scales.")

# %% [markdown]
# ### Motion
#
# Lift a lid and tip it back through four poses, with both fixed pivots inside the box below it.
# `angles="free"`, the default, lets the lid be bolted to the coupler at any angle.

# %% tags=["method"]
lid = Task(x=[0, 2, 12, 28], y=[0, 14, 26, 32], coupler_deg=[0, -10, -35, -70], units="cm")
inside = {"x0": (-20, 40), "x1": (-20, 40), "y0": (-30, -2), "y1": (-30, -2)}
solution = synthesize(lid, linkage="any", bounds=inside, top=3, **search)
solution

# %% jupyter={"source_hidden": true}
say(remarks.on_solution(solution))

# %%
FourBarViewer(solution.best, "A lid's hinge")

# %% jupyter={"source_hidden": true}
highest = max(solution.best.linkage.crank_pivot.imag, solution.best.linkage.rocker_pivot.imag)
say(f"The purple strokes are the lid's poses. The higher pivot is {-highest:.1f} cm below it.")

# %% [markdown]
# ### A mixture
#
# Rows may differ. This arm picks a part up level, passes over a wall at any tilt, puts the part
# down tilted half a turn later, and comes back low.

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

# %% jupyter={"source_hidden": true}
say(remarks.on_solution(solution))

# %%
FourBarViewer(solution.best, "Pick and place")

# %% jupyter={"source_hidden": true}
half = np.degrees(abs(solution.best.psi[3] - solution.best.psi[0]))
say(f"The part is put down {half:.0f}° after it is picked up; the solver timed the other rows.")

# %% [markdown]
# ## Steering for your own vehicle
#
# One call fits the Watt linkage of [section 7](07_ackermann_steering.ipynb) from lock to lock. The
# track is from kingpin to kingpin, and the turning radius is that of the centre of mass. These are
# a go-kart's, in metres.

# %% tags=["method"]
steering = design_steering(track=0.75, wheelbase=1.05, turning_radius=2.2, seed=seed)
steering

# %%
SteeringViewer(steering, "A go-kart")

# %% jupyter={"source_hidden": true}
say(f"""From lock to lock, the right wheel is within {steering.max_error_deg:.2f}° of where it would
roll without slipping.""")
