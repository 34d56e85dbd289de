"""The published designs, put through the same check as an optimiser's result."""

from mechsynth.paper.literature import BENCHMARKS
from mechsynth.paper.published import PUBLISHED, Published
from mechsynth.paper.referee.checking import Check
from mechsynth.paper.referee.results import gap_text
from mechsynth.table import Table


def audited(published: Published) -> Check:
    """On the branch with the lower error, because the source does not say which one is meant."""
    benchmark = BENCHMARKS[published.task]
    values = dict(zip(benchmark.objective.plain.names, published.vector, strict=True))
    x = [values[name] for name in benchmark.variables]
    return min((benchmark.check(x, branch) for branch in (-1, 1)), key=lambda each: each.fob)


def audit_table() -> Table:
    header = [
        *("task", "design", "error", "gap to the best known", "crank-rocker", "in order"),
        *("transmission angle (°)", "outside our bounds"),
    ]
    return Table(header, map(_row, PUBLISHED), "Published designs, as quoted by others", digits=4)


def _row(published: Published) -> list[object]:
    check = audited(published)
    assert check.design is not None  # every published vector is a linkage
    return [
        published.task,
        published.label,
        check.fob,
        gap_text(check.fob, BENCHMARKS[published.task].best_known),
        check.design.type == "crank-rocker",
        check.design.in_order,
        f"{check.design.transmission_deg:.1f}",
        ", ".join(check.outside),
    ]
