"""Telling the user of a choice that was made for them, or of a risk."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum
from typing import Any

from mechsynth.text import printable

# With no handler set up, logging prints a warning's bare text on standard error.
_log = logging.getLogger("mechsynth")
_kept = ContextVar[list[str] | None]("kept", default=None)
_wants_advice = ContextVar("wants_advice", default=True)


class Matters(IntEnum):
    """How much a notice matters. Where only a few are shown, the highest are chosen."""

    ASIDE = 1  # something was done that is almost always what the user wants
    ADVICE = 2  # another option would give a better design
    GUESS = 3  # the input could be read in two ways, and one was chosen
    RISK = 4  # the result may not do its job
    WARNING = 5  # what was written should not be built as it is


def notice(message: str, matters: Matters = Matters.GUESS) -> None:
    if (kept := _kept.get()) is None:
        kind = "warning" if matters is Matters.WARNING else "notice"
        _log.warning("%s: %s", kind, printable(message), extra={"matters": matters})
    else:
        kept.append(printable(message))


@contextmanager
def only_the_main_ones(count: int) -> Iterator[None]:
    """Hold notices back until the work ends or fails. Then log the `count` that matter most."""
    held = list[logging.LogRecord]()
    hold: Any = held.append  # as a filter it returns None, which drops the record
    _log.addFilter(hold)
    try:
        yield
    finally:
        _log.removeFilter(hold)
        different = {record.getMessage(): record for record in held}.values()
        ranked = sorted(different, key=lambda record: -getattr(record, "matters", Matters.GUESS))
        for record in ranked[:count]:
            _log.handle(record)
        if len(ranked) > count:
            _log.warning(
                "(%d more not shown. Add --details to see every notice.)", len(ranked) - count
            )


@contextmanager
def collected() -> Iterator[list[str]]:
    """Meanwhile, what this thread has to say goes into the list, not the log."""
    said = list[str]()
    token = _kept.set(said)
    try:
        yield said
    finally:
        _kept.reset(token)


@contextmanager
def without_advice() -> Iterator[None]:
    """Meanwhile, this thread says nothing, and spends no time on finding something to say."""
    token = _wants_advice.set(False)
    try:
        with collected():
            yield
    finally:
        _wants_advice.reset(token)


def wants_advice() -> bool:
    return _wants_advice.get()
