"""A study's runs as samples, and the statistics on them."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy  # it loads `stats` on first use, which spares most notebooks its memory

from mechsynth.paper import printed
from mechsynth.paper.studies.catalogue import CHECKPOINTS, STUDIES, Case, Row
from mechsynth.paper.studies.folder import Folder
from mechsynth.paper.wording import counted, share
from mechsynth.table import Table
from mechsynth_core.compiled import Flags, Floats
from mechsynth_core.errors import require_choice, require_path

STORED = Path(__file__).with_name("data")
SIGNIFICANCE = 0.05
# A run succeeds if it is sound and reaches what the paper prints for the same budget.
GOALS = {
    "hybrid": float(printed.HYBRID_FOB),
    "timed": float(printed.TABLE_4_FOB),
    "timed-second-stage": float(printed.TABLE_4_FOB),
    "timed-longer": float(printed.FOB_AFTER_30000),
    "untimed": float(printed.UNTIMED_FOB),
    "steering": float(printed.STEERING_FOB),
}


@dataclass(frozen=True, eq=False)
class Sample:
    """All runs of one case."""

    case: Case
    rows: list[Row]

    def column(self, name: str) -> Floats:
        return np.array([float(row[name] or math.inf) for row in self.rows])

    @property
    def sound(self) -> Flags:
        return (self.column("in_order") == 1) & (self.column("crank_rocker") == 1)

    @property
    def fob(self) -> Floats:
        return scores(self.column("fob"), self.sound)

    @property
    def speed(self) -> Floats:
        """Generations to reach the first stage's target; infinite for a run that never does."""
        return self.column("generations_to_0.05")

    @property
    def successes(self) -> int:
        return int((self.fob <= GOALS[self.case.problem]).sum())

    @property
    def score(self) -> str:
        return f"{self.successes} of {len(self.rows)}"

    @property
    def outcome(self) -> str:
        return f"{share(self.successes, len(self.rows), 'run')} succeeded"

    def median_run(self, measure: str) -> str:
        """What the median run did, by "fob" or by "speed", as the end of a sentence."""
        middle = median(getattr(self, measure))
        if measure == "fob":
            return f"ended at a fob of {middle:.4g}" if middle < math.inf else "was not sound"
        if middle == math.inf:
            return "never reached a fob of 0.05"
        return f"needed {counted(int(middle), 'generation')}"

    def typical(self, measure: str) -> str:
        """The median of "fob" or "speed", in words where it is infinite."""
        if math.isfinite(middle := median(getattr(self, measure))):
            return f"{middle:.4g}" if measure == "fob" else f"{middle:,.0f}"
        return "unsound" if measure == "fob" else "never"

    def against(self, rival: "Sample", measure: str) -> tuple[int, float, str]:
        """`compare` on "fob" or "speed", and the two medians in words."""
        side, p = compare(getattr(self, measure), getattr(rival, measure))
        return side, p, f"{self.typical(measure)} against {rival.typical(measure)}"

    @property
    def convergence(self) -> tuple[Floats, Floats]:
        """Generations, and the quartiles of the best cost at each."""
        generations = np.array([*CHECKPOINTS.values(), 1]) * np.median(self.column("generations"))
        costs = np.array([self.column(name) for name in (*CHECKPOINTS, "fob")])
        return generations, quartiles(costs)


class Study:
    """A study's samples, from its folder or as stored with the package."""

    def __init__(self, name: str, folder: str | Path | None = None) -> None:
        require_choice("the study", name, tuple(STUDIES))
        rows = defaultdict(list)
        path = STORED / name if folder is None else require_path("folder", folder)
        for row in Folder(path).rows():
            rows[Case(row["problem"], row["method"], float(row["crossover"]))].append(row)
        self.samples = [Sample(case, rows[case]) for case in STUDIES[name] if case in rows]

    def of(
        self, problem: str, method: str | None = None, rate: float | None = None
    ) -> list[Sample]:
        return [
            sample
            for sample in self.samples
            if sample.case.problem == problem
            and method in (None, sample.case.method)
            and rate in (None, sample.case.crossover)
        ]

    def one(self, problem: str, method: str, rate: float) -> Sample:
        (sample,) = self.of(problem, method, rate)
        return sample


Results = Study  # its released name


def best_sample(samples: Iterable[Sample]) -> Sample:
    """The lowest median fob, and among equals the fastest."""
    return min(samples, key=lambda each: (median(each.fob), median(each.speed)))


def scores(errors: Iterable[float], sound: Iterable[bool]) -> Floats:
    """Infinite for a run that is not sound. Four digits, so that one minimum is one value."""
    return np.where(list(sound), [float(f"{error:.4g}") for error in errors], np.inf)


def quartiles(values: Floats) -> Floats:
    """The three quartiles of each row, each of them one of the values."""
    return np.quantile(values, [0.25, 0.5, 0.75], axis=-1, method="inverted_cdf")


def median(values: Floats) -> float:
    """The lower median, which is one of the values even where some are infinite."""
    return float(np.quantile(values, 0.5, method="inverted_cdf"))


def interval(count: int, trials: int, confidence: float = 1 - SIGNIFICANCE) -> tuple[float, float]:
    """Wilson's confidence interval for a rate."""
    low, high = scipy.stats.binomtest(count, trials).proportion_ci(confidence, "wilson")
    return float(low), float(high)


def rate_text(count: int, trials: int) -> str:
    low, high = interval(count, trials)
    return f"{count}/{trials} ({low:z.0%} to {high:.0%})"


def compare(first: Floats, second: Floats, comparisons: int = 1) -> tuple[int, float]:
    """-1 if `first` tends to be lower, 1 if higher, 0 if the data cannot tell; and the p-value.

    A two-sided Mann–Whitney test, with Bonferroni's correction for so many comparisons.
    """
    ranks = scipy.stats.rankdata(np.append(first, second))
    if np.ptp(ranks) == 0:
        return 0, 1.0
    test = scipy.stats.mannwhitneyu(ranks[: len(first)], ranks[len(first) :])
    p = min(1.0, comparisons * float(test.pvalue))
    side = -1 if test.statistic < len(first) * len(second) / 2 else 1
    return (side if p < SIGNIFICANCE else 0), p


def samples_table(samples: Iterable[Sample], title: str) -> Table:
    header = [
        *("method", "Cr", "median fob", "best fob", "successes (95% interval)"),
        *("median generations to 0.05", "out of order", "not a crank-rocker"),
    ]
    rows = (
        [
            sample.case.method,
            sample.case.crossover,
            sample.typical("fob"),
            float(sample.fob.min()) if sample.sound.any() else "unsound",
            rate_text(sample.successes, len(sample.rows)),
            sample.typical("speed"),
            int((sample.column("in_order") == 0).sum()),
            int((sample.column("crank_rocker") == 0).sum()),
        ]
        for sample in samples
    )
    return Table(header, rows, title, digits=4)
