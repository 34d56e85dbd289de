import json

import numpy as np
import pytest

from mechsynth.paper import recipes
from mechsynth.paper.claims import method as verdicts
from mechsynth.paper.claims.claim import Section, agrees
from mechsynth.paper.studies.results import Results, compare, interval


@pytest.mark.parametrize(
    ("printed", "value", "expected"),
    [
        ("9.03e-3", 9.0368e-3, True),
        ("9.088e-3", 9.0879e-3, True),
        ("9.03e-3", 9.041e-3, False),
        ("9.03e-3", 9.024e-3, False),
        ("-1.5", -1.59, True),
        ("1.0", np.nan, False),
    ],
)
def test_agreement_is_by_the_printed_digits(printed, value, expected):
    assert agrees(printed, value) == expected


def test_a_lower_value_improves_only_a_search_with_a_sound_design():
    section = Section("I")
    assert section.number("", "2.0", 1).status == "differs"
    statuses = [
        section.search("", "2.0", *run).status
        for run in ((1, True), (1, False), (2, True), (3, True))
    ]
    assert statuses == ["improved", "differs", "reproduced", "differs"]


@pytest.mark.parametrize(
    ("recipe", "goal"),
    [(recipes.HYBRID, 6.99e-3), (recipes.TIMED, 9.04e-3), (recipes.UNTIMED, 3.69e-3)],
)
def test_the_papers_method_reaches_its_values_from_other_seeds(recipe, goal):
    best = recipes.best_run(recipe.repeat([0.9], seed=100, count=3))
    assert best.sound and best.fob <= goal


def test_the_statistics():
    low, high = np.arange(30.0), np.arange(30.0) + 20
    assert [compare(*pair)[0] for pair in ((low, high), (high, low), (low, low + 1))] == [-1, 1, 0]
    assert compare(np.full(30, np.inf), np.full(30, np.inf)) == (0, 1)
    assert compare(low, np.full(30, np.inf))[0] == -1
    assert interval(0, 30) == pytest.approx((0, 0.1135), abs=1e-4)


def test_many_comparisons_need_a_clearer_difference():
    low, high = np.arange(30.0), np.arange(30.0) + 6
    side, p = compare(low, high)
    assert side == -1 and 0.01 < p < 0.05
    assert compare(low, high, 10) == (0, pytest.approx(10 * p))

    results = Results("crossover")
    for sample in results.of("hybrid"):
        for row, fob in zip(
            sample.rows, low if sample.case.crossover == 0.9 else high, strict=True
        ):
            row |= {"fob": str(fob), "in_order": "1", "crank_rocker": "1"}
    assert verdicts.crossover_verdicts(results)[0].status == "reproduced"


def test_a_verdict_follows_its_data():
    results = Results("crossover")
    assert verdicts.crossover_verdicts(results)[0].status == "differs"
    for row in results.of("hybrid", rate=0.3)[0].rows:
        row["fob"] = "0.001"
    assert verdicts.crossover_verdicts(results)[0].status == "reproduced"


def test_the_stored_scorecard_has_every_field(root):
    scorecard = json.loads((root / "docs/scorecard.json").read_text())
    assert {entry["status"] for entry in scorecard} == {
        "reproduced",
        "improved",
        "differs",
        "not checkable",
    }
    assert all(
        entry["claim"] and entry["reason"] and {"printed", "recomputed"} < set(entry)
        for entry in scorecard
    )
    assert len({entry["claim"] for entry in scorecard}) == len(scorecard)
