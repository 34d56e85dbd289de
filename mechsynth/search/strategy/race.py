"""Many starts, raced: all get a few steps, and only the better ones get more.

A round is a fixed set of races, each with its own random numbers, so any number of threads gives
the same result. Larger linkages are also bred from the best of the rounds before.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from mechsynth.running import Run
from mechsynth.search.encoding.layout import DAMPING, MERIT
from mechsynth.search.kernels.problem import Problem
from mechsynth.search.kernels.refine import START_DAMPING
from mechsynth.search.strategy import breeding
from mechsynth.search.strategy.sifting import Sieve
from mechsynth_core.compiled import Floats, Integers

# For each row: a fit this good is exact, as far as the rounded task can tell.
EXACT = 1e-12


class Plan(NamedTuple):
    heats: tuple[tuple[int, int], ...]  # how many starts of a race go on, and for how many steps
    races: int  # in each round
    rounds: tuple[int, int]  # the fewest and the most
    confirmations: int = 8  # it may end once so many starts have reached its best merit
    enough: float = EXACT  # or once that is this low, for each row


# Free times bring many more local minima, and longer valleys. So does each further dyad.
_TIMED = Plan(((24, 1), (10, 5), (5, 16), (2, 200)), 1, (3, 48))
_UNTIMED = Plan(((48, 7), (20, 12), (8, 32), (4, 200)), 2, (4, 16))
_SIX = Plan(((96, 10), (40, 18), (16, 44), (6, 100), (2, 240)), 4, (8, 8))
_EIGHT = Plan(((96, 14), (40, 28), (16, 72), (6, 180), (2, 450)), 4, (10, 10))
_ONE_TIMED = Plan(((16, 1), (8, 4), (4, 16), (2, 200)), 1, (1, 64), 4)
_ONE_UNTIMED = _UNTIMED._replace(races=1, rounds=(2, 32), confirmations=4)
# An actuator's two ends add so much freedom that good fits are many, and few of them alike.
_ACTUATED = Plan(((36, 7), (14, 12), (6, 30), (3, 100)), 2, (1, 8), 3, 1e-8)
_TOLERANCE = 5e-5  # a state is finished once a step gains less than this share
_PARENTS, _KEPT = 20, 2000
NO_STATES = np.empty((0, 0))


def race(
    problem: Problem,
    effort: float,
    run: Run,
    name: str,
    sieve: Sieve | None = None,
    earlier: Floats = NO_STATES,
    attempt: int = 0,
) -> Floats:
    """The states that have all their dyads, best first. After Ctrl-C each size gets one round.

    Linkages of several dyads go on from the `earlier` states of a race under other limits. Each
    `attempt` has other random starts.
    """
    breeding.compile_for(problem)
    sizes = sorted({len(chain.kinds) for chain in problem.frame.chains})
    goes_on = len(earlier) > 0 and sizes[-1] > 1
    standing, starts = NO_STATES, 0
    for dyads in sizes[-1:] if goes_on else sizes:
        plan, is_wanted = _plan(problem, dyads), dyads == sizes[-1]
        fewest, most = (math.ceil(effort * rounds) for rounds in plan.rounds)
        if not is_wanted:  # these are only raced to be grown from
            fewest = most = math.ceil(effort / 2 * plan.rounds[0])
        shorter = _parents(standing)
        standing = _resumed(problem, earlier) if goes_on else NO_STATES
        for number in range(1, most + 1):
            peers = _parents(standing) if dyads > 1 else NO_STATES
            first = 100 * (attempt + goes_on)
            seed = problem.frame.settings.seed, dyads, number
            seeds = [(*seed, k) for k in range(first, first + plan.races)]
            races = run.map(partial(_one_race, problem, plan, dyads, peers, shorter), seeds)
            standing = _ranked([standing, *races] if len(standing) else races)
            if sieve:
                standing = sieve(standing)
            starts += sum(map(len, races))
            run.deferring = True
            run.progress.stage = f"{name}: {starts} starts done"
            if run.pressed or _is_decided(problem, plan, dyads, standing, number / fewest):
                break
    return standing


def _is_decided(problem: Problem, plan: Plan, dyads: int, standing: Floats, done: float) -> bool:
    """`done` is the share of the fewest rounds that has been run."""
    best = standing[0, MERIT]
    if best <= plan.enough * len(problem.rows):
        return True
    if done >= 1 and standing[plan.confirmations - 1, MERIT] < 1.002 * best:
        return True
    # As with an exact fit, little is left to gain.
    is_worth_a_look = dyads > 1 and done >= 0.5 and best < math.inf
    return is_worth_a_look and problem.is_down_to_its_holes(standing[0])


def _plan(problem: Problem, dyads: int) -> Plan:
    if dyads > 1:
        plan = _SIX if dyads == 2 else _EIGHT
        # Given times cannot yield to a shape that is nearly right, so fewer starts come good.
        return plan._replace(races=2 * plan.races) if problem.timed else plan
    if problem.frame.settings.actuator and not problem.timed:
        return _ACTUATED
    if problem.wants_one:
        return _ONE_TIMED if problem.timed else _ONE_UNTIMED
    return _TIMED if problem.timed else _UNTIMED


def _ranked(groups: list[Floats]) -> Floats:
    states = np.concatenate(groups)
    return states.take(states[:, MERIT].argsort(kind="stable")[:_KEPT], axis=0)


def _parents(standing: Floats) -> Floats:
    """The best states, without those that are a better one found again."""
    if not len(standing):
        return standing
    merits = standing[:, MERIT]
    new = np.append(True, merits[1:] > 1.003 * merits[:-1]) & np.isfinite(merits)
    return standing[new][:_PARENTS]


def _resumed(problem: Problem, earlier: Floats) -> Floats:
    states = _parents(earlier)
    states[:, DAMPING] = START_DAMPING
    problem.refine(states, 50, _TOLERANCE, 0.0)
    return _ranked([states])


def _one_race(
    problem: Problem, plan: Plan, dyads: int, peers: Floats, shorter: Floats, seed: tuple[int, ...]
) -> Floats:
    rng, floor = _generator(seed), EXACT * len(problem.rows)
    # Each way of breeding has its parents, and its share of the starts. New ones get 3 shares.
    ways = [
        (breeding.retimed, peers, 5),
        (breeding.grown, shorter, 2),
        (breeding.grown, peers, 5),
        (breeding.shaken, peers, 1.5),
    ]
    ways = [way for way in ways if dyads > 1 and len(way[1])]
    each = plan.heats[0][0] / (3 + sum(share for *_, share in ways))
    broods = [breeding.fresh(problem, dyads, round(3 * each), rng)]
    for breed, parents, share in ways:
        favoured = rng.random(int(share * each)) * np.sqrt(rng.random(int(share * each)))
        broods.append(breed(problem, dyads, parents[(len(parents) * favoured).astype(int)], rng))
    states = np.concatenate(broods)
    problem.refine(states, plan.heats[0][1], _TOLERANCE, floor)
    for heat, (count, steps) in enumerate(plan.heats[1:]):
        # A child starts ahead of a newcomer, so at first each brood races apart.
        racing = _leaders(states, broods if heat < 2 else [])[:count]
        if not len(racing):
            break
        some = states.take(racing, axis=0)
        problem.refine(some, steps, _TOLERANCE, floor)
        states[racing] = some
    return states


def _leaders(states: Floats, broods: list[Floats]) -> Integers:
    """The states' numbers, best first; or by their place in their own brood, if there are several.

    Those that have finished are left out. They make room for slower ones, which often end lower.
    """
    order = states[:, MERIT].argsort(kind="stable")
    going = order[states[:, DAMPING].take(order) > 0]
    if len(broods) < 2:
        return going
    places, start = np.full(len(states), np.inf), 0
    for brood in broods:
        own = going[(start <= going) & (going < start + len(brood))]
        places[own] = np.arange(len(own)) / len(brood)
        start += len(brood)
    return places.argsort(kind="stable")[: len(going)]


def _generator(seed: tuple[int, ...]) -> np.random.Generator:
    """NumPy takes an array faster than a tuple, and draws the same numbers."""
    return np.random.default_rng(np.array(seed, np.uint32) if seed[0] < 2**32 else seed)
