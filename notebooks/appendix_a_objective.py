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
# Published values of fob disagreed, so the paper lists a Fortran program for the timed task. Here
# we derive its formula, write it in NumPy, and compare it with the compiled kernel that the other
# notebooks run. `budget` has no effect here.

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
# Square the loop equation of [section 3](03_notation.ipynb) to remove $\phi$, and substitute
# $t = \tan(\theta/2)$. What remains is a quadratic, $K_A t^2 + K_B t + K_C = 0$, where
#
# $$L_1 = \frac{r_1}{r_2}, \qquad L_2 = \frac{r_1}{r_3},
# \qquad L_3 = \frac{r_4^2 - r_1^2 - r_2^2 - r_3^2}{2 r_2 r_3}$$
#
# $$K_A = (L_2 + 1)\cos\psi + L_3 - L_1, \qquad K_B = -2\sin\psi$$
#
# $$K_C = (L_2 - 1)\cos\psi + L_3 + L_1$$
#
# Its two roots are the two branches. The paper takes the one with the minus sign.


# %%
def quadratic(r1, r2, r3, r4, psi):
    L1, L2, L3 = r1 / r2, r1 / r3, (r4**2 - r1**2 - r2**2 - r3**2) / (2 * r2 * r3)
    return (L2 + 1) * np.cos(psi) + L3 - L1, -2 * np.sin(psi), (L2 - 1) * np.cos(psi) + L3 + L1


def coupler_angle(*lengths_and_psi):
    KA, KB, KC = quadratic(*lengths_and_psi)
    return 2 * np.arctan2(-KB - np.sqrt(KB**2 - 4 * KA * KC), 2 * KA)


# %% [markdown]
# The objective is then the coupler point's squared distance from each target, summed.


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

# %% jupyter={"source_hidden": true}
same = all(
    np.isclose(by_formula, compiled, rtol=1e-11, atol=0) for *_, by_formula, compiled in rows
)
say(f"Formula and kernel {'agree' if same else 'do not agree'} to eleven digits on both designs.")

# %% [markdown]
# ## The kernel: two circles
#
# The kernel never finds $\theta$. Let $d$ be the vector from the crank's pin to the rocker's
# pivot. Intersecting the two circles gives the coupler's direction at once:
#
# $$e^{i\theta} = \frac{a + i\sqrt{r_3^2 |d|^2 - a^2}}{r_3 |d|^2}\, d,
# \qquad a = \frac{r_3^2 - r_4^2 + |d|^2}{2}$$
#
# That is one square root and no trigonometry for each target. Do the two agree on random linkages,
# including which of them cannot be assembled?

# %% tags=["method"]
low, high = np.transpose(printed.FIRST_STAGE_BOUNDS)
vectors = np.random.default_rng(seed).uniform(low, high, (5000, 10))
with np.errstate(invalid="ignore"):
    by_formula = np.array([fob(*vector) for vector in vectors])
by_kernel = problems.TIMED(vectors)
agree = np.isclose(by_formula, by_kernel, rtol=1e-8, equal_nan=True)

# %% jupyter={"source_hidden": true}
assembled = np.isfinite(by_kernel).sum()
say(f"They agree to eight digits on {agree.sum()} of {len(agree)}, of which {assembled} assemble.")

# %% [markdown]
# ## Where the formula fails
#
# When $K_A = 0$ the quadratic loses a root, and the formula can become $0/0$. Nothing is wrong
# with the linkage there. These lengths meet such a place with the crank at 90°:

# %% tags=["method"]
lengths, psi = (2, 4, 1, 5), np.pi / 2
KA, KB, KC = quadratic(*lengths, psi)
numerator = -KB - np.sqrt(KB**2 - 4 * KA * KC)
theta = FourBar(0, 0, *lengths, 0, 0, 0).pose(psi).theta

# %% jupyter={"source_hidden": true}
say(f"""The formula divides {numerator:z.12f} by {2 * KA:z.12f}, so rounding decides its answer.
The two circles give θ = {np.degrees(theta):.4f}°.""")

# %% [markdown]
# A search rarely lands on exactly such an angle, so the paper's results are not affected. The
# project's tests also hold the kernel to 40 values from the paper's own Fortran program.
#
# Next: [Appendix B](appendix_b_animation.ipynb).
