"""`synthesize`: from a task to verified designs."""

import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from mechsynth.progress import Progress
from mechsynth.search.diagnose import explain
from mechsynth.search.fourbar.problem import Frame
from mechsynth.search.fourbar.race import race
from mechsynth.search.fourbar.refine import Refiner, first_stage
from mechsynth.search.fourbar.shortlist import Quota, polish, rough, sample_rows, shortlist
from mechsynth.search.fourbar.starts import draw_starts
from mechsynth.search.settings import Settings
from mechsynth.search.solution import Solution
from mechsynth.search.verify import find_defects
from mechsynth_core.errors import InputError, NoDesignError, require_flag
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

# Without `reach`, lengths and the pivots' distances from the task's centre stay within so many
# task sizes. The wide envelope is tried if the compact one leaves an RMS error over FINE task
# sizes, and is taken if it removes that or cuts the error tenfold.
COMPACT, WIDE, FINE = 3.0, 15.0, 1e-4
# A gain that large shows early, so the second search is short.
_WIDE_ROUNDS = 3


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
) -> Solution:
    """Up to `top` really different four-bars for a task, best first, each of them verified.

    linkage: "crank-rocker", "double-crank" or "any", which allows an input that only rocks.
        By default "crank-rocker", or "any" for a task without points.
    angles: the zero of the angle columns: "free" (chosen by the solver), "world" or "ground".
    min_transmission: in degrees, over the input's whole motion; 0 turns it off.
    max_ratio: longest link to shortest; 0 turns it off.
    reach: links within 0..reach, and x0, y0, rcx and rcy within ±reach.
    bounds: (low, high) by name, for the linkage's variables and the rocker's pivot x1, y1.
    weight: f_c², the weight of squared distances against squared angles in radians.
    tolerance: on each length, for the reports; by default a thousandth of the task's size.
    progress: after two seconds, say on standard error what is being done.

    Raises NoDesignError, naming what to relax, if nothing meets the constraints. Ctrl-C returns
    the best so far.
    """
    if not isinstance(task, Task):
        raise InputError(f"synthesize needs a Task, not {type(task).__name__}: use read_task")
    settings = Settings(
        linkage=("crank-rocker" if task.has("x") else "any") if linkage is None else linkage,
        angles=angles,
        min_transmission=min_transmission,
        max_ratio=max_ratio,
        reach=reach,
        bounds={} if bounds is None else bounds,
        weight=task.default_weight if weight is None else weight,
        tolerance=0.0 if tolerance is None else tolerance,
        seed=seed,
        top=top,
    )
    frame = Frame.around(task, settings)
    if tolerance is None:
        settings = replace(settings, tolerance=float(f"{frame.size / 1000:.1g}"))

    with (
        _catching_ctrl_c() as interrupt,
        Progress(first_stage(), require_flag("progress", progress)) as shown,
    ):
        first, *wider = _envelopes(task, settings)
        designs = _search(frame, first, interrupt, shown)
        if wider and not interrupt.pressed and not (designs and _is_fine(designs[0], frame)):
            wide = _search(frame, wider[0], interrupt, shown, _WIDE_ROUNDS if designs else None)
            if wide and (
                not designs or _is_fine(wide[0], frame) or wide[0].fob < designs[0].fob / 100
            ):
                designs = wide
        if not designs:
            if interrupt.pressed:
                raise KeyboardInterrupt
            interrupt.deferring, shown.stage = False, "finding what to relax"
            raise NoDesignError(explain(settings, lambda other: _is_feasible(task, other)))
    return Solution(task, settings, tuple(designs), interrupt.pressed)


def trade_off(task: Task, **options: Any) -> list[Design]:
    """The best design for each least transmission angle from 10° up, as far as there is one."""
    designs = []
    with suppress(NoDesignError):
        for angle in range(10, 80, 10):
            options |= {"min_transmission": angle, "top": 1}
            designs.append(synthesize(task, **options).best)
    return designs


@dataclass
class _Interrupt:
    """Ctrl-C is put off to the next safe point once there is something to keep."""

    deferring: bool = False
    pressed: bool = False


@contextmanager
def _catching_ctrl_c() -> Iterator[_Interrupt]:
    interrupt = _Interrupt()

    def press(*_: object) -> None:
        if interrupt.pressed or not interrupt.deferring:
            raise KeyboardInterrupt
        interrupt.pressed = True

    ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    ours &= threading.current_thread() is threading.main_thread()
    if ours:
        signal.signal(signal.SIGINT, press)
    try:
        yield interrupt
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _envelopes(task: Task, settings: Settings) -> tuple[float, ...]:
    """In the order in which they are searched."""
    if settings.reach is None and task.has("x"):
        return COMPACT, WIDE
    return (max(WIDE, settings.max_ratio),)


def _search(
    frame: Frame, envelope: float, interrupt: _Interrupt, shown: Progress, rounds: int | None = None
) -> list[Design]:
    settings, problem = frame.settings, frame.problem(envelope)
    rows = sample_rows(problem)
    sampled, exact = Refiner(rough(problem, rows)), Refiner(problem)
    rng = np.random.default_rng(settings.seed)
    name = "searching" if envelope == COMPACT else "searching among large linkages"
    for standing in islice(race(sampled, rng), rounds):
        interrupt.deferring = True
        shown.stage = f"{name}: {len(standing[0])} starts done"
        if interrupt.pressed:
            break
    quota = Quota.for_designs(settings.top, problem, rows)
    designs: list[Design] = []
    candidates = shortlist(sampled, *standing, quota)
    for number, found in enumerate(candidates, 1):
        if len(designs) >= (1 if interrupt.pressed else quota.polished):
            break
        shown.stage = f"{name}: fitting linkage {number} of {len(candidates)} to all rows"
        state, cost = polish(exact, rows, found)
        if np.isfinite(cost):
            design = frame.design(problem, state)
            if _is_new(design, designs) and not find_defects(design, settings):
                designs.append(design)
    return sorted(designs, key=lambda design: design.fob)[: settings.top]


def _is_new(design: Design, designs: list[Design]) -> bool:
    """Polishing can bring a state to one already found, or to its cognate, with the same error."""
    return not any(
        design.resembles(other) or abs(design.fob - other.fob) < 1e-6 * other.fob
        for other in designs
    )


def _is_fine(design: Design, frame: Frame) -> bool:
    angles = np.abs(design.angle_errors).max(initial=0)
    return bool((design.rms_error or 0) <= FINE * frame.size and angles <= 10 * FINE)


def _is_feasible(task: Task, settings: Settings) -> bool:
    problem = Frame.around(task, settings).problem(_envelopes(task, settings)[-1])
    problem = rough(problem, sample_rows(problem))
    states = draw_starts(problem, 256, np.random.default_rng(settings.seed))
    return bool(np.isfinite(Refiner(problem)(states, np.ones(len(states)), 0, 0.0, 0.0)).any())
