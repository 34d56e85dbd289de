"""The paper's two transformations and their alternatives, as one DE run on one budget."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from mechsynth.paper.recipes import LINK_VARIABLES, Recipe, Run
from mechsynth_core.compiled import Floats
from mechsynth_core.evolution.elitism import (
    CRANK,
    grashof_slack,
    meets_crank_and_grashof,
    shortest_as_crank,
)
from mechsynth_core.evolution.engine import differential_evolution

# Per radian of disorder or unit of length. It is exact: no gain in fob near a good design
# outweighs it. It is also graded, so that DE can climb down it, unlike a flat penalty.
PENALTY = 1.0


@dataclass(frozen=True)
class Method:
    """How a run handles the order of the crank angles, and the crank and Grashof conditions.

    order: "sort" (the paper's), "penalty", "cells" (each angle keeps to its own equal part of the
        range), "sliding cells" (the parts also move together, by one more variable) or "none".
    links: "T" (the paper's), "redrawn" (drawn at random until they comply), "penalty" or "none".
    """

    order: str
    links: str

    def run(self, recipe: Recipe, crossover: float, seed: int) -> Run:
        rng = np.random.default_rng(seed)
        bounds = list(recipe.bounds)
        if self.order == "sliding cells":
            low, high = bounds[-1]
            bounds.append((-(high - low) / 2, (high - low) / 2))
        starts: dict[str, Callable[[Floats], Floats]] = {
            "T": recipe.elitist,
            "redrawn": partial(_redrawn, recipe, rng),
        }
        evolution = differential_evolution(
            partial(self._costs, recipe),
            bounds,
            population=recipe.population,
            generations=recipe.generations,
            crossover=crossover,
            rng=rng,
            enforce_bounds=False,
            ordered=recipe.objective.ordered if self.order == "sort" else (),
            prepare=starts.get(self.links),
        )
        vector = self._design_vectors(recipe, evolution.x[np.newaxis])[0]
        return Run(crossover, seed, (evolution,), recipe.objective, vector)

    def _costs(self, recipe: Recipe, population: Floats) -> Floats:
        costs = recipe.objective(self._design_vectors(recipe, population))
        if self.order == "penalty":
            psi = population[:, recipe.objective.ordered.start :]
            costs += PENALTY * np.maximum(psi[:, :-1] - psi[:, 1:], 0).sum(axis=1)
        if self.links == "penalty":
            links = population[:, LINK_VARIABLES]
            too_long = links[:, CRANK] - links.min(axis=1)
            costs += PENALTY * (too_long + np.maximum(-grashof_slack(links), 0))
        return costs

    def _design_vectors(self, recipe: Recipe, population: Floats) -> Floats:
        if not self.order.endswith("cells"):
            return population
        angles = recipe.objective.ordered
        low, high = recipe.bounds[-1]
        vectors = population[:, : angles.stop].copy(order="F")
        # A triangle wave reflects each variable into 0..1, its place in its own cell.
        half = (vectors[:, angles.start :] - low) / (2 * (high - low))
        place = np.arange(len(angles)) + 2 * np.abs(half - np.rint(half))
        shift = population[:, angles.stop :] if self.order == "sliding cells" else 0.0
        vectors[:, angles.start :] = low + shift + place * ((high - low) / len(angles))
        return vectors


def _redrawn(recipe: Recipe, rng: np.random.Generator, population: Floats) -> Floats:
    links = shortest_as_crank(population[:, LINK_VARIABLES])
    while (failing := ~meets_crank_and_grashof(links)).any():
        limit = recipe.bounds[LINK_VARIABLES.start][1]
        links[failing] = shortest_as_crank(limit * rng.random((int(failing.sum()), 4)))
    population[:, LINK_VARIABLES] = links
    return population
