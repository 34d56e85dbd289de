"""The paper's objective for any task, as a compiled function of a whole population."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mechsynth_core.compiled import Floats, Integers, cos_sin, direction, kernel, times
from mechsynth_core.errors import (
    InputError,
    require_choice,
    require_floats,
    require_positive,
    require_type,
)
from mechsynth_core.kinematics.fourbar import VARIABLES, FourBar, coupler_direction, unwrap_in_order
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import ANGLE_COLUMNS, ANGLE_ZEROS, Task

_OFFSET_NAMES = ("psi0", "theta0", "phi0")
_GAMMA = VARIABLES.index("gamma")
_ABSENT = -1


class Objective:
    """fob = weight × squared distances + squared angle errors; NaN where there is no linkage.

    `names` lists a vector's variables: the linkage's nine; with `angles="free"` the zero of each
    angle column (psi0, theta0, phi0); then the crank angle of each row that has none (psi_ROW),
    whose positions are `ordered`.
    """

    def __init__(
        self, task: Task, *, angles: str = "free", weight: float | None = None, branch: int = -1
    ) -> None:
        require_type("task", task, Task, "a Task")
        for name in filter(task.has, ("slider", "actuator", "shock")):
            raise InputError(f"the paper's objective is for four-bars, which have no {name}")
        require_choice("angles", angles, ANGLE_ZEROS)
        require_choice("branch", branch, (-1, 1))
        self.task, self.angles, self.branch = task, angles, branch
        self.weight = task.default_weight if weight is None else require_positive("weight", weight)
        offsets = [
            name
            for name, column in zip(_OFFSET_NAMES, ANGLE_COLUMNS, strict=True)
            if angles == "free" and task.has(column)
        ]
        untimed = np.flatnonzero(np.isnan(task.crank_deg))
        self.names = (*VARIABLES, *offsets, *(f"psi_{row + 1}" for row in untimed))
        self.ordered = range(len(self.names) - len(untimed), len(self.names))
        self._offset_variables = np.array(
            [self.names.index(name) if name in offsets else _ABSENT for name in _OFFSET_NAMES]
        )
        self._psi_variables = np.full(len(task), _ABSENT)
        self._psi_variables[untimed] = self.ordered
        self._rows = np.column_stack([task.x, task.y, np.radians(task.table[:, 2:])])

    def __repr__(self) -> str:
        return f"Objective({self.task!r}, {len(self.names)} variables, weight={self.weight:.4g})"

    def __call__(self, population: ArrayLike) -> Floats:
        """The cost of each row of `population`, or of a single vector."""
        vectors = require_floats("population", population)
        if vectors.ndim not in (1, 2) or vectors.shape[-1] != len(self.names):
            raise InputError(
                f"a design vector has {len(self.names)} values ({', '.join(self.names)}), "
                f"but the array has shape {vectors.shape}"
            )
        if vectors.ndim == 1:
            return self(vectors[np.newaxis])[0]
        columns = np.ascontiguousarray(vectors.T)  # a view of its own, even if nothing is copied
        columns.setflags(write=False)  # as the engine passes it: one signature to compile
        return _costs(
            columns,
            self._rows,
            self._psi_variables,
            self._offset_variables,
            self.angles == "world",
            self.weight,
            float(self.branch),
        )

    def design(self, vector: ArrayLike) -> Design:
        """The design that a vector stands for. It is not verified."""
        values = require_floats("vector", vector)
        if values.ndim != 1:
            raise InputError(f"a design is one vector, not an array of shape {values.shape}")
        self(values)
        linkage = FourBar(**dict(zip(VARIABLES, values, strict=False)), branch=self.branch)
        fixed = -linkage.gamma if self.angles == "world" else 0.0
        offsets = np.where(self._offset_variables < 0, fixed, values[self._offset_variables])
        timed = self._rows[:, 2] + offsets[0]
        psi = np.where(self._psi_variables < 0, timed, values[self._psi_variables])
        if (unwrapped := unwrap_in_order(psi)) is not None:
            psi = unwrapped - math.tau * (unwrapped[0] // math.tau)
        return Design(linkage, self.task, tuple(psi), tuple(offsets), self.angles, self.weight)


@kernel
def _costs(
    vectors: Floats,
    rows: Floats,
    psi_variables: Integers,
    offset_variables: Integers,
    world: bool,
    weight: float,
    branch: float,
) -> Floats:
    """Everything is a vector in the world's frame, so a timed row needs no trigonometry."""
    size = vectors.shape[1]
    x0, y0, r1, r2, r3 = vectors[0], vectors[1], vectors[2], vectors[3], vectors[4]
    r4, rcx, rcy, gamma = vectors[5], vectors[6], vectors[7], vectors[_GAMMA]
    costs = np.empty(size)
    for i in range(size):
        costs[i] = 0.0 if min(r1[i], r2[i], r3[i], r4[i]) > 0 else np.nan

    work = np.empty((13, size))
    ground_x, ground_y, angle = work[0], work[1], work[2]
    crank_x, crank_y, coupler_x, coupler_y = work[3], work[4], work[5], work[6]
    zero_x, zero_y = work[7:10], work[10:13]
    _unit_vectors(gamma, ground_x, ground_y)
    for column in range(3):
        if offset_variables[column] != _ABSENT:
            _add(gamma, vectors[offset_variables[column]], angle)
            _unit_vectors(angle, zero_x[column], zero_y[column])
        else:
            for i in range(size):
                zero_x[column, i] = 1.0 if world else ground_x[i]
                zero_y[column, i] = 0.0 if world else ground_y[i]

    for row in range(len(rows)):
        if psi_variables[row] == _ABSENT:
            cosine, sine = cos_sin(rows[row, 2])
            for i in range(size):
                crank_x[i], crank_y[i] = times(zero_x[0, i], zero_y[0, i], cosine, sine)
        else:
            _add(gamma, vectors[psi_variables[row]], angle)
            _unit_vectors(angle, crank_x, crank_y)
        for i in range(size):
            dx = r1[i] * ground_x[i] - r2[i] * crank_x[i]
            dy = r1[i] * ground_y[i] - r2[i] * crank_y[i]
            coupler_x[i], coupler_y[i] = coupler_direction(dx, dy, r3[i], r4[i], branch)
        x, y = rows[row, 0], rows[row, 1]
        if not np.isnan(x):
            for i in range(size):
                arm_x, arm_y = times(rcx[i], rcy[i], coupler_x[i], coupler_y[i])
                ex = x0[i] + r2[i] * crank_x[i] + arm_x - x
                ey = y0[i] + r2[i] * crank_y[i] + arm_y - y
                costs[i] += weight * (ex * ex + ey * ey)
        else:
            for i in range(size):
                costs[i] += 0.0 * coupler_x[i]  # NaN unless the row assembles
        if not np.isnan(rows[row, 3]):
            _add_angle_errors(coupler_x, coupler_y, zero_x[1], zero_y[1], rows[row, 3], costs)
        if not np.isnan(rows[row, 4]):
            rocker_x, rocker_y = coupler_x, coupler_y
            for i in range(size):
                rocker_x[i] = r2[i] * crank_x[i] + r3[i] * coupler_x[i] - r1[i] * ground_x[i]
            for i in range(size):
                rocker_y[i] = r2[i] * crank_y[i] + r3[i] * coupler_y[i] - r1[i] * ground_y[i]
            _add_angle_errors(rocker_x, rocker_y, zero_x[2], zero_y[2], rows[row, 4], costs)
    return costs


@kernel
def _add(first: Floats, second: Floats, total: Floats) -> None:
    for i in range(len(total)):
        total[i] = first[i] + second[i]


@kernel
def _unit_vectors(angles: Floats, x: Floats, y: Floats) -> None:
    for i in range(len(angles)):
        x[i], y[i] = cos_sin(angles[i])


@kernel
def _add_angle_errors(
    x: Floats, y: Floats, zero_x: Floats, zero_y: Floats, wanted: float, costs: Floats
) -> None:
    cosine, sine = cos_sin(wanted)
    for i in range(len(costs)):
        wanted_x, wanted_y = times(zero_x[i], zero_y[i], cosine, sine)
        along, across = times(x[i], y[i], wanted_x, -wanted_y)
        error = direction(along, across)
        costs[i] += error * error
