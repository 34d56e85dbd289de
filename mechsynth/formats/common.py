"""What all readers share: limits and notices."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

from mechsynth.notices import notice
from mechsynth_core.errors import InputError

MOST_BYTES = 20_000_000
MOST_UNPACKED_BYTES = 50_000_000
MOST_ROWS = 100_000
MOST_COLUMNS = 1_000
MOST_CELLS = 2_000_000
MOST_NESTING = 100
MOST_SHAPES = 50_000
MOST_VERTICES = 2_000_000

# A pattern for a number as programs write it, without its sign.
UNSIGNED = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d+)?"


def notice_unused(names: list[str]) -> None:
    if names:
        notice(f"not used: {', '.join(names[:20])}{', …' * (len(names) > 20)}")


def refuse_over(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"it is over the limit of {limit:,} {what}")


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


def prepare_for_ezdxf() -> None:
    """It cannot be imported by a user who has no home, as in some containers."""
    try:
        Path.home()
    except RuntimeError:
        os.environ["HOME"] = folder = tempfile.mkdtemp()
        atexit.register(shutil.rmtree, folder, ignore_errors=True)


def quoted(text: object) -> str:
    """A cell or name for a message: short, and with control characters made visible."""
    words = str(text)
    return repr(words if len(words) <= 40 else words[:40] + "…")
