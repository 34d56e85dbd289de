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
# After this notebook you will be able to:
#
# - compute the position of a four-bar at any angle of its crank;
# - work out which angles the crank can reach;
# - find the moment at which a linkage runs worst;
# - turn a task into one number, and choose the weight in that number.
#
# A four-bar has a fixed **ground** link of length $r_1$ and an input **crank** of length $r_2$. The
# **coupler**, of length $r_3$, joins the crank to the output **rocker**, of length $r_4$. A joint
# on the ground is called a **pivot**, and a moving joint is called a **pin**.
#
# This notebook runs no search, so `budget` has no effect.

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
# **Figure 2.** The crank's pivot is at $(x_0, y_0)$, and the ground link makes the angle $\gamma$
# with the $x$ axis. The **coupler point** $P$ draws the curve. It is fixed to the coupler, $r_{cx}$
# along the link and $r_{cy}$ to the side of it. These five numbers and the four lengths describe
# the linkage.
#
# Three angles change as the linkage moves: $\psi$ for the crank, $\theta$ for the coupler and
# $\phi$ for the rocker. All three are measured from the ground link.
#
# ## The position
#
# We know the crank's angle $\psi$, and we want $\theta$ and $\phi$. It helps to write each point as
# a complex number $x + iy$. A link of length $r$ at the angle $\psi$ is then $r e^{i\psi}$. For
# now, lay the ground link along the $x$ axis.
#
# You can reach the rocker's pin along the crank and the coupler, or along the ground and the
# rocker. Both ways end at the same point, which gives the **loop equation**:
#
# $$r_2 e^{i\psi} + r_3 e^{i\theta} = r_1 + r_4 e^{i\phi}$$
#
# To solve it, draw the diagonal $d$ from the crank's pin to the rocker's pivot:
#
# $$d = r_1 - r_2 e^{i\psi}$$
#
# The diagonal, the coupler and the rocker form a triangle, and we know all three of its sides. The
# law of cosines gives the angle $\alpha$ between the diagonal and the coupler:
#
# $$\cos\alpha = \frac{r_3^2 + |d|^2 - r_4^2}{2 r_3 |d|}$$
#
# The triangle can lie on either side of the diagonal. So $\theta$ is the direction of $d$, plus or
# minus $\alpha$. These two ways to put the same links together are the linkage's two **branches**.
# If the coupler and the rocker cannot reach each other, there is no triangle. The code then returns
# NaN, which stands for "not a number".


# %%
def angles(r1, r2, r3, r4, psi, branch=-1):
    """θ and φ at each crank angle; NaN where coupler and rocker cannot meet."""
    d = r1 - r2 * np.exp(1j * psi)
    with np.errstate(invalid="ignore"):
        alpha = np.arccos((r3**2 + abs(d) ** 2 - r4**2) / (2 * r3 * abs(d)))
    theta = np.angle(d) - branch * alpha
    return theta, np.angle(r3 * np.exp(1j * theta) - d)


# %% [markdown]
# Now we can find the coupler point. Go along the crank, and then from the crank's pin to $P$. Turn
# the result by $\gamma$, and add the position of the crank's pivot:
#
# $$P = x_0 + i y_0 + e^{i\gamma} \left[ r_2 e^{i\psi} + (r_{cx} + i r_{cy})\, e^{i\theta} \right]$$


# %%
def point(x0, y0, r1, r2, r3, r4, rcx, rcy, gamma, psi, branch=-1):
    theta, _ = angles(r1, r2, r3, r4, psi, branch)
    local = r2 * np.exp(1j * psi) + (rcx + 1j * rcy) * np.exp(1j * theta)
    return x0 + 1j * y0 + np.exp(1j * gamma) * local


# %% [markdown]
# The package's class `FourBar` does the same job. We compare the two at every degree of one turn.
# `True` means that they agree.

# %% tags=["method"]
linkage = FourBar(x0=0, y0=0, r1=4, r2=1.5, r3=3.5, r4=3, rcx=1.8, rcy=1.6, gamma=0.2)
psi = np.radians(range(360))
np.allclose(point(**vars(linkage), psi=psi), linkage.pose(psi).point)

# %% [markdown]
# ## Can the crank go all the way round?
#
# A motor can drive the crank only if the triangle exists at every angle $\psi$. There is a simple
# test for this. Add the shortest and the longest link. If that sum is less than the sum of the
# other two links, the shortest link can turn fully relative to its neighbours. This is **Grashof's
# condition**.
#
# When the condition is met, the **class** of the linkage depends on which link is the shortest:
#
# | shortest link | class | how it moves |
# |---|---|---|
# | the crank, $r_2$ | **crank-rocker** | The input turns fully, and the output swings. |
# | the ground, $r_1$ | **double-crank** | The input and the output both turn fully. |
# | the coupler, $r_3$ | **double-rocker** | The input and the output both swing. |
# | the rocker, $r_4$ | **rocker-crank** | The input swings, and the output turns fully. |
#
# If the first sum is greater, the linkage is **non-Grashof**, and no link turns fully. If the two
# sums are equal, it is a **change-point** linkage. Its four links then fall into one line in each
# turn, and it may come out of that position on either branch.
#
# The paper wants a crank-rocker. So it asks for Grashof's condition, and also that $r_2$ is the
# shortest link. It calls this second rule the **crank condition**.
#
# A linkage that can turn may still run badly. The coupler pushes the rocker best when the two are
# at a right angle, just as you push a door best at a right angle. The angle between them, taken
# between 0° and 90°, is the **transmission angle**. At 0° the linkage locks. Designers usually ask
# for at least 40° through the whole turn. The paper does not look at this angle, but we will report
# its worst value for every design.
#
# Here are five sets of lengths, with the class and the worst transmission angle of each.

# %%
examples = [(4, 1.5, 3.5, 3), (1.5, 4, 3.5, 3), (4, 3.5, 1.5, 3), (4, 2, 4, 2), (4, 3, 3.2, 3)]
linkages = [FourBar(0, 0, *lengths, 0, 0, 0) for lengths in examples]
Table(
    ["r1", "r2", "r3", "r4", "class", "worst transmission angle in a turn (°)"],
    [[*each.lengths, each.grashof, each.worst_transmission_deg()] for each in linkages],
    digits=3,
)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
turning = remarks.listed(f"the {each.grashof}" for each in linkages if each.turns_fully)
say(f"""The first three rows have the same four lengths, in different orders. A motor at $r_2$ can
drive only {turning}. In the other linkages, the transmission angle falls to 0° during the turn.""")

# %% [markdown]
# Here is the linkage of the first row, on each of its two branches.

# %%
FourBarViewer(linkage, "branch = −1")

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""This linkage is a {linkage.grashof}. Its transmission angle never falls below
{linkage.worst_transmission_deg():.0f}°. The closed line that the point draws is called the
**coupler curve**.""")

# %%
FourBarViewer(replace(linkage, branch=1), "branch = +1")

# %% [markdown]
# On the other branch, the same links draw a very different curve. To change the branch of a
# crank-rocker, you must take it apart. The paper uses only the branch of our first picture, which
# is `branch=-1` in the code.

# %% [markdown] tags=["live"]
# Drag a joint. Or use the slider to lengthen the crank until the class changes, and then press
# play.

# %% [markdown]
# ## The objective
#
# We write a **task** as a table. Each row is one position that the linkage must reach, and the rows
# must be reached in order. A row may ask for a place of the coupler point, for any of the three
# angles, or for a mixture of these. `None` means that we do not care. A task gives its angles in
# degrees, while the formulas above use radians. The formulas also measure angles from the ground
# link. With `angles="world"`, we say that the task measures them from the $x$ axis.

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
# These are the numbers that the search must find. The first nine describe the linkage. The last is
# the crank's angle in row 2, which the task leaves free. Together they form a **design vector**.
# One design vector is one individual for DE.
#
# The objective moves the linkage to each row, and measures the error in everything that the row
# asks for. It squares the errors and adds them up:
#
# $$fob = f_c^2 \sum |P - P_d|^2 + \sum (\theta - \theta_d)^2 + \sum (\phi - \phi_d)^2$$
#
# The subscript $d$ marks a desired value, and the angles are in radians. Distances and angles have
# different units, so we must choose how much a distance counts. The factor $f_c^2$ does that, and
# is called the **weight**.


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
# The package's `Objective` is the same function, compiled. It scores a whole population at once. We
# compare the two on 2,000 random design vectors.

# %% tags=["method"]
vectors = np.random.default_rng(seed).uniform(-0.5, 6, (2000, len(objective.names)))
plain = np.array([fob(vector, task, weight=0.5) for vector in vectors])
agree = np.isclose(plain, objective(vectors), rtol=1e-8, equal_nan=True)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The two versions agree on {agree.sum():,} of {len(agree):,} vectors. For
{(agree & np.isfinite(plain)).sum():,} of these, the linkage can be put together, and the two values
agree to eight digits. For the others, both versions return NaN.""")

# %% [markdown]
# ## The weight
#
# How large should the weight be? The paper puts all the $x$ and $y$ values of the targets into one
# list. It subtracts the smallest value from the largest, and takes $f_c = 1 / (\max - \min)$. The
# idea is to measure each distance as a share of the task's size.
#
# We try this rule on the paper's example of three points. Then we move the same points 100 units to
# the right, which should make no difference.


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

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The rule gives {paper_fc(x, y)} for the example, and the paper prints
{printed.WEIGHT_EXAMPLE_FC}. But after we move the points, the rule gives a value that is
{paper_fc(x, y) / paper_fc(x + 100, y):.0f} times smaller. So the rule depends on where the origin
is.

For your own tasks, the package uses the **bounding box** instead. This is the smallest upright
rectangle round the points, and $f_c$ is 1 divided by its longer side. The last column shows that
this value stays the same when the points move.""")

# %% [markdown]
# ## Exercises
#
# Run the notebook first, because the exercises use its variables and functions. Try each exercise
# before you open its solution. To run a solution, copy its code into a new cell.

# %% [markdown]
# ### Exercise 1. Derive: where does the crank stop?
#
# The last of our five sets of lengths has $r_1 = 4$, $r_2 = 3$, $r_3 = 3.2$ and $r_4 = 3$. This
# linkage is non-Grashof, so its crank cannot turn fully. Find a formula for the angle $\psi$ at
# which the crank stops, and work out its value. Check your answer with `angles`.
#
# *Hint:* write $|d|^2$ in terms of $\psi$. How long can the diagonal be?
#
# <details><summary>Solution</summary>
#
# The ground, the crank and the diagonal form a triangle. The law of cosines gives
#
# $$|d|^2 = r_1^2 + r_2^2 - 2 r_1 r_2 \cos\psi$$
#
# The diagonal grows as $\psi$ goes from 0° to 180°. The crank stops when the coupler and the rocker
# lie in one straight line, so that $|d| = r_3 + r_4$. Then
#
# $$\cos\psi = \frac{r_1^2 + r_2^2 - (r_3 + r_4)^2}{2 r_1 r_2} = -0.56$$
#
# So the crank can only swing between −124.06° and 124.06°.
#
# ```python
# cosine = (4**2 + 3**2 - (3.2 + 3) ** 2) / (2 * 4 * 3)
# limit = np.degrees(np.arccos(cosine))
# assert (round(cosine, 2), round(limit, 2)) == (-0.56, 124.06)
#
# degrees = np.arange(-180, 180, 0.1)
# theta, _ = angles(4, 3, 3.2, 3, np.radians(degrees))
# assert np.array_equal(np.isfinite(theta), abs(degrees) < limit)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2. Code: the worst transmission angle
#
# Use `angles` to write a function that gives the transmission angle at each crank angle. Remember
# that the result must lie between 0° and 90°. For the lengths (4, 1.5, 3.5, 3), find the worst
# transmission angle, and the crank angle at which it occurs. Compare with the table of five sets of
# lengths.
#
# Then explain why, for a crank that turns fully, you only need to try two crank angles.
#
# <details><summary>Solution</summary>
#
# The worst transmission angle is 44.4°, and it occurs at $\psi = 0$.
#
# The coupler, the rocker and the diagonal form a triangle in which only the diagonal changes its
# length. So the angle between the coupler and the rocker is smallest when the diagonal is shortest,
# at 0°. It is largest when the diagonal is longest, at 180°. The angle that is furthest from a
# right angle must be one of these two. Here the transmission angle at 180° is 64.6°, so the first
# is the worse.
#
# ```python
# def transmission(lengths, psi):
#     theta, phi = angles(*lengths, psi)
#     return np.degrees(np.arccos(abs(np.cos(phi - theta))))  # abs keeps it within a right angle
#
#
# mu = transmission((4, 1.5, 3.5, 3), np.radians(range(360)))
# assert mu.argmin() == 0
# assert (round(mu[0], 1), round(mu[180], 1)) == (44.4, 64.6)
#
# for lengths in (4, 1.5, 3.5, 3), (1.5, 4, 3.5, 3), (5, 1.5, 3.5, 3.5):
#     of_two = transmission(lengths, np.radians([0, 180])).min()
#     assert np.isclose(of_two, FourBar(0, 0, *lengths, 0, 0, 0).worst_transmission_deg())
# ```
#
# </details>

# %% [markdown]
# ### Exercise 3. Break: a parallelogram that folds
#
# The lengths (4, 2, 4, 2) form a parallelogram. Its coupler should stay parallel to the ground, so
# $\theta$ should always be 0. Find crank angles at which `angles` gives another answer. Does the
# other branch mend this? What does your result mean for a real parallelogram?
#
# <details><summary>Solution</summary>
#
# With `branch=-1`, the coupler is parallel to the ground only from 0° to 180°. In the other half of
# the turn, the linkage is crossed like a bow tie. With `branch=1`, the two halves change places.
#
# This is a change-point linkage. At 0° and at 180°, all its links lie in one line, and the two
# branches meet. To stay a parallelogram, the linkage must change its branch at each of these
# angles. The lengths do not force it to do so. A real parallelogram therefore needs help to pass
# these positions, such as a third parallel crank.
#
# ```python
# upper, lower = np.radians(range(1, 180)), np.radians(range(181, 360))
# for branch, parallel, crossed in (-1, upper, lower), (1, lower, upper):
#     assert np.allclose(angles(4, 2, 4, 2, parallel, branch)[0], 0)
#     assert (abs(angles(4, 2, 4, 2, crossed, branch)[0]) > 0.001).all()
#
# # In these two positions, both branches lay the coupler and the rocker along the ground.
# for branch in -1, 1:
#     assert np.allclose(np.sin(angles(4, 2, 4, 2, np.radians([0, 180]), branch)), 0)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 4. Predict: change the unit
#
# Suppose that `task` and a design vector are in centimetres. A friend writes both in millimetres,
# so every length and every coordinate is 10 times as large. Your friend keeps the weight of 0.5.
#
# What happens to the distance part of fob, and to the angle part? Would a search still prefer the
# same linkage? Which weight should your friend use? Check your answers with the function `fob`.
#
# <details><summary>Solution</summary>
#
# Each distance is 10 times as large, so the distance part is 100 times as large. The angles do not
# change. Your friend's search would therefore care much more about the points, and could prefer
# another linkage.
#
# Your friend should divide the weight by 100, which gives 0.005. The rule of the bounding box does
# this by itself, because the box grows with the task.
#
# ```python
# in_cm = np.array([0, 0, 4, 1.5, 3.5, 3, 1.8, 1.6, 0.2, 1.0])
# in_mm = np.concatenate([10 * in_cm[:8], in_cm[8:]])  # the last two numbers are angles
# task_mm = Task(10 * task.x, 10 * task.y, task.crank_deg, task.coupler_deg, task.rocker_deg)
#
# angle_part = fob(in_cm, task, weight=0)
# distance_part = fob(in_cm, task, weight=0.5) - angle_part
# assert np.isclose(fob(in_mm, task_mm, weight=0.5), 100 * distance_part + angle_part)
# assert np.isclose(fob(in_mm, task_mm, weight=0.005), distance_part + angle_part)
# assert np.isclose(fob(in_mm, task_mm, 1 / task_mm.size**2), fob(in_cm, task, 1 / task.size**2))
# ```
#
# </details>

# %% [markdown]
# Next: [4. A hybrid task](04_hybrid_task.ipynb).
