"""The other designs that the user can choose, and the one choice that we suggest."""

import math
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

from mechsynth.analysis.surprises import detours
from mechsynth.designer.showing.picture import packed, posed, room_of
from mechsynth.designer.showing.verdict import FAIR, GOOD, Quality, name_of, quality
from mechsynth.designer.state.step import Offer, Step
from mechsynth.model.screws import BUSHINGS
from mechsynth.views.linkage_scene import ERROR, linkage_scene
from mechsynth_core.errors import InputError, NoDesignError

# A design is far better if it misses by less than this share of the other's miss.
_FAR_BETTER = 0.6
# As a share of the task's size: a miss that nobody needs to lower.
_UNSEEN = 0.005
_NEARLY_POOR = 0.8 * FAIR
# For each mechanism: the miss from which we suggest a larger one, and how we say so.
_MORE_BARS = {
    "lever": (GOOD, "One lever", "four-bar", "four bars"),
    "four-bar": (GOOD, "Four bars", "six-bar", "six bars"),
    "slider-crank": (GOOD, "A slider and a crank", "six-bar", "six bars"),
    "six-bar": (_NEARLY_POOR, "Six bars", "eight-bar", "eight bars"),
}
_cards = WeakKeyDictionary[Offer, dict[str, Any]]()


def cards(step: Step) -> list[dict[str, Any]]:
    return [
        _card(offer) | {"shown": offer is step.shown, "verified": step.is_verified(offer)}
        for offer in step.offers
    ]


def _card(offer: Offer) -> dict[str, Any]:
    """A small picture of row 1, with the design's miss and the room that its motion takes."""
    if offer not in _cards:
        scene, found = linkage_scene(posed(offer.design)), quality(offer)
        shapes = [shape for shape in scene.shapes if shape.style != ERROR]
        room = room_of(scene, offer.design.task.units)
        _cards[offer] = packed({"shapes": shapes}, is_still=True) | {
            "name": name_of(offer),
            "miss": f"misses by {found.words}" if found else "",
            "percent": found and 100 * found.share,
            "room": room,
        }
    return _cards[offer]


def suggestion(step: Step) -> dict[str, Any] | None:
    """A sentence, a button, and the message that the button sends."""
    if step.needs_search:
        return None
    sound = {o: found for o in step.offers if step.is_verified(o) and (found := quality(o))}
    if not sound:
        return _more_bars(step, math.inf) if step.problem else None
    if step.shown not in sound:
        first = next(iter(sound))
        return _pick(
            step, first, f"Another design keeps to every limit, and misses by {sound[first].words}."
        )
    best, own = min(sound, key=lambda offer: sound[offer].share), sound[step.shown]
    if not step.is_chosen and (better := _better(step, step.shown, sound, best)):
        return better
    if sound[best].is_of_parts:  # more bars would only add joints
        return _bushings(step) if own.share > GOOD else None
    return _more_bars(step, sound[best].share)


def _better(
    step: Step, shown: Offer, sound: dict[Offer, Quality], best: Offer
) -> dict[str, Any] | None:
    own, least = sound[shown].share, sound[best].share
    if own > _UNSEEN and least < _FAR_BETTER * own:
        return _pick(step, best, f"A far better design misses by only {sound[best].words}.")
    if least <= _NEARLY_POOR and own > FAIR:
        return _pick(step, best, f"A better design misses by {sound[best].words}.")
    # Following an edit keeps the miss low, at any price between the rows.
    if count := len(detours(shown.design, shown.settings)):
        for offer in (each for each in sound if sound[each].share <= max(own, FAIR)):
            if len(detours(offer.design, offer.settings)) < count:
                return _pick(step, offer, "Another design makes less of a detour.")
    return None


def _pick(step: Step, offer: Offer, text: str) -> dict[str, Any]:
    message = ["pick", {"number": step.offers.index(offer)}]
    return {"text": text, "button": "Use that one", "message": message}


def _more_bars(step: Step, miss: float) -> dict[str, Any] | None:
    with suppress(InputError, NoDesignError, KeyError):  # a task at fault, or the largest mechanism
        most, these, mechanism, those = _MORE_BARS[step.brief.settings.mechanism]
        if miss > most:
            message = ["set_option", {"name": "mechanism", "value": mechanism}]
            text = f"{these} cannot do this task well."
            return {"text": text, "button": f"Try {those}", "message": message}
    return None


def _bushings(step: Step) -> dict[str, Any] | None:
    kit = step.brief.limits.kit
    if not kit or kit.bushings or kit.screw not in BUSHINGS:
        return None
    message = ["set_option", {"name": "bushings", "value": True}]
    return {
        "text": "Loose joints cause much of the miss.",
        "button": "Add bushings",
        "message": message,
    }
