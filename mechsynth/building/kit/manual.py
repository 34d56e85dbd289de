"""The part of the sheet that says what a kit needs, and how it goes together."""

import math
from collections.abc import Iterator

from mechsynth.building.kit.layout import Part
from mechsynth.building.kit.meshes import file_names
from mechsynth.building.kit.pictures import sheet_view, side_view, step_view
from mechsynth.building.kit.plates import FLAT, Plate, letters_of
from mechsynth.building.kit.stack import Stack
from mechsynth.table import Table, escape
from mechsynth.views.svg import animated_svg


def manual(stack: Stack, parts: list[Part], size: complex) -> str:
    kit, letters = stack.kit, letters_of(stack.stacking.sweeps.linkage)
    named = ", ".join(f"{mark} is {joint}" for joint, mark in letters.items() if mark != joint)
    making = (
        f"Cut kit.dxf or kit.svg from a sheet {kit.thickness:g} mm thick and at least "
        f"{math.ceil(size.real)} by {math.ceil(size.imag)} mm. Red is cut, holes first, and allows "
        f"for a kerf of {kit.kerf:g} mm; blue is engraved. Or print kit.3mf, or the files in stl. "
        f"Holes are {kit.hole:g} mm. All lengths from here on are in mm."
    )
    making += f" Of the letters on the parts, {named}." * bool(named)
    stacked = (
        f"The links lie in {stack.layers} layers. This is a cut through each screw, at true "
        f"height: links in colour, screws and nuts dark, and spacers and washers pale. The front "
        f"is up, and reaches {stack.top:.0f} mm above the back of the base."
    )
    order = [(level, plate) for level, plates in enumerate(stack.plates) for plate in plates]
    steps = "".join(
        f'<div class="sheet step">{animated_svg(step_view(stack, plate))}<div><h3>{number}. '
        f"{escape(plate.name)}</h3>{_paragraphs(_step(stack, level, plate))}</div></div>"
        for number, (level, plate) in enumerate(order, 1)
    )
    return (
        f"<h2>Parts</h2><p>{escape(making)}</p>{animated_svg(sheet_view(parts, size))}"
        f"{_made(stack, parts)._repr_html_()}{_bought(stack)._repr_html_()}"
        f"<h2>The stack</h2><p>{stacked}</p>{animated_svg(side_view(stack))}"
        "<h2>Assembly</h2><p>Every engraved face is up. Close each lock nut until its joint has no "
        "shake but still swings freely. The pictures are from the front, at row 1.</p>"
        f'{steps}<div class="step"><h3>{len(order) + 1}. mount it</h3>'
        f"{_paragraphs(_finish(stack))}</div>"
    )


def _paragraphs(texts: Iterator[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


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
    return Table(["part", "count", "layer", "size", "holes", "file"], rows, "To cut or print")


def _bought(stack: Stack) -> Table:
    kit, sizes, screws = stack.kit, stack.kit.sizes, dict[str, list[str]]()
    pins = [pin for pin in stack.pins if not pin.is_shaft]
    for pin in sorted(pins, key=stack.screw):
        screws.setdefault(stack.screw(pin)[1], []).append(pin.mark)
    rows: list[list[object]] = [
        [f"{name} socket head screw", len(at), f"at {', '.join(at)}"] for name, at in screws.items()
    ]
    washer = f"{sizes.washer:g} across, {sizes.washer_height:g} thick"
    through = f"{(1 + stack.feet) * kit.thickness:g} long, and what its support needs"
    rows += [
        [f"{kit.screw} lock nut", len(pins), f"up to {sizes.nut_height:g} high"],
        [f"{kit.screw} washer", stack.counts[1], washer],
        [f"{kit.screw} mounting screw", len(stack.mounts), through],
    ]
    for pin in (pin for pin in stack.pins if pin.is_shaft):
        detail = (
            f"with a flat {FLAT:g} deep; it reaches {stack.grip(pin)[1]:g} from the base's back"
        )
        rows.append([f"motor with a {kit.d_shaft:g} mm D-shaft", 1, detail])
    title = f"To buy. A screw's head may be {sizes.head:g} across and {sizes.head_height:g} high"
    return Table(["part", "count", ""], rows, title)


def _step(stack: Stack, level: int, plate: Plate) -> Iterator[str]:
    """A screw goes in while nothing covers it: up with its first plate, or down with its last."""
    pins = [p for p in stack.pins if level in p.levels and stack.plate_of(p, level) is plate]
    screws = [pin for pin in pins if not pin.is_shaft]
    for pin in (pin for pin in screws if pin.nut_up and level == pin.levels[0]):
        yield f"Push the {stack.screw(pin)[1]} screw up through {pin.mark} of the {plate.name}."
    for pin in (pin for pin in screws if level > pin.levels[0]):
        below = pin.levels[pin.levels.index(level) - 1]
        filling = _counted(*stack.filling(below, level))
        yield f"At {pin.mark}, put {filling} on the {stack.plate_of(pin, below).name}."
    yield f"Lay the {plate.name} as shown."
    closed = [pin for pin in pins if level == pin.levels[-1]]
    if plain := [pin.mark for pin in closed if pin.nut_up and not pin.knob]:
        yield f"Put a nut on {', '.join(plain)}."
    for pin in closed:
        if pin.is_shaft:
            gap = stack.floors[level] - stack.kit.thickness
            yield (
                f"Pass the motor's shaft through {pin.mark} from behind the base, and press the "
                f"crank on it, {gap:g} from the base. The shaft must not stand out of the crank."
            )
        elif pin.knob:
            yield f"At {pin.mark}, add {_counted(pin.knob, 1)} as the handle, and a nut."
        elif not pin.nut_up:
            under = stack.plate_of(pin, pin.levels[0]).name
            yield (
                f"Push the {stack.screw(pin)[1]} screw down through {pin.mark}, and close it "
                f"with a nut under the {under}."
            )


def _finish(stack: Stack) -> Iterator[str]:
    design, (handle, _, pen) = stack.stacking.sweeps.design, stack.stacking.arrangement
    yield (
        f"Screw the base to its support by its {len(stack.mounts)} corner holes, with "
        f"{_counted(stack.feet, 0)} behind each. Turn the crank to reach any that a link covers."
    )
    start, stop = design.sweep
    way = "counter-clockwise" if stop >= start else "clockwise"
    if design.rocking:
        turn = f"{math.degrees(abs(stop - start)):.0f}°"
        yield f"Move the crank {turn} {way} and back. Further on, the linkage may lock or collide."
    else:
        yield f"Turn the {'handle' if handle else 'crank'} {way}."
    if point := design.linkage.point:
        mark = letters_of(design.linkage)[point]
        yield (
            f"Nothing passes in front of the hole {mark}, so a pen or a pin may stand in it."
            if pen
            else f"The point is {mark}. Look that no part meets a pen or a pin that you put there."
        )


def _counted(spacers: int, washers: int) -> str:
    counts = (washers, "washer"), (spacers, "spacer")
    return " and ".join(f"{count} {name}{'s' * (count > 1)}" for count, name in counts if count)
