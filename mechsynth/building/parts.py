"""What there is to build: the assembly, and the separate links with their holes, on layers."""

import re
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from mechsynth.building.outlines import Outline, band
from mechsynth.model.bodies import corners, distance_to, slot_ends, traces
from mechsynth.notices import notice
from mechsynth.table import printable
from mechsynth.views import scene
from mechsynth.views.linkage_scene import link_colors
from mechsynth_core.compiled import Complexes
from mechsynth_core.errors import InputError, require_positive
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design

# Laser software takes these colours for cutting and for engraving.
CUT, ENGRAVE = "#ff0000", "#0000ff"
_OTHER_LAYERS = ("PINS", "COUPLER_CURVE", "TARGETS", "LABELS")


@dataclass
class Layer:
    color: str = scene.INK
    outlines: list[Outline] = field(default_factory=list)
    lines: list[list[complex]] = field(default_factory=list)
    circles: list[tuple[complex, float]] = field(default_factory=list)
    labels: list[tuple[complex, float, str]] = field(default_factory=list)
    marks: list[tuple[str, list[Complexes]]] = field(default_factory=list)  # text, as its outlines


Blueprint = dict[str, Layer]


@dataclass(frozen=True)
class Stock:
    """The links' width and their holes' diameter, and the factor from task units to theirs."""

    scale: float
    width: float
    hole: float

    @classmethod
    def chosen(
        cls, design: Design[Linkage], scale: float, width: float | None, hole: float | None
    ) -> "Stock":
        bodies = corners(design.linkage, design.sweep, False).values()
        spans = [max(abs(a - b) for a in body for b in body) for body in bodies]
        shortest = scale * min(filter(None, spans), default=max(design.linkage.lengths))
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


def assembly(design: Design[Linkage], stock: Stock, lettered: bool) -> Blueprint:
    """The linkage in its own pose, in the task's coordinates."""
    linkage, scale, tracing = design.linkage, stock.scale, traces(design)
    layers, bodies = Blueprint(), corners(linkage, design.sweep, tracing)
    for link, (name, layer) in _link_layers(linkage).items():
        layer.outlines = [band([scale * z for z in bodies[link]], stock.width / 2)]
        layer.outlines += [
            band([scale * z for z in run], stock.hole / 2) for run in _slots(design, link)
        ]
        layers[name] = layer
    pinned = {joint for link in linkage.links for joint in linkage.pins(link)}
    pins = {
        name: scale * at
        for name, at in linkage.joints.items()
        if tracing or name in pinned or name != linkage.point
    }
    layers["PINS"] = Layer(circles=[(pin, stock.hole / 2) for pin in pins.values()])
    if tracing:
        curve = scale * linkage.pose(np.linspace(*design.sweep, 361)).point
        targets = scale * design.task.points[np.isfinite(design.task.x)]
        radius = scale * (design.task.size or min(linkage.lengths)) / 100
        layers["COUPLER_CURVE"] = Layer(scene.SKY, lines=[curve.tolist()])
        layers["TARGETS"] = Layer(scene.RED, circles=[(at, radius) for at in targets.tolist()])
    if lettered:
        layers["LABELS"] = Layer(labels=_letters(pins, stock, _text_height(linkage, stock)))
    return layers


def separate_links(design: Design[Linkage], stock: Stock, lettered: bool) -> Blueprint:
    """The links, laid flat one above another. Only LABELS is not for cutting."""
    linkage, radius, tracing = design.linkage, stock.width / 2, traces(design)
    layers, floor, labels = Blueprint(), 0.0, Layer()
    bodies, height = corners(linkage, design.sweep, tracing), _text_height(linkage, stock)
    for link, (name, layer) in _link_layers(linkage).items():
        pins, span = linkage.pins(link), linkage.span(link)
        flat = stock.scale * abs(span) / span
        body = [flat * (z - linkage.joints[pins[0]]) for z in bodies[link]]
        lift = complex(
            radius - min(z.real for z in body), floor + radius - min(z.imag for z in body)
        )
        shift = lift - flat * linkage.joints[pins[0]]
        joints = dict.fromkeys([*pins, *linkage.links[link] * tracing])
        holes = {joint: flat * linkage.joints[joint] + shift for joint in joints}
        runs = [[flat * z + shift for z in run] for run in _slots(design, link)]
        for (a, at), (b, other) in combinations(holes.copy().items(), 2):
            if abs(at - other) <= stock.hole and b not in pins and holes.pop(b, None) is not None:
                notice(f"the {link}'s point gets no hole of its own: it would run into a pin's")
            elif abs(at - other) <= stock.hole and b in pins:
                notice(
                    f"the holes {a} and {b} run into each other in {link}; --max-ratio parts them"
                )
        for joint, at in holes.items():
            if any(distance_to(at, run) <= stock.hole for run in runs):
                notice(f"the hole {joint} runs into the slot in {link}: choose a smaller one")
        layer.outlines = [band([z + lift for z in body], radius)]
        layer.outlines += [band(run, stock.hole / 2) for run in runs]
        layer.circles, layers[name] = [(at, stock.hole / 2) for at in holes.values()], layer
        top = max(z.imag for z in body) + lift.imag + radius
        length = f" {stock.scale * abs(span):.6g}" if len(pins) > 1 else ""
        labels.labels.append((1j * (top + height / 2), height, _one_line(link) + length))
        labels.labels += _letters(holes, stock, 0.7 * height) if lettered else []
        floor = top + 2.5 * height
    return layers | {"LABELS": labels}


def _link_layers(linkage: Linkage) -> dict[str, tuple[str, Layer]]:
    """An empty layer for each link, under a name that DXF and SVG both allow."""
    layers, taken = {}, set(_OTHER_LAYERS)
    for link, color in link_colors(linkage).items():
        name = re.sub(r"[^A-Z0-9]|^(?=\d)", "_", link.upper())[:60]
        while name in taken:
            name += "_"
        taken.add(name)
        layers[link] = name, Layer(color)
    return layers


def _slots(design: Design[Linkage], link: str) -> list[list[complex]]:
    runs = zip(design.linkage.slides, slot_ends(design.linkage, design.sweep), strict=True)
    return [ends for slide, ends in runs if slide.link == link]


def _text_height(linkage: Linkage, stock: Stock) -> float:
    return max(0.3 * stock.width, stock.scale * max(linkage.lengths) / 50)


def _letters(
    holes: dict[str, complex], stock: Stock, height: float
) -> list[tuple[complex, float, str]]:
    beside = 0.7 * stock.hole - 0.5j * height
    return [(at + beside, height, _one_line(name)) for name, at in holes.items()]


def _one_line(name: str) -> str:
    return " ".join(printable(name).split())
