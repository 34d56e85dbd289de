import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

from mechsynth import InputError, differential_evolution
from mechsynth_core.evolution import steps
from mechsynth_core.evolution.elitism import elitist_links, grashof_slack, meets_crank_and_grashof

BOX = [(-5, 5)] * 4
seeds = st.integers(0, 2**32)


def bowl(population):
    return ((population - 1) ** 2).sum(axis=1)


def first_trials(bounds, **options):
    seen = []

    def record(population):
        seen.append(population.copy())
        return np.zeros(len(population))

    differential_evolution(record, bounds, generations=1, rng=0, enforce_bounds=False, **options)
    return seen


def test_it_finds_a_minimum_and_repeats_with_its_seed():
    first, again, other = (
        differential_evolution(bowl, BOX, generations=300, rng=s) for s in (1, 1, 2)
    )
    assert first.x == pytest.approx([1] * 4, abs=1e-6)
    assert first.history.tolist() == again.history.tolist() != other.history.tolist()
    assert (first.generations, first.evaluations) == (300, 40 * 301)


@given(seeds, st.floats(0, 1))
def test_no_individual_gets_worse_and_nan_never_wins(seed, crossover):
    def holed(population):
        return np.where(population[:, 0] > 0.5, np.nan, bowl(population))

    costs = []
    options = {"generations": 20, "crossover": crossover, "rng": seed}
    run = differential_evolution(
        holed, BOX, callback=lambda g, x, c: costs.append(c.copy()), **options
    )
    assert (np.array(costs)[1:] <= np.array(costs)[:-1]).all()
    assert run.x[0] <= 0.5
    assert run.fun == holed(run.x[np.newaxis])[0] == run.history[-1]


def test_a_tie_goes_to_the_trial():
    seen = []
    run = differential_evolution(
        lambda x: seen.append(x.copy()) or 0 * x[:, 0], BOX, generations=1, rng=0
    )
    assert np.array_equal(run.population, seen[1])


def test_bounds_are_enforced_or_left_open():
    box = [(2, 3)] * 2
    held, free = (
        differential_evolution(
            bowl, box, population=100, generations=400, rng=0, enforce_bounds=enforce
        )
        for enforce in (True, False)
    )
    assert held.population.min() >= 2
    assert held.x == pytest.approx([2, 2], abs=1e-6)
    assert free.fun < 1


def test_partners_are_distinct_and_uniform():
    rng = np.random.default_rng(0)
    picks = np.array(
        [
            steps.pick_partners(rng.integers(2**32, size=(5, 5), dtype=np.uint32))
            for _ in range(3000)
        ]
    )
    assert all(len({i, *pick[:, i]}) == 4 for pick in picks for i in range(5))
    counts = np.unique(picks[:, :, 2], axis=0, return_counts=True)[1]
    assert len(counts) == 24
    assert stats.chisquare(counts).pvalue > 1e-3


def test_a_mutant_is_a_base_plus_one_scaled_difference():
    parents, trials = first_trials([(0, 1)] * 6, population=8, crossover=1)
    scales = set()
    for i, trial in enumerate(trials):
        fits = []
        for r in np.ndindex(8, 8, 8):
            if len({i, *r}) == 4:
                f = (trial - parents[r[0]]) / (parents[r[1]] - parents[r[2]])
                fits += [f[0]] if np.ptp(f) < 1e-9 and 0 <= f[0] < 1 else []
        assert len(fits) == 1
        scales.update(fits)
    assert len(scales) == 8


@pytest.mark.parametrize("rate", [0, 0.3, 1])
def test_crossover_takes_its_share_and_always_one(rate):
    parents, trials = first_trials([(0, 1)] * 10, population=4000, crossover=rate)
    crossed = (parents != trials).sum(axis=1)
    assert crossed.min() >= 1
    assert crossed.mean() == pytest.approx(1 + 9 * rate, abs=0.08)


def test_the_sort_acts_on_the_chosen_variables_before_the_crossover():
    def in_order(rows):
        return (np.diff(rows) >= 0).all(axis=1)

    parents, mutants = first_trials([(0, 1)] * 9, crossover=1, ordered=range(3, 9))
    assert in_order(parents[:, 3:]).all() and in_order(mutants[:, 3:]).all()
    assert not in_order(mutants[:, :3]).all()
    _, mixed = first_trials([(0, 1)] * 9, crossover=0.5, ordered=range(3, 9))
    assert not in_order(mixed[:, 3:]).all()


@pytest.mark.parametrize("count", range(1, 34))
def test_the_sorting_network_sorts(count):
    vectors = np.random.default_rng(count).random((count, 500))
    expected = np.sort(vectors, axis=0)
    steps.sort_variables(vectors, steps.sorting_network(list(range(count))))
    assert np.array_equal(vectors, expected)


def test_stopping_early_and_the_progress_bar(capsys):
    assert differential_evolution(bowl, BOX, rng=0, callback=lambda g, *_: g == 7).generations == 7
    run = differential_evolution(bowl, BOX, rng=0, target=0.1, progress=True)
    assert run.history[-1] <= 0.1 < run.history[-2]
    assert "generations" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"bounds": [(0, 1), (3, 2)]}, "variable 1 are reversed"),
        ({"bounds": [(0, np.nan)]}, "finite"),
        ({"bounds": [0, 1]}, "pair"),
        ({"population": 3}, "at least 4"),
        ({"crossover": np.nan}, "crossover"),
        ({"generations": -1}, "generations"),
        ({"ordered": [9]}, "ordered"),
        ({"rng": -1}, "rng"),
        ({"objective": np.sum}, "one cost for each"),
        ({"prepare": lambda x: x[1:]}, "prepare"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(InputError, match=cause):
        differential_evolution(**{"objective": bowl, "bounds": BOX, **arguments})


@given(st.lists(st.floats(0.001, 1.499), min_size=4, max_size=4))
def test_t_gives_the_crank_and_grashof_conditions(links):
    assume(abs(grashof_slack(links)) > 1e-12)
    elite = elitist_links(links, limit=1.5)
    assert meets_crank_and_grashof(elite).all()
    assert ((elite > 0) & (elite < 1.5)).all()
    if grashof_slack(links) > 0:
        assert sorted(elite[0]) == sorted(links)
