"""The search for one kind of mechanism, from the race to verified designs."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from mechsynth.analysis.accuracy import is_enough, is_fine, score
from mechsynth.analysis.ranking import are_alike
from mechsynth.analysis.verify import find_defects
from mechsynth.model.settings import Settings
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.encoding.layout import MERIT
from mechsynth.search.kernels.problem import FIRM, SOFT, Problem
from mechsynth.search.running import Run
from mechsynth.search.stackable import hold_stacking, sieve_for
from mechsynth.search.strategy.race import EXACT, race
from mechsynth.search.strategy.shortlist import Quota, on_all_rows, polish, shortlist
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

# Without `reach`, lengths and the joints' distances from the task's centre stay within so many
# task sizes. The wide envelope is tried if the compact one leaves an error that is not fine, and
# is taken if it removes that or cuts the error tenfold.
COMPACT, WIDE = 3.0, 15.0
# A gain that large shows early, so a second look takes this share of the effort.
GLANCE = 0.125
# What is kept from each limit, in task sizes. The verifier sweeps more finely than the search, and
# a design that it turns down gets the next.
MARGINS = 1e-8, 1e-5, 3e-3
_AT_ONCE = 8


def find_designs(task: Task, settings: Settings, run: Run) -> list[Design[Any]]:
    """Up to `top`, best first."""
    frame, stage = Frame.around(task, settings), f"searching {settings.mechanism}s"
    first, *wider = envelopes(task, settings)
    rough = Problem.rough(frame, first)
    standing = race(rough, settings.effort, run, stage, sieve_for(rough))
    designs = _verified(rough, standing, run)
    if run.pressed or (designs and (not wider or is_enough(designs[0], settings))):
        return designs
    if not wider:
        return _any_at_all(rough, [FIRM], run, stage)
    rough, stage = Problem.rough(frame, wider[0]), f"searching large {settings.mechanism}s"
    if not designs:
        return _any_at_all(rough, [SOFT, FIRM], run, stage)
    larger = race(rough, GLANCE * settings.effort, run, stage, earlier=standing)
    # Finishing gains little, so only a race that came far ahead is worth it.
    lead = 1 if settings.accuracy or is_fine(designs[0], 10) else 30
    if lead * larger[0, MERIT] < standing[0, MERIT] and (wide := _verified(rough, larger, run)):
        is_now_enough = is_enough(wide[0], settings) and settings.aim == "drawn"
        if is_now_enough or score(wide[0], settings) < score(designs[0], settings) / 100:
            return wide
    return designs


def _any_at_all(
    rough: Problem, stiffnesses: list[float], run: Run, stage: str
) -> list[Design[Any]]:
    """The designs of the first race that leaves any."""
    for stiffness in stiffnesses:
        rough.stiffness = stiffness
        standing = race(rough, rough.frame.settings.effort, run, stage, sieve_for(rough))
        designs = _verified(rough, standing, run)
        if designs or run.pressed:
            break
    return designs


def envelopes(task: Task, settings: Settings) -> tuple[float, ...]:
    """In the order in which they are searched."""
    if settings.reach is None and (task.has("x") or task.has("slider")):
        return COMPACT, WIDE
    return (max(WIDE, settings.max_ratio),)


class _Finished(NamedTuple):
    design: Design[Any]
    score: float
    merit: float  # which also counts how it strays, and a drawing between its rows
    held: bool  # whether it kept the place that it had in the race, where limits are soft


def _verified(rough: Problem, standing: Floats, run: Run) -> list[Design[Any]]:
    settings = rough.frame.settings
    quota = Quota.for_designs(settings.top, rough)
    waiting = list(shortlist(rough, standing, quota, run))
    finish = partial(_finish, rough, rough.exact())
    found: list[_Finished] = []
    while waiting and not (run.pressed and found):
        if (wanted := quota.polished - sum(each.held for each in found)) <= 0:
            break
        run.progress.stage = f"polishing the best {settings.mechanism}s: {len(found)} done"
        count = 1 if run.pressed else min(wanted, _AT_ONCE)
        batch, waiting = waiting[:count], waiting[count:]
        # Short jobs spend their time in Python, where threads only wait for each other.
        for each in map(finish, batch) if len(rough.frame.rows) < 200 else run.map(finish, batch):
            if each and not any(are_alike(each.design, other.design) for other in found):
                found.append(each)
    if found and rough.follows:  # a lower error that was bought by straying is no better
        best = min(found, key=lambda each: each.merit)
        found = [f for f in found if f.score >= best.score or f.merit < 1.05 * best.merit]
    return [each.design for each in sorted(found, key=lambda each: each.score)[: settings.top]]


def _finish(rough: Problem, exact: Problem, start: Floats) -> _Finished | None:
    """None if the verifier will not have it."""
    state = on_all_rows(exact, start)
    if (kit := exact.frame.settings.kit) and not hold_stacking(exact, kit, state):
        return None
    promised = (start[MERIT] / len(rough.rows) + EXACT) * len(exact.rows)
    for margin in MARGINS:
        if not polish(exact, state, margin):
            return None
        try:
            turning = exact.design(state)
        except InputError:  # it has come to a dead point
            return None
        for design in [turning, replace(turning, rocking=True)] if exact.rocking else [turning]:
            if not find_defects(design, exact.frame.settings):
                held = state[MERIT] < 1.5 * promised
                return _Finished(design, score(design, exact.frame.settings), state[MERIT], held)
    return None
