"""The Designer's history of steps, and the search that completes the latest."""

import threading
from collections.abc import Callable
from dataclasses import replace

from mechsynth.analysis.accuracy import score
from mechsynth.designer.state.adapting import followed
from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.searching import Search
from mechsynth.designer.state.step import Offer, Step
from mechsynth_core.errors import InputError

_MOST_STEPS = 200
# A search's design is the one on show again if it resembles that and gains less than this.
_NO_GAIN = 0.98


class Desk:
    """`on_found` is called from another thread when a search has ended, with `lock` held."""

    def __init__(self, first: Step, on_found: Callable[[], None]) -> None:
        self.lock, self._on_found = threading.RLock(), on_found
        self._steps, self._at = [first], 0
        self._draft: Step | None = None  # while something is being dragged
        self._search: Search | None = None
        self._restart_search()

    @property
    def step(self) -> Step:
        return self._draft or self.settled

    @property
    def settled(self) -> Step:
        """As it was before the drag that is going on, if there is one."""
        return self._steps[self._at]

    @property
    def can_undo(self) -> bool:
        return self._at > 0

    @property
    def can_redo(self) -> bool:
        return self._at < len(self._steps) - 1

    def edit(self, change: Callable[[Brief], Brief], *, live: bool, afresh: bool = False) -> None:
        """A `live` edit is only shown, and the next takes its place. One `afresh` has no design."""
        self.stop_search()
        try:
            brief = change(self.settled.brief)
        except InputError:
            self.cancel()
            raise
        before = Step(brief, payload=self.step.payload) if afresh else self.step
        step = followed(before, brief, live)
        if live:
            self._draft = step
        else:
            self.take(step)

    def change(self, change: Callable[[Step], Step]) -> None:
        self.stop_search()
        try:
            if (step := change(self.settled)) is not self.settled:
                self._steps = [*self._steps[: self._at + 1], step][-_MOST_STEPS:]
                self._at = len(self._steps) - 1
        finally:
            self.cancel()

    def take(self, step: Step) -> None:
        self.change(lambda _: step)

    def go(self, steps: int) -> None:
        """Back or on in the history."""
        self._at = min(max(self._at + steps, 0), len(self._steps) - 1)
        self.cancel()

    def forget_history(self) -> None:
        self._steps, self._at = [self.step], 0

    def cancel(self) -> None:
        self._draft = None
        self._restart_search()

    def wait(self) -> None:
        while (search := self._search) and search.is_alive():
            search.join()

    def stop_search(self) -> None:
        if self._search:
            self._search.cancel()
        self._search = None

    def _restart_search(self) -> None:
        self.stop_search()
        if self.step.needs_search:
            self._search = Search(self.step.brief, self._found)
            self._search.start()

    def _found(self, search: Search) -> None:
        with self.lock:
            if search is self._search:
                self._steps = [
                    _with_found(step, search) if step.brief is search.brief else step
                    for step in self._steps
                ]
                self._on_found()


def _with_found(step: Step, search: Search) -> Step:
    """The design on show stays on show, and takes its place among the new ones."""
    shown, solution = step.shown, search.solution
    offers = [Offer(each, step.brief, solution.settings) for each in solution] if solution else []
    if shown and step.is_verified(shown):

        def cost(offer: Offer) -> float:
            return score(offer.design, shown.settings)

        others = (o for o in offers if o.design.resembles(shown.design))
        again = [offer for offer in others if cost(offer) >= _NO_GAIN * cost(shown)]
        offers = [offer for offer in offers if offer not in again]
        offers.insert(sum(cost(offer) < cost(shown) for offer in offers), shown)
        return replace(step, offers=tuple(offers), needs_search=False, problem="")
    offers += [shown] if shown else []
    first, problem = next(iter(offers), None), search.problem or step.problem
    return replace(
        step, shown=shown or first, offers=tuple(offers), needs_search=False, problem=problem
    )
