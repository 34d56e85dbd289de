"""Tasks to try on a blank canvas, in millimetres, each with its own options."""

from typing import Any, NamedTuple

import numpy as np

from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.sketching import sketched
from mechsynth.designer.state.step import Payload, Step
from mechsynth_core.compiled import Complexes
from mechsynth_core.tasks.task import Task

_TURN = np.linspace(0, 2 * np.pi, 400)


class Example(NamedTuple):
    task: Task
    title: str
    options: dict[str, Any]
    payload: Payload = Payload()

    def step(self) -> Step:
        brief = Brief.of(self.task, {"aim": "built", "kit": True} | self.options).with_options()
        return Step(brief, needs_search=True, payload=self.payload)


def _traced(line: Complexes) -> Task:
    points, _ = sketched(line)
    return Task(points.real, points.imag, units="mm")


def _heart() -> Complexes:
    height = np.array([13, -5, -2, -1]) @ np.cos(np.outer([1, 2, 3, 4], _TURN))
    return 3 * (16 * np.sin(_TURN) ** 3 + 1j * height)


EXAMPLES = {
    "heart": Example(_traced(_heart()), "A heart", {"mechanism": "six-bar", "between": "line"}),
    "figure eight": Example(
        _traced(50 * np.sin(_TURN) + 20j * np.sin(2 * _TURN)),
        "A figure eight",
        {"mechanism": "six-bar", "between": "line"},
    ),
    "walking foot": Example(
        Task([0, 20, 40, 60, 80, 84, 62, 30, 2], [0, 0, 0, 0, 0, 10, 24, 26, 12], units="mm"),
        "A walking leg",
        {"keep_in": "y=30:inf"},
    ),
    "lid": Example(
        Task([0, 50, 120], [0, 50, 60], coupler_deg=[0, 45, 90], units="mm"),
        "A chest's lid",
        {"linkage": "any", "pivots_in": "x=10:290,y=-160:-15", "keep_in": "x=0:inf"},
        Payload(length=300, newtons=5, is_weight=True),
    ),
    "hatch": Example(
        Task(actuator=[0, 230], rocker_deg=[0, 90], units="mm"),
        "A hatch on an actuator",
        {"actuator": "400:630", "angles": "world", "kit": None},
        Payload(length=800, newtons=200, is_weight=True),
    ),
}
