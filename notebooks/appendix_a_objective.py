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
# # Appendix A. The objective, two ways
#
# After this notebook you will be able to:
#
# - compute the coupler's angle with the paper's formula, on either branch;
# - derive the faster formula that this package uses;
# - find where the paper's formula fails, and mend it.
#
# The objective, fob, is the sum of the squared distances between the coupler point and its targets.
# Earlier authors had published different values of fob for the same designs. To end the confusion,
# the paper prints a Fortran program for the task of [section 5](05_path_with_timing.ipynb).
#
# Here we write that program's formula in NumPy. Then we compare it with the **kernel**, which is
# the compiled function that the other notebooks use. The symbols are those of
# [section 3](03_notation.ipynb). There is no search, so `budget` has no effect.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
import numpy as np

from mechsynth import FourBar, Table, printed, problems, say

# %% [markdown]
# ## The half-angle formula
#
# We know the crank's angle $\psi$, and we want the coupler's angle $\theta$. Start from the
# [loop equation](03_notation.ipynb#The-position), and move $r_1$ to the left side. The right side
# is then the rocker alone, and its length is $r_4$ at any angle. So if we take the squared length
# of both sides, the rocker's angle $\phi$ disappears.
#
# The equation that remains contains $\sin\theta$ and $\cos\theta$. Both can be written with the
# tangent of half the angle, $t = \tan(\theta/2)$. That gives a quadratic equation,
# $K_A t^2 + K_B t + K_C = 0$, where
#
# $$L_1 = \frac{r_1}{r_2}, \qquad L_2 = \frac{r_1}{r_3},
# \qquad L_3 = \frac{r_4^2 - r_1^2 - r_2^2 - r_3^2}{2 r_2 r_3}$$
#
# $$K_A = (L_2 + 1)\cos\psi + L_3 - L_1, \qquad K_B = -2\sin\psi$$
#
# $$K_C = (L_2 - 1)\cos\psi + L_3 + L_1$$
#
# A quadratic equation has two roots. They are the two branches of the linkage, which are the two
# ways to put it together. The paper takes the root with the minus sign.


# %%
def quadratic(r1, r2, r3, r4, psi):
    L1, L2, L3 = r1 / r2, r1 / r3, (r4**2 - r1**2 - r2**2 - r3**2) / (2 * r2 * r3)
    return (L2 + 1) * np.cos(psi) + L3 - L1, -2 * np.sin(psi), (L2 - 1) * np.cos(psi) + L3 + L1


def coupler_angle(*lengths_and_psi):
    KA, KB, KC = quadratic(*lengths_and_psi)
    return 2 * np.arctan2(-KB - np.sqrt(KB**2 - 4 * KA * KC), 2 * KA)


# %% [markdown]
# With $\theta$ we can place the coupler point at each of the 18 crank angles, and add up the
# squared distances from the targets. We do that for the paper's two designs, and compare with the
# kernel.


# %%
def fob(x0, y0, r1, r2, r3, r4, rcx, rcy, gamma, psi0):
    psi = psi0 + np.radians(20) * np.arange(18)
    theta = coupler_angle(r1, r2, r3, r4, psi)
    local = r2 * np.exp(1j * psi) + (rcx + 1j * rcy) * np.exp(1j * theta)
    point = x0 + 1j * y0 + np.exp(1j * gamma) * local
    return np.sum(np.abs(point - problems.TIMED.task.points) ** 2)


rows = [
    ["Table 4", printed.TABLE_4_FOB, fob(*printed.TABLE_4), problems.TIMED(printed.TABLE_4)],
    ["Table 5", printed.TABLE_5_FOB, fob(*printed.TABLE_5), problems.TIMED(printed.TABLE_5)],
]
Table(["design", "printed", "half-angle formula", "compiled kernel"], rows, digits=11)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
same = all(np.isclose(formula, kernel, rtol=1e-11, atol=0) for *_, formula, kernel in rows)
say(f"""The formula and the kernel {"agree" if same else "do not agree"} to eleven digits on both
designs.""")

# %% [markdown]
# ## The kernel: two circles
#
# The kernel never computes the angle $\theta$. It uses the fact that the rocker's pin lies on two
# circles. One has the radius $r_3$ and is centred on the crank's pin. The other has the radius
# $r_4$ and is centred on the rocker's pivot. Let $d$ be the vector from the first centre to the
# second. The point where the circles cross gives the direction of the coupler:
#
# $$e^{i\theta} = \frac{a + i\sqrt{r_3^2 |d|^2 - a^2}}{r_3 |d|^2}\, d,
# \qquad a = \frac{r_3^2 - r_4^2 + |d|^2}{2}$$
#
# This is fast, because it needs one square root and no sine, cosine or arctangent.
#
# We now compare the two ways on 5,000 random linkages. They should give the same fob. They should
# also agree on which linkages cannot be put together, and so have no fob.

# %% tags=["method"]
low, high = np.transpose(printed.FIRST_STAGE_BOUNDS)
vectors = np.random.default_rng(seed).uniform(low, high, (5000, 10))
with np.errstate(invalid="ignore"):
    by_formula = np.array([fob(*vector) for vector in vectors])
by_kernel = problems.TIMED(vectors)
agree = np.isclose(by_formula, by_kernel, rtol=1e-8, equal_nan=True)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The two ways agree on {agree.sum():,} of {len(agree):,} linkages, to eight digits. They
could compute a fob for {np.isfinite(by_kernel).sum():,} of the linkages.""")

# %% [markdown]
# ## Where the formula fails
#
# The quadratic formula divides by $2 K_A$. At some crank angles $K_A$ is zero, and the formula can
# become $0/0$. Nothing is wrong with the linkage there: only the formula fails. Here is an example,
# with the crank at 90°.

# %% tags=["method"]
lengths, psi = (2, 4, 1, 5), np.pi / 2
KA, KB, KC = quadratic(*lengths, psi)
numerator = -KB - np.sqrt(KB**2 - 4 * KA * KC)
theta = FourBar(0, 0, *lengths, 0, 0, 0).pose(psi).theta

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The half-angle formula divides {numerator:z.3f} by {2 * KA:z.3f}. Both numbers are zero,
apart from rounding. Its answer then depends only on the computer's rounding errors. The two circles
have no such problem, and give θ =
{np.degrees(theta):.4f}°.""")

# %% [markdown]
# A search almost never meets exactly such an angle, so the paper's results are not affected. As a
# further check, the project's tests compare the kernel with 40 values from the paper's own Fortran
# program.

# %% [markdown]
# ## Exercises
#
# Run the notebook first, because the exercises use its variables and functions. Try each exercise
# before you open its solution. To run a solution, copy its code into a new cell.

# %% [markdown]
# ### Exercise 1. Predict: take the other root
#
# Change the minus sign before the square root in `coupler_angle` to a plus sign. Can the linkage of
# Table 5 still be put together at all 18 crank angles? Will its fob stay the same, change a little,
# or change a lot? Predict first, and then compute it.
#
# <details><summary>Solution</summary>
#
# The number under the square root does not change. So the linkage can be put together at the same
# crank angles as before.
#
# But the other root is the other branch. The coupler and the rocker are mirrored in the line from
# the crank's pin to the rocker's pivot. The coupler point then draws another curve, and the fob is
# more than 500 times as large. So the lengths alone do not describe a design. You must also say
# which branch you mean.
#
# ```python
# x0, y0, r1, r2, r3, r4, rcx, rcy, gamma, psi0 = printed.TABLE_5
# crank = psi0 + np.radians(20) * np.arange(18)
# A, B, C = quadratic(r1, r2, r3, r4, crank)
# other = 2 * np.arctan2(-B + np.sqrt(B**2 - 4 * A * C), 2 * A)
# assert np.isfinite(other).all()
# both = other + coupler_angle(r1, r2, r3, r4, crank)
# mirror = np.angle(r1 - r2 * np.exp(1j * crank))  # from the crank's pin to the rocker's pivot
# assert np.allclose(np.exp(1j * both), np.exp(2j * mirror))
#
# local = r2 * np.exp(1j * crank) + (rcx + 1j * rcy) * np.exp(1j * other)
# point = x0 + 1j * y0 + np.exp(1j * gamma) * local
# assert np.allclose(point, FourBar(*printed.TABLE_5[:9], branch=1).pose(crank).point)
# assert np.sum(abs(point - problems.TIMED.task.points) ** 2) > 500 * fob(*printed.TABLE_5)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2. Derive: where the two circles cross
#
# Derive the kernel's formula for $e^{i\theta}$. Put the crank's pin at the origin, and lay $d$
# along the $x$ axis. Write down the equations of the two circles, and find the point $(u, v)$ where
# they cross. Then turn your answer so that $d$ may have any direction. What does a negative number
# under the square root mean?
#
# <details><summary>Solution</summary>
#
# The two circles are
#
# $$u^2 + v^2 = r_3^2, \qquad (u - |d|)^2 + v^2 = r_4^2$$
#
# Subtract the second equation from the first. The squares of $u$ and $v$ cancel, which leaves
#
# $$u = \frac{r_3^2 - r_4^2 + |d|^2}{2\,|d|} = \frac{a}{|d|}$$
#
# The first circle then gives $v = \sqrt{r_3^2 - u^2}$, on the paper's branch. The coupler is
# $u + iv$. Divide it by $r_3$ to get its direction. Multiply it by $d / |d|$ to turn it with $d$.
# The result is the kernel's formula.
#
# A negative number under the root means that the circles do not cross. The coupler and the rocker
# then cannot be joined.
#
# ```python
# def by_circles(r1, r2, r3, r4, psi):
#     d = r1 - r2 * np.exp(1j * psi)
#     u = (r3**2 - r4**2 + abs(d) ** 2) / (2 * abs(d))
#     with np.errstate(invalid="ignore"):
#         v = np.sqrt(r3**2 - u**2)
#     return (u + 1j * v) / r3 * d / abs(d)
#
#
# turn, links = np.radians(range(360)), printed.TABLE_5[2:6]
# assert np.allclose(by_circles(*links, turn), np.exp(1j * coupler_angle(*links, turn)))
# assert np.isnan(by_circles(4, 3, 1, 1, np.pi))  # two links of 1 cannot bridge a gap of 7
# ```
#
# </details>

# %% [markdown]
# ### Exercise 3. Code: mend the formula
#
# Write a new version of `coupler_angle` that also works for the lengths (2, 4, 1, 5) with the crank
# at 90°. It must still use $K_A$, $K_B$ and $K_C$. Test it against `FourBar` at 90° and at other
# angles.
#
# *Hint:* let $S = \sqrt{K_B^2 - 4 K_A K_C}$. Multiply the top and the bottom of
# $t = (-K_B - S) / (2 K_A)$ by $-K_B + S$. Can the new fraction become $0/0$ too?
#
# <details><summary>Solution</summary>
#
# The top becomes $K_B^2 - S^2 = 4 K_A K_C$. So $K_A$ cancels, and
#
# $$t = \frac{2 K_C}{-K_B + S}$$
#
# In the example, this gives $t = 0.5$, and so θ = 53.13°.
#
# The new fraction has its own weak place. It becomes $0/0$ when $K_C$ is zero and $K_B$ is
# positive. The old fraction becomes $0/0$ when $K_A$ is zero and $K_B$ is negative. So we choose
# between the two fractions by the sign of $K_B$.
#
# ```python
# def mended(*lengths_and_psi):
#     KA, KB, KC = quadratic(*lengths_and_psi)
#     S = np.sqrt(KB**2 - 4 * KA * KC)
#     return 2 * np.where(KB < 0, np.arctan2(2 * KC, -KB + S), np.arctan2(-KB - S, 2 * KA))
#
#
# angle = mended(2, 4, 1, 5, np.pi / 2)
# assert np.isclose(np.tan(angle / 2), 0.5) and round(np.degrees(angle), 2) == 53.13
#
# cases = [
#     ((2, 4, 1, 5), np.pi / 2),  # the old fraction fails here
#     ((5, 4, 2, 5), -np.pi / 2),  # the new fraction would fail here
#     (printed.TABLE_5[2:6], np.radians(range(360))),
# ]
# for links, crank in cases:
#     expected = FourBar(0, 0, *links, 0, 0, 0).pose(crank).theta
#     assert np.allclose(np.exp(1j * mended(*links, crank)), np.exp(1j * expected))
# A, B, C = quadratic(5, 4, 2, 5, -np.pi / 2)
# assert np.allclose([2 * C, -B + np.sqrt(B**2 - 4 * A * C)], 0)
# ```
#
# </details>

# %% [markdown]
# Next: [Appendix B](appendix_b_animation.ipynb).
