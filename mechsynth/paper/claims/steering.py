"""The paper's claims on the steering linkage (Section VII)."""

import math

import numpy as np

from mechsynth.paper import printed, problems
from mechsynth.paper.claims.claim import Claim, Section
from mechsynth.paper.printed import CENTER_OF_MASS, TRACK, TURNING_RADIUS, WHEELBASE
from mechsynth.table import Table
from mechsynth_core.evolution.engine import Evolution
from mechsynth_core.kinematics.steering import ackermann_angle, tightest_turn

VII = Section("VII")
# The ratio w/l that Table 8's Ackermann column follows: 1/1.8 rounded to two digits.
ROUNDED_RATIO = round(TRACK / WHEELBASE, 2)
_LAST_DIGIT = 0.001


def table_8() -> Table:
    header = [
        *("δ1", "δ_ack printed", "δ_ack computed", f"δ_ack with w/l = {ROUNDED_RATIO}"),
        *("δ2 printed", "δ2 computed"),
    ]
    rows = ([f"{row[0]:g}", *(f"{x:z.4f}" for x in row[1:])] for row in _table_8_columns().T)
    return Table(header, rows, "Table 8. Wheel angles of Table 7's design, in degrees")


def _table_8_columns() -> np.ndarray:
    delta1, printed_ackermann, printed_delta2 = np.array(printed.TABLE_8).T
    turn = np.radians(delta1)
    exact, rounded = (
        np.degrees(ackermann_angle(turn, k)) for k in (TRACK / WHEELBASE, ROUNDED_RATIO)
    )
    delta2 = np.degrees(problems.STEERING.design(printed.TABLE_7).linkage.pose(turn).delta2)
    return np.array([delta1, printed_ackermann, exact, rounded, printed_delta2, delta2])


def steering_claims(run: Evolution) -> list[Claim]:
    _, printed_ackermann, exact, rounded, printed_delta2, delta2 = _table_8_columns()
    delta2_gap, gap, rounded_gap = (
        float(np.abs(ours - theirs).max())
        for ours, theirs in (
            (delta2, printed_delta2),
            (exact, printed_ackermann),
            (rounded, printed_ackermann),
        )
    )
    xi, (least_xi, most_xi) = printed.TABLE_7[2], printed.STEERING_BOUNDS[2]
    fob = problems.STEERING.design(printed.TABLE_7).fob
    return [
        *_turn_claims(),
        VII.number("fob of Table 7", printed.STEERING_FOB, fob, "On the stated range and step."),
        VII.statement(
            "Table 7's ξ is inside its bounds",
            "13° to 30°",
            f"{math.degrees(xi):.2f}°",
            least_xi <= xi <= most_xi,
            "The paper's bounds only place the first population.",
        ),
        VII.statement(
            "Table 8's δ2",
            "8 angles",
            f"within {delta2_gap:.4f}°",
            delta2_gap < _LAST_DIGIT,
            f"The last printed digit is {_LAST_DIGIT}°.",
        ),
        VII.statement(
            "Table 8's δ_ack",
            "8 angles",
            f"within {gap:.4f}°",
            gap < _LAST_DIGIT,
            f"With w/l rounded to {ROUNDED_RATIO} they are within {rounded_gap:.4f}°.",
        ),
        VII.search(
            "Steering, DE inside the stated bounds",
            printed.STEERING_FOB,
            run.fun,
            math.isfinite(run.fun),
            f"Table 7's own design gives {fob:.4g}.",
        ),
    ]


def _turn_claims() -> list[Claim]:
    stated, meant = (
        tightest_turn(TRACK, WHEELBASE, TURNING_RADIUS, ahead)
        for ahead in (CENTER_OF_MASS, CENTER_OF_MASS * WHEELBASE)
    )
    claims = []
    for name, text, attribute, unit in (
        ("δ_M (°)", printed.MEAN_ANGLE_DEG, "mean", 180 / math.pi),
        ("R1 (m)", printed.REAR_RADIUS, "rear_radius", 1),
        ("δ_i (°)", printed.INNER_ANGLE_DEG, "inner", 180 / math.pi),
        ("δ_o (°)", printed.OUTER_ANGLE_DEG, "outer", 180 / math.pi),
    ):
        note = f"With a = 0.45 l it is {unit * getattr(meant, attribute):.6g}."
        claims.append(
            VII.number(f"{name} for a = 0.45 m", text, unit * getattr(stated, attribute), note)
        )
    mean_cot = (1 / math.tan(meant.outer) + 1 / math.tan(meant.inner)) / 2
    return [
        *claims,
        VII.number(
            "δ_M (°) by the printed equation",
            printed.MEAN_ANGLE_DEG,
            math.degrees(mean_cot),
            f"With cot δ_M on its left it gives {math.degrees(math.atan(1 / mean_cot)):.6g}.",
        ),
        VII.number(
            "R1 (m) by the printed equation",
            printed.REAR_RADIUS,
            WHEELBASE * math.cos(meant.mean),
            f"With cot for cos it gives {WHEELBASE / math.tan(meant.mean):.6g}.",
        ),
    ]
