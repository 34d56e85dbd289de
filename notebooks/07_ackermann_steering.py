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
# # 7. Ackermann steering
#
# In a slow turn, a car's wheels roll without slipping only if all their axes meet in one point.
# The inner front wheel runs on a tighter circle than the outer, so its angle $\delta_i$ must be
# larger than the outer's $\delta_o$. With the **track** $w$ between the wheels and the
# **wheelbase** $l$ between the axles, that is the **Ackermann condition**:
#
# $$\cot\delta_o - \cot\delta_i = \frac{w}{l}$$
#
# We look for a linkage that ties the two wheels together in nearly this way. Only the objective is
# new: the optimiser stays as it is.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
import numpy as np

from mechsynth import (
    Outputs,
    Picture,
    Scorecard,
    SteeringViewer,
    Study,
    Table,
    differential_evolution,
    figures,
    printed,
    problems,
    recipes,
    remarks,
    say,
    watched,
)

out = Outputs(output_dir)
track, wheelbase, R = printed.TRACK, printed.WHEELBASE, printed.TURNING_RADIUS
out.figure("figure_5_vehicle", figures.vehicle_figure(track, wheelbase, R, printed.CENTER_OF_MASS))

# %% [markdown]
# **Figure 5.** The vehicle turning about $O$. Its centre of mass $C$ is $a$ ahead of the rear
# axle, and runs on the radius $R$.
#
# ## How far the wheels must turn
#
# The paper's vehicle has $w = 1$ m, $l = 1.8$ m, $R = 2.5$ m and $a = 0.45$ m. From the figure,
# $R_1^2 = R^2 - a^2$, and the wheel angles follow from right triangles. So does $\delta_M$, the
# angle of an imaginary wheel in the middle of the axle:
#
# $$\cot\delta_M = \frac{\cot\delta_o + \cot\delta_i}{2} = \frac{R_1}{l}$$


# %%
def turn(a):
    """R1, and δ_M, δ_i and δ_o in degrees."""
    R1 = np.sqrt(R**2 - a**2)
    return R1, *np.degrees(np.arctan2(wheelbase, [R1, R1 - track / 2, R1 + track / 2]))


# %%
names = "R1 (m)", "δ_M (°)", "δ_i (°)", "δ_o (°)"
in_print = (
    printed.REAR_RADIUS,
    printed.MEAN_ANGLE_DEG,
    printed.INNER_ANGLE_DEG,
    printed.OUTER_ANGLE_DEG,
)
stated, scaled = turn(0.45), turn(0.45 * wheelbase)
header = ["", "printed", "with a = 0.45 m", "with a = 0.45 l"]
Table(header, zip(names, in_print, stated, scaled, strict=True), digits=6)

# %% jupyter={"source_hidden": true}
gaps = [np.abs(np.divide(each, np.float64(in_print)) - 1).max() for each in (stated, scaled)]
say(f"""With $a = 0.45$ m the figures are up to {gaps[0]:.1%} off, and with $a = 0.45\\,l$ only
{gaps[1]:.4%}. So "0.45 m" is a share of the wheelbase: one slip, with four consequences.

The paper also misprints the relation above, twice. Without its left cotangent it would give
δ_M = {np.degrees(scaled[0] / wheelbase):.1f}°, and with a cosine for that cotangent,
R1 = {wheelbase * np.cos(np.radians(scaled[1])):.2f} m. Its own figures follow the right one.""")

# %% [markdown]
# ## The linkage
#
# A **Watt six-bar** is two four-bars in series. Each wheel swivels about its **kingpin**, with a
# **steering arm** fixed to it. The left arm drives a central lever, the **bell crank**, through a
# **tie rod**, and the bell crank drives the right arm through another. It is symmetric, so three
# numbers describe it: $h$, $x$ and $\xi$.

# %%
out.figure("figure_6_watt_linkage", figures.watt_figure())

# %% [markdown]
# **Figure 6.** The linkage straight ahead. The left wheel turns by $\delta_1$ and the right by
# $\delta_2$. A negative $x$ swaps the bell crank's pins, so that the tie rods cross. The paper
# defines $h$, $x$ and $\xi$ only in a figure that we did not have; Table 8 below is the evidence
# that this reading is right.
#
# Each loop is solved as in [section 3](03_notation.ipynb#The-position), by the law of cosines, on
# the branch that it has straight ahead.


# %%
def follow(pivot, pin, out_pin, out_pivot, angle):
    """How far a four-bar's output turns when its input turns by `angle` from this pose."""
    rod, link = abs(out_pin - pin), out_pin - out_pivot
    d = pivot + (pin - pivot) * np.exp(1j * angle) - out_pivot
    alpha = np.arccos((abs(link) ** 2 + abs(d) ** 2 - rod**2) / (2 * abs(link) * abs(d)))
    branch = np.sign(np.angle(link / (pin - out_pivot)))
    return np.angle(d * np.exp(1j * branch * alpha) / link)


def delta2(h, x, xi, delta1):
    kingpin, tip, pin = track / 2, track / 2 - h * np.tan(xi) + 1j * h, x / 2 + 1j * h
    bell_crank = follow(-kingpin, -np.conj(tip), -np.conj(pin), 0, delta1)  # the mirror image
    return follow(0, pin, tip, kingpin, bell_crank)


# %% [markdown]
# The right wheel should be at the Ackermann angle $\delta_{ack}$. The objective is its mean
# squared error, as the left wheel sweeps from −35° to 45° in steps of 0.1°:
#
# $$\cot\delta_{ack} = \cot\delta_1 + \frac{w}{l}$$
#
# $$fob = \frac{1}{n} \sum \left( \delta_2 - \delta_{ack} \right)^2$$


# %%
def ackermann(delta1, ratio=track / wheelbase):
    return np.arctan2(np.sin(delta1), np.cos(delta1) + ratio * np.sin(delta1))  # safe at δ1 = 0


def fob(vector, start=-35, stop=45, step=0.1, ratio=track / wheelbase):
    delta1 = np.radians(np.arange(start, stop + step / 2, step))
    return np.mean((delta2(*vector, delta1) - ackermann(delta1, ratio)) ** 2)


# %% [markdown]
# `problems.STEERING` is that objective compiled. We compare the two on random vectors within the
# paper's bounds.

# %% tags=["method"]
bounds = [(0.1, 0.45), (-0.5, 0.2), (np.radians(13), np.radians(30))]  # h, x and ξ, as printed
objective = problems.STEERING
vectors = np.random.default_rng(seed).uniform(*np.transpose(bounds), (300, 3))
with np.errstate(invalid="ignore"):
    plain = np.array([fob(vector) for vector in vectors])
agree = np.isclose(plain, objective(vectors), rtol=1e-8, equal_nan=True)

# %% jupyter={"source_hidden": true}
say(f"""They agree on {agree.sum()} of {len(agree)}, of which {np.isfinite(plain).sum()} can be
assembled over the whole range.""")

# %% [markdown]
# ## The printed design

# %%
design = objective.design(printed.TABLE_7)
header = ["h (m)", "x (m)", "ξ (rad)", "fob, printed", "fob, computed"]
row = [*printed.TABLE_7, printed.STEERING_FOB, design.fob]
out.table("table_7_steering_design", Table(header, [row], "Table 7. The printed design", digits=6))

# %% jupyter={"source_hidden": true}
say(f"""Its fob is {design.fob / float(printed.STEERING_FOB) - 1:.0%} above the printed one. Its
ξ is {np.degrees(printed.TABLE_7[2]):.1f}°, just under the bound of 13°: as in Table 6, an
individual has left the bounds.""")

# %%
degrees, printed_ack, printed_delta2 = np.transpose(printed.TABLE_8)
delta1 = np.radians(degrees)
columns = {
    "δ_ack printed": printed_ack,
    "δ_ack computed": np.degrees(ackermann(delta1)),
    "δ_ack with w/l = 0.56": np.degrees(ackermann(delta1, ratio=0.56)),
    "δ2 printed": printed_delta2,
    "δ2 computed": np.degrees(delta2(*printed.TABLE_7, delta1)),
}
rows = [[d, *(f"{each[k]:z.4f}" for each in columns.values())] for k, d in enumerate(degrees)]
title = "Table 8. Wheel angles of Table 7's design, in degrees"
out.table("table_8_steering_angles", Table(["δ1", *columns], rows, title))

# %% jupyter={"source_hidden": true}
_, exact, rounded, _, generated = columns.values()
say(f"""The δ2 column comes out within {np.abs(generated - printed_delta2).max():.4f}°. The
Ackermann column is up to {np.abs(exact - printed_ack).max():.2f}° off, but within
{np.abs(rounded - printed_ack).max():.4f}° with $w/l$ rounded to 0.56. Might that rounding, or
another range or step, also explain the printed fob?""")

# %%
readings = {
    "as stated": {},
    "w/l = 0.56": {"ratio": 0.56},
    "steps of 1°": {"step": 1},
    "steps of 5°": {"step": 5},
    "Table 8's angles": {"start": -30, "stop": 40, "step": 10},
    "−30° to 40°": {"start": -30, "stop": 40},
    "−35° to 35°": {"stop": 35},
    "the tightest turn, −32.1° to 44°": {"start": -32.1, "stop": 44},
    "0° to 45°": {"start": 0},
}
fobs = {name: fob(printed.TABLE_7, **how) for name, how in readings.items()}
Table(["reading", "fob of Table 7"], fobs.items(), digits=4)

# %% jupyter={"source_hidden": true}
gap = min(abs(value / float(printed.STEERING_FOB) - 1) for value in fobs.values())
say(f"Even the nearest is {gap:.1%} away from the printed {printed.STEERING_FOB}.")

# %% [markdown]
# ## The search
#
# There are no angles to sort and no crank to turn fully, so this is plain DE. The paper gives no
# budget; we take 30 individuals and 2,000 generations. We run it with the bounds open, as before,
# and also with them enforced.

# %% tags=["method"]
generations = recipes.scaled_generations(2000, budget)
options = {"population": 30, "generations": generations, "crossover": 0.3, "rng": seed}
free, inside = (
    differential_evolution(objective, bounds, enforce_bounds=enforce, **options)
    for enforce in watched([False, True])
)

# %%
histories = {"bounds open": [free.history], "bounds enforced": [inside.history]}
Picture(figures.convergence_figure(histories, printed.STEERING_FOB))

# %% jupyter={"source_hidden": true}
stored = Study("other-searches").one("steering", "paper", 0.3)
say(f"""Inside the bounds the search ends at {inside.fun:.4g}, against Table 7's {design.fob:.4g}.
The worst of our {len(stored.rows)} stored seeds ends at {stored.fob.max():.4g}.
With the bounds open it gets to {free.fun:.2g}. What has it found?""")

# %%
low, high = np.transpose(bounds)
vectors = {
    "lower bound, printed": low,
    "upper bound, printed": high,
    "Table 7, printed": printed.TABLE_7,
    "bounds enforced": inside.x,
    "bounds open": free.x,
}
rows = [[name, h, x, np.degrees(xi)] for name, (h, x, xi) in vectors.items()]
Table(["", "h (m)", "x (m)", "ξ (°)"], rows, digits=4)

# %% jupyter={"source_hidden": true}
pressed = (np.isclose(inside.x, low) | np.isclose(inside.x, high)).sum()
verdict = ": a fine number, and no use to anyone" if abs(free.x[1]) > track else ""
say(f"""Left free, the search makes the bell crank {abs(free.x[1]):.1f} m wide, on a track of
{track:g} m{verdict}. We go on with the other result, which presses against {pressed} of the
bounds.""")

# %% [markdown]
# ## Checks
#
# Steering only rocks, so Grashof's condition does not apply. Instead both loops must assemble over
# the whole range, and the right wheel must always follow the left.

# %%
designs = {"Table 7": design, "our run": objective.design(inside.x)}
checks = {
    "assembles throughout": lambda d: np.isfinite(d.errors).all(),
    "δ2 rises with δ1": lambda d: (np.diff(d.poses.delta2) > 0).all(),
    "worst transmission angle (°)": lambda d: d.transmission_deg,
    "largest error (°)": lambda d: d.max_error_deg,
}
rows = [[name, *map(check, designs.values())] for name, check in checks.items()]
Table(["check", *designs], rows, digits=3)

# %% jupyter={"source_hidden": true}
passing = sum(all(row[k] for row in rows[:2]) for k in (1, 2))
say(f"""{remarks.share(passing, 2).capitalize()} designs pass. Table 7's transmission angle falls to
{design.transmission_deg:.0f}°, where 40° is customary.""")

# %%
out.figure("figure_7_steering_mechanism", figures.steering_figure(designs))

# %% jupyter={"source_hidden": true}
errors, where = np.degrees(np.abs(design.errors)), np.degrees(design.delta1)
say(f"""**Figure 7.** Table 7's mechanism, and the error of both designs. Straight ahead, the
crossed tie rods lie on one line. Table 7's error is within 1° over {np.mean(errors < 1):.0%} of the
range, and grows to {errors.max():.1f}° at δ1 = {where[errors.argmax()]:.0f}°.""")

# %%
SteeringViewer(design, "Table 7")

# %% [markdown]
# Table 7 in motion. The closer the wheels' axes come to meeting in one point, the less the tyres
# slip.

# %% [markdown] tags=["live"]
# Lower $\xi$ with its slider, further than the paper's bounds allow, and watch the error.

# %% [markdown]
# ## This section's score

# %%
scorecard = Scorecard.compute(seed).shown_in("07")
scorecard

# %% jupyter={"source_hidden": true}
say(f"{scorecard.tally}. [Section 8](08_conclusions.ipynb#The-rules) gives the rules.")

# %% [markdown]
# **Try** tie rods that do not cross. How much worse is the best such linkage?
#
# ```python
# uncrossed = [bounds[0], (0, 0.2), bounds[2]]
# objective.design(differential_evolution(objective, uncrossed, generations=300, rng=seed).x)
# ```
#
# For your own vehicle, see [design your own](design_your_own.ipynb).
#
# Next: [8. Conclusions](08_conclusions.ipynb).
