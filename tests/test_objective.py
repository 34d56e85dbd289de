import numpy as np
import pytest
from random_tasks import KINDS, sample_task

from mechsynth import InputError, Objective, Task
from mechsynth.paper import printed, problems


def test_it_matches_the_papers_fortran(root):
    table = np.loadtxt(root / "tests/data/appendix_a_values.csv", delimiter=",", skiprows=1)
    vectors, expected = table[:, :-1], table[:, -1]
    assert len(table) == 40
    np.testing.assert_allclose(problems.TIMED(vectors), expected, rtol=1e-10)
    np.testing.assert_allclose(
        [problems.TIMED.design(v).fob for v in vectors], expected, rtol=1e-10
    )


def test_the_printed_designs_match_a_separate_implementation():
    assert problems.HYBRID(printed.TABLE_2) == pytest.approx(7.452e-3, rel=1e-4)
    assert problems.UNTIMED(printed.TABLE_6) == pytest.approx(3.6977e-3, rel=1e-4)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("angles", ["free", "world", "ground"])
@pytest.mark.parametrize("branch", [-1, 1])
def test_the_kernel_agrees_with_the_kinematics(kind, angles, branch):
    rng = np.random.default_rng(0)
    objective = Objective(sample_task(rng, kind, 8, True), angles=angles, weight=0.7, branch=branch)
    vectors = rng.uniform(0.2, 3, (60, len(objective.names)))
    costs = objective(vectors)
    assert 5 < np.isnan(costs).sum() < 55
    np.testing.assert_allclose(costs, [objective.design(v).fob for v in vectors], rtol=1e-9)


def test_a_negative_length_is_no_linkage():
    vector = np.array(printed.TABLE_4)
    vector[3] *= -1
    assert np.isnan(problems.TIMED(vector))
    with pytest.raises(InputError, match="10 values"):
        problems.TIMED(vector[1:])


def test_the_default_weight_does_not_change_when_the_task_moves():
    near, far = (
        Task(np.array([0, 4, 2]) + shift, [0, 1, 3], coupler_deg=[0, 5, 9]) for shift in (0, 100)
    )
    assert near.default_weight == far.default_weight == 1 / 16
    assert Task([0, 4], [0, 1], crank_deg=[0, 9]).default_weight == 1


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({}, "no rows"),
        ({"x": [1, 2], "y": [1]}, "differ in length"),
        ({"x": [1, 2], "y": [1, None]}, "row 2 has x without y"),
        ({"x": [1, np.inf], "y": [1, 2]}, "row 2: x is inf"),
        ({"x": [1, 1], "y": [2, 2]}, "all points are equal"),
        ({"x": [1, None], "y": [2, None]}, "row 2 prescribes nothing"),
        ({"crank_deg": [1, 2]}, "only crank angles"),
        ({"x": ["a"], "y": [1]}, "real numbers"),
    ],
)
def test_bad_tasks(columns, cause):
    with pytest.raises(InputError, match=cause):
        Task(**columns)
