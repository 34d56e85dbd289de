"""`synthesize`: from a task to verified designs."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from mechsynth.analysis.accuracy import is_enough, largest_error, score
from mechsynth.analysis.ranking import locking_last, mention_building
from mechsynth.analysis.surprises import mention_surprises
from mechsynth.model.defaults import on_size, settings_for
from mechsynth.model.hardware import NO_HANDLE, Kit
from mechsynth.model.settings import Settings
from mechsynth.model.solution import Solution, mechanism_of
from mechsynth.notices import Matters, notice, wants_advice, without_advice
from mechsynth.running import Run, running
from mechsynth.search import choosing
from mechsynth.search.choosing import Choice
from mechsynth.search.compact import mention_other_size
from mechsynth.search.diagnose import explain
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.finding import find_designs
from mechsynth.search.following import Following
from mechsynth.search.jit.compiling import compiling_note
from mechsynth.search.kernels.refine import refine
from mechsynth.search.rocking import mention_rocking, turning_or_rocking
from mechsynth.search.shrinking import best_for_each_extent, has_fixed_size
from mechsynth_core.errors import (
    InputError,
    NoDesignError,
    require_choice,
    require_flag,
    require_type,
)
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task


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
    between: str | None = None,
    actuator: str | Sequence[float] | None = None,
    prove: bool = False,
    time_limit: float | None = None,
) -> Solution:
    """Design up to `top` different linkages for a task. Each is verified, and the best is first.

    What to search for:

    mechanism: "four-bar", "slider-crank", "six-bar", "eight-bar", "lever", or "auto" for the best
        of each. The default is the simplest that suits the task's columns. A four-bar with a crank
        comes back as a FourBar, and any other mechanism as a Linkage.
    linkage: "crank-rocker" or "double-crank" for an input that turns all the way round, or "any",
        which also allows an input that only rocks. By default a task with points gets a
        crank-rocker, unless that fails the task and a rocking input does well.
    actuator: (shortest, longest) or "400:630", if a linear actuator with these lengths from pin
        to pin is the input. A task with the column actuator or shock gets one in any case.
    aim: "drawn" minimises the error of the ideal drawing. "built" minimises the error to expect
        from real parts, and is the default for a kit.
    tolerance: how far a hole may be misplaced. The default is a thousandth of the task's size.
    kit: True or a Kit, to get only designs whose links can be stacked on its screws, and that
        have room for its pen, motor and bed. They allow for play, and a compact one comes first.
    accuracy: the largest miss that is good enough. It is in degrees if the task has only angles.
        Of the designs that meet it, the one of least extent comes first.

    What the task means:

    closed, open: whether the point must keep to the path all through the turn. By default it must
        for a closed drawing, and for 8 or more points that end about a step from their start.
    between: what happens between two rows. "free" is anything, "near" keeps the point near the
        path, and "line" fits a straight line in every column. The default is "line" for a drawing,
        "near" for a closed path or one of 10 or more points, and else "free". Unless you give
        "free" or `open`, an angle or slider with one value in two successive rows holds it.
    angles: where the angle columns have their zero. With "free" the solver chooses it, "world"
        means the x axis, and "ground" means the ground link.
    reverses_at: the rows, counted from 1, at which the rocker or slider turns back. In a task
        without those, the point or the body does.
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
    prove: also prove how low the error of any crank-rocker can be, as `lower_bound` does. The task
        must be a timed path. `time_limit` stops that proof after so many seconds.
    progress: whether to say on standard error what is being done, after two seconds.
    details: whether the Solution prints every fact, in place of a short answer.

    If nothing meets the limits, NoDesignError says what to relax. Ctrl-C returns the best so far.
    """
    if require_flag("open", open) and require_flag("closed", closed):
        raise InputError("a path is either closed or open, so give only one of the two")
    details = require_flag("details", details)
    require_type("start", start, Design | None, "a Design")
    if require_flag("prove", prove):
        from mechsynth.search import proving  # it would add a tenth to every search's start-up

        seconds = proving.checked_time_limit(time_limit)
        proving.require_timed_path(task, actuator)
        linkage = linkage or "crank-rocker"
    elif time_limit is not None:
        raise InputError("--time-limit applies to a proof. Add --prove, or leave it out")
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
        between=between,
        actuator=actuator,
    )
    if prove:
        proving.require_crank_rocker(settings)
    if tolerance is None:
        settings = with_usual_tolerance(task, settings)
    # Whoever turns the transmission limit off, and names no tolerance, accepts dead points.
    accepts = tolerance is None and not (settings.min_transmission or settings.aim == "built")
    with running(compiling_note(refine) or "searching", require_flag("progress", progress)) as run:
        if start:
            designs, used = [_refined(start, task, settings)], settings
        else:
            designs, used = _searched(task, settings, run, bool(linkage), aim is None, accepts)
        solution = Solution(task, used, tuple(designs), run.pressed, details)
        return proving.with_proof(solution, run, seconds) if prove else solution


def _searched(
    task: Task,
    settings: Settings,
    run: Run,
    is_linkage_given: bool,
    may_aim_anew: bool,
    accepts_locking: bool,
) -> Choice:
    if is_linkage_given:
        designs, used = choosing.search(task, settings, run)
    else:
        designs, used = turning_or_rocking(task, settings, run, may_aim_anew, accepts_locking)
    if not designs:
        if run.pressed:
            raise KeyboardInterrupt
        raise NoDesignError(explain(task, settings, partial(choosing.is_solvable, task, run)))
    if used.kit != settings.kit:
        notice(NO_HANDLE, Matters.RISK)
    choice = Choice(locking_last(designs, used, only_say=accepts_locking), used)
    if wants_advice():
        _advise(choice, run, is_linkage_given)
    return choice


def _advise(choice: Choice, run: Run, is_linkage_given: bool) -> None:
    """Say what is wrong with the first design, and which option would mend that."""
    best, settings = choice.designs[0], choice.settings
    if settings.accuracy and not is_enough(best, settings):
        notice(
            f"no design meets --accuracy {settings.accuracy:g}. Design 1 misses by up to "
            f"{largest_error(best, settings):.3g}. Try more links, more --effort or looser limits.",
            Matters.RISK,
        )
    mention_surprises(best, settings)
    if not run.pressed:
        choosing.mention_more_links(choice, run)
    if is_linkage_given and not run.pressed:
        mention_rocking(choice, run)
    mention_building(best, settings)
    mention_other_size(choice.designs, settings)


def with_usual_tolerance(task: Task, settings: Settings) -> Settings:
    size = task.size or Frame.around(task, settings).size
    return settings.with_tolerance(float(f"{size / 1000:.1g}"))


def _refined(start: Design[Any], task: Task, settings: Settings) -> Design[Any]:
    design, defects = Following(start, task, settings, tethered=task != start.task).verified()
    if defects:
        raise NoDesignError(f"once the start is refined, {defects[0]}. Solve without a start.")
    return design


def trade_off(task: Task, *, against: str = "transmission", **options: Any) -> list[Design]:
    """What accuracy costs. The options are those of `synthesize`.

    against: "transmission" gives the best design for each least transmission angle, from 10° up
        as far as there is one. "size" gives the best design for each extent, from small to large.
    """
    require_choice("against", against, ("transmission", "size"))
    if not (options.get("kit") or options.get("aim") == "built"):
        options["tolerance"] = 0  # so that nothing is said of building each
    return _against_size(task, options) if against == "size" else _against_angle(task, options)


def _against_angle(task: Task, options: dict[str, Any]) -> list[Design]:
    found = list[tuple[float, Design]]()
    with suppress(NoDesignError):
        for angle in range(10, 80, 10):
            options |= {"min_transmission": angle, "top": 1}
            with without_advice() if found else nullcontext():  # once is enough
                solution = synthesize(task, **options)
            options["linkage"] = solution.settings.linkage  # all get the same kind of input
            found.append((score(solution.best, solution.settings), solution.best))
    # A design for a larger angle meets a smaller one too, and its search may have done better.
    return [min(found[k:], key=lambda pair: pair[0])[1] for k in range(len(found))]


def _against_size(task: Task, options: dict[str, Any]) -> list[Design]:
    options |= {"top": 1, "accuracy": None}
    with without_advice():  # it would be of one design among many
        solution = synthesize(task, **options)
    settings = replace(solution.settings, mechanism=mechanism_of(solution.best))
    if not has_fixed_size(task, settings):
        raise InputError(f"there is no size to trade, because {on_size(settings)}")
    with running("searching", options.get("progress", True)) as run:
        found = find_designs(task, settings, run)._replace(designs=[solution.best])
        return best_for_each_extent(task, settings, found, run)
