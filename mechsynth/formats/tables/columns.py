"""Deciding what each column is. One that could belong to the task is used, or stops the run."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from mechsynth.formats.common import notice_unused, quoted
from mechsynth.formats.options import Options
from mechsynth.formats.tables import cells, choice, headers
from mechsynth.formats.tables.choice import QUANTITIES, Source, Sources, spelled
from mechsynth.formats.tables.layout import Layout
from mechsynth.notices import notice
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError

# Labels that say no more than "one point and another".
_PLAIN_LABEL = re.compile(r"(p|pt|point)? ?[012abpq]?")
# Two numbers in one cell, or one with a unit that is not known; but not a date.
_GARBLED = re.compile(r"[-+]?\d[-+\d.,eE]*+ +([-+]?[\d.,]+|[^\W\d]+)")


@dataclass(frozen=True)
class Assignment:
    """`guessed` says that the table, not the option, gave the sources."""

    sources: Sources
    guessed: bool

    @property
    def used(self) -> set[int]:
        pairs = ((source.index, source.origin) for source in self.sources.values())
        return {k for pair in pairs for k in pair if k is not None}


def assign(layout: Layout, options: Options) -> Assignment:
    names, chosen = layout.names, Sources()
    if options.columns is not None:
        plain = ["x", "y"] if names == ["", ""] else names
        chosen = choice.chosen_sources(options.columns, plain, not layout.holds_numbers(0))
        _refuse_if_meant_by_name(chosen, names, options.columns)
    axes = {"x", "y", "z"} & set(chosen)
    complete = len(axes) > 1 or (not axes and len(set(chosen) - {"cos", "sin", "x2", "y2"}) > 1)
    if complete:
        sources = chosen
    else:
        # Too little for a task, as in y=-Y, so it amends what the table says.
        own = _named(names, chosen) if layout.has_header else _unnamed(layout, options, chosen)
        taken = {source.index for source in chosen.values()}
        sources = {name: each for name, each in own.items() if each.index not in taken} | chosen
    for pair in (("cos", "sin"), ("x2", "y2")):
        if (pair[0] in sources) != (pair[1] in sources):
            raise InputError(f"{' and '.join(pair)} go together.{headers.listing(names)}")
    if len(axes := {"x", "y", "z"} & set(sources)) == 1:
        lacks = "y" if "x" in axes else "x"
        raise InputError(
            f"there is {axes.pop()} without {lacks}: use --columns.{headers.listing(names)}"
        )
    return Assignment(_with_clock(sources, chosen, names, options.period), not complete)


def _refuse_if_meant_by_name(chosen: Sources, names: list[str], option: str) -> None:
    """On the columns t, x, y, the list x,y would take t for x."""
    count = len(choice.in_turn(option))
    own = {headers.meaning(name): k for k, name in reversed(list(enumerate(names)))}
    if count and all(name in own for name in chosen) and any(own[n] >= count for n in chosen):
        by_name = {name: replace(each, index=own[name], unit="") for name, each in chosen.items()}
        raise InputError(
            f"--columns {option} goes through the columns in turn, and stops before those that "
            f"have these names. {spelled(by_name)} picks them.{headers.listing(names)}"
        )


def _named(names: list[str], chosen: Sources) -> Sources:
    known = [(k, name) for k, text in enumerate(names) if (name := headers.meaning(text))]
    known = [(k, name) for k, name in known if name not in chosen]
    sources = {name: _source(names, k, name) for k, name in known}
    if len(sources) < len(known):
        raise InputError(several_points(names))
    for k, name in known:
        if names[k].lower().startswith(("theta", "θ", "phi", "φ")):
            notice(f"{quoted(names[k])} is read as {name}, as in the paper; --columns changes that")
    points = _points(names)
    placed = bool({"x", "y", "z"} & set(map(headers.meaning, names)))
    if not placed and len(sources) < 2 + 2 * ("cos" in sources):
        if not points or (len(points) > 1 and not _is_pose(points, 2)):
            raise InputError(several_points(names))
        sources |= _marker(names, points.pop(min(points)))
    if _is_pose(points, 1) and "x" in sources and not {"coupler_deg", "cos"} & {*sources, *chosen}:
        sources |= {f"{axis}2": each for axis, each in _marker(names, *points.values()).items()}
    return sources


def _source(names: list[str], k: int, quantity: str) -> Source:
    return Source(k, "" if quantity in ("cos", "sin") else headers.unit_of(names[k]))


def _points(names: list[str]) -> dict[str, dict[str, int]]:
    labelled = headers.markers(names)
    # Beside velocities, ax and ay are accelerations.
    measures = {"a"} if "v" in labelled and "x" in map(headers.meaning, names) else set()
    return {
        label: axes
        for label, axes in labelled.items()
        if not (label in measures or headers.is_measure(label))
        and not any(headers.is_measure(names[k]) for k in axes.values())
    }


def _is_pose(points: dict[str, dict[str, int]], count: int) -> bool:
    return len(points) == count and all(
        _PLAIN_LABEL.fullmatch(label) and {"x", "y"} <= set(axes) for label, axes in points.items()
    )


def _marker(names: list[str], axes: dict[str, int]) -> Sources:
    return {axis: _source(names, k, axis) for axis, k in axes.items()}


def several_points(names: list[str]) -> str:
    points = list(_points(names).items())
    example = ""
    if points:
        example = f" {spelled(_marker(names, points[-1][1]))} takes {quoted(points[-1][0])}."
    return (
        "several columns could be the same quantity, or none is, as in a table of many markers. "
        f"Choose by number or name with --columns x=A,y=B.{example} x=A-C,y=B-D is one marker "
        "relative to another, and x=A,y=B,x2=C,y2=D a pose given by two."
        f"{headers.listing(names)}"
    )


def _unnamed(layout: Layout, options: Options, chosen: Sources) -> Sources:
    names, taken = layout.names, {source.index for source in chosen.values()}
    numeric = [k for k in range(len(names)) if layout.holds_numbers(k)]
    if len(numeric) < 2:
        raise InputError(
            f"row {layout.body[0][0]}: a task needs two columns of numbers, such as x and y"
        )
    if not {"x", "y", "z"} & set(chosen):
        numeric = [k for k in numeric if k not in taken]
    quantities = ""
    if len(numeric) == 2 and not any(names):
        quantities = "xy"
    elif len(numeric) == 3 and not any(names):
        quantities = "xyz" if options.plane else _of_three(*(_values(layout, k) for k in numeric))
    if not quantities:
        cause = "the header does not name x and y" if any(names) else "they have no names"
        wide = " If each row is a quantity, add --transpose." * (len(numeric) > len(layout.body))
        several = " x,y,x,y reads two points from a row." * (len(numeric) == 4)
        raise InputError(
            f"there are {len(numeric)} columns of numbers and {cause}. Say with --columns what "
            f"each is, in turn and with commas between: {QUANTITIES}, or - to skip it."
            f"{several}{wide}{headers.listing(names)}"
        )
    sources = {name: Source(k) for name, k in zip(quantities, numeric, strict=True) if name != "-"}
    if quantities != "xy":
        notice(f"the three columns have no names, and are read as {spelled(sources)}")
    return sources


def _of_three(first: Floats, second: Floats, third: Floats) -> str:
    """Numbered points, or points in a coordinate plane, if the columns allow nothing else."""
    columns = first, second, third
    if len(first) < 3 or not np.isfinite(columns).all():
        return ""
    constant = [np.ptp(values) == 0 for values in columns]
    timing = not constant[2] and ((np.diff(third) >= 0).all() or (np.diff(third) <= 0).all())
    numbered = first[0] in (0, 1) and (np.diff(first) == 1).all()
    if timing or sum(constant) + numbered != 1:
        return ""
    return "-xy" if numbered else "xyz"


def _values(layout: Layout, k: int) -> Floats:
    """Roughly: enough to see whether a column is constant or counts. NaN for any other cell."""
    column = layout.column(k)
    mark = cells.decimal_mark(column, ",") or "."
    values = np.full(len(column), np.nan)
    for row, cell in enumerate(column):
        if cells.is_numeric(cell) and str(cell).lower().strip("+-") not in ("nan", "inf"):
            values[row] = cells.parse(cell, mark)[0]
    return values


def _with_clock(
    sources: Sources, chosen: Sources, names: list[str], period: float | None
) -> Sources:
    """With a period, the crank follows the column of time."""
    if period is None or "crank_deg" in chosen:
        return sources
    taken = {source.index for source in sources.values()}
    clocks = [k for k, name in enumerate(names) if headers.clock(name) and k not in taken]
    frames = [k for k, name in enumerate(names) if "frame" in name.lower() and k not in taken]
    if "crank_deg" in sources and not clocks:
        return sources
    if "crank_deg" in sources or len(clocks or frames) != 1:
        others = {name: each for name, each in sources.items() if name != "crank_deg"}
        raise InputError(
            f"--period needs to know which column is the time: {spelled(others)},time=COLUMN."
            f"{headers.listing(names)}"
        )
    (k,) = clocks or frames
    return sources | {"crank_deg": Source(k, headers.clock(names[k]) or "s")}


def account_for_the_rest(layout: Layout, assignment: Assignment) -> None:
    names, sources, used = layout.names, assignment.sources, assignment.used
    unused = [k for k, name in enumerate(names) if k not in used]
    unused = [k for k in unused if names[k] or any(cell != "" for cell in layout.column(k))]
    places = {k for axes in _points(names).values() for k in axes.values()}
    axes = {k for each in headers.markers(names).values() for k in each.values()}
    for k in unused if assignment.guessed else []:
        if k in places and layout.holds_numbers(k):
            plain = {name: each for name, each in sources.items() if name[-1] != "2"}
            raise InputError(f"{several_points(names)} {spelled(plain)} leaves the others out.")
        if k not in axes and _could_be_prescribed(layout, k):
            raise InputError(
                f"column {k + 1}{f' {quoted(names[k])}' * bool(names[k])} holds data, but is not "
                f"understood. Use it with {spelled(sources)},NAME={k + 1}, where NAME is "
                f"{QUANTITIES}; or leave it out with {spelled(sources)}"
            )
    notice_unused([quoted(names[k]) if names[k] else f"column {k + 1}" for k in unused])
    clocks = [k for k in unused if headers.clock(names[k]) and layout.holds_numbers(k)]
    if clocks and "crank_deg" not in sources:
        notice(
            f"the path has no timing. For the crank to follow {quoted(names[clocks[0]])}, give "
            "--period with as much of that as one turn takes (negative to turn clockwise)"
        )


def _could_be_prescribed(layout: Layout, k: int) -> bool:
    name = layout.names[k]
    if headers.is_measure(name):
        return False
    column = layout.column(k)
    if headers.is_angle(name) or headers.meaning(name):
        return any(any(map(str.isdigit, str(cell))) for cell in column)
    if len(column) == 1 and not name:  # a whole list that was taken for one point
        return any(map(str.isdigit, str(column[0])))
    if headers.is_bookkeeping(name) or len(set(column)) == 1:
        return False
    with suppress(ValueError):
        return not (np.diff(np.array(column, dtype=float)) == 1).all()  # unless it counts rows
    return any(cells.is_numeric(cell) or _GARBLED.fullmatch(str(cell)) for cell in column)
