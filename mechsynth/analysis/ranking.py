"""The order in which designs are offered, and what to say of building the first."""

import math
from typing import Any

from mechsynth.analysis.accuracy import is_fine
from mechsynth.analysis.as_built import as_built, may_lock, most_magnification
from mechsynth.model.settings import Settings
from mechsynth_core.tasks.design import Design

# Building is worth a notice if it multiplies the error by this, and the tolerance by the next.
_MULTIPLIES, _MAGNIFIES = 3.0, 4.0


def ranked(designs: list[Design[Any]], settings: Settings) -> list[Design[Any]]:
    """Exact fits differ only in rounding, so the least sensitive of them is the best."""
    exact = [design for design in designs if is_fine(design, 0.1)]
    if len(exact) < 2 or not settings.tolerance or settings.aim == "built":
        return designs
    exact.sort(key=lambda design: float(f"{as_built(design, settings.tolerance).fob:.6g}"))
    return [*exact, *(design for design in designs if not is_fine(design, 0.1))]


def locking_last(
    designs: list[Design[Any]], settings: Settings, only_say: bool
) -> tuple[list[Design[Any]], str]:
    """With what to say of that."""
    if not settings.tolerance:
        return designs, ""
    locks = [may_lock(design, settings.tolerance) for design in designs]
    order = sorted(range(len(designs)), key=locks.__getitem__)
    ordered, off = [designs[k] for k in order], f"if a length is off by {settings.tolerance:g}"
    if all(locks):
        return ordered, f"every design may lock {off}: {against_locking(settings)}"
    if only_say:
        said = f"design 1 may lock {off}, and design {order[0] + 1} does not"
        return designs, said * locks[0]
    if locks[0] and not is_fine(ordered[0], 0.1):
        return ordered, (
            f"design {order.index(0) + 1} has a lower error than the first, but may lock {off}; "
            "--tolerance 0 orders by error alone"
        )
    return ordered, ""


def against_locking(settings: Settings) -> str:
    aim = "--aim built, " * (settings.aim != "built")
    return f"solve with {aim}a higher --min-transmission or a lower --max-ratio"


def on_building(design: Design[Any], settings: Settings) -> str:
    """If misplaced holes would count for far more than the fit does."""
    if settings.aim == "built" or not settings.tolerance:
        return ""
    if most_magnification(design) * settings.tolerance < 2 * (design.rms_error or 0):
        return ""
    built = as_built(design, settings.tolerance)
    if design.rms_error is None or built.rms_error is None:
        before = math.degrees(math.sqrt(design.fob / len(design.angle_errors)))
        name, after = "angle error (°)", built.rms_angle_error_deg or 0.0
        usual = math.degrees(settings.tolerance / max(design.linkage.lengths))
    else:
        name, before, after = "distance", design.rms_error, built.rms_error
        usual = settings.tolerance
    if after == math.inf or after <= _MULTIPLIES * before or after <= _MAGNIFIES * usual:
        return ""
    return (
        f"building would multiply the error: with holes off by {settings.tolerance:g}, expect the "
        f"first design's RMS {name} to go from {before:.2g} to {after:.2g}. "
        "--aim built minimises that"
    )
