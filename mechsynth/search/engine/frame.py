"""Between the user's task and limits and the search's, which are centred and of size 1."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mechsynth.search.boxes import Box
from mechsynth.search.engine import layout as at
from mechsynth.search.engine.chains import Chain, Needs, chains_of
from mechsynth.search.engine.rows import prescribed_times
from mechsynth.search.settings import Settings
from mechsynth_core.compiled import Floats
from mechsynth_core.kinematics.fourbar import LINKS
from mechsynth_core.tasks.task import Task

# With the limits off, a linkage must still keep clear of dead points and vanishing links.
LEAST_TRANSMISSION_DEG = 0.1
LEAST_LENGTH = 1e-4
VARIABLES = {
    "x0": at.X0, "y0": at.Y0, "r1": at.R1, "r2": at.R2, "r3": at.R3, "r4": at.R4,
    "rcx": at.RCX, "rcy": at.RCY, "gamma": at.GAMMA,
}  # fmt: skip
# A drawing is fitted at so many points at least, so that the curve keeps to it between the rows.
_DRAWN_POINTS = 96
_ANY, _FAR = (-math.inf, math.inf), 1e4


@dataclass(frozen=True)
class Frame:
    task: Task
    settings: Settings
    center: complex
    size: float

    @classmethod
    def around(cls, task: Task, settings: Settings) -> "Frame":
        bounds, box = settings.bounds, settings.pivots_in or settings.keep_in
        if task.has("x"):
            x, y = ((np.fmin.reduce(a) + np.fmax.reduce(a)) / 2 for a in (task.x, task.y))
        else:
            pairs = (bounds.get(f"{a}0") or bounds.get(f"{a}1") or (0, 0) for a in "xy")
            x, y = (sum(pair) / 2 for pair in pairs)
        sizes = [bounds[name][1] for name in LINKS if name in bounds]
        if box and not task.has("x"):
            sizes += [(high - low) / 4 for low, high in box if 0 < high - low < math.inf]
            unit = task.size or min(sizes, default=1.0)
            x, y = (_well_inside(a, *pair, unit) for a, pair in zip((x, y), box, strict=True))
        unscaled = cls(task, settings, complex(x, y), 1.0)
        size = task.size or unscaled._least_room() or min(sizes, default=settings.reach or 1.0)
        return cls(task, settings, complex(x, y), size)

    @cached_property
    def chains(self) -> tuple[Chain, ...]:
        has = self.task.has
        needs = Needs(has("x") or has("coupler_deg"), has("rocker_deg"), has("slider"))
        return chains_of(self.settings.mechanism, needs)

    @cached_property
    def stride(self) -> int:
        """Every so many of `rows` is a row of the task."""
        if self.task.drawn is None:
            return 1
        fine = self._fineness
        enough = (k for k in range(1, fine) if k * len(self.task) >= _DRAWN_POINTS)
        return next((k for k in enough if fine % k == 0), fine)

    @property
    def _fineness(self) -> int:
        drawn = np.asarray(self.task.drawn)
        loops = (len(drawn) - 1) % len(self.task) == 0 and drawn[0] == drawn[-1]
        return (len(drawn) - 1) // (len(self.task) - (not loops))

    @cached_property
    def timing(self) -> tuple[Floats, float, float]:
        return prescribed_times(self.task)

    @cached_property
    def rows(self) -> Floats:
        task, points = self.task, self.task.points
        if task.drawn is not None:
            gaps = (len(task.drawn) - 1) // self._fineness
            count = gaps * self.stride if gaps == len(task) and self.settings.closed else 0
            points = task.drawn[:: self._fineness // self.stride]
            points = points[: count or (len(task) - 1) * self.stride + 1]
        rows = np.full((len(points), 7), np.nan)
        rows[:, 0] = (points.real - self.center.real) / self.size
        rows[:, 1] = (points.imag - self.center.imag) / self.size
        own = rows[:: self.stride]
        own[:, 2], own[:, 3], own[:, 4] = (
            self.timing[0],
            *np.radians([task.coupler_deg, task.rocker_deg]),
        )
        if task.has("slider"):
            own[:, 5] = (task.slider - np.nanmin(task.slider)) / self.size
        own[[row - 1 for row in self.settings.reverses_at], 6] = 0.0
        return rows

    @cached_property
    def residuals(self) -> list[int]:
        given = [*map(self.task.has, ("x", "y", "coupler_deg", "rocker_deg", "slider"))]
        return [kind for kind, has in enumerate([*given, self.settings.reverses_at]) if has]

    @cached_property
    def is_timed(self) -> bool:
        return bool(np.isfinite(self.rows[:, 2]).all())

    @property
    def weight(self) -> float:
        """Of squared distances, in task sizes, against squared angles."""
        has = self.task.has
        mixed = (has("x") or has("slider")) and (has("coupler_deg") or has("rocker_deg"))
        return self.settings.weight * self.size**2 if mixed else 1.0

    def origin(self, name: str) -> float:
        return {"x": self.center.real, "y": self.center.imag}.get(name[0], 0.0)

    def unit(self, name: str) -> float:
        return 1.0 if name == "gamma" else self.size

    def _scaled(self, name: str, pair: tuple[float, float]) -> tuple[float, float]:
        origin, unit = self.origin(name), self.unit(name)
        return (pair[0] - origin) / unit, (pair[1] - origin) / unit

    def _box(self, box: Box | None) -> Floats:
        return np.array(
            [self._scaled(a, pair) for a, pair in zip("xy", box or (_ANY, _ANY), strict=True)]
        )

    def _least_room(self) -> float:
        """How far from the task the user's own limits force the linkage to reach."""
        bounds, boxes = self.settings.bounds, (self.settings.keep_in, self.settings.pivots_in)
        pairs = [self._scaled(name, bounds[name]) for name in bounds if name != "gamma"]
        pairs += [pair for box in boxes if box for pair in self._box(box)]
        return max((max(low, -high, 0.0) for low, high in pairs), default=0.0)

    def limits(self, envelope: float) -> at.Record:
        """`envelope` bounds what the user has not, in task sizes from the task's centre."""
        settings, reach = self.settings, envelope * max(1.0, self._least_room())
        four_bar, around = settings.mechanism == "four-bar", np.array([[-reach, reach]] * 2)
        named = {name: self._scaled(name, pair) for name, pair in settings.all_bounds.items()}
        record = np.zeros(1, at.PROBLEM_TYPE)
        problem = record[0]
        room, boxes = problem["room"], []
        room[:] = _ANY
        if settings.reach is None:
            room[at.PIVOT if four_bar else at.MOVING :] = around
        if settings.keep_in:
            _narrow(room[at.MOVING :], self._box(settings.keep_in))
        if settings.pivots_in:
            _narrow(room[at.PIVOT :], self._box(settings.pivots_in))
        for box in map(self._box, settings.keep_out):
            if np.isfinite(box).sum() == 1:  # a half-plane leaves a box to keep in
                _narrow(room, np.where(np.isfinite(box), box, [np.inf, -np.inf])[:, ::-1])
            else:
                boxes.append(box.clip(-_FAR, _FAR))
        problem["boxes"], problem["box"][: len(boxes)] = len(boxes), np.reshape(boxes, (-1, 2, 2))

        bounds = np.empty((at.VARIABLES, 2))
        bounds[:] = -2 * reach, 2 * reach
        bounds[at.X0 : at.Y0 + 1], bounds[at.RCX : at.RCY + 1] = room[at.PIVOT], around
        bounds[at.DYAD + at.L1 :: at.PER_DYAD] = bounds[at.DYAD + at.L2 :: at.PER_DYAD] = 0, reach
        bounds[[at.R1, at.R2]], bounds[at.GAMMA] = (0, reach), _ANY
        for name, pair in named.items():
            target = (
                bounds[VARIABLES[name]]
                if name in VARIABLES
                else room[at.SECOND_PIVOT, int(name == "y1")]
            )
            ends = np.where(np.abs(target) == reach, pair, target) if name[0] in "xy" else pair
            target[:] = max(pair[0], ends[0]), min(pair[1], ends[1])
        lengths = [at.R1, at.R2, *(at.R3 + at.PER_DYAD * k + j for k in range(3) for j in (0, 1))]
        bounds[lengths, 0] = np.maximum(
            bounds[lengths, 0], np.minimum(LEAST_LENGTH, bounds[lengths, 1])
        )
        bounds[[at.DYAD + at.AY, at.DYAD + at.BY]] = 0.0
        self._pin_what_the_task_leaves_open(bounds)
        bounds[at.FIRST], bounds[at.LAST] = self._end_times()

        problem["bounds"] = bounds
        if not four_bar:
            _adapt_to_slides(problem["bounds"], reach)
        least = max(settings.min_transmission, LEAST_TRANSMISSION_DEG)
        problem["cosine"] = math.cos(math.radians(least))
        problem["ratio"] = settings.max_ratio or math.inf
        problem["longest"] = math.inf if four_bar else (settings.reach or math.inf) / self.size
        turning = {"crank-rocker": 1, "double-crank": -1}
        problem["family"] = turning.get(settings.linkage, 0) if four_bar else 0
        problem["weight"], problem["world"] = self.weight, settings.angles == "world"
        problem["reference"], problem["residuals"] = self.timing[1], len(self.residuals)
        problem["residual"][: len(self.residuals)] = self.residuals
        return record

    def _end_times(self) -> list[tuple[float, float]]:
        """The first and the last time enclose the prescribed ones, within a turn."""
        times, turn = self.rows[:, 2], math.tau - 2e-10
        low, high = float(np.fmin.reduce(times)), float(np.fmax.reduce(times))
        first = (low, low) if times[0] == low else (min(high - turn, low), low)
        return [first, (high, high) if times[-1] == high else (high, max(low + turn, high))]

    def _pin_what_the_task_leaves_open(self, bounds: Floats) -> None:
        task, settings = self.task, self.settings
        zeros = {at.PHASE: "crank_deg", at.THETA0: "coupler_deg", at.PHI0: "rocker_deg"}
        for k, column in zeros.items():
            bounds[k] = _ANY if settings.angles == "free" and task.has(column) else 0.0
        bounds[at.PHASE] = bounds[at.PHASE] if task.has("crank_deg") else _ANY
        bounds[at.SLIDE0] = _ANY if task.has("slider") else 0.0
        if task.has("x"):
            return
        # Angles alone set neither place nor size, so take plain ones where the user gave none.
        given, plain = set(settings.bounds), {at.RCX: 0.0, at.RCY: 0.0}
        if not (
            given & {"x1", "y1"} or settings.keep_in or settings.keep_out or settings.pivots_in
        ):
            plain |= {at.X0: 0.0, at.Y0: 0.0}
            if settings.angles != "world":
                plain[at.GAMMA] = 0.0
        if not (given & {"x1", "y1", *LINKS} or settings.reach or task.has("slider")):
            boxed = (box for box in (settings.keep_in, settings.pivots_in) if box)
            if not any(high - low < math.inf for box in boxed for low, high in box):
                plain[at.R1 if settings.mechanism == "four-bar" else at.R2] = 1.0
        for k, value in plain.items():
            bounds[k] = min(max(value, bounds[k, 0]), bounds[k, 1])


def _well_inside(wanted: float, low: float, high: float, unit: float) -> float:
    inset = min((high - low) / 2, 2 * unit)
    return min(max(wanted, low + inset), high - inset)


def _narrow(rooms: Floats, box: Floats) -> None:
    rooms[..., 0] = np.maximum(rooms[..., 0], box[:, 0])
    rooms[..., 1] = np.minimum(rooms[..., 1], box[:, 1])


def _adapt_to_slides(bounds: Floats, reach: float) -> None:
    for own in range(at.DYAD, at.FIRST, at.PER_DYAD):
        bounds[at.SLIDER, own + at.BX] = 0.0 if own == at.DYAD else _ANY
        bounds[at.SLIDER, own + at.L2] = 0.0
        bounds[at.SLIDER, own + at.BY] = bounds[at.SLOT, own + at.L1] = -reach, reach
        bounds[at.SLOT, own + at.L2] = LEAST_LENGTH, 3 * reach
