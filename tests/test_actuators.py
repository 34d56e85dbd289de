"""Linear actuators. The checks use the joints' places alone, and none of the solver's formulas."""

import csv
import json
import pickle

import ezdxf
import numpy as np
import pytest
from random_tasks import actuated_tasks, is_met

from mechsynth import (
    Design,
    InputError,
    Linkage,
    LinkageViewer,
    NoDesignError,
    Task,
    as_built,
    export,
    figures,
    loads,
    read_solution,
    read_task,
    synthesize,
    write_solution,
)
from mechsynth.analysis.verify import find_defects
from mechsynth.building.kit.clashes import find_clashes
from mechsynth.model.settings import Settings
from mechsynth.views.linkage_scene import linkage_scene

HATCH = Task(actuator=[0, 230], rocker_deg=[0, 90], units="mm")
AXLE = Task(
    [-440, -447, -450, -449, -444], [20, 57, 95, 132, 170], shock=[0, 14, 30, 47, 65], units="mm"
)
WHOLE_LENGTHS = Task(actuator=[400, 630], rocker_deg=[0, 90])
LIFT = Task([0, 100], [0, 200], coupler_deg=[0, 0], units="mm")
# A lever of 3 whose actuator stands 4 from its pivot. They make a right angle in this pose.
LEVER = {
    "joints": {"A": [0, 0], "E": [4, 0], "F": [0, 3]},
    "links": {"ground": ["A", "E"], "crank": ["A", "F"]},
    "output": "crank",
    "actuator": {"from": "E", "to": "F"},
}
BIKE = {
    "joints": {
        **{"main": [-20, 70], "horst": [-405, 27], "seat": [-98, 252], "top": [18, 244]},
        **{"axle": [-460, 31], "eye": [80, 294], "frame": [120, 70]},
    },
    "links": {
        "ground": ["main", "top", "frame"],
        "crank": ["main", "horst"],
        "stay": ["horst", "seat", "axle"],
        "rocker": ["top", "seat", "eye"],
    },
    "point": "axle",
    "actuator": {"from": "frame", "to": "eye"},
}


@pytest.fixture(scope="module")
def hatch():
    return synthesize(HATCH, actuator="400:630")


@pytest.fixture(scope="module")
def bike():
    return synthesize(AXLE, actuator=(165, 230), top=2)


def lengths(design, psi):
    joints, (start, end) = design.linkage.pose(psi).joints, design.linkage.actuator
    return abs(joints[end] - joints[start])


def worst_angle(design):
    """Between the actuator's line and the way that its tip moves, as its base's link sees that."""
    linkage, (start, end) = design.linkage, design.linkage.actuator
    pose = linkage.pose(np.linspace(*design.sweep, 4001))
    base = next(link for link, joints in linkage.links.items() if start in joints)
    tip = (pose.joints[end] - pose.joints[start]) * np.exp(-1j * pose.turn(base))
    between = np.angle(np.diff(tip) / (tip[1:] + tip[:-1]))
    return np.degrees(np.arcsin(abs(np.cos(between)))).min()


def assert_sound(solution, wanted):
    for design in solution:
        assert design.rocking and not find_defects(design, solution.settings)
        at_rows, given = lengths(design, design.psi), np.isfinite(wanted)
        assert at_rows[given] == pytest.approx(np.array(wanted)[given], abs=1e-6)
        shortest, longest = solution.settings.actuator
        assert shortest - 1e-4 <= at_rows.min() and at_rows.max() <= longest + 1e-4
        steps = np.diff(lengths(design, np.linspace(*design.sweep, 999)))
        assert (steps > 0).all() or (steps < 0).all()
        assert worst_angle(design) > solution.settings.min_transmission - 0.05


def test_a_lever_follows_the_law_of_cosines():
    lever, psi = Linkage(**LEVER), np.array([-0.5, 0, 0.7])
    pose = lever.pose(psi)
    length = np.sqrt(25 + 24 * np.sin(psi))
    assert lever.type == "lever" and not lever.turns_fully and lever.lengths == (3,)
    assert pose.actuator_length == pytest.approx(length)
    assert np.sin(np.radians(pose.transmission_deg)) == pytest.approx(4 * np.cos(psi) / length)
    assert lever.worst_transmission_deg(0, 1.6) == 0 < lever.worst_transmission_deg(0, 1.5)


@pytest.mark.parametrize(
    ("actuator", "cause"),
    [
        ({"from": "E"}, "names two joints"),
        ("EF", "names two joints"),
        (("E", "G"), "'G', which is none of"),
        (("A", "F"), "both ends of the actuator are on the link crank"),
    ],
)
def test_an_actuator_that_cannot_be_is_refused(actuator, cause):
    with pytest.raises(InputError, match=cause):
        Linkage(**LEVER | {"actuator": actuator})


def test_a_hatch_gets_a_lever_that_points_as_its_angles_say(hatch):
    assert_sound(hatch, [400, 630])
    design, said = hatch.best, repr(hatch)
    assert design.type == "lever" and design.max_angle_error_deg < 1e-6
    assert np.angle(design.poses.joints["F"], deg=True) == pytest.approx([0, 90], abs=1e-6)
    assert 40 < worst_angle(design) == pytest.approx(design.transmission_deg, abs=0.05)
    assert "on ground" in said and "on crank" in said and "actuator, 400 to 630" in said


def test_a_weight_on_the_hatch_is_held_by_the_moment_of_the_actuator(hatch):
    result = loads(hatch.best, force=(0, -200), arm=400)
    base, tip = (result.pose.joints[joint] for joint in "EF")
    push = result.actuator.force * (tip - base) / abs(tip - base)
    assert (tip.conj() * push).imag == pytest.approx(200 * 400 * tip.real / abs(tip), abs=1e-3)
    assert result.shears["A"] == pytest.approx(abs(push - 200j)) and not result.crank_torque.any()
    with pytest.raises(InputError, match="--arm"):
        loads(hatch.best, force=(0, -200))


def test_a_shock_has_the_leverage_of_its_travel_and_moves_steadily(bike):
    assert_sound(bike, 230 - AXLE.shock)
    result = loads(bike.best, force=(0, 1000), rpm=10)
    drive, point, time = result.actuator, result.pose.point, result.time

    def rate(values):
        return np.gradient(values, time, edge_order=2)

    assert bike.best.max_error < 1e-3 and rate(drive.length) == pytest.approx(-drive.speed)
    assert drive.leverage == pytest.approx(abs(rate(point)) / drive.speed, rel=1e-3)
    assert drive.force == pytest.approx(1000 * rate(point.imag) / drive.speed, rel=1e-3)
    assert result.velocities["P"] == pytest.approx(rate(point), rel=1e-3)
    assert result.accelerations["P"][2:-2] == pytest.approx(rate(rate(point))[2:-2], rel=1e-2)
    assert f"{drive.leverage[0]:.2f} to {drive.leverage[-1]:.2f}" in repr(bike)
    assert len(figures.actuator_figure(result).axes) == 3


def test_the_error_as_built_is_taken_at_the_actuators_lengths(hatch):
    """The lever's angle follows from three lengths. Each is the distance between two holes."""
    joints = hatch.best.linkage.joints
    a, b, c = abs(joints["E"]), abs(joints["F"]), np.array([400.0, 630.0])
    rng = np.random.default_rng(0)
    holes = 0.01 * rng.normal(size=(4, 40_000, 1, 2)) @ [1, 1j]
    ground, arm = a + holes[0] - holes[1], b + holes[2] - holes[3]

    def angle(ground, arm):
        cosine = (abs(ground) ** 2 + abs(arm) ** 2 - c**2) / (2 * abs(ground * arm))
        return np.arccos(cosine) + np.angle(ground / arm)

    spread = np.degrees(np.sqrt(np.mean((angle(ground, arm) - angle(a, b)) ** 2)))
    assert as_built(hatch.best, 0.01).rms_angle_error_deg == pytest.approx(spread, rel=0.02)


@pytest.mark.parametrize("mechanism", ["lever", "four-bar", "slider-crank", "six-bar", "eight-bar"])
def test_every_mechanism_takes_a_shock(mechanism, tmp_path):
    solution = synthesize(AXLE, mechanism=mechanism, top=1, effort=0.25)
    assert solution.settings.actuator == (165, 230) and solution.best.max_error < 2
    assert_sound(solution, 230 - AXLE.shock)
    moved = Task(AXLE.x + 0.5, AXLE.y, shock=AXLE.shock)
    assert_sound(synthesize(moved, start=solution.best), 230 - AXLE.shock)


@pytest.mark.parametrize(
    "task",
    [
        LIFT,
        Task([0, 50, 90], [0, 60, 150], [0, 20, 50]),
        Task(actuator=[0, 30, 100], slider=[0, 100, 250]),
        Task([0, 50, 90], [0, 60, 150], actuator=[None, 40, None]),
        Task(actuator=[90, 50, 10], coupler_deg=[0, 20, 50]),
    ],
    ids=repr,
)
def test_every_kind_of_task_takes_an_actuator(task):
    solution = synthesize(task, actuator=(200, 300), min_transmission=30, top=2)
    assert_sound(solution, 200 + task.actuator)
    assert is_met(solution.best, 1e-3)


@pytest.mark.parametrize("kind", ["path", "motion", "function"])
def test_tasks_from_random_linkages_are_met(kind):
    rng, met = np.random.default_rng(7), 0
    for _ in range(6):
        task, _, actuator = actuated_tasks(rng, kind, 9)
        solution = synthesize(task, actuator=actuator, mechanism="four-bar", top=1)
        met += is_met(solution.best, 1e-3)
    assert met >= 5


def test_boxes_hold_for_the_actuator_too():
    options = {"pivots_in": "x=-50:500,y=-400:0", "keep_out": "x=200:260,y=-200:-60"}
    design = synthesize(HATCH, actuator=(400, 630), top=1, **options).best
    joints = design.linkage.pose(np.linspace(*design.sweep, 200)).joints
    along = np.linspace(joints["E"], joints["F"], 200)
    assert not ((abs(along.real - 230) < 29.9) & (abs(along.imag + 130) < 69.9)).any()
    middle = along[100, 100]
    box = {"x": (middle.real - 5, middle.real + 5), "y": (middle.imag - 5, middle.imag + 5)}
    assert "the actuator enters" in find_defects(design, Settings("any", keep_out=box))[-1]


def test_the_verifier_checks_length_direction_and_angle(hatch):
    design, settings = hatch.best, hatch.settings
    other = Settings("any", actuator=(410, 640))
    assert "the actuator is 400 long in row 1, and not 410" in find_defects(design, other)
    assert "but its range is 410:640" in find_defects(design, other)[-1]
    steep = Settings("any", min_transmission=50, actuator=settings.actuator)
    assert "at the actuator" in find_defects(design, steep)[0]
    beyond = Design(design.linkage, HATCH, (0, 3.0), design.offsets, rocking=True)
    assert "dead point at the actuator" in find_defects(beyond, settings)[0]


@pytest.mark.parametrize(
    ("task", "options", "error", "said"),
    [
        (HATCH, {"actuator": "400:500"}, NoDesignError, "stroke of 230.*--actuator 400:630"),
        (LIFT, {"actuator": "400:410"}, NoDesignError, "stroke of 20 or more"),
        (WHOLE_LENGTHS, {"actuator": "400:630"}, NoDesignError, "subtract 400"),
        (Task(actuator=[0, 9, 5], rocker_deg=[0, 9, 5]), {}, InputError, "row 3.*must rise"),
        (Task(shock=[-1, 9], rocker_deg=[0, 9]), {}, InputError, "less than 0"),
        (HATCH, {"actuator": "630:400"}, InputError, "has no stroke"),
        (HATCH, {"actuator": "400"}, InputError, "such as 400:630"),
        (LIFT, {"actuator": "200:300", "closed": True}, InputError, "to and fro"),
        (LIFT, {"actuator": "200:300", "linkage": "crank-rocker"}, InputError, "to and fro"),
    ],
)  # fmt: skip
def test_what_cannot_work_is_explained(task, options, error, said):
    with pytest.raises(error, match=said):
        synthesize(task, **options)


def test_an_actuator_that_has_no_room_gets_a_size_that_has():
    options = {"keep_in": "x=0:300,y=0:300", "effort": 0.25, "top": 1}
    flap = Task(rocker_deg=[0, 60])
    with pytest.raises(NoDesignError, match="change --actuator 900:1200 to") as refusal:
        synthesize(flap, actuator="900:1200", **options)
    other = str(refusal.value).split("900:1200 to ")[1].split(",")[0]
    assert synthesize(flap, actuator=other, **options).best.max_angle_error_deg < 1


def test_the_columns_are_read_scaled_and_kept_apart():
    task = read_task("Shock travel (cm),x (mm),y (mm)\n0,0,0\n2,5,50\n", scale=2, flip_y=True)
    assert task == Task([0, 10], [0, -100], shock=[0, 40]) == pickle.loads(pickle.dumps(task))
    assert task != Task([0, 10], [0, -100], actuator=[0, 40]) and task.kind == "timed path"
    with pytest.raises(InputError, match="one input"):
        Task(crank_deg=[0, 9], rocker_deg=[0, 9], actuator=[0, 9])


def test_a_file_with_an_actuator_has_format_3(bike, solution, tmp_path):
    document = json.loads(write_solution(bike, tmp_path / "a.json").read_text())
    assert document["format"] == 3 and document["designs"][0]["actuator"] == {
        "from": "E",
        "to": "F",
    }
    again = read_solution(tmp_path / "a.json")
    assert (again.task, again.settings, again.designs) == (bike.task, bike.settings, bike.designs)
    assert json.loads(write_solution(solution, tmp_path / "b.json").read_text())["format"] == 1


def test_the_stored_file_of_format_3_opens(root):
    solution = read_solution(root / "tests/data/design_format_3.json")
    assert_sound(solution, 230 - AXLE.shock)
    assert solution.task == AXLE and solution.best.max_error < 1e-3


def test_it_is_in_every_view_and_file(bike, tmp_path):
    export(bike, tmp_path, force=(0, 1000))
    rows = list(csv.DictReader((tmp_path / "motion.csv").open(encoding="utf-8")))
    assert [float(row["actuator_length"]) for row in rows[::360]] == pytest.approx([230, 165])
    assert {"leverage_ratio", "actuator_force_N", "actuator_transmission_deg"} < set(rows[0])
    assert "leverage ratio" in (tmp_path / "sheet.html").read_text("utf-8")
    assert ezdxf.readfile(tmp_path / "assembly.dxf").modelspace().query("*[layer=='ACTUATOR']")
    assert len(ezdxf.readfile(tmp_path / "links.dxf").modelspace().query("CIRCLE")) >= 8 + 2
    (body,) = (each for each in linkage_scene(bike.best).shapes if each.style.legend == "actuator")
    assert np.ptp(abs(np.diff(body.points))) < 1e-6 and np.ptp(abs(body.points)) > 1
    assert LinkageViewer(bike.best).design.linkage.actuator == ("E", "F")


@pytest.mark.parametrize(
    ("task", "mechanism"), [(HATCH, "lever"), (AXLE, "four-bar"), (AXLE, "slider-crank")]
)
def test_a_kit_gives_it_a_layer_and_two_screws(task, mechanism, tmp_path):
    export(synthesize(task, mechanism=mechanism, kit=True, top=1), tmp_path)
    kit = json.loads((tmp_path / "kit.json").read_text())
    solids = {solid["name"]: solid for solid in kit["solids"]}
    assert kit["format"] == 2 and kit["layers"][-1] == ["actuator"] and not list(find_clashes(kit))
    eye, body = solids["actuator"]["z"], solids["actuator's body"]["z"]
    screws = {solid["joint"]: solid["z"] for solid in kit["solids"] if "joint" in solid}
    assert all(screws[joint][0] < eye[0] < eye[1] <= screws[joint][1] for joint in "EF")
    assert all(top < body[0] for joint, (_, top) in screws.items() if joint not in "EF")
    assert not list(tmp_path.glob("stl/*actuator*")) and "handle" not in solids
    assert "linear actuator" in (tmp_path / "sheet.html").read_text("utf-8")
    solids["actuator's body"]["z"][0] = 0.0
    assert "actuator's body" in next(find_clashes(kit))


def test_a_typed_suspension_is_shown_over_its_range(command, write):
    path = write(json.dumps(BIKE), "bike.json")
    status, out, err = command("show", path, "--range", "-20:0")
    pose = Linkage(**BIKE).pose(np.radians(np.linspace(-20, 0, 2001)))
    steps, shock = abs(np.diff(pose.point)), abs(pose.joints["eye"] - pose.joints["frame"])
    first, last = (steps / np.diff(shock))[[0, -1]]
    assert (status, err) == (0, "") and f"{first:.2f} to {last:.2f}" in out
    assert out.split("travel of axle")[1].strip() == f"{steps.sum():.0f}"
    doubled = read_solution(path, range=(-20, 0), scale=2).best
    assert doubled.poses.actuator_length == pytest.approx(2 * shock[[0, -1]])
    for words, cause in ("0:170", "can go from"), ("5:5", "more than 0°"), ("up", "two angles"):
        status, _, err = command("show", path, "--range", words)
        assert status == 2 and cause in err


def test_a_scaled_solution_keeps_to_its_scaled_limits(tmp_path):
    task = Task([0, 4, 9, 12], [0, 3, 3.5, 1], coupler_deg=[0, 10, 25, 60])
    options = {"keep_in": "y=-9:9", "bounds": {"x0": (1, 2)}, "reach": 30, "top": 1}
    solution = synthesize(task, **options)
    larger = read_solution(write_solution(solution, tmp_path / "a.json"), scale=25.4)
    assert larger.best.max_error == pytest.approx(25.4 * solution.best.max_error)
    assert larger.best.fob == pytest.approx(solution.best.fob)
    assert larger.best.extent == pytest.approx(25.4 * solution.best.extent)
    assert not find_defects(larger.best, larger.settings)
    rocked = read_solution(tmp_path / "a.json", range="0:10").best
    assert rocked.poses.point[0] == pytest.approx(solution.best.poses.point[0])
