"""Where runs are done. This computer's cores and Dask both appear as a standard `Executor`."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager, closing, contextmanager

from mechsynth.paper.studies.processes import Result, Worker
from mechsynth_core.errors import InputError, require_integer, require_type

# An executor, and how many runs it can do at once just now.
Workers = tuple[Executor, Callable[[], int]]
_this_thread = threading.local()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def chosen_workers(count: int | None, scheduler: str | None) -> AbstractContextManager[Workers]:
    """It checks the arguments at once. Nothing starts before the `with`."""
    count = require_integer("workers", usable_cores() if count is None else count, 1)
    require_type("scheduler", scheduler, str | None, "the address of a Dask scheduler")
    return dask_workers(scheduler) if scheduler else local_workers(count)


def in_own_process(function: Callable[..., Result], *arguments: object) -> Result:
    """A thread of `local_workers` keeps its process. Any other starts one for this call alone."""
    if worker := getattr(_this_thread, "worker", None):
        return worker.call(function, *arguments)
    with closing(Worker()) as worker:
        return worker.call(function, *arguments)


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """Threads, each with a process to which it hands the real work through `in_own_process`."""
    workers = [Worker() for _ in range(count)]
    free = list(workers)
    pool = ThreadPoolExecutor(
        count, initializer=lambda: setattr(_this_thread, "worker", free.pop())
    )
    try:
        yield pool, lambda: count
    finally:
        for worker in workers:
            worker.stop()
        pool.shutdown(cancel_futures=True)
        for worker in workers:
            worker.close()


@contextmanager
def dask_workers(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it with: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
    with client:
        try:
            yield client.get_executor(pure=False), lambda: max(1, sum(client.nthreads().values()))
        except KilledWorker as error:  # Dask gives up on a run that has lost several workers
            raise BrokenExecutor from error
