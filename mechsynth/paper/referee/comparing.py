"""`compare`: every optimiser with every seed, on the workers and in the folder of a study."""

import inspect
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import cloudpickle

from mechsynth.paper.literature import BENCHMARKS, Benchmark
from mechsynth.paper.referee.counting import Optimiser
from mechsynth.paper.referee.fingerprint import fingerprint, fingerprints
from mechsynth.paper.referee.results import Comparison
from mechsynth.paper.referee.runs import RefereedRun, columns, run_once
from mechsynth.paper.studies import processes
from mechsynth.paper.studies.executors import chosen_workers, in_own_process
from mechsynth.paper.studies.folder import Folder
from mechsynth.paper.studies.runner import saved_runs
from mechsynth.progress import Progress
from mechsynth.text import printable
from mechsynth_core.errors import (
    InputError,
    require_choice,
    require_integer,
    require_number,
    require_path,
    require_type,
)

_MOST = 10**15  # a tally counts in floating point, which is exact up to here


def compare(
    methods: Mapping[str, Optimiser],
    task: str | Benchmark,
    seeds: int | range = 30,
    evaluations: int = 100_000,
    *,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Comparison:
    """Run each optimiser on a benchmark with each seed, and verify and compare the results.

    methods: for each name, a function `(objective, bounds, rng)`. It calls `objective(x)` with one
        vector, or with a row for each individual. What it returns is ignored.
    task: a name in `BENCHMARKS`, or one of its values.
    seeds: how many seeds, counted from 0; or a range of them.
    evaluations: the budget of each run. The optimiser is stopped when it is spent.
    out: a folder for the runs. Runs that are already there are not repeated.
    workers: how many cores to use; all of them by default.
    scheduler: the address of a Dask scheduler, to run on a cluster.
    """
    if processes.is_worker:
        raise InputError(
            "a worker imported a file that calls compare. Put that call in a file of its own, or "
            'under `if __name__ == "__main__":`'
        )
    packed, benchmark, seeds = _packed(methods), _benchmark(task), _seeds(seeds)
    budget = require_integer("evaluations", evaluations, 1)
    require_number("evaluations", budget, 1, _MOST)
    objective, chosen = benchmark.objective, chosen_workers(workers, scheduler)
    code = _code(benchmark)
    title = next((name for name, known in BENCHMARKS.items() if _code(known) == code), "your task")
    settings = {"study": "comparison", "task": f"{title} {code}", "evaluations": budget}

    with (
        _place(out) as path,
        Folder(path, columns(objective)).opened(settings) as folder,
        chosen as started,
        Progress("starting the workers") as progress,
    ):
        done = _stored_runs(folder, benchmark)
        codes = started[0].submit(in_own_process, fingerprints, packed).result()
        _register(folder, codes, {name for name, _ in done})
        # Seed by seed, so that a comparison cut short is still balanced.
        missing = [
            (name, packed[name], objective, seed, budget)
            for seed in seeds
            for name in packed
            if (name, seed) not in done
        ]
        if missing:
            folder.note_command("compare")
            progress.stage = f"0 of {len(missing)} runs done"
            for number, _ in enumerate(saved_runs(run_once, missing, started, folder), 1):
                progress.stage = f"{number} of {len(missing)} runs done"
        folder.sort()
        done = _stored_runs(folder, benchmark)
    runs = tuple(done[name, seed] for name in packed for seed in seeds)
    return Comparison(title, benchmark, budget, runs)


def _packed(methods: Mapping[str, Optimiser]) -> dict[str, bytes]:
    require_type("methods", methods, Mapping, 'a dictionary such as {"mine": my_function}')
    if not methods:
        raise InputError("methods must hold at least one optimiser")
    packed = {}
    for name, method in methods.items():
        require_type("a method's name", name, str, "text")
        if not name.strip() or "\n" in name or printable(name) != name:
            raise InputError(f"a method's name must be one line of visible text, not {name!r}")
        require_type(f"the method {name!r}", method, Callable, "a function")
        try:
            inspect.signature(method, follow_wrapped=False).bind("objective", "bounds", "rng")
        except TypeError:
            raise InputError(f"the method {name!r} must take (objective, bounds, rng)") from None
        except ValueError:  # a compiled function need not say what it takes
            pass
        try:
            packed[name] = cloudpickle.dumps(method)
        except Exception as error:
            raise InputError(
                f"the method {name!r} cannot be sent to a worker: {error}. Create that object "
                "inside the function."
            ) from None
    return packed


def _benchmark(task: str | Benchmark) -> Benchmark:
    if not isinstance(task, Benchmark):
        require_choice("task", task, tuple(BENCHMARKS))
        return BENCHMARKS[task]
    require_number("best_known", task.best_known, 0)
    if task.lower_bound is not None:
        require_number("lower_bound", task.lower_bound, 0)
    return task


def _seeds(seeds: int | range) -> range:
    if not isinstance(seeds, range):
        seeds = range(require_integer("seeds", seeds, 1))
    if not (seeds and min(seeds[0], seeds[-1]) >= 0 and max(seeds[0], seeds[-1]) < 2**32):
        raise InputError("seeds must be one or more whole numbers from 0 to 2**32 - 1")
    return seeds


def _code(benchmark: Benchmark) -> str:
    """It leaves out the best known error and the proved bound, on which no run depends."""
    return fingerprint([benchmark.task.table.tolist(), sorted(benchmark.options.items())])


@contextmanager
def _place(out: str | Path | None) -> Iterator[Path]:
    """Without `out`, a temporary folder. It is kept only if Ctrl-C would lose finished runs."""
    if out is not None:
        path = require_path("out", out)
        if any(each.is_file() for each in (path, *path.parents)):
            raise InputError(f"out must be a folder, but {path} is a file or lies under one")
        yield path
        return
    path, is_kept = Path(tempfile.mkdtemp(prefix="comparison-")), False
    try:
        yield path
    except KeyboardInterrupt as stop:
        runs = path / "runs.csv"
        if is_kept := runs.exists() and runs.read_bytes().count(b"\n") > 1:
            stop.add_note(f"The finished runs are saved. To continue, add out={str(path)!r}.")
        raise
    finally:
        if not is_kept:
            shutil.rmtree(path, ignore_errors=True)


def _stored_runs(folder: Folder, benchmark: Benchmark) -> dict[tuple[str, int], RefereedRun]:
    runs = {}
    for line, row in enumerate(folder.rows(), 2):
        try:
            run = RefereedRun.from_row(row, benchmark.variables)
        except ValueError:
            raise folder.damaged(line) from None
        runs[run.method, run.seed] = run
    return runs


def _register(folder: Folder, codes: dict[str, str], with_runs: set[str]) -> None:
    """New methods may join a folder. A name that has runs there must keep its code."""
    record: dict[str, Any] = folder.read_record()
    known = record["methods"] if isinstance(record.get("methods"), dict) else {}
    for name, code in codes.items():
        if name in with_runs and known.get(name) != code:
            raise InputError(
                f"{folder.path} holds runs of {name!r}, but that method's code or a value that it "
                "uses has changed. Give it another name, or use another folder."
            )
    folder.write_record(record | {"methods": known | codes})
