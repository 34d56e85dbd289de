"""How good a design is, as its settings judge it."""

from typing import Any

import numpy as np

from mechsynth.analysis.as_built import as_built
from mechsynth.model.settings import Settings
from mechsynth_core.tasks.design import Design

# An RMS error under so many task sizes leaves nothing to look for.
FINE = 1e-4


def score(design: Design[Any], settings: Settings) -> float:
    """What the search minimises: fob as drawn, or as built."""
    return as_built(design, settings.tolerance).fob if settings.aim == "built" else design.fob


def is_fine(design: Design[Any], slack: float = 1) -> bool:
    most = slack * FINE
    if (design.rms_error or 0) > most * (design.task.size or np.inf):
        return False
    return bool(np.isfinite(design.fob) and _worst_angle(design) <= 10 * most)


def _worst_angle(design: Design[Any]) -> float:
    return float(np.abs(design.angle_errors).max(initial=0))


def is_enough(design: Design[Any], settings: Settings) -> bool:
    if settings.accuracy is None:
        return is_fine(design)
    return largest_error(design) <= settings.accuracy


def largest_error(design: Design[Any]) -> float:
    """A distance, in which angles count as the weight says; or degrees, if all are angles."""
    if design.max_error is None:
        return design.max_angle_error_deg or 0.0
    strays = 0.0 if design.task.drawn is None else design.strays or 0.0
    return float(max(strays, design.max_error, _worst_angle(design) / design.weight**0.5))
