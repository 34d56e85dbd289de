"""The first design is the one that a person would choose."""

import numpy as np
import pytest

from mechsynth import InputError, Kit, Task, as_built, figures, synthesize, trade_off
from mechsynth.analysis.as_built import may_lock
from mechsynth.analysis.verify import find_defects

LINE = Task(np.linspace(0, 15, 11), np.zeros(11), units="cm")
JAW = Task(range(0, 50, 10), [100] * 5, coupler_deg=[0] * 5)
LIFT = Task([0, 3.5, 0], [2, 12, 22], coupler_deg=[0, 0, 0])
LID = Task([150, 110, 10], [0, 150, 230], coupler_deg=[0, 50, 95])
BEND = np.radians(np.arange(0, 121, 15))
ANKLE = -1j * (400 + 10 * BEND**2) * np.exp(-1j * BEND) - 5 * BEND**2
KNEE = Task(ANKLE.real, ANKLE.imag, coupler_deg=-np.degrees(BEND))


def swept_extent(design):
    posed = design.as_linkage()
    joints = posed.linkage.pose(np.linspace(*posed.sweep, 2001)).joints
    places = np.array(list(joints.values()))
    return max(np.ptp(places.real), np.ptp(places.imag))


def test_with_an_accuracy_the_smallest_design_comes_first():
    solution = synthesize(LINE, accuracy=0.05)
    extents = [swept_extent(design) for design in solution]
    assert extents == sorted(extents) and extents[0] == pytest.approx(solution.best.extent, 1e-4)
    assert extents[0] < 0.4 * synthesize(LINE).best.extent
    for design in solution:
        curve = design.linkage.pose(np.linspace(design.psi[0], design.psi[-1], 999)).point
        assert abs(curve.imag).max() < 0.0502 and not find_defects(design, solution.settings)
    assert synthesize(LINE, accuracy=0.002).best.extent > 1.1 * extents[0]


@pytest.mark.parametrize(
    "options",
    [
        {"mechanism": "slider-crank"},
        {"mechanism": "six-bar", "effort": 0.25},
        {"kit": Kit(units="cm")},
        {"actuator": (8, 12)},
        {"keep_in": "y=2:inf"},
    ],
    ids=lambda options: next(iter(options.values())).__class__.__name__ + next(iter(options)),
)
def test_every_kind_of_search_is_made_small(options):
    small = synthesize(LINE, accuracy=0.3, top=1, **options)
    assert small.best.max_error <= 0.3 and not find_defects(small.best, small.settings)
    assert small.best.extent < 0.9 * synthesize(LINE, top=1, **options).best.extent


def test_angles_alone_have_no_smallest_design():
    task = Task(crank_deg=[0, 30, 60, 90], rocker_deg=[0, 10, 30, 45])
    assert synthesize(task, accuracy=1).best.linkage.r1 == 1
    with pytest.raises(InputError, match="angles alone set no size"):
        trade_off(task, against="size")


def test_the_trade_off_against_size():
    designs = trade_off(LINE, against="size")
    extents, errors = [each.extent for each in designs], [each.rms_error for each in designs]
    assert len(designs) > 5 and extents[0] < 1.1 * LINE.size
    assert extents == sorted(extents) and errors == sorted(errors, reverse=True)
    (curve,) = figures.trade_off_figure(designs, against="size").axes[0].lines
    assert curve.get_xydata() == pytest.approx(np.c_[extents, errors])
    with pytest.raises(InputError, match="against must be one of"):
        trade_off(LINE, against="weight")


def test_a_huge_linkage_must_also_be_far_better_as_built():
    usual = synthesize(JAW, linkage="crank-rocker").best
    perfect = synthesize(JAW, linkage="crank-rocker", tolerance=0).best
    assert max(usual.linkage.lengths) <= 3.01 * JAW.size < max(perfect.linkage.lengths) / 3
    assert perfect.fob < usual.fob / 100


@pytest.mark.parametrize(
    ("task", "cause"), [(LIFT, "misses by"), (JAW, "times as large"), (KNEE, "may lock")]
)
def test_a_rocking_input_comes_first_where_a_turning_one_fails(task, cause, caplog):
    solution = synthesize(task)
    best, tolerance = solution.best, solution.settings.tolerance
    assert best.rocking and best.extent < 5 * task.size and not may_lock(best, tolerance)
    assert as_built(best, tolerance).rms_error < 0.012 * task.size
    assert not find_defects(best, solution.settings)
    (said,) = (line for line in caplog.messages if "only rocks to and fro" in line)
    assert cause in said and "--linkage crank-rocker" in said
    assert not synthesize(task, linkage="crank-rocker", top=1).best.rocking


@pytest.mark.parametrize(
    "options", [{"closed": True}, {"kit": Kit(d_shaft=5, units="in")}, {"crank": [0, 150, 300]}]
)
def test_a_task_that_needs_a_turning_input_keeps_one(options):
    options = dict(options)
    task = Task(LIFT.x, LIFT.y, options.pop("crank", None), LIFT.coupler_deg)
    assert not synthesize(task, top=1, **options).best.rocking


def test_a_turning_input_that_does_its_task_is_kept(caplog):
    assert not synthesize(LINE).best.rocking and "only rocks to and fro" not in caplog.text


def test_a_fragile_exact_fit_gives_way_to_a_sturdy_one():
    sturdy, plain = synthesize(LID).best, synthesize(LID, tolerance=0).best
    assert sturdy.max_error < 1e-6 and sturdy.type == "crank-rocker"
    assert as_built(sturdy, 0.2).rms_error < as_built(plain, 0.2).rms_error / 2
