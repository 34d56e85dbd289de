"""The short answer: one sentence on the first design, and the few facts that choose a design."""

import math

import numpy as np

from mechsynth.analysis.accuracy import largest_miss
from mechsynth.analysis.actuation import actuation
from mechsynth.analysis.as_built import as_built_with, may_lock
from mechsynth.analysis.between import fits_lines, movement_while_held
from mechsynth.analysis.facts import coordinates, play_facts, side_by_side
from mechsynth.analysis.four_bar import four_bar_of
from mechsynth.analysis.stroke import stroke, time_ratio
from mechsynth.model.bodies import is_actuated
from mechsynth.model.settings import Settings
from mechsynth.model.solution import Solution
from mechsynth.stacking.layers import why_unstackable
from mechsynth.table import Table
from mechsynth_core.tasks.design import Design

_MOST_ROWS = 12
# Where there are too many rows, those that start with these go, in this order.
_LEAST_NEEDED = ("RMS angle miss as drawn", "RMS miss as drawn", "mechanism", "output's", "stroke")
_KINDS = {2: "crank", 4: "four-bar", 6: "six-bar", 8: "eight-bar"}


def short_answer(solution: Solution) -> Table:
    columns = {f"design {k}": _facts(d, solution.settings) for k, d in enumerate(solution, 1)}
    sentence = _sentence(solution.best, solution.settings) if columns else "There is no design."
    table = side_by_side(columns, sentence)
    if len(table.rows) >= _MOST_ROWS:  # the sentence has these too
        table.rows = [row for row in table.rows if not row[0].startswith("largest")]
    for start in _LEAST_NEEDED:
        if len(table.rows) > _MOST_ROWS:
            table.rows = [row for row in table.rows if not row[0].startswith(start)]
    return table


def _sentence(design: Design, settings: Settings) -> str:
    name = full_name(design)
    opening = f"Design 1 is {'an' if name[0] in 'aeiou' else 'a'} {name}"
    if not design.transmission_deg:
        return f"{opening} that locks, so it cannot make its whole motion."
    if design.task.kind == "blank":
        if drive := actuation(design):
            stroke = in_words(design, drive.stroke, None)
            return f"{opening} whose actuator has a stroke of {stroke}."
        return f"{opening} whose input {'rocks' if design.rocking else 'turns fully'}."
    goal, distance, angle = "rows", design.max_error, design.max_angle_error_deg
    if design.task.drawn is not None:
        goal, distance = "drawing", design.strays
    elif fits_lines(design, settings):
        goal, (distance, angle, _) = "lines from row to row", largest_miss(design, settings)
    said = f"{opening} that misses the {goal} by up to {in_words(design, distance, angle)}."
    if not (distance or angle):
        said = f"{opening} that meets every row exactly."
    if held := in_words(design, *movement_while_held(design, settings)[:2]):
        said += f" Where it should hold still, it moves {held}."
    return said


def _facts(design: Design, settings: Settings) -> dict[str, object]:
    facts: dict[str, object] = {"mechanism": _kind(design)}
    if not design.transmission_deg:
        return facts | {"input": "locks"}
    unit = f" ({design.task.units})" if design.task.units else ""
    facts |= _misses(design, settings, unit)
    facts["moves while held"] = in_words(design, *movement_while_held(design, settings)[:2])
    if swing := stroke(design):
        name, mark = (f"stroke{unit}", "") if swing.slides else ("output's swing", "°")
        facts[name] = number(swing.extent, mark)
    ratio = time_ratio(design, swing, settings.reverses_at)
    facts["time ratio"] = f"{ratio:.3f}" if ratio else ""
    facts[f"extent{unit}"] = number(design.extent)
    facts["worst transmission angle"] = f"{design.transmission_deg:.1f}°"
    turn = math.degrees(design.sweep[1] - design.sweep[0])
    direction = "CCW" if turn >= 0 else "CW"
    facts["input"] = f"rocks {abs(turn):.0f}°" if design.rocking else f"turns {direction}"
    facts |= _actuator(design, unit)
    if kit := settings.kit:
        facts |= play_facts(design, settings)
        facts[f"stacks on {kit.screw} screws"] = not why_unstackable(design, kit)
    return {name: fact for name, fact in facts.items() if fact != ""}


def _actuator(design: Design, unit: str) -> dict[str, str]:
    if not (drive := actuation(design)):
        return {}
    linkage, leverage = design.linkage, drive.leverage
    facts = {"input": f"actuator, {drive.first_length:.4g} to {drive.last_length:.4g}"}
    ends = zip(("from", "to"), linkage.actuator, linkage.actuator_links, strict=True)
    for word, joint, link in ends:
        place = coordinates(linkage, linkage.joints[joint], 4)
        facts[f"actuator {word}{unit}"] = f"{place} on {link}"
    facts["actuator's worst angle"] = f"{drive.transmission_deg:.1f}°"
    if leverage is not None:
        facts["leverage ratio"] = f"{leverage[0]:.2f} to {leverage[-1]:.2f}"
        if design.task.kind == "blank":
            facts[f"travel of {linkage.point or 'the slider'}{unit}"] = number(drive.travel)
    return facts


def _misses(design: Design, settings: Settings, unit: str) -> dict[str, str]:
    """Those that the task does not have are empty."""
    tolerance = settings.tolerance
    built = as_built_with(design, settings)
    misses = {
        f"largest miss{unit}": number(design.max_error),
        f"RMS miss as drawn{unit}": number(design.rms_error),
        f"RMS miss as built{unit}": number(built.rms_error),
        "largest angle miss": number(design.max_angle_error_deg, "°"),
        "RMS angle miss as drawn": number(rms_angle_deg(design), "°"),
        "RMS angle miss as built": number(built.rms_angle_error_deg, "°"),
    }
    if design.closed or design.task.drawn is not None or settings.between != "free":
        misses[f"strays from path{unit}"] = number(design.strays)
    if not (tolerance or settings.kit):
        return {name: miss for name, miss in misses.items() if "as built" not in name}
    if tolerance and may_lock(design, tolerance):
        misses |= {name: "may lock" for name, miss in misses.items() if miss and "as built" in name}
    return misses


def full_name(design: Design) -> str:
    """Such as "six-bar (Watt I)"."""
    kind = _kind(design)
    return design.type if kind in design.type else f"{kind} ({design.type})"


def _kind(design: Design) -> str:
    links = link_count(design)
    if links == 4 and getattr(design.linkage, "slides", None):
        return "slider-crank"
    if links == 2 and is_actuated(design):
        return "lever"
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
