"""What an engineer asks of a design, as the rows of a table."""

import math

from mechsynth.analysis.as_built import as_built
from mechsynth.analysis.stroke import stroke
from mechsynth.model.solution import Solution
from mechsynth.table import Table
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design, headings
from mechsynth_core.tasks.task import ANGLE_COLUMNS


def solution_table(solution: Solution) -> Table:
    task, tolerance = solution.task, solution.settings.tolerance
    units = f", lengths in {task.units}" if task.units else ""
    title = (
        f"{task.kind.capitalize()} task{', closed' * solution.settings.closed}, {len(task)} rows"
    )
    facts = {f"design {k}": design_facts(d, tolerance) for k, d in enumerate(solution, 1)}
    if any(isinstance(design.linkage, Linkage) for design in solution):
        pairs = zip(facts.items(), solution, strict=True)
        facts = {name: {"type": design.type} | own for (name, own), design in pairs}
    return side_by_side(facts, ("No task" if task.kind == "blank" else title) + units)


def side_by_side(columns: dict[str, dict[str, object]], title: str = "") -> Table:
    """What all the columns have comes first."""
    names = dict.fromkeys(name for facts in columns.values() for name in facts)
    shared = sorted(names, key=lambda name: not all(name in facts for facts in columns.values()))
    rows = ([name, *(facts.get(name) for facts in columns.values())] for name in shared)
    return Table(["", *columns], rows, title)


def linkage_facts(linkage: FourBar | Linkage) -> dict[str, object]:
    scale = max(linkage.lengths)

    def pair(z: complex) -> str:
        # As many decimals as the lengths have, however far from the origin the point is.
        decimals = max(0, 4 - math.floor(math.log10(scale)))
        return ", ".join(f"{round(part, decimals) + 0.0:.15g}" for part in (z.real, z.imag))

    if isinstance(linkage, Linkage):
        slides = {
            f"{joint} slides in {link}, along (°)": f"{math.degrees(direction):z.2f}"
            for joint, link, direction in linkage.slides
        }
        return {
            "longest link": max(linkage.lengths),
            "shortest link": min(linkage.lengths),
            **({"output link": linkage.output} if linkage.output else {}),
            **{f"link {link}": " ".join(joints) for link, joints in linkage.links.items()},
            **{f"joint {joint}": pair(at) for joint, at in linkage.joints.items()},
            **slides,
        }
    return {
        "Grashof class": linkage.grashof,
        "crank pivot": pair(linkage.crank_pivot),
        "rocker pivot": pair(linkage.rocker_pivot),
        "ground r1": linkage.r1,
        "crank r2": linkage.r2,
        "coupler r3": linkage.r3,
        "rocker r4": linkage.r4,
        "coupler point rcx, rcy": pair(complex(linkage.rcx, linkage.rcy)),
        "branch": linkage.branch,
    }


def design_facts(design: Design, tolerance: float) -> dict[str, object]:
    """What an engineer asks of a design, leaving out errors that its task does not have."""
    distance, angle = design.errors_within(tolerance) if tolerance else (None, None)
    built, off = as_built(design, tolerance) if tolerance else None, f"holes off by {tolerance:g}"
    errors = {
        "fob": None if design.task.kind == "blank" else design.fob,
        "RMS distance": design.rms_error,
        f"RMS distance, {off}": built.rms_error if built else None,
        "largest distance": design.max_error,
        "strays from the path": design.strays,
        f"largest distance, lengths ±{tolerance:g}": distance,
        f"RMS angle error (°), {off}": built.rms_angle_error_deg if built else None,
        "largest angle error (°)": design.max_angle_error_deg,
        f"largest angle error (°), lengths ±{tolerance:g}": angle,
    }
    start, stop = design.sweep
    turned = f"rocks {math.degrees(abs(stop - start)):.1f}°" if design.rocking else "turns"
    pointing, swing = headings(design.linkage), stroke(design)
    zeros = {
        f"{column} 0 points to (°)": f"{_degrees(offset + heading):.2f}"
        for column, offset, heading in zip(ANGLE_COLUMNS, design.offsets, pointing, strict=False)
        if design.task.has(column)
    }
    return {
        **{name: _error(value) for name, value in errors.items() if value is not None},
        **(_telling_holes(built.holes) if built else {}),
        "worst transmission angle (°)": f"{design.transmission_deg:.1f}",
        **({"stroke" if swing.slides else "swing (°)": swing.extent} if swing else {}),
        **({"time ratio": f"{swing.time_ratio:.3f}"} if swing and swing.time_ratio else {}),
        **linkage_facts(design.linkage),
        "input": f"{turned} {'CCW' if stop >= start else 'CW'}",
        "crank at row 1 points to (°)": f"{_degrees(start + pointing[0]):.2f}",
        **zeros,
    }


def _telling_holes(shares: dict[tuple[str, str], float]) -> dict[str, str]:
    """A joint's holes carry the same force, so they matter alike."""
    joints = dict[str, float]()
    for (_, joint), share in shares.items():
        joints[joint] = joints.get(joint, 0.0) + share
    most = sorted(joints, key=lambda joint: -round(joints[joint], 4))
    names = "holes that matter most", "and next"
    return {name: f"{j}, {joints[j]:.0%}" for name, j in zip(names, most, strict=False)}


def _error(value: float) -> str:
    return f"{value:.4g}" if math.isfinite(value) else "locks"


def _degrees(angle: float) -> float:
    return round(math.degrees(angle), 2) % 360
