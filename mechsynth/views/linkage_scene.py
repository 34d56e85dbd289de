"""Any linkage's design as a scene."""

import cmath
import math
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from typing import Any, TypeAlias

import numpy as np

from mechsynth.model.bodies import corners, hull, is_actuated, slot_ends, traces
from mechsynth.model.solution import as_design
from mechsynth.views import scene as s
from mechsynth.views.scene import Label, Scene, Shape, Style
from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.dyads import CRANK, GROUND
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.kinematics.linkage import Linkage, LinkagePose
from mechsynth_core.tasks.design import Design, headings

Shown: TypeAlias = Design[Any] | FourBar | Linkage
FRAMES = 144
MARK = 0.022  # the size of ticks and ground marks, as a share of the drawing's diagonal
CURVE, TRACER = Style(s.BLUE, 1.5, legend="coupler curve"), Style(s.BLUE, 9)
TARGET, ERROR = Style(s.RED, 6, legend="target"), Style(s.INK, 1.3, legend="error")
POSE, DRAWN = Style(s.PURPLE, 1.8, legend="prescribed angle"), Style(s.RED, 0.8, legend="drawing")
_BLOCK, _KEPT_OUT = Style(s.INK, 1.1, fill=0.25), Style(s.GREY, 0.8, fill=0.25)
POINTER = Style(s.PURPLE, 4)
_ROD, _CYLINDER = Style(s.INK, 2.2), Style(s.INK, 7.5, legend="actuator")
_KEPT_IN, _PIVOTS_IN = Style(s.GREEN, 1, dashed=True), Style(s.INK, 0.8, dashed=True)
COLOR_NAMES = {
    s.BLUE: "blue", s.GREEN: "green", s.VIOLET: "violet", s.SKY: "light blue",
    s.BROWN: "brown", s.OLIVE: "olive",
}  # fmt: skip


def link_colors(linkage: Linkage) -> dict[str, str]:
    others = [link for link in linkage.links if link not in (GROUND, CRANK)]
    return {GROUND: s.GREY, CRANK: s.ORANGE} | dict(zip(others, cycle(COLOR_NAMES)))


def crank_angles(design: Design[Any], start: float = 0.0) -> Floats:
    """psi in each frame: a turn from the first row (and `start` on), or to and fro."""
    phase = np.arange(FRAMES) / FRAMES
    first, last = design.sweep
    if design.rocking:
        return first + (last - first) * (1 - np.cos(math.tau * phase)) / 2
    return first + start + (last - first) * phase


def _drawable(linkage: FourBar | Linkage) -> tuple[Linkage, float]:
    """The Linkage to draw, and the crank angle of its pose. A four-bar may have only a crank."""
    if isinstance(linkage, Linkage):
        return linkage, 0.0
    psi = np.linspace(0, math.pi, 181)
    best = psi[np.nan_to_num(linkage.pose(psi, strict=False).transmission_deg).argmax()]
    with suppress(InputError):
        return linkage.as_linkage(best), float(best)
    pivot, pin = linkage.crank_pivot, cmath.rect(linkage.r2, linkage.gamma)
    joints = {"crank_pivot": pivot, "crank_pin": pivot + pin, "rocker_pivot": linkage.rocker_pivot}
    links = {GROUND: ("crank_pivot", "rocker_pivot"), CRANK: ("crank_pivot", "crank_pin")}
    return Linkage(joints, links), 0.0


def linkage_scene(
    shown: Shown, title: str = "", psi: Floats | None = None, lettered: bool = False
) -> Scene:
    """`lettered` names the joints where they are in the first frame."""
    design = as_design(shown)
    psi = crank_angles(design) if psi is None else psi
    scene = _machine_scene(design, psi)
    pose = design.linkage.pose(psi, strict=False)
    inputs = [f"ψ = {round(math.degrees(angle)) % 360}°" for angle in psi]
    if is_actuated(design):
        inputs = [f"actuator's length {length:.4g}" for length in pose.actuator_length]
    captions = [
        f"{said}: " + (f"transmission angle {mu:.0f}°" if math.isfinite(mu) else "cannot assemble")
        for said, mu in zip(inputs, pose.transmission_deg, strict=True)
    ]
    return replace(scene, captions=captions, title=title, labels=scene.labels if lettered else [])


def quick_scene(design: Design[Any], psi: Floats) -> Scene:
    """Only the linkage, and its curve through these frames. It takes half as long to make."""
    return _machine_scene(design, psi, is_quick=True)


def _machine_scene(design: Design[Any], psi: Floats, is_quick: bool = False) -> Scene:
    """Without the captions, and with a label at each joint."""
    linkage, zero = _drawable(design.linkage)
    pose = linkage.pose(psi - zero, strict=False)
    sweep = design.sweep[0] - zero, design.sweep[1] - zero
    tracing = traces(design) and linkage.point is not None
    held = {joint for link in linkage.links for joint in linkage.hinges(link)}
    held |= {slide.joint for slide in linkage.slides}
    pins = [joint for joint in linkage.joints if joint in held]
    handles = {name: pose.joints[name] for name in linkage.joints if tracing or name in pins}
    first_two = list(linkage.joints.values())[:2]  # in case no frame assembles
    low, high = s.bounding_box(np.concatenate([*handles.values(), first_two]))
    mark = MARK * abs(high - low)

    pivots = [linkage.joints[joint] for joint in linkage.links[GROUND]]
    shapes = [s.line(s.GUIDE, pivots)] if len(pivots) > 1 else []
    shapes += [part for pivot in pivots for part in s.ground_mark(pivot, mark)]
    plates, bars = _link_shapes(pose, sweep, tracing)
    if tracing:
        traced = pose if is_quick else linkage.pose(np.linspace(*sweep, 481), strict=False)
        plates.append(s.line(CURVE, np.append(traced.point, traced.point[: int(is_quick)])))
    shapes += [*plates, *bars, *_slide_shapes(pose, sweep, mark), *_actuator_shapes(pose, sweep)]
    shapes += s.pins(*(pose.joints[joint] for joint in pins))
    if design.angles == "free" and not is_quick:
        shapes += _pointer_shapes(design, psi, 4 * mark)
    if tracing:
        shapes.append(s.moving(TRACER, pose.point))
    if is_quick:
        return Scene(shapes, handles=handles)
    shapes += _task_shapes(design, mark)
    labels = [Label(name, at[0] + mark * (0.9 + 0.9j), "start") for name, at in handles.items()]
    return Scene(shapes, labels=labels, handles=handles)


def _link_shapes(
    pose: LinkagePose, sweep: tuple[float, float], tracing: bool
) -> tuple[list[Shape], list[Shape]]:
    """A thin plate over each link's corners, and a thick bar round its pins; the crank's on top."""
    linkage = pose.linkage
    plates, bars = [], []
    whole, pinned = corners(linkage, sweep, tracing), corners(linkage, sweep, False)
    width = 4.5 if len(linkage.links) <= 4 else 3.0
    for link, color in reversed(link_colors(linkage).items()):
        if link == GROUND:
            continue
        frame, ring = pose.frames[link], hull(pinned[link])
        if len(whole[link]) > 2 or len(ring) < 2:
            outline = (frame(z) for z in hull(whole[link]))
            plates.append(s.moving(Style(color, 1.2, fill=0.13), *outline))
        if len(ring) > 2:
            ring.append(ring[0])
        bars.append(s.moving(Style(color, width, legend=link), *(frame(z) for z in ring)))
    return plates, bars


def _slide_shapes(pose: LinkagePose, sweep: tuple[float, float], mark: float) -> list[Shape]:
    shapes, linkage = [], pose.linkage
    for slide, (back, on) in zip(linkage.slides, slot_ends(linkage, sweep), strict=True):
        frame, along = pose.frames[slide.link], cmath.rect(mark, slide.direction)
        for side in (0.6j * along, -0.6j * along):
            shapes.append(s.moving(s.FIXED, frame(back - along + side), frame(on + along + side)))
        block = (along * z * frame.turn for z in (1 + 0.5j, -1 + 0.5j, -1 - 0.5j, 1 - 0.5j))
        shapes.append(s.moving(_BLOCK, *(pose.joints[slide.joint] + corner for corner in block)))
    return shapes


def _actuator_shapes(pose: LinkagePose, sweep: tuple[float, float]) -> list[Shape]:
    """Its body keeps its length, and turns about the first joint. The rod comes out of it."""
    if not pose.linkage.actuator:
        return []
    start, end = (pose.joints[joint] for joint in pose.linkage.actuator)
    lengths = pose.linkage.pose(np.linspace(*sweep, 25), strict=False).actuator_length
    body = np.fmin.reduce(lengths) * (end - start) / pose.actuator_length
    return [
        s.moving(_ROD, start, end),
        s.moving(_CYLINDER, start + 0.1 * body, start + 0.85 * body),
    ]


def _pointer_shapes(design: Design[Any], psi: Floats, length: float) -> list[Shape]:
    """A bar on the body, which points as the task's angles do. A lid or a tray would lie so."""
    if not (design.task.has("x") and design.task.has("coupler_deg")):
        return []
    pose = design.linkage.pose(psi, strict=False)
    pointing = np.exp(1j * (pose.theta - design.offsets[1]))
    return [s.moving(POINTER, pose.point, pose.point + length * pointing)]


def angle_marks(design: Design[Any], mark: float) -> list[tuple[Complexes, Complexes]]:
    """For crank, output, body and slider: each row's stroke, as a tail and a vector in marks."""
    task = design.task
    linkage, zero = _drawable(design.linkage)
    poses = linkage.pose(np.array(design.psi) - zero, strict=False)
    angles = np.radians(task.table[:, 2:5]) + design.offsets + headings(design.linkage)[:3]
    crank, body, output = np.exp(1j * angles).T
    if design.angles == "free" and task.has("x"):  # as the pointer has it
        body = np.exp(1j * np.radians(task.coupler_deg))
    placed, marks = np.isfinite(task.x), []
    # A row with no point is drawn as ticks where its pins should pass.
    for link, pointing in (CRANK, np.where(placed, np.nan, crank)), (linkage.output, output):
        if link:
            reach = abs(linkage.span(link)) if len(linkage.hinges(link)) > 1 else 4 * mark
            tails = poses.joints[linkage.pins(link)[0]] + pointing * (reach - mark / 2)
            marks.append((tails, pointing))
    if linkage.body:
        carrier = poses.point if task.has("x") else poses.joints[linkage.pins(linkage.body)[0]]
        marks.append((np.where(placed, task.points, carrier), 2 * body))
    if task.has("slider") and (slide := linkage.slider):
        along = cmath.rect(1, slide.direction) * poses.frames[slide.link].turn
        short = task.slider + design.slider_zero - poses.travel()
        tails = poses.joints[slide.joint] + along * (short + 0.7j * mark)
        marks.append((tails, np.where(np.isfinite(short), 1j * along, np.nan)))
    return marks


def _task_shapes(design: Design[Any], mark: float) -> list[Shape]:
    task, placed, shapes = design.task, np.isfinite(design.task.x), []
    if task.kind != "path":
        tails, heads = map(np.concatenate, zip(*angle_marks(design, mark), strict=True))
        tails, heads = tails[np.isfinite(heads)], heads[np.isfinite(heads)]
        shapes += [s.strokes(POSE, tails, tails + mark * heads)] if len(tails) else []
    if task.drawn is not None:
        shapes.append(s.line(DRAWN, task.drawn))
    if placed.any():
        shapes.append(s.strokes(TARGET, task.points[placed]))
        shapes.append(s.strokes(ERROR, task.points[placed], design.poses.point[placed]))
    return shapes


def box_shapes(scene: Scene, keep_in: Any, keep_out: Any, pivots_in: Any) -> list[Shape]:
    """The boxes of a search, cut off a little way beyond the scene."""
    low, high = scene.corners
    pad = 0.06 * abs(high - low)
    boxes = [(keep_in, _KEPT_IN), (pivots_in, _PIVOTS_IN), *((box, _KEPT_OUT) for box in keep_out)]
    shapes = []
    for box, style in boxes:
        if box:
            xs = np.clip(box.x, low.real - pad, high.real + pad)
            ys = np.clip(box.y, low.imag - pad, high.imag + pad)
            shapes.append(s.line(style, xs[[0, 1, 1, 0, 0]] + 1j * ys[[0, 0, 1, 1, 0]]))
    return shapes
