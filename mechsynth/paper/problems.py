"""The paper's four problems as data, and the designs that it compares itself with."""

import numpy as np

from mechsynth.paper import printed
from mechsynth.paper.published import PUBLISHED
from mechsynth_core.tasks.objective import Objective
from mechsynth_core.tasks.steering import SteeringObjective
from mechsynth_core.tasks.task import Task

_QUOTED = {each.label: each.vector for each in PUBLISHED if each.task == "loop18-timed"}
# The paper does not print the designs behind its Table 3, so these are second-hand. Lin's is
# recalled and was not checked against the article.
# fmt: off
EARLIER_DESIGNS = {
    "Lin 2010": (0.526988, 0.72393, 47.4379, 0.32477, 0.472857, 47.3093,
                 0.118748, -0.319924, 3.32029, 3.51233),
    "Kunjur 1997": _QUOTED["Kunjur"],
    "Cabrera 2002": _QUOTED["Cabrera"],
}
# fmt: on


def hybrid_objective(
    *, weight: float = float(printed.HYBRID_WEIGHT), all_points: bool = False
) -> Objective:
    """Section IV. Its objective leaves out the points of the function rows, unless asked."""
    table = np.array(list(printed.TABLE_1.values()), dtype=float)
    if not all_points:
        table[:2, : printed.FUNCTION_ROWS] = np.nan
    return Objective(Task(*table), angles="world", weight=weight)


def with_point_moved(objective: Objective, row: int, x: float) -> Objective:
    """The same objective with another x in one row, counted from 1 as in the paper."""
    table = objective.task.table
    table[row - 1, 0] = x
    return Objective(Task(*table.T), angles=objective.angles, weight=objective.weight)


def steering_objective(
    start_deg: float = printed.STEERING_RANGE_DEG[0],
    stop_deg: float = printed.STEERING_RANGE_DEG[1],
    step_deg: float = printed.STEERING_STEP_DEG,
    wheelbase: float = printed.WHEELBASE,
) -> SteeringObjective:
    delta1 = np.linspace(start_deg, stop_deg, round((stop_deg - start_deg) / step_deg) + 1)
    return SteeringObjective(printed.TRACK, wheelbase, np.radians(delta1))


HYBRID = hybrid_objective()
TIMED = Objective(Task(printed.LOOP_X, printed.LOOP_Y, crank_deg=range(0, 360, 20)))
UNTIMED = Objective(Task(printed.LOOP_X, printed.LOOP_Y))
STEERING = steering_objective()
