"""A DE run in two variables as a scene, with a frame for each generation."""

from collections.abc import Callable, Sequence

import numpy as np
from contourpy import contour_generator

from mechsynth.views import scene as s
from mechsynth.views.chart import Chart
from mechsynth.views.scene import Scene, Shape, Style
from mechsynth_core.compiled import Floats


def population_scene(
    objective: Callable[[Floats], Floats],
    bounds: Sequence[tuple[float, float]],
    populations: Sequence[Floats],
) -> Scene:
    """The individuals on the objective's contours, beside the fall of the best and median cost."""
    landscape = Chart(0j, 6 + 6j, bounds[0], bounds[1])
    shapes, labels = landscape.axes("first variable", "second variable", 0.33)
    x, y = np.meshgrid(*(np.linspace(low, high, 80) for low, high in bounds))
    heights = objective(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
    contours = contour_generator(x, y, heights)
    for level in np.nanquantile(heights, [0.01, 0.04, 0.1, 0.2, 0.35, 0.55, 0.75, 0.9]):
        lines = (np.asarray(part).T for part in contours.lines(level))
        shapes += [s.line(Style(s.SKY, 0.9), landscape.place(*part)) for part in lines]

    costs = np.array([objective(population) for population in populations])
    best, generations = np.nanmin(costs, axis=1), np.arange(len(costs))
    logs = np.log10(np.maximum([best, np.nanmedian(costs, axis=1)], 1e-30))
    span = float(np.floor(logs.min())), float(np.floor(logs.max()) + 1)
    history = Chart(7.2 + 0j, 4.6 + 6j, (0, max(1, len(costs) - 1)), span)
    axes, titles = history.axes("generation", "log10 of cost: median, best (red)", 0.33)
    for color, curve in zip((s.RED, s.BLUE), history.place(generations, logs), strict=True):
        axes += [s.line(Style(color, 1.5), curve), s.moving(Style(color, 8), curve)]

    places = landscape.place(*np.moveaxis(np.array(populations), -1, 0))
    shapes += [
        *axes,
        Shape(Style(s.BLUE, 6), places[..., np.newaxis]),
        s.moving(Style(s.RED, 8), places[generations, np.nanargmin(costs, axis=1)]),
    ]
    captions = [f"generation {g}: best cost {cost:.3g}" for g, cost in enumerate(best)]
    return Scene(
        shapes, captions, "", labels + titles, poster=len(costs) // 5, frames_per_second=10
    )
