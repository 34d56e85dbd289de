"""The search for a kit: a compact machine first, unless a larger one is clearly better as built."""

from dataclasses import replace
from typing import Any

from mechsynth.analysis.accuracy import score
from mechsynth.analysis.as_built import as_built_with
from mechsynth.analysis.ranking import are_alike
from mechsynth.model.hardware import Kit
from mechsynth.model.settings import Settings
from mechsynth.notices import Matters, notice
from mechsynth.running import Run
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.finding import envelopes, find_designs, race_within
from mechsynth.search.finishing import verified
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

# A compact machine's extent is at most so many task sizes, and room for its screws, pen and motor.
_SIZES = 1.7
# The second search allows so many times that extent, and takes this share of the effort.
_MORE_ROOM, _EFFORT = 1.65, 0.25
# A machine that is larger by the first factor must divide the RMS error by the second.
_LARGER, _CLEARLY = 1.15, 1.3


def wants_compact(task: Task, settings: Settings) -> bool:
    """With --accuracy the user has said what size is worth."""
    return bool(settings.kit and task.size and not (settings.accuracy or settings.actuator))


def compact_first(task: Task, settings: Settings, run: Run) -> list[Design[Any]]:
    """The best of the other kind, larger or compact, is the second design."""
    frame, envelope = Frame.around(task, settings), envelopes(task, settings)[0]
    extent = _most_extent(frame, settings.kit or Kit())
    rough, standing = race_within(frame, envelope, extent, run)
    compact = verified(rough, standing, run)
    if run.pressed and compact:
        return compact
    if not compact:
        return find_designs(task, settings, run).designs
    frame = replace(frame, settings=replace(settings, top=1))
    rough, standing = race_within(frame, envelope, _MORE_ROOM * extent, run, standing, 0, _EFFORT)
    best, other = compact[0], next(iter(verified(rough, standing, run)), None)
    if not other or score(other, settings) >= score(best, settings):
        return compact
    if other.extent <= _LARGER * best.extent:
        return [other, *(design for design in compact if not are_alike(design, other))]
    if _CLEARLY**2 * score(other, settings) < score(best, settings):
        return [other, *compact]
    return [best, other, *compact[1:]]


def mention_other_size(designs: list[Design[Any]], settings: Settings) -> None:
    if len(designs) < 2 or settings.mechanism == "auto":
        return
    if not wants_compact(designs[0].task, settings):
        return
    first, second = designs[:2]
    old, new = (as_built_with(design, settings).rms_error or 0.0 for design in (first, second))
    if second.extent > _LARGER * first.extent and new < old:
        change = "is more accurate, but larger"
    elif first.extent > _LARGER * second.extent:
        change = "is smaller, but less accurate"
    else:
        return
    notice(
        f"design 2 {change}. Its extent is {second.extent:.0f} instead of {first.extent:.0f}, and "
        f"its RMS miss as built is {new:.2g} instead of {old:.2g}. Give --design 2 for its kit.",
        Matters.ADVICE,
    )


def _most_extent(frame: Frame, kit: Kit) -> float:
    """In task sizes."""
    room = kit.spacing + 2 * kit.pen_radius + kit.motor_room
    return _SIZES + room / kit.scale(frame.task) / frame.size
