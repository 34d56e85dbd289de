"""Between the user's task and the search's, which is centred and of size 1."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mechsynth.model.boxes import Box
from mechsynth.model.settings import Settings
from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding import rows as table
from mechsynth.search.encoding.chains import Chain, Needs, chains_of
from mechsynth_core.compiled import Floats
from mechsynth_core.kinematics.fourbar import LINKS
from mechsynth_core.tasks.task import Task

Interval = tuple[float, float]
# A drawing is fitted at so many points at least, so that the curve keeps to it between the rows.
_DRAWN_POINTS = 96
_COLUMN_OF = {
    at.X: "x",
    at.Y: "y",
    at.THETA: "coupler_deg",
    at.PHI: "rocker_deg",
    at.TRAVEL: "slider",
}


@dataclass(frozen=True)
class Frame:
    """A point z of the search is at `center + size * z` in the task."""

    task: Task
    settings: Settings
    center: complex
    size: float

    @classmethod
    def around(cls, task: Task, settings: Settings) -> "Frame":
        if task.has("x"):
            x, y = (float(np.fmin.reduce(a) + np.fmax.reduce(a)) / 2 for a in (task.x, task.y))
            if task.size:
                return cls(task, settings, complex(x, y), task.size)
        else:  # go by where the pivots are wanted
            bounds = settings.bounds
            x, y = (sum(bounds.get(f"{a}0") or bounds.get(f"{a}1") or [0]) / 2 for a in "xy")
        sizes = [settings.bounds[name][1] for name in LINKS if name in settings.bounds]
        box = settings.pivots_in or settings.keep_in
        if box and not task.has("x"):
            sizes += [(high - low) / 4 for low, high in box if 0 < high - low < math.inf]
            unit = task.size or min(sizes, default=1.0)
            x, y = _well_inside(x, *box.x, unit), _well_inside(y, *box.y, unit)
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
            return tuple(c for c in chains if not any(at.CRANK in bases for bases in c.bases[1:]))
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
        """How many steps of the drawing there are from one row to the next."""
        drawn = np.asarray(self.task.drawn)
        is_loop = (len(drawn) - 1) % len(self.task) == 0 and drawn[0] == drawn[-1]
        return (len(drawn) - 1) // (len(self.task) if is_loop else len(self.task) - 1)

    @cached_property
    def timing(self) -> table.Timing:
        return table.prescribed_times(self.task)

    @cached_property
    def rows(self) -> Floats:
        """The task's own, and for a drawing some more of its points between those."""
        task = self.task
        x, y = task.x, task.y
        if task.drawn is not None:
            count = (len(task) - 1) * self.stride + 1
            if self.settings.closed and (len(task.drawn) - 1) // self._fineness == len(task):
                count = len(task) * self.stride  # the way back to the first row is drawn too
            points = task.drawn[:: self._fineness // self.stride][:count]
            x, y = points.real, points.imag
        rows = np.full((len(x), table.COLUMNS), np.nan)
        rows[:, table.X] = (x - self.center.real) / self.size
        rows[:, table.Y] = (y - self.center.imag) / self.size
        own = rows[:: self.stride]
        own[:, table.TIME] = self.timing.times
        if task.has("coupler_deg") or task.has("rocker_deg"):
            own[:, table.COUPLER] = np.radians(task.coupler_deg)
            own[:, table.ROCKER] = np.radians(task.rocker_deg)
        if task.has("slider"):
            own[:, table.SLIDER] = (task.slider - np.nanmin(task.slider)) / self.size
        for row in self.settings.reverses_at:
            own[row - 1, table.REVERSES] = 0.0
        return rows

    @cached_property
    def residuals(self) -> list[int]:
        """The kinds of error that some row has."""
        kinds = [kind for kind, column in _COLUMN_OF.items() if self.task.has(column)]
        return [*kinds, at.REVERSAL] if self.settings.reverses_at else kinds

    @cached_property
    def is_timed(self) -> bool:
        return self.task.drawn is None and not math.isnan(sum(self.timing.times.tolist()))

    @property
    def dyads(self) -> int:
        return len(self.chains[-1].kinds)

    @property
    def rocks(self) -> bool:
        """Whether the crank need only go from the first row to the last."""
        return not self.settings.must_turn

    @property
    def follows(self) -> bool:
        """Whether the point keeps to the path between the rows."""
        return self.settings.closed or self.task.drawn is not None

    @property
    def weight(self) -> float:
        """Of squared distances, in task sizes, against squared angles."""
        has = self.task.has
        mixed = (has("x") or has("slider")) and (has("coupler_deg") or has("rocker_deg"))
        return self.settings.weight * self.size**2 if mixed else 1.0

    def origin_and_unit(self, variable: str) -> tuple[float, float]:
        """Of a variable that a user may bound, such as x0, r2 or gamma."""
        if variable[0] in "xy":
            return self.center.real if variable[0] == "x" else self.center.imag, self.size
        return 0.0, 1.0 if variable == "gamma" else self.size

    def scaled(self, variable: str, pair: Interval) -> Interval:
        origin, unit = self.origin_and_unit(variable)
        return (pair[0] - origin) / unit, (pair[1] - origin) / unit

    def zero_direction(self, state: Floats) -> float:
        """The direction from which the search measures a state's angles."""
        return 0.0 if self.settings.angles == "world" else float(state[at.GAMMA])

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
