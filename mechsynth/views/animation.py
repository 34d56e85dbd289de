"""Saving a design's motion as a file that plays anywhere."""

from pathlib import Path

from mechsynth.files import write_atomically
from mechsynth.views.linkage_scene import linkage_scene
from mechsynth.views.steering_scene import steering_scene
from mechsynth.views.svg import animated_svg
from mechsynth_core.errors import InputError, require_path, require_type
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.steering import SteeringDesign


def save_animation(
    design: Design | FourBar | Linkage | SteeringDesign, path: str | Path, *, title: str = ""
) -> Path:
    """Write a self-animating SVG or a GIF, as the path's suffix says."""
    target = require_path("path", path)
    require_type("title", title, str | None, "text")
    if target.suffix.lower() not in (".svg", ".gif"):
        raise InputError(f"an animation is saved as .svg or .gif, not as {target.name}")
    if isinstance(design, SteeringDesign):
        scene = steering_scene(design, title)
    elif isinstance(design, Design | FourBar | Linkage):
        scene = linkage_scene(design, title)
    else:
        raise InputError(f"cannot animate a {type(design).__name__}: give one design")
    if isinstance(design, Design):
        design.task.refuse_to_overwrite(target)
    if target.suffix.lower() == ".svg":
        return write_atomically(target, animated_svg(scene))
    from mechsynth.views.raster import animated_gif  # matplotlib is slow to import

    return write_atomically(target, animated_gif(scene))
