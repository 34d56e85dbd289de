"""The studies: which settings each compares, and one row of results for a setting and a seed."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from mechsynth.paper import printed, problems, recipes
from mechsynth.paper.studies.methods import Method
from mechsynth_core.compiled import Floats
from mechsynth_core.evolution.engine import Evolution

RECIPES = {
    "hybrid": recipes.HYBRID,
    "timed": recipes.TIMED,
    "timed-second-stage": recipes.TIMED_SECOND_STAGE,
    "timed-longer": recipes.TIMED_LONGER,
    "untimed": recipes.UNTIMED,
}
# "paper" is the recipe itself. The others run in one stage, so that one thing differs at a time.
METHODS = {
    "sort": Method("sort", "none"),
    "penalty": Method("penalty", "none"),
    "cells": Method("cells", "none"),
    "sliding cells": Method("sliding cells", "none"),
    "T": Method("sort", "T"),
    "redrawn": Method("sort", "redrawn"),
    "penalised": Method("sort", "penalty"),
    "uniform": Method("sort", "none"),
    "T without sort": Method("none", "T"),
    "plain": Method("none", "none"),
}
# Shares of a run's generations at which its best cost is kept, for the convergence bands.
CHECKPOINTS = {
    f"best_at_{share:g}": share for share in (0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)
}
KEY_COLUMNS = ("problem", "method", "crossover", "seed")
COLUMNS = (
    *KEY_COLUMNS,
    *("generations", "evaluations", "fob", "in_order", "crank_rocker", "generations_to_0.05"),
    *CHECKPOINTS,
)
Row = dict[str, str]


@dataclass(frozen=True)
class Case:
    problem: str
    method: str
    crossover: float

    def key(self, seed: int) -> tuple[str, ...]:
        return self.problem, self.method, f"{self.crossover:g}", str(seed)


def _cases(names: list[str], methods: list[str], rates: tuple[float, ...]) -> list[Case]:
    return [Case(*case) for case in product(names, methods, rates)]


_POPULATIONS = ["T", "redrawn", "penalised", "uniform"]
STUDIES = {
    "crossover": _cases(["hybrid"], ["paper"], printed.HYBRID_CROSSOVERS)
    + _cases(["timed-second-stage", "timed", "untimed"], ["paper"], printed.TIMED_CROSSOVERS),
    "ordering": _cases(
        ["hybrid", "untimed"], ["sort", "penalty", "cells", "sliding cells"], recipes.RATES
    ),
    "elitism": _cases(["timed"], _POPULATIONS, recipes.RATES)
    + _cases(["untimed"], [*_POPULATIONS, "T without sort", "plain"], recipes.RATES),
    "other-searches": _cases(["timed-longer"], ["paper"], (printed.CROSSOVER,))
    + _cases(["steering"], ["paper"], recipes.RATES),
}


def full_budget(problem: str) -> tuple[int, int]:
    """The population and the generations."""
    if problem == "steering":
        return recipes.STEERING_POPULATION, recipes.STEERING_GENERATIONS
    return RECIPES[problem].population, RECIPES[problem].generations


def run_case(case: Case, seed: int, generations: int | None = None) -> Row:
    """One run, as the text that is stored. It depends on these arguments alone."""
    share = 1 if generations is None else generations / full_budget(case.problem)[1]
    if case.problem == "steering":
        return steering_row(case, seed, recipes.run_steering(case.crossover, seed, share))
    recipe = RECIPES[case.problem].scaled(share)
    if case.method == "paper":
        return fourbar_row(case, recipe.run(case.crossover, seed))
    return fourbar_row(case, METHODS[case.method].run(recipe, case.crossover, seed))


def fourbar_row(case: Case, run: recipes.Run) -> Row:
    conditions = run.design.in_order, run.design.linkage.grashof == "crank-rocker"
    return _row(case, run.seed, run.history, len(run.stages[0].population), run.fob, conditions)


def steering_row(case: Case, seed: int, run: Evolution) -> Row:
    """Its two conditions are that the right wheel follows the left, and that it assembles."""
    delta2 = problems.STEERING.design(run.x).poses.delta2
    conditions = bool((np.diff(delta2) > 0).all()), bool(np.isfinite(delta2).all())
    return _row(case, seed, run.history, len(run.population), run.fun, conditions)


def _row(
    case: Case, seed: int, costs: Floats, population: int, fob: float, conditions: tuple[bool, bool]
) -> Row:
    history = np.minimum.accumulate(costs)
    reached = np.flatnonzero(history <= printed.FIRST_STAGE_TARGET)
    values = (
        *case.key(seed),
        len(history) - 1,
        len(history) * population,
        f"{fob:.7g}",
        *map(int, conditions),
        reached[0] if len(reached) else "",
        *(f"{history[round(share * (len(history) - 1))]:.4g}" for share in CHECKPOINTS.values()),
    )
    return dict(zip(COLUMNS, map(str, values), strict=True))
