"""`read_task`: one way in for tables and drawings."""

import math
import os
import re
from collections.abc import Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from mechsynth.formats import adjusting
from mechsynth.formats.common import (
    MOST_BYTES,
    MOST_ROWS,
    prepare_for_ezdxf,
    read_limited,
    refuse_over,
)
from mechsynth.formats.decoding import decode
from mechsynth.formats.drawings.curves import Curve, Drawing, choose
from mechsynth.formats.options import Options
from mechsynth.formats.planes import PLANES
from mechsynth.formats.tables.cells import Grid
from mechsynth.formats.tables.grid import grid_task
from mechsynth.formats.tables.text import text_grid
from mechsynth.formats.tables.typed import array_grid, object_grid
from mechsynth.formats.tables.workbooks import workbook_grid
from mechsynth.table import printable
from mechsynth_core.errors import (
    InputError,
    require_choice,
    require_flag,
    require_integer,
    require_number,
    require_path,
    require_type,
)
from mechsynth_core.tasks.task import Task

DRAWING_POINTS = 24
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file: save it as xlsx or CSV",
    b"AC10": "a DWG drawing: save it as DXF",
    b"%PDF": "a PDF: save the curve as SVG or DXF",
    b"\x89PNG": "a picture: trace the curve and save it as SVG or DXF",
    b"\xff\xd8\xff": "a picture: trace the curve and save it as SVG or DXF",
    b"\x1f\x8b": "compressed: unpack it first",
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

    A file is a table (CSV, spaced text, xlsx, ods, npy), a list of points (typed, JSON, printed or
    assigned in code) or a drawing (DXF, SVG), by its content. A string is the content itself if
    it has a line break, or is a line of numbers that names no file.

    columns: what a table's columns are, in turn ("x,y,-,crank_deg") or picked ("x=3,y=-4").
    sheet, decimal, encoding: needed only where the file leaves them open.
    curve: which of several curves, by its number in the listing or by its layer, group or name.
    points: how many points to take at equal arc lengths; 24 from a drawing by default.
    order: put a cloud of points into path order.
    transpose: each row is a quantity, and each column a position.
    plane: "xy", "xz" or "yz", the view of points that do not lie in one of those planes.
    period: how much of the column of time one turn of the crank takes; negative for clockwise.
    cycle: which cycle to take, from 1, of rows that go round more than once.
    flip_y: mirror the task, for a y that points down as in a picture.
    scale: a factor, or what the file's lengths stand for: "0.25mm" each, or "100mm/350px".

    Notices go to the "mechsynth" logger, which prints them on standard error by default.
    """
    require_choice("decimal", decimal, (None, ".", ","))
    require_choice("plane", plane, (None, *PLANES))
    require_type("sheet", sheet, Integral | str | None, "a sheet's name")
    require_type("encoding", encoding, str | None, "an encoding's name")
    require_type("curve", curve, Integral | str | None, "a number or a name")
    if points is not None and require_integer("points", points, 2) > MOST_ROWS:
        raise InputError(f"points must be at most {MOST_ROWS:,}, not {points:,}")
    if period is not None and (period := require_number("period", period)) == 0:
        raise InputError("period must not be 0")
    cycle = None if cycle is None else require_integer("cycle", cycle, 1)
    order, transpose, flip_y = map(
        require_flag, ("order", "transpose", "flip_y"), (order, transpose, flip_y)
    )
    options = Options(_listed(columns), transpose, sheet, decimal, encoding, curve, plane, period)
    is_path = isinstance(source, str | os.PathLike) and not _is_text(source)
    path = _expanded(require_path("source", source)) if is_path else None
    try:
        found = (
            _open(read_limited(path), path.suffix.lower(), options)
            if path
            else _take(source, options)
        )
        task, is_line = _as_task(found, options)
        task = adjusting.one_cycle(task, cycle)
        task = task if is_line else adjusting.in_order(task, order)
        task = _resampled(task, points or DRAWING_POINTS, is_line) if is_line or points else task
        task = adjusting.flipped(task) if flip_y else task
        task = task if scale is None else adjusting.scaled(task, scale)
    except InputError as error:
        if path is None:
            raise
        raise InputError(f"{printable(str(path))}: {error}") from None
    origin = found.source if isinstance(found, Task) else path
    return Task(*task.table.T, units=task.units, source=origin, drawn=task.drawn)


def _listed(columns: Any) -> str | None:
    try:
        return columns if columns is None or isinstance(columns, str) else ",".join(columns)
    except TypeError:
        raise InputError("columns must be text such as 'x,y,crank', or a list of names") from None


def _expanded(path: Path) -> Path:
    try:
        return path.expanduser()
    except RuntimeError:  # no such home, as for Excel's ~$book.xlsx
        return path


def _is_text(source: object) -> bool:
    if not isinstance(source, str) or re.search("[\r\n]", source) or not source.strip():
        return isinstance(source, str)
    numbers = len(re.findall(r"[\d.\"f][\s,;)\]}]", source + " "))
    return numbers >= 4 and not re.search(r"\.[a-zA-Z]\w+$", source) and not os.path.lexists(source)


def _take(source: Any, options: Options) -> Task | Grid | Drawing:
    if isinstance(source, Task):
        options.refuse("a Task", "curve", "transpose", "plane", "period")
        return source
    if isinstance(source, str):
        refuse_over(len(source), MOST_BYTES, "characters")
        is_svg = source.lstrip().startswith("<") and "<svg" in source[:4000]
        return (
            _open(source.encode(errors="replace"), "", options)
            if is_svg
            else text_grid(source, options)
        )
    if hasattr(source, "read") or isinstance(source, bytes):
        content = source if isinstance(source, bytes) else source.read(MOST_BYTES + 1)
        refuse_over(len(content), MOST_BYTES, "bytes")
        return _open(content.encode() if isinstance(content, str) else content, "", options)
    return object_grid(source, options)


def _open(content: bytes, suffix: str, options: Options) -> Grid | Drawing:
    # A drawing's libraries are imported only for a drawing: they take longer than a search.
    if content.startswith(b"PK\x03\x04"):
        return workbook_grid(content, options)
    if content.startswith(b"\x93NUMPY"):
        return array_grid(content, options)
    for mark, kind in _OTHER_KINDS.items():
        if content.startswith(mark):
            raise InputError(f"it is {kind}")
    head = content[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if suffix == ".svg" or (head.startswith(b"<") and b"<svg" in head):
        from mechsynth.formats.drawings.svg import svg_drawing

        options.refuse("an SVG drawing", "plane")
        return svg_drawing(content)
    if suffix == ".dxf" or re.match(rb"AutoCAD Binary DXF|(999\s.*\s+)*?0\s+SECTION\s", head):
        prepare_for_ezdxf()
        from mechsynth.formats.drawings.dxf import dxf_drawing

        wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return dxf_drawing(decode(content).encode() if wide else content, options.plane)
    return text_grid(decode(content, options.encoding), options)


def _as_task(found: Task | Grid | Drawing, options: Options) -> tuple[Task, bool]:
    """The task, and whether its points are only the many along a drawn line."""
    if not isinstance(found, Drawing):
        return found if isinstance(found, Task) else grid_task(found, options), False
    options.refuse("a drawing", "columns", "transpose", "sheet", "decimal", "period")
    chosen = choose(found, options.curve)
    return Task(chosen.points.real, chosen.points.imag, units=found.units), not chosen.marks


def _resampled(task: Task, points: int, is_line: bool) -> Task:
    if task.kind != "path":
        raise InputError("--points resamples a plain path, but this table has angles")
    curve = Curve(task.points)
    # A line is kept too, finely, with the rows among its points. 24 has many divisors to fit at.
    between = min(24 * math.ceil(40 / points), max(1, 4000 // points)) if is_line else 1
    fine = curve.sample((points - (not curve.closed)) * between + (not curve.closed))
    drawn = np.append(fine, fine[:1]) if curve.closed else fine
    z = fine[::between]
    return Task(z.real, z.imag, units=task.units, drawn=drawn if is_line else None)
