"""Between the user's task and the search's, which is centred and of size 1."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mechsynth.model.boxes import Box
from mechsynth.model.settings import Settings
from mechsynth.search.encoding.chains import Chain, Needs, chains_of
from mechsynth.search.encoding.layout import CRANK
from mechsynth.search.encoding.rows import prescribed_times
from mechsynth_core.compiled import Floats
from mechsynth_core.kinematics.fourbar import LINKS
from mechsynth_core.tasks.task import Task

Interval = tuple[float, float]
# A drawing is fitted at so many points at least, so that the curve keeps to it between the rows.
_DRAWN_POINTS = 96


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
        size = task.size or unscaled.least_room() or min(sizes, default=settings.reach or 1.0)
        return cls(task, settings, complex(x, y), size)

    @cached_property
    def chains(self) -> tuple[Chain, ...]:
        has = self.task.has
        needs = Needs(has("x") or has("coupler_deg"), has("rocker_deg"), has("slider"))
        chains = chains_of(self.settings.mechanism, needs)
        # A link that goes round one pin of the crank runs into a second, unless there is a bridge.
        if self.settings.kit and not self.settings.kit.d_shaft:
            return tuple(c for c in chains if not any(CRANK in bases for bases in c.bases[1:]))
        return chains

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

    def scaled(self, name: str, pair: Interval) -> Interval:
        origin, unit = self.origin(name), self.unit(name)
        return (pair[0] - origin) / unit, (pair[1] - origin) / unit

    def box(self, box: Box) -> list[Interval]:
        return [self.scaled("x", box.x), self.scaled("y", box.y)]

    def least_room(self) -> float:
        """How far from the task the user's own limits force the linkage to reach."""
        bounds, boxes = self.settings.bounds, (self.settings.keep_in, self.settings.pivots_in)
        pairs = [self.scaled(name, bounds[name]) for name in bounds if name != "gamma"]
        pairs += [pair for box in boxes if box for pair in self.box(box)]
        return max((max(low, -high, 0.0) for low, high in pairs), default=0.0)


def _well_inside(wanted: float, low: float, high: float, unit: float) -> float:
    inset = min((high - low) / 2, 2 * unit)
    return min(max(wanted, low + inset), high - inset)
