"""The units that every reader and writer knows."""

from typing import NamedTuple


class Length(NamedTuple):
    millimetres: float
    dxf_code: int | None  # its $INSUNITS
    spellings: tuple[str, ...] = ()


def _metric(prefix: str) -> tuple[str, ...]:
    return tuple(prefix + ending for ending in ("metre", "metres", "meter", "meters"))


_SURVEY_FOOT = 1_200_000 / 3937
LENGTHS = {
    "mm": Length(1.0, 4, _metric("milli")),
    "cm": Length(10.0, 5, _metric("centi")),
    "m": Length(1e3, 6, _metric("")),
    "in": Length(25.4, 1, ("inch", "inches", "in.", '"', "''", "′′", "”")),
    "ft": Length(304.8, 2, ("feet",)),
    "px": Length(25.4 / 96, None, ("pixel", "pixels", "pix")),
    "pt": Length(25.4 / 72, None),
    "pc": Length(25.4 / 6, None),
    "dm": Length(100.0, 14, _metric("deci")),
    "µm": Length(1e-3, 13, ("μm", "um", "micron", "microns", *_metric("micro"))),
    "nm": Length(1e-6, 12),
    "ångström": Length(1e-7, 11),
    "dam": Length(1e4, 15),
    "hm": Length(1e5, 16),
    "km": Length(1e6, 7, _metric("kilo")),
    "gigametre": Length(1e12, 17),
    "µin": Length(25.4e-6, 8),
    "mil": Length(25.4e-3, 9, ("mils", "thou")),
    "yd": Length(914.4, 10, ("yard", "yards")),
    "mi": Length(1_609_344.0, 3, ("mile", "miles")),
    "survey ft": Length(_SURVEY_FOOT, 21),
    "survey in": Length(_SURVEY_FOOT / 12, 22),
    "survey yd": Length(_SURVEY_FOOT * 3, 23),
    "survey mi": Length(_SURVEY_FOOT * 5280, 24),
}
ANGLES = {"deg": ("degs", "degree", "degrees", "°"), "rad": ("rads", "radian", "radians")}
# What a clock column may count in. Only its period turns it into an angle.
CLOCKS = {
    "s": ("sec", "secs", "second", "seconds"),
    "ms": ("msec", "millisecond", "milliseconds"),
    "%": ("percent", "pct"),
}
# Those that cut files may be drawn in.
DRAWN = ("mm", "cm", "m", "in", "ft")

_OTHER_SPELLINGS = {unit: length.spellings for unit, length in LENGTHS.items()} | ANGLES | CLOCKS
SPELLINGS = {word: unit for unit, words in _OTHER_SPELLINGS.items() for word in (unit, *words)}


def unit_named(word: str) -> str:
    """The usual symbol for a known unit, and any other word as it is."""
    return SPELLINGS.get(word.strip().lower().removesuffix("."), word.strip())


def factor(unit: str, into: str) -> float:
    return LENGTHS[unit].millimetres / LENGTHS[into].millimetres
