"""Saying which constraint stands in the way when no design is found."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mechsynth.model.settings import Settings

Feasible = Callable[[Settings], bool]


def explain(settings: Settings, feasible: Feasible) -> str:
    names = [name for name in _OFF if getattr(settings, name) != _OFF[name]]
    names += settings.bounds
    alone = [name for name in names if feasible(_without(settings, [name]))]
    if alone:
        remedies = "; ".join(_remedy(settings, name, feasible) for name in alone)
        return f"no linkage meets the constraints. Any one of these would allow one: {remedies}"
    if not feasible(_without(settings, names)):
        return "no linkage was found, even with every constraint off: check the task's angles"
    for name in list(names):
        if feasible(_without(settings, [other for other in names if other != name])):
            names.remove(name)
    together = ", ".join(_label(settings, name) for name in names)
    return f"no linkage meets the constraints. Relax all of these together: {together}"


_OFF: dict[str, Any] = {
    **{"min_transmission": 0, "max_ratio": 0, "reach": None, "linkage": "any", "closed": False},
    **{"keep_in": None, "keep_out": (), "pivots_in": None, "reverses_at": (), "kit": None},
}


def _without(settings: Settings, names: list[str]) -> Settings:
    bounds = {name: pair for name, pair in settings.bounds.items() if name not in names}
    return replace(settings, bounds=bounds, **{name: _OFF[name] for name in names if name in _OFF})


def _label(settings: Settings, name: str) -> str:
    if name in settings.bounds:
        return "--bound {}={:g}:{:g}".format(name, *settings.bounds[name])
    value, option = getattr(settings, name), f"--{name.replace('_', '-')}"
    if name == "keep_out":
        return " ".join(f"{option} {box}" for box in value)
    if name == "reverses_at":
        return f"{option} {','.join(map(str, value))}"
    return (
        option
        if value is True or name == "kit"
        else f"{option} {value:{'g' * isinstance(value, float)}}"
    )


def _remedy(settings: Settings, name: str, feasible: Feasible) -> str:
    label = _label(settings, name)
    if name == "min_transmission":
        for angle in range(5 * int(settings.min_transmission // 5), 0, -5):
            if feasible(replace(settings, min_transmission=angle)):
                return f"lower {label} to {angle}"
    elif name == "max_ratio":
        for ratio in (1.5, 2, 3, 5, 10, 20, 50, 100):
            if ratio > settings.max_ratio and feasible(replace(settings, max_ratio=ratio)):
                return f"raise {label} to {ratio}"
    elif name == "kit":
        return "drop --kit, or make room for it with a larger size or a smaller --screw"
    elif name == "linkage":
        return f"change {label} to any"
    elif name in ("closed", "keep_out", "reverses_at"):
        return "give --open" if name == "closed" else f"change or drop {label}"
    return f"turn {label} off with 0" if _OFF.get(name) == 0 else f"widen or drop {label}"
