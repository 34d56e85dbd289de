"""Figures of designs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from mechsynth.analysis.answer import link_count
from mechsynth.analysis.forces.results import Loads
from mechsynth.views import linkage_scene as drawn
from mechsynth.views.plots.style import legend_below, panels, styled
from mechsynth.views.raster import draw_shapes
from mechsynth.views.steering_scene import linkage_shapes
from mechsynth_core.errors import InputError, require_choice, require_type
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.steering import SteeringDesign

# What designers customarily ask for.
GOOD_TRANSMISSION_DEG = 40
_GOOD_LABEL = f"customary least angle, {GOOD_TRANSMISSION_DEG}°"
_GOOD: dict[str, Any] = {"color": "k", "ls": "--", "lw": 0.9, "label": _GOOD_LABEL}
_PATH_STYLES = drawn.CURVE, drawn.DRAWN, drawn.TARGET, drawn.ERROR
_SMALL_TARGET = replace(drawn.TARGET, width=3.5)


@styled
def design_figure(design: Design, row: int = 1) -> Figure:
    """The mechanism as it meets one row, and a close-up of its path with the targets numbered."""
    figure, (whole, close) = panels(3.6, 2, width_ratios=(1.7, 1))
    shapes = drawn.linkage_scene(design, psi=np.array([design.psi[row - 1]])).shapes
    draw_shapes(whole, shapes)
    draw_shapes(close, [shape for shape in shapes if shape.style in _PATH_STYLES])
    _number_targets(close, design)
    _number_angle_marks(whole, design)
    close.margins(0.12)
    for axes, title in (whole, f"(a) the mechanism at row {row}"), (close, "(b) its path"):
        axes.set(xlabel="$x$", ylabel="$y$", title=title)
        axes.set_aspect("equal", "datalim")
    legend_below(figure)
    return figure


@styled
def mechanisms_figure(designs: Mapping[str, Design]) -> Figure:
    """Each mechanism at row 1, above a close-up of its path."""
    figure = Figure((7, 4.8), layout="constrained")
    grid = figure.subplots(2, len(designs), squeeze=False)
    for (name, design), (whole, close) in zip(designs.items(), grid.T, strict=True):
        shapes = drawn.linkage_scene(design, psi=np.array(design.psi[:1])).shapes
        shapes = [replace(s, style=_SMALL_TARGET) if s.style == drawn.TARGET else s for s in shapes]
        draw_shapes(whole, shapes)
        draw_shapes(close, [s for s in shapes if s.style in (*_PATH_STYLES, _SMALL_TARGET)])
        whole.set_title(name)
        for axes in (whole, close):
            axes.set_aspect("equal", "datalim")
    return figure


@styled
def links_figure(designs: Mapping[str, Sequence[Design]]) -> Figure:
    """For each task, the RMS distance of its designs against their number of links."""
    figure, (axes,) = panels(2.8, width=5.5)
    for name, each in designs.items():
        links = [link_count(design) for design in each]
        axes.semilogy(links, [100 * plotted_error(d) / d.task.size for d in each], "o-", label=name)
    axes.set(xlabel="links", ylabel="RMS distance (% of the size)", xticks=(4, 6, 8))
    return _finished(figure, axes)


def _finished(figure: Figure, chart: Axes) -> Figure:
    chart.grid()
    legend_below(figure)
    return figure


def _write_row(axes: Axes, place: complex, row: int) -> None:
    text = axes.text(place.real, place.imag, str(row + 1), ha="center", va="center", size=7)
    text.set_path_effects([withStroke(linewidth=2.5, foreground="white")])  # clear of any line


def _number_targets(axes: Axes, design: Design) -> None:
    """Put each number on the side of its target that is furthest from everything else."""
    task, turn = design.task, np.linspace(*design.sweep, 400)
    curve = design.linkage.pose(turn, strict=False).point
    taken = np.concatenate([task.points, curve])
    taken = taken[np.isfinite(taken)]
    around = 0.065 * np.ptp([taken.real, taken.imag], axis=1).max() * np.exp(0.39j * np.arange(16))
    for row in np.flatnonzero(np.isfinite(task.x)):
        places = task.points[row] + around
        others = taken[taken != task.points[row]]
        place = places[np.abs(places[:, np.newaxis] - others).min(axis=1).argmax()]
        _write_row(axes, place, int(row))
        taken = np.append(taken, place)


def _number_angle_marks(axes: Axes, design: Design) -> None:
    """Beyond each tick, or before it if the last number is in the way."""
    reach = drawn.MARK * np.hypot(*axes.dataLim.size)
    for tails, directions in drawn.angle_marks(design, reach):
        last = np.inf
        for row in np.flatnonzero(np.isfinite(directions)):
            place = tails[row] + (abs(directions[row]) + 0.7) * reach * np.sign(directions[row])
            if abs(place - last) < reach:
                place = tails[row] - 0.7 * reach * directions[row]
            _write_row(axes, place, int(row))
            last = place


@styled
def transmission_figure(designs: Mapping[str, Design]) -> Figure:
    figure, (axes,) = panels(2.5)
    psi = np.arange(361)
    for name, design in designs.items():
        pose = design.linkage.pose(np.radians(psi), strict=False)
        axes.plot(psi, pose.transmission_deg, label=name)
    axes.axhline(GOOD_TRANSMISSION_DEG, **_GOOD)
    axes.set(xlabel=r"crank angle $\psi$ (°)", ylabel="transmission angle (°)")
    axes.set(xlim=(0, 360), ylim=(0, 92), xticks=range(0, 361, 60), yticks=range(0, 91, 10))
    return _finished(figure, axes)


@styled
def steering_figure(designs: Mapping[str, SteeringDesign], turn_deg: float = 25) -> Figure:
    """The first design, straight ahead and turned, beside the error of each."""
    figure = Figure((7, 4.5), layout="constrained")
    axes = figure.subplot_mosaic(
        [["straight", "error"], ["turned", "error"]],
        width_ratios=(1.1, 1),
        gridspec_kw={"hspace": 0.06, "wspace": 0.06},
    )
    linkage = next(iter(designs.values())).linkage
    shapes = linkage_shapes(linkage, np.radians([0, turn_deg]))
    titles = {"straight": "(a) straight ahead", "turned": rf"(b) $\delta_1$ = {turn_deg:g}°"}
    for frame, (name, title) in enumerate(titles.items()):
        draw_shapes(axes[name], shapes, frame)
        limits = linkage.track * np.array([(-0.68, 0.68), (-0.22, 0.46)])
        axes[name].set(
            title=title, aspect="equal", xlim=limits[0], ylim=limits[1], ylabel="$y$ (m)"
        )
    axes["straight"].tick_params(labelbottom=False)
    axes["turned"].set_xlabel("$x$ (m)")
    for (name, design), line in zip(designs.items(), ("k-", "C1--", "k:"), strict=False):
        axes["error"].plot(np.degrees(design.delta1), np.degrees(design.errors), line, label=name)
    axes["error"].set(
        title="(c) error", xlabel=r"$\delta_1$ (°)", ylabel=r"$\delta_2-\delta_{ack}$ (°)"
    )
    return _finished(figure, axes["error"])


def plotted_error(design: Design) -> float:
    return (design.max_angle_error_deg if design.rms_error is None else design.rms_error) or 0.0


@styled
def trade_off_figure(designs: Sequence[Design], against: str = "transmission") -> Figure:
    """Each design's error against its worst transmission angle, or against its "size"."""
    require_choice("against", against, ("transmission", "size"))
    figure, (axes,) = panels(2.8, width=5.5)
    by_distance = all(design.rms_error is not None for design in designs)
    errors = [plotted_error(design) for design in designs]
    axes.set_ylabel("RMS distance" if by_distance else "largest angle error (°)")
    if against == "size":
        unit = f" ({designs[0].task.units})" if designs and designs[0].task.units else ""
        axes.plot([design.extent for design in designs], errors, "o-")
        axes.set(
            xlabel=f"extent{unit}", xlim=(0, None), ylabel=axes.get_ylabel() + unit * by_distance
        )
        axes.set_yscale("log" if min(errors, default=0) > 0 else "linear")
        axes.grid()
        return figure
    axes.plot([design.transmission_deg for design in designs], errors, "o-")
    axes.axvline(GOOD_TRANSMISSION_DEG, **_GOOD)
    top = 1.1 * max(errors, default=0) or 1
    axes.set(xlabel="worst transmission angle (°)", xlim=(0, 90), ylim=(0, top))
    return _finished(figure, axes)


@styled
def actuator_figure(result: Loads) -> Figure:
    """From `loads`: the actuator's force, leverage ratio and transmission angle over its stroke."""
    require_type("result", result, Loads, "what loads returns")
    if not (drive := result.actuator):
        raise InputError("the design has no actuator")
    curves, unit = drive.curves(), result.design.task.units
    figure, charts = panels(2.4, len(curves))
    for axes, (title, values) in zip(charts, curves.items(), strict=True):
        axes.plot(abs(drive.length - drive.length[0]), values)
        axes.axhline(0, color="none")  # a scale that includes 0 does not magnify a small change
        axes.set(title=title, xlabel="actuator's travel" + f" ({unit})" * bool(unit))
        axes.grid()
    return figure
