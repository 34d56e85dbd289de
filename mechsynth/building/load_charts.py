"""The part of the sheet that shows a design's speeds and forces."""

from itertools import cycle
from typing import Any

import numpy as np

from mechsynth.analysis.loads import Loads, checked_load
from mechsynth.table import escape
from mechsynth.views import scene as s
from mechsynth.views.chart import Chart
from mechsynth.views.linkage_scene import COLOR_NAMES
from mechsynth.views.svg import animated_svg
from mechsynth_core.compiled import Floats

# The advantage has no bound where the output stops, so its chart ends at so many times its least.
_HIGHEST_ADVANTAGE = 8


def load_section(loads: Loads, described: str) -> str:
    unit, output = loads.design.task.units or "units", loads.design.linkage.output
    charts = dict[str, dict[str, Floats]]()
    if joint := loads.worker:
        charts[f"speed of {joint} ({unit}/s)"] = {"": np.abs(loads.velocities[joint])}
        charts[f"acceleration of {joint} ({unit}/s²)"] = {"": np.abs(loads.accelerations[joint])}
    elif output:
        charts[f"speed of the {output} (rad/s)"] = {"": loads.spins[output]}
        charts[f"acceleration of the {output} (rad/s²)"] = {"": loads.spin_rates[output]}
    if charts:
        low = loads.advantage < _HIGHEST_ADVANTAGE * np.fmin.reduce(loads.advantage)
        charts["mechanical advantage"] = {"": np.where(low, loads.advantage, np.nan)}
    if any(np.nan_to_num(force).any() for force in loads.shears.values()):
        charts["crank torque (N·m)"] = {"": loads.crank_torque}
        most = sorted(loads.shears.items(), key=lambda pair: -np.nanmax(pair[1]))[:12]
        charts["pin forces (N)"] = _without_twins(dict(most))
    turned = np.degrees(abs(loads.pose.psi - loads.pose.psi[0]))
    pictures = "".join(animated_svg(_chart(turned, *each)) for each in charts.items())
    return (
        f"<h2>Loads</h2><p>{escape(described)} Inertia and friction are left out, so choose a "
        "motor with torque to spare. motion.csv has every step.</p>"
        f'<div class="sheet"><div>{pictures}</div>{loads.summary()._repr_html_()}</div>'
    )


def on_load(rpm: Any, force: Any, torque: Any) -> str:
    rpm, force, torque = checked_load(rpm, force, torque)
    said = f"The crank turns at a steady {rpm:.4g} rpm."
    if isinstance(force, complex):
        said += f" The force is {force.real:g} N in x and {force.imag:g} N in y."
    elif force is not None:
        said += f" A force of {force:g} N opposes the motion."
    return said + (
        "" if torque is None else f" The output bears {torque:g} N·m, counter-clockwise."
    )


def _without_twins(forces: dict[str, Floats]) -> dict[str, Floats]:
    """The two pins of a plain bar carry the same force, and get one curve."""
    groups = list[list[str]]()
    for joint, force in forces.items():
        twins = (g for g in groups if np.allclose(forces[g[0]], force, 1e-6, 0, equal_nan=True))
        if group := next(twins, None):
            group.append(joint)
        else:
            groups.append([joint])
    return {", ".join(group): forces[group[0]] for group in groups[: len(COLOR_NAMES)]}


def _chart(turned: Floats, title: str, curves: dict[str, Floats]) -> s.Scene:
    values = np.nan_to_num(list(curves.values()), posinf=0, neginf=0)
    low, high = min(1.1 * values.min(), 0), max(1.1 * values.max(), 0)
    chart = Chart(0j, 12 + 2.2j, (0, max(turned[-1], 1)), (low, high if high > low else 1))
    shapes, labels = chart.axes("crank's turn from row 1 (°)", title, 0.3)
    for k, ((name, curve), color) in enumerate(zip(curves.items(), cycle(COLOR_NAMES))):
        shapes.append(s.line(s.Style(color, 2), chart.place(turned, curve)))
        if name:
            key = 6 * (k % 2) - 1j * (1.1 + 0.35 * (k // 2))
            shapes.append(s.line(s.Style(color, 2), [key, key + 0.5]))
            labels.append(s.Label(name, key + 0.7, "start"))
    return s.Scene(shapes, labels=[*labels, s.Label("", -0.8 + 0j)])
