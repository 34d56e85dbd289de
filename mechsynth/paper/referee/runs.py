"""The referee's side of one run: it verifies the result, and writes it as a row of text."""

import math
import os
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mechsynth.paper.referee import counting
from mechsynth.paper.referee.checking import check
from mechsynth.paper.referee.objective import BenchmarkObjective
from mechsynth.paper.studies.catalogue import Row
from mechsynth.paper.studies.executors import in_own_process
from mechsynth.paper.studies.processes import WorkerDied
from mechsynth.table import starts_like_a_formula
from mechsynth.text import printable
from mechsynth_core.compiled import Floats

_HISTORY = tuple(f"best_at_{share:g}" for share in counting.SHARES)
_FACTS = ("method", "seed", "evaluations", "outside", "fob", "sound", "failed", "cause")


@dataclass(frozen=True, eq=False)
class RefereedRun:
    """`x` is the best vector that the optimiser tried, or None if it tried none.

    `fob` and `sound` come from the benchmark's check. `outside` counts the evaluations outside the
    bounds. `cause` says why the run ended before its budget was spent, and `failed` whether that
    was a fault. `history` is the lowest error of a sound design at each checkpoint.
    """

    method: str
    seed: int
    evaluations: int
    outside: int
    fob: float
    sound: bool
    failed: bool
    cause: str
    x: Floats | None = field(repr=False)
    history: Floats = field(repr=False)

    @classmethod
    def from_row(cls, row: Row, variables: tuple[str, ...]) -> "RefereedRun":
        evaluations = int(row["evaluations"])
        return cls(
            method=row["method"].removeprefix("'"),
            seed=int(row["seed"]),
            evaluations=evaluations,
            outside=int(row["outside"]),
            fob=float(row["fob"]),
            sound=bool(int(row["sound"])),
            failed=bool(int(row["failed"])),
            cause=row["cause"],
            x=np.array([float(row[name]) for name in variables]) if evaluations else None,
            history=np.array([float(row[name]) for name in _HISTORY]),
        )


def columns(objective: BenchmarkObjective) -> tuple[str, ...]:
    return (*_FACTS, *objective.variables, *_HISTORY)


def _stored_name(name: str) -> str:
    """Reading takes one apostrophe off, so a name that starts with its own gets another."""
    needs_one = starts_like_a_formula(name) or name.lstrip().startswith("'")
    return f"'{name}" if needs_one else name


def run_once(
    name: str, packed: bytes, objective: BenchmarkObjective, seed: int, budget: int
) -> Row:
    tally, fault = _tally_and_fault(name, packed, objective, seed, budget)
    spent, x = int(tally[counting.EVALUATIONS]), tally[counting.VECTOR :]
    if spent == budget:
        fault = ""  # whatever it did with the order to stop
    elif not (spent or fault):
        fault = "it never called the objective"
    cause = fault or ("it returned early" if spent < budget else "")
    verdict = check(objective, x, branch=-1) if spent else None
    history = tally[counting.HISTORY : counting.VECTOR]
    values = (
        *(_stored_name(name), seed, spent, int(tally[counting.OUTSIDE])),
        *((verdict.fob, int(verdict.sound)) if verdict else (math.inf, 0)),
        *(int(bool(fault)), printable(cause)),
        *(x.tolist() if spent else [""] * len(x)),
        *(f"{cost:.10g}" if cost < objective.ceiling else "inf" for cost in history.tolist()),
    )
    return dict(zip(columns(objective), map(str, values), strict=True))


def _tally_and_fault(
    name: str, packed: bytes, objective: BenchmarkObjective, seed: int, budget: int
) -> tuple[Floats, str]:
    handle, path = tempfile.mkstemp(prefix="tally-")
    try:
        with os.fdopen(handle, "r+b", buffering=0) as file:
            file.write(counting.blank_tally(len(objective.variables)).tobytes())
            try:
                order = name, packed, objective, seed, budget, path
                fault, death = in_own_process(counting.optimise, *order), None
            except WorkerDied as error:
                fault, death = str(error), error
            file.seek(0)
            tally = np.frombuffer(file.readall()).copy()
    finally:
        with suppress(OSError):  # Windows refuses while the optimiser still holds the objective
            Path(path).unlink()
    if death and not tally[counting.STARTED]:
        raise death  # the optimiser is not to blame, so this is no result
    return tally, "it kept passing unusable arrays" if tally[counting.GAVE_UP] else fault
