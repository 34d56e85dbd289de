"""A study's speed-up on two workers, and its memory with ten times the runs."""

import tempfile

import common

from mechsynth.table import Table


def study(*words):
    with tempfile.TemporaryDirectory() as folder:
        return common.run_command("study", "ordering", "--out", folder, *words)


if __name__ == "__main__":
    study("--seeds", 1, "--generations", 2)
    one, two = (study("--seeds", 3, "--workers", workers)[0] for workers in (1, 2))
    print(
        Table(
            ["1 worker (s)", "2 workers (s)", "speed-up"],
            [[one, two, one / two]],
            "48 full runs",
            3,
        )
    )
    rows = [[16 * seeds, study("--seeds", seeds, "--generations", 20)[1]] for seeds in (30, 300)]
    print(Table(["runs", "MB of the largest process"], rows, digits=3))
