"""What a kit is made of. Every length is in millimetres."""

import math
import re
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, NamedTuple

from mechsynth.units import DRAWN, LENGTHS, factor, unit_named
from mechsynth_core.errors import InputError, require_choice, require_flag, require_number
from mechsynth_core.tasks.task import Task

# Parts that move stay this far apart, besides the play in their holes.
AIR = 1.0
# The least material around a hole.
WALL = 1.5
# The D-shaft for a crank that can have no handle.
USUAL_SHAFT = 5.0
NO_HANDLE = (
    f"a handle would hit a link, so the crank has a hole for a motor's {USUAL_SHAFT:g} mm D-shaft "
    "instead. Use --d-shaft for a shaft of another size."
)
_INCH = 25.4


class Screw(NamedTuple):
    """A socket head cap screw, its nylon lock nut, and its washer."""

    diameter: float
    head: float
    head_height: float
    nut: float  # across the flats
    nut_height: float
    washer: float
    washer_height: float

    @property
    def radius(self) -> float:
        """Of the widest of them."""
        return max(self.washer / 2, self.nut / math.sqrt(3))


def _in_inches(*sizes: float) -> Screw:
    return Screw(*(round(_INCH * size, 2) for size in sizes))


SCREWS = {
    "M2": Screw(2, 3.8, 2, 4, 3, 5, 0.3),
    "M2.5": Screw(2.5, 4.5, 2.5, 5, 3.8, 6, 0.5),
    "M3": Screw(3, 5.5, 3, 5.5, 4, 7, 0.5),
    "M4": Screw(4, 7, 4, 7, 5, 9, 0.8),
    "M5": Screw(5, 8.5, 5, 8, 5, 10, 1),
    "M6": Screw(6, 10, 6, 10, 6, 12, 1.6),
    "M8": Screw(8, 13, 8, 13, 8, 16, 1.6),
    "#4": _in_inches(0.112, 0.183, 0.112, 0.25, 0.163, 0.312, 0.032),
    "#6": _in_inches(0.138, 0.226, 0.138, 0.312, 0.188, 0.375, 0.049),
    "#8": _in_inches(0.164, 0.27, 0.164, 0.344, 0.239, 0.438, 0.049),
    "#10": _in_inches(0.19, 0.312, 0.19, 0.375, 0.249, 0.5, 0.049),
    "1/4": _in_inches(0.25, 0.375, 0.25, 0.438, 0.328, 0.625, 0.065),
}
_THREADS = {"#4": "40", "#6": "32", "#8": "32", "#10": "24|32", "1/4": "20|28"}
# The lengths that shops keep, in millimetres and in eighths of an inch, and the step beyond them.
_METRIC = (6, 8, 10, 12, 16, 20, 25, 30, 35, 40, 45, 50), 10
_EIGHTHS = (2, 3, 4, 5, 6, 7, 8), 2
_LIMITS = {
    "thickness": (0.5, 50), "clearance": (0, 2), "kerf": (0, 1), "link_width": (1, 200),
    "d_shaft": (2, 25),
}  # fmt: skip


@dataclass(frozen=True)
class Kit:
    """The material and screws to build with. A length is in mm, or is text such as "1/8in".

    thickness: of the sheet that every part is cut from, or of each printed part.
    screw: M2, M2.5, M3, M4, M5, M6, M8, #4, #6, #8, #10 or 1/4.
    clearance: how much wider than the screw each hole and slot is.
    kerf: the width of the laser's cut, which the cut files allow for.
    link_width: by default the washer's diameter and 3 mm.
    d_shaft: the diameter of a motor's shaft, to drive the crank in place of a handle.
    units: what the numbers of a task without a unit stand for.
    """

    thickness: Any = 3.0
    screw: str = "M3"
    clearance: Any = 0.2
    kerf: Any = 0.15
    link_width: Any = None
    d_shaft: Any = None
    units: str = "mm"

    def __post_init__(self) -> None:
        object.__setattr__(self, "screw", _screw_named(self.screw))
        require_choice("units", self.units, DRAWN)
        for name, limits in _LIMITS.items():
            if (given := getattr(self, name)) is not None or name not in ("link_width", "d_shaft"):
                object.__setattr__(self, name, _millimetres(name, given, *limits))
        if self.width < (least := self.hole + 2 * WALL):
            raise InputError(f"links for {self.screw} screws must be at least {least:g} mm wide")

    @property
    def sizes(self) -> Screw:
        return SCREWS[self.screw]

    @property
    def hole(self) -> float:
        return float(self.sizes.diameter + self.clearance)

    @property
    def width(self) -> float:
        return float(self.link_width or math.ceil(self.sizes.washer + 3))

    @property
    def air(self) -> float:
        return float(AIR + self.clearance)

    @property
    def radius(self) -> float:
        """Of all that is on a screw: its spacers are as wide as its washers, or keep a wall."""
        return max(self.sizes.radius, self.hole / 2 + 1)

    @property
    def spacing(self) -> float:
        """The least distance between two holes in one link, with a little to spare."""
        return self.radius + max(self.radius, (self.d_shaft or 0) / 2) + self.air + 0.3

    def scale(self, task: Task) -> float:
        """Millimetres in one of the task's units."""
        own = unit_named(task.units)
        return factor(own if own in LENGTHS else self.units, "mm")

    def stocked(self, least: float) -> tuple[float, str]:
        """The shortest screw that is at least that long: its length, and its name."""
        metric = self.screw.startswith("M")
        usual, step = _METRIC if metric else _EIGHTHS
        unit = 1.0 if metric else _INCH / 8
        wanted = least / unit - 1e-9
        count = next((n for n in usual if n >= wanted), step * math.ceil(wanted / step))
        whole, part = divmod(Fraction(count, 8), 1)
        inches = " ".join(str(each) for each in (whole, part) if each)
        return count * unit, f"{self.screw} x {count if metric else f'{inches} in'}"


def as_kit(given: Any) -> Kit | None:
    """From True or False, or from its fields."""
    if isinstance(given, Mapping):
        if unknown := [name for name in given if name not in [f.name for f in fields(Kit)]]:
            raise InputError(f"a kit has no option {reprlib.repr(unknown[0])}")
        return Kit(**given)
    if isinstance(given, Kit):
        return given
    return Kit() if require_flag("kit", given) else None


def _screw_named(given: Any) -> str:
    """A shell takes # for a comment, so 6-32 and no6 are #6 too."""
    text = given.upper().replace(",", ".") if isinstance(given, str) else ""
    text = re.sub(r'\s|IN$|"$', "", text)
    for name, threads in _THREADS.items():
        if re.fullmatch(rf"(#|NO\.?)?{name.lstrip('#')}-({threads})|NO\.?{name[1:]}", text):
            return name
    require_choice("screw", text if text in SCREWS else given, tuple(SCREWS))
    return text


def _millimetres(name: str, given: Any, low: float, high: float) -> float:
    if isinstance(given, str):
        match = re.fullmatch(r"(\d{0,9}[.,]?\d{1,9})(?:/([1-9]\d?))?\s*(\D*)", given.strip())
        if not match or (unit := unit_named(match[3] or "mm")) not in LENGTHS:
            raise InputError(
                f"{name} must be a length such as 3 or 1/8in, not {reprlib.repr(given)}"
            )
        given = float(match[1].replace(",", ".")) / int(match[2] or 1) * factor(unit, "mm")
    if not low <= (length := require_number(name, given)) <= high:
        raise InputError(
            f"{name} must be from {low:g} to {high:g} mm, not {length:g}. If you meant another "
            "unit, write it after the number, as in 0.125in."
        )
    return round(length, 9)
