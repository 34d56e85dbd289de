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
# After this notebook you will be able to:
#
# - work out how far each front wheel of a car must turn;
# - compute the position of a steering linkage, and its error;
# - design the steering for another vehicle with the same search;
# - recognise bounds that contain no working linkage.
#
# In a slow turn, all four wheels of a car should circle round the same point. If they do not, the
# tyres slip. The inner front wheel runs on a smaller circle than the outer one. So its steering
# angle $\delta_i$ must be larger than the outer wheel's angle $\delta_o$.
#
# The distance between the left and right wheels is the **track** $w$. The distance between the
# front and rear axles is the **wheelbase** $l$. The wheels roll without slipping if they meet the
# **Ackermann condition**, where $\cot$ means $1 / \tan$:
#
# $$\cot\delta_o - \cot\delta_i = \frac{w}{l}$$
#
# We want a linkage that connects the two front wheels so that they nearly meet this condition. We
# need a new objective for that. The search is still
# [differential evolution](02_differential_evolution.ipynb) (DE).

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
# **Figure 5.** The vehicle, seen from above, turns round the point $O$. Its centre of mass $C$ lies
# a distance $a$ in front of the rear axle, and moves on a circle of radius $R$. The middle of the
# rear axle moves on a circle of radius $R_1$.
#
# ## How far the wheels must turn
#
# The paper's vehicle has $w = 1$ m, $l = 1.8$ m and $a = 0.45$ m. Its tightest turn has $R = 2.5$
# m. Pythagoras gives $R_1^2 = R^2 - a^2$. Each wheel's angle then follows from a right triangle
# with one corner at $O$. The paper also uses $\delta_M$, the angle of an imaginary wheel in the
# middle of the front axle:
#
# $$\cot\delta_M = \frac{\cot\delta_o + \cot\delta_i}{2} = \frac{R_1}{l}$$
#
# We compute these values twice. First we take $a = 0.45$ m, as the paper says. Then we take $a$ as
# 0.45 of the wheelbase.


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

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
gaps = [np.abs(np.divide(each, np.float64(in_print)) - 1).max() for each in (stated, scaled)]
say(f"""With $a = 0.45$ m, our values differ from the printed ones by up to {gaps[0]:.1%}. With
$a = 0.45\\,l$, they differ by only {gaps[1]:.4%}. So the paper writes "0.45 m", but it computed
with 0.45 of the wheelbase. This one slip explains all four values.

The paper also has two misprints in the equation above. In one place it writes δ_M in place of cot
δ_M, which would give δ_M = {np.degrees(scaled[0] / wheelbase):.1f}°. In another it writes cos δ_M
in place of cot δ_M, which would give R1 = {wheelbase * np.cos(np.radians(scaled[1])):.2f} m. Its
printed values come from the correct equation.""")

# %% [markdown]
# ## The linkage
#
# The paper uses a **Watt six-bar**, which is two four-bars in a row: the output of the first is the
# input of the second. In a car, the parts have these names:
#
# - Each wheel swivels on a pivot called the **kingpin**.
# - A **steering arm** is fixed to each wheel, and turns with it.
# - The **bell crank** is a lever on a pivot in the middle of the axle.
# - A **tie rod** joins each steering arm to the bell crank.
#
# So the left wheel turns the bell crank, and the bell crank turns the right wheel.

# %%
out.figure("figure_6_watt_linkage", figures.watt_figure())

# %% [markdown]
# **Figure 6.** The linkage with the wheels straight ahead. The left wheel turns by $\delta_1$, and
# the right wheel by $\delta_2$. The linkage is symmetric, so three numbers describe it:
#
# - $h$ is how far the tie rods lie in front of the axle.
# - $x$ is the distance between the two pins of the bell crank. If $x$ is negative, the pins change
#   sides, and the tie rods cross.
# - $\xi$ is the angle by which the steering arms lean inwards.
#
# The paper defines these three only in a figure that we did not have. We will test our reading of
# them against the paper's Table 8.
#
# To find $\delta_2$, we solve the left four-bar and then the right one. For each we use the law of
# cosines, as in [section 3](03_notation.ipynb#The-position). Each four-bar stays on the branch that
# it has when the wheels are straight.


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
# For each angle $\delta_1$ of the left wheel, the Ackermann condition gives the ideal angle
# $\delta_{ack}$ of the right wheel:
#
# $$\cot\delta_{ack} = \cot\delta_1 + \frac{w}{l}$$
#
# We turn the left wheel from −35° to 45°, in steps of 0.1°. At each of these $n$ angles, we measure
# the error of the right wheel, in radians. The objective, fob, is the mean of the squared errors:
#
# $$fob = \frac{1}{n} \sum \left( \delta_2 - \delta_{ack} \right)^2$$


# %%
def ackermann(delta1, ratio=track / wheelbase):
    return np.arctan2(np.sin(delta1), np.cos(delta1) + ratio * np.sin(delta1))  # safe at δ1 = 0


def fob(vector, start=-35, stop=45, step=0.1, ratio=track / wheelbase):
    delta1 = np.radians(np.arange(start, stop + step / 2, step))
    return np.mean((delta2(*vector, delta1) - ackermann(delta1, ratio)) ** 2)


# %% [markdown]
# `problems.STEERING` is the same objective, compiled. We compare the two on random vectors inside
# the paper's bounds.

# %% tags=["method"]
bounds = [(0.1, 0.45), (-0.5, 0.2), (np.radians(13), np.radians(30))]  # h, x and ξ, as printed
objective = problems.STEERING
vectors = np.random.default_rng(seed).uniform(*np.transpose(bounds), (300, 3))
with np.errstate(invalid="ignore"):
    plain = np.array([fob(vector) for vector in vectors])
agree = np.isclose(plain, objective(vectors), rtol=1e-8, equal_nan=True)

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""The two versions agree on {agree.sum()} of {len(agree)} vectors. For
{np.isfinite(plain).sum()} of the vectors, the linkage can move through the whole range. The others
have no fob.""")

# %% [markdown]
# ## The printed design
#
# The paper prints its design in Table 7. We put that design into our objective, to see whether we
# get the printed fob.

# %%
design = objective.design(printed.TABLE_7)
header = ["h (m)", "x (m)", "ξ (rad)", "fob, printed", "fob, computed"]
row = [*printed.TABLE_7, printed.STEERING_FOB, design.fob]
out.table("table_7_steering_design", Table(header, [row], "Table 7. The printed design", digits=6))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""Our fob is {design.fob / float(printed.STEERING_FOB) - 1:.0%} higher than the printed one.
Notice also that ξ is {np.degrees(printed.TABLE_7[2]):.1f}°, just below its lower bound of 13°. The
paper's search has left its bounds, as it did in section 6.

Have we misunderstood the linkage? The paper's Table 8 lets us test that, because it lists the
angles of the wheels for this design.""")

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

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
_, exact, rounded, _, generated = columns.values()
say(f"""Our values of δ2 agree with the printed ones within
{np.abs(generated - printed_delta2).max():.4f}°. So we have the same linkage as the paper.

The ideal angles δ_ack differ by up to {np.abs(exact - printed_ack).max():.2f}°. If we round $w/l$
to 0.56, they agree within {np.abs(rounded - printed_ack).max():.4f}°, so the paper must have
rounded that ratio. Could this rounding also explain the printed fob? Or did the paper use another
range or step? We try several.""")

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

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
gap = min(abs(value / float(printed.STEERING_FOB) - 1) for value in fobs.values())
say(f"""Even the closest of these differs from the printed {printed.STEERING_FOB} by {gap:.1%}. So
we cannot explain the printed value.""")

# %% [markdown]
# ## The search
#
# This problem has no crank angles to sort, and no link needs to turn fully. So we use DE without
# the paper's two additions. The paper does not give the size of its search, and we choose 30
# individuals and 2,000 generations.
#
# We run the search twice. In the first run the bounds are **open**: as before, individuals may
# leave them. In the second run the bounds are **enforced**, and every individual stays inside.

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

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
stored = Study("other-searches").one("steering", "paper", 0.3)
say(f"""With the bounds enforced, the search ends at a fob of {inside.fun:.4g}. The design of Table
7 has {design.fob:.4g}. The package stores this search with {len(stored.rows)} seeds, and the worst
of those runs ends at {stored.fob.max():.4g}.

With the bounds open, the search ends at {free.fun:.2g}. The next table shows the designs behind
these numbers.""")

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

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
pressed = (np.isclose(inside.x, low) | np.isclose(inside.x, high)).sum()
warning = "Such a linkage would not fit in the vehicle." if abs(free.x[1]) > track else ""
say(f"""With the bounds open, the bell crank is {abs(free.x[1]):.1f} m wide, and the track is
{track:g} m. {warning} The objective does not know the size of the vehicle, so only the bounds keep
a design practical. We continue with the run that stayed inside them. In that run,
{remarks.share(pressed, 3, "variable")} ended on a bound.""")

# %% [markdown]
# ## Checks
#
# A steering linkage only swings to and fro, so it does not need Grashof's condition. We check two
# other things. The links must stay joined over the whole range. And the right wheel must always
# turn in the same direction as the left wheel.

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

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
passing = sum(all(row[k] for row in rows[:2]) for k in (1, 2))
say(f"""{remarks.share(passing, 2, "design").capitalize()} passed the two checks. The worst
[transmission angle](03_notation.ipynb) of Table 7 is {design.transmission_deg:.0f}°, and designers
usually ask for at least 40°.""")

# %%
out.figure("figure_7_steering_mechanism", figures.steering_figure(designs))

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
errors = np.degrees(np.abs(design.errors))
worst_at = np.degrees(design.delta1[errors.argmax()])
say(f"""**Figure 7.** The linkage of Table 7, and the error of the right wheel for both designs.
Each tie rod reaches to the far pin of the bell crank. So the two rods overlap when the wheels are
straight, and cross when they turn. For Table 7, the error is below 1° over
{np.mean(errors < 1):.0%} of the range. It is largest at δ1 = {worst_at:.0f}°, where it reaches
{errors.max():.1f}°.""")

# %%
SteeringViewer(design, "Table 7")

# %% [markdown]
# This is the design of Table 7 in motion. Watch the lines along the axes of the wheels. The closer
# they come to meeting in one point, the less the tyres slip.

# %% [markdown] tags=["live"]
# Use the slider to make $\xi$ smaller than the paper's bounds allow, and watch the error.

# %% [markdown]
# ## This section's score
#
# The table lists what the paper claims about the steering, and our verdict on each claim. [The
# conclusions](08_conclusions.ipynb#The-rules) give the rules. The search appears twice. It does not
# reach the printed fob, but neither does the paper's own linkage. It does better than that linkage.
# In fact no linkage within the bounds reaches the printed fob, as
# [a proof](proving_the_optimum.ipynb#The-steering) shows.

# %%
scorecard = Scorecard.compute(seed).shown_in("07")
scorecard

# %% jupyter={"source_hidden": true} transient={"remove_source": true}
say(f"""This section checked {scorecard.tally}. [Section 8](08_conclusions.ipynb#The-rules) explains
the verdicts.""")

# %% [markdown]
# ## Exercises
#
# Run the notebook first, because the exercises use its variables and functions. Try each exercise
# before you open its solution. To run a solution, copy its code into a new cell.

# %% [markdown]
# ### Exercise 1. Derive: the Ackermann condition
#
# We stated the Ackermann condition without a proof. Derive it from Figure 5. Then find the outer
# wheel's angle when the inner wheel of the paper's vehicle turns by 30°. How far is the point $O$
# from the middle of the rear axle in that turn?
#
# *Hint:* a wheel rolls at a right angle to the line that joins it to $O$. So its steering angle
# appears again at $O$, between that line and the line of the rear axle.
#
# <details><summary>Solution</summary>
#
# Each front wheel forms a right triangle with $O$ and the rear wheel behind it. The side opposite
# $O$ has the length $l$. The side along the rear axle is $R_1 - w/2$ for the inner wheel, and
# $R_1 + w/2$ for the outer wheel. So
#
# $$\cot\delta_i = \frac{R_1 - w/2}{l}, \qquad \cot\delta_o = \frac{R_1 + w/2}{l}$$
#
# Subtract the first equation from the second. $R_1$ cancels, and $w/l$ remains. So the same
# condition holds in every turn.
#
# With the inner wheel at 30°, the first equation gives $R_1 = 3.62$ m. The second then gives 23.6°
# for the outer wheel.
#
# ```python
# inner = np.radians(30)
# R1 = wheelbase / np.tan(inner) + track / 2
# outer = np.arctan2(wheelbase, R1 + track / 2)
# assert (round(R1, 2), round(np.degrees(outer), 1)) == (3.62, 23.6)
# assert np.isclose(1 / np.tan(outer) - 1 / np.tan(inner), track / wheelbase)
# assert np.isclose(outer, ackermann(inner))
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2. Predict: the simplest steering
#
# Set $\xi = 0$ and $x = 0$, and sketch the linkage. How far does the right wheel turn when the left
# wheel turns by $\delta_1$? Does $h$ matter? Use the Ackermann condition to predict the right
# wheel's error at $\delta_1 = 45°$. Then check with `delta2`, and compare this linkage's fob with
# that of Table 7.
#
# <details><summary>Solution</summary>
#
# The steering arms and the bell crank are parallel and equally long. So each of the two four-bars
# is a parallelogram, and both wheels turn by the same angle. The value of $h$ does not matter.
#
# With the left wheel at 45°, the right wheel should be at 32.7°. It turns 12.3° too far. The fob is
# more than 100 times that of Table 7.
#
# ```python
# left = np.radians(range(-35, 46))
# for h in 0.1, 0.3, 0.45:
#     assert np.allclose(delta2(h, 0, 0, left), left)
#
# ideal = np.degrees(ackermann(np.radians(45)))
# assert (round(ideal, 1), round(45 - ideal, 1)) == (32.7, 12.3)
# assert fob((0.3, 0, 0)) > 100 * design.fob
# ```
#
# </details>

# %% [markdown]
# ### Exercise 3. Code: steer a longer vehicle
#
# A van has the same track as the paper's vehicle, but a wheelbase of 2.5 m. How good is the linkage
# of Table 7 on the van? Design a better linkage inside the paper's bounds. Which of the three
# numbers changes most from our design for the short vehicle, `inside.x`?
#
# *Hint:* `fob` takes the ratio $w/l$ as `ratio`, and `step=1` makes it faster. DE needs a function
# that returns a cost for each row of a population. A run of 100 generations with $Cr = 0.9$ is
# enough.
#
# <details><summary>Solution</summary>
#
# On the van, the linkage of Table 7 has a fob of 0.0010. The new linkage has 0.000032. So a
# steering linkage suits only the ratio $w/l$ for which it was designed.
#
# Only $h$ changes: it grows from 0.31 m to 0.39 m. In both designs, $x$ and $\xi$ lie on their
# lower bounds.
#
# ```python
# def van(population):
#     with np.errstate(invalid="ignore"):  # some linkages cannot be put together
#         return [fob(vector, step=1, ratio=track / 2.5) for vector in population]
#
#
# new = differential_evolution(van, bounds, generations=100, crossover=0.9, rng=seed)
# assert round(van([printed.TABLE_7])[0], 4) == 0.0010
# assert round(new.fun, 6) == 0.000032
# assert (round(inside.x[0], 2), round(new.x[0], 2)) == (0.31, 0.39)
# for each in inside, new:
#     assert np.allclose(each.x[1:], [bounds[1][0], bounds[2][0]], atol=0.005)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 4. Break: forbid the crossed tie rods
#
# Crossed tie rods look awkward. Forbid them: change the bounds of $x$ to $(0, 0.2)$, and search
# again for 100 generations, with the bounds enforced. What cost does DE return? Has the search
# failed, or are the bounds to blame?
#
# To find out, draw 1,000 random linkages inside the new bounds. Use `delta2` to see what their
# right wheels do at $\delta_1 = 5°$ and at $\delta_1 = 45°$.
#
# <details><summary>Solution</summary>
#
# DE returns an infinite cost. This means that it found no linkage that stays joined over the whole
# range. The bounds are to blame: none of the random linkages can reach 45° either.
#
# These linkages are already wrong at 5°. In a left turn, the right wheel is the outer one, so it
# should turn less than the left wheel. In every one of these linkages, it turns more. The crossed
# rods of Table 7 make the right wheel turn less, as it should.
#
# When a search finds nothing, look at a few individuals before you give it more generations.
#
# ```python
# uncrossed = [bounds[0], (0, 0.2), bounds[2]]
# assert differential_evolution(objective, uncrossed, generations=100, rng=seed).fun == np.inf
#
# samples = np.random.default_rng(seed).uniform(*np.transpose(uncrossed), (1000, 3))
# with np.errstate(invalid="ignore"):
#     assert np.isnan(delta2(*samples.T, np.radians(45))).all()
# gentle = np.radians(5)
# assert (delta2(*samples.T, gentle) > gentle).all()
# assert ackermann(gentle) < gentle and delta2(*printed.TABLE_7, gentle) < gentle
# ```
#
# </details>

# %% [markdown]
# To design the steering of your own vehicle, see [Design your own](design_your_own.ipynb).
#
# Next: [8. Conclusions](08_conclusions.ipynb).
