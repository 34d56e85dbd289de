"""How good a design is, in plain words and against the size of its task."""

import math
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from mechsynth.analysis.accuracy import as_one_number, largest_miss, task_scale
from mechsynth.analysis.answer import full_name, in_words
from mechsynth.analysis.as_built import as_built_with
from mechsynth.analysis.between import Miss
from mechsynth.designer.state.step import Offer, Step
from mechsynth.text import printable
from mechsynth_core.tasks.design import Design

# The largest miss of each grade, as a share of the task's size.
GOOD, FAIR = 0.05, 0.1
_GRADES = {0.02: "Very good", GOOD: "Good", FAIR: "Fair", math.inf: "Poor"}


class Quality(NamedTuple):
    """`share` is of the task's size. `is_of_parts` says that real parts cause the miss."""

    words: str
    share: float
    is_of_parts: bool

    @property
    def grade(self) -> str:
        return next(name for most, name in _GRADES.items() if self.share <= most)

    @property
    def percent(self) -> str:
        return f"{float(f'{100 * self.share:.2g}'):g}%"


_known = WeakKeyDictionary[Offer, Quality]()


def quality(offer: Offer) -> Quality | None:
    """The worst miss as drawn, or the typical miss of real parts if that is more.

    None for a linkage that has no task, or that cannot make its motion.
    """
    design, settings = offer.design, offer.settings
    if design.task.kind == "blank" or not design.transmission_deg:
        return None
    if offer not in _known:
        drawn, built = largest_miss(design, settings), as_built_with(design, settings)
        of_parts = Miss(built.rms_error, built.rms_angle_error_deg)
        miss = max(drawn, of_parts, key=lambda each: as_one_number(design, each))
        share = as_one_number(design, miss) / task_scale(design)
        _known[offer] = Quality(_rounded(design, miss), share, miss is of_parts)
    return _known[offer] if math.isfinite(_known[offer].share) else None


def verdict(step: Step) -> dict[str, str]:
    """Its `grade`, the `miss` that earns it, and the design's `kind` and other `facts`."""
    if not (shown := step.shown):
        return dict.fromkeys(("grade", "miss", "kind", "facts"), "")
    design, kind = shown.design, f"{name_of(shown)}."
    if shown.is_dragged:  # measuring it fully would take as long as finding it
        words = _rounded(design, Miss(design.max_error, design.max_angle_error_deg))
        miss = f"At the targets, it misses by up to {words}."
        return {"grade": "", "miss": miss, "kind": kind, "facts": "It is checked when you let go."}
    found = quality(shown)
    grade = found.grade if found else "No task"
    facts = f"Its worst transmission angle is {design.transmission_deg:.0f}°."
    if step.is_verified(shown):
        facts += " It keeps to every limit."
    else:
        grade = "Breaks a limit" if step.defects else "Out of date"
    if found and shown.settings.between == "near" and (strays := design.strays):
        facts += f" Between targets it strays by up to {_rounded(design, Miss(strays, None))}."
    elif found and not found.is_of_parts and design.rms_error:  # one corner may set the grade
        facts += f" Its typical miss is {_rounded(design, Miss(design.rms_error, None))}."
    miss = _miss(shown, found) if found else ""
    return {"grade": f"{grade}.", "miss": miss, "kind": kind, "facts": facts}


def _rounded(design: Design[Any], miss: Miss) -> str:
    return printable(in_words(design, *(x and float(f"{x:.2g}") for x in miss[:2])))


def name_of(offer: Offer) -> str:
    name = full_name(offer.design)
    return printable(name[:1].upper() + name[1:])


def _miss(offer: Offer, found: Quality) -> str:
    task = offer.design.task
    goal, whole = "your shape", "its size"
    if offer.settings.between != "line":
        goal, whole = "your targets", "the shape's size"
    if not task.has("x"):
        goal, whole = "your rows", "their range"
    elif task.has("coupler_deg"):
        goal, whole = "your poses", "the motion"
    miss = f"{found.words}, which is {found.percent} of {whole}"
    if found.is_of_parts:
        return f"Real parts will typically miss {goal} by {miss}."
    return f"It misses {goal} by up to {miss}."
