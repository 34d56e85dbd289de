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
# # Appendix B. Watch it, change it, save it
#
# After this notebook you will be able to:
#
# - change a linkage in the viewer, and read the result back into Python;
# - find out how small a change can make a linkage fall apart;
# - save animations for a web page or a slide.
#
# The paper ends with a Mathematica program that animates the linkage of
# [section 4](04_hybrid_task.ipynb). The viewer below does the same job for any four-bar. To change
# the linkage by hand, you must run this notebook in JupyterLab. `seed` and `budget` have no effect
# here.

# %% [markdown] tags=["live"]
# - Press **play**, or move the slider beside it to step through the turn. The animation continues
#   while other cells run.
# - **Drag** a joint, or change a length with its slider. The viewer updates the curve, the fob and
#   the class of the linkage.
# - To use the **keyboard**, press Tab until the picture is selected. Space then plays, and the
#   arrow keys step. Press Tab again to select a joint, and move it with the arrow keys. Hold Shift
#   for larger moves.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
from dataclasses import replace
from pathlib import Path

import numpy as np

from mechsynth import FourBarViewer, printed, problems, save_animation, say

design = problems.HYBRID.design(printed.TABLE_2)
viewer = FourBarViewer(design, "The paper's Table 2")
viewer

# %% [markdown]
# The red dots are the targets. A stroke joins each target to the place where the coupler point is
# at that moment, so a long stroke is a large error. The purple strokes are the angles that the task
# asks for.
#
# ## Read your changes back
#
# In a running notebook, `viewer.design` is always the design on the screen, and `viewer.reset()`
# brings back the first one.
#
# When you change the linkage, the viewer computes the error, fob, again. It keeps the old crank
# angle for each target, and does not look for better angles.

# %% [markdown] tags=["live"]
# Drag a joint in the viewer, and then run the next cell again.

# %% tags=["method"]
print(viewer.design)
print({name: round(value, 4) for name, value in vars(viewer.linkage).items()})

# %% [markdown]
# The first line gives the design's class and its fob. The second gives the nine numbers and the
# branch, with the names of [section 3](03_notation.ipynb).
#
# ## A linkage that falls apart
#
# Not every set of lengths can turn. To see what happens then, we make the crank twice as long.

# %% tags=["method"]
too_long = replace(design.linkage, r2=2 * design.linkage.r2)
FourBarViewer(design.with_linkage(too_long), "With twice the crank")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
apart = 1 - too_long.assembles(np.radians(range(360))).mean()
say(f"""For {apart:.0%} of the turn, the coupler and the rocker cannot reach each other. The viewer
then shows a warning, and does not draw those two links. It never stretches a link to close the gap,
and it never jumps to the other branch.""")

# %% [markdown]
# ## Save it
#
# `save_animation` writes two kinds of file. An SVG file moves by itself in any web browser. A GIF
# file suits slides and chat programs. The next cell saves one of each in the folder `animations`,
# inside `output_dir`.

# %% tags=["method"]
folder = Path(output_dir) / "animations"
[
    save_animation(viewer.design, folder / name, title="The hybrid task").name
    for name in ("hybrid.svg", "hybrid.gif")
]

# %% [markdown]
# ## Exercises
#
# Run the notebook first, because the exercises use its variables and functions. Try each exercise
# before you open its solution. To run a solution, copy its code into a new cell.

# %% [markdown]
# ### Exercise 1. Predict: slide the whole linkage
#
# Move the whole linkage 0.5 to the right, by adding 0.5 to `x0`. Predict what happens to the
# strokes at the red targets, to the errors of the angles, and to the transmission angle. Then show
# the moved linkage in the viewer, and read the three results back from `viewer.design`. Their names
# are `rms_error`, `max_angle_error_deg` and `transmission_deg`.
#
# *Hint:* you can assign to `viewer.design`. The section on a linkage that falls apart shows how to
# make a changed design.
#
# <details><summary>Solution</summary>
#
# Every point of the linkage moves by the same amount, and no link turns. So the errors of the
# angles and the transmission angle stay the same.
#
# The targets do not move, so the typical stroke becomes longer. It grows from 0.15 to 0.53. That is
# less than the sum of 0.15 and 0.5, because the old strokes point in many directions.
#
# ```python
# viewer.design = design.with_linkage(replace(design.linkage, x0=design.linkage.x0 + 0.5))
# moved = viewer.design
# assert np.isclose(moved.max_angle_error_deg, design.max_angle_error_deg)
# assert np.isclose(moved.transmission_deg, design.transmission_deg)
# assert (round(design.rms_error, 2), round(moved.rms_error, 2)) == (0.15, 0.53)
# # Call viewer.reset() when you have seen enough.
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2. Break: one percent is enough
#
# We doubled the crank to make the linkage fall apart, but a much smaller change is enough. Make
# just one of the four links 1% longer or 1% shorter, so that the crank can no longer turn fully.
# Which link must it be? At which crank angle does the linkage fall apart? Try to answer from
# `design.linkage.lengths` before you try all eight changes. The lengths are those of the ground,
# the crank, the coupler and the rocker.
#
# <details><summary>Solution</summary>
#
# Make the ground 1% longer. The coupler and the rocker must bridge the widest gap when the crank
# points away from the rocker's pivot, at 180°. That gap is the ground plus the crank. In Table 2,
# the coupler and the rocker together are only 0.08 longer than the gap.
#
# The ground is the longest link, and 1% of it is 0.13. For each of the other links, 1% is just too
# little to use up the spare length. So a small error in making the ground link would stop this
# machine.
#
# ```python
# r1, r2, r3, r4 = design.linkage.lengths
# spare = r3 + r4 - (r1 + r2)
# assert (round(spare, 2), round(0.01 * r1, 2)) == (0.08, 0.13)
# assert 0.01 * max(r2, r3, r4) < spare
#
# degrees, broken = np.arange(360), {}
# for name, length in {"r1": r1, "r2": r2, "r3": r3, "r4": r4}.items():
#     for factor in 0.99, 1.01:
#         joined = replace(design.linkage, **{name: factor * length}).assembles(np.radians(degrees))
#         if not joined.all():
#             broken[name, factor] = degrees[~joined]
# assert list(broken) == [("r1", 1.01)]
# assert np.median(broken["r1", 1.01]) == 180
# ```
#
# </details>

# %% [markdown]
# ### Exercise 3. Code: animate two more linkages with the same curve
#
# Two other four-bars draw exactly the same curve as ours. They are called its **cognates**, and
# `design.cognates()` returns them. Save an SVG animation of each in `folder`, and open the files in
# a browser. Could a motor drive either of them in place of our linkage? For one that it could
# drive, check with `pose(psi).point` that the curve is the same.
#
# *Hint:* `save_animation` also takes a linkage. A linkage's `grashof` gives its class.
#
# <details><summary>Solution</summary>
#
# The first cognate is a crank-rocker, so a motor can drive it. At each crank angle, its coupler
# point is in the same place as ours. Its crank has another pivot, which helps when there is no room
# for ours.
#
# The second cognate is a double-rocker. Its input cannot turn fully, so its animation falls apart
# during the turn.
#
# ```python
# first, second = design.cognates()
# for number, cognate in enumerate([first, second], 1):
#     saved = save_animation(cognate, folder / f"cognate_{number}.svg", title=f"Cognate {number}")
#     assert "<animate" in saved.read_text(encoding="utf-8")
#
# psi = np.radians(range(360))
# assert (first.grashof, second.grashof) == ("crank-rocker", "double-rocker")
# assert np.allclose(first.pose(psi).point, design.linkage.pose(psi).point)
# assert np.hypot(first.x0 - design.linkage.x0, first.y0 - design.linkage.y0) > 1
# assert not second.assembles(psi).all()
# ```
#
# </details>

# %% [markdown]
# That is the end of the paper. Next: [Design your own](design_your_own.ipynb).
