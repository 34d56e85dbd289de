"""The options of a search, checked once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mechsynth.model.actuators import Actuator, as_actuator
from mechsynth.model.boxes import Box, as_box
from mechsynth.model.hardware import Kit, as_kit
from mechsynth_core.errors import (
    LARGEST_DIMENSION,
    LARGEST_VALUE,
    InputError,
    require_choice,
    require_flag,
    require_integer,
    require_length,
    require_number,
    require_positive,
    require_type,
)
from mechsynth_core.kinematics.fourbar import LINKS, VARIABLES
from mechsynth_core.tasks.task import ANGLE_ZEROS

LINKAGES = ("crank-rocker", "double-crank", "any")
# The crank's fixed pivot, then the ground's other joints in turn.
PIVOTS = ("x0", "y0"), ("x1", "y1"), ("x2", "y2"), ("x3", "y3")
FURTHER_PIVOTS = {name for pair in PIVOTS[1:] for name in pair}
BOUNDABLE = (*VARIABLES, *sorted(FURTHER_PIVOTS, key=lambda name: name[::-1]))
MECHANISMS = ("four-bar", "slider-crank", "six-bar", "eight-bar", "lever", "auto")
AIMS = ("drawn", "built")
BETWEEN = ("free", "near", "line")
_MOST_PIVOTS = dict(zip(MECHANISMS, (2, 2, 3, 4, 2, 4), strict=True))
MOST_BOXES, _MOST_EFFORT = 32, 1000


@dataclass(frozen=True)
class Settings:
    """The options of `synthesize`, with the defaults that depend on the task filled in.

    `holds` says that an angle or a slider with one value in two successive rows keeps it between.
    """

    linkage: str = "crank-rocker"
    angles: str = "free"
    min_transmission: float = 20.0
    max_ratio: float = 10.0
    reach: float | None = None
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    weight: float = 1.0
    tolerance: float = 0.0
    seed: int = 0
    top: int = 5
    mechanism: str = "four-bar"
    accuracy: float | None = None
    effort: float = 1.0
    closed: bool = False
    keep_in: Box | None = None
    keep_out: tuple[Box, ...] = ()
    pivots_in: Box | None = None
    reverses_at: tuple[int, ...] = ()
    aim: str = "drawn"
    kit: Kit | None = None
    between: str | None = None  # None becomes "near" for a closed path, and else "free"
    holds: bool = False
    actuator: Actuator | None = None

    def __post_init__(self) -> None:
        require_choice("linkage", self.linkage, LINKAGES)
        require_choice("angles", self.angles, ANGLE_ZEROS)
        require_choice("mechanism", self.mechanism, MECHANISMS)
        require_choice("aim", self.aim, AIMS)
        require_choice("between", self.between, (*BETWEEN, None))
        if not isinstance(self.bounds, Mapping):
            raise InputError("bounds must map names to (low, high), such as {'x0': (0, 1)}")
        checked: dict[str, Any] = {
            "min_transmission": require_number("min_transmission", self.min_transmission, 0, 90),
            "max_ratio": require_number("max_ratio", self.max_ratio, 0),
            "reach": None if self.reach is None else require_length("reach", self.reach),
            "bounds": {name: _interval(name, pair) for name, pair in self.bounds.items()},
            "weight": require_positive("weight", self.weight),
            "tolerance": require_number("tolerance", self.tolerance, 0, LARGEST_DIMENSION),
            "seed": require_integer("seed", self.seed, 0),
            "top": require_integer("top", self.top, 1),
            "effort": require_positive("effort", self.effort, _MOST_EFFORT),
            "closed": require_flag("closed", self.closed),
            "keep_out": _boxes(self.keep_out),
            "reverses_at": reversing_rows(self.reverses_at),
            "kit": as_kit(self.kit),
            "between": self.between or ("near" if self.closed else "free"),
            "holds": require_flag("holds", self.holds),
            "actuator": as_actuator(self.actuator),
        }
        for name, check in ("accuracy", require_length), ("keep_in", as_box), ("pivots_in", as_box):
            if getattr(self, name) is not None:
                checked[name] = check(name, getattr(self, name))
        vars(self).update(checked)
        if 0 < self.max_ratio < 1:
            raise InputError(
                "max_ratio is the longest link divided by the shortest, so it must be at least 1. "
                "Give 0 to turn the limit off."
            )
        for name in (name for name in self.bounds if name not in boundable(self.mechanism)):
            whose = "a larger linkage's" if name in FURTHER_PIVOTS else "a four-bar's"
            raise InputError(
                f"{name} is {whose} variable. With --mechanism {self.mechanism} you can bound "
                f"{', '.join(boundable(self.mechanism))}, or use --pivots-in and --keep-in."
            )

    def with_tolerance(self, tolerance: float) -> "Settings":
        """Without checking all the rest again."""
        changed = object.__new__(Settings)
        vars(changed).update(vars(self), tolerance=require_number("tolerance", tolerance, 0))
        return changed

    @property
    def must_turn(self) -> bool:
        """Whether the input has to go all the way round."""
        return self.linkage != "any" or self.closed

    @property
    def all_bounds(self) -> dict[str, tuple[float, float]]:
        """The bounds that `reach` implies, overridden by those given by name."""
        if self.reach is None:
            return dict(self.bounds)
        within = dict.fromkeys(("x0", "y0", "rcx", "rcy"), (-self.reach, self.reach))
        return within | dict.fromkeys(LINKS, (0.0, self.reach)) | dict(self.bounds)


def boundable(mechanism: str) -> list[str]:
    """Every mechanism has its pivots, and a crank."""
    pivots = [name for pair in PIVOTS[: _MOST_PIVOTS[mechanism]] for name in pair]
    return [*pivots, *(VARIABLES[2:] if mechanism == "four-bar" else ["r2"])]


def within_bounds(pivots: list[complex], settings: Settings) -> list[complex]:
    """The nearest place for each pivot that its bounds allow."""

    def clipped(name: str, value: float) -> float:
        low, high = settings.bounds.get(name, (value, value))
        return min(max(value, low), high)

    return [
        complex(clipped(x, pivot.real), clipped(y, pivot.imag))
        for (x, y), pivot in zip(PIVOTS, pivots, strict=False)
    ]


def _boxes(given: Any) -> tuple[Box, ...]:
    """One box, or several."""
    if given is None:
        return ()
    if isinstance(given, str | Mapping | Box):
        given = [given]
    require_type("keep_out", given, list | tuple, "a box or a list of boxes")
    if len(given) > MOST_BOXES:
        raise InputError(f"keep_out may have at most {MOST_BOXES} boxes, not {len(given)}")
    return tuple(as_box("keep_out", box) for box in given)


def reversing_rows(given: Any) -> tuple[int, ...]:
    if given is None:
        return ()
    if isinstance(given, str):
        given = [int(row) if row.strip().isdecimal() else row for row in given[:999].split(",")]
    rows = given if np.iterable(given) else [given]
    return tuple(sorted({require_integer("each row of reverses_at", row, 1) for row in rows}))


def _interval(name: str, pair: Any) -> tuple[float, float]:
    require_choice("a bound's name", name, BOUNDABLE)
    try:
        low, high = pair
    except (TypeError, ValueError):
        raise InputError(f"the bound on {name} must be (low, high), not {pair!r}") from None
    low, high = (
        require_number(f"the bound on {name}", end, -LARGEST_VALUE, LARGEST_VALUE)
        for end in (low, high)
    )
    if low > high:
        raise InputError(f"the bound on {name} is reversed: {low:g} > {high:g}")
    if name in LINKS and high <= 0:
        raise InputError(f"{name} is a length, so its upper bound must be greater than 0")
    return low, high
