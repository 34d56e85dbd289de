"""Many starts, raced: all get a few steps, and only the better ones get more.

A round is a fixed set of races, each with its own random numbers, so any number of threads gives
the same result. Larger linkages are also bred from the best of the rounds before.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from mechsynth.search.encoding.layout import DAMPING, MERIT
from mechsynth.search.kernels.problem import Problem
from mechsynth.search.kernels.refine import START_DAMPING
from mechsynth.search.running import Run
from mechsynth.search.strategy import breeding
from mechsynth.search.strategy.sifting import Sieve
from mechsynth_core.compiled import Floats


class Plan(NamedTuple):
    heats: tuple[tuple[int, int], ...]  # how many starts of a race go on, and for how many steps
    races: int  # in each round
    rounds: tuple[int, int]  # the fewest and the most
    confirmations: int = 8  # it may end once so many starts have reached its best merit


# Free times bring many more local minima, and longer valleys. So does each further dyad.
_TIMED = Plan(((24, 1), (10, 5), (5, 16), (2, 200)), 1, (3, 48))
_UNTIMED = Plan(((48, 7), (20, 12), (8, 32), (4, 200)), 2, (4, 16))
_SIX = Plan(((96, 10), (40, 18), (16, 44), (6, 100), (2, 240)), 4, (8, 8))
_EIGHT = Plan(((96, 14), (40, 28), (16, 72), (6, 180), (2, 450)), 4, (10, 10))
_ONE_TIMED = Plan(((16, 1), (8, 4), (4, 16), (2, 200)), 1, (1, 64), 4)
_ONE_UNTIMED = _UNTIMED._replace(races=1, rounds=(2, 32), confirmations=4)
# For each row: a fit this good is exact, as far as the rounded task can tell.
EXACT = 1e-12
_TOLERANCE, _PARENTS, _KEPT = 5e-5, 20, 2000
_NONE = np.empty((0, 0))


def race(
    problem: Problem,
    effort: float,
    run: Run,
    name: str,
    sieve: Sieve | None = None,
    earlier: Floats = _NONE,
) -> Floats:
    """The states that have all their dyads, best first. After Ctrl-C each size gets one round.

    Linkages of several dyads go on from the `earlier` states of a race under tighter limits.
    """
    sizes, seed = sorted(set(problem.chains["dyads"].tolist())), problem.frame.settings.seed
    standing, starts = _NONE, 0
    breeding.compile_for(problem)
    goes_on = len(earlier) > 0 and sizes[-1] > 1
    for dyads in sizes[-1:] if goes_on else sizes:
        plan = _plan(problem, dyads)
        share = effort if dyads == sizes[-1] else effort / 2
        fewest, most = (math.ceil(share * rounds) for rounds in plan.rounds)
        shorter, standing = _parents(standing), _resumed(problem, earlier) if goes_on else _NONE
        for number in range(1, (most if dyads == sizes[-1] else fewest) + 1):
            one = partial(_one_race, problem, plan, dyads, _parents(standing), shorter)
            races = run.map(
                one, [(seed, dyads, number, k + 100 * goes_on) for k in range(plan.races)]
            )
            standing = _ranked([standing, *races] if len(standing) else races)
            standing = sieve(standing) if sieve else standing
            merits, starts = standing[:, MERIT], starts + sum(map(len, races))
            run.deferring, run.progress.stage = True, f"{name}: {starts} starts done"
            confirmed = number >= fewest and merits[plan.confirmations - 1] < 1.002 * merits[0]
            if dyads > 1 and 2 * number >= fewest and np.isfinite(merits[0]):
                # As with an exact fit, little is left to gain.
                confirmed = confirmed or problem.is_down_to_its_holes(standing[0])
            if run.pressed or confirmed or merits[0] <= EXACT * len(problem.rows):
                break
    return standing


def _plan(problem: Problem, dyads: int) -> Plan:
    if dyads > 1:
        plan = _SIX if dyads == 2 else _EIGHT
        # Given times cannot yield to a shape that is nearly right, so fewer starts come good.
        return plan._replace(races=2 * plan.races) if problem.timed else plan
    if problem.wants_one:
        return _ONE_TIMED if problem.timed else _ONE_UNTIMED
    return _TIMED if problem.timed else _UNTIMED


def _ranked(groups: list[Floats]) -> Floats:
    states = np.concatenate(groups)
    return states[states[:, MERIT].argsort(kind="stable")[:_KEPT]]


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
    rng, floor = np.random.default_rng(seed), EXACT * len(problem.rows)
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
        # Those that have finished make room for slower ones, which often end lower.
        going = states[:, DAMPING] > 0
        ranks = np.where(going, states[:, MERIT], np.inf)
        if ways and heat < 2:  # a child starts ahead of a newcomer, so at first they race apart
            parts = np.split(ranks, np.cumsum([len(brood) for brood in broods])[:-1])
            places = (part.argsort(kind="stable").argsort() / len(part) for part in parts)
            ranks = np.where(going, np.concatenate(list(places)), np.inf)
        racing = ranks.argsort(kind="stable")[: min(count, np.count_nonzero(going))]
        if not len(racing):
            break
        some = states[racing]
        problem.refine(some, steps, _TOLERANCE, floor)
        states[racing] = some
    return states
