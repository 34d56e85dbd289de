"""A full search, in a thread of its own."""

import logging
import threading
from collections.abc import Callable

from mechsynth.designer.brief import Brief
from mechsynth.model.solution import Solution
from mechsynth.notices import collected
from mechsynth.search.running import Abandoned, until
from mechsynth.search.solver import synthesize
from mechsynth_core.errors import InputError, NoDesignError

# In seconds. An edit is often followed by another at once.
_PAUSE = 0.25


class Search:
    """Calls `on_end` with a `solution` or a `problem`, unless it is abandoned first."""

    def __init__(self, brief: Brief, on_end: Callable[["Search"], None]) -> None:
        self.brief, self.problem, self.notices = brief, "", list[str]()
        self.solution: Solution | None = None
        self._on_end, self._unwanted = on_end, threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    def abandon(self) -> None:
        self._unwanted.set()

    def join(self) -> None:
        self._thread.join()

    def _run(self) -> None:
        if self._unwanted.wait(_PAUSE):
            return
        try:
            with until(self._unwanted), collected() as self.notices:
                self.solution = synthesize(self.brief.task, progress=False, **self.brief.options)
        except Abandoned:
            return
        except (InputError, NoDesignError) as error:
            self.problem = str(error)
        except Exception as error:  # or the picture would say "searching" for ever
            logging.getLogger("mechsynth").debug("the search failed", exc_info=True)
            self.problem = f"the search failed: {error!r}"
        self._on_end(self)
