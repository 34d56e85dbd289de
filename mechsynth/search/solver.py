"""`synthesize`: from a task to verified designs."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from mechsynth.analysis.accuracy import is_enough, is_fine, largest_error, score
from mechsynth.analysis.ranking import locking_last, mention_building, ranked
from mechsynth.model.defaults import ends_near_its_start, settings_for, unfit
from mechsynth.model.hardware import NO_HANDLE, USUAL_SHAFT, Kit
from mechsynth.model.settings import MECHANISMS, Settings
from mechsynth.model.solution import Solution, mechanism_of
from mechsynth.notices import Matters, notice, without_repeats
from mechsynth.search.diagnose import explain
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.finding import COMPACT, GLANCE, find_designs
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
    details: bool = False,
) -> Solution:
    """Design up to `top` different linkages for a task. Each is verified, and the best is first.

    What to search for:

    mechanism: "four-bar", "slider-crank", "six-bar", "eight-bar", or "auto" for the best of each.
        The default is "four-bar", or "slider-crank" for a task with a slider. A four-bar comes
        back as a FourBar, and any other mechanism as a Linkage.
    linkage: "crank-rocker" or "double-crank" for an input that turns all the way round, or "any",
        which also allows an input that only rocks. The default is "crank-rocker", or "any" for a
        closed path and for a task without points.
    aim: "drawn" minimises the error of the ideal drawing. "built" minimises the error to expect
        from real parts, and is the default for a kit.
    tolerance: how far a hole may be misplaced. The default is a thousandth of the task's size.
    kit: True or a Kit, to get only designs whose links can be stacked on its screws.
    accuracy: the largest miss that is good enough. It is in degrees if the task has only angles.

    What the task means:

    closed, open: whether the point must keep to the path all through the turn. By default it must
        for a closed drawing, and for 8 or more points that end about a step from their start.
    angles: where the angle columns have their zero. With "free" the solver chooses it, "world"
        means the x axis, and "ground" means the ground link.
    reverses_at: the rows, counted from 1, at which the rocker or slider turns back.
    weight: how much a squared distance counts against a squared angle in radians.

    Limits:

    min_transmission: the least transmission angle in degrees, over the whole motion. 0 is off.
    max_ratio: how many times as long as the shortest link the longest may be. 0 is off.
    reach: no link is longer than this, and x0, y0, rcx and rcy stay within ±reach.
    bounds: (low, high) for a variable or a pivot's coordinate, as in {"x0": (0, 50)}.
    keep_in: a box that every joint but the tracing point stays in, such as "x=0:100,y=0:inf" or
        {"y": (0, inf)}.
    keep_out: a box that no link enters, or a list of such boxes.
    pivots_in: a box for the joints on the ground.

    How to search:

    effort: multiplies the number of random starts. `seed` chooses the random numbers.
    start: a design to refine for this task, in place of a search. It changes in proportion to the
        change in the task. For its own task it is polished freely. It sets the default mechanism.
    progress: whether to say on standard error what is being done, after two seconds.
    details: whether the Solution prints every fact, in place of a short answer.

    If nothing meets the limits, NoDesignError says what to relax. Ctrl-C returns the best so far.
    """
    if require_flag("open", open) and require_flag("closed", closed):
        raise InputError("a path is either closed or open, so give only one of the two")
    details = require_flag("details", details)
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
    if tolerance is None:
        settings = with_usual_tolerance(task, settings)
    with running(compiling_note(refine) or "searching", require_flag("progress", progress)) as run:
        if start:
            return Solution(task, settings, (_refined(start, task, settings),), details=details)
        designs, used = _search(task, settings, run)
        if not designs:
            if run.pressed:
                raise KeyboardInterrupt
            raise NoDesignError(explain(settings, partial(_is_solvable, task, run)))
        if used is not settings:
            notice(NO_HANDLE, Matters.RISK)
        # Whoever turns the transmission limit off, and names no tolerance, accepts dead points.
        accepts = tolerance is None and not (used.min_transmission or used.aim == "built")
        designs = locking_last(designs, used, only_say=accepts)
        if not run.pressed:
            _mention_rocking(designs[0], used, run)
    mention_building(designs[0], used)
    if used.accuracy and not is_enough(designs[0], used):
        notice(
            f"no design meets --accuracy {used.accuracy:g}. Design 1 misses by up to "
            f"{largest_error(designs[0]):.3g}. Try more links, more --effort or looser limits.",
            Matters.RISK,
        )
    return Solution(task, used, tuple(designs), run.pressed, details)


def with_usual_tolerance(task: Task, settings: Settings) -> Settings:
    size = task.size or Frame.around(task, settings).size
    return settings.with_tolerance(float(f"{size / 1000:.1g}"))


def _refined(start: Design[Any], task: Task, settings: Settings) -> Design[Any]:
    design, defects = follow(start, task, settings, tethered=task != start.task)
    if defects:
        raise NoDesignError(f"once the start is refined, {defects[0]}. Solve without a start.")
    return design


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


def _search(task: Task, settings: Settings, run: Run) -> tuple[list[Design[Any]], Settings]:
    """With the settings that were used: a kit gets a motor's shaft if a handle has no room."""
    if not settings.kit or settings.kit.d_shaft is not None:
        return _designs(task, settings, run), settings
    needs_bridge = (settings.mechanism, settings.linkage) == ("four-bar", "double-crank")
    designs = [] if needs_bridge else _designs(task, settings, run)
    if designs or run.pressed:
        return designs, settings
    return _search(task, replace(settings, kit=replace(settings.kit, d_shaft=USUAL_SHAFT)), run)


def _designs(task: Task, settings: Settings, run: Run) -> list[Design[Any]]:
    if settings.mechanism == "auto":
        return _best_of_each(task, settings, run)
    return ranked(find_designs(task, settings, run), settings)


def _is_solvable(task: Task, run: Run, settings: Settings) -> bool:
    kinds = _kinds(task, settings) if settings.mechanism == "auto" else [settings]
    is_found = any(_search(task, each, run)[0] for each in kinds)
    if run.pressed:
        raise KeyboardInterrupt
    return is_found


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

    def dyads(design: Design[Any]) -> int:
        return len(design.as_linkage().linkage.dyads)

    def error(design: Design[Any]) -> float:
        at_rows = task.drawn is None or settings.aim == "built"
        return math.sqrt(score(design, settings)) if at_rows else largest_error(design)

    def is_near_the_best(design: Design[Any]) -> bool:
        rivals = (_WORTH ** (dyads(other) - dyads(design)) * error(other) for other in designs)
        return (is_fine(design) and settings.aim == "drawn") or error(design) <= min(rivals)

    enough = [design for design in designs if settings.accuracy and is_enough(design, settings)]
    first = (enough or [design for design in designs if is_near_the_best(design)])[:1]
    return [*first, *(design for design in designs if design not in first)][: settings.top]


def _mention_rocking(design: Design[Any], settings: Settings, run: Run) -> None:
    """Say what an input that only rocks would gain, if that is much."""
    if settings.linkage == "any" or settings.closed or settings.reverses_at:
        return
    task, longest = design.task, max(design.linkage.lengths)
    is_large = longest > COMPACT * (task.size or longest) * 1.01
    if ends_near_its_start(task) or (is_enough(design, settings) and not is_large):
        return
    glance = replace(_kinds(task, settings)[0], linkage="any", effort=GLANCE * settings.effort)
    for other in find_designs(task, glance, run):
        is_better = not is_fine(design) and score(other, settings) < score(design, settings) / 25
        is_as_good = other.fob <= design.fob or is_fine(other)
        length = max(other.linkage.lengths)
        if other.rocking and (is_better or (is_as_good and length < longest / 3)):
            notice(
                f"a linkage whose input only rocks would be far "
                f"{'better' if is_better else 'smaller'}. It would miss by "
                f"{largest_error(other):.2g} instead of {largest_error(design):.2g}. Its "
                f"longest link would be {length:.3g} instead of {longest:.3g}. "
                "Give --linkage any to allow it.",
                Matters.ADVICE,
            )
