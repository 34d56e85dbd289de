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
# In this notebook you will learn:
#
# - how to watch a linkage move, and read your changes to it back into Python;
# - what happens when the links cannot reach each other;
# - how to save an animation for a web page or a slide.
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
# That is the end of the paper. Next: [Design your own](design_your_own.ipynb).
