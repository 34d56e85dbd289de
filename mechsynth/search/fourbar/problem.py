"""A task and its settings as the plain arrays that the kernels work on, centred and of size 1."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mechsynth.search.settings import BOUNDABLE, LINKAGES, Settings
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.fourbar import LINKS, VARIABLES, FourBar, unwrap_in_order
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import ANGLE_COLUMNS, Task

# A state is one vector: the linkage, the angle columns' zeros, two signs, then each row's time.
# A time is the angle that the crank has turned, so times never fall:
#     psi = state[PHASE] + reference + state[SENSE] * time - world * gamma
X0, Y0, R1, R2, R3, R4, RCX, RCY, GAMMA, PHASE, THETA0, PHI0, BRANCH, SENSE, TIMES = range(15)
# A step changes the first twelve, and the first and last time, on which constraints depend.
SHARED = 12
FIRST, LAST, STEP = 12, 13, 14
X, Y, TIME, COUPLER, ROCKER = range(5)
CRANK_ROCKER, DOUBLE_CRANK, ANY = range(len(LINKAGES))

# With the limits off, a linkage must still keep clear of dead points and vanishing links.
LEAST_TRANSMISSION_DEG = 0.1
LEAST_LENGTH = 1e-4
# Inequalities are met with this much to spare, so that they hold exactly after rounding.
MARGIN = 1e-8
# Rows that share a crank angle are set this far apart, so that psi rises or falls strictly.
_TIE_GAP = 1e-10


class Problem(NamedTuple):
    rows: Floats  # X, Y, TIME, COUPLER, ROCKER; NaN where free
    limits: Floats  # (low, high) for each of the SHARED variables, then the rocker pivot's x and y
    weight: float
    world: float  # 1 if the angle columns are measured from the x axis
    timed: bool
    reference: float  # the first prescribed crank angle
    sense: float  # 0 if the crank may turn either way
    family: int
    cos_transmission: float
    max_ratio: float


@dataclass(frozen=True)
class Frame:
    """Converts between the user's task and units and the search's."""

    task: Task
    settings: Settings
    center: complex
    size: float

    @classmethod
    def around(cls, task: Task, settings: Settings) -> "Frame":
        bounds = settings.bounds
        if task.has("x"):
            center = complex(*((np.nanmin(a) + np.nanmax(a)) / 2 for a in (task.x, task.y)))
        else:
            x, y = (bounds.get(f"{a}0") or bounds.get(f"{a}1") or (0, 0) for a in "xy")
            center = complex(sum(x) / 2, sum(y) / 2)
        lengths = [bounds[name][1] for name in LINKS if name in bounds]
        unscaled = cls(task, settings, center, 1.0)
        size = task.size or unscaled._least_room() or min(lengths, default=settings.reach or 1.0)
        return cls(task, settings, center, size)

    def problem(self, envelope: float) -> Problem:
        """`envelope` bounds what the user has not, in task sizes from the task's centre."""
        task, settings = self.task, self.settings
        times, reference, sense = _prescribed_times(task)
        points = (task.points - self.center) / self.size
        angles = np.radians([task.coupler_deg, task.rocker_deg])
        least = max(settings.min_transmission, LEAST_TRANSMISSION_DEG)
        mixed = task.has("x") and np.isfinite(angles).any()
        return Problem(
            rows=np.ascontiguousarray(np.vstack([points.real, points.imag, times, angles]).T),
            limits=self._limits(envelope),
            weight=settings.weight * self.size**2 if mixed else 1.0,
            world=float(settings.angles == "world"),
            timed=task.has("crank_deg"),
            reference=reference,
            sense=sense,
            family=LINKAGES.index(settings.linkage),
            cos_transmission=math.cos(math.radians(least)) - MARGIN,
            max_ratio=settings.max_ratio * (1 - MARGIN) or math.inf,
        )

    def design(self, problem: Problem, state: Floats) -> Design:
        values = {
            name: self._origin(name) + self._unit(name) * state[index]
            for index, name in enumerate(VARIABLES)
        }
        if "gamma" not in self.settings.bounds:
            values["gamma"] %= math.tau
        for name, (low, high) in self.settings.all_bounds.items():
            if name in values:
                values[name] = min(max(values[name], low), high)
        linkage = FourBar(**values, branch=int(state[BRANCH]))
        offsets = state[PHASE:BRANCH] - problem.world * linkage.gamma
        psi = offsets[0] + problem.reference + state[SENSE] * _untied(state[TIMES:])
        if not problem.timed:
            psi -= math.tau * (psi[0] // math.tau)
            offsets[0] = -problem.world * linkage.gamma
        rocking = problem.family == ANY and not (
            linkage.turns_fully
            and linkage.worst_transmission_deg() >= self.settings.min_transmission
        )
        angles, weight = self.settings.angles, self.settings.weight
        return Design(linkage, self.task, tuple(psi), tuple(offsets), angles, weight, rocking)

    def _origin(self, name: str) -> float:
        return {"x": self.center.real, "y": self.center.imag}.get(name[0], 0.0)

    def _unit(self, name: str) -> float:
        return 1.0 if name == "gamma" else self.size

    def _scaled(self, name: str, pair: tuple[float, float]) -> tuple[float, float]:
        low, high = ((end - self._origin(name)) / self._unit(name) for end in pair)
        return low, high

    def _least_room(self) -> float:
        """How far from the task the user's own bounds force the linkage to reach."""
        bounds = self.settings.bounds
        pairs = (self._scaled(name, bounds[name]) for name in bounds if name != "gamma")
        return max((max(low, -high, 0.0) for low, high in pairs), default=0.0)

    def _limits(self, envelope: float) -> Floats:
        task, settings = self.task, self.settings
        reach = envelope * max(1.0, self._least_room())
        limits = dict.fromkeys(BOUNDABLE, (-reach, reach)) | {"gamma": (-math.inf, math.inf)}
        if settings.reach is not None:
            limits["x1"] = limits["y1"] = (-math.inf, math.inf)
        limits |= {name: self._scaled(name, pair) for name, pair in settings.all_bounds.items()}
        for name in LINKS:
            low, high = limits[name]
            limits[name] = max(low, min(LEAST_LENGTH, high)), high
        if not task.has("x"):
            limits |= self._pinned_without_points(limits)
        free = (-math.inf, math.inf)
        zeros = [
            free if settings.angles == "free" and task.has(column) else (0.0, 0.0)
            for column in ANGLE_COLUMNS
        ]
        if not task.has("crank_deg"):
            zeros[0] = free
        return np.array([*(limits[name] for name in VARIABLES), *zeros, limits["x1"], limits["y1"]])

    def _pinned_without_points(
        self, limits: dict[str, tuple[float, float]]
    ) -> dict[str, tuple[float, float]]:
        """Angles alone set neither place nor size, so take plain ones where the user gave none."""
        given, plain = set(self.settings.bounds), {"rcx": 0.0, "rcy": 0.0}
        if not given & {"x1", "y1"}:
            plain |= {"x0": 0.0, "y0": 0.0}
            if self.settings.angles != "world":
                plain["gamma"] = 0.0
            if self.settings.reach is None and not given & set(LINKS):
                plain["r1"] = 1.0
        nearest = {name: float(np.clip(value, *limits[name])) for name, value in plain.items()}
        return {name: (value, value) for name, value in nearest.items()}


def _prescribed_times(task: Task) -> tuple[Floats, float, float]:
    """Each row's time (NaN if free), the crank angle at time 0, and the sense of rotation."""
    times, timed = np.full(len(task), np.nan), np.isfinite(task.crank_deg)
    if not timed.any():
        times[0] = 0.0  # the phase stands in for the first row's angle
        return times, 0.0, 0.0
    crank = unwrap_in_order(np.radians(task.crank_deg[timed]))
    if crank is None:
        raise InputError(
            "crank_deg must rise throughout or fall throughout, within one turn: "
            "put the rows in the order in which the crank meets them"
        )
    times[timed] = np.maximum.accumulate(np.abs(crank - crank[0]))
    return times, float(crank[0]), float(np.sign(crank[-1] - crank[0]))


def _untied(times: Floats) -> Floats:
    if (np.diff(times) > _TIE_GAP).all():
        return times
    ramp = _TIE_GAP / len(times) * np.arange(len(times))
    return np.maximum.accumulate(times) + ramp
