"""How long `lower_bound` takes, and how close it comes, on the paper's tasks and on many others.

Usage: python benchmarks/proofs.py [--rival FILE.py]

A rival is another program for the paper's timed task. Its function prove(points, w, psi, goal, arm,
most_boxes) must return a positive number of boxes first if it has proved the goal.
"""

import argparse
import runpy
import time
from unittest.mock import patch

import common
import numba
import numpy as np

from mechsynth import BENCHMARKS, FourBar, Task, lower_bound, printed, problems, read_task
from mechsynth.table import Table

PAPERS = BENCHMARKS["loop18-timed"].task


def evenly_timed(path):
    task = read_task(path)
    return Task(task.x, task.y, np.arange(len(task)) * 360 / len(task))


def crank_angles(rng, most_rows):
    rows = rng.integers(6, most_rows + 1)
    return np.round(np.arange(rows) * rng.choice([150, 180, 240, 360]) / rows)


def typed(seed):
    """A few rows of a smooth curve, rounded as a person would type them."""
    rng = np.random.default_rng(seed)
    crank = crank_angles(rng, 10)
    waves = (
        complex(*rng.normal(size=2)) / k**2 * np.exp(1j * k * np.radians(crank))
        for k in (-2, -1, 1, 2, 3)
    )
    points = 40 * sum(waves)
    return Task(5 * np.round(points.real / 5), 5 * np.round(points.imag / 5), crank)


def measured(seed):
    """A random crank-rocker's own curve, with noise of 0.01% to 3% of its crank."""
    rng = np.random.default_rng(seed)
    crank, linkage = crank_angles(rng, 40), None
    while not linkage or linkage.grashof != "crank-rocker":
        r1, r3, r4 = rng.uniform(1.5, 5, 3)
        linkage = FourBar(0, 0, r1, 1, r3, r4, *rng.uniform(-3, 3, 2), 0)
    points = linkage.pose(np.radians(crank) + rng.uniform(0, 6)).point
    noise = 10 ** rng.uniform(-4, -1.5) * rng.normal(size=(2, len(crank)))
    return Task(points.real + noise[0], points.imag + noise[1], crank)


def cost(task, **options):
    started = time.process_time()
    bound = lower_bound(task, progress=False, **options)
    return [100 * bound.gap, bound.boxes / 1000, time.process_time() - started]


def family(name, tasks):
    costs = np.array([cost(task) for task in tasks])
    close = f"{(costs[:, 0] <= 1.01).sum()} of {len(costs)}"
    return [name, close, costs[:, 0].max(), np.median(costs[:, 2]), costs[:, 2].max()]


def hybrid():
    """Leaving out rows can only lower the error, so this bound holds for the whole task."""
    benchmark = BENCHMARKS["hybrid"]
    table = benchmark.task.table
    timed_points = Task(*table[np.isfinite(table[:, 0] + table[:, 2]), :3].T)
    print("The hybrid task's timed points:", lower_bound(timed_points, **benchmark.options))


def against(rival):
    prove, psi = runpy.run_path(rival)["prove"], np.radians(PAPERS.crank_deg)
    given = PAPERS.points, np.exp(1j * psi), psi, 9.028e-3, 2.13
    prove(*given, 1)
    rows = []
    for _ in range(3):
        started = time.process_time()
        assert prove(*given, 10**9)[0] > 0
        theirs, ours = time.process_time() - started, cost(PAPERS, reach=1.5)[2]
        rows.append([theirs, ours, ours / theirs])
    print(Table(["rival (CPU s)", "ours (CPU s)", "ratio"], rows, "The paper's task", 3))


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--rival")
    parser.add_argument("--seeds", type=int, default=12)
    args = parser.parse_args()
    steering = {"task": problems.STEERING, "bounds": printed.STEERING_BOUNDS}
    cost(PAPERS, time_limit=1), cost(**steering, time_limit=1)  # compile
    if args.rival:
        against(args.rival)
    every = common.timed(cost, PAPERS, reach=1.5)[1]
    with patch.object(numba.config, "NUMBA_NUM_THREADS", 1):
        one = common.timed(cost, PAPERS, reach=1.5)[1]
    print(Table(["one core (s)", "all cores (s)", "speed-up"], [[one, every, one / every]], "", 3))
    rows = [
        ["the paper's timed task", *cost(PAPERS, reach=1.5)],
        ["the same, with the default arm", *cost(PAPERS)],
        ["the steering", *cost(**steering)],
    ]
    print(Table(["task", "gap (%)", "thousands of boxes", "CPU s"], rows, digits=3), flush=True)
    rows = [
        family("closed paths", map(evenly_timed, sorted(common.PATHS.glob("*.csv")))),
        family("typed", map(typed, range(args.seeds))),
        family("measured", map(measured, range(args.seeds))),
    ]
    print(Table(["tasks", "within 1%", "widest gap (%)", "median CPU s", "most"], rows, digits=3))
    hybrid()
