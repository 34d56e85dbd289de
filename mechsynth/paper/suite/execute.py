"""Running notebooks through papermill."""

import json
import logging
import os
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import papermill
from papermill.engines import NBClientEngine, papermill_engines
from tqdm import tqdm

from mechsynth.paper.studies.executors import usable_cores
from mechsynth.paper.suite.catalogue import SOURCE
from mechsynth_core.errors import InputError

# More kernels than this would take over a gigabyte between them.
_MOST_KERNELS = 2


def run_notebooks(parameters: dict[Path, dict[str, Any]], out: Path) -> list[str]:
    """Run each notebook into `out`, and return a message for each one that failed."""
    folder = out.resolve() / "notebooks"
    if folder == SOURCE.resolve():
        raise InputError(
            f"--out {out} would overwrite the notebooks themselves: use another folder"
        )
    folder.mkdir(parents=True, exist_ok=True)
    logging.getLogger("papermill").setLevel(logging.ERROR)
    papermill_engines.register("mechsynth", _Engine)
    failures, stop = [], threading.Event()
    with (
        _this_python_as_kernel(),
        ThreadPoolExecutor(min(_MOST_KERNELS, usable_cores())) as pool,
        tqdm(total=len(parameters), unit="notebook", disable=None) as bar,
    ):
        runs = {
            pool.submit(_run, notebook, folder, values, stop): notebook.stem
            for notebook, values in parameters.items()
        }
        try:
            for number, run in enumerate(as_completed(runs), 1):
                seconds, failure = run.result()
                failures += [failure] if failure else []
                outcome = "FAILED" if failure else f"{seconds:.0f} s"
                bar.write(f"[{number}/{len(runs)}] {runs[run]}: {outcome}", sys.stderr)
                bar.update()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    return failures


class _Engine(NBClientEngine):
    """Lets Ctrl-C, which only the main thread hears, stop a notebook at its next cell."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> Any:
        stop = options.pop("stop")

        def check(**_: Any) -> None:
            if stop.is_set():
                raise KeyboardInterrupt

        return super().execute_managed_notebook(nb_man, kernel_name, on_cell_start=check, **options)


def _run(
    notebook: Path, folder: Path, values: dict[str, Any], stop: threading.Event
) -> tuple[float, str]:
    started, failure = time.monotonic(), ""
    try:
        papermill.execute_notebook(
            _literal(notebook),
            _literal(folder / notebook.name),
            {**values, "output_dir": os.path.relpath(folder.parent)},
            engine_name="mechsynth",
            progress_bar=False,
            request_save_on_cell_execute=False,
            store_widget_state=False,
            stop=stop,
        )
    except papermill.PapermillExecutionError as error:
        source = "".join(f"\n    {line}" for line in error.source.splitlines()[:8])
        failure = f"{notebook.stem} failed in cell [{error.exec_count}]: "
        failure += f"{error.ename}: {error.evalue}{source}"
    except RuntimeError as error:  # the kernel died or never started
        failure = f"{notebook.stem} failed: {error}"
    return time.monotonic() - started, failure


def _literal(path: Path) -> str:
    """papermill fills the braces in a path from the parameters."""
    return str(path).replace("{", "{{").replace("}", "}}")


@contextmanager
def _this_python_as_kernel() -> Iterator[None]:
    """The user's own "python3" kernel may belong to an environment without mechsynth."""
    before = os.environ.get("JUPYTER_PATH")
    command = [
        sys.executable,
        "-m",
        "ipykernel_launcher",
        "-f",
        "{connection_file}",
        "--log-level=CRITICAL",
    ]
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "kernels", "python3", "kernel.json")
        spec.parent.mkdir(parents=True)
        spec.write_text(
            json.dumps({"argv": command, "display_name": "Python 3", "language": "python"})
        )
        os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, [folder, before]))
        try:
            yield
        finally:
            del os.environ["JUPYTER_PATH"]
            if before is not None:
                os.environ["JUPYTER_PATH"] = before
