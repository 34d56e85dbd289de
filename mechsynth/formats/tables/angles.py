"""A task's angles in degrees: from radians, from a clock, or from a pose's direction."""

import math
from dataclasses import replace

import numpy as np

from mechsynth.formats.common import quoted
from mechsynth.formats.tables.choice import Sources, spelled
from mechsynth.formats.tables.columns import Assignment, several_points
from mechsynth.formats.tables.layout import Layout
from mechsynth.notices import Matters, notice
from mechsynth.units import ANGLES, LENGTHS, unit_named
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.task import ANGLE_COLUMNS

# How much a rigid body's length may vary with rounding and measurement.
_RIGID = 0.05
_TURN = 1.01 * math.tau


def in_degrees(name: str, values: Floats, unit: str, period: float | None) -> Floats:
    given = values[np.isfinite(values)]
    # A column of percent that stays within 1 may well hold shares of 1.
    if name == "crank_deg" and period is None and unit == "%" and (np.abs(given) > 1).any():
        period = 100
    if period is not None:
        if unit in ANGLES or unit in LENGTHS:
            raise InputError(f"--period applies to a column of time, but the crank is in {unit}")
        start = given[0] if len(given) and unit in ("s", "ms") else 0
        values = 360 * (values - start) / period + 0.0
    elif unit == "rad":
        values = np.degrees(values)
    elif unit in ("", "deg"):
        return values
    elif name == "crank_deg" and unit not in LENGTHS:
        what = "a time" if unit in ("s", "ms") else f"in {quoted(unit)}"
        cause = f"the crank's column is {what}, and not in deg or rad"
        raise InputError(f"{cause}. Add --period, with the amount that one turn takes")
    else:
        raise InputError(f"the column {name} is in {quoted(unit)}, but must be in deg or rad")
    # Rounding gives back 30 for π/6, so that a task in radians equals the same task in degrees.
    return np.asarray(np.round(values, 11))


def of_poses(values: dict[str, Floats], layout: Layout, assignment: Assignment) -> Floats:
    """The direction from each row's point to its second point, or that of its cos and sin."""
    if sum(name in values for name in ("coupler_deg", "x2", "cos")) > 1:
        raise InputError("the coupler's angle is given in two ways. Choose one with --columns")
    if "cos" in values:
        across, up = values["cos"], values["sin"]
    elif "x" in values:
        across, up = values["x2"] - values["x"], values["y2"] - values["y"]
    else:
        raise InputError("the columns x2 and y2 need the columns x and y too")
    what = "cos and sin" if "cos" in values else "two points"
    lengths = np.hypot(across, up)
    given = np.isfinite(across + up)
    for k in np.flatnonzero((np.isnan(across) != np.isnan(up)) | (lengths == 0)):
        raise InputError(f"row {layout.body[k][0]}: the {what} give no direction")
    if given.any():
        _check_rigid(values, lengths[given], layout, assignment)
        notice(f"the coupler's angle is taken from each row's {what}", Matters.ASIDE)
    degrees = np.full(len(given), np.nan)
    degrees[given] = np.degrees(np.unwrap(np.arctan2(up, across)[given]))
    return np.asarray(np.round(degrees, 11))


def _check_rigid(
    values: dict[str, Floats], lengths: Floats, layout: Layout, assignment: Assignment
) -> None:
    spread = f"{lengths.min():.4g} to {lengths.max():.4g}"
    if "cos" in values:
        if assignment.guessed and (np.abs(lengths - 1) > _RIGID).any():
            raise InputError(
                f"cos and sin make a length of {spread}, not 1. To use only their direction, add "
                f"{spelled(assignment.sources)}"
            )
        return
    chained = (np.array_equal(values[f"{axis}2"][:-1], values[axis][1:]) for axis in "xy")
    if assignment.guessed and len(lengths) > 1 and all(chained):
        raise InputError(f"the rows are segments of a line, so {several_points(layout.names)}")
    if np.ptp(lengths) > _RIGID * lengths.max():
        cause = f"the two points are {spread} apart, so they are not on one rigid body"
        if assignment.guessed:
            raise InputError(f"{cause}, and {several_points(layout.names)}")
        notice(f"{cause}. Only their direction is used", Matters.RISK)


def notice_other_units(values: dict[str, Floats], units: dict[str, str], sources: Sources) -> None:
    """Degrees that stay within 2π, and radians that go far beyond it."""
    radians, degrees = list[str](), list[str]()
    for name in filter(sources.get, ANGLE_COLUMNS):
        if not len(given := values[name][np.isfinite(values[name])]):
            continue
        small = 0 < np.ptp(given) <= _TURN and np.abs(given).max() < 2 * _TURN
        # A coupler may well tilt by a few whole degrees, but a crank hardly stops there.
        suspect = "crank_deg" in (name, *radians) or (given % 0.5).any()
        if units[name] in ("", "deg") and small and suspect:
            radians.append(name)
        elif units[name] == "rad" and np.ptp(given) > 1000:
            degrees.append(name)
    for names, word, read_as in ((radians, "radians", "degrees"), (degrees, "degrees", "radians")):
        if names:
            mended = {name: replace(sources[name], unit=unit_named(word)) for name in names}
            notice(
                f"the {' and '.join(name.removesuffix('_deg') for name in names)} angles look like "
                f"{word}, but are read as {read_as}. For {word}, add {spelled(sources | mended)}",
                Matters.RISK,
            )
