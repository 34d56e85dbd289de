import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from mechsynth import AssemblyError, FourBar, InputError
from mechsynth_core.compiled import cos_sin, direction
from mechsynth_core.kinematics.fourbar import unwrap_in_order, wrap

length, place = st.floats(0.2, 5), st.floats(-5, 5)
linkages = st.builds(FourBar, place, place, *[length] * 4, *[place] * 3, st.sampled_from([-1, 1]))
TURN = np.linspace(0, math.tau, 721)
CRANK_ROCKER = FourBar(1, 2, 4, 1.5, 3.5, 3, 1.8, 1.6, 0.2)


@given(linkages)
def test_the_loop_closes_on_its_own_branch(linkage):
    pose = linkage.pose(TURN, strict=False)
    whole = pose.transmission_deg > 1
    crank_pin, rocker_pin = pose.crank_pin[whole], pose.rocker_pin[whole]
    assert np.allclose(abs(crank_pin - linkage.crank_pivot), linkage.r2)
    assert np.allclose(abs(rocker_pin - crank_pin), linkage.r3)
    assert np.allclose(abs(rocker_pin - linkage.rocker_pivot), linkage.r4)
    assert np.allclose(abs(pose.point[whole] - crank_pin), math.hypot(linkage.rcx, linkage.rcy))
    assert (np.sign(np.sin(pose.theta - pose.phi)[whole]) == linkage.branch).all()


@given(linkages)
def test_grashof_class_says_whether_the_crank_turns(linkage):
    assume(linkage.grashof != "change-point")
    assert linkage.turns_fully == linkage.assembles(TURN).all()


@given(linkages, place, place)
def test_worst_transmission_is_the_least_of_a_sweep(linkage, start, stop):
    assume(linkage.grashof != "change-point")
    swept = linkage.pose(np.linspace(start, stop, 20_001), strict=False).transmission_deg
    worst = linkage.worst_transmission_deg(start, stop)
    assert worst == pytest.approx(np.nan_to_num(swept).min(), abs=0.3)


@pytest.mark.parametrize(
    ("lengths", "name"),
    [
        ((4, 1, 3, 3), "crank-rocker"),
        ((1, 4, 3, 3), "double-crank"),
        ((4, 3, 1, 3), "double-rocker"),
        ((4, 3, 3, 1), "rocker-crank"),
        ((4, 2, 4, 2), "change-point"),
        ((5, 2, 2, 2), "non-Grashof"),
    ],
)
def test_grashof_classes(lengths, name):
    assert FourBar(0, 0, *lengths, 0, 0, 0).grashof == name


def test_a_pose_where_the_half_angle_formula_is_zero_over_zero():
    assert FourBar(0, 0, 2, 4, 1, 5, 0, 0, 0).pose(math.pi / 2).rocker_pin == pytest.approx(
        0.6 + 4.8j
    )


@pytest.mark.parametrize("branch", [-1, 1])
def test_cognates_trace_the_same_curve(branch):
    linkage = replace(CRANK_ROCKER, branch=branch)
    pose, (first, second) = linkage.pose(TURN), linkage.cognates()
    assert np.allclose(first.pose(TURN).point, pose.point)
    # The second changes branch where crank and rocker are parallel, and only there.
    for side in (-1, 1):
        part = side * np.sin(pose.phi - pose.psi) > 0.01
        cognate = linkage.cognates(TURN[part])[1]
        assert np.allclose(cognate.pose(pose.theta[part]).point, pose.point[part])
    assert (first.grashof, second.grashof) == ("crank-rocker", "double-rocker")
    assert replace(linkage, rcx=0, rcy=0).cognates() == ()


@given(linkages, place)
def test_both_cognates_pass_through_any_pose_that_is_asked_for(linkage, psi):
    pose = linkage.pose([psi], strict=False)
    assume(pose.transmission_deg[0] > 2 and abs(np.sin(pose.phi - pose.psi)[0]) > 0.03)
    assume(min(abs(pose.point - pose.crank_pin), abs(pose.point - pose.rocker_pin)) > 0.01)
    first, second = linkage.cognates([psi])
    assert first.pose(pose.psi).point == pytest.approx(pose.point, abs=1e-6)
    assert second.pose(pose.theta).point == pytest.approx(pose.point, abs=1e-6)


def test_speed_ratios_are_the_derivatives():
    before, pose, after = (CRANK_ROCKER.pose(TURN + step) for step in (-1e-6, 0, 1e-6))
    numeric = wrap([after.theta - before.theta, after.phi - before.phi]) / 2e-6
    assert np.allclose(CRANK_ROCKER.speed_ratios(pose), numeric, atol=1e-7)


def test_a_linkage_that_cannot_assemble_says_where():
    with pytest.raises(AssemblyError, match=r"180\.00°.*must bridge 7"):
        FourBar(0, 0, 5, 2, 2, 2, 0, 0, 0).pose([0, math.pi])


@pytest.mark.parametrize(
    "change", [{"r2": 0}, {"r3": -1}, {"x0": math.nan}, {"branch": 0}, {"r1": "4"}, {"r1": 1e200}]
)
def test_bad_dimensions_are_named(change):
    with pytest.raises(InputError, match=next(iter(change))):
        replace(CRANK_ROCKER, **change)


@pytest.mark.parametrize(
    ("given_deg", "expected"),
    [
        ([350, 10, 30], [350, 370, 390]),
        ([10, 350, 330], [10, -10, -30]),
        ([0, 120, 240, 0], [0, 120, 240, 360]),
        ([0, 300], [0, 300]),
        ([0, 20, 10, 30], None),
        ([0, 150, 300, 450], None),
    ],
)
def test_unwrapping(given_deg, expected):
    found = unwrap_in_order(np.radians(given_deg))
    assert found is None if expected is None else np.allclose(np.degrees(found), expected)


@given(st.floats(-1000, 1000))
def test_the_kernels_trigonometry_is_accurate(angle):
    assert cos_sin(angle) == pytest.approx((math.cos(angle), math.sin(angle)), abs=5e-16)
    x, y = 3 * math.cos(angle), 3 * math.sin(angle)
    assert direction(x, y) == pytest.approx(math.atan2(y, x), abs=1e-15)
