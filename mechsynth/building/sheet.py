"""A design on one page."""

import numpy as np

from mechsynth.search.solution import design_facts
from mechsynth.table import Table, escape
from mechsynth.views import scene as s
from mechsynth.views.chart import Chart
from mechsynth.views.fourbar_scene import fourbar_scene
from mechsynth.views.page import page
from mechsynth.views.svg import animated_svg
from mechsynth_core.tasks.design import Design


def design_sheet(design: Design, tolerance: float, title: str, note: str) -> str:
    task = design.task
    units = f"Lengths are in {task.units}" if task.units else "Lengths are in the task's own unit"
    facts = Table(["", "value"], design_facts(design, tolerance).items())
    return page(
        title,
        f"<h1>{escape(title)}</h1>\n<p>A {task.kind} task of {len(task)} rows. {escape(units)}, "
        "and directions are counter-clockwise from the x axis. The crank is orange, the coupler "
        "blue and the rocker green; targets are red and prescribed angles purple.</p>\n"
        f"<p>{escape(note)}</p>\n"
        f'<div class="sheet"><div>{animated_svg(fourbar_scene(design))}'
        f"{animated_svg(_charts(design))}</div>{facts._repr_html_()}</div>",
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
    if task.has("x"):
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
    labels.append(s.Label("", -0.8 + 0j))  # room for the ticks' numbers
    return s.Scene([*shapes, *axes, dots], labels=labels + titles)
