"""A design on one page."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from mechsynth.analysis.facts import design_facts
from mechsynth.model.bodies import is_actuated
from mechsynth.model.settings import Settings
from mechsynth.table import Table
from mechsynth.text import escape
from mechsynth.views import scene as s
from mechsynth.views.chart import Chart
from mechsynth.views.linkage_scene import COLOR_NAMES, link_colors, linkage_scene
from mechsynth.views.page import page
from mechsynth.views.svg import animated_svg
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design

TURN_AXIS = "turn of the crank since row 1 (°)"


def design_sheet(
    design: Design[Any], scene: s.Scene, settings: Settings, notes: list[str], more: str
) -> str:
    """`more` is HTML, for the sections that follow."""
    pictures = [replace(scene, title=""), _charts(design)]
    facts = design_facts(design, settings)
    lengths = []
    if isinstance(design.linkage, Linkage):  # a FourBar's facts already have its type and lengths
        pictures.insert(1, linkage_scene(design, psi=np.zeros(1), lettered=True))
        facts = {"type": design.type} | facts
        lengths = [(f"{a} to {b}, on {k}", d) for k, a, b, d in _distances(design.linkage)]
    return page(
        scene.title,
        f"<h1>{escape(scene.title)}</h1>\n{paragraphs([_key(design), *notes])}\n"
        f'<div class="sheet"><div>{"".join(map(animated_svg, pictures))}</div>'
        f"{Table(['', 'value'], [*facts.items(), *lengths])._repr_html_()}</div>{more}",
    )


def _distances(linkage: Linkage) -> Iterator[tuple[str, str, str, float]]:
    """Between any two holes of one link that carry a load."""
    for link in linkage.links:
        for a, b in combinations(linkage.hinges(link), 2):
            yield link, a, b, abs(linkage.joints[a] - linkage.joints[b])


def paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


def _key(design: Design[Any]) -> str:
    task = design.task
    named = {s.GREY: "grey", s.ORANGE: "orange"} | COLOR_NAMES
    colors = link_colors(design.as_linkage().linkage).items()
    key = (
        f"Lengths are in {task.units or 'the units of the task'}. Angles are measured counter-"
        f"clockwise from the x axis. Each link has a colour: "
        f"{', '.join(f'{link} is {named[color]}' for link, color in colors)}. The transmission "
        "angle is best at 90°. Near 0°, the linkage jams."
    )
    if is_actuated(design):
        key += " The actuator is black, with a thick body and a thin rod."
    if task.kind == "blank":
        return key
    return (
        f"This linkage was designed for a {task.kind} task with {len(task)} rows. {key} "
        "A red dot is a target point, and a purple stroke is a target angle."
    )


def _charts(design: Design) -> s.Scene:
    """The transmission angle over the sweep, above the error in each row."""
    start, stop = design.sweep
    pose = design.linkage.pose(np.linspace(start, stop, 181))
    turned = np.degrees(np.abs(pose.psi - start))
    upper = Chart(3.6j, 12 + 2.2j, (0, max(turned[-1], 1)), (0, 90))
    shapes, labels = upper.axes(TURN_AXIS, "transmission angle (°)", 0.3)
    shapes.append(s.line(s.Style(s.BLUE, 2), upper.place(turned, pose.transmission_deg)))

    task = design.task
    labels.append(s.Label("", -0.8 + 3.6j))  # room for the ticks' numbers
    if task.kind == "blank":
        return s.Scene(shapes, labels=labels)
    if task.has("x"):
        name, errors = "distance from the target", design.distances
        cells = [task.x]
    elif task.has("slider"):
        name, errors = "error of the slider", np.abs(design.slider_errors)
        cells = [task.slider]
    else:
        name, errors = "angle error (°)", np.degrees(np.abs(design.angle_errors))
        cells = [task.coupler_deg, task.rocker_deg]
    rows = 1 + np.nonzero(np.isfinite(cells))[1]
    lower = Chart(0j, 12 + 2.2j, (0, max(len(task) + 1, 6)), (0, 1.1 * errors.max() or 1))
    axes, titles = lower.axes("row of the task", name, 0.3)
    dots = s.strokes(s.Style(s.RED, 6), lower.place(rows, errors))
    return s.Scene([*shapes, *axes, dots], labels=labels + titles)
