"""The whole suite with nothing compiled: its time, and the memory of all its processes together."""

import os
import subprocess
import tempfile
import time
from contextlib import suppress

import common
import psutil

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        started, peak = time.perf_counter(), 0
        command = [*common.MECHSYNTH, "reproduce", "--out", folder]
        process = psutil.Popen(
            command, env=os.environ | {"NUMBA_CACHE_DIR": folder}, stderr=subprocess.DEVNULL
        )
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.1)
        seconds = time.perf_counter() - started
        print(f"status {process.returncode}: {seconds:.0f} s, at most {peak / 1e6:.0f} MB")
