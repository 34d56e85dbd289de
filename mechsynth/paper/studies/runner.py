"""Running the part of a study that its folder does not hold yet."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial
from itertools import islice
from pathlib import Path

from tqdm.auto import tqdm

from mechsynth.paper.studies.catalogue import STUDIES, Row, run_case
from mechsynth.paper.studies.executors import Workers, chosen_workers, in_own_process
from mechsynth.paper.studies.folder import Folder, opened
from mechsynth_core.errors import require_choice, require_integer, require_path


def run_study(
    name: str,
    seeds: int,
    out: str | Path,
    *,
    generations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> int:
    """Run seeds 0 to `seeds` - 1 of every case, and return how many runs were new."""
    require_choice("the study", name, tuple(STUDIES))
    require_integer("seeds", seeds, 1)
    out = require_path("out", out)
    command = f"mechsynth study {name} --seeds {seeds} --out DIR"
    if generations is not None:
        command += f" --generations {require_integer('generations', generations, 2)}"
    chosen = chosen_workers(workers, scheduler)
    # Our own code is safe to run in Dask's process.
    work = partial(run_case) if scheduler else partial(in_own_process, run_case)

    with opened(out, name, generations) as folder:
        done = set(map(folder.key, folder.rows()))
        # Seed by seed, so that a study cut short is still balanced.
        missing = [
            (case, seed, generations)
            for seed in range(seeds)
            for case in STUDIES[name]
            if case.key(seed) not in done
        ]
        total = seeds * len(STUDIES[name])
        if missing:
            with (
                chosen as started,
                tqdm(desc=name, total=total, initial=total - len(missing), unit="run") as bar,
            ):
                folder.note_command(command)
                for _ in saved_runs(work, missing, started, folder):
                    bar.update()
        folder.sort()
    return len(missing)


def saved_runs(
    work: Callable[..., Row], runs: Iterable[tuple[object, ...]], workers: Workers, folder: Folder
) -> Iterator[Row]:
    """Call `work` with the arguments of each run. Save and yield each row as soon as it is made."""
    (pool, capacity), waiting = workers, iter(runs)
    running: set[Future[Row]] = set()
    while True:
        # Only a few runs are in flight, which keeps memory flat.
        for arguments in islice(waiting, max(0, 3 * capacity() - len(running))):
            running.add(pool.submit(work, *arguments))
        if not running:
            return
        ended, running = wait(running, return_when=FIRST_COMPLETED)
        for future in sorted(ended, key=lambda run: run.exception() is not None):
            folder.append(row := future.result())
            yield row
