"""`lower_bound` and `solve --prove`, as their users meet them."""

import json
import pickle
import re
import signal
from dataclasses import replace
from itertools import product

import numba
import numpy as np
import pytest
from prove import NAMES, prove

from mechsynth import (
    BENCHMARKS,
    InputError,
    LowerBound,
    Task,
    lower_bound,
    printed,
    problems,
    read_solution,
    synthesize,
    tables,
    write_solution,
)
from mechsynth.model.lower_bound import rounded_down
from mechsynth.paper.proved import PROVED
from mechsynth.proof.timed_path import TimedPath
from mechsynth.search import choosing

LOOP, ARC = problems.TIMED.task, BENCHMARKS["semicircle6"].task
NO_LIMITS = {"min_transmission": 0, "max_ratio": 0, "open": True, "top": 1, "tolerance": 0}
slow = pytest.mark.slow


def quick(task=ARC, **options):
    """With the phase fixed there are only three variables."""
    return lower_bound(task, **{"angles": "ground", "progress": False} | options)


@slow
@pytest.mark.parametrize("name", NAMES)
def test_each_stored_bound_is_proved_again(name):
    bound = prove(name)
    assert bound.is_complete and bound.gap < 2e-4
    assert (bound.fob, bound.arm) == (pytest.approx(PROVED[name].fob, rel=2e-5), PROVED[name].arm)
    if name in BENCHMARKS:
        assert BENCHMARKS[name].lower_bound == PROVED[name].fob <= BENCHMARKS[name].solve().best.fob


def test_what_is_proved_about_the_paper():
    assert set(PROVED) == set(NAMES)
    assert 9.028e-3 < PROVED["loop18-timed"].fob < 9.028885e-3
    assert float(printed.STEERING_FOB) < 8.55e-5 < PROVED["steering"].fob < 8.55501e-5


@slow
@pytest.mark.parametrize("seed", range(4))
def test_the_bound_is_just_below_a_design_that_exists(seed):
    rng = np.random.default_rng(seed)
    crank = np.sort(rng.choice(360, rng.integers(7, 14), replace=False))
    waves = (
        complex(*rng.normal(size=2)) * np.exp(1j * k * np.radians(crank)) / k**2
        for k in (-1, 1, 2, 3)
    )
    points = sum(waves) * 10 ** rng.uniform(-3, 3)
    task = Task(points.real, points.imag, crank)
    options = {"reach": 2 * task.size, "angles": ("free", "ground")[seed % 2]}
    bound = lower_bound(task, gap=0.01, progress=False, **options)
    found = synthesize(task, **options, **NO_LIMITS).best
    assert bound.fob <= found.fob and bound.is_complete
    design = bound.design
    assert design.type == "crank-rocker" and bound.fob <= design.fob == bound.reached
    assert (
        bound.gap < 0.0101 and np.hypot(design.linkage.rcx, design.linkage.rcy) < 1.0001 * bound.arm
    )


@slow
def test_a_task_that_is_easy_without_one_row_is_settled():
    """At a fold the usual enclosure says nothing of one row, and five rows are far easier."""
    task = Task([0, 20, 40, 60, 80, 90], [0, 0, 0, 0, 0, 10], range(0, 180, 30))
    bound = lower_bound(task, gap=0.01, progress=False)
    assert (
        bound.is_complete
        and bound.reached == pytest.approx(5.5445, rel=1e-4)
        and bound.gap < 0.0101
    )


@slow
def test_a_row_at_0_degrees_from_the_ground_is_settled():
    bound = quick(LOOP)
    assert bound.is_complete and bound.gap < 1e-4


def test_every_corner_of_the_cube_gives_a_crank_rocker_that_assembles():
    path = TimedPath(LOOP.points, LOOP.crank_deg, 5.0)
    for point in product([0, 1e-7, 0.5, 1 - 1e-5, 1], repeat=3):
        linkage, _ = path.linkage_at(np.array([*point, 0]), 1.0)
        assert linkage.grashof == "crank-rocker" and linkage.assembles([0, np.pi]).all()


@slow
def test_the_result_is_the_same_on_any_number_of_cores(monkeypatch):
    def with_threads(count):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", count)
        bound = quick()
        return bound.fob, bound.boxes, bound.design

    assert with_threads(1) == with_threads(3)


@slow
def test_the_bound_follows_the_tasks_place_size_and_weight():
    plain = quick(arm=30).fob
    for times, shift in (1e-12, 0), (1e9, 0), (1, 1e7):
        moved = Task(times * ARC.x + shift, times * ARC.y - shift, ARC.crank_deg - 720)
        assert quick(moved, arm=30 * times).fob == pytest.approx(plain * times**2, rel=1e-4)
    assert quick(arm=30, weight=0.25).fob == pytest.approx(plain / 4, rel=1e-5)
    assert quick(arm=3).fob > 1.5 * plain


@slow
def test_a_task_that_can_be_met_exactly_has_the_bound_0():
    solution = synthesize(Task([0, 20, 40], [0, 5, 0], [0, 60, 120]), prove=True, top=1)
    assert solution.lower_bound.fob == 0 and "meets the rows exactly" in repr(solution)


@pytest.fixture
def ctrl_c_in_batch(monkeypatch, request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)
    examine, calls = TimedPath.examine, []

    def press_at(number):
        def counted(*arguments):
            calls.append(1)
            if len(calls) == number:
                signal.raise_signal(signal.SIGINT)
            return examine(*arguments)

        monkeypatch.setattr(TimedPath, "examine", counted)
        return calls

    return press_at


@slow
def test_ctrl_c_gives_the_bound_so_far(ctrl_c_in_batch):
    calls = ctrl_c_in_batch(480)
    bound = lower_bound(LOOP, reach=1.5, progress=False)
    assert len(calls) == 480 and not bound.is_complete and 0 < bound.fob < 9.02e-3
    assert "cut short" in repr(bound)


@slow
def test_ctrl_c_at_the_start_of_the_proof_keeps_the_designs(ctrl_c_in_batch):
    ctrl_c_in_batch(1)
    solution = synthesize(LOOP, prove=True, top=1)
    assert (
        solution.best.fob < 0.01 and solution.lower_bound.fob == 0 and "cut short" in repr(solution)
    )


@slow
def test_a_time_limit_gives_the_bound_so_far():
    bound = lower_bound(LOOP, time_limit=1e-9, progress=False)
    assert not bound.is_complete and bound.fob < bound.reached and bound.boxes == 4096


@slow
def test_a_long_proof_shows_its_progress_in_the_tasks_unit(monkeypatch, capsys):
    monkeypatch.setattr("mechsynth.progress.PATIENCE", 0)
    monkeypatch.setattr("mechsynth.progress._BETWEEN_LINES", 0)
    lower_bound(Task(100 * LOOP.x, 100 * LOOP.y, LOOP.crank_deg), arm=40, weight=2)
    assert re.search(r"proving: the least error is from \S+ to 180\.6,", capsys.readouterr().err)


@slow
def test_the_command_proves_says_what_decides_and_stores_it(command, write, tmp_path):
    path = write(tables.task_table(ARC, "").to_csv())
    options = "--angles", "ground", "--reach", 50, "--top", 1, "--prove"
    status, out, _ = command("solve", path, *options, "--out", tmp_path / "out")
    stored = json.loads((tmp_path / "out/design.json").read_text())
    assert status == 0 and "Proved: no crank-rocker whose tracing point is within 70.8" in out
    assert "limits decide the optimum" in out
    assert stored["format"] == 1 and set(stored["lower_bound"]) == {"fob", "arm"}
    assert stored["lower_bound"]["arm"] >= 50 * 2**0.5
    assert 0.7 < stored["lower_bound"]["fob"] < stored["designs"][0]["fob"]
    assert "Proved: no crank-rocker" in command("show", tmp_path / "out/design.json")[1]
    _, out, err = command("solve", path, *options, "--json")
    assert json.loads(out)["lower_bound"] == stored["lower_bound"] and "limits decide" in err


@slow
@pytest.mark.parametrize(
    ("options", "least_arm"),
    [({}, 15 * 20 * 2**0.5), ({"reach": 30, "bounds": {"rcx": (-400, 0)}}, 401)],
)
def test_the_arm_covers_all_that_the_search_allowed(options, least_arm):
    bound = synthesize(ARC, angles="ground", prove=True, top=1, **options).lower_bound
    assert least_arm <= bound.arm < 1.01 * least_arm and bound == quick(**options)


def test_a_stored_bound_follows_the_solution(solution, tmp_path, caplog):
    proved = replace(solution, lower_bound=LowerBound(90.0, 200.0))
    path = write_solution(proved, tmp_path / "design.json")
    assert (
        read_solution(path).lower_bound
        == proved.lower_bound
        == pickle.loads(pickle.dumps(proved)).lower_bound
    )
    larger = read_solution(path, scale=3).lower_bound
    assert 809.99 < larger.fob <= 810 and larger.arm == 600
    assert read_solution(path, range="0:20").lower_bound is None
    assert "<p>Proved: no crank-rocker" in proved._repr_html_() and "Proved" not in repr(solution)

    path.write_text(path.read_text().replace('"fob": 90.0', '"fob": 900.0'))
    assert read_solution(path).lower_bound is None and "does not fit" in caplog.text
    path.write_text(path.read_text().replace('"fob": 900.0', '"fob": "low"'))
    with pytest.raises(InputError, match="lower bound's fob"):
        read_solution(path)


def test_a_bound_is_never_rounded_up():
    assert LowerBound(4.0, 1.0).scaled(3, doubt=1).fob == 24.99999
    assert "below 0.0099999." in repr(LowerBound(0.009999999, 2.0))
    assert "within 1.999 of" in repr(LowerBound(1.0, 1.99999))


@pytest.mark.parametrize(
    ("task", "options", "cause"),
    [
        (problems.UNTIMED.task, {}, "has no crank_deg"),
        (problems.HYBRID.task, {}, "also has coupler_deg"),
        (Task([0, 1, 2], [0, 1, 0], [0, None, 90]), {}, "some rows have none"),
        (Task([0, None, 2], [0, None, 0], [0, 10, 90]), {}, "some rows lack x and y"),
        (Task(crank_deg=[0, 10], rocker_deg=[0, 5]), {}, "also has rocker_deg"),
        (Task([0, 1, 2], [0, 1, 0], actuator=[0, 1, 2]), {}, "also has actuator"),
        (Task([0, 1, 2], [0, 1, 0], [5, 5, 365]), {}, "crank angles that differ"),
        (Task([0], [0], [0]), {}, "2 to 1000 rows"),
        (Task(*np.tile(np.arange(1001) / 3, (3, 1))), {}, "2 to 1000 rows"),
        (LOOP, {"mechanism": "six-bar"}, "leave out --mechanism six-bar"),
        (LOOP, {"mechanism": "auto"}, "leave out --mechanism auto"),
        (LOOP, {"linkage": "any"}, "leave out --linkage any"),
        (LOOP, {"actuator": "1:2"}, "leave out --actuator"),
        (LOOP, {"time_limit": 0}, "time_limit"),
        (LOOP, {"prove": False, "time_limit": 5}, "Add --prove"),
    ],
)
def test_what_cannot_be_proved_is_refused_before_any_search(task, options, cause, monkeypatch):
    monkeypatch.setattr(choosing, "search", lambda *_: pytest.fail("it searched"))
    with pytest.raises(InputError, match=cause):
        synthesize(task, **{"prove": True} | options)
    if not options:
        with pytest.raises(InputError, match=cause):
            lower_bound(task)


@pytest.mark.parametrize(
    ("task", "options", "cause"),
    [
        ("task.csv", {}, "a Task"),
        (LOOP, {"arm": -1}, "arm"),
        (LOOP, {"arm": 1, "reach": 1}, "do not give arm as well"),
        (LOOP, {"gap": 0}, "gap"),
        (LOOP, {"angles": "up"}, "angles"),
        (problems.STEERING, {}, "needs bounds"),
        (problems.STEERING, {"bounds": printed.STEERING_BOUNDS, "arm": 1}, "do not apply"),
        (problems.STEERING, {"bounds": [(0, 1), (0, 0.1), (0, 0.1)]}, "h above 0"),
        (problems.STEERING, {"bounds": [(0.1, 1), (0, 1), (0, 0.1)]}, "tie rods"),
    ],
)
def test_a_wrong_argument_is_named(task, options, cause):
    with pytest.raises(InputError, match=cause):
        lower_bound(task, **options)


@slow
def test_bounds_in_which_no_steering_assembles_are_named():
    with pytest.raises(InputError, match="no steering linkage within these bounds assembles"):
        lower_bound(problems.STEERING, bounds=[(0.2, 0.3), (0.1, 0.2), (0.3, 0.4)])


def test_the_docs_quote_what_is_proved(root):
    page, readme = ((root / name).read_text("utf-8") for name in ("docs/proofs.md", "README.md"))
    quoted = [
        float(text) for text in re.findall(r"(?m)^\| [^|]+ \| ([\d.e-]+) \| [\d.e-]+ \|", page)
    ]
    assert quoted[: len(NAMES)] == [rounded_down(PROVED[name].fob, 5) for name in NAMES]
    assert [float(text) for text in re.findall(r"error below\s+([\d.]+e-\d)", readme)] == quoted[:2]


@slow
def test_the_docs_command_prints_what_they_say(root, command):
    shown = re.search(r"(?s)```text\n(.*?)```", (root / "docs/proofs.md").read_text("utf-8"))[1]
    assert command("solve", root / "examples/timed_loop.csv", "--prove")[1].endswith(shown)
