"""Tasks to try on a blank canvas, in millimetres, each with its own options."""

from typing import Any

import numpy as np

from mechsynth.designer.state.sketching import sketched
from mechsynth_core.compiled import Complexes
from mechsynth_core.tasks.task import Task

_TURN = np.linspace(0, 2 * np.pi, 400)


def _traced(line: Complexes) -> Task:
    points, _ = sketched(line)
    return Task(points.real, points.imag, units="mm")


def _heart() -> Complexes:
    height = np.array([13, -5, -2, -1]) @ np.cos(np.outer([1, 2, 3, 4], _TURN))
    return 3 * (16 * np.sin(_TURN) ** 3 + 1j * height)


EXAMPLES: dict[str, tuple[Task, dict[str, Any]]] = {
    "walking foot": (
        Task([0, 20, 40, 60, 80, 84, 62, 30, 2], [0, 0, 0, 0, 0, 10, 24, 26, 12], units="mm"),
        {"mechanism": "four-bar", "keep_in": "y=30:inf"},
    ),
    "heart": (_traced(_heart()), {"mechanism": "six-bar"}),
    "figure eight": (
        _traced(50 * np.sin(_TURN) + 20j * np.sin(2 * _TURN)),
        {"mechanism": "four-bar"},
    ),
    "lid, in four poses": (
        Task([0, 10, 60, 140], [0, 70, 130, 160], coupler_deg=[0, -10, -35, -70], units="mm"),
        {"mechanism": "four-bar", "linkage": "any", "pivots_in": "x=-100:200,y=-150:-10"},
    ),
}
