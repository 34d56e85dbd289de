"""Draw the glossary's picture from a computed four-bar: python tools/glossary_picture.py"""

import cmath
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mechsynth import FourBar
from mechsynth.views.scene import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED

PICTURE = Path(__file__).parents[1] / "docs/pictures/glossary.png"
LINKAGE = FourBar(x0=0, y0=0, r1=80, r2=28, r3=75, r4=62, rcx=48, rcy=36, gamma=0)
CRANK_ANGLE = math.radians(105)
POSE = LINKAGE.pose(CRANK_ANGLE)
WHOLE_TURN = LINKAGE.pose(np.linspace(0, math.tau, 361))


def line(axes: Axes, places, color: str, width: float = 1.2, style: str = "-") -> None:
    x, y = np.real(places), np.imag(places)
    axes.plot(x, y, color=color, linewidth=width, linestyle=style, solid_capstyle="round")


def dot(axes: Axes, place: complex, color: str = "white") -> None:
    axes.plot(place.real, place.imag, "o", color=INK, markerfacecolor=color, markersize=8)


def label(axes: Axes, text: str, place: complex, offset: complex, color: str = INK) -> None:
    """Write the text at an offset from a place, with a thin line to that place."""
    at = place + offset
    pointer = {"arrowstyle": "-", "color": color, "linewidth": 0.7, "shrinkB": 4}
    style = {"color": color, "fontsize": 12, "ha": "center", "va": "center"}
    axes.annotate(text, (place.real, place.imag), (at.real, at.imag), arrowprops=pointer, **style)


def draw_linkage(axes: Axes) -> None:
    plate = [POSE.crank_pin, POSE.rocker_pin, POSE.point, POSE.crank_pin]
    axes.fill(np.real(plate), np.imag(plate), color=BLUE, alpha=0.15)
    line(axes, WHOLE_TURN.point, RED)
    line(axes, [LINKAGE.crank_pivot, LINKAGE.rocker_pivot], GREY, 5)
    line(axes, plate, BLUE, 2)
    line(axes, [POSE.crank_pin, POSE.rocker_pin], BLUE, 5)
    line(axes, [LINKAGE.crank_pivot, POSE.crank_pin], ORANGE, 5)
    line(axes, [LINKAGE.rocker_pivot, POSE.rocker_pin], GREEN, 5)
    for pivot in (LINKAGE.crank_pivot, LINKAGE.rocker_pivot):
        support = pivot + np.array([0, -4 - 7j, 4 - 7j])
        axes.fill(support.real, support.imag, color=GREY)
        dot(axes, pivot)
    dot(axes, POSE.crank_pin)
    dot(axes, POSE.rocker_pin)
    dot(axes, POSE.point, RED)


def name_the_parts(axes: Axes) -> None:
    curve = WHOLE_TURN.point
    label(axes, "ground", (LINKAGE.crank_pivot + LINKAGE.rocker_pivot) / 2, -16j)
    label(axes, "crank", (LINKAGE.crank_pivot + POSE.crank_pin) / 2, -24 - 5j)
    label(axes, "coupler", 0.7 * POSE.crank_pin + 0.3 * POSE.rocker_pin, 8 - 22j)
    label(axes, "rocker", (LINKAGE.rocker_pivot + POSE.rocker_pin) / 2, 24)
    label(axes, "pivot", LINKAGE.crank_pivot, -17 - 14j)
    label(axes, "pivot", LINKAGE.rocker_pivot, 17 - 14j)
    label(axes, "joint", POSE.crank_pin, -22 + 4j)
    label(axes, "tracing point", POSE.point, -14 + 18j)
    label(axes, "the point's curve", curve[35], 32 + 16j, RED)

    along_coupler = cmath.phase(POSE.crank_pin - POSE.rocker_pin)
    angles = along_coupler + np.linspace(0, math.radians(POSE.transmission_deg), 41)
    arc = POSE.rocker_pin + 14 * np.exp(1j * angles)
    wedge = np.append(arc, POSE.rocker_pin)
    axes.fill(wedge.real, wedge.imag, color=PURPLE, alpha=0.6)
    label(axes, f"transmission\nangle, {POSE.transmission_deg:.0f}°", arc[22], -6 - 22j)


def show_the_other_branch(axes: Axes) -> None:
    other = replace(LINKAGE, branch=-LINKAGE.branch).pose(CRANK_ANGLE)
    line(axes, [other.crank_pin, other.rocker_pin], BLUE, 2, "--")
    line(axes, [other.rocker_pin, LINKAGE.rocker_pivot], GREEN, 2, "--")
    dot(axes, other.rocker_pin)
    label(axes, "the same dyad\non its other branch", other.rocker_pin, 50 - 5j)

    dyad = [POSE.crank_pin, POSE.rocker_pin, LINKAGE.rocker_pivot]
    marker_pen = {"color": "#f6ef8e", "linewidth": 18, "solid_capstyle": "round", "zorder": 0}
    axes.plot(np.real(dyad), np.imag(dyad), **marker_pen)
    label(axes, "dyad: two links\nand their joint", POSE.rocker_pin, 46 + 4j)


def show_the_extent(axes: Axes) -> None:
    paths = WHOLE_TURN.crank_pin, WHOLE_TURN.rocker_pin, WHOLE_TURN.point
    for path in paths[:2]:
        line(axes, path, GREY, 1, ":")
    places = np.concatenate([*paths, [LINKAGE.crank_pivot, LINKAGE.rocker_pivot]])
    left, right = places.real.min(), places.real.max()
    bottom, top = places.imag.min(), places.imag.max()
    assert right - left > top - bottom, "the arrow must lie along the longer side"
    axes.plot([left, right, right, left, left], [top, top, bottom, bottom, top], color=GREY, lw=0.8)
    axes.annotate("", (left, top + 5), (right, top + 5), arrowprops={"arrowstyle": "<->"})
    axes.text((left + right) / 2, top + 8, "extent", fontsize=12, ha="center", color=INK)


if __name__ == "__main__":
    figure = Figure((11, 5.1), layout="constrained")
    parts, ideas = figure.subplots(1, 2)
    for axes in (parts, ideas):
        axes.set(xlim=(-42, 128), ylim=(-50, 106), aspect="equal")
        axes.axis("off")
        draw_linkage(axes)
    name_the_parts(parts)
    show_the_other_branch(ideas)
    show_the_extent(ideas)
    figure.savefig(PICTURE, dpi=100)
