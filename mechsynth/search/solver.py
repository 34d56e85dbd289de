"""`synthesize`: from a task to verified designs."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mechsynth.analysis.accuracy import is_enough, is_fine, largest_error, score
from mechsynth.analysis.ranking import locking_last, on_building, ranked
from mechsynth.model.defaults import ends_near_its_start, settings_for, unfit
from mechsynth.model.hardware import NO_HANDLE, USUAL_SHAFT, Kit
from mechsynth.model.settings import MECHANISMS, Settings
from mechsynth.model.solution import Solution, mechanism_of
from mechsynth.notices import notice, without_repeats
from mechsynth.search.diagnose import explain
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.finding import COMPACT, GLANCE, find_designs, is_feasible
from mechsynth.search.following import follow
from mechsynth.search.jit.compiling import compiling_note
from mechsynth.search.kernels.refine import refine
from mechsynth.search.running import Run, running
from mechsynth_core.errors import InputError, NoDesignError, require_flag, require_type
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

# Two more links must divide the error by this to be worth having.
_WORTH = 2.0


def synthesize(
    task: Task,
    *,
    linkage: str | None = None,
    angles: str = "free",
    min_transmission: float = 20.0,
    max_ratio: float = 10.0,
    reach: float | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    weight: float | None = None,
    tolerance: float | None = None,
    seed: int = 0,
    top: int = 5,
    progress: bool = True,
    mechanism: str | None = None,
    accuracy: float | None = None,
    effort: float = 1,
    closed: bool | None = None,
    keep_in: Any = None,
    keep_out: Any = None,
    pivots_in: Any = None,
    reverses_at: str | Iterable[int] | None = None,
    open: bool = False,
    aim: str | None = None,
    kit: bool | Kit = False,
    start: Design[Any] | None = None,
) -> Solution:
    """Up to `top` really different linkages for a task, best first, each of them verified.

    linkage: "crank-rocker", "double-crank" or "any", which allows an input that only rocks.
        By default "crank-rocker", or "any" for a task without points.
    angles: the zero of the angle columns: "free" (chosen by the solver), "world" or "ground".
    min_transmission: in degrees, over the input's whole motion; 0 turns it off.
    max_ratio: longest link to shortest; 0 turns it off.
    reach: links within 0..reach, and x0, y0, rcx and rcy within ±reach.
    bounds: (low, high) by name, for the linkage's variables and its further pivots, as x1, y1.
    weight: f_c², the weight of squared distances against squared angles in radians.
    tolerance: how far a hole may be misplaced; by default a thousandth of the task's size.
    progress: after two seconds, say on standard error what is being done.
    mechanism: "four-bar" (the default, but for a task with a slider), "slider-crank", "six-bar",
        "eight-bar", or "auto" for the best of each. Only four-bars are a FourBar, not a Linkage.
    accuracy: the largest distance that is good enough; in degrees for a task with only angles.
    effort: so many times as many starts.
    closed, open: whether the point keeps to the path all through the turn. By default it does for
        a closed drawing, and for 8 or more points that end about a step from their start.
    keep_in, keep_out, pivots_in: boxes for every joint but the point, for no link, and for the
        ground's joints, as "x=0:100,y=0:inf" or {"y": (0, inf)}. keep_out may be a list.
    reverses_at: the rows, from 1, at which the rocker or slider turns back.
    aim: minimise the error as "drawn", or the expected error as "built", which a kit defaults to.
    kit: True or a Kit, for designs whose links can be stacked on its screws.
    start: a design to refine for this task, in place of a search. The result is that one linkage,
        deformed in proportion to the task's change; for its own task, it is polished freely. It
        sets the default mechanism.

    Raises NoDesignError, naming what to relax, if nothing meets the constraints. Ctrl-C returns
    the best so far.
    """
    if require_flag("open", open) and require_flag("closed", closed):
        raise InputError("a path is either closed or open")
    require_type("start", start, Design | None, "a Design")
    settings = settings_for(
        task,
        False if open else closed,
        linkage=linkage,
        angles=angles,
        min_transmission=min_transmission,
        max_ratio=max_ratio,
        reach=reach,
        bounds=bounds,
        weight=weight,
        tolerance=tolerance,
        seed=seed,
        top=top,
        mechanism=mechanism_of(start) if start and mechanism is None else mechanism,
        accuracy=accuracy,
        effort=effort,
        keep_in=keep_in,
        keep_out=keep_out,
        pivots_in=pivots_in,
        reverses_at=reverses_at,
        aim=aim,
        kit=kit,
    )
    settings = with_usual_tolerance(task, settings) if tolerance is None else settings
    with running(compiling_note(refine) or "searching", require_flag("progress", progress)) as run:
        if start:
            return _refined(start, task, settings)
        needs_bridge = (settings.mechanism, settings.linkage) == ("four-bar", "double-crank")
        by_hand = settings.kit and settings.kit.d_shaft is None
        designs = [] if by_hand and needs_bridge else _search(task, settings, run)
        if settings.kit and by_hand and not (designs or run.pressed):
            settings = replace(settings, kit=replace(settings.kit, d_shaft=USUAL_SHAFT))
            if designs := _search(task, settings, run):
                notice(NO_HANDLE)
        if not designs:
            if run.pressed:
                raise KeyboardInterrupt
            raise NoDesignError(_what_to_relax(task, settings, run))
        # Whoever turns the transmission limit off, and names no tolerance, accepts dead points.
        accepts = tolerance is None and not (settings.min_transmission or settings.aim == "built")
        designs, locking = locking_last(designs, settings, accepts)
        rocking = "" if run.pressed else _on_rocking(designs[0], settings, run)
    for advice in filter(None, (rocking, locking, on_building(designs[0], settings))):
        notice(advice)
    if settings.accuracy and not is_enough(designs[0], settings):
        notice(
            f"no design meets --accuracy {settings.accuracy:g}: the first is off by "
            f"{largest_error(designs[0]):.3g}. More links, more --effort or looser limits may"
        )
    return Solution(task, settings, tuple(designs), run.pressed)


def with_usual_tolerance(task: Task, settings: Settings) -> Settings:
    size = task.size or Frame.around(task, settings).size
    return settings.with_tolerance(float(f"{size / 1000:.1g}"))


def _refined(start: Design[Any], task: Task, settings: Settings) -> Solution:
    design, defects = follow(start, task, settings, tethered=task != start.task)
    if defects:
        raise NoDesignError(f"refined from the start, {defects[0]}. Solve without a start")
    return Solution(task, settings, (design,))


def trade_off(task: Task, **options: Any) -> list[Design]:
    """The best design for each least transmission angle from 10° up, as far as there is one."""
    found = []
    if not (options.get("kit") or options.get("aim") == "built"):
        options["tolerance"] = 0  # so that nothing is said of building each
    with suppress(NoDesignError), without_repeats():
        for angle in range(10, 80, 10):
            options |= {"min_transmission": angle, "top": 1}
            solution = synthesize(task, **options)
            found.append((score(solution.best, solution.settings), solution.best))
    # A design for a larger angle meets a smaller one too, and its search may have done better.
    return [min(found[k:], key=lambda pair: pair[0])[1] for k in range(len(found))]


def _search(task: Task, settings: Settings, run: Run) -> list[Design[Any]]:
    if settings.mechanism == "auto":
        return _best_of_each(task, settings, run)
    return ranked(find_designs(task, settings, run), settings)


def _kinds(task: Task, settings: Settings) -> list[Settings]:
    """The settings for each mechanism that is asked for, simplest first."""
    names = MECHANISMS[:-1] if settings.mechanism == "auto" else [settings.mechanism]
    return [replace(settings, mechanism=name, top=1) for name in names if not unfit(task, name)]


def _best_of_each(task: Task, settings: Settings, run: Run) -> list[Design[Any]]:
    """The simplest that is good enough, then the others from simple to complex."""
    designs: list[Design[Any]] = []
    for each in _kinds(task, settings):
        if not (run.pressed and designs):
            designs += find_designs(task, each, run)

    def links(design: Design[Any]) -> int:
        return len(design.as_linkage().linkage.dyads)

    def error(design: Design[Any]) -> float:
        at_rows = task.drawn is None or settings.aim == "built"
        return math.sqrt(score(design, settings)) if at_rows else largest_error(design)

    def is_near_the_best(design: Design[Any]) -> bool:
        rivals = (_WORTH ** (links(other) - links(design)) * error(other) for other in designs)
        return (is_fine(design) and settings.aim == "drawn") or error(design) <= min(rivals)

    enough = [design for design in designs if settings.accuracy and is_enough(design, settings)]
    first = (enough or [design for design in designs if is_near_the_best(design)])[:1]
    return [*first, *(design for design in designs if design not in first)][: settings.top]


def _what_to_relax(task: Task, settings: Settings, run: Run) -> str:
    def feasible(other: Settings) -> bool:
        found = is_feasible(task, other, run)
        if run.pressed:
            raise KeyboardInterrupt
        return found

    return explain(_kinds(task, settings)[0], feasible)


def _on_rocking(design: Design[Any], settings: Settings, run: Run) -> str:
    """What an input that only rocks would gain, if that is much."""
    task, longest = design.task, max(design.linkage.lengths)
    is_large = longest > COMPACT * (task.size or longest) * 1.01
    if settings.linkage == "any" or settings.closed or settings.reverses_at:
        return ""
    if ends_near_its_start(task) or (is_enough(design, settings) and not is_large):
        return ""
    glance = replace(_kinds(task, settings)[0], linkage="any", effort=GLANCE * settings.effort)
    for other in find_designs(task, glance, run):
        better = not is_fine(design) and score(other, settings) < score(design, settings) / 25
        smaller = max(other.linkage.lengths) < longest / 3
        if other.rocking and (better or (smaller and (other.fob <= design.fob or is_fine(other)))):
            return (
                f"an input that only rocks would be far {'better' if better else 'smaller'}: its "
                f"longest link is {max(other.linkage.lengths):.3g} and its error "
                f"{largest_error(other):.2g}, against {longest:.3g} and "
                f"{largest_error(design):.2g}. --linkage any allows one"
            )
    return ""
