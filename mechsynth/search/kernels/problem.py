"""Some rows of a task with its limits: the object through which Python calls the kernels."""

import math
import threading
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding import rows as table
from mechsynth.search.encoding.chains import as_records
from mechsynth.search.encoding.designs import FirstPose, design_of
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.jit.compiling import hurrying, is_ready
from mechsynth.search.jit.lanes import WIDTH
from mechsynth.search.kernels import workspace as space
from mechsynth.search.kernels.loading import limits_of, load_rows, round_off
from mechsynth.search.kernels.refine import refine
from mechsynth_core.compiled import Floats
from mechsynth_core.tasks.design import Design

# The weight of a limit's squared shortfall in the race, where states may cross limits a little.
SOFT = 1e3
# For a race in which every good fit lies far beyond the limits.
FIRM = 1e8
# Samples in a sweep, for the race and for the finish.
_COARSE, _FINE = 48, 360
_DIMENSIONS = np.r_[at.X0, at.Y0, at.GAMMA, at.RCX, at.RCY, at.DYAD : at.MIDDLE]
_this_thread = threading.local()


class Arrays(NamedTuple):
    """The first arguments of `refine`. They belong to one thread: see `workspace`.

    Each record is in an array of one, which numba takes far faster than a record by itself.
    """

    record: at.Record
    scratch: at.Record
    chains: at.Record
    work: Floats
    slopes: Floats
    trials: Floats


class Problem:
    """For the race it is rough: a sample of the rows, rounded off, with a coarse sweep."""

    def __init__(
        self, frame: Frame, limits: bytes, is_rough: bool = False, extent: float = math.inf
    ) -> None:
        """`limits` come from `limits_of`. `extent` is the most that is allowed, in task sizes."""
        settings = frame.settings
        self.frame, self._limits, self.stiffness, self.extent = frame, limits, SOFT, extent
        self.chains = as_records(frame.chains, frame.task.has("x"))
        chosen = table.sample_rows(frame.rows) if is_rough else np.arange(len(frame.rows))
        self.rows, self._holds = frame.rows.take(chosen, 0), frame.holds_among(chosen)
        self.timed, self.rocking, self.follows = frame.is_timed, frame.rocks, frame.follows
        has_pen = settings.kit and settings.kit.pen
        needs_room = settings.keep_in or settings.keep_out or has_pen or extent < math.inf
        # One design for open rows needs a far shorter search than several different ones do.
        self.wants_one = settings.top == 1 and not (
            self.follows or needs_room or settings.pivots_in or settings.actuator
        )
        self._samples = _COARSE if is_rough else _FINE
        if settings.mechanism in ("four-bar", "lever") and not (needs_room or self.follows):
            # One dyad is at its worst with the crank along the ground or across it.
            self._samples = self._samples // 3 if self.rocking else WIDTH
        self._record = _as_record(limits)
        if extent < math.inf:
            self._record["extent"] = extent
            self._record["bounds"][..., at.MIDDLE : at.FIRST, :] = -math.inf, math.inf
        if is_rough:
            round_off(self._record, self.rows)
        self._arrays = dict[int, Arrays]()

    @classmethod
    def rough(cls, frame: Frame, envelope: float, extent: float = math.inf) -> "Problem":
        return cls(frame, limits_of(frame, envelope), True, extent)

    def exact(self) -> "Problem":
        exact = Problem(self.frame, self._limits, extent=self.extent)
        exact.stiffness = self.stiffness
        return exact

    @cached_property
    def gaps(self) -> Floats:
        return table.progress_along(self.rows)

    @cached_property
    def narrowest(self) -> float:
        """Of the boxes for the pivots and joints."""
        rooms = self._record["room"].reshape(-1, 2).tolist()
        return float(min(high - low for low, high in rooms))

    @property
    def arrays(self) -> Arrays:
        thread = threading.get_ident()
        if thread not in self._arrays:
            self._arrays[thread] = self._new_arrays()
        return self._arrays[thread]

    def _new_arrays(self) -> Arrays:
        record, count = _as_record(self._record.view(np.uint8)), len(self.rows)
        rows = self.rows
        if self._holds:
            rows = np.concatenate([rows, table.held_rows(rows, self._holds)])
        padded = math.ceil(len(rows) / WIDTH) * WIDTH
        grid = 3 * padded if self.frame.settings.reverses_at else padded
        work = _aligned(space.WORK_ROWS, grid + self._samples + space.MOST_LIMITS)
        work.fill(0.0)
        load_rows(record, rows, len(rows) - count, work, padded, grid)
        if self.follows:
            path = slice(space.ROWS["chord_start"].start, space.ROWS["allowance"].stop)
            work[path, :count] = table.path_of(self.rows, self.frame.settings.closed)
        stretches = len(self.frame.residuals) + 1
        slopes = _aligned(space.PACE + 1, padded * stretches + space.MOST_LIMITS)
        slopes.fill(0.0)
        if not hasattr(_this_thread, "scratch"):
            cells = _aligned(space.SCRATCH_TYPE.itemsize // 8)
            cells.fill(0.0)
            _this_thread.scratch = cells.view(space.SCRATCH_TYPE)
        trials = np.empty((2, at.TIMES + count))
        return Arrays(record, _this_thread.scratch, self.chains, work, slopes, trials)

    def compile(self) -> None:
        """In this thread, where Ctrl-C can stop it."""
        if not is_ready(refine):
            with hurrying():
                self.refine(np.empty((0, 0)), 0, 0.0, 0.0)

    def refine(
        self,
        states: Floats,
        steps: int,
        tolerance: float,
        floor: float,
        stiffness: float = 0.0,
        margin: float = 0.0,
    ) -> None:
        """`margin` is kept from every limit, so that it holds exactly."""
        refine(*self.arrays, states, steps, tolerance, floor, stiffness or self.stiffness, margin)

    def keep_clear(self, passes: list[tuple[int, int, int, float]]) -> None:
        """From now on, in this thread, each mark stays that far from the line of the next two."""
        record, passes = self.arrays.record[0], passes[: space.MOST_PASSES]
        record["passes"] = len(passes)
        if passes:
            record["passing"][: len(passes)] = [each[:3] for each in passes]
            record["berth"][: len(passes)] = [each[3] for each in passes]

    def confine(self, extent: float) -> None:
        """From now on, in this thread, that is the limit. The problem must have had one."""
        self.arrays.record["extent"] = extent

    def tether(self, state: Floats, slack: float) -> None:
        """From now on, in this thread, the linkage's dimensions stay that near to the state's."""
        bounds = self._record["bounds"][0][:, _DIMENSIONS]
        near = state[_DIMENSIONS, np.newaxis] + (-slack, slack)
        allowed = np.minimum(np.maximum(near, bounds[..., :1]), bounds[..., 1:])
        self.arrays.record["bounds"][0][:, _DIMENSIONS] = allowed

    def fix(self, variables: list[int], state: Floats) -> None:
        """From the next `tether` on, these dimensions keep the values that the state has."""
        self._record["bounds"][0][:, variables] = state[variables, np.newaxis]

    def is_down_to_its_holes(self, state: Floats) -> bool:
        """Whether nine tenths of its cost are the spread from the tolerance."""
        if not self._record[0]["tolerance"]:
            return False
        return bool(math.fsum((self.errors(state) ** 2).flat) < 0.1 * state[at.COST])

    def errors(self, state: Floats) -> Floats:
        """With their weights. There is a row for each kind, and a column for each sample."""
        return self._measured(state)[space.ROWS["error"], : self.arrays.record[0]["padded"]]

    def extent_of(self, state: Floats) -> float:
        """As far as the sweep's samples show. A four-bar has enough only if it is confined."""
        record, places = self.arrays.record[0], self._measured(state)[space.ROWS["place"]]
        is_joint = self.chains["is_joint"][int(state[at.CHAIN])] > 0
        swept = places[:, record["grid"] : record["probes"]].reshape(at.MARKS, 2, -1)[is_joint]
        return float(np.ptp(swept, axis=(0, 2)).max())

    def first_pose(self, state: Floats) -> FirstPose:
        first = self._measured(state)[:, 0].copy()
        places, turns = (first[space.ROWS[name]].view(complex) for name in ("place", "turn"))
        return FirstPose(places.tolist(), turns.tolist())

    def design(self, state: Floats) -> Design[Any]:
        return design_of(self.frame, state, self.first_pose)

    def _measured(self, state: Floats) -> Floats:
        self.refine(state[np.newaxis].copy(), 0, 0.0, 0.0)
        return self.arrays.work


def _as_record(data: Any) -> at.Record:
    """A copy. Going through bytes is ten times as fast as copying field by field."""
    return np.frombuffer(bytearray(data), space.PROBLEM_TYPE)


def _aligned(*shape: int) -> Floats:
    """Four lanes are read fastest if they lie within one line of the CPU's cache."""
    cells = np.empty(math.prod(shape) + WIDTH)
    first = -cells.__array_interface__["data"][0] // cells.itemsize % WIDTH
    return cells[first : first - WIDTH].reshape(shape)
