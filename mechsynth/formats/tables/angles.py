"""A task's angles in degrees: from radians, from a clock, or from a pose's direction."""

import math
from dataclasses import replace

import numpy as np

from mechsynth.formats.common import quoted
from mechsynth.formats.tables.choice import Sources, spelled
from mechsynth.formats.tables.columns import Assignment, several_points
from mechsynth.formats.tables.layout import Layout
from mechsynth.notices import notice
from mechsynth.units import ANGLES, CLOCKS, LENGTHS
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
        what = "a time" if unit in CLOCKS and unit != "%" else f"in {quoted(unit)}"
        raise InputError(
            f"the crank's column is {what}, not in deg or rad: say with --period how much of it "
            "one turn takes"
        )
    else:
        raise InputError(f"{name} is in {quoted(unit)}, but must be in deg or rad")
    # Rounding gives back 30 for π/6, so that a task in radians equals the same task in degrees.
    return np.asarray(np.round(values, 11))


def of_poses(values: dict[str, Floats], layout: Layout, assignment: Assignment) -> Floats:
    """The direction from each row's point to its second point, or that of its cos and sin."""
    if sum(name in values for name in ("coupler_deg", "x2", "cos")) > 1:
        raise InputError("the coupler's angle is given in two ways: choose one with --columns")
    if "cos" in values:
        what, across, up = "cos and sin", values["cos"], values["sin"]
    elif "x" in values:
        what, across, up = "two points", values["x2"] - values["x"], values["y2"] - values["y"]
    else:
        raise InputError("x2 and y2 need x and y")
    lengths, given = np.hypot(across, up), np.isfinite(across + up)
    for k in np.flatnonzero((np.isnan(across) != np.isnan(up)) | (lengths == 0)):
        raise InputError(f"row {layout.body[k][0]}: its {what} give no direction")
    if given.any():
        _check_rigid(values, lengths[given], layout, assignment)
        notice(f"the coupler's angle is taken from each row's {what}")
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
                f"cos and sin make a length of {spread}, not 1. For their direction alone, say "
                f"{spelled(assignment.sources)}"
            )
        return
    chained = len(lengths) > 1 and all(
        np.array_equal(values[f"{axis}2"][:-1], values[axis][1:]) for axis in "xy"
    )
    if assignment.guessed and chained:
        raise InputError(f"its rows are segments, end to end: {several_points(layout.names)}")
    if np.ptp(lengths) > _RIGID * lengths.max():
        cause = f"the two points are {spread} apart, so they are not on one rigid body"
        if assignment.guessed:
            raise InputError(f"{cause}; {several_points(layout.names)}")
        notice(f"{cause}: only their direction is used")


def notice_other_units(values: dict[str, Floats], units: dict[str, str], sources: Sources) -> None:
    """Degrees that stay within 2π, and radians that go far beyond it."""
    given = {
        name: column[np.isfinite(column)]
        for name in ANGLE_COLUMNS
        if name in sources and np.isfinite(column := values[name]).any()
    }
    small = {
        name: column
        for name, column in given.items()
        if units[name] in ("", "deg")
        and 0 < np.ptp(column) <= _TURN
        and np.abs(column).max() < 2 * _TURN
    }
    # A coupler may well tilt by a few whole degrees, but a crank hardly stops there.
    radians = [
        name for name, column in small.items() if "crank_deg" in small or (column % 0.5).any()
    ]
    degrees = [
        name for name, column in given.items() if units[name] == "rad" and np.ptp(column) > 1000
    ]
    for names, unit, word in ((radians, "rad", "radians"), (degrees, "deg", "degrees")):
        if names:
            option = spelled(sources | {name: replace(sources[name], unit=unit) for name in names})
            read_as = "degrees" if unit == "rad" else "radians"
            notice(
                f"the {' and '.join(name.removesuffix('_deg') for name in names)} angles look "
                f"like {word}, but are read as {read_as}. If they are {word}, say {option}"
            )
