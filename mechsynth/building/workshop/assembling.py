"""The steps that put a kit together."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from mechsynth.building.kit.columns import HOLDER_PLATES, spacer_name
from mechsynth.building.kit.motor import Mounting
from mechsynth.building.kit.plates import HORN_ARM, Plate
from mechsynth.building.kit.stack import Pin, Stack
from mechsynth.building.workshop.pictures import step_view
from mechsynth.model.names import letters_of
from mechsynth.views.scene import Scene


class Step(NamedTuple):
    title: str
    scene: Scene | None
    sentences: list[str]


def steps_of(stack: Stack) -> Iterator[Step]:
    pieces = stack.frame.pieces
    title = pieces[0].name if len(pieces) == 1 else "Join the base"
    yield Step(title, step_view(stack, pieces), list(_base(stack)))
    for level, plates in enumerate(stack.plates[1:], 1):
        for plate in plates:
            yield Step(plate.name, step_view(stack, [plate]), list(_plate(stack, level, plate)))
    yield Step("Mount the kit", None, list(_finish(stack)))


def _base(stack: Stack) -> Iterator[str]:
    frame = stack.frame
    if stack.kit.bushings:
        yield (
            "First press a bushing into each round hole that has a letter and takes a screw, in "
            "every plate. Its flange goes on the engraved face, and takes the place of a washer."
        )
    if frame.straps:
        yield (
            f"Lay the {len(frame.pieces)} pieces edge to edge as shown, with a strap under each "
            f"dashed outline. Push {stack.strap_screw[1]} screws down through the straps' holes. "
            "Press the pieces together while you tighten the nuts."
        )
    else:
        yield f"Lay the {frame.pieces[0].name} as shown."
    if motor := stack.motor:
        drive = motor.drive
        if not drive.screw_head[1]:
            yield "Countersink the motor's two small holes from above."
        yield (
            f"Put the motor behind the base, inside the dashed outline, with its shaft in the hole "
            f"marked {_shaft(stack).mark}. Fix it with {len(drive.holes)} {drive.screw} x "
            f"{motor.screw_length:g} screws from above."
        )
        if motor.setback:
            yield f"Put one {spacer_name(motor.setback)} on each of those screws, under the base."


def _shaft(stack: Stack) -> Pin:
    return next(pin for pin in stack.pins if pin.is_shaft)


def _plate(stack: Stack, level: int, plate: Plate) -> Iterator[str]:
    """A screw goes in while nothing covers it: up with its first plate, or down with its last."""
    pins = [p for p in stack.pins if level in p.levels and stack.plate_of(p, level) is plate]
    screws = [pin for pin in pins if not pin.is_shaft]
    if (pen := stack.sweeps.pen) and plate.link in stack.sweeps.members[pen]:
        yield (
            f"Glue the pen holder on top of the {plate.name}, over hole "
            f"{letters_of(stack.sweeps.linkage)[pen]}. From a laser, the holder is {HOLDER_PLATES} "
            "rings. Line the holes up with the pen, and take the pen out before the glue sets."
        )
    for pin in (pin for pin in screws if pin.nut_up and level == pin.levels[0]):
        screw = stack.screw(pin)[1]
        yield f"Push the {screw} screw up through hole {pin.mark} of the {plate.name}."
    for pin in (pin for pin in screws if level > pin.levels[0]):
        below = pin.levels[pin.levels.index(level) - 1]
        if filling := _filling(stack, pin, below, stack.spacer_between(below, level)):
            yield f"At {pin.mark}, put {filling} on the {stack.plate_of(pin, below).name}."
    yield f"Lay the {plate.name} as shown."
    closed = [pin for pin in pins if level == pin.levels[-1]]
    if plain := [pin.mark for pin in closed if pin.nut_up and not pin.knob]:
        yield f"Put a lock nut on the screw at {' and at '.join(plain)}."
    for pin in closed:
        if pin.is_shaft:
            yield from _onto_the_shaft(stack, pin, stack.motor)
        elif pin.knob:
            handle = _filling(stack, pin, level, pin.knob)
            yield f"At {pin.mark}, add {handle} to make the handle, then a nut."
        elif not pin.nut_up:
            under = stack.plate_of(pin, pin.levels[0]).name
            yield (
                f"Push the {stack.screw(pin)[1]} screw down through hole {pin.mark}. "
                f"Put a lock nut on that screw, under the {under}."
            )


def _filling(stack: Stack, pin: Pin, level: int, length: float) -> str:
    """What goes on the plate at that level."""
    washer = [] if stack.is_bushed(pin, level) else ["a washer"]
    return " and ".join(washer + ([f"one {spacer_name(length)}"] if length else []))


def _onto_the_shaft(stack: Stack, pin: Pin, motor: Mounting | None) -> Iterator[str]:
    gap = f"{stack.floors[pin.levels[-1]] - stack.kit.thickness:.3g} mm"
    if not motor:
        yield f"Pass the motor's shaft through hole {pin.mark} from behind the base."
    elif motor.hub[0] < motor.hub[1]:
        yield f"Glue the hub under the crank at {pin.mark}, with their holes in line."
    if motor and not motor.drive.flats:
        yield (
            f"Drill the servo's horn to match the two holes that are {HORN_ARM:g} mm from the "
            "hub's centre. Run the servo to the start of its travel, and fit the horn. Then screw "
            f"the crank to it as shown. The crank must be {gap} from the base. If it is not, add "
            "washers to the servo's spacers, or shorten them."
        )
    else:
        yield (
            f"Press the crank onto the shaft until the crank is {gap} from the base. The shaft "
            "must not stick out of the crank."
        )


def _finish(stack: Stack) -> Iterator[str]:
    design, handle = stack.sweeps.design, stack.stacking.arrangement.handle
    yield (
        f"Screw the base to a board or another support, through its {len(stack.frame.mounts)} free "
        f"holes. Put one {spacer_name(stack.feet)} under each. If a link covers a hole, turn the "
        "crank."
    )
    if stack.kit.pen:
        yield (
            "Cut a sheet of paper to the outline that is engraved on the base, and tape it there. "
            "Push the pen down through its holder until it just touches the paper. If the pen is "
            "loose, wrap tape around it."
        )
        if stack.frame.straps:
            yield "If a seam runs under the paper, put thin card between the two."
    start, stop = design.sweep
    way = "counter-clockwise" if stop >= start else "clockwise"
    if room := stack.actuator:
        yield (
            f"Run the actuator between {room.shortest:.1f} and {room.longest:.1f} mm. If it can go "
            "further, set its end stops first. Beyond those lengths, the linkage may jam."
        )
    elif design.rocking:
        turn = f"{math.degrees(abs(stop - start)):.0f}°"
        yield f"Move the crank {turn} {way} and back. Beyond that, the linkage may jam."
    else:
        yield f"Turn the {'handle' if handle else 'crank'} {way}."
    if (point := design.linkage.point) and not stack.kit.pen:
        mark = letters_of(design.linkage)[point]
        has_hole = any(hole.mark == mark for plate in stack.made for hole in plate.holes)
        place = mark if has_hole else f"the tip of the {stack.sweeps.members[point][0]}"
        yield (
            f"The tracing point is {place}. Other parts may pass under it or over it. To draw "
            "with the kit, solve again with --pen."
        )
