"""What is done to the designs of a file once it is read: another size, or another range."""

import math
import reprlib
from dataclasses import replace
from typing import Any

from mechsynth.formats.adjusting import resized
from mechsynth.model.actuators import Actuator
from mechsynth.model.settings import Settings
from mechsynth.model.solution import NO_LIMITS, Solution, free_range
from mechsynth.notices import notice
from mechsynth_core.errors import InputError, require_length, require_number
from mechsynth_core.kinematics.fourbar import VARIABLES, FourBar
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task


def over_range(solution: Solution, given: Any) -> Solution:
    """The crank rocks between two angles, in degrees from the linkage's own pose or from row 1."""
    try:
        ends = given.replace("−", "-").split(":") if isinstance(given, str) else given
        start, stop = (float(end) if isinstance(end, str) else end for end in ends)
    except (TypeError, ValueError):
        raise InputError(
            f"range is two angles of the crank in degrees, such as -20:0, not {reprlib.repr(given)}"
        ) from None
    start, stop = (require_number("each end of range", end, -720, 720) for end in (start, stop))
    if not 0 < abs(stop - start) <= 360:
        raise InputError(f"the range {start:g}:{stop:g} must be more than 0°, and at most a turn")
    task, settings = Task.blank(2, solution.task.units, solution.task.source), solution.settings
    if solution.task.kind != "blank":
        notice("with a --range, the linkage is shown without its task. 0° is the pose of row 1.")
        settings = replace(NO_LIMITS, kit=settings.kit, actuator=settings.actuator)
    psi = math.radians(start), math.radians(stop)
    designs = [Design(_as_given(design), task, psi, rocking=True) for design in solution]
    for design in (design for design in designs if not design.transmission_deg):
        raise InputError(
            f"the linkage locks between {start:g}° and {stop:g}°. {_its_reach(design.linkage)}"
        )
    return replace(solution, task=task, settings=settings, designs=tuple(designs), lower_bound=None)


def _as_given(design: Design[Any]) -> Linkage:
    is_typed = isinstance(design.linkage, Linkage) and design.task.kind == "blank"
    return design.linkage if is_typed else design.as_linkage().linkage


def _its_reach(linkage: Linkage) -> str:
    back, on = map(math.degrees, free_range(linkage))
    return f"From its pose, the crank can go from {back:.1f}° to {on:.1f}°."


def at_scale(solution: Solution, scale: Any) -> Solution:
    """Every length is multiplied: those of the designs, of their task and of its limits."""
    times = require_length("scale", scale)
    old = solution.task
    task = old if old.kind == "blank" else replace(resized(old, times), source=old.source)
    # A weight sets distances against angles. Without angles it is only a factor, and stays.
    has_angles = old.size and (old.has("coupler_deg") or old.has("rocker_deg"))
    weight = solution.settings.weight / (times**2 if has_angles else 1)
    designs = [
        replace(
            design,
            linkage=_larger(design.linkage, times),
            task=design.task if old.kind == "blank" else task,
            weight=weight,
        )
        for design in solution
    ]
    settings = larger_limits(solution.settings, times, old.has("x") or old.has("slider"))
    settings = replace(settings, weight=weight)
    if bound := solution.lower_bound:  # the new points are rounded, so it is a slightly other task
        bound = bound.scaled(times, 1e-15 * math.sqrt(weight) * math.hypot(*task.x, *task.y))
    return replace(
        solution, task=task, settings=settings, designs=tuple(designs), lower_bound=bound
    )


def _larger(linkage: FourBar | Linkage, times: float) -> Any:
    if isinstance(linkage, Linkage):
        return replace(linkage, joints={name: times * z for name, z in linkage.joints.items()})
    lengths = {name: times * getattr(linkage, name) for name in VARIABLES if name != "gamma"}
    return replace(linkage, **lengths)


def larger_limits(settings: Settings, times: float, accuracy_is_a_length: bool) -> Settings:
    def pair(ends: Any) -> tuple[float, float]:
        return times * ends[0], times * ends[1]

    return replace(
        settings,
        reach=settings.reach and times * settings.reach,
        bounds={k: ends if k == "gamma" else pair(ends) for k, ends in settings.bounds.items()},
        tolerance=times * settings.tolerance,
        accuracy=settings.accuracy and settings.accuracy * (times if accuracy_is_a_length else 1),
        keep_in=settings.keep_in and settings.keep_in.scaled(times),
        keep_out=tuple(box.scaled(times) for box in settings.keep_out),
        pivots_in=settings.pivots_in and settings.pivots_in.scaled(times),
        actuator=settings.actuator and Actuator(*pair(settings.actuator)),
    )
