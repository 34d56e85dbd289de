import itertools
import math
import signal
from dataclasses import replace

import numpy as np
import pytest
from random_tasks import KINDS, sample_task

from mechsynth import FourBar, InputError, NoDesignError, Task, read_task, synthesize, trade_off
from mechsynth.paper import problems
from mechsynth.paper.literature import BENCHMARKS
from mechsynth.search import finding
from mechsynth.search.kernels.problem import FIRM

LOOP, TIMED = problems.UNTIMED.task, problems.TIMED.task


def traced(linkage, psi):
    point = linkage.pose(psi).point
    return Task(point.real, point.imag)


def assert_works(solution):
    """Drive each design in small steps, always taking the nearer assembly, as real bars would."""
    for design in solution:
        linkage, psi, settings = design.linkage, np.array(design.psi), solution.settings
        assert len(psi) == 1 or (np.diff(psi) > 0).all() or (np.diff(psi) < 0).all()
        assert abs(psi[-1] - psi[0]) <= math.tau + 1e-9
        sweep = np.linspace(*design.sweep, 4001)
        pose, other = linkage.pose(sweep), replace(linkage, branch=-linkage.branch).pose(sweep)
        assert pose.transmission_deg.min() >= max(settings.min_transmission, 0.09)
        if settings.min_transmission:
            stays, jumps = (
                abs(each.rocker_pin[1:] - pose.rocker_pin[:-1]) for each in (pose, other)
            )
            assert (stays < jumps).all()
        assert max(linkage.lengths) <= (settings.max_ratio or math.inf) * min(linkage.lengths)
        assert settings.linkage in ("any", linkage.grashof)
    # Exact fits go by their sensitivity, and designs that may lock go last.
    rest = [each for each in solution if each.fob > 1e-12]
    if settings.min_transmission:
        rest.sort(key=lambda each: each.fob)
        rest.sort(key=lambda each: math.inf in each.errors_within(settings.tolerance))
        assert rest == list(solution)[len(solution) - len(rest) :]
    else:
        assert [each.fob for each in rest] == sorted(each.fob for each in rest)


@pytest.mark.parametrize("name", BENCHMARKS)
def test_the_benchmarks_are_reached(name):
    benchmark = BENCHMARKS[name]
    for seed in range(3):
        solution = benchmark.solve(seed=seed)
        assert solution.best.fob <= 1.01 * benchmark.best_known
        assert_works(solution)


@pytest.mark.parametrize(("name", "record"), [("loop18", 2.9862e-3), ("mcgarva25", 3.6637e-2)])
def test_the_solvers_own_records_hold(name, record):
    assert float(f"{BENCHMARKS[name].solve().best.fob:.4e}") <= record


@pytest.mark.parametrize("kind", KINDS)
def test_tasks_from_random_linkages_are_met(kind):
    rng, met = np.random.default_rng(7), 0
    for full_turn in [True, False] * 5:
        task = sample_task(rng, kind, int(rng.integers(6, 61)), full_turn)
        solution = synthesize(task, tolerance=0)  # so that an exact fit is worth any size
        assert_works(solution)
        best = solution.best
        met += (best.rms_error or 0) <= 1e-4 * task.size and (best.max_angle_error_deg or 0) < 0.06
    assert met >= 9


@pytest.mark.parametrize(
    "task", [LOOP, TIMED, problems.HYBRID.task, Task([0, 1, 2], [0, 1, 0])], ids=repr
)
@pytest.mark.parametrize(("scale", "shift"), [(1000, 0), (1e-3, 0), (1, 1e5)])
def test_units_and_origin_do_not_matter(task, scale, shift):
    moved = Task(scale * task.x + shift, scale * task.y - shift, *task.table.T[2:])
    plain, other = synthesize(task).best.linkage, synthesize(moved).best.linkage
    assert np.divide(other.lengths, scale) == pytest.approx(plain.lengths, rel=1e-4)
    assert (other.crank_pivot - shift * (1 - 1j)) / scale == pytest.approx(
        plain.crank_pivot, abs=1e-3
    )


def test_the_defaults_give_several_compact_and_different_designs():
    solution = synthesize(LOOP)
    assert len(solution) == 5
    assert not any(a.resembles(b) for a, b in itertools.combinations(solution, 2))
    assert all(max(design.linkage.lengths) <= 3.001 * LOOP.size for design in solution)
    assert solution == synthesize(LOOP) != synthesize(LOOP, seed=1)


def test_a_symmetric_task_does_not_get_each_design_twice():
    # The ellipse is symmetric, so each design's mirror image has the same lengths and error.
    solution = synthesize(BENCHMARKS["ellipse10"].task)
    assert len(solution) >= 4
    for a, b in itertools.combinations(solution, 2):
        assert a.linkage.lengths != pytest.approx(b.linkage.lengths, rel=0.01)


def test_details_changes_only_what_is_printed():
    short, long = (synthesize(TIMED, top=1, details=details) for details in (False, True))
    assert short == long and "ground r1" in repr(long) and "ground r1" not in repr(short)


def test_the_crank_turns_either_way():
    backwards = Task(*TIMED.table[::-1].T)
    assert synthesize(backwards).best.fob == pytest.approx(synthesize(TIMED).best.fob)
    assert np.diff(synthesize(backwards).best.psi) == pytest.approx([-math.radians(20)] * 17)
    wrapped = Task(TIMED.x, TIMED.y, (TIMED.crank_deg + 200) % 360)
    assert synthesize(wrapped).best.fob == pytest.approx(synthesize(TIMED).best.fob)


def test_a_double_crank():
    task = traced(FourBar(0, 0, 1, 3, 3.5, 2.8, 1, 1, 0.3), np.arange(12) / 2)
    solution = synthesize(task, linkage="double-crank")
    assert_works(solution)
    assert solution.best.rms_error < 1e-6


@pytest.mark.parametrize("timed_rows", [[], [0, 1], [5, 6], [10, 11], range(12)])
def test_a_rocking_input_with_any_rows_timed(timed_rows):
    psi = np.linspace(-1.2, 1.3, 12)
    crank = np.where(np.isin(range(12), timed_rows), np.degrees(psi), np.nan)
    path = traced(FourBar(0, 0, 4, 2.2, 2.5, 2.4, 1, 1.5, 0), psi)
    solution = synthesize(Task(path.x, path.y, crank), linkage="any")
    assert_works(solution)
    assert solution.best.rms_error < 1e-4 * path.size
    assert solution.best.rocking


@pytest.mark.parametrize(
    "bounds",
    [
        {"x0": (1.1, 1.1), "y0": (0.3, 0.3)},
        {"x1": (1.3, 1.3), "y1": (0.4, 0.4)},
        {"x0": (0.3, 0.3), "y0": (0.1, 0.1), "x1": (1.3, 1.3), "y1": (0.4, 0.4)},
        {"x0": (-2, -1), "y0": (-1, 0), "x1": (-3, 0), "y1": (1, 2)},
        {"x1": (8, 9)},
        {"r2": (0.3, 0.3), "gamma": (-0.2, 0.1)},
    ],
)
def test_pivots_and_variables_keep_to_their_bounds(bounds):
    solution = synthesize(LOOP, bounds=bounds, min_transmission=30)
    assert_works(solution)
    for design in solution:
        pivot = design.linkage.rocker_pivot
        values = vars(design.linkage) | {"x1": pivot.real, "y1": pivot.imag}
        assert all(
            low - 1e-8 <= values[name] <= high + 1e-8 for name, (low, high) in bounds.items()
        )


@pytest.mark.parametrize(
    "task",
    [
        Task([1], [2]),
        Task([0, 1], [0, 0]),
        Task([0, 1, 2, 3], [0, 1, 2, 3]),
        Task([0, 1, 1, 2, 1], [0, 1, 1, 0, -1]),
        Task([0, 1, 2, 1, 0], [0, 1, 0, -1, 0]),
        Task([0, 1, 2, 0], [0, 1, 0, 0], [0, 120, 240, 360]),
        Task([0, 0, 1, 2], [0, 0, 1, 0], [10, 10, 70, 130]),
        Task([0, 1, 2, 0], [0, 1, 0, 0], [0, None, None, 360]),
        Task(crank_deg=[0, 30], rocker_deg=[0, 10]),
        Task(crank_deg=[0, 30, 60], coupler_deg=[0, 10, 15]),
        Task(coupler_deg=[0, 10, 15], rocker_deg=[0, 20, 40]),
        Task([5, None], [5, None], [0, 40], rocker_deg=[0, 15]),
    ],
    ids=lambda task: str(task.table.tolist()),
)
def test_degenerate_tasks_are_met_exactly(task):
    solution = synthesize(task)
    assert_works(solution)
    assert solution.best.fob < 1e-15


@pytest.mark.parametrize("angles", ["world", "ground"])
def test_a_function_with_a_fixed_zero(angles):
    linkage, psi = FourBar(0, 0, 1, 0.4, 1.1, 0.8, 0, 0, 0.7), np.linspace(0.5, 2.5, 9)
    zero = linkage.gamma if angles == "world" else 0
    task = Task(
        crank_deg=np.degrees(psi + zero), rocker_deg=np.degrees(linkage.pose(psi).phi + zero)
    )
    found = synthesize(task, angles=angles).best.linkage
    assert found.lengths == pytest.approx(linkage.lengths)
    assert found.gamma == pytest.approx(zero)


def test_every_one_of_many_noisy_rows_counts():
    linkage, rng = FourBar(0, 0, 4, 1.5, 3.5, 3, 1.8, 1.6, 0.2), np.random.default_rng(0)
    psi = np.linspace(0, 6.2, 600)
    exact, noise = traced(linkage, psi), rng.normal(0, 0.02, (2, 600))
    for crank in (None, np.degrees(psi)):
        solution = synthesize(Task(exact.x + noise[0], exact.y + noise[1], crank), top=1)
        assert_works(solution)
        assert solution.best.fob < np.sum(noise**2)


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"min_transmission": 88}, "lower --min-transmission 88 to 75"),
        ({"max_ratio": 1.1}, "raise --max-ratio 1.1 to 1.5"),
        ({"bounds": {"r1": (1, 1), "r2": (2, 2)}}, "--bound r2=2:2"),
        ({"bounds": {"r1": (1, 1), "r2": (2, 2), "r3": (9, 9), "r4": (1, 1)}}, "together"),
    ],
)
def test_an_impossible_request_names_what_to_relax(options, remedy):
    with pytest.raises(NoDesignError, match=remedy):
        synthesize(TIMED, **options)


def test_a_remedy_is_named_though_only_the_last_resort_finds_it(monkeypatch):
    verified = finding.verified

    def only_after_a_firm_race(rough, *others):
        return verified(rough, *others) if rough.stiffness == FIRM else []

    monkeypatch.setattr(finding, "verified", only_after_a_firm_race)
    with pytest.raises(NoDesignError, match=r"raise --max-ratio 1\.1 to 1\.5"):
        synthesize(TIMED, max_ratio=1.1, effort=0.25)
    assert synthesize(TIMED, max_ratio=1.5, effort=0.25)


@pytest.mark.parametrize(
    "options",
    [
        {"linkage": "six-bar"},
        {"angles": "up"},
        {"min_transmission": 91},
        {"max_ratio": 0.5},
        {"reach": 0},
        {"weight": math.nan},
        {"seed": -1},
        {"top": 0},
        {"bounds": {"x0": (2, 1)}},
        {"bounds": {"r9": (1, 2)}},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=next(iter(options)).removesuffix("s")):
        synthesize(TIMED, **options)


def test_crank_angles_out_of_order_are_refused():
    with pytest.raises(InputError, match="rise throughout or fall throughout"):
        synthesize(Task([0, 1, 2, 3], [0, 1, 0, 1], [0, 20, 10, 30]))


def test_ctrl_c_keeps_the_best_so_far(ctrl_c_in_the_third_race):
    solution = synthesize(LOOP, effort=9)
    assert solution.interrupted and len(ctrl_c_in_the_third_race) == 4
    assert_works(solution)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_the_error_under_a_tolerance_bounds_random_builds(solution):
    design, rng = solution.best, np.random.default_rng(0)
    worst, _ = design.errors_within(0.2)
    names = ("r1", "r2", "r3", "r4", "rcx", "rcy")
    for _ in range(100):
        built = {name: getattr(design.linkage, name) + rng.uniform(-0.2, 0.2) for name in names}
        assert design.with_linkage(replace(design.linkage, **built)).max_error <= worst
    assert design.errors_within(0) == (design.max_error, None)
    assert worst < design.max_error + 3
    assert design.errors_within(20) == (math.inf, None)


def test_an_exact_fit_that_rests_on_a_bound_has_no_error():
    lid = Task(x=[0, 2, 12, 28], y=[0, 14, 26, 32], coupler_deg=[0, -10, -35, -70])
    inside = {"x0": (-20, 40), "x1": (-20, 40), "y0": (-30, -2), "y1": (-30, -2)}
    for seed in range(5):
        assert {each.fob for each in synthesize(lid, linkage="any", bounds=inside, seed=seed)} == {
            0
        }


def test_the_trade_off_never_gains_from_a_stricter_limit(root, caplog):
    designs = trade_off(read_task(root / "examples/walking_foot.csv"))
    assert [each.fob for each in designs] == sorted(each.fob for each in designs)
    assert all(each.transmission_deg >= 10 * k for k, each in enumerate(designs, 1))
    assert caplog.text.count("--open") == 1
