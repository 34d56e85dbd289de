"""The search for one kind of mechanism, from the race to verified designs."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mechsynth.search.engine.designs import as_design
from mechsynth.search.engine.frame import Frame
from mechsynth.search.engine.layout import MERIT
from mechsynth.search.engine.problem import FIRM, SOFT, Problem
from mechsynth.search.engine.race import EXACT, race
from mechsynth.search.engine.shortlist import Quota, on_all_rows, polish, shortlist
from mechsynth.search.running import Run
from mechsynth.search.settings import Settings
from mechsynth.search.verify import find_defects
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

# Without `reach`, lengths and the joints' distances from the task's centre stay within so many
# task sizes. The wide envelope is tried if the compact one leaves an RMS error over FINE task
# sizes, and is taken if it removes that or cuts the error tenfold.
COMPACT, WIDE, FINE = 3.0, 15.0, 1e-4
# A gain that large shows early, so a second look takes this share of the effort.
GLANCE = 0.125
# What is kept from each limit, in task sizes. The verifier sweeps more finely than the search, and
# a design that it turns down gets the next.
_MARGINS = 1e-8, 1e-5, 3e-3
_AT_ONCE = 8


def find_designs(task: Task, settings: Settings, run: Run) -> list[Design[Any]]:
    """Up to `top`, best first."""
    frame, name = Frame.around(task, settings), f"searching {settings.mechanism}s"
    first, *wider = _envelopes(task, settings)
    rough = Problem.rough(frame, first)
    standing = race(rough, settings.effort, run, name)
    designs = _verified(rough, standing, run)
    if run.pressed or (designs and (not wider or is_enough(designs[0], settings))):
        return designs
    if wider:
        rough, name = Problem.rough(frame, wider[0]), f"searching large {settings.mechanism}s"
    if not designs:
        for stiffness in (SOFT, FIRM) if wider else (FIRM,):
            rough.stiffness = stiffness
            if not (designs or run.pressed):
                designs = _verified(rough, race(rough, settings.effort, run, name), run)
        return designs
    larger = race(rough, GLANCE * settings.effort, run, name, standing)
    # Finishing gains little, so only a race that came far ahead is worth it.
    lead = 1 if settings.accuracy or is_fine(designs[0], 10) else 30
    wide = _verified(rough, larger, run) if lead * larger[0, MERIT] < standing[0, MERIT] else []
    gains = wide and (is_enough(wide[0], settings) or wide[0].fob < designs[0].fob / 100)
    return wide if gains else designs


def is_feasible(task: Task, settings: Settings, run: Run) -> bool:
    frame = Frame.around(task, replace(settings, top=1))
    rough = Problem.rough(frame, _envelopes(task, settings)[-1])
    return bool(_verified(rough, race(rough, GLANCE, run, "finding what to relax"), run))


def is_fine(design: Design[Any], slack: float = 1) -> bool:
    angles, most = np.abs(design.angle_errors).max(initial=0), slack * FINE
    return bool(
        (design.rms_error or 0) <= most * (design.task.size or np.inf) and angles <= 10 * most
    )


def is_enough(design: Design[Any], settings: Settings) -> bool:
    if settings.accuracy is None:
        return is_fine(design)
    return largest_error(design) <= settings.accuracy


def largest_error(design: Design[Any]) -> float:
    """A distance, in which angles count as the weight says; or degrees, if all are angles."""
    if design.max_error is None:
        return design.max_angle_error_deg or 0.0
    distance = design.max_error if design.task.drawn is None else design.strays or 0.0
    return max(
        distance, design.max_error, np.abs(design.angle_errors).max(initial=0) / design.weight**0.5
    )


def _envelopes(task: Task, settings: Settings) -> tuple[float, ...]:
    """In the order in which they are searched."""
    if settings.reach is None and (task.has("x") or task.has("slider")):
        return COMPACT, WIDE
    return (max(WIDE, settings.max_ratio),)


class _Finished(NamedTuple):
    design: Design[Any]
    merit: float  # which also counts how it strays, and a drawing between its rows
    held: bool  # whether it kept the place that it had in the race, where limits are soft


def _verified(rough: Problem, standing: Floats, run: Run) -> list[Design[Any]]:
    settings, quota = rough.frame.settings, Quota.for_designs(rough.frame.settings.top, rough)
    waiting, finish = (
        list(shortlist(rough, standing, quota, run)),
        partial(_finish, rough, rough.exact()),
    )
    found: list[_Finished] = []
    while waiting and not (run.pressed and found):
        if (wanted := quota.polished - sum(each.held for each in found)) <= 0:
            break
        run.progress.stage = (
            f"fitting the best {settings.mechanism}s to all rows: {len(found)} done"
        )
        count = 1 if run.pressed else min(wanted, _AT_ONCE)
        batch, waiting = waiting[:count], waiting[count:]
        # Short jobs spend their time in Python, where threads only wait for each other.
        for each in map(finish, batch) if len(rough.frame.rows) < 200 else run.map(finish, batch):
            if each and _is_new(each.design, [other.design for other in found]):
                found.append(each)
    if (
        found and rough.follows
    ):  # a lower error at the rows that was bought by straying is no better
        best = min(found, key=lambda each: each.merit)
        found = [f for f in found if f.design.fob >= best.design.fob or f.merit < 1.05 * best.merit]
    designs = [each.design for each in found]
    return sorted(designs, key=lambda design: design.fob)[: settings.top]


def _finish(rough: Problem, exact: Problem, start: Floats) -> _Finished | None:
    """None if the verifier will not have it."""
    state = on_all_rows(exact, rough.chosen, start)
    promised = (start[MERIT] / len(rough.rows) + EXACT) * len(exact.rows)
    for margin in _MARGINS:
        if not polish(exact, state, margin):
            return None
        try:
            turning = as_design(exact, state)
        except InputError:  # it has come to a dead point
            return None
        for design in [turning, replace(turning, rocking=True)] if exact.rocking else [turning]:
            if not find_defects(design, exact.frame.settings):
                return _Finished(design, state[MERIT], state[MERIT] < 1.5 * promised)
    return None


def _is_new(design: Design[Any], designs: list[Design[Any]]) -> bool:
    """Polishing can bring a state to one already found, or to its cognate, with the same error."""
    return not any(
        design.resembles(other) or abs(design.fob - other.fob) < 1e-6 * other.fob
        for other in designs
    )
