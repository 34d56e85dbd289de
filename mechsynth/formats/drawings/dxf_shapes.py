"""One DXF entity as a fine polyline in space."""

import cmath
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from ezdxf.math import BSpline, Vec3, closed_uniform_bspline
from scipy import interpolate

from mechsynth.formats.common import MOST_VERTICES, quoted, refuse_over
from mechsynth_core.compiled import Floats

_STEPS_PER_TURN = 720
_QUADRATIC = 5  # a spline-fit polyline's smooth_type
_FRAME_VERTEX = 16  # a flag: the vertex steers a spline-fit polyline, and is not on it


def vertices(entity: Any) -> tuple[Floats, str]:
    """Rows of x, y, z, none for an entity that is no curve; and why they are wrong, if they are."""
    if entity.dxftype() != "SPLINE":
        return _rows(_plain(entity)), ""
    try:
        return _spline(entity), ""
    except (ValueError, ArithmeticError) as error:
        flaw = f"a spline on layer {quoted(entity.dxf.layer)} is damaged ({quoted(error)})"
        rough = entity.control_points if len(entity.control_points) else entity.fit_points
        return _rows(rough), flaw


def _rows(points: Iterable[Any]) -> Floats:
    return points if isinstance(points, np.ndarray) else np.reshape([*map(tuple, points)], (-1, 3))


def _plain(entity: Any) -> Any:
    kind = entity.dxftype()
    if kind == "POINT":
        return [entity.dxf.location]
    if kind == "LINE":
        return [entity.dxf.start, entity.dxf.end]
    if kind == "CIRCLE":
        return entity.vertices(np.linspace(0, 360, _STEPS_PER_TURN + 1))
    if kind == "ARC":
        span = (entity.dxf.end_angle - entity.dxf.start_angle) % 360 or 360
        return entity.vertices(entity.dxf.start_angle + span * _steps(math.radians(span)))
    if kind == "ELLIPSE":
        return entity.vertices(entity.params(_STEPS_PER_TURN + 1))
    if kind == "LWPOLYLINE":
        corners = list(entity.get_points("xyb"))
        return _polyline(entity, corners, entity.closed, entity.dxf.elevation)
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        on_curve = [each.dxf for each in entity.vertices if not each.dxf.flags & _FRAME_VERTEX]
        if entity.is_3d_polyline or not on_curve:
            places = [each.location for each in on_curve] or _through_frame(entity)
            return places + places[:1] if entity.is_closed else places
        corners = [(each.location.x, each.location.y, each.bulge) for each in on_curve]
        height = Vec3(entity.dxf.elevation).z or on_curve[0].location.z
        return _polyline(entity, corners, entity.is_closed, height)
    return []


def _steps(angle: float) -> Floats:
    return np.linspace(0, 1, 1 + max(16, math.ceil(_STEPS_PER_TURN * abs(angle) / math.tau)))


def _polyline(entity: Any, corners: list[Any], closed: bool, height: float) -> Floats:
    """A corner's bulge is the tangent of a quarter of the angle of the arc that leaves it."""
    places = [complex(x, y) for x, y, _ in (corners + corners[:1] if closed else corners)]
    points = places[:1]
    for start, end, (_, _, bulge) in zip(places, places[1:], corners, strict=False):
        if abs(bulge) > 1e-9:
            angle = 4 * math.atan(bulge)
            shares = (np.exp(1j * angle * _steps(angle)[1:-1]) - 1) / (cmath.exp(1j * angle) - 1)
            points += (start + (end - start) * shares).tolist()
            refuse_over(len(points), MOST_VERTICES, "points along its curves")
        points.append(end)
    return _rows(entity.ocs().points_to_wcs(Vec3(z.real, z.imag, height) for z in points))


def _through_frame(polyline: Any) -> list[Any]:
    """For a spline-fit polyline that was saved with its frame alone."""
    frame = list(polyline.points_in_wcs())
    if len(frame) < 3:
        return frame
    order = min(3 if polyline.dxf.smooth_type == _QUADRATIC else 4, len(frame))
    return list(_sampled((closed_uniform_bspline if polyline.is_closed else BSpline)(frame, order)))


def _spline(entity: Any) -> Floats:
    if entity.control_point_count():
        return _sampled(entity.construction_tool())
    # ezdxf would interpolate through a dense matrix, with a row and a column for each point.
    fits = _rows(entity.fit_points)
    fits = np.vstack([fits, fits[:1]]) if entity.closed else fits
    fits = fits[np.linalg.norm(np.diff(fits, axis=0, prepend=np.inf), axis=1) > 0]
    if len(fits) < 2:
        return fits
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(fits, axis=0), axis=1)))
    ends: Any = "periodic" if entity.closed else "natural"
    if entity.dxf.hasattr("start_tangent") and entity.dxf.hasattr("end_tangent"):
        tangents = entity.dxf.start_tangent, entity.dxf.end_tangent
        ends = [(1, Vec3(tangent).normalize().xyz) for tangent in tangents]
    return np.asarray(interpolate.CubicSpline(along, fits, bc_type=ends)(_between(along)))


def _sampled(spline: Any) -> Floats:
    knots = np.array(spline.knots())
    weights = np.array(spline.weights() or [1] * spline.count)
    weighted = np.column_stack([_rows(spline.control_points), np.ones(spline.count)])
    # A closed spline's knots run past both ends of the curve.
    at = _between(knots[spline.degree : spline.count + 1])
    points = interpolate.BSpline(knots, weighted * weights[:, np.newaxis], spline.degree)(at)
    return np.asarray(points[:, :3] / points[:, 3:])


def _between(knots: Floats) -> Floats:
    """Even steps, and the knots themselves, which may be corners."""
    steps = min(200_000, max(_STEPS_PER_TURN, 16 * len(knots)))
    return np.union1d(np.linspace(knots[0], knots[-1], steps + 1), knots)
