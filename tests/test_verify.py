from dataclasses import replace

import numpy as np
import pytest

from mechsynth import Design, FourBar, Task, synthesize
from mechsynth.paper import printed, problems
from mechsynth.search import solver
from mechsynth.search.settings import Settings
from mechsynth.search.verify import find_defects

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
        solver, "find_defects", lambda design, _: ["no"] * (design.linkage.branch > 0)
    )
    assert {design.linkage.branch for design in synthesize(problems.TIMED.task)} == {-1}
