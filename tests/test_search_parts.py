import numpy as np
import pytest
import scipy.optimize
from random_tasks import sample_task

from mechsynth.search.fourbar import problem as layout
from mechsynth.search.fourbar import quadratic, residuals
from mechsynth.search.fourbar.race import with_cognates
from mechsynth.search.fourbar.starts import draw_starts
from mechsynth.search.settings import Settings


def started(kind, **settings):
    rng = np.random.default_rng(3)
    frame = layout.Frame.around(sample_task(rng, kind, 12, True), Settings(**settings))
    problem = frame.problem(3.0)
    return frame, problem, draw_starts(problem, 1, rng)


@pytest.mark.parametrize("seed", range(20))
def test_the_quadratic_program_agrees_with_scipy(seed):
    rng, size = np.random.default_rng(seed), layout.STEP
    root, gradient = rng.normal(size=(20, size)), 10 * rng.normal(size=size)
    hessian, rows = root.T @ root, np.column_stack([rng.normal(size=(30, size)), rng.random(30)])
    lower, step = hessian.copy(), np.empty(size)
    assert quadratic.factor(lower)
    assert quadratic.solve(lower, gradient, rows, 30, step, np.zeros((quadratic.WORK_ROWS, size)))
    expected = scipy.optimize.minimize(
        lambda x: x @ hessian @ x / 2 + gradient @ x,
        np.zeros(size),
        constraints=scipy.optimize.LinearConstraint(rows[:, :-1], -rows[:, -1]),
        tol=1e-13,
    )
    assert step == pytest.approx(expected.x, abs=1e-5)


@pytest.mark.parametrize("angles", ["free", "world"])
def test_the_models_gradient_is_the_costs(angles):
    _, problem, (state,) = started("hybrid", angles=angles, weight=0.3)
    poses, width = np.empty((residuals.POSE, 12)), residuals.RESIDUAL + 1
    normal, by_time = np.empty((width, width)), np.empty((12, width))
    residuals.evaluate(problem, state, poses)
    residuals.linearise(problem, state, poses, normal, by_time, np.empty((2, width)))
    steps = 1e-7 * np.eye(len(state))
    up, down = ([residuals.evaluate(problem, x, poses) for x in state + k * steps] for k in (1, -1))
    numeric = np.subtract(up, down) / 4e-7  # the model holds half the gradient
    assert normal[-1, :-1] == pytest.approx(numeric[: layout.SHARED], rel=1e-5, abs=1e-6)
    assert state[layout.SENSE] * by_time[:, -1] == pytest.approx(numeric[layout.TIMES :], abs=1e-5)


def test_the_searchs_cognate_is_the_kinematics_one():
    frame, problem, states = started("path")
    design, twin = (
        frame.design(problem, state).linkage for state in with_cognates(problem, states)
    )
    assert vars(twin) == pytest.approx(vars(design.cognates()[0]))
