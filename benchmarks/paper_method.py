"""The compiled objective and DE engine against NumPy and SciPy, and where a generation's time goes.

With --store, the run times go to the file that the `claims` notebook reads.
"""

import json
import sys
from dataclasses import replace
from functools import partial
from timeit import repeat

import common
import numpy as np
import scipy.optimize

from mechsynth.paper import printed, problems, recipes
from mechsynth.paper.studies.results import STORED
from mechsynth.table import Table
from mechsynth_core.evolution import steps


def microseconds(work):
    work()
    return min(repeat(work, number=300, repeat=15)) / 300 * 1e6


def objective_speed():
    population = np.asfortranarray(
        recipes.TIMED_SECOND_STAGE.scaled(0.01).run().stages[0].population
    )
    rows = np.ascontiguousarray(population)  # each gets the layout that suits it
    versions = {
        "compiled kernel": partial(problems.TIMED, population),
        "NumPy, the paper's formula": partial(common.numpy_paper_objective, rows),
        "NumPy, the kernel's formula": partial(common.numpy_objective, rows),
    }
    for version in versions.values():
        np.testing.assert_allclose(version(), problems.TIMED(population), rtol=1e-8)
    # Taking turns, so that a busy spell of the machine falls on all alike.
    rounds = [[microseconds(version) for version in versions.values()] for _ in range(5)]
    times = dict(zip(versions, 1e3 * np.min(rounds, axis=0) / len(rows), strict=True))
    table = [[name, each, each / times["compiled kernel"]] for name, each in times.items()]
    print(Table(["", "ns", "ratio"], table, "One timed evaluation, of 200", 3), end="\n\n")


def whole_run_speed():
    recipe = recipes.TIMED_SECOND_STAGE
    ours = common.cpu_seconds(recipe.run, 5)
    rows = [["mechsynth", ours, 1.0, recipe.run().stages[0].evaluations]]
    for name, objective in (
        ("SciPy, NumPy objective", common.numpy_objective),
        ("SciPy, our kernel", problems.TIMED),
    ):
        sizes = []

        def costs(columns, objective=objective, sizes=sizes):
            sizes.append(columns.shape[1])
            return np.fmin(objective(columns.T), 1e6)

        run = partial(
            scipy.optimize.differential_evolution,
            costs,
            recipe.bounds,
            strategy="rand1bin",
            maxiter=recipe.generations,
            popsize=recipe.population // len(recipe.bounds),
            mutation=(0, 1),
            recombination=printed.CROSSOVER,
            tol=0,
            polish=False,
            init="random",
            updating="deferred",
            vectorized=True,
            rng=0,
        )
        seconds = common.cpu_seconds(run)
        rows.append([name, seconds, seconds / ours, sum(sizes)])
    print(Table(["", "seconds", "ratio", "evaluations"], rows, "A 200 × 11,817 run", 3), end="\n\n")


def generation_profile(recipe):
    evolution = replace(recipe, generations=300, two_stages=False).run(0.9).stages[0]
    parents, costs = np.ascontiguousarray(evolution.population.T), evolution.costs
    trials, limits = parents.copy(), np.tile([-np.inf, np.inf], (len(parents), 1))
    shape = steps.EXTRA_DRAWS + len(parents), recipe.population
    draw = partial(np.random.SFC64(0).random_raw, np.prod(shape) // 2)
    words = draw().view(np.uint32).reshape(shape)
    network, none = steps.sorting_network(list(recipe.objective.ordered)), steps.sorting_network([])
    unsorted = microseconds(lambda: steps.propose(parents, words, 0.3, limits, none, trials))
    sorted_too = microseconds(lambda: steps.propose(parents, words, 0.3, limits, network, trials))
    trial_costs = recipe.objective(trials.T)
    return [
        microseconds(draw),
        unsorted,
        sorted_too - unsorted if len(network) else 0.0,
        microseconds(lambda: recipe.objective(trials.T)),
        microseconds(lambda: steps.select(parents, costs, trials, trial_costs)),
    ]


def run_times():
    runs = {
        "hybrid": recipes.HYBRID.run,
        "timed": recipes.TIMED.run,
        "untimed": recipes.UNTIMED.run,
        "steering": lambda: recipes.run_steering(printed.CROSSOVER, 0),
        "untimed, 80,000 generations": replace(recipes.UNTIMED, generations=80_000).run,
    }
    seconds = {name: round(common.cpu_seconds(run, 3), 3) for name, run in runs.items()}
    print(Table(["problem", "seconds"], seconds.items(), "The paper's runs", 2))
    if "--store" in sys.argv:
        record = {"command": "python benchmarks/paper_method.py --store", "cpu": common.cpu_name()}
        (STORED / "times.json").write_text(
            json.dumps(record | {"seconds": seconds}, indent=1) + "\n"
        )


if __name__ == "__main__":
    objective_speed()
    whole_run_speed()
    chosen = {"timed": recipes.TIMED, "hybrid": recipes.HYBRID, "untimed": recipes.UNTIMED}
    rows = [[name, *generation_profile(recipe)] for name, recipe in chosen.items()]
    header = [
        "problem",
        "random numbers",
        "mutation and crossover",
        "sort",
        "objective",
        "selection",
    ]
    print(Table(header, rows, "Microseconds in one generation", 2), end="\n\n")
    run_times()
