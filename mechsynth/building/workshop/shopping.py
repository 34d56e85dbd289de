"""What the sheet says on making a kit's parts, and on buying the rest."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from mechsynth.building.kit.columns import columns_of, washers_and_bushings
from mechsynth.building.kit.plates import FLAT, HORN_SCREW
from mechsynth.building.kit.stack import Stack
from mechsynth.building.workshop.layout import SPARE_RINGS, SPARE_SPACERS, Part, Sheet
from mechsynth.building.workshop.trial import FIT_STEP
from mechsynth.model.hardware import Kit
from mechsynth.model.names import letters_of
from mechsynth.table import Table

_Row = tuple[str, int, str]


class Making(NamedTuple):
    cut: list[Part]
    printed: list[Part]
    trial: Part
    sheets: dict[str, Sheet]  # for the laser, by the names of their files
    trays: list[str]  # the names of the printer's files
    stl: dict[str, str]  # the name of each printed part's file


def how_to_try(kit: Kit, making: Making) -> Iterator[str]:
    extent = making.trial.plate.extent
    yield (
        f"Cut test-piece.dxf or test-piece.svg, or print stl/{making.stl[making.trial.name]}.stl. "
        f"The piece should measure {max(extent.real, extent.imag):.0f} by "
        f"{min(extent.real, extent.imag):.0f} mm. If a piece from the laser is too short, add the "
        f"difference to --kerf, which is now {kit.kerf:g}. If it is too long, subtract the "
        "difference. Measure its thickness too, and give that as --thickness."
    )
    if kit.bushings:
        yield (
            "A bushing should press firmly into the hole marked 0. The holes marked - and + are "
            f"{FIT_STEP:g} mm narrower and wider. If - holds it better, add {FIT_STEP:g} to "
            "--kerf. If only + takes it, subtract that much."
        )
    else:
        yield (
            f"Try a screw in the holes marked -, 0 and +. They are {kit.hole - FIT_STEP:.3g}, "
            f"{kit.hole:.3g} and {kit.hole + FIT_STEP:.3g} mm wide, and the kit has the middle "
            "size. Find the narrowest in which the screw turns freely. If that is - or +, lower "
            f"or raise --clearance by {FIT_STEP:g} from {kit.clearance:g}."
        )
    if others := [hole.mark for hole in making.trial.plate.holes[3:]]:
        yield " ".join(f'The {mark} should fit tightly in the hole "{mark}".' for mark in others)
    yield "To change an option, add it to the command: mechsynth show design.json --kit --out ."


def _listed(names: list[str], ending: str) -> str:
    *others, last = (name + ending for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def how_to_make(stack: Stack, making: Making) -> Iterator[str]:
    kit, size = stack.kit, next(iter(making.sheets.values())).size
    count = f"{len(making.sheets)} sheets that are" if len(making.sheets) > 1 else "a sheet that is"
    yield (
        f"With a laser, cut {_listed(list(making.sheets), '.dxf')} from {count} "
        f"{kit.thickness:g} mm thick and at least {math.ceil(size.real)} by {math.ceil(size.imag)} "
        "mm. Each file also comes as SVG. Engrave the blue marks first. Then cut the red holes, "
        f"and last the green outlines. The lines allow for a cut that is {kit.kerf:g} mm wide (the "
        "kerf). A short spacer is made of one or two rings from the sheet, and "
        f"{SPARE_RINGS} rings are spare. Buy the longer spacers."
    )
    bed = "" if kit.bed else " If they do not all fit your printer, give its size as --bed."
    yield (
        f"With a 3D printer, print {_listed(making.trays, '.3mf')}. Every spacer is printed in one "
        f"piece, with {SPARE_SPACERS} spare of each length. The folder stl has the same parts, one "
        f"in each file.{bed}"
    )
    letters = letters_of(stack.sweeps.linkage).items()
    if named := ", ".join(f"{mark} is {joint}" for joint, mark in letters if mark != joint):
        yield f"The letter beside a hole names its joint: {named}."


def made(stack: Stack, making: Making) -> Table:
    layer = {p.name: k for k, level in enumerate(stack.plates[: stack.layers + 1]) for p in level}
    columns, rows = {column.name: column for column in columns_of(stack)}, []
    for name, plate, _, copies, _ in making.printed:
        laser = "cut"
        if column := columns.get(name):
            rings = f"{column.rings} rings" if column.rings > 1 else "1 ring"
            is_glued = not column.is_spacer
            copies, laser = column.needed, rings + ", glued" * is_glued if column.rings else "buy"
        size = f"{plate.extent.real:.0f} × {plate.extent.imag:.0f}"
        marks = " ".join(hole.mark for hole in plate.holes if hole.mark)
        stl = f"{making.stl[name]}.stl"
        rows.append([name, copies, layer.get(name) or None, size, marks, laser, stl])
    header = ["part", "count", "layer", "size (mm)", "holes", "with a laser", "file"]
    return Table(header, rows, "Parts to cut or print")


def bought(stack: Stack) -> Table:
    rows = [*_screws(stack), *_spacers(stack), *_drive(stack)]
    if pen := stack.kit.pen:
        length = f"It must be no wider than {pen:g} mm from its tip to {stack.top:.0f} mm above it."
        rows.append(("felt pen", 1, length))
    return Table(["part", "count", "notes"], [row for row in rows if row[1]], "Parts to buy")


def _screws(stack: Stack) -> Iterator[_Row]:
    kit, sizes, screws = stack.kit, stack.kit.sizes, dict[tuple[float, str], list[str]]()
    for pin in (pin for pin in stack.pins if not pin.is_shaft):
        screws.setdefault(stack.screw(pin), []).append(pin.mark)
    for _ in stack.frame.strap_screws:
        screws.setdefault(stack.strap_screw, []).append("the straps")
    head = f"The head may be up to {sizes.head:g} mm wide and {sizes.head_height:g} mm high."
    for (_, name), marks in sorted(screws.items()):
        use = f"Use at {', '.join(dict.fromkeys(marks))}."
        yield f"{name} socket head screw", len(marks), f"{use} {head}"
    nuts = sum(map(len, screws.values()))
    yield f"{sizes.name} lock nut", nuts, f"Each may be up to {sizes.nut_height:g} mm high."
    washers, bushings = washers_and_bushings(stack)
    washer = f"Each is {sizes.washer:g} mm wide and {sizes.washer_height:g} mm thick."
    yield f"{kit.screw} washer", washers, washer
    if bushing := kit.bushing:
        note = (
            f"Each is {sizes.diameter:g} mm wide inside, {bushing.outside:g} mm outside and "
            f"{bushing.length:g} mm long. Its flange is {bushing.flange:g} mm wide and "
            f"{bushing.flange_height:g} mm thick."
        )
        yield "flanged plastic bushing", bushings, note
    through = stack.feet + kit.thickness
    mount = f"Each needs {through:g} mm for the kit, plus the length that goes into your support."
    yield f"{sizes.name} mounting screw", len(stack.frame.mounts), mount


def _spacers(stack: Stack) -> Iterator[_Row]:
    for column in (column for column in columns_of(stack) if not column.rings):
        note = (
            f"Buy it only if you do not print it. It is a plain tube, up to "
            f"{2 * column.ring.radius:.2g} mm wide. A shorter one with washers will do."
        )
        yield column.name, column.needed, note


def _drive(stack: Stack) -> Iterator[_Row]:
    kit = stack.kit
    if motor := stack.motor:
        drive, count = motor.drive, len(motor.drive.holes)
        yield drive.title, 1, "It needs a driver and a power supply, which are not listed here."
        kind = "socket head" if drive.screw_head[1] else "countersunk"
        note = "A longer screw could damage it." if drive.thread else "Each also needs a lock nut."
        yield f"{drive.screw} x {motor.screw_length:g} {kind} screw, for the motor", count, note
        if not drive.flats:
            length = math.ceil(motor.hub[1] - motor.hub[0] + kit.thickness + 2)
            yield f"{HORN_SCREW:g} x {length} mm self-tapping screw", 2, "For the servo's horn."
    elif kit.shaft:
        reach = next(stack.grip(pin)[1] for pin in stack.pins if pin.is_shaft)
        shaft = (
            f"The shaft's flat is {FLAT:g} mm deep. The shaft must reach {reach:g} mm from the "
            "back of the base."
        )
        yield f"motor with a {kit.shaft:g} mm D-shaft", 1, shaft
    elif room := stack.actuator:
        actuator = (
            f"It must go from {room.shortest:.1f} to {room.longest:.1f} mm between its eyes. The "
            f"eyes take {kit.screw} screws. The screws and spacers suit eyes that are "
            f"{kit.thickness:g} mm thick, and a body up to {room.thickness:g} mm thick that starts "
            f"{room.neck:.0f} mm from each eye's centre. For a thicker eye or body, add spacers "
            "and take longer screws."
        )
        yield "linear actuator", 1, actuator
