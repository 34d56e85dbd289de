"""How often `synthesize` reaches the best known error, and zero where zero is possible."""

import time

import common  # noqa: F401
import numpy as np
from random_tasks import KINDS, sample_task

from mechsynth import synthesize
from mechsynth.paper.literature import BENCHMARKS
from mechsynth.table import Table

SEEDS = TASKS = 100


def literature_row(name):
    benchmark, started = BENCHMARKS[name], time.process_time()
    errors = np.array([benchmark.solve(seed=seed).best.fob for seed in range(SEEDS)])
    milliseconds = round(1e3 * (time.process_time() - started) / SEEDS)
    close = (errors <= 1.01 * benchmark.best_known).sum()
    return name, benchmark.best_known, errors.min(), errors.max(), f"{close}/{SEEDS}", milliseconds


def is_met(design):
    """RMS distance under 1e-4 of the path's size; for a function, RMS angle under 1e-4 rad."""
    if design.task.has("x"):
        return design.rms_error < 1e-4 * design.task.size
    return np.sqrt(np.mean(design.angle_errors**2)) < 1e-4


def random_row(kind, rng):
    row = [kind]
    for full_turn in (True, False):
        tasks = [sample_task(rng, kind, int(rng.integers(6, 61)), full_turn) for _ in range(TASKS)]
        row.append(f"{sum(is_met(synthesize(task).best) for task in tasks)}/{TASKS}")
    return row


if __name__ == "__main__":
    BENCHMARKS["arc5"].solve()
    header = ["task", "best known", "best seed", "worst seed", "within 1%", "ms"]
    print(Table(header, map(literature_row, BENCHMARKS)), end="\n\n", flush=True)
    rng = np.random.default_rng(2026)
    print(Table(["kind", "full turn", "part of a turn"], [random_row(kind, rng) for kind in KINDS]))
