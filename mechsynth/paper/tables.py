"""Tables of designs and runs, as the notebooks show them."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from mechsynth.analysis.facts import linkage_facts, side_by_side
from mechsynth.paper.recipes import Run
from mechsynth.paper.referee.audit import audit_table as audit_table
from mechsynth.paper.studies.results import samples_table as samples_table
from mechsynth.table import Table
from mechsynth_core.evolution.elitism import meets_crank_and_grashof
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.objective import Objective
from mechsynth_core.tasks.task import Task


def linkages_table(linkages: Mapping[str, FourBar]) -> Table:
    return side_by_side({name: linkage_facts(linkage) for name, linkage in linkages.items()})


def task_table(task: Task, title: str) -> Table:
    return Table(["row", *task.columns], ([k, *row] for k, row in enumerate(task.table, 1)), title)


def vectors_table(
    objective: Objective, vectors: Mapping[str, ArrayLike], printed_fob: str, title: str
) -> Table:
    """Design vectors side by side, the printed one first, and the objective of each."""
    columns = np.array(list(vectors.values()), dtype=float)
    columns[:, objective.names.index("gamma")] %= math.tau
    rows = [
        *([name, *values] for name, values in zip(objective.names, columns.T, strict=True)),
        ["fob, printed", printed_fob, *[None] * (len(columns) - 1)],
        ["fob, computed", *objective(columns)],
    ]
    return Table(["variable", *vectors], rows, title, digits=6)


def runs_table(runs: Iterable[Run], title: str = "") -> Table:
    header = ["Cr", "seed", "generations", "fob", "Grashof class", "in order", "sound"]
    rows = (
        [
            run.crossover,
            run.seed,
            " + ".join(f"{stage.generations:,}" for stage in run.stages),
            run.fob,
            run.design.linkage.grashof,
            run.design.in_order,
            run.sound,
        ]
        for run in runs
    )
    return Table(header, rows, title)


def checks_table(designs: Mapping[str, Design]) -> Table:
    checks = {
        "crank and Grashof conditions": lambda d: meets_crank_and_grashof(d.linkage.lengths),
        "Grashof class": lambda d: d.linkage.grashof,
        "rows in order, within one turn": lambda d: d.in_order,
        "crank's turn over the rows (°)": lambda d: math.degrees(d.psi[-1] - d.psi[0]),
        "worst transmission angle (°)": lambda d: d.transmission_deg,
        "longest link / shortest": lambda d: max(d.linkage.lengths) / min(d.linkage.lengths),
        "largest distance from a target": lambda d: d.max_error,
    }
    rows = ([name, *map(check, designs.values())] for name, check in checks.items())
    return Table(["check", *designs], rows, digits=3)
