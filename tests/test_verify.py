import re
from dataclasses import replace

import numpy as np
import pytest
import scipy.optimize

from mechsynth import Design, FourBar, Task, read_solution, synthesize
from mechsynth.analysis.verify import find_defects
from mechsynth.model.settings import Settings
from mechsynth.paper import printed, problems
from mechsynth.search import finishing

SOUND = problems.UNTIMED.design(printed.TABLE_6)
PSI = np.array(SOUND.psi)


def test_a_sound_design_passes():
    assert find_defects(SOUND, Settings()) == []


@pytest.mark.parametrize(
    ("design", "settings", "defect"),
    [
        (replace(SOUND, psi=PSI[[1, 0, *range(2, 18)]]), {}, "in order"),
        (replace(SOUND, psi=1.2 * PSI), {}, "more than one turn"),
        (SOUND.with_linkage(replace(SOUND.linkage, r2=0.7)), {}, "locks"),
        (
            SOUND.with_linkage(FourBar(0, 0, 4, 2, 4, 2, 1, 1, 0)),
            {"min_transmission": 0},
            "dead point",
        ),
        (SOUND, {"min_transmission": 50}, "transmission angle falls to 48"),
        (SOUND, {"linkage": "double-crank"}, "not a double-crank"),
        (SOUND, {"max_ratio": 5}, "5.09 times"),
        (SOUND, {"reach": 2.2}, "r1 = 2.27468"),
        (SOUND, {"bounds": {"x1": (0, 1)}}, "x1 ="),
        (SOUND, {"angles": "world"}, "measured from the world"),
        (replace(SOUND, task=problems.TIMED.task), {}, "not the prescribed"),
    ],
)
def test_each_defect_is_found(design, settings, defect):
    (found,) = find_defects(design, Settings(**settings))
    assert defect in found


@pytest.mark.parametrize(
    ("wrong", "rows", "defect"),
    [
        ({"branch": 1}, slice(7, None), "row 8 is on another branch than row 1"),
        ({"branch": 1}, slice(None), "not on the stated branch"),
        ({"r3": 1.01 * SOUND.linkage.r3}, slice(2, 3), "do not meet in row 3"),
    ],
)
def test_poses_that_are_not_the_linkages_own_are_caught(wrong, rows, defect):
    design, other = replace(SOUND), replace(SOUND.linkage, **wrong).pose(PSI)
    for name in ("theta", "phi"):
        getattr(design.poses, name)[rows] = getattr(other, name)[rows]
    (found,) = find_defects(design, Settings())
    assert defect in found


def test_rows_on_two_circuits_are_caught_though_each_assembles():
    double_rocker = FourBar(0, 0, 4, 3.5, 1.5, 3, 1, 1, 0)
    design = Design(double_rocker, Task([0, 1], [0, 1]), (-0.8, 0.8), rocking=True)
    assert np.isfinite(design.fob)
    assert "locks" in find_defects(design, Settings(linkage="any"))[0]
    assert not find_defects(replace(design, psi=(0.7, 0.9)), Settings(linkage="any"))


def test_the_solver_drops_what_the_verifier_rejects(monkeypatch):
    monkeypatch.setattr(
        finishing, "find_defects", lambda design, _: ["no"] * (design.linkage.branch > 0)
    )
    assert {design.linkage.branch for design in synthesize(problems.TIMED.task)} == {-1}


@pytest.fixture(scope="module")
def leg(root):
    """Klann's, on every third point of its own path."""
    linkage, psi = (
        read_solution(root / "examples/klann.json").best.linkage,
        np.arange(12) * np.pi / 6,
    )
    z = linkage.pose(psi).point
    return Design(linkage, Task(z.real, z.imag), psi, closed=True)


@pytest.mark.parametrize(
    ("settings", "defect"),
    [
        ({"min_transmission": 30}, "falls to 29.2.° at joint"),
        ({"max_ratio": 4}, "4.12 times"),
        ({"reach": 1}, "beyond the reach"),
        ({"bounds": {"r2": (1, 2)}}, "r2 = 0.268"),
        ({"keep_in": "x=-1:1.8"}, "joint pin leaves x=-1:1.8 by 0.067"),
        ({"pivots_in": "y=0.6:2"}, "pivot low is outside"),
        ({"keep_out": "y=-inf:-0.04"}, "link leg enters"),
        ({"keep_out": "x=1.4:1.41,y=0.97:0.98"}, "link ground enters"),  # inside it, on no edge
    ],
)
def test_each_defect_of_a_linkage_is_found(leg, settings, defect):
    sound = Settings(mechanism="six-bar", closed=True, keep_in="y=0.1:2", keep_out="y=-inf:-0.05")
    assert find_defects(leg, sound) == []
    assert re.search(defect, find_defects(leg, replace(sound, **settings))[0])


def test_a_later_dyad_that_locks_for_a_moment_is_caught(leg):
    def with_hip(height):
        joints = leg.linkage.joints | {"hip": complex(0.866, height)}
        return leg.with_linkage(replace(leg.linkage, joints=joints))

    def opening(height):
        return with_hip(height).linkage.pose(np.linspace(0, 7, 200_000), strict=False).opening.min()

    edge = scipy.optimize.brentq(opening, 1.2, 1.5)
    free = Settings(mechanism="six-bar", min_transmission=0)
    assert not find_defects(with_hip(edge + 1e-7), free)
    assert "locks or has a dead point at joint hip" in find_defects(with_hip(edge - 1e-7), free)[0]


def test_a_linkages_poses_are_checked(leg):
    design = replace(leg)
    design.poses.joints["knee"][2] += 1e-3
    assert "do not meet at joint knee in row 3" in find_defects(design, Settings())[0]


def test_a_stray_loop_and_a_missed_reversal_are_caught(leg):
    z, psi = leg.task.points[:4], np.array(leg.psi)
    stub = replace(leg, task=Task(z.real[:2], z.imag[:2]), psi=psi[:2])
    assert "strays" in find_defects(stub, Settings(closed=True))[0]
    rocker = replace(SOUND, task=Task(rocker_deg=np.degrees(SOUND.poses.phi)))
    defects = find_defects(rocker, Settings(reverses_at=[3]))
    assert defects == ["the output does not turn back at row 3"]
    some = replace(rocker, task=Task(rocker_deg=[0, 1]), psi=PSI[:2])
    assert "goes beyond its rows" in find_defects(some, Settings(reverses_at=[1, 2]))[-1]
