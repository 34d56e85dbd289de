"""Some rows of a task with its limits, and the kernels that work on them."""

import math
import threading
from functools import cache, cached_property

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding import rows as table
from mechsynth.search.encoding.chains import as_records
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.jit.compiling import hurrying
from mechsynth.search.jit.lanes import WIDTH
from mechsynth.search.kernels.bounds import limits_of
from mechsynth.search.kernels.refine import refine
from mechsynth.search.strategy.starts import draw_starts
from mechsynth_core.compiled import Floats, Integers

# The weight of a limit's squared shortfall in the race, where states may cross limits a little.
SOFT = 1e3
# For a race in which every good fit lies far beyond the limits.
FIRM = 1e8
# Samples in a sweep, for the race and for the finish.
_COARSE, _FINE = 48, 360
_ROUNDING = 2.0**20


class Problem:
    """The `chosen` rows of a frame, under `limits` from `limits_of`."""

    def __init__(self, frame: Frame, limits: at.Record, chosen: Integers, is_rough: bool) -> None:
        self.frame, self.chosen, self._limits = frame, chosen, limits
        self._threads, settings = threading.local(), frame.settings
        self.stiffness = SOFT
        self.chains = as_records(frame.chains, frame.task.has("x"))
        self.rows = rows = frame.rows[chosen]
        self._record = _copied(limits)
        problem = self._record[0]
        if is_rough:
            self._round_off()
        problem["timed"] = self.timed = frame.is_timed
        problem["rocking"] = self.rocking = not settings.must_turn
        problem["follows"] = self.follows = settings.closed or frame.task.drawn is not None
        boxed = settings.keep_in or settings.keep_out or settings.pivots_in
        # One design for open rows needs a far shorter search than several different ones do.
        self.wants_one = settings.top == 1 and not (self.follows or boxed)
        # One dyad is at its worst with the crank along the ground or across it: four samples.
        plain = settings.mechanism == "four-bar" and not (settings.keep_in or settings.keep_out)
        steps = _COARSE if is_rough else _FINE
        if plain and not self.follows:
            steps = steps // 6 * 2 if self.rocking else WIDTH
        padded = -(-len(rows) // WIDTH) * WIDTH
        grid = padded * (3 if settings.reverses_at else 1)
        problem["rows"], problem["padded"], problem["grid"] = len(rows), padded, grid
        problem["steps"], problem["probes"] = steps, grid + steps
        self._widths = grid + steps + at.MOST_LIMITS, padded * (len(frame.residuals) + 1)
        self._wanted = np.zeros((at.TURN, grid + steps))
        self._wanted[at.WANTED : at.WANTED + 4, grid:] = _circle(steps)
        table.write_rows(self._wanted, rows, frame.residuals, problem["weight"])
        if self.follows:
            table.write_path(self._wanted, rows, settings.closed)

    @classmethod
    def rough(cls, frame: Frame, envelope: float) -> "Problem":
        """For the race: a sample of the rows, rounded off, with a coarse sweep."""
        return cls(frame, limits_of(frame, envelope), table.sample_rows(frame.rows), True)

    def exact(self) -> "Problem":
        exact = Problem(self.frame, self._limits, np.arange(len(self.frame.rows)), False)
        exact.stiffness = self.stiffness
        return exact

    def _round_off(self) -> None:
        """To a millionth of the task's size.

        The search amplifies the last bits, which a change of units or origin alters. Rounding
        removes them, so that such a change leads to the same linkage.
        """
        problem, times = self._record[0], self.rows[:, table.TIME].copy()
        bounds = problem["bounds"][:, : at.FIRST]
        positive = bounds > 0
        for values in (self.rows, bounds, problem["room"], problem["box"][: problem["boxes"]]):
            np.divide(np.rint(values * _ROUNDING), _ROUNDING, out=values)
        np.maximum(bounds, 1 / _ROUNDING, out=bounds, where=positive)
        self.rows[:, table.TIME] = times
        for name in ("weight", "longest", "shortest", "tolerance"):
            problem[name] = np.float32(min(problem[name], 1e38))

    @cached_property
    def gaps(self) -> Floats:
        return table.progress_along(self.rows)

    @cached_property
    def narrowest(self) -> float:
        """Of the boxes for the pivots and joints."""
        return float(np.diff(self._record[0]["room"]).min())

    def _scratch(self) -> tuple[at.Record, Floats, Floats, Floats]:
        if not hasattr(self._threads, "scratch"):
            work = np.zeros((at.WORK_ROWS, self._widths[0]))
            work[: at.TURN, : self._wanted.shape[1]] = self._wanted
            slopes = np.zeros((at.VARIABLES + 2, self._widths[1] + at.MOST_LIMITS))
            trials = np.zeros((2, at.TIMES + len(self.rows)))
            self._threads.scratch = _copied(self._record)[0], work, slopes, trials
        return self._threads.scratch

    def compile(self) -> None:
        """In this thread, where Ctrl-C can stop it."""
        if not (getattr(refine, "overloads", True) and getattr(draw_starts, "overloads", True)):
            with hurrying():
                self.draw(np.empty((0, 0)), np.empty((0, 0), np.int64))
                self.refine(np.empty((0, 0)), 0, 0.0, 0.0)

    def draw(self, states: Floats, orders: Integers) -> None:
        problem, work, _, trials = self._scratch()
        draw_starts(problem, self.chains, work, trials, states, orders)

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
        problem, work, slopes, trials = self._scratch()
        problem["stiffness"], problem["margin"] = stiffness or self.stiffness, margin
        refine(problem, self.chains, work, slopes, trials, states, steps, tolerance, floor)

    def keep_clear(self, passes: list[tuple[int, int, int, float]]) -> None:
        """From now on, in this thread, each mark stays that far from the line of the next two."""
        problem = self._scratch()[0]
        problem["passes"] = min(len(passes), at.MOST_PASSES)
        for k, (*marks, berth) in enumerate(passes[: at.MOST_PASSES]):
            problem["passing"][k], problem["berth"][k] = marks, berth

    def tether(self, state: Floats, slack: float) -> None:
        """From now on, in this thread, the linkage's dimensions stay that near to the state's."""
        held = [at.X0, at.Y0, at.GAMMA, at.RCX, at.RCY, *range(at.DYAD, at.FIRST)]
        bounds, near = self._record[0]["bounds"][:, held], state[held, None] + (-slack, slack)
        self._scratch()[0]["bounds"][:, held] = near.clip(bounds[..., :1], bounds[..., 1:])

    def is_down_to_its_holes(self, state: Floats) -> bool:
        """Whether nine tenths of its cost are the spread from the tolerance."""
        if not self._record[0]["tolerance"]:
            return False
        self.first_pose(state)
        errors = self._scratch()[1][at.ERROR : at.ERROR + at.RESIDUALS, : len(self.rows)]
        return bool(math.fsum((errors * errors).flat) < 0.1 * state[at.COST])

    def first_pose(self, state: Floats) -> tuple[list[complex], list[complex]]:
        """Each mark's place and each link's direction at row 1."""
        self.refine(state[np.newaxis].copy(), 0, 0.0, 0.0)
        pose = self._scratch()[1][at.TURN : at.GAP, 0].copy().view(complex).tolist()
        return pose[at.LINKS :], pose[: at.LINKS]


def _copied(record: at.Record) -> at.Record:
    """As bytes, which is ten times as fast as field by field."""
    return np.frombuffer(record.view(np.uint8).copy(), at.PROBLEM_TYPE)


@cache
def _circle(steps: int) -> Floats:
    """Even steps of a turn: x and y one way round, then the other way."""
    x, y = np.empty((2, steps))
    table.directions(math.tau / steps * np.arange(steps, dtype=float), x, y)
    return np.array([x, y, x, -y])
