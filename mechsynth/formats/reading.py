"""`read_task`: one way in for tables and drawings."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any

from mechsynth.formats import adjusting, common
from mechsynth.formats.common import MOST_BYTES, MOST_ROWS, Options, refuse_over
from mechsynth.formats.drawings.curves import Drawing, choose
from mechsynth.formats.planes import PLANES
from mechsynth.formats.sources.decoding import decode
from mechsynth.formats.sources.text import text_grid
from mechsynth.formats.sources.typed import array_grid, object_grid
from mechsynth.formats.tables.cells import Grid
from mechsynth.formats.tables.grid import grid_task
from mechsynth.formats.tables.layout import find_layout
from mechsynth_core import errors
from mechsynth_core.errors import InputError, require_choice, require_flag, require_type
from mechsynth_core.tasks.task import Task

DRAWING_POINTS = 24
_NUMBER, _HEAD = re.compile(r"(?<![\w.])\d+"), 50_000
# Files that cannot be read, by their first bytes.
_OTHER_KINDS: dict[bytes | tuple[bytes, ...], str] = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file. Save it as xlsx or CSV",
    b"AC10": "a DWG drawing. Save it as DXF",
    b"%PDF": "a PDF. Save the curve as SVG or DXF",
    (b"\x89PNG", b"\xff\xd8\xff"): "a picture. Trace the curve, and save it as SVG or DXF",
    b"\x1f\x8b": "compressed. Unpack it first",
}


def read_task(
    source: Any,
    *,
    columns: str | Sequence[str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    curve: int | str | None = None,
    points: int | None = None,
    order: bool = False,
    transpose: bool = False,
    plane: str | None = None,
    period: float | None = None,
    cycle: int | None = None,
    flip_y: bool = False,
    scale: float | str | None = None,
) -> Task:
    """Read a task from a file, pasted text, an array, a list, a mapping or a data frame.

    A file may be a table (CSV, spaced text, xlsx, ods, npy), a list of points (typed, JSON or code)
    or a drawing (DXF, SVG). A string is taken as pasted text if it has a line break, or if it is a
    line of numbers that names no file.

    columns: names a table's columns in turn ("x,y,-,crank_deg"), or picks some ("x=3,y=-4").
    sheet, decimal, encoding: are needed only where the file leaves them open.
    curve: chooses one of several curves, by its number, name, layer or group.
    points: takes so many evenly spaced points along the path. A drawing gives 24 by default.
    order: sorts shuffled points into their order along the path.
    transpose: swaps the table's rows and columns, as for a row of x above a row of y.
    plane: views 3D points in the plane "xy", "xz" or "yz".
    period: turns the crank once in so much of the time column. A negative period is clockwise.
    cycle: takes one cycle of a motion that repeats. The first cycle is 1.
    flip_y: turns the task upside down, for a y that points down as in a video.
    scale: is a factor, or a true size: "0.25mm" for each unit of the file, or "100mm/350px".

    Notices go to the "mechsynth" logger, which prints them on standard error by default.
    """
    require_choice("decimal", decimal, (None, ".", ","))
    require_choice("plane", plane, (None, *PLANES))
    require_type("sheet", sheet, Integral | str | None, "a sheet's name")
    require_type("encoding", encoding, str | None, "an encoding's name")
    require_type("curve", curve, Integral | str | None, "a number or a name")
    if points is not None and errors.require_integer("points", points, 2) > MOST_ROWS:
        raise InputError(f"points must be at most {MOST_ROWS:,}, not {points:,}")
    if period is not None and (period := errors.require_number("period", period)) == 0:
        raise InputError("period must not be 0")
    cycle = None if cycle is None else errors.require_integer("cycle", cycle, 1)
    order = require_flag("order", order)
    transpose = require_flag("transpose", transpose)
    flip_y = require_flag("flip_y", flip_y)
    options = Options(_listed(columns), transpose, sheet, decimal, encoding, curve, plane, period)
    path = _path(source)
    with common.naming(path):
        task, is_line = _as_task(_take(path or source, options), options)
        origin = path or task.source
        task = adjusting.one_cycle(task, cycle)
        task = task if is_line else adjusting.in_order(task, order)
        if is_line or points:
            task = adjusting.resampled(task, points or DRAWING_POINTS, is_line)
        task = adjusting.flipped(task) if flip_y else task
        task = task if scale is None else adjusting.scaled(task, scale)
    return replace(task, source=origin)


def first_rows(path: Path, count: int, **options: Any) -> list[list[str]]:
    """A table's column names and first rows, even if it is no task. A drawing has none.

    `options` are those of `read_task`. Only those that say where the cells are have an effect.
    """
    kept = {name: options.get(name) for name in ("transpose", "sheet", "decimal", "encoding")}
    grid_options = Options(columns=None, curve=None, plane=None, period=None, **kept)  # type: ignore[arg-type]
    if not isinstance(grid := _take(path, grid_options), Grid):
        return []
    layout = find_layout(grid, grid_options)
    columns = [[name, *layout.column(k)[:count]] for k, name in enumerate(layout.names)]
    return [list(map(str, row)) for row in zip(*columns, strict=True)]


def _listed(columns: Any) -> str | None:
    try:
        return columns if columns is None or isinstance(columns, str) else ",".join(columns)
    except TypeError:
        raise InputError("columns must be text such as 'x,y,crank', or a list of names") from None


def _path(source: object) -> Path | None:
    if not isinstance(source, str | os.PathLike) or (isinstance(source, str) and _is_text(source)):
        return None
    # Path.expanduser would raise an error for Excel's ~$book.xlsx.
    return Path(os.path.expanduser(errors.require_path("source", source)))  # noqa: PTH111


def _is_text(source: str) -> bool:
    if re.search("[\r\n]", source) or not source.strip():
        return True
    numbers = len(re.findall(r"[\d.\"f][\s,;)\]}]", source + " "))
    return numbers >= 4 and not re.search(r"\.[a-zA-Z]\w+$", source) and not os.path.lexists(source)


def _take(source: Any, options: Options) -> Task | Grid | Drawing:
    if isinstance(source, Path):
        return _open(common.read_limited(source), options, source.suffix.lower())
    if isinstance(source, Task):
        options.refuse("a Task", "curve", "transpose", "plane", "period")
        return source
    if isinstance(source, str) and not (source.lstrip()[:1] == "<" and "<svg" in source[:4000]):
        refuse_over(len(source), MOST_BYTES, "characters")
        return _text_grid(source, options)
    content = source.read(MOST_BYTES + 1) if hasattr(source, "read") else source
    if isinstance(content, str):
        content = content.encode(errors="backslashreplace")
    return _open(content, options) if isinstance(content, bytes) else object_grid(source, options)


def _open(content: bytes, options: Options, suffix: str = "") -> Grid | Drawing:
    # Each format's libraries are imported only when needed: they take longer than a search.
    refuse_over(len(content), MOST_BYTES, "bytes")
    if content.startswith(b"PK\x03\x04"):
        from mechsynth.formats.sources.workbooks import workbook_grid

        return workbook_grid(content, options)
    if content.startswith(b"\x93NUMPY"):
        return array_grid(content, options)
    for mark, kind in _OTHER_KINDS.items():
        if content.startswith(mark):
            raise InputError(f"the file is {kind}")
    head = content[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if suffix == ".svg" or (head.startswith(b"<") and b"<svg" in head):
        from mechsynth.formats.drawings.svg import svg_drawing

        options.refuse("an SVG drawing", "plane")
        return svg_drawing(content)
    if suffix == ".dxf" or re.match(rb"AutoCAD Binary DXF|(999\s.*\s+)*?0\s+SECTION\s", head):
        common.prepare_for_ezdxf()
        from mechsynth.formats.drawings.dxf import dxf_drawing

        is_utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return dxf_drawing(decode(content).encode() if is_utf16 else content, options.plane)
    return _text_grid(decode(content, options.encoding), options)


def _text_grid(text: str, options: Options) -> Grid:
    """Some notations leave data out of the grid, so the text's own numbers are counted."""
    return replace(text_grid(text, options), numbers=len(_NUMBER.findall(text[:_HEAD])))


def _as_task(found: Task | Grid | Drawing, options: Options) -> tuple[Task, bool]:
    """The task, and whether its points are only the many along a drawn line."""
    if not isinstance(found, Drawing):
        return found if isinstance(found, Task) else grid_task(found, options), False
    options.refuse("a drawing", "columns", "transpose", "sheet", "decimal", "period")
    chosen = choose(found, options.curve)
    return Task(chosen.points.real, chosen.points.imag, units=found.units), not chosen.marks
