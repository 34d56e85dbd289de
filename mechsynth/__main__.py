"""The entry point of the `mechsynth` command."""

import gc

from mechsynth.cli import main


def run() -> int:
    # Loading numba makes a great many lasting objects. Searching them for garbage, as they are
    # made and again at exit, would be a large part of a short command's time.
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    raise SystemExit(run())
