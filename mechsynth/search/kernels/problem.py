"""Some rows of a task with its limits: the object through which Python calls the kernels."""

import math
import threading
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding import rows as table
from mechsynth.search.encoding.bounds import Bounds, bounds_of
from mechsynth.search.encoding.chains import as_records
from mechsynth.search.encoding.designs import FirstPose, design_of
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.jit.compiling import hurrying, is_ready
from mechsynth.search.jit.lanes import WIDTH
from mechsynth.search.kernels import workspace as space
from mechsynth.search.kernels.loading import load_rows, round_off
from mechsynth.search.kernels.refine import refine
from mechsynth_core.compiled import Floats
from mechsynth_core.tasks.design import Design

# The weight of a limit's squared shortfall in the race, where states may cross limits a little.
SOFT = 1e3
# For a race in which every good fit lies far beyond the limits.
FIRM = 1e8
# Samples in a sweep, for the race and for the finish.
_COARSE, _FINE = 48, 360
# With the limit off, a linkage must still keep clear of dead points.
_LEAST_TRANSMISSION_DEG = 0.1
_FAMILIES = {"crank-rocker": 1, "double-crank": -1, "any": 0}
_this_thread = threading.local()


class Arrays(NamedTuple):
    """The first arguments of `refine`. They belong to one thread: see `workspace`."""

    record: at.Record
    scratch: at.Record
    chains: at.Record
    work: Floats
    slopes: Floats
    trials: Floats


class Problem:
    """For the race it is rough: a sample of the rows, rounded off, with a coarse sweep."""

    def __init__(self, frame: Frame, bounds: Bounds, is_rough: bool = False) -> None:
        settings = frame.settings
        self.frame, self.bounds, self.stiffness = frame, bounds, SOFT
        self.chains = as_records(frame.chains, frame.task.has("x"))
        self.chosen = table.sample_rows(frame.rows) if is_rough else np.arange(len(frame.rows))
        self.rows = frame.rows[self.chosen] if is_rough else frame.rows
        self.timed, self.rocking = frame.is_timed, not settings.must_turn
        self.follows = settings.closed or frame.task.drawn is not None
        boxed = settings.keep_in or settings.keep_out or settings.pivots_in
        # One design for open rows needs a far shorter search than several different ones do.
        self.wants_one = settings.top == 1 and not (self.follows or boxed)
        self._record = self._as_record(_COARSE if is_rough else _FINE)
        self._arrays = dict[int, Arrays]()
        if is_rough:
            round_off(self._record[0], self.rows)

    @classmethod
    def rough(cls, frame: Frame, envelope: float) -> "Problem":
        return cls(frame, bounds_of(frame, envelope), is_rough=True)

    def exact(self) -> "Problem":
        exact = Problem(self.frame, self.bounds)
        exact.stiffness = self.stiffness
        return exact

    def _as_record(self, samples: int) -> at.Record:
        frame, settings, kit = self.frame, self.frame.settings, self.frame.settings.kit
        is_four_bar = settings.mechanism == "four-bar"
        if is_four_bar and not (settings.keep_in or settings.keep_out or self.follows):
            # One dyad is at its worst with the crank along the ground or across it.
            samples = samples // 3 if self.rocking else WIDTH
        padded = math.ceil(len(self.rows) / WIDTH) * WIDTH
        grid = 3 * padded if settings.reverses_at else padded
        family = _FAMILIES[settings.linkage] if is_four_bar else 0
        by_hand = kit and kit.d_shaft is None and settings.must_turn
        if by_hand and settings.mechanism != "slider-crank":
            family = family or 1  # a double-crank needs a bridge, which a handle would run into
        tolerance = 0.0
        if settings.aim == "built":  # rounded as the race has it, so that it cannot vanish there
            tolerance = float(np.float32(min(settings.tolerance / frame.size, 1e9)))
        least_angle = max(settings.min_transmission, _LEAST_TRANSMISSION_DEG)
        fields = {
            "rows": len(self.rows),
            "padded": padded,
            "grid": grid,
            "probes": grid + samples,
            "kinds": len(frame.residuals),
            "stretches": len(frame.residuals) + (tolerance > 0),
            "weight": frame.weight,
            "world": settings.angles == "world",
            "reference": frame.timing.reference,
            "timed": self.timed,
            "rocking": self.rocking,
            "follows": self.follows,
            "family": family,
            "cosine": math.cos(math.radians(least_angle)),
            "ratio": settings.max_ratio or math.inf,
            "longest": math.inf if is_four_bar else (settings.reach or math.inf) / frame.size,
            "shortest": kit.spacing / kit.scale(frame.task) / frame.size if kit else 0.0,
            "tolerance": tolerance,
            "bounds": self.bounds.variables,
            "room": self.bounds.rooms,
            "boxes": len(self.bounds.keep_out),
        }
        records = np.zeros(1, space.PROBLEM_TYPE)
        record = records[0]
        for name, value in fields.items():
            record[name] = value
        record["kind"][: len(frame.residuals)] = frame.residuals
        for k, box in enumerate(self.bounds.keep_out):
            record["box"][k] = box
        return records

    @cached_property
    def gaps(self) -> Floats:
        return table.progress_along(self.rows)

    @cached_property
    def narrowest(self) -> float:
        """Of the boxes for the pivots and joints."""
        return min(high - low for room in self.bounds.rooms for low, high in room)

    @property
    def arrays(self) -> Arrays:
        thread = threading.get_ident()
        if thread not in self._arrays:
            self._arrays[thread] = self._new_arrays()
        return self._arrays[thread]

    def _new_arrays(self) -> Arrays:
        # Copied as bytes, which is ten times as fast as field by field.
        record = np.frombuffer(bytearray(self._record.tobytes()), space.PROBLEM_TYPE)[0]
        if not hasattr(_this_thread, "scratch"):
            _this_thread.scratch = np.zeros(1, space.SCRATCH_TYPE)[0]
        work = np.zeros((space.WORK_ROWS, record["probes"] + space.MOST_LIMITS))
        load_rows(record, self.rows, work)
        if self.follows:
            path = slice(space.ROWS["chord_start"].start, space.ROWS["allowance"].stop)
            work[path, : len(self.rows)] = table.path_of(self.rows, self.frame.settings.closed)
        width = record["padded"] * (record["kinds"] + 1) + space.MOST_LIMITS
        slopes = np.zeros((space.PACE + 1, width))
        trials = np.zeros((2, at.TIMES + len(self.rows)))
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
        arrays = self.arrays
        arrays.record["stiffness"] = stiffness or self.stiffness
        arrays.record["margin"] = margin
        refine(*arrays, states, steps, tolerance, floor)

    def keep_clear(self, passes: list[tuple[int, int, int, float]]) -> None:
        """From now on, in this thread, each mark stays that far from the line of the next two."""
        record, passes = self.arrays.record, passes[: space.MOST_PASSES]
        record["passes"] = len(passes)
        for k, (*marks, berth) in enumerate(passes):
            record["passing"][k], record["berth"][k] = marks, berth

    def tether(self, state: Floats, slack: float) -> None:
        """From now on, in this thread, the linkage's dimensions stay that near to the state's."""
        held = np.r_[at.X0, at.Y0, at.GAMMA, at.RCX, at.RCY, at.DYAD : at.FIRST]
        bounds, near = self._record[0]["bounds"][:, held], state[held, None] + (-slack, slack)
        self.arrays.record["bounds"][:, held] = near.clip(bounds[..., :1], bounds[..., 1:])

    def is_down_to_its_holes(self, state: Floats) -> bool:
        """Whether nine tenths of its cost are the spread from the tolerance."""
        if not self._record[0]["tolerance"]:
            return False
        errors = self._measured(state)[space.ROWS["error"], : len(self.rows)]
        return bool(math.fsum((errors * errors).flat) < 0.1 * state[at.COST])

    def first_pose(self, state: Floats) -> FirstPose:
        first = self._measured(state)[:, 0].copy()
        places, turns = (first[space.ROWS[name]].view(complex) for name in ("place", "turn"))
        return FirstPose(places.tolist(), turns.tolist())

    def design(self, state: Floats) -> Design[Any]:
        return design_of(self.frame, state, self.first_pose)

    def _measured(self, state: Floats) -> Floats:
        self.refine(state[np.newaxis].copy(), 0, 0.0, 0.0)
        return self.arrays.work
