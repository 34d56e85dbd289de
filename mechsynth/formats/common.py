"""What all readers share: options, limits, and the parts of their messages."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from mechsynth.notices import Matters, notice
from mechsynth.text import printable
from mechsynth_core.errors import InputError

MOST_BYTES = 20_000_000
MOST_ROWS = 100_000
MOST_COLUMNS = 1_000
MOST_CELLS = 2_000_000
MOST_NESTING = 100
MOST_SHAPES = 50_000
MOST_VERTICES = 2_000_000

# A pattern for a number as programs write it, without its sign.
UNSIGNED = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d+)?"


@dataclass(frozen=True)
class Options:
    """The options of `read_task` that say how a file is to be understood."""

    columns: str | None
    transpose: bool
    sheet: str | None
    decimal: str | None
    encoding: str | None
    curve: int | str | None
    plane: str | None
    period: float | None

    def refuse(self, kind: str, *names: str) -> None:
        """An option that would do nothing is a misunderstanding."""
        for name in names:
            if getattr(self, name) is not None and getattr(self, name) is not False:
                raise InputError(f"the option --{name} does not apply to {kind}")


def refuse_over(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"the data is over the limit of {limit:,} {what}")


def read_limited(path: Path, limit: int = MOST_BYTES) -> bytes:
    try:
        refuse_over(path.stat().st_size, limit, "bytes")
        with path.open("rb") as stream:
            content = stream.read(limit + 1)  # a pipe has no size to look at
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from error
    refuse_over(len(content), limit, "bytes")
    if not content.strip():
        raise InputError("the file is empty")
    return content


@contextmanager
def naming(path: object) -> Iterator[None]:
    """An error names the file, if there is one. What it repeats from the file is safe to show."""
    try:
        yield
    except InputError as error:
        raise InputError(printable(f"{path}: {error}" if path else str(error))) from None


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """A damaged file can make a library fail in any way, and each failure is an input error."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the file is not {kind} that can be read ({quoted(error)})") from None


def quoted(text: object) -> str:
    """A cell or name for a message: short, and with control characters made visible."""
    words = str(text)
    return repr(words if len(words) <= 40 else words[:40] + "…")


def listed(items: Collection[str], most: int = 30) -> str:
    shown = ", ".join(list(items)[:most])
    return f"{shown} and {len(items) - most} more" if len(items) > most else shown


def notice_unused(names: list[str]) -> None:
    if names:
        notice(f"this data is not used: {listed(names)}", Matters.ASIDE)


def prepare_for_ezdxf() -> None:
    """ezdxf cannot be imported by a user who has no home folder, as in some containers."""
    try:
        Path.home()
    except RuntimeError:
        os.environ["HOME"] = folder = tempfile.mkdtemp()
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
