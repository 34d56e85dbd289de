"""The `columns` option: reading it, and spelling one out for a message."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from mechsynth.formats.common import quoted
from mechsynth.formats.tables import headers
from mechsynth.formats.tables.cells import tidy
from mechsynth.units import ANGLES, CLOCKS, LENGTHS
from mechsynth_core.errors import InputError

QUANTITIES = (
    "x, y, z, crank, coupler, rocker, slider, actuator, shock, time, percent, x2, y2, cos or sin"
)
_SKIPS = ("", "-", "_", "*", "skip", "ignore", "index", "notes")
_POSE_POINTS = {f"{axis}{k}": axis + "2" * (k == 2) for axis in "xyz" for k in (1, 2)}


@dataclass(frozen=True)
class Source:
    """Where a quantity comes from: a table's column, less another if there is an origin."""

    index: int
    unit: str = ""
    origin: int | None = None
    negated: bool = False


Sources = dict[str, Source]


def in_turn(option: str | None) -> list[str]:
    """The names in an option that goes through the columns in turn; none for one that picks."""
    return [] if option is None or "=" in option else [each.strip() for each in option.split(",")]


def chosen_sources(option: str, names: list[str], labelled: bool) -> Sources:
    """`x,-y,-,crank` names the columns in turn. `x=4,y=ankle y - hip y` picks and subtracts.

    If the rows are `labelled`, a list in turn need not skip the labels.
    """
    items = [part.strip() for part in tidy(option).split(",")]
    first = 1 if labelled and items[0].lower() not in _SKIPS and len(items) < len(names) else 0
    sources = Sources()
    for position, item in enumerate(items, first):
        target, picks, where = (part.strip() for part in item.partition("="))
        if target.lower() in _SKIPS:
            continue
        quantity, unit = _quantity(target.removeprefix("-"))
        index, origin, negated = _picked(where, names) if picks else (position, None, False)
        if index >= len(names):
            raise InputError(f"--columns names {index + 1} columns, but there are {len(names)}")
        if quantity in sources:
            raise InputError(f"--columns gives {quantity} twice")
        unit = _unit(quantity, unit, names[index])
        sources[quantity] = Source(index, unit, origin, negated != target.startswith("-"))
    return sources


def _quantity(target: str) -> tuple[str, str]:
    if target.lower() in _POSE_POINTS:
        return _POSE_POINTS[target.lower()], ""
    if (quantity := headers.meaning(target)) and not target.startswith("-"):
        return quantity, headers.unit_of(target)
    if clock := headers.clock(target):
        return "crank_deg", clock
    raise InputError(f"in --columns, {quoted(target)} is none of {QUANTITIES}, and is not a dash")


def _unit(quantity: str, declared: str, name: str) -> str:
    """The option may correct a header's unit, but cannot make an angle of a time or a length."""
    if quantity in ("cos", "sin"):
        return ""
    if quantity == "crank_deg" and not headers.is_angle(name) and (clock := headers.clock(name)):
        return clock if declared not in CLOCKS or declared == "s" else declared
    if declared and headers.meaning(name) == quantity:
        return declared
    own = headers.unit_of(name)
    return own if not declared or (own in LENGTHS and declared not in LENGTHS) else declared


def _picked(where: str, names: list[str]) -> tuple[int, int | None, bool]:
    if (index := _find(where, names)) is not None:
        return index, None, False
    if where.startswith("-") and (index := _find(where[1:], names)) is not None:
        return index, None, True
    for dash in re.finditer("-", where):
        index, origin = _find(where[: dash.start()], names), _find(where[dash.end() :], names)
        if index is not None and origin is not None:
            return index, origin, False
    raise InputError(
        f"in --columns, {quoted(where)} is not one column, its negative, or the difference of two. "
        f"For other arithmetic, use --scale or --flip-y.{headers.listing(names)}"
    )


def _find(word: str, names: list[str]) -> int | None:
    if not (word := word.strip()):
        return None
    if word.isdecimal():
        return int(word) - 1 if len(word) < 9 and 1 <= int(word) <= len(names) else None
    found = [k for k, name in enumerate(names) if name == word]
    found = found or [k for k, name in enumerate(names) if word.lower() in headers.spellings(name)]
    return found[0] if len(found) == 1 else None


def spelled(sources: Mapping[str, Source]) -> str:
    """The option that gives these sources."""
    items = []
    for quantity, source in sources.items():
        name = quantity.removesuffix("_deg")
        if source.unit in CLOCKS:
            name = "percent" if source.unit == "%" else "time"
        elif source.unit in ANGLES:
            name += f"_{source.unit}"
        sign = "-" if source.negated else ""
        less = "" if source.origin is None else f"-{source.origin + 1}"
        items.append(f"{sign}{name}={source.index + 1}{less}")
    return f"--columns {','.join(items)}"
