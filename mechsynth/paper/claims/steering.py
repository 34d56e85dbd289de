"""The paper's claims on the steering linkage (Section VII)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mechsynth.model.lower_bound import rounded_down
from mechsynth.paper import printed, problems
from mechsynth.paper.claims.claim import Claim, Section, Topic, filed, worst_of
from mechsynth.paper.claims.searches import search_claim
from mechsynth.paper.claims.verdicts import ROUNDING, judged
from mechsynth.paper.printed import CENTER_OF_MASS, TRACK, TURNING_RADIUS, WHEELBASE
from mechsynth.paper.proved import PROVED
from mechsynth.paper.studies.catalogue import Case, steering_row
from mechsynth.paper.studies.results import Sample, best_sample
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


def steering_claims(run: Evolution | Sequence[Sample]) -> list[Claim]:
    """The search is judged on a study's samples, or on one run at the paper's rate."""
    if isinstance(run, Evolution):
        case = Case("steering", "paper", printed.CROSSOVER)
        run = [Sample(case, [steering_row(case, 0, run)])]
    notebook = "07_ackermann_steering"
    sample = best_sample(run)
    value = problems.STEERING.design(printed.TABLE_7).fob
    note = "We tried other ranges and steps of the wheel, and none gives the printed value."
    if (least := rounded_down(PROVED["steering"].fob, 4)) > float(printed.STEERING_FOB):
        note += f" It is proved that no linkage within the stated bounds gets below {least:g}."
    fob = VII.number("fob of Table 7", printed.STEERING_FOB, value, note).over(
        search_claim(VII, "Steering, DE inside the stated bounds", printed.STEERING_FOB, sample)
    )
    # Missing a value that Table 7 itself does not give is counted above, and not again.
    note = f"The goal is {value:.4g}, the fob that the design of Table 7 really has."
    search = search_claim(VII, "Steering: DE does as well as Table 7", f"{value:.3e}", sample, note)
    delta2, ackermann = _table_8_claims()
    return [
        *filed(Topic.DETAILS, notebook, "How far the wheels must turn", *_turn_claims()),
        *filed(Topic.DESIGNS, notebook, "The printed design", fob, delta2),
        *filed(Topic.DETAILS, notebook, "The printed design", ackermann),
        *filed(Topic.SEARCHES, notebook, "The search", replace(search, printed="Table 7's design")),
    ]


def _table_8_claims() -> tuple[Claim, Claim]:
    _, printed_ackermann, exact, rounded, printed_delta2, delta2 = _table_8_columns()
    delta2_gap = np.abs(delta2 - printed_delta2).max()
    gap, rounded_gap = (np.abs(ours - printed_ackermann).max() for ours in (exact, rounded))
    return (
        VII.claim(
            "Table 8's δ2",
            "8 angles",
            f"within {delta2_gap:.4f}°",
            judged(delta2_gap < _LAST_DIGIT),
            f"The last printed digit is {_LAST_DIGIT}°.",
        ),
        VII.claim(
            "Table 8's δ_ack",
            "8 angles",
            f"within {gap:.4f}°",
            judged(gap < _LAST_DIGIT, ROUNDING, rounded_gap < _LAST_DIGIT),
            f"With w/l rounded to {ROUNDED_RATIO}, the angles agree within {rounded_gap:.4f}°.",
        ),
    )


def _turn_claims() -> list[Claim]:
    stated, meant = (
        tightest_turn(TRACK, WHEELBASE, TURNING_RADIUS, ahead)
        for ahead in (CENTER_OF_MASS, CENTER_OF_MASS * WHEELBASE)
    )
    figures = []
    for name, text, attribute, unit in (
        ("δ_M (°)", printed.MEAN_ANGLE_DEG, "mean", 180 / math.pi),
        ("R1 (m)", printed.REAR_RADIUS, "rear_radius", 1),
        ("δ_i (°)", printed.INNER_ANGLE_DEG, "inner", 180 / math.pi),
        ("δ_o (°)", printed.OUTER_ANGLE_DEG, "outer", 180 / math.pi),
    ):
        value, corrected = (unit * getattr(turn, attribute) for turn in (stated, meant))
        note = f"With a = 0.45 l, we get {corrected:.6g}."
        figures.append(VII.number(f"{name} for a = 0.45 m", text, value, note, corrected))
    mean_cot = (1 / math.tan(meant.outer) + 1 / math.tan(meant.inner)) / 2
    mean = math.degrees(math.atan(1 / mean_cot))
    radius = WHEELBASE / math.tan(meant.mean)
    return [
        VII.claim(
            "The turn's figures follow from a = 0.45 m",
            "a = 0.45 m",
            f"a = 0.45 l = {CENTER_OF_MASS * WHEELBASE:g} m",
            worst_of(figures),
            "The paper writes 0.45 m, but uses 0.45 of the wheelbase. The linkage is not affected.",
        ).over(*figures),
        VII.number(
            "δ_M (°) by the printed equation",
            printed.MEAN_ANGLE_DEG,
            math.degrees(mean_cot),
            f"With cot δ_M in place of δ_M, the equation gives {mean:.6g}.",
            mean,
        ),
        VII.number(
            "R1 (m) by the printed equation",
            printed.REAR_RADIUS,
            WHEELBASE * math.cos(meant.mean),
            f"With cot in place of cos, the equation gives {radius:.6g}.",
            radius,
        ),
    ]
