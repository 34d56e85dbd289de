"""The paper's claims on its three four-bar problems (Sections III to VI).

The searches are judged on the runs that are given: a study's samples, or runs made just now.
"""

import math
from collections.abc import Sequence

import numpy as np

from mechsynth.model.lower_bound import rounded_down, rounded_up
from mechsynth.paper import printed, problems
from mechsynth.paper.claims import verdicts
from mechsynth.paper.claims.claim import Claim, Section, Topic, filed, worst_of
from mechsynth.paper.claims.searches import samples_of, search_verdict, sweep_claims
from mechsynth.paper.claims.verdicts import agrees, judged
from mechsynth.paper.literature import BENCHMARKS
from mechsynth.paper.proved import PROVED
from mechsynth.paper.recipes import Run
from mechsynth.paper.studies.results import Sample
from mechsynth.paper.wording import counted
from mechsynth_core.evolution.elitism import elitist_links, meets_crank_and_grashof
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import literal_weight

III, IV, V, VI = map(Section, ("III", "IV", "V", "VI"))
Runs = Sequence[Run] | Sequence[Sample]


def hybrid_claims(runs: Runs) -> list[Claim]:
    notebook = "04_hybrid_task"
    design = problems.HYBRID.design(printed.TABLE_2)
    note = "We tried other ways to read the objective, and none gives the printed value."
    fob = IV.number("fob of Table 2", printed.HYBRID_FOB, design.fob, note)
    f_c = math.sqrt(literal_weight(*zip(*printed.WEIGHT_EXAMPLE, strict=True)))
    example = III.number("f_c of the worked example", printed.WEIGHT_EXAMPLE_FC, f_c)
    searches = sweep_claims(IV, "Hybrid task", printed.HYBRID_FOB, samples_of("hybrid", runs))
    return [
        *filed(Topic.DETAILS, "03_notation", "The weight", example),
        *filed(Topic.DESIGNS, notebook, "The printed design", fob),
        *filed(Topic.DESIGNS, notebook, "Checks", _soundness(IV, "Table 2", design)),
        *filed(Topic.DETAILS, notebook, "Other readings", _weight_claim(), _point_10_claim()),
        *filed(Topic.SEARCHES, notebook, "Thirty seeds", *searches),
    ]


def timed_claims(runs: Runs, second_stages: Runs, longer: Run | Runs) -> list[Claim]:
    notebook = "05_path_with_timing"
    tables = {
        "Table 4": (printed.TABLE_4_FOB, problems.TIMED.design(printed.TABLE_4)),
        "Table 5": (printed.TABLE_5_FOB, problems.TIMED.design(printed.TABLE_5)),
    }
    fobs = (
        V.number(f"fob of {name}", text, each.fob, _on_the_timed_proof(each.fob))
        for name, (text, each) in tables.items()
    )
    checks = (_soundness(V, name, design) for name, (_, design) in tables.items())
    longer_runs = samples_of("timed-longer", [longer] if isinstance(longer, Run) else longer)
    boxed_runs = samples_of("timed-second-stage", second_stages)
    title = "Timed path, printed second box"
    searches = (
        *sweep_claims(V, title, printed.TABLE_4_FOB, boxed_runs),
        *sweep_claims(V, f"{title}, 30,000 generations", printed.FOB_AFTER_30000, longer_runs),
        *sweep_claims(V, "Timed path", printed.TABLE_5_FOB, samples_of("timed", runs)),
    )
    return [
        *filed(Topic.DESIGNS, notebook, "The printed designs", *fobs),
        *filed(Topic.DESIGNS, notebook, "Checks", *checks),
        *filed(Topic.DETAILS, notebook, "The earlier results", *_earlier_claims()),
        *filed(Topic.ADDITIONS, notebook, "The transformation T", *_transformation_claims()),
        *filed(Topic.SEARCHES, notebook, "Thirty seeds", *searches),
    ]


def _on_the_timed_proof(fob: float) -> str:
    least = rounded_down(PROVED["loop18-timed"].fob, 5)
    excess = rounded_up(100 * (fob / least - 1), 2)
    return (
        f"It is proved that no crank-rocker within the paper's bounds gets below {least:g}. "
        f"So this design is within {excess:g}% of the best possible."
    )


def untimed_claims(runs: Runs) -> list[Claim]:
    notebook = "06_path_without_timing"
    design = problems.UNTIMED.design(printed.TABLE_6)
    fob = VI.number("fob of Table 6", printed.UNTIMED_FOB, design.fob)
    searches = sweep_claims(VI, "Untimed path", printed.UNTIMED_FOB, samples_of("untimed", runs))
    return [
        *filed(Topic.DESIGNS, notebook, "The printed design", fob),
        *filed(Topic.DESIGNS, notebook, "Checks", _soundness(VI, "Table 6", design)),
        *filed(Topic.DETAILS, notebook, "The printed design", _open_bounds_claim()),
        *filed(Topic.SEARCHES, notebook, "Thirty seeds", *searches),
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
        best = benchmark.solve(seed=seed).best
        verdict = search_verdict(benchmark.published, best.fob, best.fob)
        reach = benchmark.options["reach"]
        note = (
            f"The reach is {reach}. The worst transmission angle is {best.transmission_deg:.1f}°."
        )
        claim = f"{title}, mechsynth's solver"
        claims.append(section.claim(claim, float(benchmark.published), best.fob, verdict, note))
    return claims


def _weight_claim() -> Claim:
    weight = literal_weight(*problems.hybrid_objective(all_points=True).task.table.T[:2])
    reweighted = problems.hybrid_objective(weight=weight)(printed.TABLE_2)
    is_rounded = round(weight, 2) == problems.HYBRID.weight
    return IV.claim(
        "f_c² follows from the stated rule",
        printed.HYBRID_WEIGHT,
        f"{weight:.4g}",
        judged(is_rounded, verdicts.ROUNDING, agrees(printed.HYBRID_WEIGHT, weight)),
        f"The paper cuts it to one digit. With all digits, Table 2 would give {reweighted:.4g}.",
    )


def _point_10_claim() -> Claim:
    in_table, in_appendix = printed.TABLE_1["y"][9], printed.POINT_10_Y_IN_APPENDIX_B
    return IV.claim(
        "Point 10 is the same in Table 1 and Appendix B",
        f"y = {in_table}",
        f"y = {in_appendix} (also printed)",
        judged(in_table == in_appendix, verdicts.MISPRINT, math.isnan(problems.HYBRID.task.y[9])),
        "The point is not in the objective, so no result depends on it.",
    )


def _earlier_claims() -> list[Claim]:
    moved = problems.with_point_moved(problems.TIMED, 6, 0.005)
    claims, table_3 = [], []
    for author, (in_table, in_text) in printed.TABLE_3.items():
        claim = f"fob of {author}"
        vector = problems.EARLIER_DESIGNS[author]
        value, other = float(problems.TIMED(vector)), float(moved(vector))
        if abs(value / float(in_text) - 1) > 0.5:
            reason = "The paper does not print this design. The one that we found is not the same."
            claims.append(V.claim(claim, in_text, f"{value:.4g}", verdicts.NOT_CHECKABLE, reason))
            continue
        claims.append(V.number(claim, in_text, value, "We did not take it from its article."))
        note = f"With x = 0.005 at point 6, we get {other:.6g}."
        table_3.append(V.number(f"Table 3's value for {author}", in_table, value, note, other))
    slip = V.claim(
        "Table 3 was computed for the same targets",
        "x = 0.05 at point 6",
        "its values follow from x = 0.005",
        worst_of(table_3),
        "The paper's own values differ from those that it quotes. One target explains the gap.",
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
        "If the two sums of lengths are equal before T, they are still equal after T.",
    )
    return [
        V.claim(
            "T on the worked example",
            _listed(expected),
            _listed(example),
            judged(bool(np.allclose(example, expected))),
            "We compared the lengths in rising order.",
        ),
        V.claim(
            "T gives random lengths the crank and Grashof conditions",
            "always",
            f"{complying:,} of {len(draws):,} draws",
            judged(complying == len(draws)),
            "T fails only where the two sums in Grashof's condition are equal, which is very rare.",
        ).over(exception),
    ]


def _open_bounds_claim() -> Claim:
    """The paper says this of Table 6. Its Table 7 does the same, and is judged with it."""
    last = printed.TABLE_6[-1]
    xi = printed.TABLE_7[2]
    least_xi, most_xi = printed.STEERING_BOUNDS[2]
    reason = "The bounds only say where the search starts."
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
    count = sum(row.verdict == verdicts.HOLDS for row in (angle, lean))
    claim = "A design may end outside the bounds"
    found = counted(count, "printed design does", "printed designs do")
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
