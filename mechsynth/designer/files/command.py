"""The command line that solves the same task with the same options."""

import shlex
from collections.abc import Iterator
from typing import Any

from mechsynth.designer.files.saving import task_name
from mechsynth.designer.state.brief import Brief
from mechsynth.model.hardware import Kit
from mechsynth.units import DRAWN, LENGTHS, factor, unit_named
from mechsynth_core.tasks.task import Task


def command(brief: Brief) -> str:
    task, settings = brief.task, brief.settings
    words = ["mechsynth", "solve", task_name(task)]
    if task.drawn is not None:
        words += ["--points", str(len(task))]
        words += ["--scale", f"1{unit}"] if (unit := unit_named(task.units)) in LENGTHS else []
    for name, value in vars(settings).items():
        if name in brief.options and brief.keywords[name] is not None:
            words += _flags(name, value, task)
    return shlex.join(words)


def _flags(name: str, value: Any, task: Task) -> list[str]:
    flag = f"--{name.replace('_', '-')}"
    match name:
        case "closed" if value:
            return [flag]
        case "closed":
            return ["--open"] if task.has("x") else []
        case "bounds":
            bounds = (f"{k}={_number(low)}:{_number(high)}" for k, (low, high) in value.items())
            return [word for bound in bounds for word in ("--bound", bound)]
        case "keep_out":
            return [word for box in value for word in (flag, str(box))]
        case "reverses_at":
            return [flag, ",".join(map(str, value))] if value else []
        case "kit":
            return list(_kit_flags(value, task)) if value else []
    return [flag, _number(value)]


def _kit_flags(kit: Kit, task: Task) -> Iterator[str]:
    yield "--kit"
    unit = own if (own := unit_named(task.units)) in DRAWN else kit.units
    usual = Kit(screw=kit.screw)
    for name, value in vars(kit).items():
        flag = f"--{name.replace('_', '-')}"
        if value == getattr(usual if name == "clearance" else Kit, name):
            continue
        match name:
            case "bushings":
                yield flag
            case "bed":
                yield from (flag, "x".join(map(_number, value)))
            case "link_width":
                yield from (flag, _number(value * factor("mm", unit)))
            case _:
                yield from (flag, unit if name == "units" else _number(value))


def _number(value: object) -> str:
    return str(value).removesuffix(".0")
