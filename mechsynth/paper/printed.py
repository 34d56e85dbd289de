"""Numbers as Peñuñuri et al. print them, in the preprint's numbering. Nothing here is computed.

Results are kept as text, because the number of printed digits decides what agrees with them.
"""

import math

# Table 1. Angles are degrees from the x axis. Rows 1-10: function; 11-17: motion; 18-25: path.
# fmt: off
TABLE_1: dict[str, list[float | None]] = {
    "x": [7.03, 6.95, 6.77, 6.4, 5.91, 5.43, 4.93, 4.67, 4.38, 4.04, *[3.76] * 7,
          3.8, 4.07, 4.53, 5.07, 5.05, 5.89, 6.41, 6.92],
    "y": [5.99, 5.45, 5.03, 4.6, 4.03, 3.56, 2.94, 2.6, 2.2, 1.67,
          1.22, 1.97, 2.78, 3.56, 4.34, 4.91, 5.47, 5.98, 6.4, 6.75, 6.85, 6.84, 6.83, 6.8, 6.58],
    "crank_deg": [21, 36, 50, 65, 79, 93, 108, 122, 137, 151, *[None] * 7,
                  266, 281, 295, 309, 324, 338, 353, 367],
    "coupler_deg": [*[None] * 10, -13, -7, -2, 2, 7, 11, 14, *[None] * 8],
    "rocker_deg": [108, 110, 113, 117, 121, 126, 132, 138, 143, 147, *[None] * 15],
}
WEIGHT_EXAMPLE, WEIGHT_EXAMPLE_FC = ((1, 1), (2, 3), (-5, -1)), "0.125"
FUNCTION_ROWS = 10
POINT_10_Y_IN_APPENDIX_B = 1.657
HYBRID_WEIGHT = "0.02"
HYBRID_FOB = "6.99e-3"

# Design vectors are x0, y0, r1, r2, r3, r4, rcx, rcy, gamma, then the crank angles.
TABLE_2 = (-8.0339, 1.07673, 13.2425, 1.96639, 7.71759, 7.57298, 13.4593, 3.13037, 5.83047,
           3.5639, 3.83348, 4.05641, 4.22857, 4.48498, 4.71726, 4.92507)
HYBRID_BOUNDS = (*[(-15, 15)] * 2, *[(0, 15)] * 6, (0, math.tau), *[(3, 5.03)] * 7)

LOOP_X = (0.5, 0.4, 0.3, 0.2, 0.1, 0.05, 0.02, 0, 0, 0.03, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.6)
LOOP_Y = (1.1, 1.1, 1.1, 1, 0.9, 0.75, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9, 1)

# For each earlier design: Table 3's value (which is Lin's), and the paper's own evaluation.
TABLE_3 = {
    "Lin 2010": ("1.08613e-2", "1.0306e-2"),
    "Kunjur 1997": ("1.09034e-2", "1.0214e-2"),
    "Cabrera 2002": ("3.48391e-2", "3.3748e-2"),
}
TABLE_4 = (0.27892, 0.11673, 1.08913, 0.42259, 0.96444, 0.58781, 0.39137, 0.42950, 0.32195, 0.86323)
TABLE_5 = (0.26439, 0.16956, 1.04028, 0.42446, 0.89397, 0.60308, 0.36129, 0.38864, 0.26873, 0.90493)
TABLE_4_FOB = "9.088e-3"
TABLE_5_FOB = "9.03e-3"
FOB_AFTER_30000 = "9.06e-3"
FIRST_STAGE_BOUNDS = (*[(-1.5, 1.5)] * 2, *[(0, 1.5)] * 8)
FIRST_STAGE_TARGET = 5e-2
SECOND_STAGE_BOUNDS = ((0.2, 0.3), (0.1, 0.3), (0.8, 1.1), (0.3, 1.1), (0.7, 1.1),
                       (0.4, 1.1), (0.2, 1.1), (0.3, 1.1), (0.1, 1.1), (0.7, 1.1))
T_EXAMPLE = ((0.38, 0.98, 0.25, 0.19), (0.02, 0.62, 0.75, 0.81))

TABLE_6 = (0.22922, -0.63525, 2.27468, 0.44667, 2.18422, 0.72409, 1.02937, 0.82440, 0.58183,
           0.78140, 1.09985, 1.34998, 1.68045, 2.00009, 2.35036, 2.70304, 2.95102, 3.22683,
           3.58801, 4.11376, 4.35829, 4.70801, 5.07939, 5.35914, 5.76271, 6.21586, 6.49216)
UNTIMED_FOB = "3.69e-3"
# fmt: on

CROSSOVER = 0.3
HYBRID_CROSSOVERS = tuple(k / 20 for k in range(1, 19))
TIMED_CROSSOVERS = tuple(k / 10 for k in range(1, 10))
SECONDS = {
    "hybrid": "30 to 80",
    "timed": "30 to 80",
    "untimed": "110",
    "steering": "30 to 80",
    "untimed, 80,000 generations": "under 120",
}
HARDWARE = "Intel Core 2 Duo at 2.53 GHz, Fortran 90 (ifort)"

TRACK, WHEELBASE, TURNING_RADIUS, CENTER_OF_MASS = 1.0, 1.8, 2.5, 0.45
MEAN_ANGLE_DEG, REAR_RADIUS = "37.2731", "2.36514"
INNER_ANGLE_DEG, OUTER_ANGLE_DEG = "43.9818", "32.1387"
STEERING_BOUNDS = ((0.1, 0.45), (-0.5, 0.2), (math.radians(13), math.radians(30)))
STEERING_RANGE_DEG, STEERING_STEP_DEG = (-35, 45), 0.1
TABLE_7 = (0.298192, -0.472091, 0.219837)
STEERING_FOB = "7.6e-5"
# δ1, δ_ack and δ2, in degrees.
TABLE_8 = (
    (-30, -40.471, -40.254),
    (-20, -24.567, -23.700),
    (-10, -11.069, -10.810),
    (0, 0.0, 0.0),
    (10, 9.117, 9.303),
    (20, 16.822, 17.332),
    (30, 23.571, 24.174),
    (40, 29.720, 29.869),
)
