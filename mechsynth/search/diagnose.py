"""Saying which limit stands in the way when no design is found."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from mechsynth.model.settings import Settings

Solvable = Callable[[Settings], bool]

# The value that turns each limit off.
_OFF: dict[str, Any] = {
    "min_transmission": 0,
    "max_ratio": 0,
    "reach": None,
    "linkage": "any",
    "closed": False,
    "keep_in": None,
    "keep_out": (),
    "pivots_in": None,
    "reverses_at": (),
    "kit": None,
}
_RATIOS = 1.5, 2, 3, 5, 10, 20, 50, 100


def explain(settings: Settings, solvable: Solvable) -> str:
    """`solvable` runs the solver's own search, so the advice is what the user would find."""
    names = [name for name in _OFF if getattr(settings, name) != _OFF[name]]
    names += settings.bounds
    alone = [name for name in names if solvable(_without(settings, [name]))]
    if alone:
        remedies = "; ".join(_remedy(settings, name, solvable) for name in alone)
        changes = "This change" if len(alone) == 1 else "Any one of these changes"
        return f"no linkage meets the limits. {changes} would allow one: {remedies}."
    if not solvable(_without(settings, names)):
        return "no linkage was found, even with every limit turned off. Check the task's angles."
    for name in list(names):
        if solvable(_without(settings, [other for other in names if other != name])):
            names.remove(name)
    together = ", ".join(_as_typed(settings, name) for name in names)
    return f"no linkage meets the limits. These must all be relaxed together: {together}."


def _without(settings: Settings, names: list[str]) -> Settings:
    bounds = {name: pair for name, pair in settings.bounds.items() if name not in names}
    return replace(settings, bounds=bounds, **{name: _OFF[name] for name in names if name in _OFF})


def _as_typed(settings: Settings, name: str) -> str:
    if name in settings.bounds:
        return "--bound {}={:g}:{:g}".format(name, *settings.bounds[name])
    value, option = getattr(settings, name), f"--{name.replace('_', '-')}"
    if name == "keep_out":
        return " ".join(f"{option} {box}" for box in value)
    if name == "reverses_at":
        return f"{option} {','.join(map(str, value))}"
    if name in ("closed", "kit"):
        return option
    return f"{option} {value:g}" if isinstance(value, float) else f"{option} {value}"


def _remedy(settings: Settings, name: str, solvable: Solvable) -> str:
    typed = _as_typed(settings, name)

    def loosened(verb: str, values: Sequence[Any]) -> str:
        """To the strictest of these values that works. They are in order, from the strictest."""
        k = bisect_left(values, True, key=lambda x: solvable(replace(settings, **{name: x})))
        return f"{verb} {typed} to {values[k]}" if k < len(values) else f"turn {typed} off with 0"

    match name:
        case "min_transmission":
            return loosened("lower", range(5 * math.ceil(settings.min_transmission / 5) - 5, 0, -5))
        case "max_ratio":
            return loosened("raise", [ratio for ratio in _RATIOS if ratio > settings.max_ratio])
        case "kit":
            return "drop --kit, or make room for it with a larger size or a smaller --screw"
        case "linkage":
            return f"change {typed} to any"
        case "closed":
            return "give --open"
        case "keep_out" | "reverses_at":
            return f"change or drop {typed}"
    return f"widen or drop {typed}"
