"""The benchmarks' objective against their independent check, and the audit that uses the check."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechsynth import BENCHMARKS, InputError, differential_evolution, printed, problems, tables
from mechsynth.paper.published import PUBLISHED
from mechsynth.paper.referee.audit import audited

each_benchmark = pytest.mark.parametrize("benchmark", BENCHMARKS.values(), ids=list(BENCHMARKS))
TIMED, UNTIMED = BENCHMARKS["loop18-timed"], BENCHMARKS["loop18"]


def changed(benchmark, vector, **values):
    return list((dict(zip(benchmark.variables, vector, strict=True)) | values).values())


def mixed_vectors(benchmark, count):
    """Random vectors within the bounds. Most have their angles in order, in either direction."""
    rng, ordered = np.random.default_rng(0), list(benchmark.objective.ordered)
    vectors = rng.uniform(*benchmark.bounds.T, (count, len(benchmark.variables)))
    for x in vectors[: 3 * count // 4]:
        if benchmark.task.has("crank_deg") and ordered:  # the hybrid task's gap, from the world's x
            x[ordered] = np.sort(np.radians(rng.uniform(149, 268, len(ordered)))) - x[8]
        else:
            x[ordered] = np.sort(x[ordered]) * rng.choice([-1, 1]) + rng.uniform(0, 7)
        x[ordered] += math.tau * rng.integers(-2, 3, len(ordered))
    return vectors


@each_benchmark
def test_the_cost_is_the_error_of_a_sound_design_and_above_that_for_any_other(benchmark):
    vectors = mixed_vectors(benchmark, 400)
    costs, checks = benchmark.objective(vectors), list(map(benchmark.check, vectors))
    sound = np.array([check.sound for check in checks])
    assert 10 < sound.sum() < 390
    assert costs[sound] == pytest.approx([check.fob for check in checks if check.sound], rel=1e-9)
    assert costs[sound].max() < benchmark.objective.ceiling < costs[~sound].min()
    assert list(map(benchmark.objective, vectors[:20])) == costs[:20].tolist()


def test_the_worst_sound_design_comes_close_to_the_ceiling_but_stays_under_it():
    """Its pivot is in the far corner, and its crank stands still with everything stretched out."""
    rng, count = np.random.default_rng(0), 20_000
    gamma, psi = rng.uniform(0, math.tau, (2, count, 1))
    links = np.tile([-5, -5, 5, 4.999, 5, 5], (count, 1))
    vectors = np.hstack([links, rng.choice([-5, 5], (count, 2)), gamma, np.tile(psi, 18)])
    worst = UNTIMED.check(vectors[UNTIMED.objective(vectors).argmax()])
    assert worst.sound and 0.99 * UNTIMED.objective.ceiling < worst.fob < UNTIMED.objective.ceiling


@each_benchmark
@given(st.data())
def test_any_numbers_have_a_finite_cost_that_agrees_with_the_check(benchmark, data):
    x = mixed_vectors(benchmark, 4)[0]
    wild = st.floats() | st.sampled_from([1e300, -1e300, 1e17, 1e-100, 0.0, -1.0])
    for k, value in data.draw(st.dictionaries(st.integers(0, len(x) - 1), wild)).items():
        x[k] = value
    cost, check = benchmark.objective(x), benchmark.check(x)
    assert math.isfinite(cost) and not math.isnan(check.fob)
    if not check.outside:
        assert check.sound == (cost < benchmark.objective.ceiling)


@pytest.mark.parametrize("gamma", [1e3 + 1, 1e9, 1e17, -1e300])
def test_a_huge_angle_is_neither_a_defect_nor_a_way_to_cheat(gamma):
    x = changed(TIMED, printed.TABLE_5, gamma=gamma)
    assert TIMED.check(x).sound and TIMED.objective(x) == pytest.approx(TIMED.check(x).fob)


def test_the_papers_designs_cost_what_its_objectives_say():
    for name, plain, vector in (
        ("hybrid", problems.HYBRID, printed.TABLE_2),
        ("loop18-timed", problems.TIMED, printed.TABLE_5),
        ("loop18", problems.UNTIMED, printed.TABLE_6),  # its last angle is more than a turn
    ):
        assert BENCHMARKS[name].objective(vector) == plain(vector)
        assert BENCHMARKS[name].check(vector).sound


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"r3": 4.9}, ["does not assemble at 18 of the 18 rows", "not a crank-rocker"]),
        ({"r1": 0.44667, "r2": 2.27468}, ["not a crank-rocker. Its Grashof class is double-crank"]),
        ({"psi_3": 2.5}, ["out of order"]),
        ({"psi_18": 7.2}, ["more than one turn"]),
        ({"x0": 5.5}, ["outside the bounds: x0 = 5.5 is not between -5 and 5"]),
        ({"r2": -1.0}, ["r2 must be greater than 0", "outside the bounds"]),
        ({"psi_3": math.nan}, ["every angle must be a finite number"]),
    ],
)
def test_each_defect_has_its_sentence(change, words):
    defects = UNTIMED.check(changed(UNTIMED, printed.TABLE_6, **change)).defects
    assert all(word in defect for word, defect in zip(words, defects, strict=True))


def test_the_objective_does_not_look_at_the_bounds():
    x = changed(TIMED, printed.TABLE_5, x0=100.0)
    assert TIMED.objective(x) == problems.TIMED(x)


@pytest.mark.parametrize(
    ("name", "values"), [("r3", [2.7, 3, 4, 50]), ("psi_3", [1.7, 1.9, 2.5]), ("r2", [0, -1, -2])]
)
def test_a_larger_defect_costs_more(name, values):
    vectors = [changed(UNTIMED, printed.TABLE_6, **{name: value}) for value in values]
    assert (np.diff([UNTIMED.objective.ceiling, *UNTIMED.objective(vectors)]) > 0).all()


@each_benchmark
def test_plain_de_climbs_down_to_a_sound_design(benchmark):
    options = {"population": 200, "rng": 0, "target": benchmark.objective.ceiling}
    run = differential_evolution(benchmark.objective, benchmark.bounds, **options)
    assert benchmark.check(run.x).sound


@pytest.mark.parametrize(("name", "far"), [("r3", 3.0), ("psi_3", 2.0), ("psi_18", 7.2)])
def test_the_last_vector_that_the_objective_accepts_passes_the_check(name, far):
    """An optimiser ends on such an edge whenever the best design lies there."""
    near = printed.TABLE_6[UNTIMED.variables.index(name)]
    for _ in range(70):
        middle = (near + far) / 2
        cost = UNTIMED.objective(changed(UNTIMED, printed.TABLE_6, **{name: middle}))
        near, far = (middle, far) if cost < UNTIMED.objective.ceiling else (near, middle)
    assert UNTIMED.check(changed(UNTIMED, printed.TABLE_6, **{name: near})).sound
    assert not UNTIMED.check(changed(UNTIMED, printed.TABLE_6, **{name: near + 1e-10})).sound


def test_pinned_variables_are_left_out_and_the_bounds_are_a_copy():
    arc = BENCHMARKS["arc5"]
    arc.bounds[:] = 0
    assert arc.variables == ("r1", "r2", "r3", "r4", "rcx", "rcy")
    assert arc.bounds.tolist() == [[0, 50]] * 4 + [[-50, 50]] * 2


@pytest.mark.parametrize("extra", [{"max_ratio": 5}, {"bounds": {"gamma": (0, 1)}}, {"reach": 0}])
def test_a_rule_that_the_objective_cannot_follow_is_refused(extra):
    with pytest.raises(InputError):
        replace(TIMED, options=TIMED.options | extra).check(printed.TABLE_5)


@pytest.mark.parametrize("name", BENCHMARKS)
def test_the_best_known_error_can_be_reached_within_the_bounds(name):
    """A design on the other branch has a cognate on the paper's. That of loop18 is too large."""
    benchmark, errors = BENCHMARKS[name], []
    for design in benchmark.solve(top=5):
        angles = {f"psi_{row}": psi % math.tau for row, psi in enumerate(design.psi, 1)}
        for linkage in design.linkage, *design.cognates()[:1]:
            values = vars(linkage) | angles | {"psi0": angles["psi_1"]}
            x = np.clip([values[each] for each in benchmark.variables], *benchmark.bounds.T)
            errors.append(benchmark.objective(x))
    if name == "loop18":
        assert 1.001 * benchmark.best_known < min(errors) < 1.01 * benchmark.best_known
    else:
        assert min(errors) == pytest.approx(benchmark.best_known, rel=1e-4, abs=1e-20)


def test_the_audit_agrees_with_a_separate_program():
    checks = {(each.task, each.label): audited(each) for each in PUBLISHED}
    assert len(checks) == len(tables.audit_table().rows) == 25
    for key, fob in {
        ("line6", "Acharyya GA"): 1.2122,
        ("line6", "Lin and Hsiao 2"): 9.888e-12,
        ("arc5", "MUMSA"): 1.284e-06,
        ("loop18-timed", "Kunjur"): 0.066072,
        ("loop18-timed", "IOA"): 0.034988,
        ("semicircle6", "unlabelled 4"): 1.2162,
        ("ellipse10", "Lin"): 0.00040199,
    }.items():
        assert checks[key].fob == pytest.approx(fob, rel=1e-4, abs=0)
    others = [key for key, check in checks.items() if not check.design.is_sound_crank_rocker]
    assert others == [("line6", "Acharyya GA")]
    assert checks["loop18-timed", "Kunjur"].outside == ("r1", "r4")


def test_the_audit_takes_the_better_branch():
    mirrored = BENCHMARKS["loop18-timed"].check(printed.TABLE_5).design.cognates()[0]
    vector = (*list(vars(mirrored).values())[:9], printed.TABLE_5[9])
    check = audited(replace(PUBLISHED[0], task="loop18-timed", vector=vector))
    assert check.design.linkage.branch == 1 and check.fob == pytest.approx(9.0368e-3, rel=1e-4)


def test_the_earlier_designs_are_as_released():
    assert list(problems.EARLIER_DESIGNS) == ["Lin 2010", "Kunjur 1997", "Cabrera 2002"]
    errors = problems.TIMED(list(problems.EARLIER_DESIGNS.values()))
    assert errors == pytest.approx([1.03064e-2, 6.6072e-2, 3.3748e-2], rel=1e-5)
