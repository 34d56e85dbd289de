"""The options of a search, checked once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mechsynth_core.errors import (
    LARGEST_DIMENSION,
    LARGEST_VALUE,
    InputError,
    require_choice,
    require_integer,
    require_length,
    require_number,
    require_positive,
)
from mechsynth_core.kinematics.fourbar import LINKS, VARIABLES
from mechsynth_core.tasks.task import ANGLE_ZEROS

LINKAGES = ("crank-rocker", "double-crank", "any")
# (x1, y1) is the rocker's fixed pivot.
BOUNDABLE = (*VARIABLES, "x1", "y1")


@dataclass(frozen=True)
class Settings:
    """The options of `synthesize`, with the defaults that depend on the task filled in."""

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

    def __post_init__(self) -> None:
        require_choice("linkage", self.linkage, LINKAGES)
        require_choice("angles", self.angles, ANGLE_ZEROS)
        if not isinstance(self.bounds, Mapping):
            raise InputError("bounds must map names to (low, high), such as {'x0': (0, 1)}")
        checked = {
            "min_transmission": require_number("min_transmission", self.min_transmission, 0, 90),
            "max_ratio": require_number("max_ratio", self.max_ratio, 0),
            "reach": None if self.reach is None else require_length("reach", self.reach),
            "bounds": {name: _interval(name, pair) for name, pair in self.bounds.items()},
            "weight": require_positive("weight", self.weight),
            "tolerance": require_number("tolerance", self.tolerance, 0, LARGEST_DIMENSION),
            "seed": require_integer("seed", self.seed, 0),
            "top": require_integer("top", self.top, 1),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if 0 < self.max_ratio < 1:
            raise InputError("max_ratio is longest link to shortest: give at least 1, or 0 for off")

    @property
    def all_bounds(self) -> dict[str, tuple[float, float]]:
        """The bounds that `reach` implies, overridden by those given by name."""
        if self.reach is None:
            return dict(self.bounds)
        within = dict.fromkeys(("x0", "y0", "rcx", "rcy"), (-self.reach, self.reach))
        return within | dict.fromkeys(LINKS, (0.0, self.reach)) | dict(self.bounds)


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
