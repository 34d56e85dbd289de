"""Branch and bound: divide the designs into boxes, until no box can hide a much better design.

Each round halves the boxes with the lowest bounds. A round's boxes and their order depend only on
earlier rounds, so the result is the same with any number of threads.
"""

import math
import time
from itertools import product
from typing import Any, NamedTuple, Protocol

import numpy as np

from mechsynth.proof.arithmetic.polynomials import VARIABLES
from mechsynth.running import Run
from mechsynth_core.compiled import Floats, Integers

USUAL_GAP = 5e-5
# Unless the caller names a gap, a proof that has taken so many boxes settles for a wider one.
_PATIENCE, WIDE_GAP = 2_000_000, 1e-2
MOST_BOXES = 20_000_000
# A round halves at least so many boxes, or this share of all if that is more.
_ROUND, _SHARE = 4096, 1 / 8
# A thread takes so many boxes at a time, or fewer if they would have more rows than this in all.
_BATCH, _BATCH_ROWS = 256, 32_000
# Halving a side of this radius is still exact. No proof that can end needs a smaller one.
_LEAST_RADIUS = 2.0**-50


class Boxes(NamedTuple):
    """Boxes within the cube from 0 to 1. Both arrays have the shape (boxes, sides).

    The first four sides are the variables of the enclosures. A problem may have more.
    """

    centers: Floats
    radii: Floats


class Findings(NamedTuple):
    """No design in a box has an error below its bound. The other two fields are only advice."""

    bounds: Floats
    points: Floats  # a promising design in each box, from -1 to 1 in each variable
    splits: Integers  # the variable to halve next


class Problem(Protocol):
    kernel: Any  # what the first call has to compile
    rows: int
    start: Boxes  # they cover all designs
    noise: float  # how much of the error's square root a bound may lose to rounding

    def examine(self, boxes: Boxes, best: float) -> Findings:
        """The bounds hold for any `best`, but are made to show that a box cannot beat it."""

    def errors(self, points: Floats) -> Floats: ...


class Outcome(NamedTuple):
    bound: float
    best: float  # the least error that was met
    point: Floats  # where it was met
    boxes: int
    is_complete: bool


def grid(*counts: int) -> Boxes:
    """So many boxes along each variable, which must be powers of 2. A count of 0 holds it at 0."""
    radii = [0.5 / count if count else 0.0 for count in counts]
    steps = product(*(range(1, 2 * max(count, 1), 2) for count in counts))
    centers = np.array(list(steps)) * radii
    return Boxes(centers, np.tile(radii, (len(centers), 1)))


def branch_and_bound(
    problem: Problem, run: Run, gap: float | None, seconds: float, scale: float
) -> Outcome:
    """Stop once the bound is within the share `gap` of the best error, or at Ctrl-C.

    The line of progress shows the errors times `scale`, which puts them in the user's unit.
    """
    search = _Search(problem, run)
    boxes = problem.start
    bounds, splits = search.examine(boxes)
    search.deadline, run.deferring = time.monotonic() + seconds, True
    goal = math.inf
    while True:
        share = gap or (USUAL_GAP if search.count < _PATIENCE else WIDE_GAP)
        # The goal only ever falls, so a box that was dropped earlier is still above it.
        goal = min(goal, max(math.sqrt((1 - share) * search.best) - problem.noise, 0.0) ** 2)
        is_open = bounds < goal
        boxes, bounds, splits = _taken(boxes, is_open), bounds[is_open], splits[is_open]
        bound = float(bounds.min(initial=goal))
        if not len(bounds) or search.must_stop or search.count >= MOST_BOXES:
            return Outcome(bound, search.best, search.point, search.count, not len(bounds))
        run.progress.stage = (
            f"proving: the least error is from {scale * bound:.4g} to {scale * search.best:.4g}, "
            f"with {len(bounds):,} boxes open and {search.count:,} examined"
        )
        last = min(len(bounds) - 1, max(_ROUND, int(_SHARE * len(bounds))))
        is_chosen = bounds <= np.partition(bounds, last)[last]
        halves = _halves(_taken(boxes, is_chosen), splits[is_chosen])
        new_bounds, new_splits = search.examine(halves)
        boxes = Boxes(*map(np.concatenate, zip(_taken(boxes, ~is_chosen), halves, strict=True)))
        inherited = np.tile(bounds[is_chosen], 2)
        bounds = np.append(bounds[~is_chosen], np.maximum(new_bounds, inherited))
        splits = np.append(splits[~is_chosen], new_splits)


class _Search:
    """Examines boxes on all cores, and keeps the best design that it meets."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.best, self.point = math.inf, problem.start.centers[0]
        self.count, self.deadline = 0, math.inf

    @property
    def must_stop(self) -> bool:
        return self.run.pressed or time.monotonic() > self.deadline

    def examine(self, boxes: Boxes) -> tuple[Floats, Integers]:
        size = min(_BATCH, max(8, _BATCH_ROWS // self.problem.rows))
        batches = [_taken(boxes, slice(k, k + size)) for k in range(0, len(boxes.radii), size)]
        results = zip(*self.run.map(self._examine_batch, batches), strict=True)
        bounds, splits, points, errors, was_examined = map(np.concatenate, results)
        self.count += int(was_examined.sum())
        if self._keep_best(points, errors):
            self._polish()
        return bounds, splits

    def _examine_batch(self, boxes: Boxes) -> tuple[np.ndarray, ...]:
        count = len(boxes.radii)
        errors = np.full(count, math.inf)
        if self.must_stop:  # 0 is always a bound
            return np.zeros(count), np.zeros(count, int), boxes.centers, errors, np.zeros(count)
        found = self.problem.examine(boxes, self.best)
        points = boxes.centers.copy()
        points[:, :VARIABLES] += boxes.radii[:, :VARIABLES] * np.nan_to_num(found.points).clip(
            -1, 1
        )
        may_win = found.bounds < self.best
        errors[may_win] = np.fmin(self.problem.errors(points[may_win]), math.inf)
        return np.fmax(found.bounds, 0), found.splits, points, errors, np.ones(count)

    def _keep_best(self, points: Floats, errors: Floats) -> bool:
        """Says whether the gain is more than rounding."""
        before, winner = self.best, errors.argmin()
        if errors[winner] < before:
            self.best, self.point = float(errors[winner]), points[winner]
        return self.best < (1 - 1e-8) * before

    def _polish(self) -> None:
        """Try boxes of many sizes around the best design. Their bounds are not used."""
        radii = np.tile(self.problem.start.radii[0], (16, 1))
        radii[:, :VARIABLES] /= 2.0 ** np.arange(16)[:, None]
        for _ in range(100):
            *_, points, errors, _ = self._examine_batch(
                Boxes(self.point.clip(radii, 1 - radii), radii)
            )
            if not self._keep_best(points, errors):
                break


def _taken(boxes: Boxes, chosen: slice | np.ndarray) -> Boxes:
    return Boxes(boxes.centers[chosen], boxes.radii[chosen])


def _halves(boxes: Boxes, splits: Integers) -> Boxes:
    is_split = (splits[:, None] == np.arange(boxes.radii.shape[1])) & (boxes.radii >= _LEAST_RADIUS)
    steps = boxes.radii / 2 * is_split
    centers = np.concatenate([boxes.centers - steps, boxes.centers + steps])
    return Boxes(centers, np.tile(boxes.radii - steps, (2, 1)))
