import os
import signal
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from filelock import FileLock
from hypothesis import settings

from mechsynth import Task, synthesize
from mechsynth.cli import main
from mechsynth.paper import printed, problems
from mechsynth.search.strategy import breeding

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
# For the programs that the tests start. Idle BLAS threads spin, and take cores from other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_modifyitems(items):
    for item in items:
        if {"browser", "report"} & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def table_2():
    return problems.HYBRID.design(printed.TABLE_2)


@pytest.fixture(scope="session")
def solution():
    """The paper's timed loop, 90 mm tall."""
    x, y, crank = problems.TIMED.task.table.T[:3]
    return synthesize(Task(100 * x, 100 * y, crank, units="mm"), top=3)


@pytest.fixture
def command(capsys):
    """Run the command line, and return its status, standard output and standard error."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as refusal:
            status = refusal.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def python():
    """Run another Python, which must succeed, and return its standard output."""

    def run(*words, cwd, **environment):
        command = [sys.executable, *map(str, words)]
        done = subprocess.run(
            command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True
        )
        assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
        return done.stdout

    return run


@pytest.fixture
def write(tmp_path):
    def save(content, name="task.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="session")
def report(tmp_path_factory, root, worker_id):
    """The whole suite on a short budget, which must leave the notebooks as they were."""
    own = tmp_path_factory.getbasetemp()
    # The workers' folders lie side by side. The first to ask makes the report for them all.
    shared = own if worker_id == "master" else own.parent
    out, done = shared / "report", shared / "report.done"
    with FileLock(shared / "report.lock"):
        if not done.exists():
            notebooks = [path for path in root.glob("notebooks/*.*") if path.is_file()]
            before = [path.read_bytes() for path in notebooks]
            short = ["-p", "budget", "0.002", "-p", "seed", "5"]
            assert main(["reproduce", "--out", str(out), *short]) == 0
            assert before == [path.read_bytes() for path in notebooks]
            done.touch()
    return out


@pytest.fixture
def ctrl_c_in_the_third_race(monkeypatch, request):
    """Returns a list that gains an item as each race starts."""
    # A shell starts background jobs with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    races, draw = [], breeding.fresh

    def counted(*arguments):
        races.append(1)
        if len(races) == 3:
            signal.raise_signal(signal.SIGINT)
        return draw(*arguments)

    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)
    monkeypatch.setattr(breeding, "fresh", counted)
    return races
