"""How often `synthesize` reaches the best known error, and zero where zero is possible."""

import logging
import time

import common  # noqa: F401
import numpy as np
from random_tasks import KINDS, is_met, sample_task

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


def random_row(mechanism, kind, rng):
    """Whole turns, parts of a turn, and parts by a linkage that need only rock."""
    share, count = (1e-4, TASKS) if mechanism == "four-bar" else (1e-3, TASKS // 5)
    row = [mechanism, kind]
    for full_turn, rocking in (True, False), (False, False), (False, True):
        if rocking and mechanism == "four-bar":
            return [*row, ""]
        met = 0
        for _ in range(count):
            task = sample_task(rng, kind, int(rng.integers(6, 61)), full_turn, mechanism, rocking)
            # Without a tolerance an exact fit is worth any size, so only the search is judged.
            options = {"mechanism": mechanism, "linkage": "any" if rocking else None}
            options["tolerance"] = 0
            met += is_met(synthesize(task, closed=False, progress=False, **options).best, share)
        row.append(f"{met}/{count}")
    return row


if __name__ == "__main__":
    logging.getLogger("mechsynth").setLevel(logging.ERROR)
    BENCHMARKS["arc5"].solve()
    header = ["task", "best known", "best seed", "worst seed", "within 1%", "ms"]
    print(Table(header, map(literature_row, BENCHMARKS)), end="\n\n", flush=True)
    for mechanism in ("four-bar", "slider-crank", "six-bar"):
        rng = np.random.default_rng(2026)
        rows = [random_row(mechanism, kind, rng) for kind in KINDS]
        print(Table(["", "kind", "full turn", "part of a turn", "rocking"], rows), flush=True)
