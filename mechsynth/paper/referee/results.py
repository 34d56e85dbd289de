"""The result of a comparison: its runs, and what they show."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import scipy

from mechsynth.paper.literature import Benchmark
from mechsynth.paper.referee.counting import checkpoints
from mechsynth.paper.referee.runs import RefereedRun
from mechsynth.paper.studies.results import compare as rank_test
from mechsynth.paper.studies.results import quartiles, rate_text, scores
from mechsynth.paper.wording import counted
from mechsynth.table import Table
from mechsynth_core.compiled import Floats

if TYPE_CHECKING:
    from mechsynth.views.notebook import Picture

# On a task that can be met exactly, an error this small is a success.
EXACT = 1e-8


@dataclass(frozen=True, eq=False)
class Comparison:
    """Every run of every method. It shows itself as `table`, followed by `causes` if there are any.

    In all the statistics, a run that is not sound counts as worse than every sound run.
    """

    task: str
    benchmark: Benchmark
    evaluations: int
    runs: tuple[RefereedRun, ...]

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self._shown))

    def _repr_html_(self) -> str:
        return "".join(table._repr_html_() for table in self._shown)

    def of(self, method: str) -> list[RefereedRun]:
        return [run for run in self.runs if run.method == method]

    @property
    def goal(self) -> float:
        """A run succeeds if it is sound and its error is at most this."""
        return max(1.01 * self.benchmark.best_known, EXACT)

    @cached_property
    def ranking(self) -> tuple[str, ...]:
        """The methods by their median error, and among equals by their mean rank."""
        ranks = scipy.stats.rankdata(_scores(self.runs))
        names = np.array([run.method for run in self.runs], dtype=object)

        def place(name: str) -> tuple[float, float]:
            return _quartiles(_scores(self.of(name)))[1], ranks[names == name].mean()

        return tuple(sorted(dict.fromkeys(names), key=place))

    @cached_property
    def table(self) -> Table:
        """A column for each method, with the leader first."""
        facts = [self._facts(name) for name in self.ranking]
        seeds = counted(len(self.runs) // len(facts), "seed")
        title = f"{self.task}: {seeds}, with {counted(self.evaluations, 'evaluation')} for each run"
        rows = ([label, *(each[label] for each in facts)] for label in facts[0])
        return Table(["method", *self.ranking], rows, title)

    @cached_property
    def causes(self) -> Table:
        """Why runs ended before their budget was spent."""
        counts = Counter((run.method, run.cause) for run in self.runs if run.cause)
        rows = ([name, count, cause] for (name, cause), count in counts.items())
        return Table(["method", "runs", "cause"], rows, "Runs that did not spend their budget")

    def figure(self) -> "Picture":
        """Convergence bands. The matplotlib figure is the result's attribute `figure`."""
        # These load matplotlib, which a script that only prints the table does not need.
        from mechsynth.paper.figures.studies import comparison_figure
        from mechsynth.views.notebook import Picture

        histories = {name: [run.history for run in self.of(name)] for name in self.ranking}
        bands = {name: _quartiles(np.transpose(each)) for name, each in histories.items()}
        limits = self.benchmark.best_known, self.benchmark.lower_bound
        return Picture(comparison_figure(self.task, checkpoints(self.evaluations), bands, *limits))

    @property
    def _shown(self) -> list[Table]:
        return [self.table, self.causes] if self.causes.rows else [self.table]

    def _facts(self, name: str) -> dict[str, str]:
        runs, known, bound = self.of(name), self.benchmark.best_known, self.benchmark.lower_bound
        errors = np.array([run.fob if run.sound else math.inf for run in runs])
        best, (low, middle, high) = errors.min(), _quartiles(errors)
        spent, outside = sum(run.evaluations for run in runs), sum(run.outside for run in runs)
        successes = int((errors <= self.goal).sum())
        return {
            "sound runs": f"{sum(run.sound for run in runs)}/{len(runs)}",
            "failed runs": f"{sum(run.failed for run in runs)}/{len(runs)}",
            "best error": _error(best),
            "median error": _error(middle),
            "quartiles": f"{_error(low)} to {_error(high)}" if low < math.inf else "unsound",
            f"successes (up to {self.goal:.4g}), 95% interval": rate_text(successes, len(runs)),
            "against the leader": self._against_leader(name),
            **_gaps(best, middle, "the best known", known),
            **_gaps_to_bound(best, middle, bound),
            "evaluations used (median)": f"{np.median([run.evaluations for run in runs]):,.0f}",
            "evaluations outside the bounds": _percent(outside / spent) if outside else "none",
        }

    def _against_leader(self, name: str) -> str:
        leader, count = self.ranking[0], len(self.ranking)
        if not any(run.sound for run in self.runs):
            return "no leader"
        if name == leader:
            return "the leader"
        # The data chose the leader, so any pair of methods might have been the one that we test.
        pairs = count * (count - 1) // 2
        side, p = rank_test(_scores(self.of(name)), _scores(self.of(leader)), pairs)
        return f"{('better', 'cannot tell', 'worse')[side + 1]} (p = {p:.2g})"


def gap_text(error: float, reference: float) -> str:
    """How far an error lies above a reference: as a share of it, or plainly if that is about 0."""
    if error == math.inf:
        return "unsound"
    return _percent(error / reference - 1) if reference > EXACT else f"{error - reference:.4g}"


def _gaps(best: float, middle: float, name: str, reference: float) -> dict[str, str]:
    return {
        f"best run's gap to {name} ({reference:.5g})": gap_text(best, reference),
        f"median's gap to {name}": gap_text(middle, reference),
    }


def _gaps_to_bound(best: float, middle: float, bound: float | None) -> dict[str, str]:
    if bound is None:
        return {"gap to the proved bound": "none proved"}
    gaps = _gaps(best, middle, "the proved bound", bound)
    return dict.fromkeys(gaps, "the bound is wrong") if best < bound else gaps


def _percent(share: float) -> str:
    percent = 100 * share
    if abs(percent) < 0.01:  # some of the best known errors have only four digits
        return "under 0.01%"
    return f"{percent:,.0f}%" if 9.95 < abs(percent) < 1e6 else f"{percent:.2g}%"


def _quartiles(values: Floats) -> Floats:
    """Half way between two runs where it must choose. Taking the lower would flatter a method."""
    return (quartiles(values) - quartiles(-values)[::-1]) / 2


def _error(error: float) -> str:
    return f"{error:.4g}" if error < math.inf else "unsound"


def _scores(runs: Sequence[RefereedRun]) -> Floats:
    return scores((run.fob for run in runs), (run.sound for run in runs))
