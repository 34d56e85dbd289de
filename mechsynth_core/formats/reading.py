"""`read_task`: one way in for tables and drawings."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mechsynth_core.errors import InputError, require_choice, require_integer
from mechsynth_core.formats.common import MOST_BYTES, MOST_ROWS, notice, read_limited, refuse_over
from mechsynth_core.formats.drawings.curves import Curve, choose
from mechsynth_core.formats.ordering import looks_unordered, path_order
from mechsynth_core.formats.tables.grid import Grid, grid_task
from mechsynth_core.formats.tables.text import decode, text_grid
from mechsynth_core.formats.tables.typed import array_grid, object_grid, workbook_grid
from mechsynth_core.synthesis.task import Task
from mechsynth_core.table import printable

DRAWING_POINTS = 24
_Curves = tuple[list[Curve], str]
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
) -> Task:
    """Read a task from a file, pasted text, an array, a mapping of columns or a data frame.

    A file is a table (CSV, TSV, spaced text, xlsx, npy) or a drawing (DXF, SVG), by its content.
    A string with a line break in it is the table itself.

    columns: what a table's columns are, in turn ("x,y,-,crank_deg") or picked ("x=3,y=4").
    sheet, decimal, encoding: needed only where the file leaves them open.
    curve: which of a drawing's curves, by its number in the listing or by its layer or id.
    points: how many points to take at equal arc lengths; 24 from a drawing by default.
    order: put a cloud of points into path order.

    Notices go to the "mechsynth" logger, which prints them on standard error by default.
    """
    require_choice("decimal", decimal, (None, ".", ","))
    if points is not None and require_integer("points", points, 2) > MOST_ROWS:
        raise InputError(f"points must be at most {MOST_ROWS:,}, not {points:,}")
    is_text = isinstance(source, str) and bool(re.search("[\r\n]", source) or not source.strip())
    path = (
        Path(source).expanduser() if isinstance(source, str | os.PathLike) and not is_text else None
    )
    try:
        found: Task | Grid | _Curves
        if path is not None:
            found = _open(read_limited(path), path.suffix.lower(), sheet, encoding)
        elif is_text:
            refuse_over(len(source), MOST_BYTES, "characters")
            found = text_grid(source)
        elif hasattr(source, "read") or isinstance(source, bytes):
            content = source if isinstance(source, bytes) else source.read(MOST_BYTES + 1)
            refuse_over(len(content), MOST_BYTES, "bytes")
            found = _open(
                content.encode() if isinstance(content, str) else content, "", sheet, encoding
            )
        else:
            found = source if isinstance(source, Task) else object_grid(source)

        if isinstance(found, tuple):
            _refuse_unused("a drawing", columns=columns, sheet=sheet, decimal=decimal)
            chosen = choose(found[0], curve)
            z = chosen.points if chosen.marks else chosen.sample(points or DRAWING_POINTS)
            task = Task(z.real, z.imag, units=found[1])
            if chosen.marks:
                task = _arranged(task, order, points)
        else:
            _refuse_unused("a table", curve=curve)
            names = columns if columns is None or isinstance(columns, str) else ",".join(columns)
            task = found if isinstance(found, Task) else grid_task(found, names, decimal)
            task = _arranged(task, order, points)
    except InputError as error:
        if path is None:
            raise
        raise InputError(f"{printable(str(path))}: {error}") from None
    return Task(*task.table.T, units=task.units, source=path or task.source)


def _open(content: bytes, suffix: str, sheet: str | None, encoding: str | None) -> Grid | _Curves:
    # ezdxf and svgelements are imported only for a drawing: they take longer than a search.
    if content.startswith(b"PK\x03\x04"):
        return workbook_grid(content, sheet)
    if content.startswith(b"\x93NUMPY"):
        return array_grid(content)
    for mark, kind in _OTHER_KINDS.items():
        if content.startswith(mark):
            raise InputError(f"it is {kind}")
    head = content[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if suffix == ".svg" or (head.startswith(b"<") and b"<svg" in head):
        from mechsynth_core.formats.drawings.svg import svg_curves

        return svg_curves(content)
    if suffix == ".dxf" or re.match(rb"AutoCAD Binary DXF|(999\s.*\s+)*?0\s+SECTION\s", head):
        from mechsynth_core.formats.drawings.dxf import dxf_curves

        wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return dxf_curves(decode(content).encode() if wide else content)
    return text_grid(decode(content, encoding))


def _refuse_unused(kind: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name} does not apply to {kind}")


def _arranged(task: Task, order: bool, points: int | None) -> Task:
    """Order a table's rows and resample its path, if that is asked for."""
    placed, timed = np.isfinite(task.x).all(), task.has("crank_deg")
    if order:
        if timed or not placed:
            raise InputError("--order needs a point in every row, and no crank angles")
        task = Task(*task.table[path_order(task.points)].T, units=task.units)
    elif placed and not timed and looks_unordered(task.points):
        notice("the points do not seem to be in path order; --order puts them in order")
    if points is None:
        return task
    if task.kind != "path":
        raise InputError("--points resamples a plain path, but this table has angles")
    z = Curve(task.points).sample(points)
    return Task(z.real, z.imag, units=task.units)
