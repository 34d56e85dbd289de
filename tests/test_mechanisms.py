"""The task as it is meant, and mechanisms beyond the four-bar."""

import json
import math
from dataclasses import replace

import numba
import numpy as np
import pytest
from matplotlib.path import Path
from random_tasks import KINDS, is_met, sample_task
from scipy.spatial import ConvexHull, KDTree

from mechsynth import (
    FourBar,
    InputError,
    Linkage,
    NoDesignError,
    Task,
    read_solution,
    read_task,
    synthesize,
    write_solution,
)
from mechsynth.paper import problems

SQUARE = '<svg><rect x="20" y="20" width="60" height="60"/></svg>\n'
LIFT = Task([0, 3.5, 0], [2, 12, 22], coupler_deg=[0, 0, 0])
MECHANISMS = [
    "four-bar",
    "slider-crank",
    "six-bar",
    pytest.param("eight-bar", marks=pytest.mark.slow),
]


@pytest.fixture(scope="module")
def foot(root):
    return read_task(root / "examples/walking_foot.csv")


def swept(design, steps=5000):
    design = design.as_linkage()
    return design.linkage.pose(np.linspace(*design.sweep, steps))


def apart(curve, corners):
    """The Hausdorff distance, by nearest neighbours on two fine lines."""
    line = np.linspace(corners[:-1], corners[1:], 400).ravel()
    a, b = (np.column_stack([z.real, z.imag]) for z in (curve, line))
    return max(KDTree(a).query(b)[0].max(), KDTree(b).query(a)[0].max())


def test_a_closed_path_has_no_second_loop_and_an_open_one_may(root, caplog):
    task = read_task(root / "benchmarks/paths/square40.csv")
    ring, closed = np.append(task.points, task.points[0]), synthesize(task)
    assert "--open" in caplog.text and closed.settings.closed
    assert isinstance(closed.best.linkage, FourBar) and closed.best.type == "crank-rocker"
    for design in closed:
        assert design.strays == pytest.approx(apart(swept(design).point, ring), rel=0.01)
        assert design.strays < 1.2 * design.max_error
    free = synthesize(task, open=True).best
    assert free.fob < closed.best.fob and apart(swept(free).point, ring) > task.size
    assert free.strays == pytest.approx(
        apart(swept(replace(free, rocking=True)).point, task.points), rel=0.01
    )


@pytest.mark.parametrize(
    ("rows", "degrees", "timing", "closed"),
    [(8, 315, 0, True), (7, 309, 0, False), (20, 360, 0, True), (20, 300, 0, False),
     (12, 330, 1, True), (12, 330, 0.5, False)],
)  # fmt: skip
def test_which_paths_count_as_closed(rows, degrees, timing, closed):
    t = np.linspace(0, degrees, rows)
    task = Task(2 * np.cos(np.radians(t)), np.sin(np.radians(t)), timing * t if timing else None)
    assert synthesize(task, top=1).settings.closed == closed


@pytest.mark.parametrize("drawing", [SQUARE, '<svg><path d="M0 0 C0 40 30 -20 50 20"/></svg>'])
def test_a_drawing_is_followed_between_its_samples(drawing, tmp_path):
    task = read_task(drawing, points=5, flip_y=True, scale=2)
    solution = synthesize(task, top=1)
    design, rows_only = solution.best, synthesize(Task(task.x, task.y), top=1).best
    traced = swept(replace(design, rocking=not design.closed)).point
    assert design.closed == (drawing == SQUARE) and len(design.psi) == 5
    assert design.strays == pytest.approx(apart(traced, task.drawn), rel=0.03)
    assert design.strays < 0.8 * replace(rows_only, task=task, closed=design.closed).strays
    assert read_solution(write_solution(solution, tmp_path / "d.json")).best.strays == design.strays


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_the_boxes_hold_through_the_whole_motion(foot, mechanism, tmp_path):
    boxes = {
        "keep_in": "x=-150:200,y=10:220",
        "keep_out": ["y=-inf:-2", {"x": (90, 130), "y": (60, 100)}],
        "pivots_in": ((-math.inf, 60), (50, 200)),
    }
    solution = synthesize(foot, mechanism=mechanism, top=2, effort=0.5, **boxes)
    grid = np.mgrid[90.01:129.99:9j, 60.01:99.99:9j].reshape(2, -1).T
    for design in solution:
        pose = swept(design, 720)
        linkage = pose.linkage
        assert pose.point.imag.min() >= -2 and design.rms_error < 0.06 * foot.size
        for joint, z in pose.joints.items():
            if joint != linkage.point:
                assert ((z.real >= -150) & (z.real <= 200) & (z.imag >= 10) & (z.imag <= 220)).all()
            if joint in linkage.links["ground"]:
                assert z[0].real <= 60 and 50 <= z[0].imag <= 200
        for joints in linkage.links.values():
            z = np.array([pose.joints[joint] for joint in joints])
            edges = np.linspace(z[:, np.newaxis], z, 50)
            assert not ((abs(edges.real - 110) < 20) & (abs(edges.imag - 80) < 20)).any()
            for plate in z.T[::20] if len(joints) > 2 else ():
                xy = np.column_stack([plate.real, plate.imag])
                assert not Path(xy[ConvexHull(xy).vertices]).contains_points(grid).any()
    path = write_solution(solution, tmp_path / "d.json")
    assert read_solution(path) == solution
    assert json.loads(path.read_text())["format"] == (1 if mechanism == "four-bar" else 2)


def test_a_function_is_put_in_its_box():
    task = Task(crank_deg=[0, 30, 60], rocker_deg=[0, 20, 45])
    design = synthesize(task, keep_in="x=500:560,y=-90:-50", top=1).best
    z = np.array([at for name, at in swept(design).joints.items() if name != "point"])
    assert design.fob == 0 and (abs(z.real - 530) <= 30).all() and (abs(z.imag + 70) <= 20).all()
    assert max(design.linkage.lengths) > 5


def test_an_impossible_box_is_named(foot):
    with pytest.raises(NoDesignError, match="--keep-in y=0:50; widen or drop --pivots-in y=60:70"):
        synthesize(foot, keep_in="y=0:50", pivots_in="y=60:70")


@pytest.mark.parametrize(
    ("column", "mechanism", "turn"),
    [("rocker", "four-bar", 200), ("rocker", "slider-crank", 225), ("rocker", "six-bar", 250),
     ("slider (mm)", "slider-crank", 200), ("slider (mm)", "six-bar", 240)],
)  # fmt: skip
def test_reversals_set_a_stroke_and_a_time_ratio(command, write, column, mechanism, turn):
    words = "solve", write(f"crank,{column}\n0,0\n{turn},45\n"), "--mechanism", mechanism
    status, out, _ = command(*words, "--reverses-at", "1,2", "--top", 2, "--json")
    assert status == 0
    for entry, design in zip(
        json.loads(out)["designs"], read_solution(write(out, "d.json")), strict=True
    ):
        pose = swept(design, 3601)
        output = np.degrees(np.unwrap(pose.phi)) if column == "rocker" else pose.travel()
        assert (output.argmin() % 3600, output.argmax()) == (0, 10 * turn)
        assert np.ptp(output) == pytest.approx(45) == entry.get("swing_deg", entry.get("stroke"))
        assert entry["time_ratio"] == pytest.approx(turn / (360 - turn), rel=1e-3)
    assert f"{turn / (360 - turn):.3f}" in command(*words, "--reverses-at", "1,2")[1]


def test_with_a_slider_and_a_rocker_it_is_the_rocker_that_reverses():
    task = Task(crank_deg=[0, 90, 200], rocker_deg=[0, None, 40], slider=[0, 5, None])
    best = synthesize(task, mechanism="six-bar", reverses_at=[1, 3], top=1).best
    assert np.degrees(np.ptp(np.unwrap(swept(best).phi))) == pytest.approx(40, abs=1e-3)


def test_a_far_better_rocking_input_is_pointed_out(caplog):
    turning = synthesize(LIFT, linkage="crank-rocker").best
    assert max(turning.linkage.lengths) > 50 and "--linkage any" in caplog.text
    caplog.clear()
    best = synthesize(LIFT, linkage="any", tolerance=0).best
    assert best.fob == 0 and max(best.linkage.lengths) < 17
    sturdy = synthesize(LIFT, linkage="any").best
    assert sturdy.fob == 0 and max(sturdy.linkage.lengths) < 1.1 * LIFT.size
    synthesize(problems.HYBRID.task)
    assert "--linkage any" not in caplog.text


@pytest.mark.parametrize(
    "mechanism", ["slider-crank", pytest.param("six-bar", marks=pytest.mark.slow)]
)
def test_tasks_from_random_linkages_are_met(mechanism):
    rng, met = np.random.default_rng(11), []
    for kind in KINDS:
        for rocking in (False, True):
            task = sample_task(rng, kind, 16, not rocking, mechanism, rocking)
            best = synthesize(
                task, mechanism=mechanism, linkage="any" if rocking else None, top=1
            ).best
            assert swept(best).transmission_deg.min() >= 20
            assert len(best.linkage.dyads) == 1 + (mechanism == "six-bar")
            met.append(is_met(best, 1e-3))
    assert sum(met) >= len(met) - 1


@pytest.mark.parametrize("angles", ["world", "ground"])
@pytest.mark.parametrize("mechanism", ["slider-crank", "six-bar"])
def test_fixed_zeros_are_the_links_own_directions(mechanism, angles):
    task = Task([0, 2, 3], [0, 1, 0], [10, 60, 100], [40, 35, 20])
    best = synthesize(task, mechanism=mechanism, angles=angles, top=1).best
    linkage, missed = best.linkage, np.degrees(best.angle_errors)
    zero = np.angle(linkage.span("ground")) * (angles == "ground")
    for link, wanted in ("crank", task.crank_deg), (linkage.body, task.coupler_deg + missed):
        pointing = linkage.span(link) * np.exp(1j * (best.poses.turn(link) - zero))
        assert np.degrees(np.angle(pointing)) == pytest.approx(wanted, abs=1e-4)


@pytest.mark.slow
def test_a_six_bar_dwells_where_a_four_bar_cannot():
    crank = np.arange(0, 360, 15)
    task = Task(
        crank_deg=crank,
        rocker_deg=15 - 15 * np.cos(np.radians(4 / 3 * np.clip(crank - 90, 0, None))),
    )
    four, six = (
        synthesize(task, mechanism=m, linkage="crank-rocker").best for m in ("four-bar", "six-bar")
    )
    assert six.max_angle_error_deg < four.max_angle_error_deg / 3


@pytest.mark.slow
def test_klanns_leg_is_recovered_and_auto_stops_there(root):
    task = read_task(root / "benchmarks/paths/klann36.csv")
    solution = synthesize(task, mechanism="auto")
    assert [len(design.as_linkage().linkage.dyads) for design in solution] == [2, 1, 1, 3]
    assert solution.best.rms_error < 1e-5 * task.size
    assert isinstance(synthesize(task, mechanism="auto", accuracy=0.05).best.linkage, FourBar)


def test_an_accuracy_that_is_missed_is_said(foot, caplog):
    synthesize(foot, accuracy=5)
    assert "--accuracy" not in caplog.text
    synthesize(foot, accuracy=1e-4)
    assert "no design meets --accuracy 0.0001" in caplog.text


def test_the_number_of_threads_does_not_matter(foot, monkeypatch):
    solutions = []
    for threads in (1, 2, 5):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        solutions.append(synthesize(foot, mechanism="six-bar", effort=0.4, seed=3))
    assert solutions[0] == solutions[1] == solutions[2]


def test_ctrl_c_gives_an_eight_bar_before_the_search_reaches_them(foot, ctrl_c_in_the_third_race):
    races = ctrl_c_in_the_third_race
    solution = synthesize(foot, mechanism="eight-bar", effort=500)
    assert solution.interrupted and len(races) == 12 and len(solution.best.linkage.links) == 8


def test_a_sliders_column_is_a_length():
    task = read_task("x (mm),y (mm),Slider travel (cm)\n0,0,0\n1,2,0.5\n", scale=2, flip_y=True)
    assert task.slider.tolist() == [0, 10] and task.y.tolist() == [0, -4] and task.kind == "hybrid"
    best = synthesize(read_task("0,0\n90,3\n150,8\n", columns="crank,slider")).best
    assert isinstance(best.linkage, Linkage) and best.type == "slider-crank"
    assert np.diff(best.poses.travel()) == pytest.approx([3, 5])


@pytest.mark.parametrize(
    ("text", "words", "cause"),
    [
        ("x,y", "--closed --open", "either closed or open"),
        ("crank,rocker", "--closed", "is for a path"),
        ("x,y", "--mechanism lever", "needs an actuator"),
        ("crank,rocker", "--reverses-at 1,4", "names row 4"),
        ("crank,rocker", "--reverses-at one", "whole number"),
        ("crank,slider", "--mechanism four-bar", "has no slider"),
        ("x,y", "--mechanism six-bar --bound r3=1:2", "r3 is a four-bar's variable"),
        ("x,y", "--keep-in z=0:1", "such as x=0:100"),
        ("x,y", "--keep-in x=0:1,x=2:3", "such as x=0:100"),
        ("x,y", "--keep-out y=2:1", "y runs from 2 to 1"),
        ("x,y", "--pivots-in x=nan:1", "finite number"),
        ("x,y", "--keep-in x=0:1 --keep-in y=0:1", "takes one box"),
        ("x,y", "--effort 0", "greater than 0"),
    ],
)
def test_options_that_do_not_fit_are_refused(command, write, text, words, cause):
    status, _, err = command("solve", write(f"{text}\n0,0\n10,5\n30,9\n"), *words.split())
    assert status == 2 and cause in err


def test_a_blank_task_is_not_solved(root):
    with pytest.raises(InputError, match="asks for nothing"):
        synthesize(read_solution(root / "examples/klann.json").task)
