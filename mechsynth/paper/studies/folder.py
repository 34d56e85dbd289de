"""A folder of runs: `study.json` says what is run, and `runs.csv` gains a line as each run ends."""

import csv
import io
import json
import os
import platform
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from mechsynth.files import write_atomically
from mechsynth.paper.studies.catalogue import COLUMNS, STUDIES, Row, full_budget
from mechsynth_core.errors import InputError

FORMAT = 1
Key = tuple[str, ...]


@dataclass(frozen=True)
class Folder:
    """The columns up to "seed" say which run a row is. By default they are a study's."""

    path: Path
    columns: tuple[str, ...] = COLUMNS

    def key(self, row: Row) -> Key:
        return tuple(row[column] for column in self.columns[: self.columns.index("seed") + 1])

    def rows(self) -> Iterator[Row]:
        path = self.path / "runs.csv"
        with path.open(newline="", encoding="utf-8-sig", errors="replace") as stream:
            reader = csv.DictReader(stream)
            if tuple(reader.fieldnames or ()) != self.columns:
                raise InputError(
                    f"{path} does not have the columns of a study. Use another folder."
                )
            for row in reader:
                if None in row or None in row.values() or not row["seed"].isdecimal():
                    raise self.damaged(reader.line_num)
                yield row

    def damaged(self, line: int) -> InputError:
        return InputError(f"line {line} of {self.path / 'runs.csv'} is damaged. Delete that line.")

    def append(self, row: Row) -> None:
        with (self.path / "runs.csv").open("ab") as stream:
            stream.write(self._line_of(row).encode())
            stream.flush()
            os.fsync(stream.fileno())

    def sort(self) -> None:
        """Give the file an order that does not depend on which worker finished first."""
        lines = sorted((self.key(r)[:-1], int(r["seed"]), self._line_of(r)) for r in self.rows())
        content = _line(self.columns) + "".join(line for *_, line in lines)
        write_atomically(self.path / "runs.csv", content)

    @contextmanager
    def opened(self, settings: dict[str, Any]) -> Iterator["Folder"]:
        """Hold the folder: start it, or check that it has these settings and mend it."""
        self.path.mkdir(parents=True, exist_ok=True)
        try:
            lock = FileLock(self.path / ".lock").acquire(timeout=0)
        except Timeout:
            raise InputError(
                f"another study is running in {self.path}. Wait until it ends."
            ) from None
        with lock:
            runs = self.path / "runs.csv"
            if (self.path / "study.json").exists():
                self._require_same(settings)
            elif runs.exists():
                raise InputError(
                    f"{self.path} has a runs.csv but no study.json. Use another folder."
                )
            else:
                self.write_record({"format": FORMAT, "settings": settings, "made_by": []})
            if not runs.exists():
                write_atomically(runs, _line(self.columns))
            elif not (content := runs.read_bytes()).endswith(b"\n"):
                # A kill cut the last line short. Its run is done again.
                write_atomically(runs, content[: content.rfind(b"\n") + 1])
            yield self

    def note_command(self, command: str) -> None:
        """Record what adds runs to the folder, and with which versions."""
        versions = {name: version(name) for name in ("mechsynth", "numpy", "numba")}
        entry = {"command": command, "python": platform.python_version(), **versions}
        record = self.read_record()
        if entry not in record.setdefault("made_by", []):
            record["made_by"].append(entry)
            self.write_record(record)

    def read_record(self) -> dict[str, Any]:
        path = self.path / "study.json"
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

    def write_record(self, record: dict[str, Any]) -> None:
        write_atomically(self.path / "study.json", json.dumps(record, indent=1) + "\n")

    def _require_same(self, wanted: dict[str, Any]) -> None:
        stored = self.read_record()["settings"]
        for name, value in wanted.items():
            if stored.get(name) != value:
                raise InputError(
                    f"{self.path} holds a study with other settings ({name}: {stored.get(name)}, "
                    f"not {value}). Repeat the command that made it, or use another folder."
                )

    def _line_of(self, row: Row) -> str:
        return _line(row[column] for column in self.columns)


def opened(path: Path, name: str, generations: int | None) -> AbstractContextManager[Folder]:
    """The folder of one of the paper's studies."""
    budgets = {case.problem: full_budget(case.problem) for case in STUDIES[name]}
    settings = {
        "study": name,
        "budgets": {
            problem: f"{population} x {generations or full}"
            for problem, (population, full) in budgets.items()
        },
        "cases": [", ".join(case.key(0)[:-1]) for case in STUDIES[name]],
    }
    return Folder(path).opened(settings)


def _line(cells: Iterable[str]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerow(cells)
    return stream.getvalue()
