"""`design_steering`: from a vehicle to its Watt linkage."""

import math

import numpy as np

from mechsynth_core.errors import NoDesignError, require_length, require_number
from mechsynth_core.evolution.engine import differential_evolution
from mechsynth_core.kinematics.steering import WattSteering, tightest_turn
from mechsynth_core.tasks.steering import SteeringDesign, SteeringObjective

# h and x as shares of the track, from the paper; ξ is wider than its 13° to 30°, which binds.
_BOUNDS = ((0.1, 0.45), (-0.5, 0.2), (0.0, math.radians(45)))


def design_steering(
    track: float,
    wheelbase: float,
    turning_radius: float,
    *,
    center_of_mass: float | None = None,
    min_transmission: float = 20.0,
    seed: int = 0,
) -> SteeringDesign:
    """The Watt linkage that best follows Ackermann from full right lock to full left lock.

    `track` is from kingpin to kingpin. `turning_radius` is that of the centre of mass, which is
    `center_of_mass` ahead of the rear axle (half the wheelbase by default). Any one unit will do.
    """
    track, wheelbase = require_length("track", track), require_length("wheelbase", wheelbase)
    ahead = wheelbase / 2 if center_of_mass is None else center_of_mass
    turn = tightest_turn(
        track,
        wheelbase,
        require_length("turning_radius", turning_radius),
        require_number("center_of_mass", ahead, 0, wheelbase),
    )
    least = require_number("min_transmission", min_transmission, 0, 90)
    delta1 = np.linspace(-turn.outer, turn.inner, 201)
    # The margin covers the angles between the samples, which the check below looks at.
    objective = SteeringObjective(1.0, wheelbase / track, delta1, least + 0.01)
    run = differential_evolution(objective, _BOUNDS, population=128, generations=400, rng=seed)
    h, x, xi = run.x.tolist()
    linkage = WattSteering(h * track, x * track, xi, track)
    design = SteeringDesign(linkage, wheelbase, np.linspace(-turn.outer, turn.inner, 2001))
    if not design.transmission_deg >= least:
        raise NoDesignError(
            f"no Watt linkage was found that steers the inner wheel to "
            f"{math.degrees(turn.inner):.1f}° with a transmission angle of {least:g}° or more. "
            "Lower min_transmission, or allow a larger turning_radius."
        )
    return design
