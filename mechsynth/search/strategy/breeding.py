"""What each start is made from: nothing, or the timing or some dyads of a state that did well."""

import math
from functools import cache

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.chains import Chain
from mechsynth.search.encoding.rows import TIME
from mechsynth.search.jit.compiling import hurrying, is_ready
from mechsynth.search.kernels.problem import Problem
from mechsynth.search.kernels.refine import START_DAMPING
from mechsynth.search.strategy.starts import HANGER, KEEP, ORDERS, PHASES, SEED, SHAPES, draw_starts
from mechsynth_core.compiled import Floats, Integers

# Shapes tried for each start; twice that with more dyads. More would make them too alike.
_TRIES = 16


def compile_for(problem: Problem) -> None:
    """In this thread, where Ctrl-C can stop it."""
    if not is_ready(draw_starts):
        with hurrying():
            _draw(problem, np.empty((0, 0)), np.empty((0, 0), np.int64))
            problem.compile()


def _draw(problem: Problem, states: Floats, orders: Integers) -> None:
    record, scratch, chains, work, _, trials = problem.arrays
    draw_starts(record, scratch, chains, work, trials, states, orders)


def fresh(problem: Problem, dyads: int, count: int, rng: np.random.Generator) -> Floats:
    states, orders = _blank(problem, dyads, count, rng)
    _draw(problem, states, orders)
    return states


def retimed(problem: Problem, dyads: int, parents: Floats, rng: np.random.Generator) -> Floats:
    """New linkages for each parent's timing, which suits the path better than a guess does."""
    states, orders = _blank(problem, dyads, len(parents), rng)
    for kept in (at.FIRST, at.LAST, at.SENSE, slice(at.TIMES, None)):
        states[:, kept] = parents[:, kept]
    _draw(problem, states, orders)
    return states


def grown(problem: Problem, dyads: int, parents: Floats, rng: np.random.Generator) -> Floats:
    """Each parent's first dyads, with a new last one. Half of the shorter ones lose nothing."""
    chains, states = problem.chains, parents.copy()
    own = states[:, at.CHAIN].astype(int)
    orders = _orders(len(states), rng)
    # These arrays have a row for each parent, and a column for each chain that it might grow to.
    is_long_enough = chains["dyads"] == dyads
    shared = _shared_dyads(problem.frame.chains)[own] * is_long_enough
    orders[:, KEEP] = np.minimum(shared.max(axis=1), dyads - 1)
    fits = (shared >= orders[:, [KEEP]]) & is_long_enough
    # A new body can hang on the parent's tracer, if it stands on the parent's body.
    last = at.dyad(dyads - 1)
    end = chains["body"] - last.first  # 0 or 1, if the last dyad has the body
    base = np.where(end == 1, chains["carrier"][:, last.b], chains["carrier"][:, last.a])
    hangs = (end >= 0) & (base == chains["body"][own, np.newaxis]) & problem.frame.task.has("x")
    hangs &= ((chains["dyads"][own] < dyads) & (rng.random(len(own)) < 0.5))[:, np.newaxis]
    chosen = ((1 + rng.random(fits.shape) + hangs) * fits).argmax(axis=1)
    orders[:, HANGER] = hangs[np.arange(len(own)), chosen] * (1 + end[chosen])
    orders[:, SHAPES] = np.where(orders[:, HANGER], _TRIES // 2, 2 * _TRIES)
    orders[:, PHASES] = 1
    states[:, at.CHAIN] = chosen
    states[:, at.DAMPING] = START_DAMPING
    _draw(problem, states, orders)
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
        states[:, at.TIMES :] = problem.rows[:, TIME]
    else:
        states[:, at.TIMES :] = _guessed_times(problem, rng.random((3, count, 1)))
    states[:, at.FIRST], states[:, at.LAST] = states[:, at.TIMES], states[:, -1]
    states[:, at.SENSE] = frame.timing.sense or 1
    if not frame.timing.sense:
        states[1::2, at.SENSE] = -1
    chains = [k for k, chain in enumerate(frame.chains) if len(chain.kinds) == dyads]
    states[:, at.CHAIN] = rng.choice(chains, count) if len(chains) > 1 else chains[0]
    states[:, at.DAMPING] = START_DAMPING
    orders = _orders(count, rng)
    # A shape that turns fully keeps its angles at any phase, so several phases can share it.
    orders[:, PHASES] = phases = 1 if problem.rocking else 4
    orders[:, SHAPES] = _TRIES * min(dyads, 2) // phases
    return states, orders


def _guessed_times(problem: Problem, draws: Floats) -> Floats:
    """Times between even steps and steps in proportion to the rows' gaps, over a random sweep."""
    given, gaps, count = problem.rows[:, TIME], problem.gaps, len(problem.rows)
    evenness, sweep, lead = (draws[0], 1.0, 0.0) if problem.frame.settings.closed else draws
    even = np.full(count, 1 / count)
    even[0] = gaps[0]  # the way back from the last row to the first has no rows on it
    progress = (gaps + (2 * evenness - 0.5).clip(0, 1) * (even - gaps)).cumsum(axis=1)

    # Each row lies between two whose times are given. Outside those, both are the nearest one.
    is_free = np.isnan(given)
    known = (~is_free).nonzero()[0]
    after = known.searchsorted(np.arange(count))
    before = known[np.maximum(after - is_free, 0)]
    after = known[np.minimum(after, len(known) - 1)]
    gone, between = progress - progress[:, before], progress[:, after] - progress[:, before]
    inner_pace = (given[after] - given[before]) / np.where(between > 0, between, 1)
    # Outside, half the guesses take the path as closed by its last chord.
    room = max(0.0, math.tau - given[known[-1]] - 1e-6)
    outside = progress[:, -1:] - (progress[:, known[-1:]] - progress[:, known[:1]])
    full = np.maximum(outside - gaps[0] * np.minimum(2 * lead, 1), 1e-9)
    outer_pace = room / full * np.minimum(0.1 + 1.8 * sweep, 1)
    return np.asarray(given[before] + gone * np.where(before == after, outer_pace, inner_pace))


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
