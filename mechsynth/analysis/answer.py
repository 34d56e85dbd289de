"""The short answer: one sentence on the first design, and the few facts that choose a design."""

import math

import numpy as np

from mechsynth.analysis.as_built import as_built, may_lock
from mechsynth.analysis.facts import motion_size, side_by_side
from mechsynth.analysis.four_bar import four_bar_of
from mechsynth.analysis.stroke import stroke
from mechsynth.model.settings import Settings
from mechsynth.model.solution import Solution
from mechsynth.stacking.layers import why_unstackable
from mechsynth.table import Table
from mechsynth_core.tasks.design import Design

_MOST_ROWS = 12
_KINDS = {2: "crank", 4: "four-bar", 6: "six-bar", 8: "eight-bar"}


def short_answer(solution: Solution) -> Table:
    columns = {f"design {k}": _facts(d, solution.settings) for k, d in enumerate(solution, 1)}
    table = side_by_side(columns, _sentence(solution.best) if columns else "There is no design.")
    if len(table.rows) >= _MOST_ROWS:  # the sentence has these too
        table.rows = [row for row in table.rows if not row[0].startswith("largest")]
    return table


def _sentence(design: Design) -> str:
    kind = _kind(design)
    name = design.type if kind in design.type else f"{kind} ({design.type})"
    opening = f"Design 1 is {'an' if name[0] in 'aeiou' else 'a'} {name}"
    if not design.transmission_deg:
        return f"{opening} that locks, so it cannot make its whole motion."
    if design.task.kind == "blank":
        return f"{opening} whose input {'rocks' if design.rocking else 'turns fully'}."
    distance = design.max_error if design.task.drawn is None else design.strays
    if not (distance or design.max_angle_error_deg):
        return f"{opening} that meets every row exactly."
    goal = "rows" if design.task.drawn is None else "drawing"
    miss = in_words(design, distance, design.max_angle_error_deg)
    return f"{opening} that misses the {goal} by up to {miss}."


def _facts(design: Design, settings: Settings) -> dict[str, object]:
    facts: dict[str, object] = {"mechanism": _kind(design)}
    if not design.transmission_deg:
        return facts | {"input": "locks"}
    unit = f" ({design.task.units})" if design.task.units else ""
    facts |= _misses(design, settings.tolerance, unit)
    if swing := stroke(design):
        name, mark = (f"stroke{unit}", "") if swing.slides else ("output's swing", "°")
        facts[name] = number(swing.extent, mark)
        facts["time ratio"] = f"{swing.time_ratio:.3f}" if swing.time_ratio else ""
    facts[f"extent{unit}"] = number(max(motion_size(design)))
    facts["worst transmission angle"] = f"{design.transmission_deg:.1f}°"
    turn = math.degrees(design.sweep[1] - design.sweep[0])
    direction = "CCW" if turn >= 0 else "CW"
    facts["input"] = f"rocks {abs(turn):.0f}°" if design.rocking else f"turns {direction}"
    if kit := settings.kit:
        facts[f"stacks on {kit.screw} screws"] = not why_unstackable(design, kit)
    return {name: fact for name, fact in facts.items() if fact != ""}


def _misses(design: Design, tolerance: float, unit: str) -> dict[str, str]:
    """Those that the task does not have are empty."""
    built = as_built(design, tolerance)
    misses = {
        f"largest miss{unit}": number(design.max_error),
        f"RMS miss as drawn{unit}": number(design.rms_error),
        f"RMS miss as built{unit}": number(built.rms_error),
        "largest angle miss": number(design.max_angle_error_deg, "°"),
        "RMS angle miss as drawn": number(rms_angle_deg(design), "°"),
        "RMS angle miss as built": number(built.rms_angle_error_deg, "°"),
    }
    if design.closed or design.task.drawn is not None:
        misses[f"strays from path{unit}"] = number(design.strays)
    if not tolerance:
        return {name: miss for name, miss in misses.items() if "as built" not in name}
    if may_lock(design, tolerance):
        misses |= {name: "may lock" for name, miss in misses.items() if miss and "as built" in name}
    return misses


def _kind(design: Design) -> str:
    links = link_count(design)
    if links == 4 and getattr(design.linkage, "slides", None):
        return "slider-crank"
    return _KINDS.get(links, f"{links}-bar")


def link_count(design: Design) -> int:
    if four_bar_of(design):  # one that does not assemble cannot be converted
        return 4
    # A dyad that stands on one link makes a rigid triangle, and adds no link that moves.
    return 2 + 2 * sum(dyad.bases[0] != dyad.bases[1] for dyad in design.linkage.dyads)


def rms_angle_deg(design: Design) -> float | None:
    errors = design.angle_errors
    return math.degrees(np.sqrt(np.mean(errors**2))) if len(errors) else None


def in_words(design: Design, distance: float | None, angle: float | None) -> str:
    """Such as "0.5 mm and 2°"."""
    parts = number(distance, f" {design.task.units}").strip(), number(angle, "°")
    return " and ".join(filter(None, parts))


def number(value: float | None, unit: str = "") -> str:
    """Three digits, with 1230 written out. None is empty."""
    return "" if value is None else f"{float(f'{value:.3g}'):g}{unit}"
