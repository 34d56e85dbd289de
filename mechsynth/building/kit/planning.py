"""From a design to a stack whose solids have been seen to clear one another."""

import math
from dataclasses import replace
from itertools import islice
from typing import Any

from mechsynth.building.kit.actuator import BODY, stand_in
from mechsynth.building.kit.base import Frame, frame_of
from mechsynth.building.kit.clashes import find_clashes
from mechsynth.building.kit.heights import height_of, lowered
from mechsynth.building.kit.motor import LEAST_HOLD
from mechsynth.building.kit.plates import Plate, link_plates
from mechsynth.building.kit.sag import sags_of
from mechsynth.building.kit.solids import kit_document
from mechsynth.building.kit.stack import Pin, Stack
from mechsynth.model.bodies import is_actuated
from mechsynth.model.hardware import USUAL_SHAFT, Kit
from mechsynth.model.names import letters_of
from mechsynth.model.site import OPEN_SITE, Site
from mechsynth.stacking.layers import Links, Stacking, stacking_of, why_unstackable
from mechsynth_core.errors import NoDesignError
from mechsynth_core.kinematics.dyads import GROUND
from mechsynth_core.tasks.design import Design

# How far the handle stands above everything else.
_GRIP = 15.0
_MOST_WAYS = 12


def verified_stack(design: Design[Any], kit: Kit, site: Site = OPEN_SITE) -> Stack:
    """Its kit has a motor's shaft if a handle has no room."""
    if not (kit.shaft or is_actuated(design)) and why_unstackable(design, kit):
        with_shaft = replace(kit, d_shaft=USUAL_SHAFT)
        kit = kit if why_unstackable(design, with_shaft) else with_shaft
    stack = plan_stack(design, kit, site)
    for clash in find_clashes(kit_document(stack)):
        raise NoDesignError(f"the kit would jam: {clash}. Choose another --design.")
    return stack


def plan_stack(design: Design[Any], kit: Kit, site: Site = OPEN_SITE) -> Stack:
    """In the fewest layers; then with the point open to the front, if it can be; then low."""
    stacking = stacking_of(design, kit)
    ways = list(islice(stacking.fewest_layers(), _MOST_WAYS))
    point = stacking.sweeps.linkage.point
    is_covered = stacking.arrangement.hung or stacking.sweeps.linkage.actuator
    if point and len(stacking.sweeps.members[point]) == 1 and not is_covered:
        opened = replace(stacking, arrangement=stacking.arrangement._replace(open=point))
        others = list(islice(opened.fewest_layers(), _MOST_WAYS))
        if others and len(others[0]) == len(ways[0]):
            stacking, ways = opened, others
    frame, links = frame_of(stacking, site), link_plates(stacking.sweeps, site)
    sags = sags_of(stacking.sweeps, links)
    stack = min((lowered(_piled(stacking, way, frame, links, sags)) for way in ways), key=height_of)
    if stack.motor and stack.motor.hold < LEAST_HOLD:
        raise NoDesignError(
            f"the shaft of a {kit.motor} motor is too short to hold this crank. "
            "Give a smaller --thickness or a smaller --screw."
        )
    return _with_handle(stack)


def _piled(
    stacking: Stacking, way: list[Links], frame: Frame, links: list[Plate], sags: dict[str, float]
) -> Stack:
    sweeps, linkage = stacking.sweeps, stacking.sweeps.linkage
    letters, last = letters_of(linkage), len(way) + 1
    plates = [frame.pieces, *([plate for plate in links if plate.link in layer] for layer in way)]
    level = {link: k for k, layer in enumerate(way, 1) for link in layer}
    if linkage.actuator:
        level[BODY] = last
        plates.append([stand_in(sweeps)])
    elif frame.bridge:
        plates.append([frame.bridge])
    pins = []
    for joint, members in sweeps.members.items():
        if len(members) > 1:
            level[GROUND] = last if joint in stacking.arrangement.hung else 0
            levels = tuple(sorted(level[link] for link in members))
            holders = [link for link in members if joint in linkage.links.get(link, ())]
            link = GROUND if GROUND in holders else holders[0]
            is_shaft = joint == linkage.shaft and bool(sweeps.kit.shaft)
            at = linkage.joints[joint]
            pins.append(Pin(letters[joint], at, link, joint, levels, levels[0] > 0, is_shaft))
    pins += [Pin(post.mark, post.ends[0], GROUND, None, (0, last), False) for post in frame.posts]
    return Stack(stacking, plates, pins, frame, sags)


def _with_handle(stack: Stack) -> Stack:
    for k, pin in enumerate(stack.pins):
        if pin.joint is not None and pin.joint == stack.stacking.arrangement.handle:
            knob = 5 * math.ceil((stack.top + _GRIP - stack.grip(pin)[1]) / 5)  # a stocked length
            return stack.with_pin(k, replace(pin, knob=float(knob)))
    return stack
