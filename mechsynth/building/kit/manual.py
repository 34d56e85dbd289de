"""The part of the sheet that says what a kit needs, and how it goes together."""

import math
from collections.abc import Iterator

from mechsynth.building.kit.layout import Part
from mechsynth.building.kit.meshes import file_names
from mechsynth.building.kit.pictures import sheet_view, side_view, step_view
from mechsynth.building.kit.plates import FLAT, Plate, letters_of
from mechsynth.building.kit.stack import Stack
from mechsynth.building.sheet import paragraphs
from mechsynth.table import Table
from mechsynth.text import escape
from mechsynth.views.svg import animated_svg


def manual(stack: Stack, parts: list[Part], size: complex) -> str:
    order = [(level, plate) for level, plates in enumerate(stack.plates) for plate in plates]
    steps = "".join(
        f'<div class="sheet step">{animated_svg(step_view(stack, plate))}<div><h3>{number}. '
        f"{escape(plate.name)}</h3>{paragraphs(_step(stack, level, plate))}</div></div>"
        for number, (level, plate) in enumerate(order, 1)
    )
    layers = f"{stack.layers} layers" if stack.layers > 1 else "one layer"
    return (
        f"<h2>Parts</h2>{paragraphs(_making(stack, size))}{animated_svg(sheet_view(parts, size))}"
        f"{_made(stack, parts)._repr_html_()}{_bought(stack)._repr_html_()}"
        f"<h2>The stack</h2><p>The links lie in {layers} above the base, and the "
        f"whole stack is {stack.top:.0f} mm high. The picture shows each screw from the side. "
        "Links are coloured, screws and nuts are dark, and spacers and washers are pale.</p>"
        f"{animated_svg(side_view(stack))}"
        "<h2>Assembly</h2><p>Lay every part with its engraved face up. Tighten each lock nut until "
        "the joint does not wobble but still turns freely. Each picture looks down on the kit, "
        "and shows the new part in colour.</p>"
        f'{steps}<div class="step"><h3>{len(order) + 1}. Mount the kit</h3>'
        f"{paragraphs(_finish(stack))}</div>"
    )


def _making(stack: Stack, size: complex) -> Iterator[str]:
    kit = stack.kit
    yield (
        f"With a laser, cut kit.dxf or kit.svg from a sheet that is {kit.thickness:g} mm thick and "
        f"at least {math.ceil(size.real)} by {math.ceil(size.imag)} mm. Engrave the blue marks "
        "first. Then cut the red holes, and last the red outlines. The red lines allow for a cut "
        f"that is {kit.kerf:g} mm wide (the kerf), so the screw holes are {kit.hole:g} mm wide."
    )
    yield "With a 3D printer, print kit.3mf. The folder stl has the same parts, one in each file."
    letters = letters_of(stack.stacking.sweeps.linkage).items()
    if named := ", ".join(f"{mark} is {joint}" for joint, mark in letters if mark != joint):
        yield f"The letter beside a hole names its joint: {named}."


def _made(stack: Stack, parts: list[Part]) -> Table:
    layer = {p.name: k for k, level in enumerate(stack.plates[: stack.layers + 1]) for p in level}
    rows = [
        [
            plate.name,
            len(places),
            layer.get(plate.name) or None,
            f"{plate.extent.real:.0f} × {plate.extent.imag:.0f}",
            " ".join(hole.mark for hole in plate.holes if hole.mark),
            f"{name}.stl",
        ]
        for (plate, _, places), name in zip(parts, file_names(parts), strict=True)
    ]
    return Table(
        ["part", "count", "layer", "size (mm)", "holes", "file"], rows, "Parts to cut or print"
    )


def _bought(stack: Stack) -> Table:
    kit, sizes = stack.kit, stack.kit.sizes
    screws = dict[str, list[str]]()
    pins = [pin for pin in stack.pins if not pin.is_shaft]
    for pin in sorted(pins, key=stack.screw):
        screws.setdefault(stack.screw(pin)[1], []).append(pin.mark)
    head = f"The head may be up to {sizes.head:g} mm wide and {sizes.head_height:g} mm high."
    rows = [
        (f"{name} socket head screw", len(marks), f"Use at {', '.join(marks)}. {head}")
        for name, marks in screws.items()
    ]
    washer = f"Each is {sizes.washer:g} mm wide and {sizes.washer_height:g} mm thick."
    through = (1 + stack.feet) * kit.thickness
    mount = f"Each needs {through:g} mm for the kit, plus the length that goes into your support."
    rows += [
        (f"{kit.screw} lock nut", len(pins), f"Each may be up to {sizes.nut_height:g} mm high."),
        (f"{kit.screw} washer", stack.counts[1], washer),
        (f"{kit.screw} mounting screw", len(stack.mounts), mount),
    ]
    for pin in (pin for pin in stack.pins if pin.is_shaft):
        shaft = (
            f"The shaft's flat is {FLAT:g} mm deep. The shaft must reach {stack.grip(pin)[1]:g} mm "
            "from the back of the base."
        )
        rows.append((f"motor with a {kit.d_shaft:g} mm D-shaft", 1, shaft))
    if room := stack.actuator:
        actuator = (
            f"It must go from {room.shortest:.1f} to {room.longest:.1f} mm between its eyes. The "
            f"eyes take {kit.screw} screws. The screws and spacers suit eyes that are "
            f"{kit.thickness:g} mm thick, and a body up to {room.thickness:g} mm thick that starts "
            f"{room.neck:.0f} mm from each eye's centre. For a thicker eye or body, add spacers "
            "and take longer screws."
        )
        rows.append(("linear actuator", 1, actuator))
    return Table(["part", "count", "notes"], rows, "Parts to buy")


def _step(stack: Stack, level: int, plate: Plate) -> Iterator[str]:
    """A screw goes in while nothing covers it: up with its first plate, or down with its last."""
    pins = [p for p in stack.pins if level in p.levels and stack.plate_of(p, level) is plate]
    screws = [pin for pin in pins if not pin.is_shaft]
    for pin in (pin for pin in screws if pin.nut_up and level == pin.levels[0]):
        screw = stack.screw(pin)[1]
        yield f"Push the {screw} screw up through hole {pin.mark} of the {plate.name}."
    for pin in (pin for pin in screws if level > pin.levels[0]):
        below = pin.levels[pin.levels.index(level) - 1]
        filling = _counted(*stack.filling(below, level))
        yield f"At {pin.mark}, put {filling} on the {stack.plate_of(pin, below).name}."
    yield f"Lay the {plate.name} as shown."
    closed = [pin for pin in pins if level == pin.levels[-1]]
    if plain := [pin.mark for pin in closed if pin.nut_up and not pin.knob]:
        yield f"Put a lock nut on the screw at {' and at '.join(plain)}."
    for pin in closed:
        if pin.is_shaft:
            gap = stack.floors[level] - stack.kit.thickness
            yield (
                f"Pass the motor's shaft through hole {pin.mark} from behind the base. Press the "
                f"crank onto the shaft until the crank is {gap:g} mm from the base. The shaft must "
                "not stick out of the crank."
            )
        elif pin.knob:
            yield f"At {pin.mark}, add {_counted(pin.knob, 1)} to make the handle, then a nut."
        elif not pin.nut_up:
            under = stack.plate_of(pin, pin.levels[0]).name
            yield (
                f"Push the {stack.screw(pin)[1]} screw down through hole {pin.mark}. "
                f"Put a lock nut on that screw, under the {under}."
            )


def _finish(stack: Stack) -> Iterator[str]:
    design = stack.stacking.sweeps.design
    handle, _, pen = stack.stacking.arrangement
    yield (
        f"Screw the base to a board or another support, through its {len(stack.mounts)} corner "
        f"holes. Put {_counted(stack.feet, 0)} under each corner. If a link covers a hole, turn "
        "the crank."
    )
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
    if point := design.linkage.point:
        mark = letters_of(design.linkage)[point]
        yield f"The tracing point is {mark}. " + (
            "No part passes above it, so you can put a pen or a pin in its hole."
            if pen
            else "If you put a pen or a pin there, check that no other part hits it."
        )


def _counted(spacers: int, washers: int) -> str:
    counts = (washers, "washer"), (spacers, "spacer")
    return " and ".join(f"{n} {name}s" if n > 1 else f"1 {name}" for n, name in counts if n)
