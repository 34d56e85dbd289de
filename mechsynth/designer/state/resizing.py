"""Multiplying every length of a step: for another unit, or for another size."""

from dataclasses import replace

from mechsynth.analysis.verify import find_defects
from mechsynth.designer.state.adapting import followed
from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.step import Offer, Step
from mechsynth.formats.adjusting import resized
from mechsynth.formats.reshaping import at_scale, larger_limits
from mechsynth.model.solution import Solution
from mechsynth.units import DRAWN, LENGTHS, factor, unit_named
from mechsynth_core.errors import InputError, require_choice, require_length
from mechsynth_core.tasks.task import ALL_COLUMNS, Task


def in_unit(step: Step, unit: str) -> Step:
    """The machine stays the same. Only a task whose unit was not known keeps its numbers."""
    require_choice("units", unit, DRAWN)
    if (own := unit_named(step.brief.units)) in LENGTHS:
        return _scaled(step, factor(own, unit), unit)
    return _solved_again(_scaled(step, 1, unit))


def of_size(step: Step, size: float) -> Step:
    """The screws do not grow with the task, so the design has to follow."""
    if not step.size:
        raise InputError("there are no targets yet, so the task has no size")
    times = require_length("the size", size) / step.size
    return _solved_again(_scaled(step, times, step.brief.units))


def _solved_again(step: Step) -> Step:
    return followed(step, replace(step.brief))  # a copy, which makes the other designs stale


def _scaled(step: Step, times: float, unit: str) -> Step:
    brief, length = _scaled_brief(step.brief, times, unit), step.payload.length
    offers = {
        old: _scaled_offer(old, brief if old.brief is step.brief else old.brief, times, unit)
        for old in step.offers
    }
    return replace(
        step,
        brief=brief,
        shown=step.shown and offers[step.shown],
        offers=tuple(offers.values()),
        payload=replace(step.payload, length=length and times * length),
    )


def _scaled_brief(brief: Brief, times: float, unit: str) -> Brief:
    rows = brief.rows * [1 if name.endswith("_deg") else times for name in ALL_COLUMNS]
    limits = larger_limits(brief.limits, times, accuracy_is_a_length=bool(brief.size))
    if brief.size and (brief.has("coupler_deg") or brief.has("rocker_deg")):
        limits = replace(limits, weight=limits.weight / times**2)
    given = brief.given and _relabelled(brief.given, unit)
    given = resized(given, times) if given and given.kind != "blank" else given
    return Brief({name: getattr(limits, name) for name in brief.options}, rows, unit, given)


def _scaled_offer(offer: Offer, brief: Brief, times: float, unit: str) -> Offer:
    solution = at_scale(Solution(offer.design.task, offer.settings, (offer.design,)), times)
    design = replace(solution.best, task=_relabelled(solution.task, unit))
    defects = tuple(find_defects(design, solution.settings)) if offer.defects else ()
    return Offer(design, brief, solution.settings, defects, held=offer.held)


def _relabelled(task: Task, unit: str) -> Task:
    return Task.blank(len(task), unit) if task.kind == "blank" else replace(task, units=unit)
