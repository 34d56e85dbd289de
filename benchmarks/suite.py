"""The whole suite, beside version 0.1's: its time, and the memory of all its processes together.

It needs a git checkout, which holds that version.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import common
import psutil


def measure(source: Path, cache: Path, out: Path) -> tuple[float, float]:
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "mechsynth_core", "reproduce", "--out", out],
        cwd=source,
        env=os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(source)},
        stderr=subprocess.DEVNULL,
    )
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"the suite in {source} failed")
    return time.perf_counter() - started, peak / 1e6


if __name__ == "__main__":
    root = Path(__file__).resolve().parents[1]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sources = common.released_copy(folder), root
        print(common.cpu_name())
        for state in ("compiling", "compiled"):
            (old, old_peak), (new, peak) = (
                measure(source, folder / f"cache-{k}", folder / "out")
                for k, source in enumerate(sources)
            )
            print(
                f"{state}: {new:.0f} s and {peak:.0f} MB against {old:.0f} s and "
                f"{old_peak:.0f} MB; ratio {new / old:.2f}"
            )
