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
# In this notebook you will learn:
#
# - the formula with which the paper finds the coupler's angle;
# - the faster formula that this package uses;
# - the one place where the paper's formula fails.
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
#
# Next: [Appendix B](appendix_b_animation.ipynb).
