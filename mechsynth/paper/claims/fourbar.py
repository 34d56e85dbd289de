"""The paper's claims on its three four-bar problems (Sections III to VI)."""

import math
from collections.abc import Sequence

import numpy as np

from mechsynth.paper import printed, problems
from mechsynth.paper.claims.claim import Claim, Section
from mechsynth.paper.literature import BENCHMARKS
from mechsynth.paper.recipes import Run, best_run
from mechsynth_core.evolution.elitism import elitist_links, meets_crank_and_grashof
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import literal_weight

III, IV, V, VI = map(Section, ("III", "IV", "V", "VI"))


def hybrid_claims(runs: Sequence[Run]) -> list[Claim]:
    design = problems.HYBRID.design(printed.TABLE_2)
    weight = literal_weight(*problems.hybrid_objective(all_points=True).task.table.T[:2])
    reweighted = problems.hybrid_objective(weight=weight)(printed.TABLE_2)
    moved = problems.with_point_moved(problems.HYBRID, 22, 5.45)(printed.TABLE_2)
    y_in_table, y_in_appendix = printed.TABLE_1["y"][9], printed.POINT_10_Y_IN_APPENDIX_B
    example = math.sqrt(literal_weight(*zip(*printed.WEIGHT_EXAMPLE, strict=True)))
    return [
        III.number("f_c of the worked example", printed.WEIGHT_EXAMPLE_FC, example),
        IV.statement(
            "f_c² follows from the stated rule",
            printed.HYBRID_WEIGHT,
            f"{weight:.4g}",
            round(weight, 2) == problems.HYBRID.weight,
            f"With that weight Table 2 gives {reweighted:.4g}. We keep the printed one.",
        ),
        IV.number(
            "fob of Table 2",
            printed.HYBRID_FOB,
            design.fob,
            f"With x = 5.45 for point 22, which seems to be meant, it is {moved:.4g}.",
        ),
        IV.statement(
            "Point 10 is the same in Table 1 and Appendix B",
            f"y = {y_in_table}",
            f"y = {y_in_appendix} (also printed)",
            y_in_table == y_in_appendix,
            "The point is not in the objective, so no result depends on it.",
        ),
        _soundness(IV, "Table 2", design),
        *_reruns(IV, "Hybrid task", printed.HYBRID_FOB, runs),
    ]


def timed_claims(runs: Sequence[Run], second_stages: Sequence[Run], longer: Run) -> list[Claim]:
    start, expected = printed.T_EXAMPLE
    links = elitist_links(start)[0]
    on_boundary = elitist_links([0.25, 0.125, 0.375, 0.5])[0]
    tables = {"Table 4": printed.TABLE_4, "Table 5": printed.TABLE_5}
    return [
        V.number("fob of Table 4", printed.TABLE_4_FOB, float(problems.TIMED(printed.TABLE_4))),
        V.number("fob of Table 5", printed.TABLE_5_FOB, float(problems.TIMED(printed.TABLE_5))),
        *(_soundness(V, name, problems.TIMED.design(vector)) for name, vector in tables.items()),
        *_earlier_claims(),
        V.statement(
            "T on the worked example",
            _listed(expected),
            _listed(sorted(links)),
            bool(np.allclose(sorted(links), expected)),
            "Compared in ascending order.",
        ),
        V.statement(
            "T always gives the crank and Grashof conditions",
            "always",
            f"{_listed(sorted(on_boundary))} from 0.125, 0.25, 0.375, 0.5",
            bool(meets_crank_and_grashof(on_boundary)),
            "Lengths on Grashof's boundary stay on it. A random draw almost never lands there.",
        ),
        *_reruns(V, "Timed path, printed second box", printed.TABLE_4_FOB, second_stages),
        *_reruns(
            V,
            "Timed path, printed second box, 30,000 generations",
            printed.FOB_AFTER_30000,
            [longer],
        ),
        *_reruns(V, "Timed path", printed.TABLE_5_FOB, runs),
    ]


def untimed_claims(runs: Sequence[Run]) -> list[Claim]:
    design, last = problems.UNTIMED.design(printed.TABLE_6), printed.TABLE_6[-1]
    return [
        VI.number("fob of Table 6", printed.UNTIMED_FOB, design.fob),
        _soundness(VI, "Table 6", design),
        VI.statement(
            "Table 6's last angle has left the search interval",
            "over 2π",
            f"2π + {last - math.tau:.4f}",
            last > math.tau,
            "The paper's bounds only place the first population.",
        ),
        *_reruns(VI, "Untimed path", printed.UNTIMED_FOB, runs),
    ]


def solver_claims(seed: int) -> list[Claim]:
    """`synthesize` on the paper's three tasks."""
    claims = []
    for section, title, name in (
        (IV, "Hybrid task", "hybrid"),
        (V, "Timed path", "loop18-timed"),
        (VI, "Untimed path", "loop18"),
    ):
        benchmark = BENCHMARKS[name]
        best = benchmark.solve(seed=seed).best
        reach = benchmark.options["reach"]
        note = f"Reach {reach}; worst transmission angle {best.transmission_deg:.1f}°."
        claim = f"{title}, mechsynth's solver"
        claims.append(
            section.search(claim, benchmark.published, best.fob, best.is_sound_crank_rocker, note)
        )
    return claims


def _earlier_claims() -> list[Claim]:
    moved, claims = problems.with_point_moved(problems.TIMED, 6, 0.005), []
    for author, (in_table, in_text) in printed.TABLE_3.items():
        vector = problems.EARLIER_DESIGNS[author]
        value, other = float(problems.TIMED(vector)), float(moved(vector))
        if abs(value / float(in_text) - 1) > 0.5:
            reason = "The paper does not print this design, and the one found elsewhere is another."
            claims.append(V.not_checkable(f"fob of {author}", in_text, f"{value:.4g}", reason))
            continue
        claims += [
            V.number(f"fob of {author}", in_text, value, "The design is second-hand."),
            V.statement(
                f"Table 3's value for {author} differs by rounding",
                in_table,
                f"{other:.6g} with point 6 at x = 0.005",
                abs(other - float(in_table)) > abs(value - float(in_table)),
                f"With the printed x = 0.05 it is {value:.6g}. Rounding would leave it nearer.",
            ),
        ]
    return claims


def _soundness(section: Section, table: str, design: Design) -> Claim:
    return section.statement(
        f"{table} is a crank-rocker that meets the rows in order",
        "yes",
        f"{design.linkage.grashof}, {'in' if design.in_order else 'out of'} order",
        design.is_sound_crank_rocker,
        f"Its worst transmission angle is {design.transmission_deg:.1f}°.",
    )


def _reruns(section: Section, title: str, printed_fob: str, runs: Sequence[Run]) -> list[Claim]:
    """One claim for each crossover rate among the runs."""
    claims = []
    for rate in dict.fromkeys(run.crossover for run in runs):
        same = [run for run in runs if run.crossover == rate]
        best = best_run(same)
        sound = sum(run.sound for run in same)
        note = (
            f"Best of {len(same)} seeds, {sound} of them sound." if len(same) > 1 else "One seed."
        )
        claim = f"{title}, DE with Cr = {rate:g}"
        claims.append(section.search(claim, printed_fob, best.fob, best.sound, note))
    return claims


def _listed(lengths: Sequence[float]) -> str:
    return ", ".join(f"{length:.3g}" for length in lengths)
