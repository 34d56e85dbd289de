"""The page's controls: what each is called, what it does, and the value that it has now."""

import math
from contextlib import suppress
from typing import Any, NamedTuple

from mechsynth.building.kit.trying import PEN_DRAG
from mechsynth.designer.state.step import Step
from mechsynth.model.hardware import Kit
from mechsynth.model.materials import MATERIALS
from mechsynth.model.screws import SCREWS
from mechsynth.model.settings import Settings
from mechsynth.text import printable
from mechsynth.units import DRAWN
from mechsynth_core.errors import InputError, NoDesignError


class Control(NamedTuple):
    """`kind` is "text", "flag", "buttons" or "menu". Text may have `choices` as shortcuts too."""

    label: str
    help: str
    kind: str = "text"
    choices: dict[str, str] = {}  # noqa: RUF012
    unit: str = ""  # "length" stands for the task's unit


def _plain(*values: str) -> dict[str, str]:
    return {value: value for value in values}


_MECHANISMS = {
    "four-bar": "Four bars", "six-bar": "Six bars", "eight-bar": "Eight bars",
    "slider-crank": "With a slider", "lever": "One lever", "auto": "Best of each",
}  # fmt: skip
_INPUTS = {
    "crank-rocker": "A turning crank", "any": "A hand or a lever",
    "actuator": "A linear actuator", "double-crank": "Two turning cranks",
}  # fmt: skip
_BETWEEN = {"free": "Move freely", "near": "Stay near", "line": "Go straight"}
_MOTORS = {
    "": "None", "nema17": "NEMA 17", "28byj-48": "28BYJ-48", "n20": "N20", "servo": "Servo",
}  # fmt: skip
_BEDS = {"": "Any size", "180x180": "180 × 180", "220x220": "220 × 220", "600x400": "600 × 400"}
_AIMS = {"built": "Real parts", "drawn": "The ideal drawing"}
_ZEROS = {"free": "Any direction", "world": "The x axis", "ground": "The pivots' line"}

# By the part of the page that shows them.
SECTIONS = {
    "motion": {
        "mechanism": Control(
            "Mechanism", "More bars are more exact, but harder to build.", "buttons", _MECHANISMS
        ),
        "linkage": Control("Driven by", "A motor needs a crank that turns.", "buttons", _INPUTS),
        "shortest": Control("Actuator, closed", "Its length from pin to pin.", unit="length"),
        "longest": Control("Actuator, open", "Its length with the rod out.", unit="length"),
        "between": Control(
            "Between targets", "The way from one target to the next.", "buttons", _BETWEEN
        ),
        "closed": Control("Closed path", "The last target leads back to the first.", "flag"),
        "size": Control("Size", "The shape's longer side. All scales with it.", unit="length"),
        "body": Control("Length of the body", "The lid or tray that is moved.", unit="length"),
        "units": Control(
            "Units", "Changing them converts every length.", "buttons", _plain(*DRAWN)
        ),
    },
    "more_motion": {
        "min_transmission": Control(
            "Least transmission angle", "Two links jam as they come into line, at 0°.", unit="°"
        ),
        "max_ratio": Control("Longest ÷ shortest link", "The most allowed. Type 0 for no limit."),
        "reach": Control("Longest link", "Leave it empty for no limit.", unit="length"),
        "accuracy": Control(
            "Good enough miss", "Finds the smallest machine that misses by less.", unit="length"
        ),
        "aim": Control("Optimise for", "Real holes are a little out of place.", "buttons", _AIMS),
        "tolerance": Control("Hole tolerance", "How far a real hole may be off.", unit="length"),
        "reverses_at": Control("Turns back at rows", "Where the motion reverses, such as 1,3."),
        "angles": Control("Angles start from", "Where the table's 0° points.", "buttons", _ZEROS),
        "effort": Control("Search effort", "With 2, it searches twice as long."),
        "seed": Control("Random seed", "Another whole number gives another search."),
    },
    "build": {
        "kit": Control(
            "Build as a kit", "Flat parts that stack on screws, and never collide.", "flag"
        ),
        "pen": Control(
            "Pen",
            "Its thickness. It draws on paper on the base.",
            choices={"": "No pen", "8": "Fineliner", "10": "Felt pen", "16": "Marker"},
            unit="mm",
        ),
        "motor": Control("Motor", "Without one, the crank gets a handle.", "buttons", _MOTORS),
        "bed": Control("Bed", "The largest area that you can print or cut.", "text", _BEDS, "mm"),
        "material": Control("Material", "What the parts are made of.", "menu", _plain(*MATERIALS)),
        "thickness": Control("Thickness", "Of each part. You may type 1/8in.", unit="mm"),
        "screw": Control("Screws", "There is one in each joint.", "menu", _plain(*SCREWS)),
    },
    "more_build": {
        "bushings": Control("Bushings", "Plastic sleeves, which make joints less loose.", "flag"),
        "clearance": Control("Room in a hole", "How much wider it is than its screw.", unit="mm"),
        "kerf": Control("Width of the cut", "What the laser burns away.", unit="mm"),
        "link_width": Control("Width of a link", "Leave it empty to suit the screws.", unit="mm"),
        "d_shaft": Control("Shaft of another motor", "Its diameter, with one flat.", unit="mm"),
    },
    "load": {
        "load": Control("Load", "A mass of 1 kg weighs about 10 N.", unit="N"),
        "load_acts": Control(
            "The load acts",
            "A body is loaded at its middle.",
            "buttons",
            {"against": "Against the motion", "down": "Down, as a weight"},
        ),
    },
    "reading": {
        "curve": Control("Curve", "Its number or name, if the drawing has several."),
        "points": Control("Number of targets", "They are spread evenly along the path."),
        "scale": Control("Scale", "A factor such as 2, or a true size such as 100mm/350px."),
        "flip_y": Control("Upside down", "For a y that points down, as in a video.", "flag"),
    },
    "more_reading": {
        "sheet": Control("Sheet", "Its name, if the workbook has several."),
        "transpose": Control("Rows are columns", "For a row of x above a row of y.", "flag"),
        "order": Control("Sort the points", "For points that are shuffled.", "flag"),
        "decimal": Control(
            "Decimal mark", "As in 1.5 or 1,5.", "menu", {"": "Guess", ".": "Point", ",": "Comma"}
        ),
        "encoding": Control("Text encoding", "Such as cp1251, if the letters look wrong."),
        "plane": Control(
            "Plane", "For 3D points.", "menu", {"": "Guess", **_plain("xy", "xz", "yz")}
        ),
        "period": Control("Time for one turn", "For a table with a column of times."),
        "cycle": Control("Cycle", "Which one to use, if the motion repeats."),
    },
}
CONTROLS = {name: control for section in SECTIONS.values() for name, control in section.items()}
# What a column of a file can be, by its name for `read_task`.
MEANINGS = {
    "": "not used", "x": "x", "y": "y", "z": "z", "coupler": "angle of the body",
    "crank": "angle of the crank", "rocker": "angle of the output", "slider": "slider's travel",
    "actuator": "actuator's stroke", "shock": "shock's stroke", "time": "time",
}  # fmt: skip


def values(step: Step) -> dict[str, Any]:
    """A control that has no use at the moment is left out."""
    brief, settings = step.brief, _settings(step)
    typed = "min_transmission", "max_ratio", "reach", "accuracy", "tolerance", "effort", "seed"
    found = {
        **{name: getattr(settings, name) for name in ("mechanism", "aim", "between", "angles")},
        **{name: as_text(getattr(settings, name)) for name in typed},
        "linkage": "actuator" if settings.actuator else settings.linkage,
        "reverses_at": ",".join(map(str, settings.reverses_at)),
        "units": printable(brief.units),
        "kit": bool(settings.kit),
        "load": as_text(newtons(step)),
        "load_acts": "down" if step.payload.is_weight else "against",
    }
    if settings.actuator:
        found |= {name: as_text(length) for name, length in settings.actuator._asdict().items()}
    elif brief.has("x"):
        found["closed"] = settings.closed
    if step.size:
        found["size"] = as_text(step.size)
    if brief.has("coupler_deg" if brief.has("x") else "rocker_deg"):
        found["body"] = as_text(step.payload.length)
    return found | (_hardware(brief.limits.kit, settings) if brief.limits.kit else {})


def _settings(step: Step) -> Settings:
    """Those of the design on show also say what the search has chosen."""
    if step.shown and step.shown.brief is step.brief and len(step.brief.rows):
        return step.shown.settings
    with suppress(InputError, NoDesignError):
        return step.brief.settings
    return step.brief.limits


def _hardware(kit: Kit, settings: Settings) -> dict[str, Any]:
    lengths = "pen", "thickness", "clearance", "kerf", "link_width"
    found = {
        **{name: getattr(kit, name) for name in ("material", "screw", "bushings")},
        **{name: as_text(getattr(kit, name)) for name in lengths},
        "bed": "x".join(map(as_text, kit.bed or ())),
    }
    drive = {"motor": kit.motor or "", "d_shaft": as_text(kit.d_shaft)}
    return found if settings.actuator else found | drive


def newtons(step: Step) -> float:
    kit = step.brief.limits.kit
    return step.payload.newtons or (PEN_DRAG if kit and kit.pen else 1.0)


def as_text(number: float | None, digits: int = 6) -> str:
    return "" if number is None or not math.isfinite(number) else f"{number + 0.0:.{digits}g}"
