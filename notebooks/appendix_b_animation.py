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
# The paper ends with a Mathematica program that animates its hybrid mechanism. This viewer takes
# its place, for any four-bar. Without a kernel you see a picture of it; run the notebook to change
# the linkage by hand. `seed` and `budget` have no effect here.

# %% [markdown] tags=["live"]
# - **Play** or scrub. Playback runs in the browser, so it goes on while other cells run.
# - **Drag** a joint, or move a slider. The curve, the fob and the Grashof class follow.
# - By **keyboard**: Tab to the picture, then Space plays and the arrow keys step. Tab on to a
#   joint, and the arrow keys move it (further with Shift).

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
# Red dots are targets, and a stroke joins each to where the coupler point is at that row. Purple
# strokes are prescribed angles.
#
# ## Read your changes back
#
# In a running notebook, `viewer.design` is always the design on screen. Its fob is for the same
# crank angles as before a change; they are not fitted anew. `viewer.reset()` goes back.

# %% [markdown] tags=["live"]
# Drag something, and run this cell again.

# %% tags=["method"]
print(viewer.design)
print({name: round(value, 4) for name, value in vars(viewer.linkage).items()})

# %% [markdown]
# ## A linkage that falls apart
#
# What if we double the crank?

# %% tags=["method"]
too_long = replace(design.linkage, r2=2 * design.linkage.r2)
FourBarViewer(design.with_linkage(too_long), "With twice the crank")

# %% jupyter={"source_hidden": true}
apart = 1 - too_long.assembles(np.radians(range(360))).mean()
say(f"""For {apart:.0%} of the turn the coupler and rocker cannot bridge the gap. The viewer says so
and leaves them out. It neither stretches them nor flips to the other branch.""")

# %% [markdown]
# ## Save it
#
# The SVG animates itself in any browser, with no script. The GIF is for slides and chat.

# %% tags=["method"]
folder = Path(output_dir) / "animations"
[
    save_animation(viewer.design, folder / name, title="The hybrid task").name
    for name in ("hybrid.svg", "hybrid.gif")
]

# %% [markdown]
# Next, beyond the paper: [design your own](design_your_own.ipynb).
