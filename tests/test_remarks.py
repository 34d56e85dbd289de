"""A sentence that is made from results reads well whatever the results are."""

from types import SimpleNamespace

import numpy as np
import pytest

from mechsynth import remarks
from mechsynth.paper.studies.catalogue import Case
from mechsynth.paper.studies.results import Sample


def run(*history, sound=True):
    fields = {"crossover": 0.9, "seed": 4, "fob": history[-1], "history": np.array(history)}
    return SimpleNamespace(sound=sound, **fields)


def sample(method="T", rate=0.3, *, fob=1.0, speed="", sound=1, runs=30):
    row = {"fob": fob, "generations_to_0.05": speed, "in_order": sound, "crank_rocker": 1}
    return Sample(Case("hybrid", method, rate), [{k: str(v) for k, v in row.items()}] * runs)


@pytest.mark.parametrize(
    ("count", "total", "bare", "with_noun"),
    [
        (0, 0, "none of 0", "no run"),
        (0, 1, "none of 1", "no run"),
        (1, 1, "1 of 1", "the only run"),
        (0, 2, "none of 2", "neither run"),
        (1, 2, "1 of 2", "1 of the 2 runs"),
        (2, 2, "both", "both runs"),
        (0, 3, "none of 3", "none of the 3 runs"),
        (3, 3, "all 3", "all 3 runs"),
    ],
)
def test_a_share(count, total, bare, with_noun):
    assert remarks.share(count, total) == bare
    assert remarks.share(count, total, "run") == with_noun


@pytest.mark.parametrize(
    ("runs", "who", "more"),
    [
        ([run(3, 2), run(4, 3)], "neither run", " The lowest fob was 2."),
        ([run(3, 0.1)], "the only run", " That took at most 1 generation."),
        ([run(3, 2, 0.1), run(4, 3, 3)], "1 of the 2 runs", " That took at most 2 generations."),
        ([run(0.2, 0.1)], "the only run", ""),
    ],
)
def test_convergence(runs, who, more):
    said = remarks.on_convergence(runs, "5e-1")
    assert said == f"With Cr = 0.9, {who} reached the paper's fob of 0.5.{more}"


def test_a_best_run_is_not_called_sound_if_it_is_not():
    broken = run(1, sound=False)
    said = remarks.on_runs([broken] * 3, broken)
    assert said.startswith("None of the 3 runs ended with a sound") and "sound run" not in said


def test_a_sweep_in_which_every_rate_fails_has_no_best_rate():
    said = remarks.on_sweep([sample(rate=rate, sound=0, runs=1) for rate in (0.1, 0.3)], 0.3)
    assert said.endswith(
        "With Cr = 0.3, no run succeeded, and the median run was not sound. "
        "No other rate gave a lower median."
    )


def test_a_sweep_names_a_better_rate():
    said = remarks.on_sweep([sample(), sample(rate=0.9, fob=0.001)], 0.3)
    assert "The best rate was 0.9. There, all 30 runs succeeded" in said


@pytest.mark.parametrize(
    ("ours", "theirs", "outcome", "first", "second"),
    [
        (1, "", "was clearly faster", "needed 1 generation", "never reached a fob of 0.05"),
        (1200, 7, "was slower", "needed 1,200 generations", "needed 7 generations"),
        (7, 7, "was not clearly faster or slower", "needed 7 generations", "needed 7 generations"),
    ],
)
def test_a_contest(ours, theirs, outcome, first, second):
    said = remarks.on_contest([sample(speed=ours)], [sample("plain", speed=theirs)], "speed")
    assert said == (
        f"With Cr = 0.3, *T* {outcome} than *plain*. "
        f"Its median run {first}. The median run of *plain* {second}."
    )


def test_one_design(table_2):
    designs = {"it": table_2}
    assert remarks.on_transmission(designs).endswith("and no design met that rule.")
    assert remarks.on_checks(designs).startswith("The only design proved to be sound.")
    assert "at most 1%, so we have found nearly" in remarks.on_likeness(table_2, table_2, "it")
    assert remarks.on_trade_off([table_2]).count("with a worst angle of 12°") == 1
    assert remarks.on_trade_off([]).startswith("No design was found")
