"""The paper's explanatory figures, drawn from its text. The linkages in them are computed."""

import cmath
import math

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from mechsynth.paper.figures.annotate import angle, arrow, beside, canvas, dimension, guide, write
from mechsynth.views import scene as s
from mechsynth.views.linkage_scene import CURVE, linkage_scene
from mechsynth.views.plots.style import legend_below, styled
from mechsynth.views.raster import draw_shapes
from mechsynth.views.steering_scene import linkage_shapes, vehicle_shapes
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.kinematics.steering import WattSteering, tightest_turn


@styled
def flowchart_figure() -> Figure:
    figure, axes = canvas(4.6, 5.4)
    steps = [
        ("Initialise", "$m$ random vectors within the bounds; $g = 0$"),
        (
            "Mutate",
            r"$\mathbf{v}_i = \mathbf{x}_{r_0} + F\,(\mathbf{x}_{r_1} - \mathbf{x}_{r_2})$, "
            "with $F$ drawn from $[0, 1)$",
        ),
        ("Cross over", r"$u_i^j = v_i^j$ with chance $Cr$ or if $j = j_{rand}$, else $x_i^j$"),
        (
            "Select",
            r"$\mathbf{u}_i$ replaces $\mathbf{x}_i$ if $f(\mathbf{u}_i) \leq f(\mathbf{x}_i)$; "
            r"then $g \leftarrow g + 1$",
        ),
    ]
    box = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])

    def outline(center: complex, corners: np.ndarray, color: str) -> None:
        z = center + corners
        axes.fill(z.real, z.imag, fc=to_rgba(color, 0.12), ec=color, lw=1.1)

    for row, (name, rule) in enumerate(steps):
        center = -1.5j * row
        outline(center, 3.1 * box.real + 0.5j * box.imag, s.BLUE if row else s.GREEN)
        axes.text(0, center.imag + 0.2, name, weight="bold", ha="center", va="center")
        write(axes, center - 0.2j, rule, 9.5)
        arrow(axes, center - 0.5j, center - 1j)
    outline(-6.1j, np.array([-1.7, -0.6j, 1.7, 0.6j]), s.ORANGE)
    write(axes, -6.1j, r"$g = g_{max}$?", 10)
    draw_shapes(axes, [s.line(s.FIXED, [1.7 - 6.1j, 3.8 - 6.1j, 3.8 - 1.5j])])
    arrow(axes, 3.8 - 1.5j, 3.1 - 1.5j)
    write(axes, 2.1 - 5.9j, "no", 9)
    arrow(axes, -6.7j, -7.25j)
    write(axes, 0.35 - 6.95j, "yes", 9)
    outline(-7.6j, 1.9 * box.real + 0.35j * box.imag, s.GREEN)
    write(axes, -7.6j, "Return the best vector", 9.5)
    return figure


@styled
def notation_figure() -> Figure:
    figure, axes = canvas(6, 4.7)
    psi, gamma = 1.0, math.radians(17)
    linkage = FourBar(1.3, 1.2, 5, 2.1, 4.4, 3.7, 2.0, 1.7, gamma)
    shapes = linkage_scene(linkage, psi=np.array([psi])).shapes
    draw_shapes(axes, [shape for shape in shapes if shape.style != CURVE])
    pose = linkage.pose(psi)
    start, end, ground = linkage.crank_pivot, linkage.rocker_pivot, cmath.rect(1, gamma)
    crank_pin, rocker_pin, point = map(complex, (pose.crank_pin, pose.rocker_pin, pose.point))
    foot = crank_pin + linkage.rcx / linkage.r3 * (rocker_pin - crank_pin)

    for head, name in (1.3, "$x$"), (1.3j, "$y$"):
        arrow(axes, -0.4, head - 0.4)
        write(axes, 1.15 * head - 0.4, name)
    guide(axes, start, start + 2.2)
    guide(axes, crank_pin, crank_pin + 2.3 * ground)
    guide(axes, end, end + 1.3 * ground)
    angle(axes, start, 0, gamma, 1.7, r"$\gamma$", 0.22)
    angle(axes, start, gamma, gamma + psi, 0.8, r"$\psi$", 0.25)
    angle(axes, crank_pin, gamma, gamma + float(pose.theta), 1.5, r"$\theta$", 0.22)
    angle(axes, end, gamma, gamma + float(pose.phi), 0.7, r"$\phi$", 0.25)
    beside(axes, start, end, "$r_1$", -0.28)
    beside(axes, start, crank_pin, "$r_2$", 0.3)
    beside(axes, foot, rocker_pin, "$r_3$", -0.3)
    beside(axes, end, rocker_pin, "$r_4$", -0.3)
    side = 0.2 * (point - foot) / linkage.rcy
    arrow(axes, crank_pin + side, foot + side)
    beside(axes, (2 * crank_pin + foot) / 3 + side, foot + side, "$r_{cx}$", 0.22)
    arrow(axes, foot, point)
    beside(axes, foot, point, "$r_{cy}$", -0.3)
    write(axes, start - 0.85 + 0.1j, "$(x_0, y_0)$")
    write(axes, point - 0.22 + 0.22j, "$P$")
    legend_below(figure)
    return figure


@styled
def vehicle_figure(track: float, wheelbase: float, radius: float, ahead: float) -> Figure:
    figure, axes = canvas(6, 4)
    turn = tightest_turn(track, wheelbase, radius, ahead)
    rear = -1j * wheelbase
    center, mass = rear - turn.rear_radius, rear + 1j * ahead
    inner, outer = np.array([turn.inner]), np.array([turn.outer])
    draw_shapes(axes, vehicle_shapes(track, wheelbase, inner, outer))
    for kingpin, steer, name in (-track / 2, turn.inner, "i"), (track / 2, turn.outer, "o"):
        guide(axes, center, kingpin)
        guide(axes, kingpin + 0.55j, kingpin, kingpin + 0.55j * cmath.rect(1, steer))
        angle(axes, kingpin, math.pi / 2, math.pi / 2 + steer, 0.42, rf"$\delta_{name}$", 0.13)
    guide(axes, center, rear - track / 2)
    arrow(axes, center, mass)
    beside(axes, center, mass, "$R$", 0.1)
    draw_shapes(axes, [s.strokes(s.Style(s.RED, 8), [center, mass])])
    write(axes, center - 0.13, "$O$")
    write(axes, mass + 0.1 + 0.11j, "$C$")
    dimension(axes, center, rear, -0.35, "$R_1$", -0.1)
    dimension(axes, rear - track / 2, rear + track / 2, -0.65, "$w$", -0.09)
    dimension(axes, rear + track / 2, complex(track / 2), -0.6, "$l$", -0.09)
    dimension(axes, rear, mass, -track / 2 - 0.25, "$a$", -0.09)
    return figure


@styled
def watt_figure() -> Figure:
    figure, axes = canvas(6, 3.7)
    linkage = WattSteering(h=0.32, x=0.24, xi=math.radians(22))
    draw_shapes(axes, linkage_shapes(linkage, np.zeros(1)))
    pose = linkage.pose(0.0)
    kingpin = complex(linkage.track / 2)
    dimension(axes, -kingpin, kingpin, -0.24, "$w$", 0.03)
    dimension(axes, complex(pose.left_pin), complex(pose.right_pin), 0.07, "$x$", 0.03)
    dimension(axes, kingpin, kingpin + 1j * linkage.h, -0.14, "$h$", -0.03)
    guide(axes, complex(pose.right_tip), kingpin + 1j * linkage.h)
    guide(axes, -kingpin, -kingpin + 0.36j)
    angle(axes, -kingpin, math.pi / 2 - linkage.xi, math.pi / 2, 0.23, r"$\xi$", 0.04)
    for side, name in (-1, r"$\delta_1$"), (1, r"$\delta_2$"):
        write(axes, side * 0.6 - 0.1j, name)
    arrow(axes, -0.66 + 0.1j, -0.66 + 0.3j)
    write(axes, -0.66 + 0.34j, "forward", 9)
    legend_below(figure)
    return figure
