"""Running notebooks through papermill."""

import logging
import os
import re
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.manager import AsyncKernelManager
from papermill.engines import NBClientEngine, papermill_engines

from mechsynth.files import write_atomically
from mechsynth.jupyter import private_channels, this_python_as_kernel
from mechsynth.paper.studies.executors import usable_cores
from mechsynth.paper.suite.catalogue import SOURCE
from mechsynth.progress import Progress
from mechsynth_core.errors import InputError

# More kernels than this would take over a gigabyte between them.
_MOST_KERNELS = 2


def run_notebooks(parameters: dict[Path, dict[str, Any]], out: Path) -> list[str]:
    """Run each notebook into `out`, and return a message for each one that failed."""
    folder = out.resolve() / "notebooks"
    if folder == SOURCE.resolve():
        raise InputError(f"--out {out} would overwrite the original notebooks. Use another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported below
    papermill_engines.register("mechsynth", _Engine)
    failures = []
    with (
        this_python_as_kernel() as private,
        ThreadPoolExecutor(min(_MOST_KERNELS, usable_cores())) as pool,
        Progress("starting") as progress,
    ):
        batch = _Batch(progress, private)
        runs = {}
        try:
            for notebook in _in_turn(parameters):
                runs[pool.submit(_run, notebook, folder, parameters[notebook], batch)] = notebook
            for number, run in enumerate(as_completed(runs), 1):
                seconds, failure = run.result()
                if failure:
                    failures.append(failure)
                outcome = "FAILED" if failure else f"finished in {seconds:.0f} s"
                progress.note(f"[{number}/{len(runs)}] {runs[run].stem}: {outcome}")
        finally:
            batch.stopped = True
            # Again and again, since a kernel may be just starting.
            while wait([run for run in runs if not run.cancel()], timeout=0.05).not_done:
                batch.kill_kernels()
    return failures


def _in_turn(notebooks: Iterable[Path]) -> list[Path]:
    """One that needs the solver goes first and compiles it. The others that need it go last."""
    ordered = sorted(notebooks)
    solving = [path for path in ordered if re.search(rb"(synthesize|\.solve)\(", path.read_bytes())]
    return [*solving[-1:], *(path for path in ordered if path not in solving), *solving[:-1]]


@dataclass
class _Batch:
    """What the threads share. Only the main one hears Ctrl-C."""

    progress: Progress
    private: Path  # a folder for the kernels' sockets
    stopped: bool = False
    places: dict[str, str] = field(default_factory=dict)
    kernels: list[AsyncKernelManager] = field(default_factory=list)

    def reach(self, name: str, place: str) -> None:
        self.places[name] = place
        running = (f"{name}: {place}" for name, place in self.places.copy().items() if place)
        self.progress.stage = "; ".join(running) or "starting"

    def kill_kernels(self) -> None:
        """An interrupt would wait for compiled code to return."""
        for kernel in self.kernels:
            if process := getattr(kernel.provisioner, "process", None):
                process.kill()


class _Engine(NBClientEngine):
    """Tells the batch of its kernel, and of each cell that it comes to."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> Any:
        batch, name = options.pop("batch"), options.pop("name")
        code = [k for k, cell in enumerate(nb_man.nb.cells) if cell.cell_type == "code"]

        class Kernel(AsyncKernelManager):
            def __init__(self, **settings: Any) -> None:
                super().__init__(**settings, **private_channels(batch.private))
                batch.kernels.append(self)

        def report(cell_index: int, **_: Any) -> None:
            batch.reach(name, f"cell {code.index(cell_index) + 1} of {len(code)}")

        return super().execute_managed_notebook(
            nb_man, kernel_name, kernel_manager_class=Kernel, on_cell_execute=report, **options
        )


def _run(notebook: Path, folder: Path, values: dict[str, Any], batch: _Batch) -> tuple[float, str]:
    started = time.monotonic()
    failure = ""
    # papermill saves a notebook that was cut short, which must not replace an earlier, whole one.
    with tempfile.TemporaryDirectory() as drafts:
        draft = Path(drafts, notebook.name)
        try:
            papermill.execute_notebook(
                _literal(notebook),
                _literal(draft),
                {**values, "output_dir": os.path.relpath(folder.parent)},
                engine_name="mechsynth",
                progress_bar=False,
                request_save_on_cell_execute=False,
                store_widget_state=False,
                batch=batch,
                name=notebook.stem,
            )
        except papermill.PapermillExecutionError as error:
            source = "".join(f"\n    {line}" for line in error.source.splitlines()[:8])
            failure = f"{notebook.stem} failed in cell [{error.exec_count}]: "
            failure += f"{error.ename}: {error.evalue}{source}"
        except RuntimeError as error:  # the kernel died or never started
            failure = f"{notebook.stem} failed: {error}"
        if not batch.stopped:
            write_atomically(folder / notebook.name, draft.read_bytes())
    batch.reach(notebook.stem, "")
    return time.monotonic() - started, failure


def _literal(path: Path) -> str:
    """papermill fills the braces in a path from the parameters."""
    return str(path).replace("{", "{{").replace("}", "}}")
