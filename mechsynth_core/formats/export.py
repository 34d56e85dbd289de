"""`export`: everything that is needed to build one design, in a folder."""

from pathlib import Path

import numpy as np

from mechsynth_core.errors import InputError, require_choice, require_integer
from mechsynth_core.files import write_atomically
from mechsynth_core.formats.blueprints import DXF_UNITS, blueprint_dxf, blueprint_svg
from mechsynth_core.formats.common import MILLIMETRES, notice, quoted
from mechsynth_core.formats.design_file import solution_json
from mechsynth_core.formats.parts import Stock, assembly, separate_links
from mechsynth_core.synthesis.design import Design
from mechsynth_core.synthesis.solution import Solution
from mechsynth_core.table import Table
from mechsynth_core.views.fourbar_scene import fourbar_scene
from mechsynth_core.views.sheet import design_sheet
from mechsynth_core.views.svg import animated_svg


def export(
    solution: Solution,
    folder: str | Path,
    *,
    design: int = 1,
    units: str | None = None,
    hole_diameter: float | None = None,
    link_width: float | None = None,
    title: str = "Four-bar linkage",
    gif: bool = False,
) -> list[Path]:
    """Write the design file, and drawings, motion and a sheet for one design, counted from 1.

    `units` (mm, cm, m, in or ft) is the unit of the drawings, `hole_diameter` and `link_width`.
    A task with a unit of its own is converted; the numbers of one without are taken to be in it.
    """
    if not isinstance(solution, Solution):
        raise InputError(f"export needs a Solution, not {type(solution).__name__}")
    if require_integer("design", design, 1) > len(solution):
        raise InputError(f"there is no design {design}: the last is {len(solution)}")
    chosen, task, out = solution[design - 1], solution.task, Path(folder)
    unit, scale = _drawing_unit(task.units, units)
    stock = Stock.chosen(chosen, scale, link_width, hole_diameter)
    scene = fourbar_scene(chosen, title)

    files: dict[str, str | bytes] = {"design.json": solution_json(solution)}
    for name, blueprint in (
        ("assembly", assembly(chosen, stock)),
        ("links", separate_links(chosen, stock)),
    ):
        files[f"{name}.dxf"] = blueprint_dxf(blueprint, unit)
        files[f"{name}.svg"] = blueprint_svg(blueprint, unit, title)
    files["motion.csv"] = motion_table(chosen).to_csv()
    files["sheet.html"] = design_sheet(chosen, solution.settings.tolerance, title)
    files["animation.svg"] = animated_svg(scene)
    if gif:
        from mechsynth_core.views.raster import animated_gif  # matplotlib is slow to import

        files["animation.gif"] = animated_gif(scene)

    # Nothing is written until everything is made and every target is known to be allowed.
    if task.is_read_from(out / "design.json") and _is_design_file(out.resolve() / "design.json"):
        del files["design.json"]
    for name in files:
        task.refuse_to_overwrite(out / name)
    return [write_atomically(out / name, content) for name, content in files.items()]


def _is_design_file(path: Path) -> bool:
    with path.open("rb") as stream:
        return b"{" in stream.read(64)


def _drawing_unit(own: str, wanted: str | None) -> tuple[str, float]:
    unit = wanted or (own if own in DXF_UNITS else "mm")
    require_choice("units", unit, tuple(DXF_UNITS))
    if own in MILLIMETRES:
        return unit, MILLIMETRES[own] / MILLIMETRES[unit]
    if own or wanted is None:
        cause = f"the task's unit {quoted(own)} is not known" if own else "the task has no unit"
        notice(f"{cause}, so the drawings take its numbers as {unit}; --units changes that")
    return unit, 1.0


def motion_table(design: Design) -> Table:
    """One sweep of the input in 360 steps, in the task's units, with the crank at 1 rad/s."""
    linkage, (start, stop) = design.linkage, design.sweep
    pose = linkage.pose(np.linspace(start, stop, 361))
    crank = np.full(361, 1.0 if stop >= start else -1.0)
    coupler, rocker = (crank * ratio for ratio in linkage.speed_ratios(pose))
    pin_velocity = 1j * crank * (pose.crank_pin - linkage.crank_pivot)
    joints = {
        "crank_pin": (pose.crank_pin, pin_velocity),
        "rocker_pin": (pose.rocker_pin, 1j * rocker * (pose.rocker_pin - linkage.rocker_pivot)),
        "point": (pose.point, pin_velocity + 1j * coupler * (pose.point - pose.crank_pin)),
    }
    columns = {"time_s": np.abs(pose.psi - start)}
    links = {
        "crank": (pose.psi, crank),
        "coupler": (pose.theta, coupler),
        "rocker": (pose.phi, rocker),
    }
    for name, (angle, speed) in links.items():
        columns[f"{name}_deg"] = np.degrees(np.unwrap(angle) + linkage.gamma)
        columns[f"{name}_rad_per_s"] = speed
    columns["transmission_deg"] = pose.transmission_deg
    for name, (place, velocity) in joints.items():
        columns |= {f"{name}_x": place.real, f"{name}_y": place.imag}
        columns |= {f"{name}_vx": velocity.real, f"{name}_vy": velocity.imag}
    return Table(list(columns), np.column_stack(list(columns.values())).tolist(), digits=12)
