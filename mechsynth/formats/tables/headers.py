"""What a column's name means."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

from mechsynth.formats.common import MOST_COLUMNS, listed, quoted
from mechsynth.formats.tables.cells import Cell
from mechsynth.units import ANGLES, CLOCKS, LENGTHS, SPELLINGS, unit_named
from mechsynth_core.errors import InputError

_NAMES = {
    "x": ("x", "px", "xd", "xp"),
    "y": ("y", "py", "yd", "yp"),
    "z": ("z", "pz", "zd", "zp"),
    "crank_deg": ("crank", "input", "servo", "psi", "ψ", "theta2", "θ2"),
    "coupler_deg": ("coupler", "theta", "θ", "theta3", "θ3"),
    "rocker_deg": ("rocker", "output", "follower", "phi", "φ", "ϕ", "theta4", "θ4"),
    "slider": ("slider",),
    "actuator": ("actuator", "cylinder"),
    "shock": ("shock", "damper"),
}
_MEANINGS = {name: column for column, names in _NAMES.items() for name in names}
_FILLERS = {"angle", "coordinate", "coord", "position", "pos", "target", "desired", "point"}
# A word that may follow the name of a slider, an actuator or a shock, and says no more than that.
_STROKES = {"travel", "displacement", "stroke", "extension", "compression"}
_PLAIN_ANGLES = (
    "angle", "ang", "rotation", "rot", "orientation", "tilt", "deg", "degrees",
    "lid", "hatch", "door", "flap",
)  # fmt: skip
_SUBSCRIPTS = str.maketrans("₂₃₄", "234")
_DIRECTION = re.compile(r"(cos|sin)e?(?:ine)?[ _(]*(?:theta|θ|coupler|angle|a|alpha|α)?\)?")
# Outside brackets these are more often part of a name.
_NAME_ENDINGS = {word: unit for word, unit in SPELLINGS.items() if word not in ("pt", "pc", "mi")}
_LONGEST_NAME = 100


def _words_of(text: str) -> set[str]:
    return set(text.split())


_TIMES = {"t", "time", "times", "timestamp", "elapsed", "zeit", "temps", "tiempo", "tempo"}
_TURNS = _words_of(
    "angle angles ang rotation rot orientation heading tilt yaw pitch roll phase direction "
    "cos sin deg rad alpha beta gamma"
) | set(_MEANINGS) - {"x", "y", "z", "slider", *_NAMES["actuator"], *_NAMES["shock"]}
# What is measured beside a position, but is no position. As `vx` or `force y`, it may have axes.
_MEASURES = _words_of(
    "v vel velocity speed omega acc accel acceleration jerk curvature force torque load "
    "pressure mass weight temperature current voltage power area mean min max median mode std "
    "stddev sd sigma err error residual tol tolerance likelihood confidence conf score quality "
    "visibility probability intensity"
)
_BOOKKEEPING = _words_of(
    "# i n no nr num number id idx index row line point pt step sample frame frames slice ch "
    "channel counter count track trial cycle label name marker note notes comment comments "
    "remark remarks description type tag layer color colour date unnamed distance dist length"
)


@lru_cache(4096)
def _parts(name: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """A name's words, and its units: there may be two, as in `x_mm (mm)`."""
    units = list[str]()
    text = name.strip("#' ").removeprefix('"')
    text = text.lstrip("% ") if re.match(r"% ?[xy]\b", text, re.IGNORECASE) else text
    while bracket := re.search(r"(?<!_)[(\[{]([^)\]}]*)[)\]}]\s*$|(°)$", text):
        unit = re.sub(r"^in (?=\w)", "", (bracket[1] or bracket[2] or "").strip().lower())
        units.append(unit_named(unit))
        text = text[: bracket.start()]
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|[XYZ]$)", " ", text).lower().replace("%", " % ")
    words = [word for word in re.split(r"""[\s_./:()\[\]{}"'-]+""", spaced) if word]
    ending = _NAME_ENDINGS.get(words[-1]) if len(words) > 1 else None
    if ending and not (ending in CLOCKS and words[-2] in _MEANINGS):
        units.append(ending)
        del words[-2 if words[-2] == "in" else -1 :]  # "x in mm"
    return tuple(words), tuple(dict.fromkeys(unit for unit in units if unit not in ("", "-")))


def _words(cell: Cell) -> tuple[str, ...]:
    return _parts(cell)[0] if isinstance(cell, str) and len(cell) <= _LONGEST_NAME else ()


def _units(name: str) -> tuple[str, ...]:
    return _parts(name[:_LONGEST_NAME])[1]


def unit_of(name: str) -> str:
    units = _units(name)
    known = [unit for unit in units if unit in SPELLINGS]
    if len(known) > 1:
        raise InputError(f"the column {quoted(name)} has two units: {listed(known[::-1])}")
    return next(iter(known or units), "")


def spellings(name: str) -> tuple[str, ...]:
    """How an option may refer to a column."""
    return name.lower(), re.sub(r"\s*([(\[{][^)\]}]*[)\]}]\s*|°)+$", "", name.lower()).strip("#% ")


def meaning(cell: Cell) -> str | None:
    """The quantity that a name gives plainly: a task's column, z, cos or sin."""
    if isinstance(cell, str) and (direction := _DIRECTION.fullmatch(cell.lower())):
        return direction[1]
    words = [word for word in _words(cell) if word not in _FILLERS]
    if len(words) == 2 and words[1] in _STROKES and words[0] not in _TURNS:
        words = words[:1]
    elif len(words) == 2 and words[1] in ("2", "3", "4"):  # theta_2
        words = ["".join(words)]
    return _MEANINGS.get(words[0].translate(_SUBSCRIPTS)) if len(words) == 1 else None


def is_plain_angle(cell: Cell) -> bool:
    """Whether a name says that its column is an angle, but not whose."""
    words = _words(cell)
    return words[:1] in [(word,) for word in _PLAIN_ANGLES] and words[1:] in ((), ("angle",))


def is_greek(name: str) -> bool:
    """Whether it is a bare θ, φ or ψ, which books use for different links."""
    return bool(set(_words(name)) & {"theta", "θ", "phi", "φ", "ϕ", "psi", "ψ"}) and not any(
        word.isdecimal() for word in _words(name)
    )


def markers(names: Sequence[Cell]) -> dict[str, dict[str, int]]:
    """The columns of each point that has a label, as `hip x`, `Foot/0/Y` and `x2` have."""
    found: dict[str, dict[str, int]] = {}
    for k, name in enumerate(names):
        words = [] if meaning(name) else list(_words(name))
        alone = [word for word in words if word in ("x", "y", "z")]
        if len(alone) == 1:
            readings = [(alone[0], " ".join(word for word in words if word != alone[0]))]
        else:
            text = " ".join(words)
            readings = [(text[:1], text[1:]), (text[-1:], text[:-1])]
            readings += [(word[0], text.replace(word, word[1:])) for word in words[1:][-1:]]
        for axis, label in readings:
            if axis in ("x", "y", "z"):
                found.setdefault(label, {}).setdefault(axis, k)
    return {label: axes for label, axes in found.items() if len(axes) > 1}


def is_header(cells: Sequence[Cell]) -> bool:
    cells = cells[:MOST_COLUMNS]
    return sum(bool(meaning(cell)) or is_plain_angle(cell) for cell in cells) >= 2 or bool(
        markers(cells)
    )


def is_measure(name: str) -> bool:
    unit = next(iter(_units(name)), "")
    rate_or_force = re.fullmatch(r".+/s.{0,2}|[km]?(n|n.?m|pa|g|v|a|w|hz)|rpm|lbf?", unit)
    return bool(_MEASURES & set(_words(name)) or (rate_or_force and unit not in LENGTHS))


def is_angle(name: str) -> bool:
    words = {word.rstrip("0123456789") for word in _words(name)}
    return bool(_TURNS & words or set(_units(name)) & set(ANGLES))


def is_bookkeeping(name: str) -> bool:
    return name == "#" or bool(_BOOKKEEPING & set(_words(name)) or clock(name))


def clock(name: str) -> str:
    """`%` if the column is a share of the cycle, `s` if it is any other time."""
    words, units = _parts(name[:_LONGEST_NAME])
    counted = {SPELLINGS.get(word) for word in (*words, *units) if word != "s" or word in units}
    if "%" in counted and not is_measure(name):
        return "%"
    return "s" if _TIMES & set(words) or counted & set(CLOCKS) else ""


def with_markers(above: list[Cell], header: list[str]) -> list[str]:
    """Join a row of marker names to the X, Y pairs under it, as in motion capture tables."""
    labels = [str(cell) for cell in above if cell != ""]
    follows = [name.lower() in ("y", "z") for name in header]
    if len(labels) == follows.count(False) and sum(follows) >= 2:
        counts = accumulate(not same_marker for same_marker in follows)
        return [f"{labels[count - 1]} {name}" for count, name in zip(counts, header, strict=True)]
    starts = [k for k, name in enumerate(header) if meaning(name) == "x"]
    if len(starts) < 2 or not all(above[k : k + 1] not in ([], [""]) for k in starts):
        return header
    names = header[: starts[0]]
    for start, end in pairwise([*starts, len(header)]):
        names += [f"{above[start]} {name}" for name in header[start:end]]
    return names


def listing(names: list[str]) -> str:
    """A sentence for the end of a message."""
    shown = [f"{k} {quoted(name)}" for k, name in enumerate(names, 1) if name]
    return f" The columns are {listed(shown, 40)}." if shown else ""
