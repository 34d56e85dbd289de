"""From layers to heights: the spacers between the plates, and a screw for each joint.

Level 0 is the base, and a bridge or an actuator is the last. Neighbouring levels are a washer
apart, and as many spacers more as the heads and nuts between them need. A spacer is as thick as a
plate.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, islice, pairwise
from typing import Any

from mechsynth.building.kit.actuator import BODY, Room, room_for, stand_in
from mechsynth.building.kit.plates import (
    Hole,
    Plate,
    frame_plates,
    letters_of,
    link_plates,
    passing_near,
)
from mechsynth.model.hardware import Kit
from mechsynth.model.names import unused
from mechsynth.stacking.layers import Links, Stacking, stacking_of
from mechsynth_core.kinematics.dyads import GROUND
from mechsynth_core.tasks.design import Design

# A head or nut keeps this far from what passes it, and a screw stands this far out of its nut.
_HEADROOM = _THREAD = 0.5
# How far the handle stands above everything else.
_GRIP = 15.0
_MOST_WAYS = 12


@dataclass(frozen=True)
class Pin:
    """A screw, or the motor's shaft, through the plates on these `levels`."""

    mark: str
    at: complex
    link: str  # that it moves with
    joint: str | None  # None for a bridge's post
    levels: tuple[int, ...]
    nut_up: bool
    is_shaft: bool = False
    knob: int = 0  # spacers on top, for a handle


@dataclass(frozen=True)
class Stack:
    stacking: Stacking
    plates: list[list[Plate]]  # on each level
    pins: list[Pin]
    mounts: list[complex]
    spacers: tuple[int, ...]  # above each level but the last

    @property
    def kit(self) -> Kit:
        return self.stacking.sweeps.kit

    @property
    def layers(self) -> int:
        """Of links that move."""
        return len(self.plates) - 1 - bool(self.stacking.arrangement.hung or self.actuator)

    @cached_property
    def actuator(self) -> Room | None:
        return room_for(self.stacking.sweeps)

    @property
    def made(self) -> list[Plate]:
        """The plates to cut or print."""
        levels = self.plates[:-1] if self.actuator else self.plates
        return [plate for level in levels for plate in level]

    @property
    def actuator_body(self) -> tuple[float, float]:
        """Its lowest and its highest point. Its eyes are on its middle."""
        middle = self.floors[-1] + self.kit.thickness / 2
        half = self.actuator.thickness / 2 if self.actuator else 0.0
        return middle - half, middle + half

    @property
    def floors(self) -> list[float]:
        """The underside of each level."""
        thickness, washer = self.kit.thickness, self.kit.sizes.washer_height
        return [0.0, *accumulate((1 + count) * thickness + washer for count in self.spacers)]

    @property
    def spacer(self) -> Plate:
        name = unused("spacer", self.stacking.sweeps.links, " plate")
        return Plate(name, "", [0j], self.kit.radius, [Hole("", (0j,), self.kit.hole)])

    def plate_of(self, pin: Pin, level: int) -> Plate:
        members = self.stacking.sweeps.members[pin.joint] if pin.joint else [GROUND]
        return next(plate for plate in self.plates[level] if plate.link in members)

    def filling(self, low: int, high: int) -> tuple[int, int]:
        """The spacers and the washers between two plates on one screw."""
        return sum(self.spacers[low:high]) + high - low - 1, high - low

    def grip(self, pin: Pin) -> tuple[float, float]:
        """What lies between head and nut."""
        floors, kit = self.floors, self.kit
        knob = pin.knob * kit.thickness + kit.sizes.washer_height if pin.knob else 0
        return floors[pin.levels[0]], floors[pin.levels[-1]] + kit.thickness + knob

    def screw(self, pin: Pin) -> tuple[float, str]:
        low, high = self.grip(pin)
        return self.kit.stocked(high - low + self.kit.sizes.nut_height + _THREAD)

    def reach(self, pin: Pin) -> tuple[float, float]:
        """From its lowest end to its highest."""
        (low, high), head = self.grip(pin), self.kit.sizes.head_height
        if pin.is_shaft:
            return low, high
        length, _ = self.screw(pin)
        return (low - head, low + length) if pin.nut_up else (high - length, high + head)

    @property
    def top(self) -> float:
        ends = (self.reach(pin)[1] for pin in self.pins)
        return float(max(self.floors[-1] + self.kit.thickness, self.actuator_body[1], *ends))

    @property
    def feet(self) -> int:
        """The spacers at each mounting hole that keep the nuts behind the base off its support."""
        deepest = min(self.reach(pin)[0] for pin in self.pins)
        return math.ceil((_HEADROOM - min(deepest, 0)) / self.kit.thickness - 1e-9)

    @property
    def counts(self) -> tuple[int, int]:
        """Of all spacers, and of all washers."""
        screws = [pin for pin in self.pins if not pin.is_shaft]
        fillings = [self.filling(*pair) for pin in screws for pair in pairwise(pin.levels)]
        fillings += [(pin.knob, 1) for pin in screws if pin.knob]
        fillings += [(self.feet, 0) for _ in self.mounts]
        return sum(spacers for spacers, _ in fillings), sum(washers for _, washers in fillings)

    def with_pin(self, index: int, pin: Pin) -> "Stack":
        return replace(self, pins=[*self.pins[:index], pin, *self.pins[index + 1 :]])


def plan_stack(design: Design[Any], kit: Kit) -> Stack:
    """In the fewest layers; then with the point open to the front, if it can be; then low."""
    stacking = stacking_of(design, kit)
    ways = list(islice(stacking.fewest_layers(), _MOST_WAYS))
    point = stacking.sweeps.linkage.point
    is_covered = stacking.arrangement.hung or stacking.sweeps.linkage.actuator
    if point and len(stacking.sweeps.members[point]) == 1 and not is_covered:
        with_pen = replace(stacking, arrangement=stacking.arrangement._replace(pen=point))
        others = list(islice(with_pen.fewest_layers(), _MOST_WAYS))
        if others and len(others[0]) == len(ways[0]):
            stacking, ways = with_pen, others
    frame = frame_plates(stacking)
    stack = min((_lowered(_piled(stacking, way, *frame)) for way in ways), key=_height)
    for k, pin in enumerate(stack.pins):
        if pin.joint is not None and pin.joint == stacking.arrangement.handle:
            knob = math.ceil((stack.top + _GRIP - stack.grip(pin)[1]) / kit.thickness)
            return stack.with_pin(k, replace(pin, knob=knob))
    return stack


def _piled(
    stacking: Stacking,
    way: list[Links],
    frame: list[Plate],
    mounts: list[complex],
    posts: list[Hole],
) -> Stack:
    sweeps, linkage = stacking.sweeps, stacking.sweeps.linkage
    links, letters = link_plates(sweeps), letters_of(linkage)
    layers = [[plate for plate in links if plate.link in layer] for layer in way]
    level = {link: k for k, layer in enumerate(way, 1) for link in layer}
    if linkage.actuator:
        level[BODY], frame = len(way) + 1, [*frame, stand_in(sweeps)]
    pins = []
    for joint, members in sweeps.members.items():
        if len(members) > 1:
            level[GROUND] = len(way) + 1 if joint in stacking.arrangement.hung else 0
            levels = tuple(sorted(level[link] for link in members))
            holders = [link for link in members if joint in linkage.links.get(link, ())]
            link = GROUND if GROUND in holders else holders[0]
            is_shaft = joint == linkage.shaft and bool(sweeps.kit.d_shaft)
            at = linkage.joints[joint]
            pins.append(Pin(letters[joint], at, link, joint, levels, levels[0] > 0, is_shaft))
    pins += [Pin(p.mark, p.ends[0], GROUND, None, (0, len(way) + 1), False) for p in posts]
    plates = [frame[:1], *layers, *([plate] for plate in frame[1:])]
    return Stack(stacking, plates, pins, mounts, ())


def _lowered(stack: Stack) -> Stack:
    """Turn each screw over where that saves height. A handle keeps its nut on top."""
    best = _spaced(stack)
    for k, pin in enumerate(stack.pins):
        if pin.levels[0] > 0 and pin.joint != stack.stacking.arrangement.handle:
            best = min(best, _spaced(best.with_pin(k, replace(pin, nut_up=False))), key=_height)
    return best


def _height(stack: Stack) -> tuple[float, int, int]:
    """A motor's shaft is short, so that comes first."""
    shaft = sum(stack.grip(pin)[1] for pin in stack.pins if pin.is_shaft)
    return round(shaft, 6), sum(stack.spacers), stack.counts[0]


def _spaced(stack: Stack) -> Stack:
    """With spacers added until every head and nut has room."""
    spacers = [0] * (len(stack.plates) - 1)
    near_mounts = passing_near(stack.stacking.sweeps, stack.mounts)
    while True:
        stack = replace(stack, spacers=tuple(spacers))
        if (gap := _tight_gap(stack, near_mounts)) is None:
            return stack
        spacers[gap] += 1


def _tight_gap(stack: Stack, near_mounts: set[str]) -> int | None:
    """A level above which a head or a nut lacks room; None if all have enough."""
    sweeps, floors, thickness = stack.stacking.sweeps, stack.floors, stack.kit.thickness
    level = {plate.link: k for k, plates in enumerate(stack.plates) for plate in plates}
    mounted = thickness + stack.kit.sizes.head_height  # the top of a mounting screw
    spare = _HEADROOM - 1e-9
    if floors[1] < mounted + spare:
        return 0
    pins = {pin.joint: (pin.levels, *stack.reach(pin)) for pin in stack.pins if pin.joint}
    if stack.actuator:  # all that is not screwed to it passes under its body
        last = len(floors) - 1
        tops = [high for levels, _, high in pins.values() if levels[-1] < last]
        if stack.actuator_body[0] < max(floors[-2] + thickness, *tops) + spare:
            return last - 1
    for joint, (levels, low, high) in pins.items():
        passing = [level[link] for link, other in sweeps.over if other == joint]
        # What passes by: its level, and how low and how high it reaches.
        others = [(k, floors[k], floors[k] + thickness) for k in (*passing, level[GROUND])]
        others.append((0, 0.0, mounted if joint in near_mounts else thickness))
        for a, b in sweeps.meet:
            if a == joint and b in pins:
                others.append((pins[b][0][0], *pins[b][1:]))
        for k, bottom, top in others:
            if k > levels[-1] and bottom < high + spare:
                return levels[-1]
            if k < levels[0] and top > low - spare:
                return levels[0] - 1
    return None
