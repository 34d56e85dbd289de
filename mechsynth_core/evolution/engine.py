"""DE/rand/1/bin with dither, as in the paper's Section II."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechsynth_core.compiled import Floats, Integers
from mechsynth_core.errors import (
    InputError,
    require_flag,
    require_floats,
    require_integer,
    require_number,
    require_type,
)
from mechsynth_core.evolution import steps

Seed = int | Sequence[int] | np.random.Generator | None


@dataclass(frozen=True, eq=False)
class Evolution:
    """The best vector `x`, its cost `fun`, and the best cost of each generation from the 0th."""

    x: Floats
    fun: float
    history: Floats
    population: Floats
    costs: Floats

    @property
    def generations(self) -> int:
        return len(self.history) - 1

    @property
    def evaluations(self) -> int:
        return len(self.history) * len(self.population)

    def __repr__(self) -> str:
        return (
            f"Evolution(fun={self.fun:.6g}, {len(self.population)} individuals, "
            f"{self.generations:,} generations)"
        )


def differential_evolution(
    objective: Callable[[Floats], ArrayLike],
    bounds: ArrayLike,
    *,
    population: int | None = None,
    generations: int = 1000,
    crossover: float = 0.9,
    rng: Seed = None,
    enforce_bounds: bool = True,
    ordered: Iterable[int] = (),
    prepare: Callable[[Floats], Floats] | None = None,
    target: float | None = None,
    callback: Callable[[int, Floats, Floats], bool | None] | None = None,
    progress: bool = False,
) -> Evolution:
    """Minimise `objective`, which maps a population (a row for each individual) to its costs.

    bounds: (low, high) for each variable. With `enforce_bounds=False` they only place the first
        population, as in the paper.
    population: how many individuals; ten for each variable by default.
    crossover: the paper's Cr. F is drawn from [0, 1) for each mutant.
    ordered: variables to sort in the first population, and in mutant and parent before crossover.
    prepare: maps the random first population to the one to start from, such as an elitist one.
    target: stop once the best cost is this low.
    callback: gets (generation, population, costs) from generation 0 on; True stops the run. The
        arrays are read-only views of the live state: copy what you keep.

    A cost of NaN marks an individual that must never win.
    """
    require_type("objective", objective, Callable, "a function")
    for name, function in (("prepare", prepare), ("callback", callback)):
        require_type(name, function, Callable | None, "a function")
    require_type("ordered", ordered, Iterable, "a list of variables' numbers")
    enforce_bounds = require_flag("enforce_bounds", enforce_bounds)
    progress = require_flag("progress", progress)
    limits = _checked_bounds(bounds)
    dimension = len(limits)
    size = require_integer("population", 10 * dimension if population is None else population, 4)
    generations = require_integer("generations", generations, 0)
    crossover = require_number("crossover", crossover, 0, 1)
    goal = -math.inf if target is None else require_number("target", target)
    network = _checked_network(
        [require_integer("each of ordered", k, 0) for k in ordered], limits, enforce_bounds
    )
    try:
        generator = np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise InputError(f"rng must be a seed of at least 0 or a Generator, not {rng!r}") from error

    parents = limits[:, :1] + generator.random((dimension, size)) * np.diff(limits)
    steps.sort_variables(parents, network)
    if prepare is not None:
        parents[:] = _checked_start(prepare(parents.T.copy()), parents.T.shape).T
        if enforce_bounds:
            np.clip(parents, limits[:, :1], limits[:, 1:], out=parents)
    if not enforce_bounds:
        limits[:] = -np.inf, np.inf

    def evaluate(vectors: Floats) -> Floats:
        values = np.ascontiguousarray(require_floats("the costs", objective(vectors)))
        if values.shape != (size,):
            raise InputError(
                f"the objective must return one cost for each of the {size} rows that it is "
                f"given, not an array of shape {values.shape}"
            )
        return values

    trials = np.empty_like(parents)
    parent_rows, trial_rows = _read_only(parents.T), _read_only(trials.T)
    costs = np.fmin(evaluate(parent_rows), np.inf)  # fmin turns NaN into infinity
    cost_view = _read_only(costs)
    history = [float(costs.min())]
    # Raw words cost a fraction of Generator.random, and NumPy keeps their stream stable.
    draw = np.random.SFC64(generator.integers(2**63)).random_raw
    word_shape = (steps.EXTRA_DRAWS + dimension, size)
    word_count = math.prod(word_shape)

    for generation in _counted(generations + 1, progress):
        if generation:
            words = draw((word_count + 1) // 2).view(np.uint32)[:word_count].reshape(word_shape)
            steps.propose(parents, words, crossover, limits, network, trials)
            history.append(steps.select(parents, costs, trials, evaluate(trial_rows)))
        if (callback and callback(generation, parent_rows, cost_view)) or history[-1] <= goal:
            break
    best = int(costs.argmin())
    return Evolution(parents[:, best].copy(), history[-1], np.array(history), parents.T, costs)


def _counted(count: int, progress: bool) -> Iterable[int]:
    if not progress:
        return range(count)
    from tqdm.auto import trange

    return trange(count, unit=" generations", leave=False)


def _read_only(array: Floats) -> Floats:
    view = array.view()
    view.flags.writeable = False
    return view


def _checked_bounds(bounds: ArrayLike) -> Floats:
    try:
        limits = np.array(bounds, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError):
        limits = np.empty(0)
    if limits.ndim != 2 or limits.shape[1] != 2 or not len(limits):
        raise InputError("bounds must be a (low, high) pair of numbers for each variable")
    for index, (low, high) in enumerate(limits):
        if not (math.isfinite(low) and math.isfinite(high)):
            raise InputError(f"the bounds of variable {index} must be finite, not ({low}, {high})")
        if low > high:
            raise InputError(f"the bounds of variable {index} are reversed: {low:g} > {high:g}")
    return limits


def _checked_network(ordered: list[int], limits: Floats, enforce_bounds: bool) -> Integers:
    if len(set(ordered)) < len(ordered) or not set(ordered) <= set(range(len(limits))):
        raise InputError(f"ordered must list different variables from 0 to {len(limits) - 1}")
    if enforce_bounds and (np.diff(limits[ordered], axis=0) < 0).any():
        raise InputError("the bounds of ordered variables must not fall, or sorting leaves them")
    return steps.sorting_network(ordered)


def _checked_start(start: ArrayLike, shape: tuple[int, ...]) -> Floats:
    vectors = require_floats("what prepare returns", start)
    if vectors.shape != shape or not np.isfinite(vectors).all():
        raise InputError(f"prepare must return finite numbers in an array of shape {shape}")
    return vectors
