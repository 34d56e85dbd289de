import numpy as np
import pytest

from mechsynth import AssemblyError, InputError, NoDesignError, WattSteering, design_steering
from mechsynth.paper import printed, problems, recipes
from mechsynth_core.kinematics.steering import ackermann_angle


def test_table_8():
    delta1, _, delta2 = np.transpose(printed.TABLE_8)
    pose = WattSteering(*printed.TABLE_7).pose(np.radians(delta1))
    assert np.degrees(pose.delta2) == pytest.approx(delta2, abs=1e-3)


def test_the_ackermann_condition():
    delta1 = np.radians([-30, -5, 10, 44])
    assert 1 / np.tan(ackermann_angle(delta1, 0.6)) - 1 / np.tan(delta1) == pytest.approx([0.6] * 4)


def test_the_kernel_agrees_with_the_kinematics():
    vectors = np.random.default_rng(0).uniform((0.05, -0.9, -0.5), (0.5, 1.2, 0.9), (200, 3))
    expected = [problems.STEERING.design(vector).fob for vector in vectors]
    assert 20 < np.isnan(expected).sum() < 180
    np.testing.assert_allclose(problems.STEERING(vectors), expected, rtol=1e-8)


def test_de_reaches_the_optimum_inside_the_papers_bounds():
    run, (low, high) = recipes.run_steering(0.3, seed=1), np.transpose(printed.STEERING_BOUNDS)
    assert run.fun <= 8.56e-5
    assert ((low <= run.x) & (run.x <= high)).all()


def test_a_vehicle_in_any_unit():
    metres, millimetres = design_steering(1.5, 2.7, 5.2), design_steering(1500, 2700, 5200)
    assert millimetres.linkage.h == pytest.approx(1000 * metres.linkage.h, rel=1e-5)
    assert metres.max_error_deg < 1
    assert design_steering(1.5, 2.7, 5.2, min_transmission=40).transmission_deg >= 40


def test_what_cannot_be_done_is_explained():
    with pytest.raises(InputError, match="must be greater than"):
        design_steering(1.5, 2.7, 1)
    with pytest.raises(NoDesignError, match="min_transmission"):
        design_steering(1.5, 2.7, 4, min_transmission=85)
    with pytest.raises(AssemblyError, match="delta1"):
        WattSteering(*printed.TABLE_7).pose(np.radians(-80))
