"""From the winners of a race to verified designs."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from mechsynth.analysis.accuracy import score
from mechsynth.analysis.ranking import are_alike
from mechsynth.analysis.verify import find_defects
from mechsynth.running import Run
from mechsynth.search.encoding.layout import MERIT
from mechsynth.search.kernels.problem import Problem
from mechsynth.search.stackable import hold_stacking
from mechsynth.search.strategy.race import EXACT
from mechsynth.search.strategy.shortlist import Quota, on_all_rows, polish, shortlist
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.design import Design

# What is kept from each limit, in task sizes. The verifier sweeps more finely than the search, and
# a design that it turns down gets the next.
MARGINS = 1e-8, 1e-5, 3e-3
_AT_ONCE = 8


class Finished(NamedTuple):
    design: Design[Any]
    score: float
    merit: float  # which also counts how it strays, and a drawing between its rows
    held: bool  # whether it kept the place that it had in the race, where limits are soft


def verified(rough: Problem, standing: Floats, run: Run) -> list[Design[Any]]:
    """Up to `top` different designs, best first."""
    settings = rough.frame.settings
    quota = Quota.for_designs(settings.top, rough)
    waiting = list(shortlist(rough, standing, quota, run))
    finish_one = partial(finish, rough, rough.exact())
    found: list[Finished] = []
    while waiting and not (run.pressed and found):
        if (wanted := quota.polished - sum(each.held for each in found)) <= 0:
            break
        run.progress.stage = f"polishing the best {settings.mechanism}s: {len(found)} done"
        count = 1 if run.pressed else min(wanted, _AT_ONCE)
        batch, waiting = waiting[:count], waiting[count:]
        # Short jobs spend their time in Python, where threads only wait for each other.
        each_of = map if len(rough.frame.rows) < 200 else run.map
        for each in each_of(finish_one, batch):
            if each and not any(are_alike(each.design, other.design) for other in found):
                found.append(each)
    if found and rough.follows:  # a lower error that was bought by straying is no better
        best = min(found, key=lambda each: each.merit)
        found = [f for f in found if f.score >= best.score or f.merit < 1.05 * best.merit]
    return [each.design for each in sorted(found, key=lambda each: each.score)[: settings.top]]


def finish(rough: Problem, exact: Problem, start: Floats) -> Finished | None:
    """None if the verifier will not have it."""
    state, settings = on_all_rows(exact, start), exact.frame.settings
    if settings.kit and not hold_stacking(exact, settings.kit, state):
        return None
    promised = (start[MERIT] / len(rough.rows) + EXACT) * len(exact.rows)
    # Setting an actuator to its exact lengths would use up the least margin.
    for margin in MARGINS[1:] if settings.actuator else MARGINS:
        if not polish(exact, state, margin):
            return None
        try:
            design = exact.design(state)
        except InputError:  # it has come to a dead point
            return None
        for driven in _ways_to_drive(design, exact):
            if not find_defects(driven, settings):
                held = state[MERIT] < 1.5 * promised
                return Finished(driven, score(driven, settings), state[MERIT], held)
    return None


def _ways_to_drive(design: Design[Any], problem: Problem) -> list[Design[Any]]:
    """An input that need only rock turns fully if it can, unless that takes too much room."""
    if design.rocking or not problem.rocking:
        return [design]
    rocking = replace(design, rocking=True)
    return [design, rocking] if problem.extent == math.inf else [rocking]
