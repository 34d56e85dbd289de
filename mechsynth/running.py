"""What a search or a proof runs in: its threads, its sign of life, and Ctrl-C."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from signal import SIGINT, default_int_handler
from typing import Any

import numba

from mechsynth.progress import Progress

try:  # `signal` wraps these in conversions that take a twentieth of a short search
    from _signal import getsignal, signal
except ImportError:
    from signal import getsignal, signal

_unwanted = ContextVar[threading.Event | None]("unwanted", default=None)


class Abandoned(Exception):
    """The search is no longer wanted."""


@contextmanager
def until(unwanted: threading.Event) -> Iterator[None]:
    """Once the event is set, a search in this thread raises Abandoned at its next round."""
    token = _unwanted.set(unwanted)
    try:
        yield
    finally:
        _unwanted.reset(token)


@dataclass
class Run:
    """Ctrl-C is put off to the next safe point once `deferring` says there is something to keep."""

    progress: Progress
    deferring: bool = False
    pressed: bool = False
    _pool: ThreadPoolExecutor | None = None

    def map(self, function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        """On every core, or on as many as NUMBA_NUM_THREADS says."""
        if (unwanted := _unwanted.get()) and unwanted.is_set():
            raise Abandoned
        threads = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
        if min(threads, len(items)) < 2:
            return [function(item) for item in items]
        self._pool = self._pool or ThreadPoolExecutor(threads)
        return list(self._pool.map(function, items))


@contextmanager
def running(stage: str, shown: bool) -> Iterator[Run]:
    def press(*_: object) -> None:
        if run.pressed or not run.deferring:
            raise KeyboardInterrupt
        run.pressed = True

    run = Run(Progress(stage, shown))
    is_main = threading.current_thread() is threading.main_thread()
    ours = is_main and getsignal(SIGINT) is default_int_handler
    if ours:
        signal(SIGINT, press)
    try:
        with run.progress:
            yield run
    finally:
        if ours:
            signal(SIGINT, default_int_handler)
        if run._pool:
            run._pool.shutdown(cancel_futures=True)
