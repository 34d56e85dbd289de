"""`export`: everything that is needed to build one design, in a folder."""

from dataclasses import replace
from pathlib import Path

from mechsynth.building.blueprints import blueprint_dxf, blueprint_svg
from mechsynth.building.motion import motion_table
from mechsynth.building.parts import Stock, assembly, separate_links
from mechsynth.building.sheet import design_sheet
from mechsynth.files import write_together
from mechsynth.formats.common import quoted
from mechsynth.formats.design_file import read_solution, solution_json
from mechsynth.formats.units import DRAWN, LENGTHS, factor, unit_named
from mechsynth.notices import notice
from mechsynth.search.solution import Solution, as_solution, numbered
from mechsynth.views.linkage_scene import box_shapes, linkage_scene
from mechsynth.views.svg import animated_svg
from mechsynth_core.errors import (
    InputError,
    require_choice,
    require_flag,
    require_path,
    require_type,
)
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.kinematics.linkage import Linkage


def export(
    solution: Solution | FourBar | Linkage,
    folder: str | Path,
    *,
    design: int = 1,
    units: str | None = None,
    hole_diameter: float | None = None,
    link_width: float | None = None,
    title: str | None = None,
    gif: bool = False,
) -> list[Path]:
    """Write the design file, and drawings, motion and a sheet for one design, counted from 1.

    `units` (mm, cm, m, in or ft) is the unit of the drawings, `hole_diameter` and `link_width`.
    A task with a unit of its own is converted; the numbers of one without are taken to be in it.
    An earlier export in the folder is replaced whole.
    """
    solution = as_solution(solution)
    require_type("title", title, str | None, "text")
    chosen, task, out = numbered(solution, design), solution.task, require_path("folder", folder)
    unit, scale, scale_note = _drawing_unit(task.units, units)
    lettered, settings = isinstance(chosen.linkage, Linkage), solution.settings
    if title is None:
        title = chosen.type[:1].upper() + chosen.type[1:] if lettered else "Four-bar linkage"
    # A linkage without a task is drawn as it was described.
    posed = chosen.as_linkage(0 if lettered and task.kind == "blank" else None)
    stock = Stock.chosen(posed, scale, link_width, hole_diameter)
    scene = linkage_scene(chosen, title)
    boxes = box_shapes(scene, settings.keep_in, settings.keep_out, settings.pivots_in)
    scene = replace(scene, shapes=[*boxes, *scene.shapes])

    files: dict[str, str | bytes] = {"design.json": solution_json(solution)}
    for name, blueprint in (
        ("assembly", assembly(posed, stock, lettered)),
        ("links", separate_links(posed, stock, lettered)),
    ):
        files[f"{name}.dxf"] = blueprint_dxf(blueprint, unit)
        files[f"{name}.svg"] = blueprint_svg(blueprint, unit, title)
    files["motion.csv"] = motion_table(posed).to_csv()
    note = f"This is design {design} of {len(solution)} in design.json. {scale_note}"
    note += " Grey boxes are kept out of, and dashed ones hold the joints or pivots." * bool(boxes)
    files["sheet.html"] = design_sheet(chosen, scene, settings.tolerance, note)
    files["animation.svg"] = animated = animated_svg(scene)
    if gif := require_flag("gif", gif):
        from mechsynth.views.raster import animated_gif  # matplotlib is slow to import

        files["animation.gif"] = animated_gif(scene)

    # Nothing is written until everything is made and every target is known to be allowed.
    stored = _stored(out) if task.is_read_from(out / "design.json") else None
    for name in files:
        if name != "design.json" or stored is None:
            task.refuse_to_overwrite(out / name)
    if stored is not None and solution_json(stored) == files["design.json"]:
        del files["design.json"]  # it may hold its user's own notes
    outdated = not gif and _has_gif_of_another(out, animated)
    paths = write_together({out / name: content for name, content in files.items()})
    if outdated:
        (out / "animation.gif").unlink()
        notice("animation.gif was of an earlier export, and is removed; --gif writes a new one")
    return paths


def _stored(folder: Path) -> Solution | None:
    """None if design.json is some other kind of file, such as a list of points."""
    try:
        return read_solution(folder.resolve() / "design.json")
    except InputError:
        return None


def _has_gif_of_another(folder: Path, animated: str) -> bool:
    """A GIF beside no export of ours is not ours to remove."""
    svg, *others = (folder / name for name in ("animation.svg", "animation.gif", "sheet.html"))
    return all(path.is_file() for path in (svg, *others)) and svg.read_bytes() != animated.encode()


def _drawing_unit(given: str, wanted: str | None) -> tuple[str, float, str]:
    """The drawings' unit, the factor from the task's to it, and a sentence that says so."""
    own = unit_named(given)
    require_type("units", wanted, str | None, "text")
    unit = wanted or (own if own in DRAWN else "mm")
    require_choice("units", unit, DRAWN)
    if own == unit:
        return unit, 1.0, f"The drawings are in {unit}."
    if own in LENGTHS:
        scale = factor(own, unit)
        said = f"drawings are in {unit}, at 1 {own} = {scale:.6g} {unit}"
        guessed = f" (96 to the inch); reading the task with --scale 0.5{unit} makes it 0.5 {unit}"
        notice(f"the {said}{guessed * (own == 'px')}")
        return unit, scale, f"The {said}."
    said = f"drawings take the task's numbers as {unit}"
    if own or wanted is None:
        cause = f"the task's unit {quoted(own)} is not known" if own else "the task has no unit"
        notice(f"{cause}, so the {said}; --units changes that")
    return unit, 1.0, f"The {said}."
