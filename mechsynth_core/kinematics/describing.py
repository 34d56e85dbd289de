"""Checking what someone says that a linkage is made of, and naming its type."""

import reprlib
from collections.abc import Mapping, Sequence
from numbers import Complex
from typing import Any

from mechsynth_core.errors import InputError, require_dimension, require_type
from mechsynth_core.kinematics.dyads import CRANK, GROUND, Dyad, Slide, named

MOST_JOINTS = 200
# What drawings and kits call the part that turns about each end of an actuator.
ACTUATOR_PARTS = "actuator", "actuator rod"


def checked_parts(
    joints: Any, links: Any, slides: Any, actuator: Any, **names: Any
) -> dict[str, Any]:
    """The arguments of `Linkage`, in its own types."""
    require_type("joints", joints, Mapping, "a mapping of names to places")
    require_type("links", links, Mapping, "a mapping of names to lists of joints")
    require_type("slides", slides, list | tuple, "a list of (joint, link, direction)")
    require_type("type", names.pop("type"), str | None, "text")
    if max(len(joints), len(links), len(slides)) > MOST_JOINTS:
        raise InputError(f"a linkage may have at most {MOST_JOINTS} joints, links and slides")
    for name in (*joints, *links):
        if not (isinstance(name, str) and name):
            raise InputError(f"joints and links are named by text, not by {reprlib.repr(name)}")
    places = {name: _place(name, place) for name, place in joints.items()}
    members = {}
    for link, given in links.items():
        if not isinstance(given, list | tuple) or not given:
            raise InputError(f"the link {link} must be a list of one or more joints")
        members[link] = tuple(dict.fromkeys(_one_of(f"the link {link}", j, places) for j in given))
    if not {GROUND, CRANK} <= set(members):
        raise InputError('a linkage needs a link named "ground" and one named "crank"')
    if len(shared := [joint for joint in members[CRANK] if joint in members[GROUND]]) != 1:
        cause = f"is locked: the ground holds {named(shared)}" if shared else "is loose"
        raise InputError(f"the crank {cause}. It must share just one joint with the ground.")
    if len({places[joint] for joint in members[CRANK]}) < 2:
        raise InputError(f"the crank has no length: give it a joint away from {shared[0]}")
    for role, name in names.items():
        if name is not None:
            _one_of(role, name, places if role == "point" else members)
    point, body = names["point"], names["body"]
    holders = [link for link, each in members.items() if point in each]
    if any(members[link] == (point,) for link in holders):
        raise InputError(f"the point {point} is its link's only joint")
    slides = tuple(_slide(slide, places, members) for slide in slides)
    body = holders[0] if holders and body is None else body
    ends = None if actuator is None else _actuator(actuator, places, members)
    return {"joints": places, "links": members, "slides": slides, "body": body, "actuator": ends}


def _actuator(given: Any, joints: Mapping[str, Any], links: Mapping[str, Any]) -> tuple[str, str]:
    ends = [given.get("from"), given.get("to")] if isinstance(given, Mapping) else given
    if not isinstance(ends, list | tuple) or len(ends) != 2 or None in ends:
        raise InputError('an actuator names two joints, as in {"from": "E", "to": "F"}')
    start, end = (_one_of("the actuator", joint, joints) for joint in ends)
    for joint in (start, end):
        if not any(joint in members for members in links.values()):
            raise InputError(f"the actuator's joint {joint} is on no link. Add it to one.")
    for link, members in links.items():
        if start in members and end in members:
            raise InputError(f"both ends of the actuator are on the link {link}, so it cannot move")
        if link in ACTUATOR_PARTS:
            raise InputError(f"the name {link} is kept for the actuator. Rename that link.")
    if joints[start] == joints[end]:
        raise InputError(f"the actuator has no length: {start} and {end} are at the same place")
    return start, end


def _one_of(owner: str, name: Any, known: Mapping[str, Any]) -> str:
    if not (isinstance(name, str) and name in known):
        raise InputError(f"{owner} names {reprlib.repr(name)}, which is none of {', '.join(known)}")
    return name


def _place(name: str, place: Any) -> complex:
    try:
        x, y = (place.real, place.imag) if isinstance(place, Complex) else place
    except (TypeError, ValueError):
        raise InputError(f"joint {name} must be at (x, y), not {reprlib.repr(place)}") from None
    return complex(require_dimension(f"x of {name}", x), require_dimension(f"y of {name}", y))


def _slide(slide: Any, joints: Mapping[str, Any], links: Mapping[str, Any]) -> Slide:
    try:
        joint, link, direction = Slide(**slide) if isinstance(slide, Mapping) else Slide(*slide)
    except TypeError:
        raise InputError("a slide is a joint, a link and a direction") from None
    if _one_of("a slide", joint, joints) in links[_one_of("a slide", link, links)]:
        raise InputError(f"joint {joint} is fixed in the link {link}, so it cannot slide in it")
    return Slide(joint, link, require_dimension("a slide's direction", direction))


def type_name(dyads: Sequence[Dyad], links: int, has_actuator: bool) -> str:
    """Watt's chain has its second dyad on two links that are joined; Stephenson's has not."""
    moving = [dyad for dyad in dyads if dyad.bases[0] != dyad.bases[1]]
    slides = [bool(dyad.slot or any(hold.slide for hold in dyad.holds)) for dyad in moving]
    if has_actuator and not moving:
        return "lever"
    if len(moving) == 1 and not slides[0]:
        return "four-bar"
    if len(moving) == 1 and moving[0].holds[0].pivot:
        return "inverted slider-crank" if moving[0].slot else "slider-crank"
    if len(moving) not in (2, 3):
        return f"{links} links"
    first, on = moving[0], set(moving[1].bases)
    loop = [first.bases[0], *(hold.link for hold in first.holds), first.bases[1]]
    if on == {GROUND, CRANK}:
        name = "twin four-bars"
    elif any(on == {loop[k - 1], loop[k]} for k in range(len(loop))):
        name = "Watt II" if GROUND in on else "Watt I"
    else:
        name = "Stephenson III" if GROUND in on else "Stephenson I"
    if len(moving) == 3:
        name = f"eight-bar on {name}"
    return f"{name} with slider" if any(slides) else name
