"""Each change that concerns more than the brief, from one step to the next."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mechsynth.designer.state import edits, resizing
from mechsynth.designer.state.adapting import followed, with_shown
from mechsynth.designer.state.lengths import dimensions, with_length
from mechsynth.designer.state.step import Offer, Step
from mechsynth.model.bodies import traces
from mechsynth_core.errors import InputError


def pick(step: Step, number: int) -> Step:
    if (offer := step.offers[number]) is step.shown:
        return step
    picked = replace(step, shown=offer, is_chosen=True)
    if offer.brief is not step.brief:
        return followed(picked, step.brief)
    return replace(picked, problem="") if step.is_verified(offer) else picked


def set_option(step: Step, name: str, value: Any) -> Step:
    brief, payload = step.brief, step.payload
    match name:
        case "units":
            return resizing.in_unit(step, value)
        case "size":
            return resizing.of_size(step, edits.typed_length(brief, value) or 0)
        case "body":
            return replace(step, payload=replace(payload, length=edits.typed_length(brief, value)))
        case "load":
            return replace(step, payload=replace(payload, newtons=edits.typed_number(value)))
        case "load_acts":
            return replace(step, payload=replace(payload, is_weight=value == "down"))
    return followed(step, edits.with_option(brief, name, value))


def add_pose(step: Step, x: float, y: float, degrees: float, length: float) -> Step:
    """The first pose gives the body its length."""
    payload = replace(step.payload, length=step.payload.length or length)
    return followed(replace(step, payload=payload), edits.with_pose(step.brief, x, y, degrees))


def type_length(step: Step, number: int, text: str) -> Step:
    """An empty text lets that length change again."""
    shown = _current(step)
    pair = list(dimensions(shown.design.as_linkage().linkage, traces(shown.design)))[number]
    if (length := edits.typed_length(step.brief, text)) is None:
        return with_shown(step, replace(shown, held=tuple(p for p in shown.held if p != pair)))
    return replace(with_shown(step, with_length(shown, pair, length)), is_chosen=True)


def _current(step: Step) -> Offer:
    if not step.shown or step.shown.brief is not step.brief:
        raise InputError("there is no design for this task yet")
    return step.shown


CHANGES: dict[str, Callable[..., Step]] = {
    change.__name__: change for change in (pick, set_option, add_pose, type_length)
}
