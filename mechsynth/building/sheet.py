"""A design on one page."""

from dataclasses import replace
from typing import Any

import numpy as np

from mechsynth.analysis.facts import design_facts
from mechsynth.table import Table, escape
from mechsynth.views import scene as s
from mechsynth.views.chart import Chart
from mechsynth.views.linkage_scene import COLOR_NAMES, link_colors, linkage_scene
from mechsynth.views.page import page
from mechsynth.views.svg import animated_svg
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design


def design_sheet(
    design: Design[Any], scene: s.Scene, tolerance: float, note: str, more: str
) -> str:
    """`more` is HTML, for the sections that follow."""
    task, linkage = design.task, design.as_linkage().linkage
    units = f"Lengths are in {task.units}" if task.units else "Lengths are in the task's own unit"
    asked = (
        "There is no task" if task.kind == "blank" else f"A {task.kind} task of {len(task)} rows"
    )
    colors = [
        f"{link} {COLOR_NAMES[color]}"
        for link, color in link_colors(linkage).items()
        if color in COLOR_NAMES
    ]
    pictures, facts = [replace(scene, title=""), _charts(design)], design_facts(design, tolerance)
    if isinstance(design.linkage, Linkage):
        pictures.insert(1, linkage_scene(design, psi=np.zeros(1), lettered=True))
        lengths = design.linkage.distances.items()
        facts = (
            {"type": design.type} | facts | {f"{a} to {b}, on {k}": d for (k, a, b), d in lengths}
        )
    key = (
        f"{asked}. {units}, and directions are counter-clockwise from the x axis. The links are: "
        f"{', '.join(['crank orange', *colors])}. Targets are red and prescribed angles purple."
    )
    return page(
        scene.title,
        f"<h1>{escape(scene.title)}</h1>\n<p>{escape(key)}</p>\n<p>{escape(note)}</p>\n"
        f'<div class="sheet"><div>{"".join(map(animated_svg, pictures))}</div>'
        f"{Table(['', 'value'], facts.items())._repr_html_()}</div>{more}",
    )


def _charts(design: Design) -> s.Scene:
    """The transmission angle over the sweep, above the error in each row."""
    start, stop = design.sweep
    pose = design.linkage.pose(np.linspace(start, stop, 181))
    turned = np.degrees(np.abs(pose.psi - start))
    upper = Chart(3.6j, 12 + 2.2j, (0, max(turned[-1], 1)), (0, 90))
    shapes, labels = upper.axes("crank's turn from row 1 (°)", "transmission angle (°)", 0.3)
    shapes.append(s.line(s.Style(s.BLUE, 2), upper.place(turned, pose.transmission_deg)))

    task = design.task
    labels.append(s.Label("", -0.8 + 3.6j))  # room for the ticks' numbers
    if task.kind == "blank":
        return s.Scene(shapes, labels=labels)
    if task.has("slider") and not task.has("x"):
        rows = np.flatnonzero(np.isfinite(task.slider))
        name, errors = "slider's error", np.abs(design.slider_errors)
    elif task.has("x"):
        name, rows, errors = (
            "distance from target",
            np.flatnonzero(np.isfinite(task.x)),
            design.distances,
        )
    else:
        rows = np.nonzero(np.isfinite([task.coupler_deg, task.rocker_deg]))[1]
        name, errors = "angle error (°)", np.degrees(np.abs(design.angle_errors))
    lower = Chart(0j, 12 + 2.2j, (0, max(len(task) + 1, 6)), (0, 1.1 * errors.max() or 1))
    axes, titles = lower.axes("row", name, 0.3)
    dots = s.strokes(s.Style(s.RED, 6), lower.place(rows + 1, errors))
    return s.Scene([*shapes, *axes, dots], labels=labels + titles)
