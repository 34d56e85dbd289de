"""The expected error with misplaced holes: its value, its minimum, and what is said of it."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from kits import CRANK_ROCKER
from random_tasks import sample_task
from test_linkage import LINKAGES

from mechsynth import BENCHMARKS, Design, Task, as_built, export, read_task, synthesize
from mechsynth.analysis.as_built import may_lock
from mechsynth.analysis.four_bar import most_magnification

KNEE = Task(
    [0, -105.78, -204.5, -289.59, -355.41, -397.62, -413.5, -402.12, -364.41],
    [-400, -386.1, -345.33, -280.41, -195.68, -96.78, 9.72, 116.76, 217.28],
    coupler_deg=np.arange(0, -121, -15),
    units="mm",
)
FLAP = "crank,rocker\n0,0\n80,69\n"


@pytest.fixture(scope="module")
def foot(root):
    return read_task(root / "examples/walking_foot.csv")


def monte_carlo(design, tolerance, only=None):
    """The RMS distance and angle error of 4,000 copies, each with its own holes."""
    design, rng = design.as_linkage(), np.random.default_rng(0)
    linkage, task = design.linkage, design.task

    def scatter():
        return tolerance * (rng.normal(size=(4000, 1, 2)) @ [1, 1j])

    holes = {(link, joint): scatter() for link, own in linkage.links.items() for joint in own}
    for joint, link, direction in linkage.slides:
        holes[link, joint] = 1j * np.exp(1j * direction) * scatter().real
    holes = {hole: error for hole, error in holes.items() if only in (None, hole)}
    pose = linkage.built(np.tile(design.psi, (4000, 1)), holes)
    lengths = [abs(pose.point - task.points), pose.travel() - design.slider_zero - task.slider]
    turns = [
        np.angle(np.exp(1j * (made - offset - np.radians(wanted))), deg=True)
        for made, offset, wanted in zip(
            (pose.theta, pose.phi), design.offsets[1:], task.table.T[3:5], strict=True
        )
    ]
    errors = (np.array(each)[np.isfinite(each)] for each in (lengths, turns))
    return [math.sqrt(np.mean(each**2)) if each.size else None for each in errors]


@pytest.mark.parametrize(
    ("mechanism", "kind"),
    [("four-bar", "path"), ("four-bar", "function"), ("four-bar", "hybrid"),
     ("slider-crank", "timed motion"), ("slider-crank", "function"), ("six-bar", "timed path")],
)  # fmt: skip
def test_the_expected_error_is_that_of_many_copies(mechanism, kind):
    task = sample_task(np.random.default_rng(2), kind, 10, True, mechanism)
    solution = synthesize(task, mechanism=mechanism, effort=0.2, top=3)
    for design in solution:
        built = as_built(design, tolerance := solution.settings.tolerance)
        expected = monte_carlo(design, tolerance)
        for found, many in zip((built.rms_error, built.rms_angle_error_deg), expected, strict=True):
            assert found == (many and pytest.approx(many, rel=0.05))


@pytest.mark.parametrize("name", LINKAGES)
def test_each_holes_share_is_what_it_does_alone(name):
    linkage, psi = LINKAGES[name], np.linspace(0, 6, 7)
    pose = linkage.pose(psi)
    task = Task(pose.point.real, pose.point.imag) if linkage.point else Task(slider=pose.travel())
    design = Design(linkage, task, psi)
    built = as_built(design, 1e-4)
    assert built.rms_error == pytest.approx(monte_carlo(design, 1e-4)[0], rel=0.05)
    assert sum(built.holes.values()) == pytest.approx(1)
    for hole in [*built.holes][:2] + [*built.holes][-1:]:
        alone = monte_carlo(design, 1e-4, hole)[0]
        assert (alone / built.rms_error) ** 2 == pytest.approx(built.holes[hole], rel=0.1)


@pytest.mark.parametrize("weight", [1e-3, 1, 50])
def test_the_weight_counts_distances_against_angles(weight):
    psi = np.linspace(0, 5, 6)
    pose = CRANK_ROCKER.pose(psi)
    task = Task(pose.point.real, pose.point.imag, coupler_deg=np.degrees(pose.theta))
    design = Design(CRANK_ROCKER, task, psi, weight=weight)
    distance, angle = monte_carlo(design, 0.1)
    expected = len(psi) * (weight * distance**2 + math.radians(angle) ** 2)
    assert as_built(design, 0.1).fob == pytest.approx(expected, rel=0.05)


def test_a_long_task_far_from_the_origin_gives_the_same():
    linkage, psi = LINKAGES["jansen"], np.linspace(0, 6, 20_000)
    moved = replace(linkage, joints={name: z + 1e6 for name, z in linkage.joints.items()})
    found = []
    for each, angles in (linkage, psi[::50]), (moved, psi):
        point = each.pose(angles).point
        found.append(as_built(Design(each, Task(point.real, point.imag), angles), 0.01).rms_error)
    assert found[0] == pytest.approx(found[1], rel=0.01)


def test_aiming_at_the_built_error_beats_every_design_as_drawn(foot):
    drawn, built = (synthesize(foot, aim=aim, top=8) for aim in ("drawn", "built"))
    errors = [[as_built(design, 0.08).fob for design in each] for each in (drawn, built)]
    assert errors[1] == sorted(errors[1]) and errors[1][0] < 0.99 * min(errors[0])
    assert drawn.best.fob < built.best.fob
    assert monte_carlo(built.best, 0.08)[0] < 0.5 * monte_carlo(drawn.best, 0.08)[0]


def test_the_built_design_is_a_minimum():
    task = BENCHMARKS["loop18-timed"].task
    best = synthesize(
        task, aim="built", tolerance=0.01, min_transmission=0, max_ratio=0, reach=50
    ).best
    for name in ("x0", "y0", "r1", "r2", "r3", "r4", "rcx", "rcy", "gamma"):
        for step in (-1e-3, 1e-3):
            other = replace(best.linkage, **{name: getattr(best.linkage, name) + step})
            assert as_built(best.with_linkage(other), 0.01).fob > as_built(best, 0.01).fob


def test_exact_fits_go_by_their_sensitivity(write):
    for task in read_task(write(FLAP)), Task([0, 3, 4], [0, 1, 3], coupler_deg=[0, 10, 40]):
        solution = synthesize(task)
        errors = [as_built(design, solution.settings.tolerance).fob for design in solution]
        assert len(errors) == 5 and errors == sorted(errors) and solution[-1].fob < 1e-20


def test_a_design_that_locks_comes_last_and_is_exported_with_a_warning(tmp_path, caplog):
    solution = synthesize(KNEE, linkage="crank-rocker")
    locks = [math.inf in design.errors_within(0.6) for design in solution]
    assert locks == sorted(locks) and not locks[0] and locks[-1]
    assert "has a lower error than the first, but may lock" in caplog.text
    caplog.clear()
    export(solution, tmp_path)
    assert "may lock" not in caplog.text
    export(solution, tmp_path, design=len(solution))
    for said in caplog.text, (tmp_path / "sheet.html").read_text():
        assert "may lock if a length is off by 0.6" in said and "--aim built" in said
    assert synthesize(KNEE, linkage="crank-rocker", tolerance=0).best.fob == min(
        design.fob for design in solution
    )
    assert not any(may_lock(design, 0.6) for design in synthesize(KNEE, aim="built"))


def test_without_a_transmission_limit_only_a_given_tolerance_changes_the_order(caplog):
    benchmark = BENCHMARKS["semicircle6"]
    options = benchmark.options | {"min_transmission": 0, "max_ratio": 0, "linkage": "crank-rocker"}
    plain = synthesize(benchmark.task, **options)
    assert plain.best.fob < 1.001 * benchmark.best_known and "design 1 may lock" in caplog.text
    given = synthesize(benchmark.task, tolerance=plain.settings.tolerance, **options)
    assert not may_lock(given.best, plain.settings.tolerance) and plain.best in given.designs


def test_a_four_bars_short_cuts_agree_with_the_long_way(solution):
    for design in [*solution, *synthesize(KNEE), *synthesize(KNEE, linkage="any")]:
        added = as_built(design, 1).rms_error ** 2 - design.rms_error**2
        assert 2 < added < most_magnification(design) ** 2
        for tolerance in np.geomspace(0.01, 30, 12):
            assert may_lock(design, tolerance) == (math.inf in design.errors_within(tolerance))


def test_a_notice_says_when_building_multiplies_the_error(foot, solution, caplog):
    synthesize(foot, aim="built"), synthesize(foot, tolerance=1e-4), synthesize(solution.task)
    assert "multiply" not in caplog.text
    best = synthesize(foot).best
    said = f"from {best.rms_error:.2g} to {as_built(best, 0.08).rms_error:.2g}. --aim built"
    assert said in caplog.text


def test_the_table_and_the_file_report_it(root, command):
    words = "solve", root / "examples/walking_foot.csv", "--aim", "built"
    _, table, _ = command(*words, "--details")
    _, out, _ = command(*words, "--json")
    document = json.loads(out)
    first = document["designs"][0]
    row = next(line for line in table.splitlines() if "holes off by 0.08" in line)
    assert f"{first['rms_error_as_built']:.4g}" in row and document["settings"]["aim"] == "built"
    assert "holes that matter most" in table and first["holes_that_matter"][0]["share"] > 0.1


@pytest.mark.parametrize(("mechanism", "name"), [("four-bar", "r1"), ("slider-crank", "r2")])
def test_a_size_that_was_never_set_is_warned_of(write, command, tmp_path, caplog, mechanism, name):
    words = "solve", write(FLAP), "--out", tmp_path / "out", "--mechanism", mechanism
    assert command(*words)[0] == 0
    assert f"--bound {name}=L:L" in caplog.text and "--units" not in caplog.text
    caplog.clear()
    status, _, err = command(*words, "--kit")
    assert status == 2 and f"--bound {name}=L:L" in err
    status, _, err = command(*words, "--kit", "--bound", f"{name}=60:60")
    assert status == 0 and "--bound" not in caplog.text
