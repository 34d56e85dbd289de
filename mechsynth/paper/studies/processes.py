"""A second Python that runs functions for this one.

The standard process pool does not fit other people's code. It runs the user's script again in each
worker, and one worker's death ends the runs of all the others.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from typing import IO, Any, TypeVar

Result = TypeVar("Result")
is_worker = False
# Ctrl-C is left to the parent, from the first moment.
_PROGRAM = f"""import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)
from {__name__} import serve; serve()"""
# Each worker has one core. A fixed hash seed gives a set the same order in every worker.
_ENVIRONMENT = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
_ENVIRONMENT["PYTHONHASHSEED"] = "0"


class WorkerDied(BrokenExecutor):
    """The process ended in the middle of a call."""


class Worker:
    """The process starts with the first call, and starts again after it has died."""

    def __init__(self) -> None:
        self._process: Any = None
        self._lock, self._is_stopped = threading.Lock(), False

    def call(self, function: Callable[..., Result], *arguments: object) -> Result:
        order = pickle.dumps((function, arguments))
        process = self._running()
        try:
            _send(process.stdin, order)
            result, error = pickle.loads(pickle.load(process.stdout))
        except (EOFError, OSError, pickle.UnpicklingError):
            self.close()
            raise WorkerDied(f"its process ended with the status {process.returncode}") from None
        if error:
            raise error
        return result

    def stop(self) -> None:
        """For good, and even in the middle of another thread's call."""
        with self._lock:
            self._is_stopped = True
            if self._process:
                self._process.kill()

    def close(self) -> None:
        """The process leaves as soon as its pipe closes."""
        with self._lock:
            process, self._process = self._process, None
        if process:
            with suppress(OSError):
                process.stdin.close()
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            process.kill()
            process.wait()
            process.stdout.close()

    def _running(self) -> Any:
        with self._lock:
            if self._is_stopped:
                raise BrokenExecutor("the workers were stopped")
            if self._process is None:
                path = os.pathsep.join(str(place or os.curdir) for place in sys.path)
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _PROGRAM],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=_ENVIRONMENT | os.environ | {"PYTHONPATH": path},
                )
            return self._process


def serve() -> None:
    """The worker's side: answer one order after another."""
    global is_worker
    is_worker = True
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A function may print, or ask for input. Neither may touch the two pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    waiting = queue.SimpleQueue[bytes]()

    def listen() -> None:
        """In a thread, so that a busy worker does not outlive a parent that is killed."""
        try:
            while True:
                waiting.put(pickle.load(orders))
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            function, arguments = pickle.loads(waiting.get())
            answer: tuple[object, Exception | None] = function(*arguments), None
        except Exception as error:
            error.add_note(f"In the worker:\n{traceback.format_exc()}")
            answer = None, error
        _send(answers, pickle.dumps(answer))


def _send(pipe: IO[bytes], message: bytes) -> None:
    """Wrapped once more, so that a message that cannot be unpacked still leaves the pipe whole."""
    pickle.dump(message, pipe)
    pipe.flush()
