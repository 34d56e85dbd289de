"""The search for one kind of mechanism: its races, in a compact space and then in a wide one."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from mechsynth.analysis.accuracy import is_enough, is_fine, score, score_as_built
from mechsynth.model.settings import Settings
from mechsynth.running import Run
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.encoding.layout import MERIT
from mechsynth.search.finishing import verified
from mechsynth.search.kernels.problem import FIRM, SOFT, Problem
from mechsynth.search.stackable import sieve_for
from mechsynth.search.strategy.race import NO_STATES, race
from mechsynth_core.compiled import Floats
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

# Without `reach`, lengths and the joints' distances from the task's centre stay within so many
# task sizes. The wide envelope is tried if the compact one leaves an error that is not fine.
COMPACT, WIDE = 3.0, 15.0
# A gain that is worth a far larger linkage shows early, so a second look takes this much effort.
GLANCE = 0.125
# A large linkage must divide the squared error by the first as drawn, and by the second as built.
_GAIN_AS_DRAWN, _GAIN_AS_BUILT = 100, 25


class Found(NamedTuple):
    designs: list[Design[Any]]  # best first
    envelope: float
    standing: Floats  # of the race that they came from


def find_designs(task: Task, settings: Settings, run: Run, extent: float = math.inf) -> Found:
    """`extent` is the most that is allowed, in task sizes."""
    frame, stage = Frame.around(task, settings), f"searching {settings.mechanism}s"
    first, *wider = envelopes(task, settings)
    wider = wider if extent == math.inf else []
    stiffnesses = [SOFT] if wider else [SOFT, FIRM]
    compact = _first_to_succeed(frame, first, stiffnesses, run, stage, extent)
    is_done = any(is_enough(design, settings) for design in compact.designs[:1])
    if run.pressed or is_done or not wider:
        return compact
    stage = f"searching large {settings.mechanism}s"
    if not compact.designs:
        return _first_to_succeed(frame, wider[0], [SOFT, FIRM], run, stage)
    rough, best = Problem.rough(frame, wider[0]), compact.designs[0]
    larger = race(rough, GLANCE * settings.effort, run, stage, earlier=compact.standing)
    # Finishing gains little, so only a race that came far ahead is worth it.
    lead = 1 if settings.accuracy or is_fine(best, 10) else 30
    if lead * larger[0, MERIT] < compact.standing[0, MERIT]:
        wide = verified(rough, larger, run)
        if wide and _is_worth_its_size(wide[0], best, settings):
            return Found(wide, wider[0], larger)
    return compact


def glance(task: Task, settings: Settings, run: Run, **changes: Any) -> Design[Any] | None:
    """The best design of a short search, with other settings."""
    settings = replace(settings, top=1, effort=GLANCE * settings.effort, **changes)
    return next(iter(find_designs(task, settings, run).designs), None)


def race_within(
    frame: Frame,
    envelope: float,
    extent: float,
    run: Run,
    earlier: Floats = NO_STATES,
    attempt: int = 0,
    effort: float = 1.0,
) -> tuple[Problem, Floats]:
    """One race with a limit on the extent, in task sizes, for this share of the effort."""
    # No link is longer than the square's diagonal. Saying so gives better starts.
    rough = Problem.rough(frame, min(envelope, math.sqrt(2) * extent), extent)
    stage = f"searching {frame.settings.mechanism}s of a limited size"
    effort *= frame.settings.effort
    return rough, race(rough, effort, run, stage, sieve_for(rough), earlier, attempt)


def _is_worth_its_size(wide: Design[Any], compact: Design[Any], settings: Settings) -> bool:
    is_now_enough = is_enough(wide, settings) and settings.aim == "drawn"
    if is_now_enough and settings.accuracy:  # the user has said what is needed
        return True
    if not (is_now_enough or _GAIN_AS_DRAWN * score(wide, settings) < score(compact, settings)):
        return False
    return _GAIN_AS_BUILT * score_as_built(wide, settings) < score_as_built(compact, settings)


def _first_to_succeed(
    frame: Frame,
    envelope: float,
    stiffnesses: list[float],
    run: Run,
    stage: str,
    extent: float = math.inf,
) -> Found:
    """Race with each stiffness of the limits in turn, until a race leaves a design."""
    rough = Problem.rough(frame, envelope, extent)
    for stiffness in stiffnesses:
        rough.stiffness = stiffness
        standing = race(rough, frame.settings.effort, run, stage, sieve_for(rough))
        designs = verified(rough, standing, run)
        if designs or run.pressed:
            break
    return Found(designs, envelope, standing)


def envelopes(task: Task, settings: Settings) -> tuple[float, ...]:
    """In the order in which they are searched."""
    if settings.reach is None and (task.has("x") or task.has("slider")):
        return COMPACT, WIDE
    if settings.reach is None and settings.actuator:  # whose whole length is then the task's size
        return COMPACT / 2, WIDE / 2
    return (max(WIDE, settings.max_ratio),)
