"""A four-bar design as a scene."""

import math

import numpy as np

from mechsynth.views import scene as s
from mechsynth.views.scene import Scene, Shape, Style
from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.kinematics.fourbar import FourBar, Pose
from mechsynth_core.tasks.design import Design

FRAMES = 144
MARK = 0.022  # the size of ticks and ground marks, as a share of the drawing's diagonal
CRANK, ROCKER = Style(s.ORANGE, 4.5, legend="crank"), Style(s.GREEN, 4.5, legend="rocker")
COUPLER, PLATE = Style(s.BLUE, 4.5, legend="coupler"), Style(s.BLUE, 1.2, fill=0.13)
CURVE, TRACER = Style(s.BLUE, 1.5, legend="coupler curve"), Style(s.BLUE, 9)
TARGET, ERROR = Style(s.RED, 6, legend="target"), Style(s.INK, 1.3, legend="error")
POSE = Style(s.PURPLE, 1.8, legend="prescribed angle")


def crank_angles(design: Design | FourBar, start: float = 0.0) -> Floats:
    """psi in each frame: a turn from the first row (and `start` on), or to and fro."""
    phase = np.arange(FRAMES) / FRAMES
    first, last = design.sweep if isinstance(design, Design) else (0.0, math.tau)
    if isinstance(design, Design) and design.rocking:
        return first + (last - first) * (1 - np.cos(math.tau * phase)) / 2
    return first + start + (last - first) * phase


def joints(linkage: FourBar, pose: Pose) -> dict[str, Complexes]:
    """In the order of `FourBar.from_joints`."""
    return {
        "crank pivot": np.full(pose.psi.shape, linkage.crank_pivot),
        "crank pin": pose.crank_pin,
        "rocker pin": pose.rocker_pin,
        "rocker pivot": np.full(pose.psi.shape, linkage.rocker_pivot),
        "coupler point": pose.point,
    }


def fourbar_scene(design: Design | FourBar, title: str = "", psi: Floats | None = None) -> Scene:
    linkage = design.linkage if isinstance(design, Design) else design
    pose = linkage.pose(crank_angles(design) if psi is None else psi, strict=False)
    handles = joints(linkage, pose)
    start, end = linkage.crank_pivot, linkage.rocker_pivot
    low, high = s.bounding_box(np.concatenate(list(handles.values())))
    mark = MARK * abs(high - low)

    shapes = [s.line(s.GUIDE, [start, end]), *s.ground_mark(start, mark), *s.ground_mark(end, mark)]
    traces = not isinstance(design, Design) or design.task.has("x")
    if traces:
        sweep = design.sweep if isinstance(design, Design) else (0.0, math.tau)
        shapes += [
            s.moving(PLATE, pose.crank_pin, pose.point, pose.rocker_pin),
            s.line(CURVE, linkage.pose(np.linspace(*sweep, 481), strict=False).point),
        ]
    else:
        del handles["coupler point"]
    shapes += [
        s.moving(ROCKER, end, pose.rocker_pin),
        s.moving(COUPLER, pose.crank_pin, pose.rocker_pin),
        s.moving(CRANK, start, pose.crank_pin),
        *s.pins(start, end, pose.crank_pin, pose.rocker_pin),
    ]
    if traces:
        shapes.append(s.moving(TRACER, pose.point))
    if isinstance(design, Design):
        shapes += _task_shapes(design, mark)
    captions = [
        f"ψ = {round(math.degrees(angle)) % 360}°: "
        + (f"transmission angle {mu:.0f}°" if math.isfinite(mu) else "cannot assemble")
        for angle, mu in zip(pose.psi, pose.transmission_deg, strict=True)
    ]
    return Scene(shapes, captions, title, handles=handles)


def angle_marks(design: Design, mark: float) -> list[tuple[Complexes, Complexes]]:
    """For crank, rocker and coupler: each row's stroke, as its tail and its vector in marks."""
    task, linkage, poses = design.task, design.linkage, design.poses
    angles = np.radians(task.table[:, 2:]) + design.offsets + linkage.gamma
    crank, coupler, rocker = np.exp(1j * angles).T
    placed = np.isfinite(task.x)
    at = np.where(placed, task.points, poses.point if task.has("x") else poses.crank_pin)
    # A row with no point is drawn as ticks where its pins should pass.
    return [
        (linkage.crank_pivot + crank * (linkage.r2 - mark / 2), np.where(placed, np.nan, crank)),
        (linkage.rocker_pivot + rocker * (linkage.r4 - mark / 2), rocker),
        (at, 2 * coupler),
    ]


def _task_shapes(design: Design, mark: float) -> list[Shape]:
    task, poses, placed = design.task, design.poses, np.isfinite(design.task.x)
    tails, heads = (np.concatenate(parts) for parts in zip(*angle_marks(design, mark), strict=True))
    tails, heads = tails[np.isfinite(heads)], heads[np.isfinite(heads)]
    shapes = [s.strokes(POSE, tails, tails + mark * heads)] if len(tails) else []
    if placed.any():
        shapes += [
            s.strokes(TARGET, task.points[placed]),
            s.strokes(ERROR, task.points[placed], poses.point[placed]),
        ]
    return shapes
