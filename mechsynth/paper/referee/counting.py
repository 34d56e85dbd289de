"""The optimiser's side of a run: the objective that counts, and what happens when the run ends.

The count and the best vector are kept in a *tally*, an array that lies in a file. So the referee
can still read them if the optimiser's process dies.
"""

import mmap
import os
import pickle
import random
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from mechsynth.paper.referee.objective import BenchmarkObjective, as_columns, graded
from mechsynth_core.compiled import Floats, kernel
from mechsynth_core.errors import InputError

Optimiser = Callable[[Any, Floats, np.random.Generator], object]
# The shares of the budget at which the best cost is kept. They are evenly spaced on a log scale.
SHARES = tuple(float(f"{share:.2g}") for share in np.geomspace(0.001, 1, 31))
CHECKPOINTS = len(SHARES)
# The places in a tally. HISTORY has the best cost at each checkpoint, and VECTOR the best vector.
STARTED, GAVE_UP, EVALUATIONS, OUTSIDE, HISTORY = range(5)
VECTOR = HISTORY + CHECKPOINTS
# After so many calls in a row that evaluate nothing, we take it that the optimiser will never stop.
_MOST_FRUITLESS_CALLS = 1000


class BudgetSpent(BaseException):
    """It is not an `Exception`, so it passes through an optimiser's `except Exception`."""


def checkpoints(budget: int) -> Floats:
    return np.maximum(1, np.rint(budget * np.array(SHARES)))


def blank_tally(variables: int) -> Floats:
    tally = np.zeros(VECTOR + variables)
    tally[HISTORY:VECTOR] = np.inf
    return tally


class CountedObjective:
    """The cost of one vector, or of each row. A vector outside the bounds costs the most.

    `remaining` is the number of evaluations that are left. `ordered` lists the positions of the
    crank angles that must be in order.
    """

    def __init__(self, objective: BenchmarkObjective, budget: int, tally: Floats) -> None:
        self.ordered = objective.ordered
        self._objective, self._tally, self._remaining = objective, tally, budget
        self._box = objective.bounds[: objective.first_angle]
        self._checkpoints = checkpoints(budget)
        self._lock, self._fruitless_calls = threading.Lock(), 0

    @property
    def remaining(self) -> int:
        return self._remaining

    def __call__(self, x: ArrayLike) -> Floats:
        objective = self._objective
        with self._lock:
            self._fruitless_calls += 1
            if self._fruitless_calls > _MOST_FRUITLESS_CALLS:
                self._tally[GAVE_UP] = True
                os._exit(1)
            if not self._remaining:
                raise BudgetSpent
            vectors = objective.checked(x)
            is_cut = vectors.ndim == 2 and len(vectors) > self._remaining
            columns = as_columns(vectors[: self._remaining] if is_cut else vectors)
            costs = objective.costs(columns)
            if count := len(costs):
                _count(columns, costs, self._box, objective.ceiling, self._checkpoints, self._tally)
                self._remaining -= count
                self._fruitless_calls = 0
        if is_cut:
            raise BudgetSpent
        return costs if vectors.ndim == 2 else costs[0]

    def __copy__(self, _: object = None) -> "CountedObjective":
        """Some libraries copy their problem. The copy must spend the same budget."""
        return self

    __deepcopy__ = __copy__

    def __reduce__(self) -> NoReturn:
        raise InputError("the objective cannot go to another process, which would not be counted")


@kernel
def _count(
    columns: Floats, costs: Floats, box: Floats, ceiling: float, marks: Floats, tally: Floats
) -> None:
    """Raise the costs of the vectors outside the box, and enter all the vectors in the tally."""
    excess = np.zeros(len(costs))
    for k in range(len(box)):
        values, low, high = columns[k], box[k, 0], box[k, 1]
        for i in range(len(costs)):
            inside = min(max(values[i], low), high)
            excess[i] += abs(values[i] - inside)  # NaN for a value that is NaN
    outside = 0
    for i in range(len(costs)):
        costs[i] = costs[i] if excess[i] == 0 else ceiling * (2 + graded(excess[i]))
        outside += excess[i] != 0

    best, spent = tally[VECTOR - 1], tally[EVALUATIONS]
    for i in range(len(costs)):
        if costs[i] < best:
            best = costs[i]
            for k in range(len(columns)):
                tally[VECTOR + k] = columns[k, i]
            for k in range(CHECKPOINTS):
                if marks[k] > spent + i:
                    tally[HISTORY + k] = best
    tally[EVALUATIONS] += len(costs)
    tally[OUTSIDE] += outside


def unpacked(name: str, packed: bytes) -> Optimiser:
    """A fresh copy for each run, so that no run learns from an earlier one."""
    try:
        return pickle.loads(packed)
    except BaseException as error:
        raise InputError(f"a worker cannot load the method {name!r}: {_said(error)}") from None


def optimise(
    name: str, packed: bytes, objective: BenchmarkObjective, seed: int, budget: int, path: str
) -> str:
    """Run the optimiser with the tally at `path`. Return its fault, if it raised one."""
    optimiser = unpacked(name, packed)
    with Path(path).open("r+b", buffering=0) as file:
        tally = np.frombuffer(mmap.mmap(file.fileno(), 0))
    counted = CountedObjective(objective, budget, tally)
    # Many libraries draw from the global generators, and not from the one that they are given.
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    tally[STARTED] = True
    try:
        optimiser(counted, objective.bounds, np.random.default_rng(seed))
    except BaseException as error:
        # A library may hide the first error behind one of its own.
        first = f" (from {_said(error.__cause__)})" if error.__cause__ else ""
        return f"it raised {_said(error)}{first}"
    return ""


def _said(error: BaseException) -> str:
    text = " ".join("".join(traceback.format_exception_only(error)).split())
    return text.removeprefix(f"{type(error).__module__}.")[:200]
