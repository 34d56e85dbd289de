"""Telling the user of a choice that was made for them, or of a risk."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

# With no handler set up, logging prints a warning's bare text on standard error.
_log = logging.getLogger("mechsynth")


def notice(message: str) -> None:
    _log.warning("notice: %s", message)


def warn(message: str) -> None:
    _log.warning("warning: %s", message)


@contextmanager
def without_repeats() -> Iterator[None]:
    """Meanwhile, a notice that starts like an earlier one is dropped."""
    said = set[str]()

    def is_new(record: logging.LogRecord) -> bool:
        start = record.getMessage()[:40]
        was_said = start in said
        said.add(start)
        return not was_said

    _log.addFilter(is_new)
    try:
        yield
    finally:
        _log.removeFilter(is_new)
