"""Searches with a limit on the extent: for the smallest design that is accurate enough, for the
best one of each extent, and for a sturdier exact fit that is not much larger.

The limit is a square, whose place the search chooses. Extents here are in task sizes.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mechsynth.analysis.accuracy import is_enough, is_fine, score
from mechsynth.analysis.as_built import as_built, may_lock
from mechsynth.analysis.ranking import are_alike
from mechsynth.model.defaults import needs_to_turn, turning_like
from mechsynth.model.settings import Settings
from mechsynth.running import Run
from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.finding import Found, race_within
from mechsynth.search.finishing import finish, verified
from mechsynth.search.kernels.problem import Problem
from mechsynth.search.kernels.refine import BASE_COST
from mechsynth.search.stackable import hold_stacking
from mechsynth.search.strategy.shortlist import different, with_cognates
from mechsynth_core.compiled import Floats
from mechsynth_core.kinematics.fourbar import LINKS
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

# A race for smaller linkages allows this share of the least extent so far, and takes this share of
# the effort. There are at most so many.
_TIGHTER, _EFFORT, _RACES = 0.9, 0.25, 4
# So many different winners of each race are shrunk, in steps that begin and end with these factors.
_SHRUNK, _FIRST_STEP, _LAST_STEP = 5, 0.8, 0.99
_STIFFNESS = 1e5
# The finished design may miss by a little more than the race's did, or be so tight that it may
# lock. It then gets more room.
_MORE_ROOM = 1.0, 1.01, 1.03, 1.08, 1.15, 1.3
# So many extents are tried for a trade-off, from this one up.
_EXTENTS, _LEAST_EXTENT = 9, 1.05
# An exact fit is fragile if it misses by this many task sizes as built. A sturdier one may be so
# many times as large.
_FRAGILE, _STURDY_ROOM = 0.01, 1.5


class _Small(NamedTuple):
    extent: float
    state: Floats


def has_fixed_size(task: Task, settings: Settings) -> bool:
    """Angles alone are met as well by a linkage of any size, so none is the smallest."""
    lengths = (low for name, (low, _) in settings.bounds.items() if name in LINKS)
    return bool(task.size or settings.actuator or any(low > 0 for low in lengths))


def smallest(task: Task, settings: Settings, found: Found, run: Run) -> list[Design[Any]]:
    """The designs that meet the accuracy, by their extent. One that was `found` must meet it."""
    enough = [design for design in found.designs if is_enough(design, settings)]
    frame = Frame.around(task, _still_turning(enough[0], settings))
    # Its limit is set anew for each state.
    problem = Problem.rough(frame, found.envelope, extent=1.0)
    problem.stiffness = _STIFFNESS
    standing, least = found.standing, min(design.extent for design in enough) / frame.size
    small = _all_shrunk(problem, standing, math.inf)
    for number in range(1, _RACES + 1):
        least = min([least, *(each.extent for each in small)])
        if run.pressed:
            break
        most = _TIGHTER * least
        standing = race_within(frame, found.envelope, most, run, standing, number, _EFFORT)[1]
        smaller = _all_shrunk(problem, standing, _LAST_STEP * least)
        small += smaller
        if number > 1 and not any(each.extent < 0.97 * least for each in smaller):
            break
    designs = _finished(problem, sorted(small, key=lambda each: each.extent))
    designs += [one for one in enough if not any(are_alike(one, other) for other in designs)]
    designs.sort(key=lambda design: design.extent)
    if (least_found := min(enough, key=lambda design: design.extent)).extent < designs[0].extent:
        designs.insert(0, least_found)
    return designs[: settings.top]


def best_for_each_extent(
    task: Task, settings: Settings, found: Found, run: Run
) -> list[Design[Any]]:
    """From small to large, up to the best design of all. Each is better than those before it."""
    designs, standing = found.designs[:1], found.standing
    frame = Frame.around(task, _still_turning(designs[0], settings))
    most = designs[0].extent / frame.size
    extents = np.geomspace(most, min(_LEAST_EXTENT, most / 2), _EXTENTS)[1:]
    for number, extent in enumerate(extents.tolist(), 1):
        if run.pressed:
            break
        rough, standing = race_within(frame, found.envelope, extent, run, standing, number)
        designs += verified(rough, standing, run)[:1]
    front = list[Design[Any]]()
    for design in sorted(designs, key=lambda design: design.extent):
        if not front or score(design, settings) < 0.99 * score(front[-1], settings):
            front.append(design)
    return front


def sturdier(task: Task, settings: Settings, found: Found, run: Run) -> list[Design[Any]]:
    """An exact fit has freedom to spare. If real parts would spoil it, spend that on sturdiness.

    The race aims at the error as built. Its winners are then made exact again.
    """
    best = found.designs[0]
    if settings.aim == "built" or not (task.size and settings.tolerance and is_fine(best, 0.1)):
        return []
    errors = (as_built(design, settings.tolerance).rms_error or 0 for design in found.designs)
    if any(error < _FRAGILE * task.size for error in errors):
        return []
    frame = Frame.around(task, replace(_still_turning(best, settings), aim="built"))
    extent = _STURDY_ROOM * best.extent / frame.size
    standing = race_within(frame, found.envelope, extent, run, found.standing, 1, 0.5)[1]
    drawn = replace(frame, settings=replace(frame.settings, aim="drawn"))
    rough = Problem.rough(drawn, found.envelope, extent)
    finished = map(partial(finish, rough, rough.exact()), different(standing, 0.0, settings.top))
    return [each.design for each in finished if each and is_fine(each.design, 0.1)]


def _still_turning(design: Design[Any], settings: Settings) -> Settings:
    """An input that only rocks takes less room, but some tasks have no use for one."""
    if design.rocking or settings.must_turn or not needs_to_turn(design.task, settings):
        return settings
    return turning_like(design, settings)


def _all_shrunk(problem: Problem, standing: Floats, most: float) -> list[_Small]:
    winners = different(standing, 0.0, _SHRUNK)
    states = [*winners, *with_cognates(problem, winners[:2])[len(winners[:2]) :]]
    shrunk = (_shrunk(problem, state, most) for state in states)
    return [each for each in shrunk if each]


def _shrunk(problem: Problem, state: Floats, most: float) -> _Small | None:
    """As small as it gets while it is accurate enough; None if it is not that within `most`."""
    kit = problem.frame.settings.kit
    if kit and not hold_stacking(problem, kit, state):
        return None
    best = _fitted(problem, state, most if most < math.inf else problem.extent_of(state))
    step, has_failed = _FIRST_STEP, False
    while best and step < _LAST_STEP:
        smaller = _fitted(problem, best.state, step * best.extent)
        best, has_failed = smaller or best, has_failed or not smaller
        if has_failed:  # the least extent lies within this step, so halve it
            step = math.sqrt(step)
    return best


def _fitted(problem: Problem, start: Floats, extent: float) -> _Small | None:
    state = start.copy()
    state[at.DAMPING] = 1e-4
    problem.confine(extent)
    problem.refine(state[np.newaxis], 40, 3e-3, 0.0)
    accuracy = _LAST_STEP * (problem.frame.settings.accuracy or 0)
    if not (_largest_error(problem, state) <= accuracy and _keeps_to_limits(problem, state)):
        return None
    return _Small(extent, state)


def _keeps_to_limits(problem: Problem, state: Floats) -> bool:
    """Nearly. Straying is only a cost, so it is the part of the merit that does not stiffen."""
    soft, stiff = state.copy(), state.copy()
    problem.refine(soft[np.newaxis], 0, 0.0, 0.0)
    problem.refine(stiff[np.newaxis], 0, 0.0, 0.0, 2 * problem.stiffness)
    at_stake = state[at.COST] + BASE_COST * len(problem.rows)
    return bool(stiff[at.MERIT] - soft[at.MERIT] < at_stake)


def _largest_error(problem: Problem, state: Floats) -> float:
    """What `accuracy.largest_error` would say of the rows that the search has."""
    frame, errors = problem.frame, abs(problem.errors(state))
    angle = float(errors[[at.THETA, at.PHI]].max())
    if not (frame.task.has("x") or frame.task.has("slider")):
        return math.degrees(angle)
    distance = max(np.hypot(errors[at.X], errors[at.Y]).max(), errors[at.TRAVEL].max())
    return float(max(distance, angle) * frame.size / math.sqrt(frame.weight))


def _finished(rough: Problem, small: list[_Small]) -> list[Design[Any]]:
    exact, settings = rough.exact(), rough.frame.settings
    designs = list[Design[Any]]()
    states = np.array([each.state for each in small]).reshape(
        len(small), at.TIMES + len(rough.rows)
    )
    states[:, at.MERIT] = [each.extent for each in small]  # so that the smaller of two is kept
    for state in different(states, 0.0, settings.top + 2):
        for room in _MORE_ROOM:
            exact.confine(room * state[at.MERIT])
            if not (finished := finish(rough, exact, state)):
                continue
            if is_enough(finished.design, settings) and not _may_lock(finished.design, settings):
                if not any(are_alike(finished.design, other) for other in designs):
                    designs.append(finished.design)
                break
        if len(designs) == settings.top:
            break
    return designs


def _may_lock(design: Design[Any], settings: Settings) -> bool:
    """Whoever turns the transmission limit off has accepted that."""
    is_minded = settings.min_transmission and settings.tolerance
    return bool(is_minded and may_lock(design, settings.tolerance))
