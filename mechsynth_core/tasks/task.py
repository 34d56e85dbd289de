"""What a linkage is asked to do: the paper's Table 1, generalised."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.errors import LARGEST_VALUE, InputError, require_floats, require_path

ANGLE_COLUMNS = ("crank_deg", "coupler_deg", "rocker_deg")
COLUMNS = ("x", "y", *ANGLE_COLUMNS)
# How far a linear actuator has extended, and how far a shock absorber is compressed.
STROKE_COLUMNS = ("actuator", "shock")
INPUT_COLUMNS = ("crank_deg", *STROKE_COLUMNS)
_RARE_COLUMNS = ("slider", *STROKE_COLUMNS)
ALL_COLUMNS = (*COLUMNS, *_RARE_COLUMNS)
# What the angle columns are measured from: a zero to be chosen, the x axis, the ground link.
ANGLE_ZEROS = ("free", "world", "ground")


@dataclass(frozen=True, eq=False, init=False)
class Task:
    """One row for each position, in the order they must be met.

    None, NaN or a mask in a cell, or a missing column, is not prescribed. `units` names the unit
    of x and y where it is known, such as "mm". `source` is the table or drawing that the task came
    from, which no export will overwrite. `drawn` is the curve that a path's rows were taken from
    at even steps, as x + iy; a closed one ends on its first point.
    """

    x: Floats
    y: Floats
    crank_deg: Floats
    coupler_deg: Floats
    rocker_deg: Floats
    slider: Floats
    actuator: Floats
    shock: Floats
    units: str
    source: Path | None
    drawn: Complexes | None

    def __init__(
        self,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
        crank_deg: ArrayLike | None = None,
        coupler_deg: ArrayLike | None = None,
        rocker_deg: ArrayLike | None = None,
        slider: ArrayLike | None = None,
        actuator: ArrayLike | None = None,
        shock: ArrayLike | None = None,
        *,
        units: str | None = "",
        source: str | Path | None = None,
        drawn: ArrayLike | None = None,
    ) -> None:
        columns = x, y, crank_deg, coupler_deg, rocker_deg, slider, actuator, shock
        cells = zip(ALL_COLUMNS, columns, strict=True)
        given = {name: _column(name, values) for name, values in cells if values is not None}
        given = {name: column for name, column in given.items() if len(column)}
        if not given:
            raise InputError("the task has no rows")
        if len({len(column) for column in given.values()}) > 1:
            counts = ", ".join(f"{name} has {len(column)}" for name, column in given.items())
            raise InputError(f"the task's columns differ in length: {counts}")
        empty = np.full(len(next(iter(given.values()))), np.nan)
        for name in ALL_COLUMNS:
            column = given.get(name, empty)
            column.flags.writeable = False
            object.__setattr__(self, name, column)
        object.__setattr__(self, "units", "" if units is None else str(units))
        path = None if source is None else require_path("source", source).absolute()
        object.__setattr__(self, "source", path)
        self._check_rows()
        object.__setattr__(self, "drawn", None if drawn is None else self._checked_curve(drawn))

    @classmethod
    def blank(cls, rows: int, units: str = "", source: Path | None = None) -> "Task":
        """Rows that ask for nothing: the task of a linkage that was only described."""
        task = cls.__new__(cls)
        task.__setstate__(
            dict.fromkeys(COLUMNS, np.full(rows, np.nan))
            | {"units": str(units), "source": source and source.absolute()}
        )
        return task

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle may be older than some of the fields."""
        missing = dict.fromkeys(_RARE_COLUMNS, np.full(len(state["x"]), np.nan))
        vars(self).update({**missing, "source": None, "drawn": None, **state})

    def _checked_curve(self, drawn: ArrayLike) -> Complexes:
        try:
            curve = np.array(drawn, dtype=complex)
        except (TypeError, ValueError, OverflowError):
            curve = np.empty(0, complex)
        if self.kind == "path" and curve.ndim == 1 and (abs(curve) < LARGEST_VALUE).all():
            for gaps in (len(self), len(self) - 1):  # between the rows, if closed and if open
                if gaps and len(curve) > gaps and (len(curve) - 1) % gaps == 0:
                    at_rows = curve[:: (len(curve) - 1) // gaps]
                    if (at_rows == np.resize(self.points, gaps + 1)).all():
                        return curve
        raise InputError("drawn must be points x + iy, with a path's rows among them at even steps")

    def _check_rows(self) -> None:
        for row in np.flatnonzero(np.isnan(self.x) != np.isnan(self.y)):
            has, lacks = ("y", "x") if np.isnan(self.x[row]) else ("x", "y")
            raise InputError(f"row {row + 1} has {has} without {lacks}")
        for row in np.flatnonzero(np.isnan(self.table).all(axis=1)):
            raise InputError(f"row {row + 1} prescribes nothing")
        if not any(map(self.has, ("x", "coupler_deg", "rocker_deg", "slider"))):
            given = "crank angles" if self.has("crank_deg") else "a stroke"
            raise InputError(f"the task has only {given}. Add x and y, or an output angle.")
        if len(inputs := list(filter(self.has, INPUT_COLUMNS))) > 1:
            raise InputError(
                f"a linkage has one input, but the task gives both {inputs[0]} and {inputs[1]}. "
                "Keep one of them. The angle of a link that an actuator moves is rocker_deg."
            )
        if np.isfinite(self.x).sum() > 1 and self.size < 1 / LARGEST_VALUE:
            raise InputError("all points are equal, so there is no path to follow")

    def __len__(self) -> int:
        return len(self.x)

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, Task) and self.columns == other.columns):
            return False
        return np.array_equal(self.table, other.table, equal_nan=True)

    def __repr__(self) -> str:
        return f"Task({self.kind}, {len(self)} rows)"

    def has(self, column: str) -> bool:
        return column in self._filled

    @cached_property
    def _filled(self) -> set[str]:
        return {name for name in ALL_COLUMNS if np.isfinite(getattr(self, name)).any()}

    def is_read_from(self, path: Path) -> bool:
        # Resolved first: `new/../task.csv` does not exist until its folder has been made.
        source, path = self.source, path.resolve()
        return bool(source and source.exists() and path.exists() and path.samefile(source))

    def refuse_to_overwrite(self, path: Path) -> None:
        if self.is_read_from(path):
            raise InputError(f"{path} is the input and will not be overwritten. Write elsewhere.")

    def to_dict(self) -> dict[str, list[float | None]]:
        """Each column as a list, with None for an empty cell."""
        return {
            name: [None if math.isnan(value) else value for value in getattr(self, name).tolist()]
            for name in self.columns
        }

    @property
    def columns(self) -> tuple[str, ...]:
        """Those of `table`: five, and `slider`, `actuator` or `shock` if that has a value."""
        return (*COLUMNS, *filter(self.has, _RARE_COLUMNS))

    @property
    def table(self) -> Floats:
        return np.array([getattr(self, name) for name in self.columns]).T.copy()

    @property
    def points(self) -> Complexes:
        return self.x + 1j * self.y

    @cached_property
    def size(self) -> float:
        """The longer side of the points' bounding box, or the slider's stroke if that is more."""
        axes = (getattr(self, name) for name in ("x", "y", "slider") if self.has(name))
        return float(max((np.fmax.reduce(a) - np.fmin.reduce(a) for a in axes), default=0.0))

    @cached_property
    def kind(self) -> str:
        """path, timed path, motion, timed motion, function or hybrid; or blank."""
        prescribed = np.isfinite(self.table[:, 1:])
        if not self.has("x"):
            return "function" if prescribed.any() else "blank"
        if self.has("rocker_deg") or self.has("slider") or (prescribed != prescribed[0]).any():
            return "hybrid"
        kind = "motion" if self.has("coupler_deg") else "path"
        return f"timed {kind}" if any(map(self.has, INPUT_COLUMNS)) else kind

    @property
    def default_weight(self) -> float:
        """f_c²: 1 without output angles, else 1/size², which does not change if the task moves."""
        mixed = self.size > 0 and (self.has("coupler_deg") or self.has("rocker_deg"))
        return 1 / self.size**2 if mixed else 1.0


def literal_weight(x: ArrayLike, y: ArrayLike) -> float:
    """f_c² by the paper's own rule, which pools x and y and so depends on the origin."""
    pooled = np.append(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    return float(1 / (np.nanmax(pooled) - np.nanmin(pooled)) ** 2)


def _column(name: str, values: ArrayLike) -> Floats:
    column = require_floats(name, values).copy()
    if column.ndim != 1:
        raise InputError(f"{name} must be one column of numbers, not of shape {column.shape}")
    for row in np.flatnonzero(np.abs(column) > LARGEST_VALUE):
        raise InputError(f"row {row + 1}: {name} is {column[row]:g}, beyond ±{LARGEST_VALUE:g}")
    return column
