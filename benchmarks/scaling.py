"""Start-up times of `mechsynth solve`, and how time and memory grow with the rows."""

import subprocess
import sys
import tempfile
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from timeit import timeit

import common
import numpy as np

from mechsynth import Task, synthesize
from mechsynth.paper import problems, tables
from mechsynth.table import Table


def bean(rows, timed):
    """A closed curve that no four-bar traces exactly."""
    t = np.linspace(0, 2 * np.pi, rows, endpoint=False)
    z = np.exp(1j * t) + 0.4 * np.exp(-1j * t) + 0.15j * np.exp(2j * t) + 0.04 * np.exp(-3j * t)
    return Task(z.real, z.imag, np.degrees(t) if timed else None)


def growth(rows, timed):
    solve = partial(synthesize, bean(rows, timed), closed=False, progress=False)
    solve()
    tracemalloc.start()
    solve()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return [solve.args[0].kind, rows, 1e3 * common.cpu_seconds(solve, 5), peak / 1e6]


def start_up(folder):
    path, cache = folder / "task.csv", {"NUMBA_CACHE_DIR": str(folder / "cache")}
    path.write_text(tables.task_table(problems.UNTIMED.task, "").to_csv())
    # Version 0.1 compiles at the same time, on the other core, so that both meet the same machine.
    words = [sys.executable, "-m", "mechsynth_core", "solve", path]
    old = {"cwd": common.released_copy(folder), "capture_output": True, "check": True}
    with ThreadPoolExecutor() as pool:
        yardstick = pool.submit(timeit, partial(subprocess.run, words, **old), number=1)
        yield "first ever, compiling", *common.run_command("solve", path, **cache)
        yield "the same in version 0.1", yardstick.result(), None
    six = "solve", path, "--mechanism", "six-bar"
    yield "the first six-bar after that", *common.run_command(*six, **cache)
    for name, words in ("compiled", []), ("compiled, with --out", ["--out", folder / "out"]):
        yield (
            name,
            *np.median(
                [common.run_command("solve", path, *words, **cache) for _ in range(5)], axis=0
            ),
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        title = "mechsynth solve on the untimed 18 points"
        print(Table(["", "wall seconds", "MB"], start_up(Path(folder)), title, 3), end="\n\n")
    rows = [growth(rows, timed) for timed in (True, False) for rows in (20, 200, 2000, 20_000)]
    print(Table(["task", "rows", "ms", "MB allocated at the peak"], rows, digits=3))
