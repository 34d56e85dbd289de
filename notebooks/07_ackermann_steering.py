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
# The inner front wheel runs on a tighter circle than the outer, so it must turn further. With
# track $w$ and wheelbase $l$, that is the **Ackermann condition**:
#
# $$\cot\delta_o - \cot\delta_i = \frac{w}{l}$$
#
# We look for a linkage that ties the two wheels together in nearly this way.

# %% tags=["parameters"]
seed = 0
budget = 1.0  # the share of the full number of generations to run
output_dir = "results"

# %%
import numpy as np

from mechsynth_core import SteeringViewer
from mechsynth_core.kinematics.steering import tightest_turn
from mechsynth_core.paper import printed, problems, recipes
from mechsynth_core.paper.scorecard import claims_table
from mechsynth_core.paper.steering_claims import steering_claims, table_8
from mechsynth_core.table import Table
from mechsynth_core.views.notebook import Outputs, Picture
from mechsynth_core.views.plots.designs import steering_figure
from mechsynth_core.views.plots.diagrams import vehicle_figure, watt_figure
from mechsynth_core.views.plots.runs import convergence_figure

out = Outputs(output_dir)
vehicle = printed.TRACK, printed.WHEELBASE, printed.TURNING_RADIUS
out.figure("figure_5_vehicle", vehicle_figure(*vehicle, printed.CENTER_OF_MASS))

# %% [markdown]
# **Figure 5.** The vehicle turning about $O$. Its centre of mass $C$ is $a$ ahead of the rear
# axle, and runs on the radius $R$.
#
# ## How far must the wheels turn?
#
# The paper's vehicle has $w = 1$ m, $l = 1.8$ m, $R = 2.5$ m and $a = 0.45$ m. From the figure,
# $R_1^2 = R^2 - a^2$, and the wheel angles follow from right triangles. So does $\delta_M$, the
# angle of an imaginary wheel in the middle of the axle:
#
# $$\cot\delta_M = \frac{\cot\delta_o + \cot\delta_i}{2}, \qquad R_1 = l \cot\delta_M$$


# %%
def turn_figures(a):
    turn = tightest_turn(*vehicle, center_of_mass=a)
    return turn.rear_radius, *np.degrees([turn.mean, turn.inner, turn.outer])


names = "R1 (m)", "δ_M (°)", "δ_i (°)", "δ_o (°)"
in_print = (
    printed.REAR_RADIUS,
    printed.MEAN_ANGLE_DEG,
    printed.INNER_ANGLE_DEG,
    printed.OUTER_ANGLE_DEG,
)
stated, scaled = turn_figures(0.45), turn_figures(0.45 * printed.WHEELBASE)
header = ["", "printed", "with a = 0.45 m", "with a = 0.45 l"]
Table(header, zip(names, in_print, stated, scaled, strict=True), digits=6)

# %% [markdown]
# The printed figures belong to $a = 0.45\,l$, so "0.45 m" is probably a share of the wheelbase.
# The paper also misprints the two equations above, the first without its left cotangent and the
# second with a cosine. The scorecard at the end evaluates them both ways.
#
# ## The linkage
#
# A Watt six-bar is two four-bars in series. The left wheel's arm drives a central bell crank
# through a tie rod, and the bell crank drives the right wheel's arm. It is symmetric, so three
# numbers describe it.

# %%
out.figure("figure_6_watt_linkage", watt_figure())

# %% [markdown]
# **Figure 6.** The linkage straight ahead. A negative $x$ swaps the bell crank's pins, so that the
# tie rods cross. The paper defines $h$, $x$ and $\xi$ only in a figure that we did not have; Table
# 8 below is the evidence that this reading is right.
#
# The objective is the mean squared error of the right wheel, as the left one sweeps from −35° to
# 45° in steps of 0.1°:
#
# $$fob = \frac{1}{n} \sum_k \left( \delta_2 - \delta_{ack} \right)^2,
# \qquad \cot\delta_{ack} = \cot\delta_1 + \frac{w}{l}$$
#
# ## 1. The printed design

# %%
design = problems.STEERING.design(printed.TABLE_7)
header = ["h (m)", "x (m)", "ξ (rad)", "fob, printed", "fob, computed"]
row = [*printed.TABLE_7, printed.STEERING_FOB, design.fob]
out.table("table_7_steering_design", Table(header, [row], "Table 7. The printed design", digits=6))

# %%
out.table("table_8_steering_angles", table_8())

# %% [markdown]
# The $\delta_2$ column comes out to its last digit. The $\delta_{ack}$ column does so only with
# $w/l$ rounded to 0.56. Might that rounding, or another range or step, also explain the printed
# fob?

# %%
readings = {
    "as stated": {},
    "w/l = 0.56": {"wheelbase": 1 / 0.56},
    "steps of 1°": {"step_deg": 1},
    "steps of 5°": {"step_deg": 5},
    "Table 8's angles": {"start_deg": -30, "stop_deg": 40, "step_deg": 10},
    "−30° to 40°": {"start_deg": -30, "stop_deg": 40},
    "−35° to 35°": {"stop_deg": 35},
    "the printed lock, −32.1° to 44°": {"start_deg": -32.1, "stop_deg": 44},
    "0° to 45°": {"start_deg": 0},
}
rows = [
    [name, problems.steering_objective(**how).design(printed.TABLE_7).fob]
    for name, how in readings.items()
]
Table(["reading", "fob of Table 7"], rows, f"The paper prints {printed.STEERING_FOB}", digits=4)

# %% [markdown]
# None of them gives it.
#
# ## 2. The paper's method, from a random start
#
# The paper gives bounds but no budget; we take 30 individuals and 2,000 generations. This time we
# enforce the bounds, to learn what is possible inside them.

# %%
runs = {Cr: recipes.run_steering(Cr, seed, budget) for Cr in recipes.RATES}
histories = {f"Cr = {Cr}": [run.history] for Cr, run in runs.items()}
Picture(convergence_figure(histories, printed.STEERING_FOB))

# %%
run = runs[printed.CROSSOVER]
ours = problems.STEERING.design(run.x)
low, high = np.transpose(printed.STEERING_BOUNDS)
vectors = {
    "lower bound, printed": low,
    "upper bound, printed": high,
    "Table 7, printed": printed.TABLE_7,
}
rows = [[name, h, x, np.degrees(xi), None] for name, (h, x, xi) in vectors.items()]
rows += [
    [f"DE, Cr = {Cr}", *each.x[:2], np.degrees(each.x[2]), each.fun] for Cr, each in runs.items()
]
Table(["", "h (m)", "x (m)", "ξ (°)", "fob"], rows)

# %% [markdown]
# Table 7's $\xi$ is below the paper's own lower bound, as open bounds allow. Inside the bounds,
# the optimum presses against two of them.
#
# ## 3. Checks
#
# Steering only rocks, so Grashof's condition does not apply. Instead both loops must assemble over
# the whole range, and the right wheel must always follow the left.

# %%
designs = {"Table 7": design, "our run": ours}
Table(
    [
        "design",
        "assembles throughout",
        "δ2 rises with δ1",
        "worst transmission angle (°)",
        "largest error (°)",
    ],
    [
        [
            name,
            np.isfinite(d.errors).all(),
            (np.diff(d.poses.delta2) > 0).all(),
            d.transmission_deg,
            d.max_error_deg,
        ]
        for name, d in designs.items()
    ],
    digits=3,
)

# %%
out.figure("figure_7_steering_mechanism", steering_figure(designs))

# %% [markdown]
# **Figure 7.** Table 7's mechanism, and the error of both designs. Straight ahead, the crossed tie
# rods lie on one line.

# %%
SteeringViewer(design, "Table 7")

# %%
claims_table(steering_claims(run), "This section's rows of the scorecard")

# %% [markdown]
# **Try:** lower $\xi$ in the viewer, further than the paper's bounds allow. For your own vehicle,
# see [design your own](design_your_own.ipynb).
#
# Next: [8. Conclusions](08_conclusions.ipynb).
