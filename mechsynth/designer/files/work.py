"""A whole step as a design file, whatever state it is in.

The file's key "designer" holds what only the Designer knows. It has the options that the user chose
and the payload. It also has the rows, if no design in the file was made for them.
"""

import json
import math
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from mechsynth.designer.state.adapting import followed
from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.step import Payload, Step, offers_in
from mechsynth.formats.common import MOST_ROWS, refuse_over
from mechsynth.formats.design_file import (
    design_document,
    settings_entry,
    solution_document,
    solution_in,
)
from mechsynth.model.solution import Solution
from mechsynth_core.errors import InputError, require_floats
from mechsynth_core.tasks.task import ALL_COLUMNS, Task


def work_json(step: Step, with_figures: bool) -> str:
    """The design on show comes first, even if it breaks a limit."""
    brief, shown = step.brief, step.shown
    chosen = settings_entry(brief.limits)
    own: dict[str, Any] = {
        "options": {name: chosen[name] for name in brief.options},
        "payload": asdict(step.payload),
    }
    document: dict[str, Any] = {"format": 2, "units": brief.units, "designs": []}
    if shown:
        # A design file has one task and one set of settings for all its designs.
        alike = [o for o in step.offers if o.brief is shown.brief and o.settings == shown.settings]
        designs = (shown.design, *(offer.design for offer in alike if offer is not shown))
        solution = Solution(shown.design.task, shown.settings, designs)
        document = solution_document(solution, with_figures)
        own["held"] = shown.held
        own["needs_search"] = step.needs_search or len(alike) < len(step.offers)
    if not shown or shown.brief is not brief:
        own |= _rows_entry(brief)
    return json.dumps(document | {"designer": own}, indent=1 if with_figures else None) + "\n"


def _rows_entry(brief: Brief) -> dict[str, Any]:
    rows = [[None if math.isnan(cell) else cell for cell in row] for row in brief.rows.tolist()]
    entry: dict[str, Any] = {"rows": rows}
    with suppress(InputError):
        if (drawn := brief.task.drawn) is not None:
            entry["drawn"] = [drawn.real.tolist(), drawn.imag.tolist()]
    return entry


def read_work(path: Path) -> Step | Solution:
    """A design file that the Designer did not write is only a Solution."""
    with design_document(path) as document:
        if not (own := document.get("designer")):
            return solution_in(document, path)
        payload, options = Payload(**own.get("payload", {})), own["options"]
        step = Step(Brief({}), payload=payload)
        if document["designs"] or document["format"] != 2:
            solution = solution_in(document, path)
            brief = _brief_of(solution.task, options)
            first, *others = offers_in(solution, brief)
            first = replace(first, held=tuple((a, b) for a, b in own.get("held", ())))
            needs_search = bool(own.get("needs_search") and len(brief.rows))
            step = Step(brief, first, (first, *others), needs_search, payload=payload)
        if "rows" in own:
            step = followed(step, _unfinished_brief(own, str(document["units"])))
        return step


def _brief_of(task: Task, options: dict[str, Any]) -> Brief:
    return replace(Brief.of(task, {}), options=options).with_options()


def _unfinished_brief(own: dict[str, Any], units: str) -> Brief:
    refuse_over(len(own["rows"]), MOST_ROWS, "rows")
    rows = require_floats("rows", own["rows"]).reshape(len(own["rows"]), len(ALL_COLUMNS))
    if np.isinf(rows).any():
        raise InputError("a row holds a number that is not finite")
    given = None
    if drawn := own.get("drawn"):
        given = Task(*rows.T, units=units, drawn=np.array([1, 1j]) @ np.array(drawn, float))
    return Brief(own["options"], rows, units, given).with_options()
