"""The referee, as a researcher meets it: with good optimisers, faulty ones and second thoughts."""

import copy
import csv
import math
import os
import pickle
import signal
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial

import cloudpickle
import numpy as np
import psutil
import pytest

from mechsynth import BENCHMARKS, InputError, compare, printed
from mechsynth.paper.referee import counting
from mechsynth.paper.referee.fingerprint import fingerprint
from mechsynth.paper.referee.results import Comparison
from mechsynth.paper.referee.runs import RefereedRun

TASK = "loop18-timed"
TIMED, GOOD = BENCHMARKS[TASK], np.array(printed.TABLE_5)


def sampling(objective, bounds, rng):
    while True:
        objective(rng.uniform(*bounds.T, (70, len(bounds))))


def from_the_global_generator(objective, bounds, rng):
    while True:
        objective(np.random.uniform(*bounds.T))  # noqa: NPY002


def after_one_call(action):
    def method(objective, bounds, rng):
        objective(GOOD)
        return action(objective)

    return method


def stubborn(kind, x):
    def method(objective, bounds, rng):
        while True:
            try:
                objective(x)
            except kind:
                continue

    return method


def vandal(objective, bounds, rng):
    x = GOOD.copy()
    objective(x)
    x[:], bounds[:] = 0, (-1e3, 1e3)
    print("noise in the worker's output")
    objective(np.array([x, x - 100]))[:] = -1


FAULTY = {
    "raises": (after_one_call(lambda _: 1 / 0), "it raised ZeroDivisionError"),
    "exits": (after_one_call(lambda _: sys.exit(0)), "it raised SystemExit"),
    "dies": (after_one_call(lambda _: os._exit(7)), "its process ended with the status 7"),
    "asks": (after_one_call(lambda _: input()), "it raised EOFError"),
    "wrong shape": (after_one_call(lambda f: f([[1, 2]])), "it raised InputError: x must be one"),
    "text": (after_one_call(lambda f: f("abc")), "it raised InputError: x must hold real"),
    "exports": (after_one_call(pickle.dumps), "it raised InputError: the objective cannot go"),
}


def facts(result):
    return [
        (*(value for value in vars(run).values() if not isinstance(value, np.ndarray)), *numbers)
        for run in result.runs
        for numbers in [(*run.history, *([] if run.x is None else run.x))]
    ]


def counted(budget):
    tally = counting.blank_tally(len(GOOD))
    return counting.CountedObjective(TIMED.objective, budget, tally), tally


def test_a_population_that_straddles_the_end_is_cut():
    objective, tally = counted(3)
    with pytest.raises(counting.BudgetSpent):
        objective([GOOD + 0.03, GOOD + 0.01, GOOD + 0.02, GOOD])
    with pytest.raises(counting.BudgetSpent):
        copy.deepcopy(objective)(GOOD)
    assert (tally[counting.EVALUATIONS], objective.remaining) == (3, 0)
    assert tally[counting.VECTOR :].tolist() == (GOOD + 0.01).tolist()


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_the_history_does_not_depend_on_the_size_of_the_population(size):
    vectors = np.random.default_rng(0).uniform(*TIMED.bounds.T, (1000, len(GOOD)))
    objective, tally = counted(1000)
    costs = np.concatenate([objective(vectors[k : k + size]) for k in range(0, 1000, size)])
    assert costs.tolist() == TIMED.objective(vectors).tolist()
    lowest = np.minimum.accumulate(costs)[counting.checkpoints(1000).astype(int) - 1]
    assert tally[counting.HISTORY : counting.VECTOR].tolist() == lowest.tolist()


def test_a_vector_outside_the_bounds_costs_more_than_any_inside():
    vectors = np.tile(GOOD, (7, 1))
    vectors[:, 0] = 1.5, 1.5, np.nextafter(1.5, 2), 2, -30, math.inf, math.nan
    vectors[0, 8:] += 100  # angles have no bounds
    vectors[1, 2:6] = 1.5, 1.5, 0, 0
    objective, tally = counted(10)
    costs = objective(vectors)
    assert costs[0] < TIMED.objective.ceiling and tally[counting.OUTSIDE] == 5
    assert (np.diff(costs[:6]) > 0).all() and costs[6] == costs[5] < math.inf


@pytest.fixture(scope="module")
def troubled():
    methods = {name: method for name, (method, _) in FAULTY.items()} | {
        "sampling": sampling,
        "catches errors": stubborn(Exception, GOOD),
        "catches everything": stubborn(BaseException, np.tile(GOOD, (70, 1))),
        "never learns": stubborn(Exception, [1, 2]),
        "idle": lambda *_: (GOOD, 0.0),
        "boasts": after_one_call(lambda _: (lambda: "an error of 0" for _ in "x")),
        "vandal": vandal,
        "not a number": stubborn((), GOOD * math.nan),
        "outside": stubborn((), [0.27, 0.17, *GOOD[2:6] * 2, *GOOD[6:]]),
    }
    return compare(methods, TASK, seeds=1, evaluations=100)


@pytest.mark.slow
@pytest.mark.parametrize("name", FAULTY)
def test_a_faulty_run_has_its_cause_and_its_best_so_far(troubled, name):
    (run,) = troubled.of(name)
    assert run.failed and run.cause.startswith(FAULTY[name][1]) and run.cause in repr(troubled)
    assert (run.evaluations, run.sound, run.x.tolist()) == (1, True, GOOD.tolist())


@pytest.mark.slow
def test_no_optimiser_gains_by_breaking_the_rules(troubled):
    runs = {run.method: run for run in troubled.runs}
    for name in ("sampling", "catches errors", "catches everything"):
        assert (runs[name].evaluations, runs[name].failed, runs[name].cause) == (100, False, "")
    for name, cause in (("idle", "never called"), ("never learns", "unusable arrays")):
        run = runs[name]
        assert (run.x, run.fob, run.sound, run.failed) == (None, math.inf, False, True)
        assert cause in run.cause
    for name in ("boasts", "vandal"):
        assert (runs[name].fob, runs[name].failed) == (TIMED.check(GOOD).fob, False)
    assert runs["vandal"].outside == 1
    for name in ("not a number", "outside"):
        assert (runs[name].sound, runs[name].outside) == (False, 100)
    assert runs["outside"].fob < math.inf and troubled.figure()._repr_png_()


@pytest.mark.slow
def test_the_runs_are_the_same_on_any_workers_and_with_dask():
    from distributed import LocalCluster

    calls = []

    def remembering(objective, bounds, rng):
        calls.append(1)
        objective(GOOD + 0.01 * len(calls))

    methods = {"a": sampling, "b": from_the_global_generator, "c": remembering}
    run = partial(compare, methods | {"d": FAULTY["dies"][0]}, TASK, 2, 300)
    alone = facts(run(workers=1))
    assert alone[0] != alone[1] and facts(run(workers=3)) == alone
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster:
        assert facts(run(scheduler=cluster.scheduler_address)) == alone


SCRIPT = """
import mechsynth
print("once")
size = 5
def mine(objective, bounds, rng):
    objective(rng.uniform(*bounds.T, (size, len(bounds))))
methods = {"mine": mine, "lambda": lambda *arguments: mine(*arguments)}
result = mechsynth.compare(methods, "arc5", seeds=2, evaluations=9, out="out")
print([run.evaluations for run in result.runs])
"""


@pytest.mark.slow
def test_a_script_needs_no_guard_and_resumes_in_a_new_session(python, write, tmp_path):
    assert python(write(SCRIPT, "script.py"), cwd=tmp_path) == "once\n[5, 5, 5, 5]\n"
    moved = f"# Every line is now one lower.\n{SCRIPT}"
    assert python("-c", moved, cwd=tmp_path) == "once\n[5, 5, 5, 5]\n"


@pytest.mark.slow
def test_a_module_that_compares_as_it_is_imported_does_not_start_endless_workers(write, tmp_path):
    write(SCRIPT, "experiment.py")
    words = [sys.executable, "-c", "import experiment"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=100)
    assert "a worker imported a file that calls compare" in done.stderr


@pytest.mark.slow
def test_only_missing_runs_are_made_and_nothing_is_mixed(tmp_path):
    log, out = tmp_path / "log", tmp_path / "out"

    def logged(size):
        def method(objective, bounds, rng):
            with log.open("a") as lines:
                lines.write("x")
            objective(rng.uniform(*bounds.T, (size, len(bounds))))

        return method

    odd = '=1+1, "<b>$x$</b>"'
    run = partial(compare, task=TASK, evaluations=50, out=out, workers=1)
    first = run({odd: logged(9)}, seeds=2)
    with (out / "runs.csv").open("a") as runs:
        runs.write("'it,2,9")
    bounded = replace(TIMED, lower_bound=0.009)
    second = run({odd: logged(9), "'it": logged(8)}, seeds=3, task=bounded)
    assert log.read_text() == "x" * 6 and facts(second)[:2] == facts(first)
    assert [each.method for each in second.runs] == [odd] * 3 + ["'it"] * 3
    stored = (out / "runs.csv").read_text()
    assert f"'{odd}" in [row[0] for row in csv.reader(stored.splitlines())]
    assert f"'{odd}" in next(csv.reader(second.table.to_csv().splitlines()))
    assert "<b>$" not in second._repr_html_() and second.figure()._repr_png_()

    for change, words in (
        ({"methods": {odd: logged(10)}}, "code or a value that it uses has changed"),
        ({"evaluations": 51}, r"other settings \(evaluations"),
        ({"task": replace(TIMED, options={"reach": 2})}, r"other settings \(task"),
    ):
        with pytest.raises(InputError, match=words):
            run(**{"methods": {odd: logged(9)}, "seeds": 4} | change)
    assert (out / "runs.csv").read_text() == stored
    (out / "runs.csv").write_text(stored.replace(",0,8,", ",0,eight,"))
    with pytest.raises(InputError, match=r"line 2 of .* is damaged"):
        run({odd: logged(9)})


HANGING = """
import pathlib, signal, time, mechsynth
signal.signal(signal.SIGINT, signal.default_int_handler)
def hangs(objective, bounds, rng):
    pathlib.Path("hanging").touch()
    time.sleep(600)
quick = lambda objective, bounds, rng: objective(bounds[:, 1])
mechsynth.compare({"quick": quick, "hangs": hangs}, "arc5", workers=1)
"""


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_stops_at_once_and_keeps_the_finished_runs(tmp_path):
    options = {"cwd": tmp_path, "env": os.environ | {"TMPDIR": str(tmp_path)}, "text": True}
    with subprocess.Popen([sys.executable, "-c", HANGING], stderr=subprocess.PIPE, **options) as it:
        deadline = time.monotonic() + 120
        while not (tmp_path / "hanging").exists() or not any(
            "quick" in path.read_text() for path in tmp_path.glob("*/runs.csv")
        ):
            assert time.monotonic() < deadline and it.poll() is None
            time.sleep(0.05)
        workers = psutil.Process(it.pid).children()
        it.send_signal(signal.SIGINT)
        said = it.communicate(timeout=60)[1]
    (runs,) = tmp_path.glob("*/runs.csv")
    assert f"add out={str(runs.parent)!r}" in said and "hangs" not in runs.read_text()
    assert workers and not any(each.is_running() for each in workers)


@pytest.mark.parametrize(
    "change",
    [
        *({"methods": bad} for bad in (sampling, {}, {1: sampling}, {"a": 3}, {"a": lambda x: x})),
        *({"methods": {bad: sampling}} for bad in ("", "two\nlines", "\x1b[2J")),
        {"methods": {"a": partial(lambda *_: 0, (k for k in "x"))}},
        *({"task": bad} for bad in ("loop", TIMED.task, None, replace(TIMED, lower_bound="low"))),
        *({"seeds": bad} for bad in (0, 1.5, "3", range(0), range(-1, 2), 10**30)),
        *({"evaluations": bad} for bad in (0, 1e5, None, 10**400)),
        *({"workers": 0}, {"scheduler": 8786}, {"out": 3}, {"out": __file__}),
    ],
)
def test_a_bad_argument_is_refused_before_any_run(change, tmp_path):
    with pytest.raises(InputError):
        compare(**{"methods": {"a": sampling}, "task": TASK, "out": tmp_path / "out"} | change)
    assert not (tmp_path / "out").exists()


PROGRAM = """
import functools, numba, numpy as np
RATE, NAMES, TABLE = 0.5, {"a", "b", "c"}, np.arange(3)
@functools.cache
def helper(n, shift=1):
    return helper(n - 1) + RATE if n else shift
@numba.njit
def compiled(x):
    return x + 2
class Mine:
    size = 10
    def __call__(self, objective, bounds, rng):
        return [helper(k) + compiled(k) + self.step for k in TABLE], NAMES, np.sin(self.size)
method = Mine()
method.step = 7
"""


def fingerprint_of(program):
    names = {"__name__": "a_notebook"}
    exec(program, names)
    return fingerprint(names["method"])


@pytest.mark.parametrize(
    "change",
    ["0.5>0.6", '"c">"d"', "(3)>(4)", "shift=1>shift=2", "+ 2>+ 3", "10>11", "= 7>= 8", "sin>cos"],
)
def test_the_fingerprint_follows_what_a_method_uses_and_nothing_else(change):
    original = fingerprint_of(PROGRAM)
    assert fingerprint_of(f"\n\nunused = 1  # a comment{PROGRAM}") == original
    assert fingerprint_of(PROGRAM.replace(*change.split(">"))) != original


def test_a_closure_has_the_same_fingerprint_after_a_journey():
    method = stubborn(Exception, GOOD)
    one, other = (fingerprint(pickle.loads(cloudpickle.dumps(method))) for _ in range(2))
    assert one == other != fingerprint(stubborn(Exception, GOOD + 1e-15))


def test_using_a_benchmark_does_not_change_the_methods_that_refer_to_it():
    benchmark = replace(TIMED)
    before = fingerprint(partial(sampling, benchmark))
    benchmark.check(GOOD)
    assert fingerprint(partial(sampling, benchmark)) == before


def made_up(benchmark=TIMED, **errors):
    """A comparison with these errors. A negative one stands for a run that is not sound."""
    runs = (
        RefereedRun(name, seed, 100, 5, abs(fob), fob > 0, fob < 0, "", GOOD, np.full(31, abs(fob)))
        for name, each in errors.items()
        for seed, fob in enumerate(each)
    )
    result = Comparison(TASK, benchmark, 100, tuple(runs))
    return result, {label.split(" (")[0]: cells for label, *cells in result.table.rows}


def test_unsound_runs_count_against_a_method():
    steady = np.linspace(0.02, 0.03, 8)
    result, rows = made_up(lucky=[0.00903] * 3 + [-1e-9] * 5, steady=steady, poor=steady + 1)
    assert result.ranking == ("steady", "poor", "lucky")
    assert rows["sound runs"][2] == "3/8" and rows["failed runs"][2] == "5/8"
    assert (rows["best error"][2], rows["median error"][2]) == ("0.00903", "unsound")
    assert rows["median error"][0] == "0.025"
    assert rows["successes"] == ["0/8 (0% to 32%)", "0/8 (0% to 32%)", "3/8 (14% to 69%)"]
    # Two of the 12,870 ways to split 16 runs are this extreme, and there are three pairs.
    assert rows["against the leader"][:2] == ["the leader", f"worse (p = {3 * 2 / 12_870:.2g})"]
    assert rows["against the leader"][2].startswith("cannot tell")
    assert rows["evaluations outside the bounds"] == ["5%"] * 3


def test_the_gap_to_the_proved_bound_is_shown_where_there_is_one():
    errors = {"a": [0.01, 0.012, 0.02], "b": [0.001, 1, 1]}
    result, rows = made_up(replace(TIMED, lower_bound=None), **errors)
    assert rows["gap to the proved bound"] == ["none proved"] * 2
    assert rows["median's gap to the best known"][0] == "33%"
    assert result.figure().figure.axes[1].get_title() == "no bound is proved"
    result, rows = made_up(replace(TIMED, lower_bound=0.008), **errors)
    assert rows["best run's gap to the proved bound"] == ["25%", "the bound is wrong"]
    assert result.figure().figure.axes[1].lines[0].get_ydata() == pytest.approx(0.004)
