"""Which designs are worth offering, in what order, and what to say of building the first."""

import math
from itertools import combinations
from typing import Any

from mechsynth.analysis.accuracy import is_fine, score_as_built
from mechsynth.analysis.as_built import as_built, may_lock
from mechsynth.analysis.four_bar import most_magnification
from mechsynth.analysis.surprises import detours
from mechsynth.model.bodies import is_actuated, traces
from mechsynth.model.settings import Settings
from mechsynth.notices import Matters, notice
from mechsynth_core.kinematics.dyads import GROUND
from mechsynth_core.tasks.design import Design

# Building is worth a notice if it multiplies the error by this, and the tolerance by the next.
_MULTIPLIES, _MAGNIFIES = 3.0, 4.0
# A mirror image has the same lengths and the same error, to within these shares.
_SAME_LENGTH, _SAME_ERROR = 0.03, 0.1


def are_alike(design: Design[Any], other: Design[Any]) -> bool:
    """Whether one is a near copy of the other, or its cognate, or its mirror image."""
    has_same_error = abs(design.fob - other.fob) < 1e-6 * other.fob
    return has_same_error or design.resembles(other) or _are_mirror_images(design, other)


def _are_mirror_images(design: Design[Any], other: Design[Any]) -> bool:
    """A symmetric task is met as well by the same parts, turned over."""
    if not (math.isclose(design.fob, other.fob, rel_tol=_SAME_ERROR) or is_fine(design)):
        return False
    near = _SAME_LENGTH * max(design.linkage.lengths)

    def agree(ours: Any, theirs: Any) -> bool:
        pairs = zip(sorted(ours), sorted(theirs), strict=False)
        return len(ours) == len(theirs) and all(abs(a - b) < near for a, b in pairs)

    return agree(design.linkage.lengths, other.linkage.lengths) and agree(
        _spans(design), _spans(other)
    )


def _spans(design: Design[Any]) -> list[float]:
    """Between any two joints of one link, the tracing point among them."""
    linkage = design.as_linkage().linkage
    links = linkage.links.values() if traces(design) else map(linkage.hinges, linkage.links)
    at = linkage.joints
    return [abs(at[a] - at[b]) for joints in links for a, b in combinations(joints, 2)]


def ranked(designs: list[Design[Any]], settings: Settings) -> list[Design[Any]]:
    """Exact fits differ only in rounding, so other things decide.

    The best makes no detour between the rows, has any actuator on the ground, and is least
    sensitive to misplaced holes.
    """
    if len(designs) < 2 or not settings.tolerance or settings.aim == "built":
        return designs
    exact = [design for design in designs if is_fine(design, 0.1)]
    if len(exact) < 2:
        return designs

    def rank(design: Design[Any]) -> tuple[bool, bool, float]:
        floats = is_actuated(design) and GROUND not in design.linkage.actuator_links
        built = float(f"{score_as_built(design, settings):.6g}")
        return bool(detours(design, settings)), floats, built

    exact.sort(key=rank)
    return [*exact, *(design for design in designs if not is_fine(design, 0.1))]


def locking_last(
    designs: list[Design[Any]], settings: Settings, only_say: bool
) -> list[Design[Any]]:
    """Put designs that may jam after the others, and say so where the user would wonder."""
    if not settings.tolerance:
        return designs
    locks = [may_lock(design, settings.tolerance) for design in designs]
    order = sorted(range(len(designs)), key=locks.__getitem__)
    ordered = [designs[k] for k in order]
    may = f"may lock if a length is off by {settings.tolerance:g}"
    if all(locks):
        notice(f"every design {may}. To avoid that, {against_locking(settings)}.", Matters.RISK)
    elif locks[0] and only_say:
        notice(f"design 1 {may}. Design {order[0] + 1} does not.", Matters.RISK)
    elif locks[0] and not is_fine(ordered[0], 0.1):
        is_small = settings.accuracy and designs[0].extent < ordered[0].extent
        gain, rule = ("is smaller", "size") if is_small else ("has a lower error", "error")
        notice(
            f"design {order.index(0) + 1} {gain} than the first, but {may}. "
            f"To order the designs by their {rule} alone, give --tolerance 0.",
            Matters.ASIDE,
        )
    return designs if only_say else ordered


def against_locking(settings: Settings) -> str:
    limits = "a higher --min-transmission or a lower --max-ratio"
    return (
        f"solve with {limits}" if settings.aim == "built" else f"solve with --aim built, {limits}"
    )


def mention_building(design: Design[Any], settings: Settings) -> None:
    """If misplaced holes would count for far more than the fit does."""
    if settings.aim == "built" or not settings.tolerance:
        return
    if most_magnification(design) * settings.tolerance < 2 * (design.rms_error or 0):
        return
    built = as_built(design, settings.tolerance)
    if design.rms_error is None or built.rms_error is None:
        before = math.degrees(math.sqrt(design.fob / len(design.angle_errors)))
        after, unit = built.rms_angle_error_deg or 0.0, "°"
        usual = math.degrees(settings.tolerance / max(design.linkage.lengths))
    else:
        before, after, unit = design.rms_error, built.rms_error, ""
        usual = settings.tolerance
    if max(_MULTIPLIES * before, _MAGNIFIES * usual) < after < math.inf:
        before = before if before > 1e-5 * after else 0.0  # the rest is the search's rounding
        notice(
            f"real parts would multiply the error. With each hole off by {settings.tolerance:g}, "
            f"the typical miss of design 1 grows from {before:.2g}{unit} to {after:.2g}{unit}. "
            "--aim built looks for a design that is less sensitive.",
            Matters.ADVICE,
        )
