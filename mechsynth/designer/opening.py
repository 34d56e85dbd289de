"""Opening a table, a drawing or a design file, from the disk or from the browser."""

import re
import shlex
import tempfile
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.desk import Step, offers_in
from mechsynth.formats.design_file import MOST_DESIGN_BYTES, read_solution
from mechsynth.formats.flags import add_reading_flags, with_values_attached
from mechsynth.formats.reading import read_task
from mechsynth.model.defaults import usual_between
from mechsynth.model.settings import Settings
from mechsynth.model.solution import Solution, mechanism_of
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.task import Task

_MOST_OFFERS = 12


def read_any(path: Path, reading: dict[str, Any]) -> Task | Solution:
    if not _is_design_file(path):
        return read_task(path, **reading)
    if reading:
        option = next(iter(reading)).replace("_", "-")
        raise InputError(f"{path}: --{option} does not apply to a design file")
    return read_solution(path)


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


def read_upload(name: str, content: bytes, size: int, flags: str) -> Task | Solution:
    """As the file itself would be read. Of one that is too large, only the start was sent."""
    suffix = Path(name).suffix if re.fullmatch(r".+\.\w{1,9}", name, re.ASCII) else ""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"upload{suffix}")
        with path.open("wb") as stream:
            stream.write(content)
            stream.truncate(min(size, MOST_DESIGN_BYTES + 1))
        try:
            return read_any(path, _reading(flags))
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from None


class _Flags(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"reading options: {message}")


def _reading(flags: str) -> dict[str, Any]:
    parser = _Flags(add_help=False)
    add_reading_flags(parser)
    try:
        words = shlex.split(flags)
    except ValueError as error:
        parser.error(str(error).lower())
    return vars(parser.parse_args(with_values_attached(words)))


def opened(found: Task | Solution, before: Brief, **own: Any) -> Step:
    """A task has yet to be searched. A design file brings its options and its designs."""
    if isinstance(found, Task):
        return Step(before.on_another(found, **own), needs_search=True)
    if found.task.kind == "blank":
        brief = before.on_another(found.task, mechanism=mechanism_of(found.best))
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
    return Step(brief, offers[0], offers, notices=(cut,) if len(found) > _MOST_OFFERS else ())
