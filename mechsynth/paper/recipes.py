"""The paper's method on each of its four-bar problems, and on the steering, from a random start."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from mechsynth.paper import printed, problems
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import require_integer, require_positive
from mechsynth_core.evolution.elitism import elitist_links
from mechsynth_core.evolution.engine import Evolution, differential_evolution
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.objective import Objective

LINK_VARIABLES = slice(2, 6)
# The second stage's box reaches this share of the first box's width to each side of the first
# stage's result. The paper narrows its box by eye and gives no rule.
NARROWING = 0.1
# The paper's crossover rate, and the highest that it tried.
RATES = (printed.CROSSOVER, 0.9)
# The paper gives no budget for the steering.
STEERING_POPULATION, STEERING_GENERATIONS = 30, 2000


@dataclass(frozen=True, eq=False)
class Run:
    """One run of a recipe: the DE run of each stage, and the design that the last one found."""

    crossover: float
    seed: int
    stages: tuple[Evolution, ...]
    objective: Objective
    vector: Floats

    @classmethod
    def of(cls, objective: Objective, crossover: float, seed: int, *stages: Evolution) -> "Run":
        return cls(crossover, seed, stages, objective, stages[-1].x)

    @property
    def fob(self) -> float:
        return float(self.objective(self.vector))

    @cached_property
    def design(self) -> Design:
        return self.objective.design(self.vector)

    @property
    def history(self) -> Floats:
        return np.concatenate([stage.history for stage in self.stages])

    @property
    def sound(self) -> bool:
        """Whether the result meets the crank, Grashof and order conditions."""
        return self.design.is_sound_crank_rocker


@dataclass(frozen=True)
class Recipe:
    """Settings for the paper's method. The bounds only place the first population.

    With `two_stages`, an elitist population runs until fob is 5e-2, and a new population starts
    in a box around its result. `generations` is then the second stage's, or with `shared_budget`
    that of both.
    """

    objective: Objective
    bounds: tuple[tuple[float, float], ...]
    population: int
    generations: int
    two_stages: bool = False
    shared_budget: bool = False

    def scaled(self, budget: float) -> "Recipe":
        return replace(self, generations=scaled_generations(self.generations, budget))

    def elitist(self, population: Floats) -> Floats:
        """Apply T to the link lengths of a population."""
        limit = self.bounds[LINK_VARIABLES.start][1]
        population[:, LINK_VARIABLES] = elitist_links(population[:, LINK_VARIABLES], limit)
        return population

    def run(self, crossover: float = printed.CROSSOVER, seed: int = 0) -> Run:
        evolve = partial(
            differential_evolution,
            self.objective,
            population=self.population,
            crossover=crossover,
            rng=np.random.default_rng(require_integer("seed", seed, 0)),
            enforce_bounds=False,
            ordered=self.objective.ordered,
        )
        box = np.array(self.bounds, dtype=float)
        generations = self.generations
        stages = []
        if self.two_stages:
            first = evolve(
                box,
                generations=generations // 2,
                prepare=self.elitist,
                target=printed.FIRST_STAGE_TARGET,
            )
            stages.append(first)
            box = first.x[:, np.newaxis] + NARROWING * np.diff(box) * (-1, 1)
            box[LINK_VARIABLES] = box[LINK_VARIABLES].clip(min=0)
            if self.shared_budget:
                generations -= len(first.history)
        stages.append(evolve(box, generations=generations))
        return Run.of(self.objective, crossover, seed, *stages)

    def repeat(self, rates: Iterable[float], seed: int, count: int = 5) -> list[Run]:
        """At each crossover rate, runs with `count` consecutive seeds."""
        return [self.run(rate, seed + k) for rate in rates for k in range(count)]


def scaled_generations(generations: int, budget: float) -> int:
    return max(1, round(generations * require_positive("budget", budget)))


def best_run(runs: Iterable[Run]) -> Run:
    """The lowest fob among the sound runs, or among all if none is sound. Ties go to the first."""
    return min(runs, key=lambda run: (not run.sound, float(f"{run.fob:.9e}")))


def run_steering(crossover: float, seed: int, budget: float = 1.0) -> Evolution:
    """Inside the bounds: left open, they let the bell crank grow far wider than the vehicle."""
    return differential_evolution(
        problems.STEERING,
        printed.STEERING_BOUNDS,
        population=STEERING_POPULATION,
        generations=scaled_generations(STEERING_GENERATIONS, budget),
        crossover=crossover,
        rng=seed,
    )


HYBRID = Recipe(problems.HYBRID, printed.HYBRID_BOUNDS, 250, 15_000)
TIMED = Recipe(problems.TIMED, printed.FIRST_STAGE_BOUNDS, 200, 11_817, two_stages=True)
# The paper's own second box, which lies around the result of its first stage.
TIMED_SECOND_STAGE = Recipe(problems.TIMED, printed.SECOND_STAGE_BOUNDS, 200, 11_817)
TIMED_LONGER = replace(TIMED_SECOND_STAGE, generations=30_000)
# The paper gives only the angles' range. The rest is Section V's, with its longer run's budget.
UNTIMED = Recipe(
    problems.UNTIMED,
    (*printed.FIRST_STAGE_BOUNDS[:-1], *[(0, math.tau)] * len(printed.LOOP_X)),
    200,
    30_000,
    two_stages=True,
    shared_budget=True,
)
