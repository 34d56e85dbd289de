"""The design file: a task, the settings, and the designs, in JSON."""

import json
import math
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from mechsynth.files import write_atomically
from mechsynth.formats.common import read_limited, refuse_over
from mechsynth.search.settings import Settings
from mechsynth.search.solution import Solution
from mechsynth_core.errors import InputError, require_integer, require_path, require_type
from mechsynth_core.kinematics.fourbar import VARIABLES, FourBar
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import COLUMNS, Task

FORMAT = 1
# Room for the longest task, with a crank angle for each row in each of many designs.
_MOST_BYTES = 100_000_000
# More than a written file of that size can hold. Parsing takes far more memory than the text.
_MOST_VALUES, _MOST_OTHER_PARTS, _MOST_DESIGNS = 12_000_000, 1_000_000, 4_000


def solution_json(solution: Solution) -> str:
    document = {
        "format": FORMAT,
        "task": solution.task.to_dict(),
        "units": solution.task.units,
        "settings": asdict(solution.settings),
        "interrupted": solution.interrupted,
        "designs": [_entry(design, solution.settings.tolerance) for design in solution],
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def write_solution(solution: Solution, path: str | Path) -> Path:
    """Write a design file, which `read_solution` reads back exactly."""
    require_type("solution", solution, Solution, "a Solution")
    target = require_path("path", path)
    solution.task.refuse_to_overwrite(target)
    return write_atomically(target, solution_json(solution))


def read_solution(path: str | Path) -> Solution:
    """Read a design file. Errors, classes and cognates are computed afresh, not read."""
    source = require_path("path", path)
    try:
        content = read_limited(source, _MOST_BYTES)
        refuse_over(content.count(b","), _MOST_VALUES, "values")
        refuse_over(sum(map(content.count, b'[{"')), _MOST_OTHER_PARTS, "brackets and quotes")
        document = json.loads(content)
        if require_integer("format", document["format"], 1) > FORMAT:
            raise InputError(
                f"it has format {document['format']}, which is newer than this version's "
                f"{FORMAT}: upgrade mechsynth to read it"
            )
        columns = (document["task"].get(name) for name in COLUMNS)
        task = Task(*columns, units=document.get("units", ""), source=source)
        given = {"weight": task.default_weight} | document.get("settings", {})
        settings = Settings(**{f.name: given[f.name] for f in fields(Settings) if f.name in given})
        refuse_over(len(document["designs"]), _MOST_DESIGNS, "designs")
        designs = tuple(_design(entry, task, settings) for entry in document["designs"])
        if not designs:
            raise InputError("it holds no design")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except KeyError as error:
        raise InputError(f"{path}: it is not a design file: {error} is missing") from None
    except (ValueError, TypeError, AttributeError, RecursionError, OverflowError) as error:
        raise InputError(f"{path}: it is not a design file: {error}") from None
    return Solution(task, settings, designs, bool(document.get("interrupted")))


def _linkage_entry(linkage: FourBar) -> dict[str, Any]:
    pivot = linkage.rocker_pivot
    place = {"x1": pivot.real, "y1": pivot.imag}
    return {"kind": "four-bar", **asdict(linkage), **place, "grashof": linkage.grashof}


def _entry(design: Design, tolerance: float) -> dict[str, Any]:
    distance, angle = design.errors_within(tolerance)
    figures = {
        "fob": design.fob,
        "rms_error": design.rms_error,
        "max_error": design.max_error,
        "max_angle_error_deg": design.max_angle_error_deg,
        "transmission_deg": design.transmission_deg,
        "max_error_within_tolerance": distance,
        "max_angle_error_deg_within_tolerance": angle,
    }
    return {
        **_linkage_entry(design.linkage),
        "psi": design.psi,
        "offsets": design.offsets,
        "rocking": design.rocking,
        **{name: x if x is not None and math.isfinite(x) else None for name, x in figures.items()},
        "locks_within_tolerance": math.inf in (distance, angle),
        "cognates": [_linkage_entry(cognate) for cognate in design.cognates()],
    }


def _design(entry: dict[str, Any], task: Task, settings: Settings) -> Design:
    if entry.get("kind", "four-bar") != "four-bar":
        raise InputError(f"a design of kind {entry['kind']!r} is not known to this version")
    linkage = FourBar(**{name: entry[name] for name in (*VARIABLES, "branch")})
    psi = Design(linkage, task, entry["psi"]).psi
    offsets = entry.get("offsets") or _fitted_offsets(linkage, task, psi, settings.angles)
    rocking = bool(entry.get("rocking", not linkage.turns_fully))
    return Design(linkage, task, psi, offsets, settings.angles, settings.weight, rocking)


def _fitted_offsets(
    linkage: FourBar, task: Task, psi: tuple[float, ...], angles: str
) -> tuple[float, ...]:
    """For a file that has only the required fields."""
    if angles != "free":
        return (-linkage.gamma if angles == "world" else 0.0,) * 3
    pose = linkage.pose(psi, strict=False)
    differences = np.array([pose.psi, pose.theta, pose.phi]) - np.radians(task.table[:, 2:].T)
    return tuple(np.angle(np.nansum(np.exp(1j * differences), axis=1)))
