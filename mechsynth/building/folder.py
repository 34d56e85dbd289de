"""Replacing the export in a folder, without harm to anything else there."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from mechsynth.files import write_together
from mechsynth.formats.common import read_limited
from mechsynth.formats.design_file import read_solution, solution_json
from mechsynth.notices import notice
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.task import Task

_KIT_FILES = ("kit.json", "kit.dxf", "kit.svg", "kit.3mf", "kit.step")
_PART = re.compile(r"stl/\d+-[a-z0-9-]+\.stl")


def replace_export(folder: Path, files: Mapping[str, str | bytes], task: Task) -> list[Path]:
    """Nothing is written until every target is known to be allowed."""
    files = dict(files)
    stored = _stored(folder) if task.is_read_from(folder / "design.json") else None
    for name in files:
        if name != "design.json" or stored is None:
            task.refuse_to_overwrite(folder / name)
    if stored == files["design.json"]:
        del files["design.json"]  # it may hold its user's own notes
    old_gif = "animation.gif" not in files and _has_gif_of_another(folder, files["animation.svg"])
    old_kit = [name for name in _kit_in(folder) if name not in files]
    old_kit = [name for name in old_kit if not task.is_read_from(folder / name)]
    paths = write_together({folder / name: content for name, content in files.items()})
    if old_gif:
        (folder / "animation.gif").unlink()
        notice("animation.gif was of an earlier export, and is removed; --gif writes a new one")
    for name in old_kit:
        (folder / name).unlink()
    if old_kit:
        with suppress(OSError):
            (folder / "stl").rmdir()
        notice(f"these were of an earlier kit, and are removed: {', '.join(old_kit)}")
    return paths


def _stored(folder: Path) -> str | None:
    """None if design.json is some other kind of file, such as a list of points."""
    try:
        return solution_json(read_solution(folder.resolve() / "design.json"))
    except InputError:
        return None


def _has_gif_of_another(folder: Path, animated: str | bytes) -> bool:
    """A GIF beside no export of ours is not ours to remove."""
    svg, *others = (folder / name for name in ("animation.svg", "animation.gif", "sheet.html"))
    new = animated.encode() if isinstance(animated, str) else animated
    return all(path.is_file() for path in (svg, *others)) and svg.read_bytes() != new


def _kit_in(folder: Path) -> list[str]:
    """The files that an earlier kit.json lists as its own, if they have names that we give."""
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        listed = json.loads(read_limited(folder / "kit.json", 20_000_000))["files"]
        ours = (name for name in listed if name in _KIT_FILES or _PART.fullmatch(name))
        return [name for name in dict.fromkeys(ours) if (folder / name).is_file()]
    return []
