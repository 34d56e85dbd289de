"""What each start is made from: nothing, or the timing or some dyads of a state that did well."""

import math
from functools import cache

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.chains import Chain
from mechsynth.search.encoding.rows import TIME
from mechsynth.search.jit.compiling import hurrying, inner, is_ready, lean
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
            _guess_times(np.empty((0, 0)), np.empty(0), np.empty((0, 0)), np.empty(0))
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
    states, draws = parents.copy(), rng.random((len(parents), at.DYADS_END + 1))
    change = (0.1 + 0.7 * draws[:, :1]) * (draws[:, 1:] - 0.5)
    states[:, at.DYAD : at.DYADS_END] *= 1 + change[:, at.DYAD :]
    states[:, at.RCX : at.RCY + 1] *= 1 + change[:, at.RCX : at.RCY + 1]
    states[:, at.DAMPING] = START_DAMPING
    return states


def _blank(
    problem: Problem, dyads: int, count: int, rng: np.random.Generator
) -> tuple[Floats, Integers]:
    states, frame = np.zeros((count, at.TIMES + len(problem.rows))), problem.frame
    states[:, at.TIMES :] = problem.rows[:, TIME]
    if not problem.timed:
        draws = rng.random((3, count))
        if frame.settings.closed:  # the rows take the whole turn
            draws[1], draws[2] = 1.0, 0.0
        if frame.settings.actuator:  # it can hardly turn a link by more than 150°
            draws[1] = 0.2 * draws[1] - 0.03
        _guess_times(states, problem.gaps, draws, np.empty(len(problem.rows)))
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
    orders[:, SHAPES] = max(_TRIES * min(dyads, 2) // phases, 1)
    return states, orders


@lean
def _guess_times(states: Floats, gaps: Floats, draws: Floats, progress: Floats) -> None:
    """Fill in each time that is NaN. `draws` has three random numbers for each state."""
    last = len(gaps) - 1
    for k in range(len(states)):
        times, sweep, lead = states[k, at.TIMES :], draws[1, k], draws[2, k]
        # The steps from row to row are even, or in proportion to the gaps, or something between.
        evenness = min(max(2 * draws[0, k] - 0.5, 0.0), 1.0)
        progress[0] = gaps[0]
        for i in range(1, last + 1):
            progress[i] = progress[i - 1] + (gaps[i] + evenness * (1 / len(gaps) - gaps[i]))
        first_given = last_given = -1
        for i in range(last + 1):
            if np.isnan(times[i]):
                continue
            if last_given < 0:
                first_given = i
            else:
                pace = (times[i] - times[last_given]) / (progress[i] - progress[last_given])
                _spread(times, progress, last_given, pace, last_given + 1, i)
            last_given = i
        # The other rows take a random share of what is left of the turn. Half of the guesses leave
        # some of that for the way back from the last row to the first.
        room = max(0.0, math.tau - times[last_given] - 1e-6)
        outside = progress[last] - (progress[last_given] - progress[first_given])
        pace = room / max(outside - gaps[0] * min(2 * lead, 1), 1e-9) * min(0.1 + 1.8 * sweep, 1)
        _spread(times, progress, first_given, pace, 0, first_given)
        _spread(times, progress, last_given, pace, last_given + 1, last + 1)


@inner
def _spread(times: Floats, progress: Floats, given: int, pace: float, start: int, end: int) -> None:
    for i in range(start, end):
        times[i] = times[given] + (progress[i] - progress[given]) * pace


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
