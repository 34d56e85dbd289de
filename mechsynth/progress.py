"""A sign of life, on standard error, from work that turns out to be long."""

import os
import shutil
import sys
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any, Self, TypeVar

from mechsynth.text import printable

PATIENCE = 2.0  # seconds
_TICK, _BETWEEN_LINES = 0.25, 5.0
Item = TypeVar("Item")


class Progress:
    """Shows `stage` and the time taken, from another thread so that no long step can starve it."""

    def __init__(self, stage: str, shown: bool = True) -> None:
        self.stage, self._in_cell, self._line = stage, _in_watched_cell(), ""
        self._wanted = shown and sys.stderr is not None and self._in_cell is not False
        self._started = time.monotonic()
        self._due = self._started + PATIENCE

    def __enter__(self) -> Self:
        if self._wanted:
            _watcher.add(self)
        return self

    def __exit__(self, *_: object) -> None:
        _watcher.remove(self)
        self.clear()

    def note(self, text: str) -> None:
        """Write a line that stays."""
        with _watcher.lock:
            self.clear()
            _write(f"{printable(text)}\n")

    def clear(self) -> None:
        if self._line:
            _write(" " * len(self._line) + "\r")
        self._line = ""

    def show(self, now: float) -> None:
        """A screen gets one line that is rewritten. A log gets a new one now and then."""
        if now < self._due or not self._wanted:
            return
        text = f"{printable(self.stage)} ({now - self._started:.0f} s)"
        if self._in_cell or sys.stderr.isatty():
            # A line that wraps cannot be rewritten.
            width = None if self._in_cell else shutil.get_terminal_size().columns - 1
            self._line = text.ljust(len(self._line))[:width]
            _write(f"{self._line}\r")
        else:
            self._due = now + _BETWEEN_LINES
            _write(f"{text}\n")


def watched(items: Collection[Item], name: str = "run") -> Iterator[Item]:
    """The items, while a line says how far the loop over them has come."""
    # Without the thread: a loop that is interrupted never comes back to stop it.
    progress = Progress(name)
    for number, item in enumerate(items, 1):
        progress.stage = f"{name} {number} of {len(items)}"
        progress.show(time.monotonic())
        yield item
    progress.clear()


class _Watcher:
    """One thread while there is work: starting one each time slows a short solve by a tenth."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.lock, self._watched = threading.Lock(), list[Progress]()
        self._thread: threading.Thread | None = None

    def add(self, progress: Progress) -> None:
        with self.lock:
            self._watched.append(progress)
            if not (self._thread and self._thread.is_alive()):
                self._thread = threading.Thread(target=self._watch, daemon=True)
                self._thread.start()

    def remove(self, progress: Progress) -> None:
        with self.lock, suppress(ValueError):
            self._watched.remove(progress)

    def _watch(self) -> None:
        while True:
            time.sleep(_TICK)
            with self.lock:
                if not self._watched:
                    self._thread = None
                    return
                self._watched[0].show(time.monotonic())


_watcher = _Watcher()
if hasattr(os, "register_at_fork"):  # the lock may be held at the moment of a fork
    os.register_at_fork(after_in_child=_watcher.reset)


def _write(text: str) -> None:
    with suppress(OSError, ValueError):  # a closed stream is no reason to disturb the work
        print(text, end="", file=sys.stderr, flush=True)


def _in_watched_cell() -> bool | None:
    """None outside Jupyter. False in a batch run, whose outputs must not depend on its speed."""
    shell: Any = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if not hasattr(shell, "kernel"):
        return None
    return bool(shell.get_parent().get("content", {}).get("allow_stdin"))
