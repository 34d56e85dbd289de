"""Where compiled kernels are kept.

numba checks only a kernel's own file, though it compiles in the functions and constants of others.
So each module's kernels go in a folder named after the text of everything that the module imports.
The name is short, because numba adds a long one and Windows allows a path only 259 characters.
"""

import hashlib
import os
import re
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_ROOT = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from (mechsynth[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
LONGEST_PATH = 259 if os.name == "nt" else 4095
# The most that a cached file's path has after the home, while numba is writing it.
LONGEST_ENDING = 140


@cache
def cache_folder(module: str) -> Path | None:
    """None if nothing can be written, or if the module has no source to compare."""
    if not _source(module) or (home := _home()) is None:
        return None
    text = "".join(map(_source, sorted(dependencies(module))))
    name = _digest(f"{_ROOT} {module}")  # installations may share a home
    folder = home / f"{name}-{_digest(text)}"
    for outdated in set(home.glob(f"{name}-*")) - {folder}:
        shutil.rmtree(outdated, ignore_errors=True)
    return folder


def dependencies(module: str) -> set[str]:
    """The module, and each of ours that it imports, however indirectly."""
    found, waiting = set(), [module]
    while waiting:
        if (name := waiting.pop()) not in found and _source(name):
            found.add(name)
            for origin, names in _IMPORT.findall(_source(name)):
                waiting += [origin, *(f"{origin}.{each}" for each in re.findall(r"\w+", names))]
    return found


@cache
def _source(module: str) -> str:
    """Read once, so that it stays the text that this process runs even if the file is replaced."""
    try:
        return Path(_ROOT, f"{module.replace('.', '/')}.py").read_text("utf-8")
    except OSError:
        return ""


@cache
def _home() -> Path | None:
    places = [Path(__file__).with_name("__pycache__")]
    with suppress(RuntimeError):  # the user has no home
        places.append(user_cache_path("mechsynth", appauthor=False))
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        places.insert(0, Path(chosen).absolute())
    for place in filter(Path.is_absolute, places):
        home = place / "kernels"
        if len(str(home)) + LONGEST_ENDING > LONGEST_PATH:
            continue
        try:
            home.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=home).close()
        except OSError:
            continue
        return home
    return None


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]
