"""The paper's claims on its three four-bar problems (Sections III to VI).

The searches are judged on the runs that are given: a study's samples, or runs made just now.
"""

import math
from collections.abc import Sequence

import numpy as np

from mechsynth.paper import printed, problems
from mechsynth.paper.claims.claim import (
    DESIGNS,
    DETAILS,
    HOLDS,
    MISPRINT,
    NOT_CHECKABLE,
    ROUNDING,
    SEARCHES,
    TRANSFORMATIONS,
    Claim,
    Section,
    agrees,
    filed,
    judged,
    worst_of,
)
from mechsynth.paper.claims.searches import samples_of, search_verdict, sweep_claims
from mechsynth.paper.literature import BENCHMARKS
from mechsynth.paper.recipes import Run
from mechsynth.paper.studies.results import Sample
from mechsynth_core.evolution.elitism import elitist_links, meets_crank_and_grashof
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import literal_weight

III, IV, V, VI = map(Section, ("III", "IV", "V", "VI"))
Runs = Sequence[Run] | Sequence[Sample]


def hybrid_claims(runs: Runs) -> list[Claim]:
    design, notebook = problems.HYBRID.design(printed.TABLE_2), "04_hybrid_task"
    example = math.sqrt(literal_weight(*zip(*printed.WEIGHT_EXAMPLE, strict=True)))
    note = "No other reading of the objective that we tried gives it either."
    searches = sweep_claims(IV, "Hybrid task", printed.HYBRID_FOB, samples_of("hybrid", runs))
    return [
        *filed(
            DETAILS,
            "03_notation",
            "The weight",
            III.number("f_c of the worked example", printed.WEIGHT_EXAMPLE_FC, example),
        ),
        *filed(
            DESIGNS,
            notebook,
            "The printed design",
            IV.number("fob of Table 2", printed.HYBRID_FOB, design.fob, note),
        ),
        *filed(DESIGNS, notebook, "Checks", _soundness(IV, "Table 2", design)),
        *filed(DETAILS, notebook, "Other readings", _weight_claim(), _point_10_claim()),
        *filed(SEARCHES, notebook, "Thirty seeds", *searches),
    ]


def timed_claims(runs: Runs, second_stages: Runs, longer: Run | Runs) -> list[Claim]:
    notebook, title = "05_path_with_timing", "Timed path, printed second box"
    tables = {
        "Table 4": (printed.TABLE_4_FOB, problems.TIMED.design(printed.TABLE_4)),
        "Table 5": (printed.TABLE_5_FOB, problems.TIMED.design(printed.TABLE_5)),
    }
    fobs = (V.number(f"fob of {name}", text, each.fob) for name, (text, each) in tables.items())
    checks = (_soundness(V, name, design) for name, (_, design) in tables.items())
    longer_runs = samples_of("timed-longer", [longer] if isinstance(longer, Run) else longer)
    searches = (
        *sweep_claims(
            V, title, printed.TABLE_4_FOB, samples_of("timed-second-stage", second_stages)
        ),
        *sweep_claims(V, f"{title}, 30,000 generations", printed.FOB_AFTER_30000, longer_runs),
        *sweep_claims(V, "Timed path", printed.TABLE_5_FOB, samples_of("timed", runs)),
    )
    return [
        *filed(DESIGNS, notebook, "The printed designs", *fobs),
        *filed(DESIGNS, notebook, "Checks", *checks),
        *filed(DETAILS, notebook, "The earlier results", *_earlier_claims()),
        *filed(TRANSFORMATIONS, notebook, "The transformation T", *_transformation_claims()),
        *filed(SEARCHES, notebook, "Thirty seeds", *searches),
    ]


def untimed_claims(runs: Runs) -> list[Claim]:
    design, notebook = problems.UNTIMED.design(printed.TABLE_6), "06_path_without_timing"
    fob = VI.number("fob of Table 6", printed.UNTIMED_FOB, design.fob)
    searches = sweep_claims(VI, "Untimed path", printed.UNTIMED_FOB, samples_of("untimed", runs))
    return [
        *filed(DESIGNS, notebook, "The printed design", fob),
        *filed(DESIGNS, notebook, "Checks", _soundness(VI, "Table 6", design)),
        *filed(DETAILS, notebook, "The printed design", _open_bounds_claim()),
        *filed(SEARCHES, notebook, "Thirty seeds", *searches),
    ]


def solver_claims(seed: int) -> list[Claim]:
    """`synthesize` on the paper's three tasks. They are our claims, so the scorecard has none."""
    claims = []
    for section, title, name in (
        (IV, "Hybrid task", "hybrid"),
        (V, "Timed path", "loop18-timed"),
        (VI, "Untimed path", "loop18"),
    ):
        benchmark = BENCHMARKS[name]
        best, goal = benchmark.solve(seed=seed).best, benchmark.published
        verdict = search_verdict(goal, best.fob, best.fob)
        reach = benchmark.options["reach"]
        note = f"Reach {reach}; worst transmission angle {best.transmission_deg:.1f}°."
        claim = f"{title}, mechsynth's solver"
        claims.append(section.claim(claim, float(goal), best.fob, verdict, note))
    return claims


def _weight_claim() -> Claim:
    weight = literal_weight(*problems.hybrid_objective(all_points=True).task.table.T[:2])
    reweighted = problems.hybrid_objective(weight=weight)(printed.TABLE_2)
    return IV.claim(
        "f_c² follows from the stated rule",
        printed.HYBRID_WEIGHT,
        f"{weight:.4g}",
        judged(
            round(weight, 2) == problems.HYBRID.weight,
            ROUNDING,
            agrees(printed.HYBRID_WEIGHT, weight),
        ),
        f"Cut to one digit. Uncut, Table 2 would give {reweighted:.4g}; we keep the printed one.",
    )


def _point_10_claim() -> Claim:
    in_table, in_appendix = printed.TABLE_1["y"][9], printed.POINT_10_Y_IN_APPENDIX_B
    return IV.claim(
        "Point 10 is the same in Table 1 and Appendix B",
        f"y = {in_table}",
        f"y = {in_appendix} (also printed)",
        judged(in_table == in_appendix, MISPRINT, math.isnan(problems.HYBRID.task.y[9])),
        "The point is not in the objective, so no result depends on it.",
    )


def _earlier_claims() -> list[Claim]:
    moved, claims, table_3 = problems.with_point_moved(problems.TIMED, 6, 0.005), [], []
    for author, (in_table, in_text) in printed.TABLE_3.items():
        vector, claim = problems.EARLIER_DESIGNS[author], f"fob of {author}"
        value, other = float(problems.TIMED(vector)), float(moved(vector))
        if abs(value / float(in_text) - 1) > 0.5:
            reason = "The paper does not print this design, and the one found elsewhere is another."
            claims.append(V.claim(claim, in_text, f"{value:.4g}", NOT_CHECKABLE, reason))
            continue
        claims.append(V.number(claim, in_text, value, "The design is second-hand."))
        note = f"With x = 0.005 it is {other:.6g}."
        table_3.append(V.number(f"Table 3's value for {author}", in_table, value, note, other))
    slip = V.claim(
        "Table 3 was computed for the same targets",
        "x = 0.05 at point 6",
        "its values follow from x = 0.005",
        worst_of(table_3),
        "The paper quotes these values, notes that its own differ, and suspects rounding.",
    )
    return [*claims, slip.over(*table_3)]


def _transformation_claims() -> list[Claim]:
    start, expected = printed.T_EXAMPLE
    example = sorted(elitist_links(start)[0])
    draws = np.random.default_rng(0).random((100_000, 4))
    complying = int(meets_crank_and_grashof(elitist_links(draws)).sum())
    on_boundary = elitist_links([0.25, 0.125, 0.375, 0.5])[0]
    exception = V.claim(
        "T also mends lengths on Grashof's boundary",
        "not discussed",
        f"{_listed(sorted(on_boundary))} from 0.125, 0.25, 0.375, 0.5",
        judged(bool(meets_crank_and_grashof(on_boundary))),
        "An equality flips into itself.",
    )
    return [
        V.claim(
            "T on the worked example",
            _listed(expected),
            _listed(example),
            judged(bool(np.allclose(example, expected))),
            "Compared in ascending order.",
        ),
        V.claim(
            "T gives random lengths the crank and Grashof conditions",
            "always",
            f"{complying:,} of {len(draws):,} draws",
            judged(complying == len(draws)),
            "The exception is Grashof's boundary, where a random draw almost never lands.",
        ).over(exception),
    ]


def _open_bounds_claim() -> Claim:
    """The paper says this of Table 6. Its Table 7 does the same, and is judged with it."""
    last, xi = printed.TABLE_6[-1], printed.TABLE_7[2]
    least_xi, most_xi = printed.STEERING_BOUNDS[2]
    reason = "The bounds only place the first population."
    angle = VI.claim(
        "Table 6's last angle has left its bounds",
        "bounds: 0 to 2π",
        f"2π + {last - math.tau:.4f}",
        judged(last > math.tau),
        reason,
    )
    lean = Section("VII").claim(
        "Table 7's ξ has left its bounds",
        "bounds: 13° to 30°",
        f"{math.degrees(xi):.2f}°",
        judged(not least_xi <= xi <= most_xi),
        reason,
    )
    count = sum(row.verdict == HOLDS for row in (angle, lean))
    claim, found = "A design may end outside the bounds", f"{count} printed designs do"
    return VI.claim(claim, "yes", found, judged(count > 0), reason).over(angle, lean)


def _soundness(section: Section, table: str, design: Design) -> Claim:
    return section.claim(
        f"{table} is a crank-rocker that meets the rows in order",
        "yes",
        f"{design.linkage.grashof}, {'in' if design.in_order else 'out of'} order",
        judged(design.is_sound_crank_rocker),
        f"Its worst transmission angle is {design.transmission_deg:.1f}°.",
    )


def _listed(lengths: Sequence[float]) -> str:
    return ", ".join(f"{length:.3g}" for length in lengths)
