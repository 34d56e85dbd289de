"""The steering linkage as scenes: close up, on its vehicle, and with its error."""

import math

import numpy as np

from mechsynth.views import scene as s
from mechsynth.views.chart import Chart
from mechsynth.views.linkage_scene import FRAMES
from mechsynth.views.scene import Label, Scene, Shape, Style
from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.kinematics.steering import WattSteering, ackermann_angle
from mechsynth_core.tasks.steering import SteeringDesign

ARM, ROD = Style(s.ORANGE, 4, legend="steering arm"), Style(s.BLUE, 3, legend="tie rod")
BELL, WHEEL = Style(s.GREEN, 2.5, fill=0.15, legend="bell crank"), Style(s.GREY, 1.2, fill=0.35)
_AXIS_COLORS = s.RED, s.PURPLE


def wheel(center: complex, turn: Floats | float, track: float) -> Shape:
    corners = track * np.array([-0.05 - 0.17j, 0.05 - 0.17j, 0.05 + 0.17j, -0.05 + 0.17j])
    return s.moving(WHEEL, *(center + corner * np.exp(1j * turn) for corner in corners))


def linkage_shapes(linkage: WattSteering, delta1: Floats) -> list[Shape]:
    pose, kingpin = linkage.pose(delta1, strict=False), linkage.track / 2
    return [
        s.line(s.GUIDE, [-kingpin, kingpin]),
        wheel(-kingpin, delta1, linkage.track),
        wheel(kingpin, pose.delta2, linkage.track),
        *(part for x in (-kingpin, 0, kingpin) for part in s.ground_mark(x, 0.03 * linkage.track)),
        s.moving(BELL, 0, pose.left_pin, pose.right_pin),
        s.moving(ARM, -kingpin, pose.left_tip),
        s.moving(ARM, kingpin, pose.right_tip),
        s.moving(ROD, pose.left_tip, pose.left_pin),
        s.moving(ROD, pose.right_tip, pose.right_pin),
        *s.pins(-kingpin, 0, kingpin, pose.left_tip, pose.left_pin, pose.right_pin, pose.right_tip),
    ]


def vehicle_shapes(track: float, wheelbase: float, delta1: Floats, delta2: Floats) -> list[Shape]:
    """The four wheels and the frame, with the front axle's middle at the origin."""
    kingpin, rear = track / 2, -1j * wheelbase
    return [
        s.strokes(s.FIXED, [-kingpin, rear - kingpin, 0], [kingpin, rear + kingpin, rear]),
        wheel(-kingpin, delta1, track),
        wheel(kingpin, delta2, track),
        wheel(rear - kingpin, 0.0, track),
        wheel(rear + kingpin, 0.0, track),
    ]


def steering_scene(design: SteeringDesign, title: str = "") -> Scene:
    linkage, low, high = design.linkage, design.delta1.min(), design.delta1.max()
    track, wheelbase = linkage.track, design.wheelbase
    # From straight ahead, if the range has that, to one lock, to the other, and back.
    middle, swing = (low + high) / 2, (high - low) / 2
    ahead = math.asin(min(max(-middle / (swing or 1), -1), 1))
    delta1 = middle + swing * np.sin(ahead + math.tau * np.arange(FRAMES) / FRAMES)
    delta2 = linkage.pose(delta1, strict=False).delta2
    errors = np.degrees(delta2 - ackermann_angle(delta1, track / wheelbase))

    # The page is 12 wide: the close-up and the chart above, the whole vehicle below.
    close_up = [shape.placed(3.7 / track, -3.1 + 2.1j) for shape in linkage_shapes(linkage, delta1)]
    scale = 2.6 / max(wheelbase, track)
    below = vehicle_shapes(track, wheelbase, delta1, delta2)
    below.append(s.line(s.GUIDE, np.array([-6, 6]) / scale - 1j * wheelbase))
    for kingpin, turn, color in zip(
        (-track / 2, track / 2), (delta1, delta2), _AXIS_COLORS, strict=True
    ):
        end, meets = _axis_end(kingpin, turn, wheelbase, 6 / scale)
        below += [s.moving(Style(color, 1.3), kingpin, end), s.moving(Style(color, 7), meets)]

    largest = max(0.5, math.ceil(2 * np.nanmax(np.abs(errors), initial=0)) / 2)
    chart = Chart(
        1.2 + 1.6j, 4.7 + 2.4j, (math.degrees(low), math.degrees(high)), (-largest, largest)
    )
    axes, labels = chart.axes("δ1 (°)", "δ2 less the Ackermann angle (°)", 0.3)
    curve = chart.place(np.degrees(delta1), errors)
    shapes = [
        *close_up,
        *(shape.placed(scale, 0) for shape in below),
        *axes,
        s.line(Style(s.BLUE, 1.8), curve[delta1.argsort()]),
        s.moving(Style(s.RED, 8), curve),
    ]
    note = "Without slip, both front wheels' axes meet the rear axle's line at one point."
    labels.append(Label(note, -1j * (scale * wheelbase + 0.8)))
    captions = [
        f"δ1 = {left:z.1f}°: "
        + (
            f"δ2 = {right:z.1f}°, error {error:+z.2f}°"
            if math.isfinite(right)
            else "cannot assemble"
        )
        for left, right, error in zip(np.degrees(delta1), np.degrees(delta2), errors, strict=True)
    ]
    return Scene(shapes, captions, title, labels)


def _axis_end(
    kingpin: float, turn: Floats, wheelbase: float, edge: float
) -> tuple[Complexes, Complexes]:
    """Where a wheel's axis meets the rear axle's line or leaves the page; and the former alone."""
    slope = np.tan(np.where(turn == 0, 1e-12, turn))
    crossing = kingpin - wheelbase / slope
    x = np.clip(crossing, -edge, edge)
    end = x + 1j * (x - kingpin) * slope
    return end, np.where(x == crossing, end, np.nan)
