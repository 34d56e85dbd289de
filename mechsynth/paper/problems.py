"""The paper's four problems as data, and the designs that it compares itself with."""

import numpy as np

from mechsynth.paper import printed
from mechsynth_core.tasks.objective import Objective
from mechsynth_core.tasks.steering import SteeringObjective
from mechsynth_core.tasks.task import Task

# The paper does not print the designs behind its Table 3, so these are second-hand. Kunjur's and
# Cabrera's are as quoted in github.com/sy-nguyen-van/DE_Jaya_Synthesis_Four_Bar_Mechanisms. Lin's
# is recalled and was not checked against the article.
# fmt: off
EARLIER_DESIGNS = {
    "Lin 2010": (0.526988, 0.72393, 47.4379, 0.32477, 0.472857, 47.3093,
                 0.118748, -0.319924, 3.32029, 3.51233),
    "Kunjur 1997": (1.132062, 0.663433, 1.87966, 0.274853, 1.180253, 2.138209,
                    -0.833592, -0.37877, 4.354224, 2.558625),
    "Cabrera 2002": (1.776808, -0.641991, 3.057878, 0.237803, 4.828954, 2.056456,
                     0.767038, 1.850828, 1.002168, 0.226186),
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
