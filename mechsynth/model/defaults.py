"""What a task means where the options are silent, and whether the options fit it."""

import math
from typing import Any

import numpy as np

from mechsynth.model.hardware import Kit, as_kit
from mechsynth.model.settings import FURTHER_PIVOTS, Settings
from mechsynth.notices import Matters, notice
from mechsynth_core.errors import InputError, NoDesignError, require_flag, require_type
from mechsynth_core.kinematics.fourbar import LINKS, unwrap_in_order
from mechsynth_core.tasks.task import Task

_FEWEST_CLOSED = 8


def settings_for(task: Task, closed: bool | None, **options: Any) -> Settings:
    """Options that are None take the task's defaults."""
    require_type("task", task, Task, "a Task, such as read_task returns")
    if task.kind == "blank":
        raise InputError("this task asks for nothing, so there is nothing to solve")
    closed = None if closed is None else require_flag("closed", closed)
    turns = task.has("x") or options.get("reverses_at") is not None
    defaults: dict[str, Any] = {
        "linkage": "crank-rocker" if turns and not closed else "any",
        "mechanism": "slider-crank" if task.has("slider") else "four-bar",
        "weight": task.default_weight,
        "aim": "built" if as_kit(options.get("kit")) else "drawn",
    }
    unset = (*defaults, "bounds", "tolerance")
    given = {name: x for name, x in options.items() if x is not None or name not in unset}
    settings = Settings(**defaults | given, closed=comes_round(task) if closed is None else closed)
    check_fit(task, settings)
    if settings.kit:
        _check_size(task, settings, settings.kit)
    if closed is None and settings.closed:
        cause = "the path ends near its start" if task.drawn is None else "the drawing is closed"
        notice(
            f"{cause}, so the tracing point follows it all the way round. "
            "Give --open if the way back does not matter.",
            Matters.ASIDE,
        )
    return settings


def _check_size(task: Task, settings: Settings, kit: Kit) -> None:
    if not has_size(task, settings):
        raise InputError(f"a kit needs a size, and {on_size(settings)}")
    if (size := task.size * kit.scale(task)) and not suits_a_kit(task, kit):
        guess = "" if task.units else f" if its numbers are in {kit.units}"
        raise NoDesignError(
            f"the task is {size:.3g} mm across{guess}. That is too small for a kit, because holes "
            f"for {kit.screw} screws must be {kit.spacing:.3g} mm apart. "
            f"Give --scale {100 / size:.3g} to make it 100 mm."
        )


def suits_a_kit(task: Task, kit: Any) -> bool:
    """Whether the task alone sets a size that has room for the holes."""
    kit = as_kit(kit)
    return bool(kit and (task.kind == "blank" or task.size * kit.scale(task) >= 2 * kit.spacing))


def has_size(task: Task, settings: Settings) -> bool:
    """Whether anything says how large the linkage is. Angles alone do not."""
    boxes = [box for box in (settings.keep_in, settings.pivots_in) if box]
    boxed = any(high - low < math.inf for box in boxes for low, high in box)
    bounded = set(settings.bounds) & {*FURTHER_PIVOTS, *LINKS} or settings.reach
    return bool(boxed or bounded or task.has("x") or task.has("slider") or task.kind == "blank")


def on_size(settings: Settings) -> str:
    name, link = ("r1", "ground link") if settings.mechanism == "four-bar" else ("r2", "crank")
    return f"angles alone set no size. Give --bound {name}=L:L to make the {link} L long"


def comes_round(task: Task) -> bool:
    """Whether a path is meant to be closed."""
    if task.drawn is not None:
        return bool(task.drawn[0] == task.drawn[-1])
    if not ends_near_its_start(task):
        return False
    if np.isnan(task.crank_deg).any():
        return True
    crank = unwrap_in_order(np.radians(task.crank_deg))
    # If the rows take only a part of the turn, the point is free for the rest.
    return crank is None or math.tau - np.ptp(crank) <= 2.1 * np.abs(np.diff(crank)).max()


def ends_near_its_start(task: Task) -> bool:
    if len(task) < _FEWEST_CLOSED:
        return False
    points = task.points
    steps = np.abs(points[1:] - points[:-1])  # NaN if a row has no point
    return bool(abs(points[-1] - points[0]) <= min(1.6 * steps.max(), steps.sum() / 4))


def check_fit(task: Task, settings: Settings) -> None:
    if settings.closed and np.isfinite(task.x).sum() < 2:
        raise InputError("--closed is for a path, but the task has fewer than two points")
    if settings.reverses_at and not (task.has("rocker_deg") or task.has("slider")):
        raise InputError("--reverses-at needs an output. Add a column rocker_deg or slider.")
    if settings.reverses_at and settings.reverses_at[-1] > len(task):
        row = settings.reverses_at[-1]
        raise InputError(f"--reverses-at names row {row}, but the task has {len(task)} rows")
    if cause := unfit(task, settings.mechanism):
        raise InputError(f"{cause}. Choose another --mechanism, or auto.")


def unfit(task: Task, mechanism: str) -> str:
    """Why a mechanism cannot do a task at all; empty if it can."""
    if task.has("slider") and mechanism == "four-bar":
        return "the task has a slider's travel, but a four-bar has no slider"
    if task.has("slider") and task.has("rocker_deg") and mechanism == "slider-crank":
        return "the task has both a slider and a rocker, but a slider-crank has only one of them"
    return ""
