"""`lower_bound`, and the proof that goes with a search. The method is in `mechsynth.proof`."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from mechsynth.model.defaults import settings_for
from mechsynth.model.lower_bound import LowerBound, rounded_down, rounded_up
from mechsynth.model.settings import Settings
from mechsynth.model.solution import Solution
from mechsynth.proof.branching import Outcome, Problem, branch_and_bound
from mechsynth.proof.steering import Steering
from mechsynth.proof.timed_path import TimedPath
from mechsynth.running import Run, running
from mechsynth.search.encoding.bounds import bounds_of
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.encoding.layout import RCX, RCY
from mechsynth.search.finding import envelopes
from mechsynth.search.jit.compiling import compiling_note
from mechsynth_core.errors import (
    InputError,
    require_flag,
    require_length,
    require_number,
    require_positive,
    require_type,
)
from mechsynth_core.kinematics.fourbar import unwrap_in_order
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.steering import SteeringObjective
from mechsynth_core.tasks.task import Task

_MOST_ROWS = 1000
# A bound has this many digits. Its last ones would differ from one computer to the next.
_DIGITS = 6


def lower_bound(
    task: Task | SteeringObjective,
    *,
    arm: float | None = None,
    reach: float | None = None,
    bounds: Any = None,
    angles: str = "free",
    weight: float | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    progress: bool = True,
) -> LowerBound:
    """Prove how low the error of a crank-rocker can be on a timed path, whatever its lengths.

    arm: the proof covers every tracing point within this distance of the crank's pin. By default
        it covers all that `synthesize` would allow with the same `reach` and `bounds`.
    angles, weight: as in `synthesize`. With "world", the proof also covers every other zero.
    gap: stop once the bound is within this share of an error that a design has. The default is
        0.00005. A hard proof then settles for 0.01 after about a minute's work.
    time_limit: stop after so many seconds, as Ctrl-C does. The bound is then lower, but still true.
    progress: whether to say on standard error how far the proof has come, after two seconds.

    In place of a task you may give `problems.STEERING`, with (low, high) `bounds` for h, x and ξ.
    """
    require_type("task", task, Task | SteeringObjective, "a Task")
    gap = None if gap is None else require_number("gap", gap, 1e-7, 0.999)
    seconds = checked_time_limit(time_limit)
    with running("proving", require_flag("progress", progress)) as run:
        if isinstance(task, SteeringObjective):
            if (arm, reach, angles, weight) != (None, None, "free", None):
                raise InputError("arm, reach, angles and weight do not apply to a steering linkage")
            return _for_steering(task, bounds, run, gap, seconds)
        require_timed_path(task)
        given = {"reach": reach, "bounds": bounds, "angles": angles, "weight": weight}
        settings = settings_for(task, False, **given)
        if arm is not None and (reach is not None or bounds):
            raise InputError("reach and bounds only set the arm, so do not give arm as well")
        arm = _longest_arm(task, settings) if arm is None else require_length("arm", arm)
        return _for_path(task, settings, arm, run, gap, seconds)


def with_proof(solution: Solution, run: Run, seconds: float) -> Solution:
    task, settings = solution.task, solution.settings
    arm = _longest_arm(task, settings, solution.designs)
    run.deferring = True  # Ctrl-C must not lose the designs
    return replace(solution, lower_bound=_for_path(task, settings, arm, run, None, seconds))


def checked_time_limit(time_limit: float | None) -> float:
    return math.inf if time_limit is None else require_positive("time_limit", time_limit)


def require_timed_path(task: Task, actuator: object = None) -> None:
    require_type("task", task, Task, "a Task, such as read_task returns")
    if actuator is not None:
        raise InputError("a proof covers only crank-rockers, so leave out --actuator")
    if task.kind != "timed path" or not task.has("crank_deg"):
        others = [name for name in task.columns[3:] if task.has(name)]
        fault = f"this task also has {others[0]}" if others else "some rows lack x and y"
        if not others and np.isnan(task.crank_deg).any():
            fault = "some rows have none" if task.has("crank_deg") else "this task has no crank_deg"
        raise InputError(
            f"a proof needs a timed path, with x, y and crank_deg in every row, but {fault}"
        )
    if not 2 <= len(task) <= _MOST_ROWS:
        raise InputError(f"a proof needs 2 to {_MOST_ROWS} rows, but this task has {len(task)}")
    TimedPath(task.points, task.crank_deg, task.size)  # it refuses crank angles that are all alike


def require_crank_rocker(settings: Settings) -> None:
    for option, given, needed in (
        ("--mechanism", settings.mechanism, "four-bar"),
        ("--linkage", settings.linkage, "crank-rocker"),
    ):
        if given != needed:
            raise InputError(f"a proof covers only crank-rockers, so leave out {option} {given}")


def _longest_arm(task: Task, settings: Settings, designs: Iterable[Design] = ()) -> float:
    """The furthest from the crank's pin that the search may put the tracing point."""
    frame = Frame.around(task, settings)
    allowed = bounds_of(frame, max(envelopes(task, settings))).variables[0]
    corner = frame.size * math.hypot(*(max(map(abs, allowed[k])) for k in (RCX, RCY)))
    found = (math.hypot(design.linkage.rcx, design.linkage.rcy) for design in designs)
    return rounded_up(max(corner, *found, 1e-9 * task.size), 3)


def _for_path(
    task: Task, settings: Settings, arm: float, run: Run, gap: float | None, seconds: float
) -> LowerBound:
    unit = 2.0 ** math.frexp(task.size)[1]  # a power of 2, so that dividing by it is exact
    path = TimedPath(task.points / unit, task.crank_deg, arm / unit, settings.angles != "ground")
    scale = settings.weight * unit**2
    outcome = _outcome(path, run, gap, seconds, scale)
    fob = rounded_down(math.nextafter(scale * outcome.bound, 0), _DIGITS)
    bound = LowerBound(fob, arm, boxes=outcome.boxes, is_complete=outcome.is_complete)
    if outcome.best == math.inf:
        return bound
    linkage, phase = path.linkage_at(outcome.point, unit)
    psi, angles = phase + np.radians(task.crank_deg), settings.angles.replace("world", "free")
    psi = psi if (in_order := unwrap_in_order(psi)) is None else in_order
    design = Design(
        linkage, task, tuple(psi), (phase, 0, 0), angles, settings.weight, closed=settings.closed
    )
    return replace(bound, design=design)


def _for_steering(
    objective: SteeringObjective, bounds: Any, run: Run, gap: float | None, seconds: float
) -> LowerBound:
    steering = Steering(objective, bounds)
    outcome = _outcome(steering, run, gap, seconds)
    if outcome.bound == math.inf:
        raise InputError("no steering linkage within these bounds assembles at every angle")
    design = None if outcome.best == math.inf else steering.design_at(outcome.point)
    fob = rounded_down(outcome.bound, _DIGITS)
    return LowerBound(fob, None, design, outcome.boxes, outcome.is_complete)


def _outcome(
    problem: Problem, run: Run, gap: float | None, seconds: float, scale: float = 1.0
) -> Outcome:
    run.progress.stage = compiling_note(problem.kernel, "the proof") or "proving"
    return branch_and_bound(problem, run, gap, seconds, scale)
