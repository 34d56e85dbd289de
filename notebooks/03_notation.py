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
# # 3. Notation: the four-bar and its objective
#
# A four-bar has a fixed **ground** link $r_1$, an input **crank** $r_2$, a floating **coupler**
# $r_3$ and an output **rocker** $r_4$. Nine numbers describe it completely. Nothing in this
# notebook is random, so `seed` and `budget` have no effect.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
from dataclasses import replace

import numpy as np

from mechsynth_core import AssemblyError, FourBar, FourBarViewer, Objective, Task
from mechsynth_core.paper import printed
from mechsynth_core.synthesis.task import literal_weight
from mechsynth_core.table import Table
from mechsynth_core.views.notebook import Outputs, say
from mechsynth_core.views.plots.diagrams import notation_figure

out = Outputs(output_dir)
out.figure("figure_2_notation", notation_figure())

# %% [markdown]
# **Figure 2.** The crank's pivot is $(x_0, y_0)$, and the ground link points along $\gamma$. The
# angles $\psi$, $\theta$ and $\phi$ are measured from the ground link. The point $P$ is fixed to
# the coupler at $(r_{cx}, r_{cy})$.
#
# ## Where is the coupler point?
#
# Write points as complex numbers. The links form a closed loop, which fixes $\theta$ and $\phi$
# for each $\psi$:
#
# $$r_2 e^{i\psi} + r_3 e^{i\theta} = r_1 + r_4 e^{i\phi}$$
#
# $$P = x_0 + i y_0 + e^{i\gamma} \left[ r_2 e^{i\psi} + (r_{cx} + i r_{cy})\, e^{i\theta} \right]$$

# %%
linkage = FourBar(x0=0, y0=0, r1=4, r2=1.5, r3=3.5, r4=3, rcx=1.8, rcy=1.6, gamma=0.2)
pose = linkage.pose(np.radians(range(360)))

by_crank = linkage.r2 * np.exp(1j * pose.psi) + linkage.r3 * np.exp(1j * pose.theta)
by_rocker = linkage.r1 + linkage.r4 * np.exp(1j * pose.phi)
say(f"The loop closes at all 360 angles: {np.allclose(by_crank, by_rocker)}.")

# %%
FourBarViewer(linkage)

# %% [markdown]
# ## Two branches
#
# The rocker's pin lies on a circle around the crank's pin and on another around the rocker's
# pivot. Two circles meet twice, so the same bars assemble in two ways, with different curves. A
# linkage cannot pass from one **branch** to the other without being taken apart. The paper uses
# only the one that we call `branch=-1`.

# %%
FourBarViewer(replace(linkage, branch=1), "The same bars on the other branch")

# %% [markdown]
# ## Can the crank go all the way round?
#
# Only if the two circles meet at every $\psi$. **Grashof's condition** says that some link can
# turn fully if the shortest and longest together are shorter than the other two. The paper adds
# the **crank condition**: that shortest link is $r_2$.
#
# Even then, the coupler pushes the rocker well only when they are near a right angle. The acute
# angle between them is the **transmission angle**. At 0° the linkage locks, and designers like 40°
# or more. The paper does not consider it; we will report it.

# %%
examples = [(4, 1.5, 3.5, 3), (1.5, 4, 3.5, 3), (4, 3.5, 1.5, 3), (4, 2, 4, 2), (4, 3, 3.2, 3)]
linkages = [FourBar(0, 0, *lengths, 0, 0, 0) for lengths in examples]
Table(
    ["r1", "r2", "r3", "r4", "class", "worst transmission angle in a turn (°)"],
    [[*each.lengths, each.grashof, each.worst_transmission_deg()] for each in linkages],
    digits=3,
)

# %%
try:
    linkages[-1].pose(np.pi)
except AssemblyError as error:
    print(error)

# %% [markdown]
# ## The task and the objective
#
# A task is a table with a row for each position, in order. A row may prescribe a point, any of the
# three angles, or a mixture. The objective adds up the squared errors of whatever is prescribed:
#
# $$fob = f_c^2 \sum_i |P_i - P_{i,d}|^2 + \sum_i (\theta_i - \theta_{i,d})^2
# \; + \sum_i (\phi_i - \phi_{i,d})^2$$
#
# The subscript $d$ marks a desired value.
#
# A row without a crank angle makes that angle one more unknown.

# %%
task = Task(x=[1, 2, 3], y=[2, 3, 2.5], crank_deg=[30, None, 120], coupler_deg=[None, 20, None])
Objective(task, angles="world").names

# %% [markdown]
# Lengths and radians cannot simply be added, hence the weight $f_c$. The paper pools all $x$ and
# $y$ values and takes $f_c = 1 / (\max - \min)$. That rule depends on where the origin is, so for
# your own tasks we use the longer side of the points' bounding box.

# %%
x, y = np.transpose(printed.WEIGHT_EXAMPLE)
moved = {"the paper's example": x, "the same points, 100 to the right": x + 100}
Table(
    ["points", "f_c, the paper's rule", "f_c, bounding box"],
    [[name, literal_weight(xs, y) ** 0.5, 1 / Task(xs, y).size] for name, xs in moved.items()],
    f"The paper prints f_c = {printed.WEIGHT_EXAMPLE_FC} for its example",
)

# %% [markdown]
# **Try:** in the first viewer, lengthen the crank until the class changes, and play it.
#
# Next: [4. A hybrid task](04_hybrid_task.ipynb).
