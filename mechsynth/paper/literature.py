"""Benchmark tasks from the literature, with the lowest published error that was found for each.

The other authors' errors were recomputed from their design vectors as quoted in
github.com/sy-nguyen-van/DE_Jaya_Synthesis_Four_Bar_Mechanisms and github.com/KmolYuan/four-bar-rs,
not read in their articles. Bulatović's are nearest-point errors. `best_known` is the lowest error
that our solver or a separate program has found. It is not a proof.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from mechsynth.model.solution import Solution
from mechsynth.notices import without_advice
from mechsynth.paper import printed, problems
from mechsynth.paper.proved import PROVED
from mechsynth.paper.referee.checking import Check, check
from mechsynth.paper.referee.objective import FIRST_ANGLE, BenchmarkObjective
from mechsynth.search.solver import synthesize
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError, require_positive
from mechsynth_core.kinematics.fourbar import VARIABLES
from mechsynth_core.tasks.objective import Objective
from mechsynth_core.tasks.task import Task


@dataclass(frozen=True)
class Benchmark:
    """A task and its rules. It is proved that no sound design gets below `lower_bound`, if any."""

    task: Task
    options: dict[str, Any]
    published: str
    source: str
    best_known: float
    lower_bound: float | None = None

    @cached_property
    def objective(self) -> BenchmarkObjective:
        """The cost of one vector, or of each row. It is finite for every vector."""
        options = dict(self.options)
        reach = require_positive("a benchmark's reach", options.pop("reach", None))
        angles, weight = options.pop("angles", "free"), options.pop("weight", None)
        limits = options.pop("bounds", {})
        ranges = {name for name, (low, high) in limits.items() if (name, low) != ("gamma", high)}
        if unknown := [*options, *sorted(ranges - set(VARIABLES[:FIRST_ANGLE]))]:
            raise InputError(f"a benchmark's objective cannot follow a rule for {unknown[0]}")
        return BenchmarkObjective(Objective(self.task, angles=angles, weight=weight), reach, limits)

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of a vector's values. A variable that the rules pin is not among them."""
        return self.objective.variables

    @property
    def bounds(self) -> Floats:
        """A row (low, high) for each variable. An angle may leave its row, which is one turn."""
        return self.objective.bounds

    def check(self, x: ArrayLike, branch: int = -1) -> Check:
        """The true error of one vector, and its defects. The branch -1 is the paper's."""
        return check(self.objective, x, branch)

    def solve(self, **changes: Any) -> Solution:
        """As in the literature: an open path as drawn, and no limit on transmission or ratio."""
        free: dict[str, Any] = {"min_transmission": 0, "max_ratio": 0, "closed": False}
        if self.task.has("x") and not changes.get("closed"):
            free["linkage"] = "crank-rocker"
        if not (changes.get("kit") or changes.get("aim") == "built"):
            free["tolerance"] = 0
        with without_advice():  # the rules are the literature's, whatever would work better
            return synthesize(self.task, **free | self.options | changes)


_PINNED = dict.fromkeys(("x0", "y0", "gamma"), (0, 0))
# fmt: off
BENCHMARKS = {
    "hybrid": Benchmark(
        problems.HYBRID.task, {"reach": 15, "angles": "world", "weight": problems.HYBRID.weight},
        printed.HYBRID_FOB, "the paper, as printed", 6.3531e-3),
    "loop18-timed": Benchmark(
        problems.TIMED.task, {"reach": 1.5},
        printed.TABLE_5_FOB, "the paper, as printed", 9.028885e-3, PROVED["loop18-timed"].fob),
    "loop18": Benchmark(
        problems.UNTIMED.task, {"reach": 5},
        printed.UNTIMED_FOB, "the paper, as printed", 2.9862e-3),
    "line6": Benchmark(
        Task([20] * 6, [20, 25, 30, 35, 40, 45]), {"reach": 60},
        "0", "jmejia8/Mechanisms.jl", 1e-20),
    "arc5": Benchmark(
        Task([3, 2.759, 2.372, 1.89, 1.355], [3, 3.363, 3.663, 3.862, 3.943], range(30, 91, 15)),
        {"reach": 50, "angles": "ground", "bounds": _PINNED},
        "1.28e-6", "MUMSA", 7.416e-7, PROVED["arc5"].fob),
    "semicircle6": Benchmark(
        Task([0, 1.9098, 6.9098, 13.09, 18.09, 20], [0, 5.8779, 9.5106, 9.5106, 5.8779, 0],
             range(30, 181, 30)),
        {"reach": 50, "angles": "ground"},
        "1.2162", "a design on Grashof's boundary", 1.2162, PROVED["semicircle6"].fob),
    "ellipse10": Benchmark(
        Task([20, 17.66, 11.736, 5, 0.60307, 0.60307, 5, 11.736, 17.66, 20],
             [10, 15.142, 17.878, 16.928, 12.736, 7.2638, 3.0718, 2.1215, 4.8577, 10]),
        {"reach": 80},
        "4.02e-4", "Lin 2010", 4.02e-4),
    "eight12": Benchmark(
        Task([4.15, 4.5, 4.53, 4.13, 3.67, 2.96, 2.67, 2.63, 2.92, 3.23, 3.49, 3.76],
             [2.21, 2.18, 1.83, 1.68, 1.58, 1.33, 1.06, 0.82, 0.81, 1.07, 1.45, 1.87]),
        {"reach": 10},
        "1.49e-4", "Bulatović 2016", 7.609e-5),
    "mcgarva25": Benchmark(
        Task(*problems.hybrid_objective(all_points=True).task.table.T[:2]), {"reach": 15},
        "3.87e-2", "Bulatović 2016", 3.6637e-2),
}
# fmt: on
