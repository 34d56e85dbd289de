"""What a column's name means, and the `columns` option that overrides it."""

import re
from dataclasses import dataclass

from mechsynth_core.errors import InputError
from mechsynth_core.formats.common import quoted
from mechsynth_core.formats.tables.cells import Cell
from mechsynth_core.synthesis.task import COLUMNS

_NAMES = {
    "x": ("x", "px", "xd", "xp"),
    "y": ("y", "py", "yd", "yp"),
    "crank_deg": ("crank", "input", "psi", "ψ"),
    "coupler_deg": ("coupler", "theta", "θ"),
    "rocker_deg": ("rocker", "output", "follower", "phi", "φ"),
}
_MEANINGS = {name: column for column, names in _NAMES.items() for name in names}
_FILLERS = {"angle", "coordinate", "coord", "position", "pos", "target", "desired", "point"}
_UNIT_NAMES = {
    "deg": ("deg", "degs", "degree", "degrees", "°"),
    "rad": ("rad", "rads", "radian", "radians"),
    "mm": ("mm", "millimetres", "millimeters"),
    "cm": ("cm", "centimetres", "centimeters"),
    "m": ("m", "metres", "meters"),
    "in": ("in", "inch", "inches"),
    "ft": ("ft", "feet"),
    "px": ("px", "pixel", "pixels"),
}
UNITS = {name: unit for unit, names in _UNIT_NAMES.items() for name in names}


@dataclass(frozen=True)
class Source:
    """Where a task's column comes from: a table's column, less another if there is an origin."""

    index: int
    unit: str = ""
    origin: int | None = None


def meaning(cell: Cell) -> tuple[str, str] | None:
    """The task's column that a header names, and its unit."""
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    name, unit = split_unit(cell)
    words = [word for word in re.split(r"[\s_./-]+", name) if word and word not in _FILLERS]
    if len(words) > 1 and words[-1] in UNITS and not unit:
        unit = UNITS[words.pop()]
        words = words[:-1] if words[-1] == "in" else words  # "x in mm"
    column = _MEANINGS.get(words[0]) if len(words) == 1 else None
    return (column, unit) if column else None


def split_unit(cell: str) -> tuple[str, str]:
    text = cell.lower().strip("#%'\" ")
    if bracket := re.search(r"[(\[{]([^)\]}]*)[)\]}]$|(°)$", text):
        unit = (bracket[1] or bracket[2] or "").strip()
        return text[: bracket.start()], UNITS.get(unit, unit)
    return text, ""


def is_header(cells: list[Cell]) -> bool:
    return sum(meaning(cell) is not None for cell in cells) >= 2


def with_markers(above: list[Cell], header: list[str]) -> list[str]:
    """Join a row of marker names to the X, Y pairs under it, as in motion capture tables."""
    markers = [str(cell) for cell in above if cell != ""]
    follows = [name.lower() in ("y", "z") for name in header]
    if len(markers) != follows.count(False) or sum(follows) < 2:
        return header
    names, position = [], -1
    for name, same_marker in zip(header, follows, strict=True):
        position += not same_marker
        names.append(f"{markers[position]} {name}")
    return names


def listing(names: list[str]) -> str:
    shown = ", ".join(f"{k} {quoted(name)}" for k, name in enumerate(names[:40], 1) if name)
    return f" The columns are {shown}." if shown else ""


def chosen_sources(option: str, names: list[str]) -> dict[str, Source]:
    """`x,y,-,crank` names the columns in turn. `x=4,y=ankle y - hip y` picks and subtracts."""
    sources = {}
    for position, item in enumerate(part.strip() for part in option.split(",")):
        target, picks, where = (part.strip() for part in item.partition("="))
        if target.lower() in ("", "-", "_", "*", "skip", "ignore", "index", "notes"):
            continue
        if (named := meaning(target)) is None:
            raise InputError(f"--columns: {quoted(target)} is none of {', '.join(COLUMNS)} or -")
        index, origin = _difference(where, names) if picks else (position, None)
        if index >= len(names):
            raise InputError(f"--columns names {index + 1} columns, but there are {len(names)}")
        if named[0] in sources:
            raise InputError(f"--columns gives {named[0]} twice")
        own = meaning(names[index])
        unit = named[1] or (own[1] if own else split_unit(names[index])[1])
        sources[named[0]] = Source(index, unit, origin)
    return sources


def _difference(where: str, names: list[str]) -> tuple[int, int | None]:
    if (index := _find(where, names)) is not None:
        return index, None
    for dash in re.finditer("-", where):
        index, origin = _find(where[: dash.start()], names), _find(where[dash.end() :], names)
        if index is not None and origin is not None:
            return index, origin
    raise InputError(
        f"--columns: {quoted(where)} is not one column of {len(names)}.{listing(names)}"
    )


def _find(word: str, names: list[str]) -> int | None:
    word = word.strip().lower()
    if word.isdecimal():
        return int(word) - 1 if 1 <= int(word) <= len(names) else None
    found = [
        k for k, name in enumerate(names) if word in (name.lower(), split_unit(name)[0].strip())
    ]
    return found[0] if len(found) == 1 else None
