"""Which mechanisms to search for, and whose design comes first."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from mechsynth.analysis.accuracy import (
    is_enough,
    is_fine,
    largest_error,
    largest_miss,
    relative_error,
    score,
)
from mechsynth.analysis.answer import in_words
from mechsynth.analysis.ranking import ranked
from mechsynth.model.defaults import unfit
from mechsynth.model.hardware import USUAL_SHAFT
from mechsynth.model.settings import MECHANISMS, Settings, boundable
from mechsynth.notices import Matters, notice
from mechsynth.running import Run
from mechsynth.search.compact import compact_first, wants_compact
from mechsynth.search.finding import find_designs, glance
from mechsynth.search.shrinking import has_fixed_size, smallest, sturdier
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

# Two more links must divide the error by this to be worth having.
_WORTH = 2.0
# In task sizes: a miss for which the user is told what more links would reach.
_POOR = 0.05
# In task sizes: a miss that makes a design no alternative to a far better one.
_HOPELESS = 0.25
_MORE_LINKS = {"lever": "four-bar", "four-bar": "six-bar", "slider-crank": "six-bar"}


class Choice(NamedTuple):
    designs: list[Design[Any]]
    settings: Settings  # those that the designs were found with


def search(task: Task, settings: Settings, run: Run, extent: float = math.inf) -> Choice:
    """A kit gets a motor's shaft if a handle has no room."""
    if not settings.kit or settings.kit.shaft or settings.actuator:
        return Choice(_designs(task, settings, run, extent), settings)
    needs_bridge = (settings.mechanism, settings.linkage) == ("four-bar", "double-crank")
    designs = [] if needs_bridge else _designs(task, settings, run, extent)
    if designs or run.pressed:
        return Choice(designs, settings)
    motor = replace(settings.kit, d_shaft=USUAL_SHAFT)
    return search(task, replace(settings, kit=motor), run, extent)


def is_solvable(task: Task, run: Run, settings: Settings) -> bool:
    kinds = kinds_for(task, settings) if settings.mechanism == "auto" else [settings]
    is_found = any(search(task, replace(each, accuracy=None), run).designs for each in kinds)
    if run.pressed:
        raise KeyboardInterrupt
    return is_found


def _designs(task: Task, settings: Settings, run: Run, extent: float) -> list[Design[Any]]:
    if settings.mechanism == "auto":
        return _best_of_each(task, settings, run, extent)
    return _of_one_kind(task, settings, run, extent)


def _of_one_kind(task: Task, settings: Settings, run: Run, extent: float) -> list[Design[Any]]:
    if extent == math.inf and wants_compact(task, settings):
        return compact_first(task, settings, run)[: settings.top]
    found = find_designs(task, settings, run, extent)
    is_met = settings.accuracy and any(is_enough(design, settings) for design in found.designs)
    if is_met and has_fixed_size(task, settings) and not run.pressed:
        return smallest(task, settings, found, run)
    designs = list(found.designs)
    if designs and not run.pressed:
        for design in sturdier(task, settings, found, run):
            if not any(design.resembles(other) for other in designs):
                designs.append(design)
    designs = ranked(designs, settings)[: settings.top]
    if len(designs) < 2:
        return designs
    most = max(_HOPELESS, 10 * relative_error(designs[0], settings))
    return [design for design in designs if relative_error(design, settings) <= most]


def kinds_for(task: Task, settings: Settings) -> list[Settings]:
    """The settings for each mechanism that is asked for, simplest first."""
    names = [settings.mechanism]
    if settings.mechanism == "auto":
        names = sorted(MECHANISMS[:-1], key=lambda name: name != "lever")
    fit = [name for name in names if not unfit(task, name, settings)]
    fit = [name for name in fit if set(settings.bounds) <= set(boundable(name))]
    return [replace(settings, mechanism=name, top=1) for name in fit]


def _best_of_each(task: Task, settings: Settings, run: Run, extent: float) -> list[Design[Any]]:
    """The simplest that is good enough, then the others from simple to complex."""
    designs: list[Design[Any]] = []
    for each in kinds_for(task, settings):
        if not (run.pressed and designs):
            designs += _of_one_kind(task, each, run, extent)

    def dyads(design: Design[Any]) -> int:
        return len(design.as_linkage().linkage.dyads)

    def error(design: Design[Any]) -> float:
        at_rows = task.drawn is None or settings.aim == "built"
        return math.sqrt(score(design, settings)) if at_rows else largest_error(design, settings)

    def is_near_the_best(design: Design[Any]) -> bool:
        rivals = (_WORTH ** (dyads(other) - dyads(design)) * error(other) for other in designs)
        return (is_fine(design) and settings.aim == "drawn") or error(design) <= min(rivals)

    enough = [design for design in designs if settings.accuracy and is_enough(design, settings)]
    first = (enough or [design for design in designs if is_near_the_best(design)])[:1]
    return [*first, *(design for design in designs if design not in first)][: settings.top]


def mention_more_links(choice: Choice, run: Run) -> None:
    """If the first design misses by much, say what the next larger mechanism reaches."""
    design, settings = choice.designs[0], choice.settings
    larger = _MORE_LINKS.get(settings.mechanism)
    if not larger or (share := relative_error(design, settings)) <= _POOR:
        return
    if settings.accuracy and is_enough(design, settings):
        return
    said = f"design 1 misses by {share:.0%} of the task's size."
    bounds = {name: pair for name, pair in settings.bounds.items() if name in boundable(larger)}
    other = glance(design.task, settings, run, mechanism=larger, bounds=bounds)
    if other and (reached := relative_error(other, settings)) < 0.8 * share:
        miss = in_words(other, *largest_miss(other, settings)[:2])
        said += f" A short search found a {larger} that misses by {miss}, or {reached:.1%}."
        dropped = [name for name in settings.bounds if name not in bounds]
        said += f" Give --mechanism {larger}"
        said += f", without the bounds on {', '.join(dropped)}." if dropped else "."
    else:
        said += (
            f" A short search found no {larger} that is clearly better. Try --mechanism {larger} "
            "for a full search, or loosen the limits."
        )
        if settings.kit and settings.kit.pen:
            said += " With --pen, they must leave room for the pivots beside the drawing."
    notice(said, Matters.RISK)
