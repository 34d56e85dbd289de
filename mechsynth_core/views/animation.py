"""Saving a design's motion as a file that plays anywhere."""

from pathlib import Path

from mechsynth_core.errors import InputError, require_path, require_type
from mechsynth_core.files import write_atomically
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.synthesis.design import Design
from mechsynth_core.synthesis.steering import SteeringDesign
from mechsynth_core.views.fourbar_scene import fourbar_scene
from mechsynth_core.views.steering_scene import steering_scene
from mechsynth_core.views.svg import animated_svg


def save_animation(
    design: Design | FourBar | SteeringDesign, path: str | Path, *, title: str = ""
) -> Path:
    """Write a self-animating SVG or a GIF, as the path's suffix says."""
    target = require_path("path", path)
    require_type("title", title, str | None, "text")
    if target.suffix.lower() not in (".svg", ".gif"):
        raise InputError(f"an animation is saved as .svg or .gif, not as {target.name}")
    if isinstance(design, SteeringDesign):
        scene = steering_scene(design, title)
    elif isinstance(design, Design | FourBar):
        scene = fourbar_scene(design, title)
    else:
        raise InputError(f"cannot animate a {type(design).__name__}: give one design")
    if isinstance(design, Design):
        design.task.refuse_to_overwrite(target)
    if target.suffix.lower() == ".svg":
        return write_atomically(target, animated_svg(scene))
    from mechsynth_core.views.raster import animated_gif  # matplotlib is slow to import

    return write_atomically(target, animated_gif(scene))
