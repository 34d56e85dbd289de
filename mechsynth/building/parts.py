"""What there is to build: the assembly, and the separate links with their holes, on layers."""

import cmath
import math
from dataclasses import dataclass, field

import numpy as np

from mechsynth.formats.common import notice
from mechsynth_core.errors import InputError, require_positive
from mechsynth_core.tasks.design import Design

# A vertex, and the bulge of the arc that leaves it: the tangent of a quarter of its angle.
Outline = list[tuple[complex, float]]


@dataclass
class Layer:
    outlines: list[Outline] = field(default_factory=list)
    lines: list[list[complex]] = field(default_factory=list)
    circles: list[tuple[complex, float]] = field(default_factory=list)
    labels: list[tuple[complex, float, str]] = field(default_factory=list)


Blueprint = dict[str, Layer]


@dataclass(frozen=True)
class Stock:
    """The links' width and their holes' diameter, and the factor from task units to theirs."""

    scale: float
    width: float
    hole: float

    @classmethod
    def chosen(
        cls, design: Design, scale: float, width: float | None, hole: float | None
    ) -> "Stock":
        shortest = scale * min(design.linkage.lengths)
        if hole is not None:
            hole = require_positive("hole_diameter", hole)
        if width is None:
            width = 2.5 * hole if hole else float(f"{0.4 * shortest:.2g}")
        width = require_positive("link_width", width)
        if width > 1000 * scale * max(design.linkage.lengths):
            raise InputError(f"links {width:g} wide would be far wider than long: check the unit")
        hole = hole or float(f"{0.4 * min(width, shortest):.2g}")
        if hole >= width:
            raise InputError(f"a hole of {hole:g} does not fit in a link {width:g} wide")
        if hole >= shortest:
            raise InputError(
                f"holes of {hole:g} would merge in the shortest link, {shortest:.4g} long"
            )
        return cls(scale, width, hole)


def assembly(design: Design, stock: Stock) -> Blueprint:
    """The linkage at its first row, in the task's coordinates."""
    linkage, scale = design.linkage, stock.scale
    pose = linkage.pose(design.psi[0])
    start, end = scale * linkage.crank_pivot, scale * linkage.rocker_pivot
    crank_pin, rocker_pin, point = (
        scale * complex(z) for z in (pose.crank_pin, pose.rocker_pin, pose.point)
    )
    tracer = [point] if design.task.has("x") else []
    links = {
        "GROUND": [start, end],
        "CRANK": [start, crank_pin],
        "COUPLER": [crank_pin, rocker_pin, *tracer],
        "ROCKER": [end, rocker_pin],
    }
    layers = {name: Layer([_outline(holes, stock.width / 2)]) for name, holes in links.items()}
    pins = [start, crank_pin, rocker_pin, end, *tracer]
    layers["PINS"] = Layer(circles=[(pin, stock.hole / 2) for pin in pins])
    if tracer:
        curve = scale * linkage.pose(np.linspace(*design.sweep, 361)).point
        targets = scale * design.task.points[np.isfinite(design.task.x)]
        radius = scale * (design.task.size or linkage.r2) / 100
        layers["COUPLER_CURVE"] = Layer(lines=[curve.tolist()])
        layers["TARGETS"] = Layer(circles=[(target, radius) for target in targets.tolist()])
    return layers


def separate_links(design: Design, stock: Stock) -> Blueprint:
    """The four links, laid flat one above another. Only LABELS is not for cutting."""
    linkage, radius = design.linkage, stock.width / 2
    layers, floor, labels = Blueprint(), 0.0, Layer()
    for name, length in zip(("GROUND", "CRANK", "COUPLER", "ROCKER"), linkage.lengths, strict=True):
        holes = [0j, complex(stock.scale * length)]
        drilled = len(holes)
        if name == "COUPLER" and design.task.has("x"):
            holes.append(stock.scale * complex(linkage.rcx, linkage.rcy))
            if min(abs(holes[2] - pin) for pin in holes[:2]) > stock.hole:
                drilled += 1
            else:
                notice("the coupler point gets no hole of its own: it would run into a pin's")
        shift = complex(
            radius - min(z.real for z in holes), floor + radius - min(z.imag for z in holes)
        )
        holes = [hole + shift for hole in holes]
        circles = [(hole, stock.hole / 2) for hole in holes[:drilled]]
        layers[name] = Layer([_outline(holes, radius)], circles=circles)
        top = max(hole.imag for hole in holes) + radius
        height = max(0.3 * stock.width, stock.scale * max(linkage.lengths) / 50)
        labels.labels.append(
            (1j * (top + height / 2), height, f"{name.lower()} {stock.scale * length:.6g}")
        )
        floor = top + 2.5 * height
    return layers | {"LABELS": labels}


def _outline(holes: list[complex], radius: float) -> Outline:
    """The taut band around discs at two or three holes, counter-clockwise."""
    corners = list(holes)
    if len(corners) == 3:
        a, b, c = corners
        area = ((b - a).conjugate() * (c - a)).imag
        if abs(area) < 1e-9 * abs(b - a) ** 2:
            corners = list(max([(a, b), (a, c), (b, c)], key=lambda pair: abs(pair[0] - pair[1])))
        elif area < 0:
            corners.reverse()
    outline = []
    for k, corner in enumerate(corners):
        arriving = cmath.phase(corner - corners[k - 1]) - math.pi / 2
        leaving = cmath.phase(corners[(k + 1) % len(corners)] - corner) - math.pi / 2
        bulge = math.tan((leaving - arriving) % math.tau / 4)
        outline += [
            (corner + cmath.rect(radius, arriving), bulge),
            (corner + cmath.rect(radius, leaving), 0.0),
        ]
    return outline
