"""A study's folder: `study.json` says what is run, and `runs.csv` gains a line as each run ends."""

import csv
import json
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from mechsynth.files import write_atomically
from mechsynth.paper.studies.catalogue import COLUMNS, KEY_COLUMNS, STUDIES, Row, full_budget
from mechsynth_core.errors import InputError

FORMAT = 1
_HEADER = ",".join(COLUMNS) + "\n"


def read_rows(folder: Path) -> Iterator[Row]:
    path = folder / "runs.csv"
    with path.open(newline="", encoding="utf-8-sig", errors="replace") as stream:
        reader = csv.DictReader(stream)
        if tuple(reader.fieldnames or ()) != COLUMNS:
            raise InputError(f"{path} does not have the columns of a study. Use another folder.")
        for row in reader:
            if None in row or None in row.values() or not row["seed"].isdecimal():
                raise InputError(f"line {reader.line_num} of {path} is damaged. Delete that line.")
            yield row


def row_key(row: Row) -> tuple[str, ...]:
    return tuple(row[column] for column in KEY_COLUMNS)


def append_row(folder: Path, row: Row) -> None:
    with (folder / "runs.csv").open("ab") as stream:
        stream.write(_line(row).encode())
        stream.flush()
        os.fsync(stream.fileno())


@contextmanager
def opened(folder: Path, name: str, generations: int | None) -> Iterator[None]:
    """Hold the folder for this study: start it, or check that it is the same one and mend it."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / ".lock").acquire(timeout=0)
    except Timeout:
        raise InputError(f"another study is running in {folder}. Wait until it ends.") from None
    with lock:
        wanted = _settings(name, generations)
        runs = folder / "runs.csv"
        if (folder / "study.json").exists():
            _require_same(folder, wanted)
        elif runs.exists():
            raise InputError(f"{folder} has a runs.csv but no study.json. Use another folder.")
        else:
            _write_record(folder, {"format": FORMAT, "settings": wanted, "made_by": []})
        if not runs.exists():
            write_atomically(runs, _HEADER)
        elif not (content := runs.read_bytes()).endswith(b"\n"):
            # A kill cut the last line short. Its run is done again.
            write_atomically(runs, content[: content.rfind(b"\n") + 1])
        yield


def note_command(folder: Path, command: str) -> None:
    """Record what adds runs to the folder, and with which versions."""
    versions = {name: version(name) for name in ("mechsynth", "numpy", "numba")}
    entry = {"command": command, "python": platform.python_version(), **versions}
    record = _read_record(folder)
    if entry not in record.setdefault("made_by", []):
        record["made_by"].append(entry)
        _write_record(folder, record)


def sort_rows(folder: Path) -> None:
    """Give the file an order that does not depend on which worker finished first."""
    lines = sorted((row_key(row)[:-1], int(row["seed"]), _line(row)) for row in read_rows(folder))
    write_atomically(folder / "runs.csv", _HEADER + "".join(line for *_, line in lines))


def _line(row: Row) -> str:
    return ",".join(row[column] for column in COLUMNS) + "\n"


def _settings(name: str, generations: int | None) -> dict[str, Any]:
    budgets = {case.problem: full_budget(case.problem) for case in STUDIES[name]}
    return {
        "study": name,
        "budgets": {
            problem: f"{population} x {generations or full}"
            for problem, (population, full) in budgets.items()
        },
        "cases": [", ".join(case.key(0)[:-1]) for case in STUDIES[name]],
    }


def _read_record(folder: Path) -> dict[str, Any]:
    path = folder / "study.json"
    try:
        record = json.loads(path.read_bytes())
        is_newer = record["format"] > FORMAT
        is_record = is_newer or isinstance(record["settings"], dict)
    except (ValueError, KeyError, TypeError):
        is_record = False
    if not is_record:
        raise InputError(f"{path} does not describe a study. Use another folder.")
    if is_newer:
        raise InputError(f"{path} has the newer format {record['format']}. Upgrade mechsynth.")
    return dict(record)


def _write_record(folder: Path, record: dict[str, Any]) -> None:
    write_atomically(folder / "study.json", json.dumps(record, indent=1) + "\n")


def _require_same(folder: Path, wanted: dict[str, Any]) -> None:
    stored = _read_record(folder)["settings"]
    for name, value in wanted.items():
        if stored.get(name) != value:
            raise InputError(
                f"{folder} holds a study with other settings ({name}: {stored.get(name)}, not "
                f"{value}). Repeat the command that made it, or use another folder."
            )
