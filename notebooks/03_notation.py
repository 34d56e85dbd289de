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
# $r_3$ and an output **rocker** $r_4$. Nine numbers describe it completely. Here we find where it
# is at each angle of the crank, and then how far that is from what we want. `budget` has no effect
# in this notebook.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
from dataclasses import replace

import numpy as np

from mechsynth import (
    FourBar,
    FourBarViewer,
    Objective,
    Outputs,
    Table,
    Task,
    figures,
    printed,
    remarks,
    say,
)

out = Outputs(output_dir)
out.figure("figure_2_notation", figures.notation_figure())

# %% [markdown]
# **Figure 2.** The crank's pivot is $(x_0, y_0)$, and the ground link points along $\gamma$. The
# angles $\psi$, $\theta$ and $\phi$ are measured from the ground link. The **coupler point** $P$
# is fixed to the coupler at $(r_{cx}, r_{cy})$.
#
# ## The position
#
# Write points as complex numbers, with the ground link along the real axis. The links form a
# closed loop:
#
# $$r_2 e^{i\psi} + r_3 e^{i\theta} = r_1 + r_4 e^{i\phi}$$
#
# Given $\psi$, we know the diagonal $d$ from the crank's pin to the rocker's pivot. Coupler and
# rocker make a triangle with it, and the law of cosines gives the angle $\alpha$ between diagonal
# and coupler:
#
# $$d = r_1 - r_2 e^{i\psi}$$
#
# $$\cos\alpha = \frac{r_3^2 + |d|^2 - r_4^2}{2 r_3 |d|}$$
#
# The triangle can lie on either side of the diagonal, so $\theta = \mathrm{arg}(d) \pm \alpha$.
# These are the linkage's two **branches**.


# %%
def angles(r1, r2, r3, r4, psi, branch=-1):
    """θ and φ at each crank angle; NaN where coupler and rocker cannot meet."""
    d = r1 - r2 * np.exp(1j * psi)
    with np.errstate(invalid="ignore"):
        alpha = np.arccos((r3**2 + abs(d) ** 2 - r4**2) / (2 * r3 * abs(d)))
    theta = np.angle(d) - branch * alpha
    return theta, np.angle(r3 * np.exp(1j * theta) - d)


# %% [markdown]
# To reach the coupler point, walk along the crank and then across the coupler. Turn that by
# $\gamma$, and move it to the pivot:
#
# $$P = x_0 + i y_0 + e^{i\gamma} \left[ r_2 e^{i\psi} + (r_{cx} + i r_{cy})\, e^{i\theta} \right]$$


# %%
def point(x0, y0, r1, r2, r3, r4, rcx, rcy, gamma, psi, branch=-1):
    theta, _ = angles(r1, r2, r3, r4, psi, branch)
    local = r2 * np.exp(1j * psi) + (rcx + 1j * rcy) * np.exp(1j * theta)
    return x0 + 1j * y0 + np.exp(1j * gamma) * local


# %% [markdown]
# The package's `FourBar` does the same. Do the two agree, all the way round?

# %% tags=["method"]
linkage = FourBar(x0=0, y0=0, r1=4, r2=1.5, r3=3.5, r4=3, rcx=1.8, rcy=1.6, gamma=0.2)
psi = np.radians(range(360))
np.allclose(point(**vars(linkage), psi=psi), linkage.pose(psi).point)

# %% [markdown]
# ## Can the crank go all the way round?
#
# Only if the triangle closes at every $\psi$. **Grashof's condition** says that some link can turn
# fully if the shortest and longest together are shorter than the other two. Which link is shortest
# then gives the linkage its class:
#
# | shortest link | class | what turns fully |
# |---|---|---|
# | $r_2$ | **crank-rocker** | the input; the output swings |
# | $r_1$ | **double-crank** | input and output |
# | $r_3$ | **double-rocker** | only the coupler |
# | $r_4$ | **rocker-crank** | the output; the input swings |
#
# If the two sums are equal, it is a **change-point** linkage: in each turn all its links fall into
# line, and it may come out on either branch. If the first sum is greater it is **non-Grashof**,
# and nothing turns fully.
#
# The paper wants a crank-rocker. So it asks for Grashof's condition and for the **crank
# condition**, that $r_2$ is shortest.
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

# %% jupyter={"source_hidden": true}
turning = remarks.listed(each.grashof for each in linkages if each.turns_fully)
say(f"""The first three have the same four bars in another order. Only the {turning} can be driven
by a motor at $r_2$; in the others the transmission angle falls to 0° on the way round.""")

# %% [markdown]
# Here is the linkage that we checked above, on each of its branches.

# %%
FourBarViewer(linkage, "branch = −1")

# %% jupyter={"source_hidden": true}
say(f"""It is a {linkage.grashof}, and its transmission angle never falls below
{linkage.worst_transmission_deg():.0f}°. The closed line that its point draws is its **coupler
curve**.""")

# %%
FourBarViewer(replace(linkage, branch=1), "branch = +1")

# %% [markdown]
# The same bars draw quite another curve, and cannot pass from one branch to the other without
# being taken apart. The paper uses only the first.

# %% [markdown] tags=["live"]
# Drag a joint, or lengthen the crank with its slider until the class changes, and play it.

# %% [markdown]
# ## The objective
#
# A **task** is a table with a row for each position, in order. A row may prescribe a point, any of
# the three angles, or a mixture. Here the angles are degrees from the $x$ axis.

# %% tags=["method"]
task = Task(
    x=[1, 2, None],
    y=[2, 3, None],
    crank_deg=[30, None, 120],
    coupler_deg=[None, 20, None],
    rocker_deg=[None, None, 100],
)
objective = Objective(task, angles="world", weight=0.5)
print(*objective.names)

# %% [markdown]
# Those are the unknowns: the linkage's nine numbers, and the crank angle of each row that has
# none. Together they are a **design vector**, which is one individual for DE.
#
# The objective adds up the squared errors of whatever is prescribed. The subscript $d$ marks a
# desired value, and $f_c^2$ is the **weight** of distances against angles in radians.
#
# $$fob = f_c^2 \sum |P - P_d|^2 + \sum (\theta - \theta_d)^2 + \sum (\phi - \phi_d)^2$$


# %%
def fob(vector, task, weight):
    dimensions, free_angles, gamma = vector[:9], vector[9:], vector[8]
    psi = np.radians(task.crank_deg) - gamma
    psi[np.isnan(psi)] = free_angles
    theta, phi = angles(*dimensions[2:6], psi)
    if np.isnan(theta).any() or min(dimensions[2:6]) <= 0:
        return np.nan  # no such linkage
    misses = abs(point(*dimensions, psi) - task.points)
    turns = gamma + np.array([theta, phi]) - np.radians([task.coupler_deg, task.rocker_deg])
    turns = (turns + np.pi) % (2 * np.pi) - np.pi  # 359° off is 1° off
    return weight * np.nansum(misses**2) + np.nansum(turns**2)  # an empty cell is NaN


# %% [markdown]
# `Objective` is that function compiled, for a whole population at once. We compare the two on
# random vectors.

# %% tags=["method"]
vectors = np.random.default_rng(seed).uniform(-0.5, 6, (2000, len(objective.names)))
plain = np.array([fob(vector, task, weight=0.5) for vector in vectors])
agree = np.isclose(plain, objective(vectors), rtol=1e-8, equal_nan=True)

# %% jupyter={"source_hidden": true}
say(f"""They agree on {agree.sum():,} of {len(agree):,}: to eight digits on the
{(agree & np.isfinite(plain)).sum():,} that can be assembled, and on which ones cannot.""")

# %% [markdown]
# ## The weight
#
# The paper pools all $x$ and $y$ values, and takes $f_c = 1 / (\max - \min)$.


# %%
def paper_fc(x, y):
    return 1 / np.ptp([x, y])


x, y = np.transpose(printed.WEIGHT_EXAMPLE)
moved = {"the paper's example": x, "the same, 100 to the right": x + 100}

# %%
Table(
    ["points", "f_c, the paper's rule", "f_c, bounding box"],
    [[name, paper_fc(xs, y), 1 / Task(xs, y).size] for name, xs in moved.items()],
    digits=3,
)

# %% jupyter={"source_hidden": true}
say(f"""The rule gives {paper_fc(x, y)} for the paper's example, where it prints
{printed.WEIGHT_EXAMPLE_FC}. But moving the points divides that by
{paper_fc(x, y) / paper_fc(x + 100, y):.0f}. So for your own tasks we use the longer side of the
points' bounding box, which does not depend on the origin.""")

# %% [markdown]
# **Try** the non-Grashof lengths of the table. At which crank angles, in degrees, does the linkage
# fall apart?
#
# ```python
# theta, phi = angles(4, 3, 3.2, 3, psi)
# np.flatnonzero(np.isnan(theta))
# ```
#
# Next: [4. A hybrid task](04_hybrid_task.ipynb).
