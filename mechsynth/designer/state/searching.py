"""A full search, in a thread of its own."""

import threading
from collections.abc import Callable

from mechsynth.designer.state.brief import Brief
from mechsynth.model.solution import Solution
from mechsynth.notices import without_advice
from mechsynth.running import Abandoned, until
from mechsynth.search.solver import synthesize
from mechsynth.views.widgets.front import explained

_PAUSE = 0.25  # seconds before it starts, since an edit is often followed by another at once


class Search(threading.Timer):
    """Calls `on_end` with a `solution` or a `problem`, unless `cancel` is called first."""

    def __init__(self, brief: Brief, on_end: Callable[["Search"], None]) -> None:
        super().__init__(_PAUSE, self._search, [on_end])
        self.brief = brief
        self.solution: Solution | None = None
        self.problem = ""
        self.daemon = True

    def _search(self, on_end: Callable[["Search"], None]) -> None:
        try:
            # Advice would be on its first design, which may never be shown.
            with without_advice(), until(self.finished):
                self.solution = synthesize(self.brief.task, progress=False, **self.brief.keywords)
        except Abandoned:
            return
        except Exception as error:  # any error, or the page would say "searching" for ever
            self.problem = explained(error)
        on_end(self)
