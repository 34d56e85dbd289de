"""What each start is made from: nothing, or the timing or some dyads of a state that did well."""

from functools import cache

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.chains import Chain
from mechsynth.search.encoding.rows import guess_times
from mechsynth.search.kernels.refine import START_DAMPING
from mechsynth.search.strategy.problem import Problem
from mechsynth.search.strategy.starts import HANGER, KEEP, ORDERS, PHASES, SEED, SHAPES
from mechsynth_core.compiled import Floats, Integers

# Shapes tried for each start; twice that with more dyads. More would make them too alike.
_TRIES = 16


def fresh(problem: Problem, dyads: int, count: int, rng: np.random.Generator) -> Floats:
    states, orders = _blank(problem, dyads, count, rng)
    problem.draw(states, orders)
    return states


def retimed(problem: Problem, dyads: int, parents: Floats, rng: np.random.Generator) -> Floats:
    """New linkages for each parent's timing, which suits the path better than a guess does."""
    states, orders = _blank(problem, dyads, len(parents), rng)
    for kept in (at.FIRST, at.LAST, at.SENSE, slice(at.TIMES, None)):
        states[:, kept] = parents[:, kept]
    problem.draw(states, orders)
    return states


def grown(problem: Problem, dyads: int, parents: Floats, rng: np.random.Generator) -> Floats:
    """Each parent's first dyads, with a new last one. Half of the shorter ones lose nothing."""
    chains, states = problem.chains, parents.copy()
    own = states[:, at.CHAIN].astype(int)
    shared = _shared_dyads(problem.frame.chains)[own] * (chains["dyads"] == dyads)
    orders = _orders(len(states), rng)
    orders[:, KEEP] = np.minimum(shared.max(axis=1), dyads - 1)
    fits = (shared >= orders[:, [KEEP]]) & (chains["dyads"] == dyads)
    end = chains["body"] - 2 * dyads  # 0 or 1, if the last dyad has the body
    bases = chains["carrier"][np.arange(len(chains)), at.MARK_A + 3 * dyads - 3 + end.clip(0)]
    hangs = (end >= 0) & (bases == chains["body"][own, np.newaxis]) & problem.frame.task.has("x")
    hangs &= ((chains["dyads"][own] < dyads) & (rng.random(len(own)) < 0.5))[:, np.newaxis]
    chosen = ((1 + rng.random(fits.shape) + hangs) * fits).argmax(axis=1)
    orders[:, HANGER] = hangs[np.arange(len(own)), chosen] * (1 + end[chosen])
    orders[:, SHAPES], orders[:, PHASES] = np.where(orders[:, HANGER], _TRIES // 2, 2 * _TRIES), 1
    states[:, at.CHAIN], states[:, at.DAMPING] = chosen, START_DAMPING
    problem.draw(states, orders)
    return states


def shaken(problem: Problem, dyads: int, parents: Floats, rng: np.random.Generator) -> Floats:
    """Each parent with its variables changed a little, to leave a shallow minimum."""
    states, draws = parents.copy(), rng.random((len(parents), at.FIRST + 1))
    change = (0.1 + 0.7 * draws[:, :1]) * (draws[:, 1:] - 0.5)
    states[:, at.DYAD : at.FIRST] *= 1 + change[:, at.DYAD :]
    states[:, at.RCX : at.RCY + 1] *= 1 + change[:, at.RCX : at.RCY + 1]
    states[:, at.DAMPING] = START_DAMPING
    return states


def _blank(
    problem: Problem, dyads: int, count: int, rng: np.random.Generator
) -> tuple[Floats, Integers]:
    states, frame = np.zeros((count, at.TIMES + len(problem.rows))), problem.frame
    if problem.timed:
        states[:, at.TIMES :] = problem.rows[:, 2]
    else:
        draws = rng.random((3, count, 1))
        states[:, at.TIMES :] = guess_times(
            problem.rows, problem.gaps, frame.settings.closed, draws
        )
    states[:, at.FIRST], states[:, at.LAST] = states[:, at.TIMES], states[:, -1]
    states[:, at.SENSE] = frame.timing[2] or 1 - 2 * (np.arange(count) % 2)
    chains = np.flatnonzero(problem.chains["dyads"] == dyads)
    states[:, at.CHAIN] = chains[rng.integers(len(chains), size=count) if len(chains) > 1 else 0]
    states[:, at.DAMPING] = START_DAMPING
    orders = _orders(count, rng)
    # A shape that turns fully keeps its angles at any phase, so several phases can share it.
    orders[:, PHASES] = 1 if problem.rocking else 4
    orders[:, SHAPES] = _TRIES * min(dyads, 2) // orders[:, PHASES]
    return states, orders


def _orders(count: int, rng: np.random.Generator) -> Integers:
    orders = np.zeros((count, ORDERS), np.int64)
    orders[:, SEED] = rng.bit_generator.random_raw(count) >> 1
    return orders


@cache
def _shared_dyads(chains: tuple[Chain, ...]) -> Integers:
    """For any two chains, how many of their first dyads are the same."""
    codes = np.full((len(chains), at.MOST_DYADS), np.nan)
    for code, chain in zip(codes, chains, strict=True):
        for k, (kind, (a, b)) in enumerate(zip(chain.kinds, chain.bases, strict=True)):
            code[k] = (kind * at.LINKS + a) * at.LINKS + b
    return np.asarray(np.cumprod(codes[:, np.newaxis] == codes, axis=2).sum(axis=2))
