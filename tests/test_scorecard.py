import json
import re
from dataclasses import replace

import numpy as np
import pytest

from mechsynth import Scorecard, Study
from mechsynth.paper import recipes
from mechsynth.paper.claims import method as verdicts
from mechsynth.paper.claims.claim import Section, Topic
from mechsynth.paper.claims.searches import search_claim
from mechsynth.paper.claims.verdicts import agrees
from mechsynth.paper.studies.results import compare, interval, samples_table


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


@pytest.fixture(scope="module")
def scorecard():
    return Scorecard.compute()


def summary(claims):
    return Scorecard(tuple(claims)).summary


def overwrite(sample, **columns):
    for name, values in columns.items():
        for row, value in zip(sample.rows, np.broadcast_to(values, 30), strict=True):
            row[name] = str(value)
    return sample


def test_a_slip_needs_a_correction_that_gives_the_printed_digits():
    cases = (2.04, np.nan), (1, np.nan), (1, 2.3), (1, 2.04)
    claims = [Section("I").number("", "2.0", value, "", corrected) for value, corrected in cases]
    assert [each.verdict for each in claims] == ["holds", *["does not hold"] * 2, "misprint"]
    assert [each.status for each in claims] == ["reproduced", *["differs"] * 3]


@pytest.mark.parametrize(
    ("fobs", "sound", "verdict"),
    [
        ([1] * 16 + [3] * 14, 1, "improved"),
        ([1] + [3] * 29, 1, "holds"),
        (2.05, 1, "holds"),
        (3, 1, "does not hold"),
        (1, 0, "does not hold"),
    ],
)
def test_a_search_holds_with_one_sound_seed_and_improves_with_most(fobs, sound, verdict):
    sample = overwrite(Study("crossover").samples[0], fob=fobs, in_order=1, crank_rocker=sound)
    assert search_claim(Section("I"), "", "2.0", sample).verdict == verdict


@pytest.mark.parametrize(
    ("recipe", "goal"),
    [(recipes.HYBRID, 6.99e-3), (recipes.TIMED, 9.04e-3), (recipes.UNTIMED, 3.69e-3)],
)
@pytest.mark.slow
def test_the_papers_method_reaches_its_values_from_other_seeds(recipe, goal):
    runs = (recipe.run(0.9, seed) for seed in (100, 101, 102))
    assert any(run.sound and run.fob <= goal for run in runs)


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

    results = Study("crossover")
    for sample in results.of("hybrid"):
        fob = low if sample.case.crossover == 0.9 else high
        overwrite(sample, fob=fob, in_order=1, crank_rocker=1)
    assert verdicts.crossover_verdicts(results)[0].verdict == "inconclusive"


def test_a_verdict_and_its_sentence_follow_the_data():
    results = Study("crossover")
    (said,) = summary(verdicts.crossover_verdicts(results))
    assert re.search("does not hold.* better on both tasks.* The best was 0.9", said)
    for problem in ("hybrid", "timed"):
        overwrite(results.one(problem, "paper", 0.3), fob=0.001)
    (said,) = summary(verdicts.crossover_verdicts(results))
    assert re.search("search holds.* the best on both tasks", said)


@pytest.mark.parametrize(
    ("plain", "with_both", "verdict"),
    [(1, 1, "inconclusive"), (1, 1e-3, "holds"), (1e-3, 1e-3, "does not hold")],
)
def test_plain_de_only_fails_where_the_papers_method_does_not(plain, with_both, verdict):
    results = Study("elitism")
    overwrite(results.one("untimed", "plain", 0.9), fob=plain)
    overwrite(results.one("untimed", "T", 0.9), fob=with_both)
    assert verdicts.elitism_verdicts(results)[-1].verdict == verdict


@pytest.mark.parametrize(
    ("speeds", "verdict"),
    [((1, 1), "holds"), ((1, 5), "inconclusive"), ((1, 9), "does not hold")],
)
def test_a_comparison_must_win_at_both_rates(speeds, verdict):
    results = Study("elitism")
    for rate, speed in zip((0.3, 0.9), speeds, strict=True):
        overwrite(results.one("timed", "T", rate), **{"generations_to_0.05": speed})
        overwrite(results.one("timed", "uniform", rate), **{"generations_to_0.05": 5})
    assert verdicts.elitism_verdicts(results)[0].verdict == verdict


def test_each_sentence_changes_with_its_own_rows_alone(scorecard):
    assert len(scorecard.summary) == 5
    for number, topic in enumerate(Topic.ALL):
        flipped = [
            replace(row, verdict="holds" if row.verdict == "does not hold" else "does not hold")
            if row.topic == topic
            else row
            for row in scorecard
        ]
        pairs = zip(summary(flipped), scorecard.summary, strict=True)
        assert [k for k, (new, old) in enumerate(pairs) if new != old] == [number]


def test_the_verdict_needs_nothing_from_the_paper(scorecard):
    text = " ".join(scorecard.summary)
    assert not re.search(r"Table|Section|\b(fob|DE|Cr|T|seeds?)\b", text)
    assert "does three jobs in one turn, the real error is 7% larger" in text
    assert "car's steering linkage, the real error is 15% larger" in text


@pytest.mark.parametrize(
    ("verdict", "headlines"),
    [
        ("holds", ["errors are right", "method reaches", "holds", "as claimed", "no other"]),
        ("does not hold", ["Not all", "not always", "does not hold", "no clear gain", "cannot"]),
    ],
)
def test_the_headlines_of_a_paper_that_is_all_right_or_all_wrong(scorecard, verdict, headlines):
    found = summary(replace(row, verdict=verdict) for row in scorecard)
    for text, words in zip(found, headlines, strict=True):
        assert words in text.partition(". ")[0]


def test_a_tally_of_none_one_or_several(scorecard):
    one, other = (replace(row, verdict="misprint") for row in scorecard.claims[:2])
    assert [Scorecard(rows).tally for rows in [(), (one,), (one, other, scorecard.claims[2])]] == [
        "no claims",
        "1 claim: 1 is a misprint",
        "3 claims: 1 holds and 2 are misprints",
    ]


def test_only_the_papers_claims_count_and_each_slip_once(scorecard):
    names = [row.claim for row in scorecard]
    assert len(set(names)) == len(names)
    assert not re.search(r"redrawn|best \(untimed|our solver|mechsynth", repr(scorecard))
    (slip,) = (row for row in scorecard if "0.45" in row.claim)
    assert [row.verdict for row in (slip, *slip.under)] == ["misprint"] * 5
    (bounds,) = (row for row in scorecard if "outside the bounds" in row.claim)
    assert [(row.section, row.verdict) for row in bounds.under] == [
        ("VI", "holds"),
        ("VII", "holds"),
    ]
    searches = [row for row in scorecard if row.topic == "The searches"]
    assert len(searches) == 6 and all("30 runs reached" in row.reason for row in searches)


def test_the_file_keeps_the_released_fields_and_status_words(scorecard):
    entries = json.loads(scorecard.to_json())
    assert Scorecard.from_json(scorecard.to_json()) == scorecard
    statuses = {entry["status"] for entry in entries}
    assert statuses == {"reproduced", "improved", "differs", "not checkable"}
    for entry in entries:
        assert list(entry)[:6] == ["section", "claim", "printed", "recomputed", "status", "reason"]
        assert entry["reason"] and entry["evidence"]


def test_a_median_of_unsound_runs_is_never_a_number():
    plain = Study("elitism").of("untimed", "plain")
    assert [sample.typical("fob") == "unsound" for sample in plain] == [True, False]
    assert "inf" not in repr(samples_table(plain, ""))
