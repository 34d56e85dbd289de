"""Deciding what each column is. One that could belong to the task is used, or stops the run."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from mechsynth.formats.common import Options, notice_unused, quoted
from mechsynth.formats.tables import cells, choice, headers
from mechsynth.formats.tables.choice import QUANTITIES, Source, Sources, spelled
from mechsynth.formats.tables.layout import Layout
from mechsynth.notices import Matters, notice
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.task import ANGLE_COLUMNS, STROKE_COLUMNS

_AXES = {"x", "y", "z"}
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
    names = layout.names
    chosen = Sources()
    if options.columns is not None:
        plain = ["x", "y"] if names == ["", ""] else names
        chosen = choice.chosen_sources(options.columns, plain, not layout.holds_numbers(0))
        _refuse_if_meant_by_name(chosen, names, options.columns)
    axes = _AXES & set(chosen)
    complete = len(axes) > 1 or (not axes and len(set(chosen) - {"cos", "sin", "x2", "y2"}) > 1)
    sources = chosen
    if not complete:
        # Too little for a task, as in y=-Y, so it amends what the table says.
        own = _named(names, chosen) if layout.has_header else _unnamed(layout, options, chosen)
        taken = {source.index for source in chosen.values()}
        sources = {name: each for name, each in own.items() if each.index not in taken} | chosen
    for one, other in (("cos", "sin"), ("x2", "y2")):
        if (one in sources) != (other in sources):
            raise InputError(f"the columns {one} and {other} go together.{headers.listing(names)}")
    if len(axes := _AXES & set(sources)) == 1:
        cause = f"the table has {min(axes)} without {'y' if 'x' in axes else 'x'}"
        raise InputError(f"{cause}. Name both with --columns.{headers.listing(names)}")
    if options.period is not None and "crank_deg" not in chosen:
        sources = _with_clock(sources, names)
    return Assignment(sources, guessed=not complete)


def _refuse_if_meant_by_name(chosen: Sources, names: list[str], option: str) -> None:
    """On the columns t, x, y, the list x,y would take t for x."""
    count = len(choice.in_turn(option))
    own = {headers.meaning(name): k for k, name in reversed(list(enumerate(names)))}
    if count and all(name in own for name in chosen) and any(own[n] >= count for n in chosen):
        by_name = {name: replace(each, index=own[name], unit="") for name, each in chosen.items()}
        raise InputError(
            f"--columns {option} names the first columns in turn, but later columns have these "
            f"names. {spelled(by_name)} picks them.{headers.listing(names)}"
        )


def _named(names: list[str], chosen: Sources) -> Sources:
    meanings = _meanings(names, chosen)
    known = [(name, k) for k, name in enumerate(meanings) if name and name not in chosen]
    sources = _sources(names, dict(known))
    if len(sources) < len(known):
        raise InputError(several_points(names))
    points = _points(names)
    if not _AXES & set(meanings) and len(sources) < (4 if "cos" in sources else 2):
        if not points or (len(points) > 1 and not _is_pose(points, 2)):
            raise InputError(several_points(names))
        sources |= _sources(names, points.pop(min(points)))
    if _is_pose(points, 1) and "x" in sources and not {"coupler_deg", "cos"} & {*sources, *chosen}:
        sources |= {f"{axis}2": each for axis, each in _sources(names, *points.values()).items()}
    return sources


def _meanings(names: list[str], chosen: Sources) -> list[str | None]:
    """Some names of angles mean what their company suggests. A notice says how they were read."""
    meanings = list(map(headers.meaning, names))
    taken = {source.index for source in chosen.values()}
    free = [k for k in range(len(names)) if k not in taken]
    angles = [k for k in free if meanings[k] in ANGLE_COLUMNS or headers.is_plain_angle(names[k])]
    vague = [k for k in angles if not meanings[k] or headers.is_greek(names[k])]
    known = {*meanings, *chosen}
    if _AXES & known or _points(names):
        guessed = _beside_points(names, [k for k in vague if not meanings[k]], known)
    elif len(angles) == 1 and vague and known & {"slider", *STROKE_COLUMNS}:
        guessed = {vague[0]: "rocker_deg" if known & {*STROKE_COLUMNS} else "crank_deg"}
        notice(f"{quoted(names[vague[0]])} is read as {guessed[vague[0]]}. --columns changes that")
    elif len(angles) == 2 and not (chosen or known & {*STROKE_COLUMNS}):
        guessed = _input_and_output(names, angles, vague)
    else:
        guessed = {}
    for k in vague:
        if k not in guessed and meanings[k] in {"coupler_deg", "rocker_deg"} - {*chosen}:
            said = f"{quoted(names[k])} is read as {meanings[k]}, as in the paper"
            notice(f"{said}. --columns changes that")
    return [guessed.get(k, meaning) for k, meaning in enumerate(meanings)]


def _beside_points(names: list[str], plain: list[int], known: set[str | None]) -> dict[int, str]:
    if len(plain) != 1 or known & {"coupler_deg", "cos", "x2"}:
        return {}
    notice(f"{quoted(names[plain[0]])} is read as the angle of the body that has the point")
    return {plain[0]: "coupler_deg"}


def _input_and_output(names: list[str], angles: list[int], vague: list[int]) -> dict[int, str]:
    """In the order in which they stand. With a ψ, Greek letters keep the paper's meanings."""
    meanings = {k: headers.meaning(names[k]) for k in angles}
    stated = {k: meanings[k] for k in angles if k not in vague}
    left = [name for name in ("crank_deg", "rocker_deg") if name not in stated.values()]
    is_the_papers = "crank_deg" in (meanings[k] for k in vague) and all(meanings.values())
    if not vague or len(left) != len(vague) or is_the_papers:
        return {}
    guessed = dict(zip(vague, left, strict=True))
    name_of = {role: quoted(names[k]) for k, role in {**stated, **guessed}.items()}
    notice(
        f"{name_of['crank_deg']} is read as the input's angle, and {name_of['rocker_deg']} as the "
        "output's. --columns changes that"
    )
    return guessed


def _sources(names: list[str], columns: dict[str, int]) -> Sources:
    return {
        quantity: Source(k, "" if quantity in ("cos", "sin") else headers.unit_of(names[k]))
        for quantity, k in columns.items()
    }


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


def several_points(names: list[str]) -> str:
    example = ""
    if points := _points(names):
        label, axes = points.popitem()
        example = f" For example, {spelled(_sources(names, axes))} takes {quoted(label)}."
    return (
        "it is not clear which columns hold the point. Pick them by number or name, with "
        f"--columns x=A,y=B.{example} For one point relative to another, write x=A-C,y=B-D. For a "
        f"body that is given by two points, write x=A,y=B,x2=C,y2=D.{headers.listing(names)}"
    )


def _unnamed(layout: Layout, options: Options, chosen: Sources) -> Sources:
    names = layout.names
    numeric = [k for k in range(len(names)) if layout.holds_numbers(k)]
    if len(numeric) < 2:
        raise InputError(f"row {layout.body[0][0]}: a task needs two columns of numbers")
    if not _AXES & set(chosen):
        numeric = sorted(set(numeric) - {source.index for source in chosen.values()})
    quantities = ""
    if len(numeric) == 2 and not any(names):
        quantities = "xy"
    elif len(numeric) == 3 and not any(names):
        quantities = "xyz" if options.plane else _of_three(list(map(layout.column, numeric)))
    if not quantities:
        cause = "the header does not name x and y" if any(names) else "they have no names"
        message = (
            f"there are {len(numeric)} columns of numbers, and {cause}. Name them in turn, as in "
            f"--columns x,y,-,crank. A dash skips a column. A name is {QUANTITIES}."
        )
        if len(numeric) == 4:
            message += " If each row holds two points of the path, write x,y,x,y."
        if len(numeric) > len(layout.body):
            message += " If one row is x and one is y, add --transpose."
        raise InputError(message + headers.listing(names))
    sources = {name: Source(k) for name, k in zip(quantities, numeric, strict=True) if name != "-"}
    if quantities != "xy":
        notice(f"the three columns have no names, and are read as {spelled(sources)}")
    return sources


def _of_three(written: list[list[cells.Cell]]) -> str:
    """Numbered points, or points in a coordinate plane, if the columns allow nothing else."""
    columns = []
    for column in written:
        mark = cells.decimal_mark(column, ",") or "."
        with suppress(InputError):
            columns.append([cells.parse(cell, mark)[0] for cell in column])
    if len(columns) < 3 or len(columns[0]) < 3 or not np.isfinite(columns).all():
        return ""
    first, _, third = columns
    constant = [np.ptp(values) == 0 for values in columns]
    timing = not constant[2] and ((np.diff(third) >= 0).all() or (np.diff(third) <= 0).all())
    numbered = first[0] in (0, 1) and (np.diff(first) == 1).all()
    if timing or [*constant, numbered].count(True) != 1:
        return ""
    return "-xy" if numbered else "xyz"


def _with_clock(sources: Sources, names: list[str]) -> Sources:
    """With a period, the crank follows the column of time."""
    free = set(range(len(names))) - {source.index for source in sources.values()}
    clocks = [k for k in free if headers.clock(names[k])]
    frames = [k for k in free if "frame" in names[k].lower()]
    if "crank_deg" in sources and not clocks:
        return sources
    if "crank_deg" in sources or len(clocks or frames) != 1:
        others = {name: each for name, each in sources.items() if name != "crank_deg"}
        raise InputError(
            f"--period needs a column of time. Pick it with {spelled(others)},time=COLUMN."
            f"{headers.listing(names)}"
        )
    (k,) = clocks or frames
    return sources | {"crank_deg": Source(k, headers.clock(names[k]) or "s")}


def account_for_the_rest(layout: Layout, assignment: Assignment) -> None:
    names = layout.names
    sources = assignment.sources
    others = sorted(set(range(len(names))) - assignment.used)
    unused = [k for k in others if names[k] or any(cell != "" for cell in layout.column(k))]
    places = {k for axes in _points(names).values() for k in axes.values()}
    axes = {k for each in headers.markers(names).values() for k in each.values()}
    for k in unused if assignment.guessed else []:
        if k in places and layout.holds_numbers(k):
            plain = {name: each for name, each in sources.items() if name[-1] != "2"}
            raise InputError(f"{several_points(names)} {spelled(plain)} leaves the others out.")
        if k not in axes and _could_be_prescribed(layout, k):
            name = f" {quoted(names[k])}" if names[k] else ""
            raise InputError(
                f"column {k + 1}{name} holds data, but its meaning is not known. To use it, add "
                f"{spelled(sources)},NAME={k + 1}, where NAME is {QUANTITIES}. To leave it out, "
                f"add {spelled(sources)}"
            )
    notice_unused([quoted(names[k]) if names[k] else f"column {k + 1}" for k in unused])
    clocks = [k for k in unused if headers.clock(names[k]) and layout.holds_numbers(k)]
    if clocks and "crank_deg" not in sources:
        notice(
            f"the times in {quoted(names[clocks[0]])} are not used. To make the crank follow them, "
            "add --period with the time of one turn. A negative period turns it clockwise",
            Matters.ADVICE,
        )


def _could_be_prescribed(layout: Layout, k: int) -> bool:
    name = layout.names[k]
    if headers.is_measure(name):
        return False
    column = layout.column(k)
    if headers.is_angle(name) or headers.meaning(name):
        return any(cell == cells.DATE or re.search(r"\d", str(cell)) for cell in column)
    if len(column) == 1 and not name:  # a whole list that was taken for one point
        return any(map(str.isdigit, str(column[0])))
    if headers.is_bookkeeping(name) or len(set(column)) == 1:
        return False
    with suppress(ValueError):
        return not (np.diff(np.array(column, dtype=float)) == 1).all()  # unless it counts rows
    return any(cells.is_numeric(cell) or _GARBLED.fullmatch(str(cell)) for cell in column)
