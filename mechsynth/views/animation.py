"""Saving a design's motion as a file that plays anywhere."""

from pathlib import Path

from mechsynth.files import write_atomically
from mechsynth.model.solution import as_design
from mechsynth.views.linkage_scene import Shown, linkage_scene
from mechsynth.views.steering_scene import steering_scene
from mechsynth.views.svg import animated_svg
from mechsynth_core.errors import InputError, require_path, require_type
from mechsynth_core.tasks.steering import SteeringDesign


def save_animation(design: Shown | SteeringDesign, path: str | Path, *, title: str = "") -> Path:
    """Write a self-animating SVG or a GIF, as the path's suffix says."""
    target = require_path("path", path)
    require_type("title", title, str | None, "text")
    if target.suffix.lower() not in (".svg", ".gif"):
        raise InputError(f"an animation is saved as .svg or .gif, not as {target.name}")
    if isinstance(design, SteeringDesign):
        scene = steering_scene(design, title)
    else:
        design = as_design(design)
        design.task.refuse_to_overwrite(target)
        scene = linkage_scene(design, title)
    if target.suffix.lower() == ".svg":
        return write_atomically(target, animated_svg(scene))
    from mechsynth.views.raster import animated_gif  # matplotlib is slow to import

    return write_atomically(target, animated_gif(scene))
