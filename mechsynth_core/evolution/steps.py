"""The compiled steps of one generation. Arrays are (variable, individual): the population is the
inner, contiguous loop."""

import numpy as np
from numpy.typing import NDArray

from mechsynth_core.compiled import Floats, Integers, inlined, kernel

# Rows of random words for each individual besides its crossover draws: r0, r1, r2, F and j_rand.
EXTRA_DRAWS = 5
_WORD = 2.0**32


def sorting_network(variables: list[int]) -> Integers:
    """The pairs to compare and exchange, in turn, to sort these variables (Batcher's merge).

    Unlike the paper's heap sort it has no branches, so it sorts a whole population at once.
    """
    count, pairs = len(variables), []
    run = 1
    while run < count:
        gap = run
        while gap:
            for start in range(gap % run, count - gap, 2 * gap):
                pairs += [
                    (variables[i], variables[i + gap])
                    for i in range(start, min(start + gap, count - gap))
                    if i // (2 * run) == (i + gap) // (2 * run)
                ]
            gap //= 2
        run *= 2
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)


@kernel
def sort_variables(vectors: Floats, network: Integers) -> None:
    for pair in range(len(network)):
        lower, upper = vectors[network[pair, 0]], vectors[network[pair, 1]]
        for i in range(len(lower)):
            a, b = lower[i], upper[i]
            lower[i] = a if a < b else b
            upper[i] = b if a < b else a


@inlined
def _below(word: np.uint32, limit: int) -> int:
    return (int(np.int64(word)) * limit) >> 32


@kernel
def pick_partners(words: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """r0, r1 and r2 for each individual i: uniform, and all four different."""
    size = words.shape[1]
    partners = np.empty((3, size), np.uint32)
    for i in range(size):
        # Draw distinct steps around the ring from i, skipping those that are taken.
        a = _below(words[0, i], size - 1)
        b = _below(words[1, i], size - 2)
        b += b >= a
        c = _below(words[2, i], size - 3)
        c += c >= min(a, b)
        c += c >= max(a, b)
        a, b, c = a + i + 1, b + i + 1, c + i + 1
        partners[0, i] = a - size if a >= size else a
        partners[1, i] = b - size if b >= size else b
        partners[2, i] = c - size if c >= size else c
    return partners


@kernel
def propose(
    parents: Floats,
    words: NDArray[np.uint32],
    crossover: float,
    limits: Floats,
    network: Integers,
    trials: Floats,
) -> None:
    """Mutation with dither, the sort, and binomial crossover (the paper's Sections II and IV)."""
    dimension, size = parents.shape
    partners = pick_partners(words)
    scale = words[3] / _WORD
    for j in range(dimension):
        x, mutant, low, high = parents[j], trials[j], limits[j, 0], limits[j, 1]
        for i in range(size):
            mutant[i] = x[partners[0, i]] + scale[i] * (x[partners[1, i]] - x[partners[2, i]])
        if np.isfinite(low):
            for i in range(size):
                # Halfway from the parent: clipping would pile the population up on the bound.
                inside = min(max(mutant[i], low), high)
                mutant[i] = inside if inside == mutant[i] else 0.5 * (inside + x[i])
    if len(network):
        parents = parents.copy()
        sort_variables(parents, network)
        sort_variables(trials, network)
    threshold = np.int64(crossover * _WORD)
    for j in range(dimension):
        x, trial, draws, forced = parents[j], trials[j], words[EXTRA_DRAWS + j], words[4]
        for i in range(size):
            crosses = (np.int64(draws[i]) < threshold) | (_below(forced[i], dimension) == j)
            trial[i] = trial[i] if crosses else x[i]


@kernel
def select(parents: Floats, costs: Floats, trials: Floats, trial_costs: Floats) -> float:
    """Keep each trial that is no worse than its parent. `costs` holds no NaN, so none can win."""
    best = np.inf
    for i in range(len(costs)):
        if trial_costs[i] <= costs[i]:
            costs[i] = trial_costs[i]
            for j in range(len(parents)):
                parents[j, i] = trials[j, i]
        best = min(best, costs[i])
    return best
