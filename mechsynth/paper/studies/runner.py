"""Running the part of a study that its folder does not hold yet."""

from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice
from pathlib import Path

from tqdm.auto import tqdm

from mechsynth.paper.studies import folder
from mechsynth.paper.studies.catalogue import STUDIES, Row, run_case
from mechsynth.paper.studies.executors import dask_workers, local_workers, usable_cores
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
    count = require_integer("workers", usable_cores() if workers is None else workers, 1)

    with folder.opened(out, name, generations):
        done = {folder.row_key(row) for row in folder.read_rows(out)}
        # Seed by seed, so that a study cut short is still balanced.
        missing = [
            (case, seed)
            for seed in range(seeds)
            for case in STUDIES[name]
            if case.key(seed) not in done
        ]
        total = seeds * len(STUDIES[name])
        waiting = iter(missing)
        if missing:
            with (
                dask_workers(scheduler) if scheduler else local_workers(count) as (pool, capacity),
                tqdm(desc=name, total=total, initial=total - len(missing), unit="run") as bar,
            ):
                folder.note_command(out, command)
                running: set[Future[Row]] = set()
                while True:
                    # Only a few runs are in flight, which keeps memory flat.
                    for case, seed in islice(waiting, max(0, 3 * capacity() - len(running))):
                        running.add(pool.submit(run_case, case, seed, generations))
                    if not running:
                        break
                    ended, running = wait(running, return_when=FIRST_COMPLETED)
                    for future in sorted(ended, key=lambda run: run.exception() is not None):
                        folder.append_row(out, future.result())
                        bar.update()
        folder.sort_rows(out)
    return len(missing)
