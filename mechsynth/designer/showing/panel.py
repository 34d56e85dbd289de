"""What the browser shows around the picture: the options, the table and the other designs."""

from contextlib import suppress
from typing import Any

from mechsynth.analysis.as_built import may_lock
from mechsynth.analysis.surprises import mention_surprises
from mechsynth.designer.examples import EXAMPLES
from mechsynth.designer.files.command import command
from mechsynth.designer.files.saving import task_name
from mechsynth.designer.showing.bodies import OUTLINE
from mechsynth.designer.showing.choices import cards, suggestion
from mechsynth.designer.showing.controls import MEANINGS, SECTIONS, as_text, values
from mechsynth.designer.showing.numbers import numbers
from mechsynth.designer.showing.verdict import name_of
from mechsynth.designer.showing.wording import BOXES, plain
from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.desk import Desk
from mechsynth.designer.state.step import Step
from mechsynth.formats.design_file import MOST_DESIGN_BYTES
from mechsynth.model.defaults import settings_for
from mechsynth.notices import collected, notice
from mechsynth.search.jit.compiling import compiling_note
from mechsynth.search.kernels.refine import refine
from mechsynth_core.errors import InputError, NoDesignError
from mechsynth_core.tasks.task import ALL_COLUMNS, STROKE_COLUMNS

PAGE = 50  # rows of the table
# What never changes.
CHOICES = {
    "sections": {
        section: [
            {**control._asdict(), "name": name, "choices": list(control.choices.items())}
            for name, control in controls.items()
        ]
        for section, controls in SECTIONS.items()
    },
    "examples": [[name, example.title] for name, example in EXAMPLES.items()],
    "boxes": BOXES,
    "columns": ALL_COLUMNS,
    "meanings": list(MEANINGS.items()),
    "outline": [[z.real, z.imag] for z in OUTLINE.tolist()],
    "most_bytes": MOST_DESIGN_BYTES,
}


def panel(desk: Desk, page: int) -> dict[str, Any]:
    step, brief = desk.step, desk.step.brief
    first = PAGE * min(page, max(len(brief.rows) - 1, 0) // PAGE)
    rows = brief.rows[first : first + PAGE].tolist()
    line = file = ""
    with suppress(InputError, NoDesignError):
        line, file = command(brief), task_name(brief.task)
    return {
        "options": values(step),
        "table": {
            "first": first,
            "page": PAGE,
            "hidden": _unused_strokes(brief),
            "count": len(brief.rows),
            "cells": [[as_text(cell, 9) for cell in row] for row in rows],
        },
        "offers": cards(step),
        "suggestion": suggestion(step),
        "numbers": numbers(step),
        "remarks": list(map(plain, _remarks(step))),
        "searching": (compiling_note(refine) or "searching") if step.needs_search else "",
        "command": line,
        "task": file,
        "summary": _summary(step),
        "undo": desk.can_undo,
        "redo": desk.can_redo,
    }


def _unused_strokes(brief: Brief) -> list[str]:
    """Few tasks have these columns, so they show once they are filled or there is an actuator."""
    shown = list(filter(brief.has, STROKE_COLUMNS))
    shown = shown or list(STROKE_COLUMNS if "actuator" in brief.options else ())
    return [name for name in STROKE_COLUMNS if name not in shown]


def _remarks(step: Step) -> list[str]:
    """What was assumed about the task, and what the design on show does that nobody asked for."""
    brief, shown = step.brief, step.shown
    with collected() as said, suppress(InputError, NoDesignError):
        settings_for(brief.task, **brief.keywords)
        if shown and step.is_verified(shown):
            design, settings = shown.design, shown.settings
            mention_surprises(design, settings)
            if settings.tolerance and may_lock(design, settings.tolerance):
                notice("real parts may jam. A higher --min-transmission makes that less likely")
            if settings.kit and settings.kit.shaft and not (brief.limits.kit or settings.kit).shaft:
                notice("a handle would hit a link, so this design needs a motor")
    return [*step.notices, *said]


def _summary(step: Step) -> str:
    """What the work is called in the browser's list. It is empty if there is nothing to keep."""
    limits, count = step.brief.limits, len(step.brief.rows)
    parts = [name_of(step.shown)] if step.shown else []
    kind = "pose" if step.brief.has("coupler_deg") else "target" if step.brief.has("x") else "row"
    parts += [f"{count} {kind}{'s' * (count > 1)}"] if count else []
    has_limits = limits.keep_in or limits.keep_out or limits.pivots_in or limits.bounds
    return ", ".join(parts) or ("Boxes or pins" if has_limits else "")
