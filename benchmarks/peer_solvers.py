"""Other solvers on the 18 points. Each yields design vectors without end, restarting as needed.

A vector is in the paper's order. All get the same box, the crank and Grashof conditions, and
order within one turn. They search only the paper's branch and direction, which is a gift: the
best known designs are there.
"""

import math

import common
import numpy as np
import pygmo
import scipy.optimize
from fourbarhinge import CouplerPathSynthesis, LinkBounds

from mechsynth.paper import printed
from mechsynth_core.evolution.elitism import elitist_links

# r2 + each other link ≤ the remaining two: together, the crank and Grashof conditions.
GRASHOF = np.array([[-1, -1, 1, 1], [1, -1, -1, 1], [1, -1, 1, -1]], dtype=float)


def box(size, reach):
    """Lower and upper bounds. Angles have room to pass a full turn."""
    pairs = [(-reach, reach)] * 2 + [(1e-3, reach)] * 4 + [(-reach, reach)] * 2
    return np.array(pairs + [(-math.tau, 2 * math.tau)] * (size - 8)).T


def slsqp(objective, size, reach, rng):
    """Feasible starts, linear constraints with their Jacobian, central differences in one batch."""
    matrix, least = np.pad(GRASHOF, ((0, 0), (2, size - 6))), np.full(3, 1e-4)
    if size > 10:
        identity = np.eye(size)
        matrix = np.vstack([matrix, np.diff(identity[9:], axis=0), identity[9] - identity[-1]])
        least = np.concatenate([least, np.zeros(17), [-math.tau]])
    constraint = {"type": "ineq", "fun": lambda x: matrix @ x - least, "jac": lambda _: matrix}
    probes = 1e-6 * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
    low, high = box(size, reach)

    def cost_and_gradient(x):
        costs = np.fmin(objective(x + probes), 1e3)
        return costs[0], (costs[1 : size + 1] - costs[size + 1 :]) / 2e-6

    while True:
        start = rng.uniform(low, high)
        start[2:6] = elitist_links(start[2:6], reach)[0].clip(1e-3)
        start[8] = rng.uniform(0, math.tau)
        start[9:] = rng.uniform(0, math.tau) + math.tau / 18 * np.arange(size - 9)
        yield scipy.optimize.minimize(
            cost_and_gradient,
            start,
            jac=True,
            method="SLSQP",
            bounds=scipy.optimize.Bounds(low, high),
            constraints=constraint,
            options={"maxiter": 300, "ftol": 1e-8},
        ).x


def _decoded(population):
    """Untimed angles are searched as a start and 18 shares of a turn: always in order."""
    if population.shape[1] == 10:
        return population
    shares = np.cumsum(population[:, 10:], axis=1)
    angles = population[:, 9:10] + math.tau * shares[:, :-1] / shares[:, -1:]
    return np.hstack([population[:, :10], angles])


def _search_box(size, reach):
    low, high = box(10, reach)
    low[8:], high[8:] = 0, math.tau
    extra = 18 if size > 10 else 0
    return np.append(low, [0.01] * extra), np.append(high, [1.0] * extra)


def _penalised(objective, population):
    violation = np.maximum(1e-4 - population[:, 2:6] @ GRASHOF.T, 0).sum(axis=1)
    return np.fmin(objective(_decoded(population)), 1e3) + 10 * violation


def scipy_de(objective, size, reach, rng):
    """Vectorised rand1bin with Cr = 0.9, looked at every 50 generations."""
    bounds = np.transpose(_search_box(size, reach))
    while True:
        population = rng.uniform(*bounds.T, (100, len(bounds)))
        for _ in range(100):
            result = scipy.optimize.differential_evolution(
                lambda columns: _penalised(objective, columns.T),
                bounds,
                strategy="rand1bin",
                maxiter=50,
                mutation=(0, 1),
                recombination=0.9,
                tol=1e-4,
                polish=False,
                init=population,
                updating="deferred",
                vectorized=True,
                rng=rng,
            )
            population = result.population
            yield _decoded(result.x[np.newaxis])[0]
            if result.success:
                break


class _PygmoProblem:
    def __init__(self, objective, size, reach):
        self.objective, self.bounds = objective, _search_box(size, reach)

    def fitness(self, x):
        return _penalised(self.objective, x[np.newaxis])

    def get_bounds(self):
        return self.bounds


def pygmo_de1220(objective, size, reach, rng):
    """Self-adaptive DE, which calls the objective for one individual at a time."""
    while True:
        seed = int(rng.integers(2**31))
        population = pygmo.population(_PygmoProblem(objective, size, reach), 50, seed=seed)
        algorithm = pygmo.algorithm(pygmo.de1220(gen=50, memory=True, seed=seed))
        for _ in range(100):
            population = algorithm.evolve(population)
            yield _decoded(population.champion_x[np.newaxis])[0]
            if np.ptp(population.get_f()) < 1e-6:
                break


def fourbarhinge(_, size, reach, rng):
    """It cannot search the phase of a timed task, so it is given the paper's."""
    timing = printed.TABLE_5[-1] + math.tau / 18 * np.arange(18) if size == 10 else None
    limits = LinkBounds(
        min_length=1e-2, max_length=reach, max_input_step=0.7, min_transmission_angle=0
    )
    points = np.column_stack([common.TARGETS.real, common.TARGETS.imag])
    synthesis = CouplerPathSynthesis(points, limits, branches=(-1,), theta_inputs=timing)
    while True:
        result = synthesis.solve(n_starts=1, seed=int(rng.integers(2**31)), tolerance=1e-7)
        names = ("ax", "ay", "lg", "li", "lc", "lo", "u", "v", "theta_ground")
        yield np.array([*(result.params[name] for name in names), *result.theta_inputs[: size - 9]])
