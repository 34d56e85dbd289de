"""Tasks sampled from random crank-rockers, on which zero error is possible."""

import math

import numpy as np

from mechsynth import FourBar, Task

# Which of (point, crank, coupler, rocker) a row prescribes.
KINDS = {
    "path": [(1, 0, 0, 0)],
    "timed path": [(1, 1, 0, 0)],
    "motion": [(1, 0, 1, 0)],
    "timed motion": [(1, 1, 1, 0)],
    "function": [(0, 1, 0, 1)],
    "hybrid": [(1, 0, 0, 0), (1, 1, 0, 0), (1, 0, 1, 0), (0, 1, 0, 1)],
}


def random_crank_rocker(rng: np.random.Generator) -> FourBar:
    """One that meets the solver's default limits on link ratio and transmission angle."""
    while True:
        r1, r3, r4 = rng.uniform(1.2, 6, 3)
        x0, y0, rcx, rcy = rng.uniform(-4, 4, 4)
        gamma, branch = rng.uniform(0, math.tau), rng.choice([-1, 1])
        linkage = FourBar(x0, y0, r1, 1.0, r3, r4, rcx, rcy, gamma, branch)
        if linkage.worst_transmission_deg() > 20:
            return linkage


def sample_task(rng: np.random.Generator, kind: str, rows: int, full_turn: bool) -> Task:
    """Even or random steps, either way round, over a turn or over 60° to 300° of one."""
    sweep = math.tau * (1 - 1 / rows) if full_turn else math.radians(rng.uniform(60, 300))
    steps = np.linspace(0, 1, rows) if rng.random() < 0.5 else np.sort(rng.random(rows))
    psi = rng.uniform(0, math.tau) + rng.choice([-1, 1]) * sweep * steps
    pose = random_crank_rocker(rng).pose(psi)
    angles = np.degrees([psi, pose.theta, pose.phi]) + rng.uniform(0, 360, (3, 1))
    patterns = np.array(KINDS[kind], dtype=bool)
    prescribed = patterns[rng.permutation(rows) % len(patterns)].T[[0, 0, 1, 2, 3]]
    return Task(*np.where(prescribed, [pose.point.real, pose.point.imag, *angles], np.nan))
