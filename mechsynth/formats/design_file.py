"""The design file: a task, the settings, and the designs, in JSON."""

import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from mechsynth.analysis.actuation import Actuation, actuation
from mechsynth.analysis.as_built import as_built_with
from mechsynth.analysis.between import movement_while_held
from mechsynth.analysis.stroke import stroke, time_ratio
from mechsynth.files import write_atomically
from mechsynth.formats.common import naming, quoted, read_limited, refuse_over
from mechsynth.formats.reshaping import at_scale, over_range
from mechsynth.model.bodies import is_actuated
from mechsynth.model.boxes import Box
from mechsynth.model.defaults import check_fit
from mechsynth.model.hardware import kit_entry
from mechsynth.model.lower_bound import LowerBound
from mechsynth.model.settings import Settings
from mechsynth.model.solution import NO_LIMITS, Solution, as_design, as_solution
from mechsynth.notices import notice
from mechsynth_core.errors import InputError, require_integer, require_length, require_path
from mechsynth_core.kinematics.fourbar import VARIABLES, FourBar
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design, fixed_offsets
from mechsynth_core.tasks.task import ALL_COLUMNS, Task

# Format 2 adds the kind "linkage", and format 3 its actuator. A file gets the lowest format that
# can hold it, so that older versions read it if they can.
FORMAT = 3
# Room for the longest task, with a crank angle for each row in each of many designs.
MOST_DESIGN_BYTES = 100_000_000
# More than a written file of that size can hold. Parsing takes far more memory than the text.
_MOST_VALUES, _MOST_OTHER_PARTS, _MOST_DESIGNS = 12_000_000, 1_000_000, 4_000
_ROLES = ("point", "body", "output")


def solution_json(solution: Solution) -> str:
    return json.dumps(solution_document(solution), indent=1, allow_nan=False) + "\n"


def solution_document(solution: Solution, with_figures: bool = True) -> dict[str, Any]:
    """The figures take most of the time, and are not needed to read the file back."""
    task, settings = solution.task, solution.settings
    is_plain = task.kind != "blank" and all(isinstance(d.linkage, FourBar) for d in solution)
    document: dict[str, Any] = {
        "format": 3 if any(map(is_actuated, solution)) else 1 if is_plain else 2,
        "task": task.to_dict(),
        "units": task.units,
        "settings": settings_entry(settings),
        "interrupted": solution.interrupted,
        "designs": [
            _entry(design) | (_figures(design, settings) if with_figures else {})
            for design in solution
        ],
    }
    if bound := solution.lower_bound:
        document["lower_bound"] = {"fob": bound.fob, "arm": bound.arm}
    if task.kind == "blank":
        del document["task"]
    if task.drawn is not None:
        document["drawn"] = {"x": task.drawn.real.tolist(), "y": task.drawn.imag.tolist()}
    return document


def settings_entry(settings: Settings) -> dict[str, Any]:
    boxes = {name: str(box) for name, box in vars(settings).items() if isinstance(box, Box)}
    others = {
        "keep_out": list(map(str, settings.keep_out)),
        "kit": settings.kit and kit_entry(settings.kit),
    }
    return asdict(settings) | boxes | others


def write_solution(solution: Solution | FourBar | Linkage, path: str | Path) -> Path:
    """Write a design file, which `read_solution` reads back exactly."""
    solution = as_solution(solution)
    target = require_path("path", path)
    solution.task.refuse_to_overwrite(target)
    return write_atomically(target, solution_json(solution))


def read_solution(
    path: str | Path, *, range: str | Sequence[float] | None = None, scale: float | None = None
) -> Solution:
    """Read a design file. Errors, classes and cognates are computed afresh, not read.

    range: the crank's working range, as (-20, 0) or "-20:0", in degrees from the given pose.
    scale: multiplies every length.
    """
    with design_document(path) as document:
        solution = solution_in(document, Path(path))
    solution = solution if scale is None else at_scale(solution, scale)
    return solution if range is None else over_range(solution, range)


@contextmanager
def design_document(path: str | Path) -> Iterator[Any]:
    """The file's JSON. Whatever goes wrong with that meanwhile is reported as the file's fault."""
    source = require_path("path", path)
    with naming(path):
        content = read_limited(source, MOST_DESIGN_BYTES)
        refuse_over(content.count(b","), _MOST_VALUES, "values")
        refuse_over(sum(map(content.count, b'[{"')), _MOST_OTHER_PARTS, "brackets and quotes")
        try:
            yield json.loads(content, object_pairs_hook=_without_repeats)
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"it is not a design file: {error} is missing") from None
        except (ValueError, TypeError, AttributeError, RecursionError, OverflowError) as error:
            raise InputError(f"it is not a design file: {error}") from None


def solution_in(document: Any, source: Path) -> Solution:
    if "joints" in document:  # one design on its own
        document = {"format": FORMAT, "designs": [document]} | document
    if (number := require_integer("format", document["format"], 1)) > FORMAT:
        raise InputError(f"the file has the newer format {number}. To read it, upgrade mechsynth")
    task = _task(document, source)
    given: dict[str, Any] = {"weight": task.default_weight} if task else asdict(NO_LIMITS)
    if task and task.drawn is not None:
        given["between"] = "line"
    given |= document.get("settings") or {}
    settings = Settings(**{f.name: given[f.name] for f in fields(Settings) if f.name in given})
    refuse_over(len(document["designs"]), _MOST_DESIGNS, "designs")
    designs = [_design(entry, task, settings) for entry in document["designs"]]
    if not designs:
        advice = ". Go on with this work in `mechsynth design`" * ("designer" in document)
        raise InputError(f"the file holds no design{advice}")
    if not task:
        units = document.get("units") or ""
        designs = [replace(each, task=Task.blank(len(each.psi), units, source)) for each in designs]
    check_fit(designs[0].task, replace(settings, mechanism="auto", bounds={}))
    interrupted, bound = bool(document.get("interrupted")), _lower_bound(document, designs)
    return Solution(designs[0].task, settings, tuple(designs), interrupted, lower_bound=bound)


def _lower_bound(document: dict[str, Any], designs: list[Design[Any]]) -> LowerBound | None:
    """It is not proved again. But a file that was edited since may contradict it."""
    if not (entry := document.get("lower_bound")):
        return None
    bound = LowerBound(entry["fob"], require_length("the lower bound's arm", entry["arm"]))
    if all(design.task.kind == "timed path" and design.fob >= bound.fob for design in designs):
        return bound
    notice("the file's lower_bound does not fit its task and designs, so it is left out.")
    return None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would keep only the last of two joints or links that were typed with one name."""
    found = dict[str, Any]()
    for name, value in pairs:
        if found.setdefault(name, value) != value and isinstance(value, list):
            raise InputError(f"{quoted(name)} is given twice")
        found[name] = value
    return found


def _task(document: dict[str, Any], source: Path) -> Task | None:
    """From format 2 on, a file may have none."""
    if document["format"] > 1 and not any((document.get("task") or {}).values()):
        return None
    columns = map(document["task"].get, ALL_COLUMNS)
    drawn = document.get("drawn")
    curve = np.array(drawn["x"], float) + 1j * np.array(drawn["y"], float) if drawn else None
    return Task(*columns, units=document.get("units", ""), source=source, drawn=curve)


def linkage_entry(linkage: FourBar | Linkage) -> dict[str, Any]:
    if isinstance(linkage, Linkage):
        ends = dict(zip(("from", "to"), linkage.actuator or (), strict=False))
        return {
            "kind": "linkage",
            "type": linkage.type,
            "joints": {name: [at.real, at.imag] for name, at in linkage.joints.items()},
            "links": linkage.links,
            "slides": [slide._asdict() for slide in linkage.slides],
            **{role: getattr(linkage, role) for role in _ROLES},
            **({"actuator": ends} if ends else {}),
        }
    pivot = linkage.rocker_pivot
    place = {"x1": pivot.real, "y1": pivot.imag}
    return {"kind": "four-bar", **asdict(linkage), **place, "grashof": linkage.grashof}


def _entry(design: Design) -> dict[str, Any]:
    motion = {"psi": design.psi, "offsets": design.offsets, "rocking": design.rocking}
    return linkage_entry(design.linkage) | motion


def _figures(design: Design, settings: Settings) -> dict[str, Any]:
    tolerance, held = settings.tolerance, movement_while_held(design, settings)
    distance, angle = design.errors_within(tolerance)
    built = as_built_with(design, settings)
    figures = {
        "fob": design.fob,
        "rms_error": design.rms_error,
        "max_error": design.max_error,
        "strays": design.strays,
        "max_angle_error_deg": design.max_angle_error_deg,
        "transmission_deg": design.transmission_deg,
        "extent": design.extent if design.transmission_deg else None,
        "max_error_within_tolerance": distance,
        "max_angle_error_deg_within_tolerance": angle,
        "fob_as_built": built.fob,
        "rms_error_as_built": built.rms_error,
        "rms_angle_error_deg_as_built": built.rms_angle_error_deg,
    }
    if swing := stroke(design):
        figures["stroke" if swing.slides else "swing_deg"] = swing.extent
    if swing or settings.reverses_at:
        figures["time_ratio"] = time_ratio(design, swing, settings.reverses_at)
    if held.distance is not None or held.angle_deg is not None:
        figures |= {"movement_while_held": held.distance, "movement_deg_while_held": held.angle_deg}
    if drive := actuation(design):
        figures |= _actuator_figures(drive)
    return {
        **{name: x if x is not None and math.isfinite(x) else None for name, x in figures.items()},
        "locks_within_tolerance": math.inf in (distance, angle),
        "holes_that_matter": [
            {"link": link, "joint": joint, "share": round(share, 4)}
            for (link, joint), share in list(built.holes.items())[:6]
        ],
        "cognates": [linkage_entry(cognate) for cognate in design.cognates()],
    }


def _actuator_figures(drive: Actuation) -> dict[str, float | None]:
    ratios = [None, None] if drive.leverage is None else drive.leverage[[0, -1]].tolist()
    return {
        "actuator_first_length": drive.first_length,
        "actuator_last_length": drive.last_length,
        "actuator_transmission_deg": drive.transmission_deg,
        "first_leverage_ratio": ratios[0],
        "last_leverage_ratio": ratios[1],
    }


def _design(entry: dict[str, Any], task: Task | None, settings: Settings) -> Design[Any]:
    kind = entry.get("kind", "linkage" if "joints" in entry else "four-bar")
    linkage: FourBar | Linkage
    if kind == "four-bar":
        if entry.get("actuator"):
            raise InputError('an actuator names two joints, so it needs the kind "linkage"')
        linkage = FourBar(**{name: entry[name] for name in (*VARIABLES, "branch")})
    elif kind == "linkage":
        named: dict[str, Any] = {name: entry.get(name) for name in (*_ROLES, "type", "actuator")}
        linkage = Linkage(entry["joints"], entry["links"], entry.get("slides") or (), **named)
    else:
        raise InputError(f"a design of kind {quoted(kind)} is not known to this version")
    rocking = bool(entry["rocking"]) if "rocking" in entry else not linkage.turns_fully
    if not task:
        return as_design(linkage, entry.get("psi") or None, rocking)
    psi = Design(linkage, task, entry["psi"]).psi
    offsets = entry.get("offsets") or _fitted_offsets(linkage, task, psi, settings.angles)
    return Design(
        linkage, task, psi, offsets, settings.angles, settings.weight, rocking, settings.closed
    )


def _fitted_offsets(
    linkage: FourBar | Linkage, task: Task, psi: tuple[float, ...], angles: str
) -> tuple[float, ...]:
    """For a file that has only the required fields."""
    if angles != "free":
        return tuple(fixed_offsets(linkage, angles))
    pose = linkage.pose(psi, strict=False)
    differences = np.array([pose.psi, pose.theta, pose.phi]) - np.radians(task.table[:, 2:5].T)
    return tuple(np.angle(np.nansum(np.exp(1j * differences), axis=1)))
