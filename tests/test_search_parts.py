import numpy as np
import pytest
import scipy.optimize
from random_tasks import sample_task

from mechsynth.search.fourbar import problem as layout
from mechsynth.search.fourbar import quadratic, residuals, shortlist
from mechsynth.search.fourbar.race import with_cognates
from mechsynth.search.fourbar.starts import draw_starts
from mechsynth.search.settings import Settings


def started(kind, count=1, **settings):
    rng = np.random.default_rng(3)
    frame = layout.Frame.around(sample_task(rng, kind, 12, True), Settings(**settings))
    problem = frame.problem(3.0)
    return frame, problem, draw_starts(problem, count, rng)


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


@pytest.mark.parametrize("linkage", ["crank-rocker", "double-crank"])
def test_the_searchs_cognate_is_the_kinematics_one(linkage):
    frame, problem, states = started("path", 40, linkage=linkage)
    designs = [frame.design(problem, state) for state in with_cognates(problem, states)]
    for design, twin in zip(designs[:40], designs[40:], strict=True):
        assert vars(twin.linkage) == pytest.approx(vars(design.cognates()[0]))


def test_states_resemble_each_other_when_their_designs_do():
    frame, problem, states = started("path", 400)
    rng, others = np.random.default_rng(0), states.copy()
    # One variable at a time, so that each decides some of the pairs.
    for other, variable in zip(others, rng.integers(layout.SENSE, size=400), strict=True):
        other[variable] *= -1 if variable == layout.BRANCH else rng.uniform(0.5, 2)
    compiled = [shortlist._resemble(*pair) for pair in zip(states, others, strict=True)]
    assert 100 < sum(compiled) < 300
    for state, other, alike in zip(states, others, compiled, strict=True):
        assert frame.design(problem, state).resembles(frame.design(problem, other)) == alike
