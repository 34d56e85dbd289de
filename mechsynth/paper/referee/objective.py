"""A benchmark as a function that any optimiser can lower, because it is finite everywhere."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from mechsynth_core.compiled import Floats, Integers, inlined, kernel
from mechsynth_core.errors import LARGEST_DIMENSION, InputError, require_floats
from mechsynth_core.kinematics.fourbar import LINKS, VARIABLES
from mechsynth_core.tasks.objective import Objective

# The variables of `Objective` are eight lengths, and then only angles.
FIRST_ANGLE = VARIABLES.index("gamma")
# A larger angle first loses its whole turns, because sums with it would lose too many digits.
LARGE_ANGLE = 1000.0
# Just inside the 1e-9 that `Design.in_order` allows. An optimiser walks to the very edge of this
# rule, and rounding must not put its result on the wrong side of the check.
_ORDER_SLACK = 0.99e-9
_LEAST_FAULT = 1e-12
_TIMED = -1


class BenchmarkObjective:
    """The plain error of a crank-rocker that meets the rows in order.

    Any other vector costs from `ceiling` to twice that, and more the further it is from such a
    design. A variable whose bounds are equal is pinned, and is left out of the vector.
    """

    def __init__(
        self, plain: Objective, reach: float, limits: Mapping[str, tuple[float, float]]
    ) -> None:
        usual = [(0, reach) if name in LINKS else (-reach, reach) for name in VARIABLES[:-1]]
        usual += [(0, math.tau)] * (len(plain.names) - FIRST_ANGLE)
        box = np.array(list((dict(zip(plain.names, usual, strict=True)) | {**limits}).values()))
        self.plain, self.reach, self._box = plain, float(reach), box.astype(float)
        self._free = np.flatnonzero(box[:, 0] < box[:, 1])
        self.variables = tuple(plain.names[k] for k in self._free)
        self.ordered = range(len(self._free) - len(plain.ordered), len(self._free))
        self.first_angle = int((self._free < FIRST_ANGLE).sum())
        self.ceiling = _largest_error(plain, self._box)
        self._timing = np.radians(plain.task.crank_deg)
        self._psi_variables = np.full(len(plain.task), _TIMED)
        self._psi_variables[np.isnan(self._timing)] = plain.ordered

    def __repr__(self) -> str:
        return f"BenchmarkObjective({self.plain.task!r}, {len(self.variables)} variables)"

    @property
    def bounds(self) -> Floats:
        return self._box[self._free]

    def __call__(self, x: ArrayLike) -> Floats:
        """The cost of one vector, or of each row."""
        vectors = self.checked(x)
        costs = self.costs(as_columns(vectors))
        return costs if vectors.ndim == 2 else costs[0]

    def checked(self, x: ArrayLike) -> Floats:
        vectors = require_floats("x", x)
        if vectors.ndim not in (1, 2) or vectors.shape[-1] != len(self.variables):
            raise InputError(
                f"x must be one vector of {len(self.variables)} values, or one row of them for "
                f"each individual, but it has the shape {vectors.shape}"
            )
        return vectors

    def with_pinned(self, x: Floats) -> Floats:
        """One vector as `plain` takes it."""
        whole = self._box[:, 0].copy()
        whole[self._free] = x
        return whole

    def costs(self, columns: Floats) -> Floats:
        whole = _whole_vectors(columns, self._free, self._box)
        costs = self.plain(whole.T)
        faults = _link_faults(whole, self.reach)
        if self.ordered:  # a task that times every row fixes their order itself
            angles = self._crank_angles(whole)
            # A timed first row says where the turn starts. Otherwise it starts at the ground link.
            places = angles[1:] - angles[0] if self._psi_variables[0] == _TIMED else angles
            _add_disorder(angles, places, faults)
        _penalise(costs, faults, self.ceiling)
        return costs

    def _crank_angles(self, whole: Floats) -> Floats:
        """For each row of the task, measured from the ground link."""
        angles = whole[self._psi_variables]
        if len(self.ordered) < len(angles):
            timed, zero = self._psi_variables == _TIMED, np.zeros(1)
            if self.plain.angles == "world":
                zero = -whole[FIRST_ANGLE]
            elif self.plain.angles == "free":
                zero = whole[self.plain.names.index("psi0")]
            angles[timed] = self._timing[timed, np.newaxis] + zero
        return angles


def as_columns(vectors: Floats) -> Floats:
    """A column for each individual. It is always read-only, so each kernel is compiled once."""
    columns = np.ascontiguousarray(vectors.T if vectors.ndim == 2 else vectors[:, np.newaxis])
    columns.setflags(write=False)
    return columns


def _largest_error(plain: Objective, box: Floats) -> float:
    """No design within the bounds has a larger error than this.

    The tracing point is never further from the crank's pivot than the crank and the coupler's arm
    together. And no angle is wrong by more than half a turn.
    """
    task, limits = plain.task, dict(zip(plain.names, box.tolist(), strict=True))
    arm_x, arm_y = (max(map(abs, limits[name])) for name in ("rcx", "rcy"))
    stretch = limits["r2"][1] + math.sqrt(arm_x * arm_x + arm_y * arm_y)
    rows = np.isfinite(task.x)
    dx = abs(task.x[rows, np.newaxis] - limits["x0"]).max(axis=1)
    dy = abs(task.y[rows, np.newaxis] - limits["y0"]).max(axis=1)
    misses = np.sqrt(dx * dx + dy * dy) + stretch
    angles = int(np.isfinite([task.coupler_deg, task.rocker_deg]).sum())
    return plain.weight * math.fsum(misses * misses) + angles * math.pi**2


@kernel
def _whole_vectors(columns: Floats, free: Integers, box: Floats) -> Floats:
    whole = np.empty((len(box), columns.shape[1]))
    for k in range(len(box)):
        if box[k, 0] == box[k, 1]:
            whole[k] = box[k, 0]
    for k in range(len(free)):
        given, copy = columns[k], whole[free[k]]
        for i in range(len(copy)):
            copy[i] = given[i]
    for angles in whole[FIRST_ANGLE:]:
        for i in range(len(angles)):
            if abs(angles[i]) > LARGE_ANGLE:
                angles[i] = np.fmod(angles[i], math.tau)
    return whole


@kernel
def _link_faults(whole: Floats, reach: float) -> Floats:
    """0 for a crank-rocker. Otherwise, how much length is missing, as a share of the reach."""
    ground, crank, coupler, rocker = whole[2], whole[3], whole[4], whole[5]
    faults = np.empty(len(crank))
    for i in range(len(crank)):
        low, high = min(ground[i], coupler[i]), max(ground[i], coupler[i])
        middle, longest = min(high, rocker[i]), max(high, rocker[i])
        # The same sum and margin as in `FourBar.grashof`, so that the two agree to the last bit.
        slack = low + middle - crank[i] - longest
        has_size = (crank[i] >= 1 / LARGEST_DIMENSION) & (longest <= LARGEST_DIMENSION)
        missing = (max(-slack, 0.0) + max(-crank[i], 0.0)) / reach
        faults[i] = 0.0 if has_size & (slack > 1e-12 * longest) else missing + _LEAST_FAULT
    return faults


@kernel
def _add_disorder(angles: Floats, places: Floats, faults: Floats) -> None:
    """Nothing for rows in order. Otherwise, how far the crank goes the wrong way, in turns."""
    rising, falling, forwards, backwards = np.zeros((4, len(faults)))
    for row in range(1, len(angles)):
        before, after = angles[row - 1], angles[row]
        for i in range(len(faults)):
            rising[i] += _one_way(after[i] - before[i])
            falling[i] += _one_way(before[i] - after[i])
    # Those two sums jump by whole turns. The rows' places within one turn give a slope instead.
    for row in range(1, len(places)):
        before, after = places[row - 1], places[row]
        for i in range(len(faults)):
            step = _one_way(after[i]) - _one_way(before[i])
            forwards[i] += max(step, 0.0)
            backwards[i] += max(-step, 0.0)
    for i in range(len(faults)):
        if min(rising[i], falling[i]) > math.tau + _ORDER_SLACK:
            faults[i] += min(forwards[i], backwards[i]) / math.tau + _LEAST_FAULT


@inlined
def _one_way(step: float) -> float:
    """How far a crank that only turns forwards must go to make this step."""
    return step - math.tau * np.floor((step + _ORDER_SLACK) * (1 / math.tau))


@kernel
def _penalise(costs: Floats, faults: Floats, ceiling: float) -> None:
    for i in range(len(costs)):
        if not (faults[i] == 0 and costs[i] < np.inf):
            costs[i] = ceiling * (1 + graded(faults[i]))


@inlined
def graded(fault: float) -> float:
    """It rises with the fault, from 0 to 1. A fault that could not be measured counts as 1."""
    return fault / (1 + fault) if 0 < fault < np.inf else 1.0
