"""Opening a table, a drawing or a design file, from the disk or from the browser."""

import re
import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from mechsynth.designer.files.work import read_work
from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.step import Payload, Step, offers_in
from mechsynth.formats.design_file import MOST_DESIGN_BYTES
from mechsynth.formats.flags import add_reading_flags
from mechsynth.formats.reading import first_rows, read_task
from mechsynth.formats.tables.headers import meaning
from mechsynth.model.defaults import usual_between
from mechsynth.model.settings import Settings
from mechsynth.model.solution import Solution, mechanism_of
from mechsynth.notices import collected
from mechsynth.text import printable
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.task import Task

_MOST_OFFERS = 12
# Of a table that is shown so that its columns can be named.
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 6, 60, 30
# A task with a few poses gets a body, which is this share of its size long.
_MOST_POSES, _BODY = 8, 0.6


def read_any(path: Path, reading: dict[str, Any]) -> Task | Solution | Step:
    if not _is_design_file(path):
        return read_task(path, **reading)
    if reading:
        option = next(iter(reading)).replace("_", "-")
        raise InputError(f"{path}: --{option} does not apply to a design file")
    return read_work(path)


def _is_design_file(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        text = stream.read(MOST_DESIGN_BYTES).replace(b"\0", b"")  # UTF-16 has a zero in each pair
    text = text.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    keys = set(re.findall(rb'"(format|designs|settings|links)"\s*:', text))
    if {b"format", b"designs"} <= keys:  # even if it is damaged, which its reader will say
        return True
    return text.startswith(b"{") and (b"links" in keys or (b"format" in keys and len(keys) > 1))


@contextmanager
def uploaded(name: str, content: bytes, size: int) -> Iterator[Path]:
    """A copy that reads as the file itself would. Of one that is too large, it has the start."""
    suffix = Path(name).suffix if re.fullmatch(r".+\.\w{1,9}", name, re.ASCII) else ""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"upload{suffix}")
        with path.open("wb") as stream:
            stream.write(content)
            stream.truncate(min(size, MOST_DESIGN_BYTES + 1))
        try:
            yield path
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from None


def columns_of(path: Path, reading: dict[str, Any]) -> list[dict[str, Any]]:
    """Each with its name, its first cells, and what its name means. Only a table has any."""
    rows = []
    with suppress(InputError), collected():
        rows = [] if _is_design_file(path) else first_rows(path, _MOST_ROWS, **reading)
    return [
        {
            "name": printable(name[:_LONGEST_CELL]),
            "cells": [printable(cell[:_LONGEST_CELL]) for cell in cells],
            "meaning": (meaning(name) or "").removesuffix("_deg"),
        }
        for name, *cells in list(zip(*rows, strict=True))[:_MOST_COLUMNS]
    ]


class _Flags(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message.removeprefix("argument "))


def reading_from(fields: dict[str, str | bool]) -> dict[str, Any]:
    """The options of `read_task`, from the page's fields. They are checked as flags would be."""
    parser = _Flags(add_help=False)
    add_reading_flags(parser)
    flags = {f"--{name.replace('_', '-')}": value for name, value in fields.items() if value}
    words = [flag if value is True else f"{flag}={value}" for flag, value in flags.items()]
    return vars(parser.parse_args(words))


def payload_for(task: Task) -> Payload:
    poses = np.isfinite(task.x + task.coupler_deg).sum()
    has_a_body = 0 < poses <= _MOST_POSES and task.size
    return Payload(float(f"{_BODY * task.size:.2g}") if has_a_body else None)


def opened(found: Task | Solution | Step, before: Brief) -> Step:
    """A task has yet to be searched. A design file brings its options and its designs."""
    if isinstance(found, Step):
        return found
    if isinstance(found, Task):
        return Step(before.on_another(found), needs_search=True, payload=payload_for(found))
    if found.task.kind == "blank":
        own = {"mechanism": mechanism_of(found.best), "kit": found.settings.kit}
        brief = before.on_another(found.task, **own)
    else:
        usual, given = vars(Settings(weight=found.task.default_weight)), vars(found.settings)
        unusual = [name for name in given if given[name] != usual[name]]
        stated = {*unusual, "closed", "linkage", "aim", "mechanism"} - {"between", "holds"}
        options = {name: given[name] for name in given if name in stated}
        settings, usual_way = (
            found.settings,
            usual_between(found.task, found.settings.closed, False),
        )
        is_usual = settings.between == usual_way and (settings.holds or usual_way != "free")
        brief = Brief.of(found.task, options | {"between": settings.between})
        brief = brief.with_options(between=None) if is_usual else brief
    offers = offers_in(replace(found, designs=found.designs[:_MOST_OFFERS]), brief)
    cut = f"the file has {len(found)} designs. Only the first {_MOST_OFFERS} are shown"
    notices = (cut,) if len(found) > _MOST_OFFERS else ()
    return Step(brief, offers[0], offers, notices=notices, payload=payload_for(found.task))
