"""Choosing between an input that turns fully and one that only rocks."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from mechsynth.analysis import accuracy
from mechsynth.analysis.accuracy import is_enough, is_fine, largest_error, relative_error, score
from mechsynth.analysis.answer import in_words
from mechsynth.analysis.as_built import as_built, may_lock
from mechsynth.analysis.between import Miss
from mechsynth.model.defaults import needs_to_turn
from mechsynth.model.settings import Settings
from mechsynth.notices import Matters, notice
from mechsynth.running import Run
from mechsynth.search.choosing import Choice, kinds_for, search
from mechsynth.search.finding import COMPACT, glance
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

# In task sizes. A design fails if it misses by more than the first, or is larger than the second.
_MISSES, _HUGE = 0.01, 5.0
# A smaller miss, down to this, counts too if a rocking design of half the extent has a tenth of it.
_NOTICEABLE = 0.001
# Where a miss is all that is wrong, a rocking input must divide it by the first. To be rid of a
# worse flaw, it may multiply the miss by the second.
_FAR_BETTER, _A_LITTLE_WORSE = 3.0, 1.5
# A design for real parts may be so many times as large as the one that is best as drawn.
_MORE_ROOM = 1.5


class _Verdict(NamedTuple):
    """On the design that a search would put first. Its misses are in task sizes."""

    design: Design[Any]
    drawn: float
    built: float
    is_accurate: bool
    flaw: str  # why it is of no use however accurate it is; empty if it has none

    @property
    def miss(self) -> float:
        return max(self.drawn, self.built)


def turning_or_rocking(
    task: Task, settings: Settings, run: Run, may_aim_anew: bool, accepts_locking: bool
) -> Choice:
    """An input that turns, unless that fails the task and one that rocks does well.

    A rocking input often has freedom to spare, which the search spends on a fit that real parts
    cannot keep. With `may_aim_anew`, it is then searched for once more, with the aim "built".
    """
    turning = search(task, settings, run)
    if run.pressed or not settings.must_turn or needs_to_turn(task, settings):
        return turning
    old = _verdict(turning, accepts_locking) if turning.designs else None
    is_outclassed = False
    if old and old.is_accurate and not old.flaw:
        rival = _rocking_rival(old.design, settings, run)
        if not (is_outclassed := bool(rival and _outclasses(rival, old, settings))):
            _mention(rival, old.design, settings)
            return turning
    extent = math.inf
    for aim in dict.fromkeys([settings.aim, "built" if may_aim_anew else settings.aim]):
        other = search(task, replace(settings, linkage="any", aim=aim), run, extent)
        if not other.designs or run.pressed:
            break
        new = _verdict(other, accepts_locking)
        if not old or _is_better(new, old, settings, is_outclassed):
            _explain(new, old, settings, is_for_real_parts=aim != settings.aim)
            return other
        if new.built <= new.drawn or not settings.tolerance:
            break
        # Long links make any hole matter less, so that aim needs a limit on the size.
        extent = min(_MORE_ROOM * new.design.extent / task.size, 0.99 * _HUGE)
    return turning


def _verdict(choice: Choice, accepts_locking: bool) -> _Verdict:
    designs, settings = choice
    tolerance = 0 if accepts_locking else settings.tolerance
    size = designs[0].task.size or math.inf
    safe = next((each for each in designs if not (tolerance and may_lock(each, tolerance))), None)
    design, flaw = safe or designs[0], ""
    errors = as_built(design, tolerance)
    miss = Miss(errors.rms_error, errors.rms_angle_error_deg)
    built = accuracy.as_one_number(design, miss) / size
    # One that only just escapes locking is no way out.
    if not safe or (safe is not designs[0] and built > _MISSES):
        flaw = f"may lock if a length is off by {tolerance:g}"
    elif design.extent > _HUGE * size and not settings.reach:  # a reach says what size will do
        flaw = f"is {design.extent / size:.1f} times as large as the task"
    drawn = relative_error(design, settings)
    is_accurate = is_enough(design, settings) if settings.accuracy else drawn <= _MISSES
    return _Verdict(design, drawn, built, is_accurate, flaw)


def _is_better(new: _Verdict, old: _Verdict, settings: Settings, is_outclassed: bool) -> bool:
    if new.flaw or (settings.accuracy and old.is_accurate > new.is_accurate):
        return False
    if is_outclassed or old.flaw:
        return new.miss <= max(_MISSES, _A_LITTLE_WORSE * old.miss)
    if settings.accuracy and new.is_accurate > old.is_accurate:
        return True
    return _FAR_BETTER * new.miss < old.miss


def _outclasses(rival: Design[Any], old: _Verdict, settings: Settings) -> bool:
    if settings.accuracy or old.drawn <= _NOTICEABLE:
        return False
    return relative_error(rival, settings) < old.drawn / 10 and rival.extent < old.design.extent / 2


def _explain(
    new: _Verdict, old: _Verdict | None, settings: Settings, is_for_real_parts: bool
) -> None:
    if old is None:
        cause = "No linkage with a turning crank meets the limits."
    else:
        miss = in_words(old.design, *accuracy.largest_miss(old.design, settings)[:2])
        flaw = old.flaw or f"misses by up to {miss}, and has an extent of {old.design.extent:.3g}"
        cause = f"The best linkage with a turning crank {flaw}."
    drive = "only rocks to and fro" if new.design.rocking else "turns, but not as a crank-rocker's"
    aim = " The designs are chosen for real parts, as with --aim built." * is_for_real_parts
    notice(
        f"the input of design 1 {drive}. {cause}{aim} If a motor must turn the input round and "
        "round, give --linkage crank-rocker.",
        Matters.RISK,
    )


def mention_rocking(choice: Choice, run: Run) -> None:
    """Say what an input that only rocks would gain, if that is much."""
    design, settings = choice.designs[0], choice.settings
    if settings.must_turn and not needs_to_turn(design.task, settings):
        _mention(_rocking_rival(design, settings, run), design, settings)


def _rocking_rival(design: Design[Any], settings: Settings, run: Run) -> Design[Any] | None:
    """From a short search, unless the design is accurate and compact already."""
    task, longest = design.task, max(design.linkage.lengths)
    if is_enough(design, settings) and longest <= COMPACT * (task.size or longest) * 1.01:
        return None
    rival = glance(task, kinds_for(task, settings)[0], run, linkage="any")
    return rival if rival and rival.rocking else None


def _mention(rival: Design[Any] | None, design: Design[Any], settings: Settings) -> None:
    if not rival:
        return
    is_better = not is_fine(design) and score(rival, settings) < score(design, settings) / 25
    is_as_good = rival.fob <= design.fob or is_fine(rival)
    length, longest = max(rival.linkage.lengths), max(design.linkage.lengths)
    if is_better or (is_as_good and length < longest / 3):
        new, old = (largest_error(each, settings) for each in (rival, design))
        notice(
            f"a linkage whose input only rocks would be far {'better' if is_better else 'smaller'}"
            f". It would miss by {new:.2g} instead of {old:.2g}. Its longest link would be "
            f"{length:.3g} instead of {longest:.3g}. Give --linkage any to allow it.",
            Matters.ADVICE,
        )
