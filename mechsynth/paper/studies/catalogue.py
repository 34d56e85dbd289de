"""The studies: which settings each compares, and one row of results for a setting and a seed."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from mechsynth.paper import printed, recipes
from mechsynth.paper.studies.methods import Method

RECIPES = {
    "hybrid": recipes.HYBRID,
    "timed": recipes.TIMED,
    "timed-second-stage": recipes.TIMED_SECOND_STAGE,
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


def _cases(problems: list[str], methods: list[str], rates: tuple[float, ...]) -> list[Case]:
    return [Case(*case) for case in product(problems, methods, rates)]


_POPULATIONS = ["T", "redrawn", "penalised", "uniform"]
STUDIES = {
    "crossover": _cases(["hybrid"], ["paper"], printed.HYBRID_CROSSOVERS)
    + _cases(["timed-second-stage", "timed", "untimed"], ["paper"], printed.TIMED_CROSSOVERS),
    "ordering": _cases(
        ["hybrid", "untimed"], ["sort", "penalty", "cells", "sliding cells"], recipes.RATES
    ),
    "elitism": _cases(["timed"], _POPULATIONS, recipes.RATES)
    + _cases(["untimed"], [*_POPULATIONS, "T without sort", "plain"], recipes.RATES),
}


def run_case(case: Case, seed: int, generations: int | None = None) -> Row:
    """One run, as the text that is stored. It depends on these arguments alone."""
    recipe = RECIPES[case.problem]
    if generations is not None:
        recipe = replace(recipe, generations=generations)
    if case.method == "paper":
        run = recipe.run(case.crossover, seed)
    else:
        run = METHODS[case.method].run(recipe, case.crossover, seed)
    history = np.minimum.accumulate(run.history)
    reached = np.flatnonzero(history <= printed.FIRST_STAGE_TARGET)
    values = (
        *case.key(seed),
        len(history) - 1,
        len(history) * recipe.population,
        f"{run.fob:.7g}",
        int(run.design.in_order),
        int(run.design.linkage.grashof == "crank-rocker"),
        reached[0] if len(reached) else "",
        *(f"{history[round(share * (len(history) - 1))]:.4g}" for share in CHECKPOINTS.values()),
    )
    return dict(zip(COLUMNS, map(str, values), strict=True))
