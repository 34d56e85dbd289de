"""A sign of life, on standard error, from work that turns out to be long."""

import sys
import threading
import time
from contextlib import suppress
from typing import Any, Self

PATIENCE = 2.0  # seconds


class Progress:
    """Shows `stage` and the time taken from a thread of its own, so that no step can starve it."""

    def __init__(self, stage: str, shown: bool = True) -> None:
        self.stage, self._done = stage, threading.Event()
        self._in_cell = _in_watched_cell()
        shown = shown and sys.stderr is not None and self._in_cell is not False
        self._thread = threading.Thread(target=self._show, daemon=True) if shown else None

    def __enter__(self) -> Self:
        self._started = time.monotonic()
        if self._thread:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        if self._thread:
            self._thread.join()

    def _show(self) -> None:
        if self._done.wait(PATIENCE):
            return
        with suppress(OSError, ValueError):  # a closed stream is no reason to disturb the work
            # A screen gets one line that is rewritten. A log gets a new one now and then.
            rewritten, line = self._in_cell or sys.stderr.isatty(), ""
            while not self._done.is_set():
                line = f"{self.stage} ({time.monotonic() - self._started:.0f} s)".ljust(len(line))
                sys.stderr.write(f"{line}\r" if rewritten else f"{line.rstrip()}\n")
                sys.stderr.flush()
                self._done.wait(0.5 if rewritten else 5)
            if rewritten:
                print(" " * len(line), end="\r", file=sys.stderr, flush=True)


def _in_watched_cell() -> bool | None:
    """None outside Jupyter. False in a batch run, whose outputs must not depend on its speed."""
    shell: Any = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if not hasattr(shell, "kernel"):
        return None
    return bool(shell.get_parent().get("content", {}).get("allow_stdin"))
