"""What stands still: the base with its mounting holes, the paper, the motor, and any bridge."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, count
from typing import NamedTuple

import numpy as np
import shapely

from mechsynth.building.kit.pieces import Obstacles, behind, in_pieces
from mechsynth.building.kit.plates import Hole, Plate, holes_in, points_of, shape_of
from mechsynth.building.outlines import Outline, band
from mechsynth.model.bodies import as_xy
from mechsynth.model.boxes import Box
from mechsynth.model.hardware import WALL, Kit
from mechsynth.model.names import letters_of, unused
from mechsynth.model.site import Site
from mechsynth.stacking.bridge import BRIDGE_RADIUS, post_places
from mechsynth.stacking.layers import Stacking
from mechsynth.stacking.room import PAPER_MARGIN, turn_to_fit
from mechsynth.stacking.sweeps import Sweeps
from mechsynth.views.scene import bounding_box
from mechsynth_core.kinematics.dyads import CRANK, GROUND

# The base reaches beyond all that it holds by one of these multiples of a `_lane`.
_MARGINS = 1, 1.5, 2
# A drawing machine's base stays square to the drawing, unless another is smaller by this factor.
_UPRIGHT = 1.2
# A line that the base stays behind: a point on it, and its outward direction.
_Fence = tuple[complex, complex]


@dataclass(frozen=True)
class Frame:
    pieces: list[Plate]  # of the base
    straps: list[Plate]  # which join the pieces, from behind
    bridge: Plate | None
    posts: list[Hole]  # in both the base and the bridge
    mounts: list[complex]
    paper: list[complex]
    motor_holes: list[complex]
    motor_outline: Outline

    @property
    def strap_screws(self) -> list[complex]:
        return [hole.ends[0] for strap in self.straps for hole in strap.holes]

    @property
    def heads(self) -> list[complex]:
        """Where the head of a screw stands on the base."""
        return self.mounts + self.motor_holes + self.strap_screws


class _Bearing(NamedTuple):
    way: complex  # of the base's sides
    motor_turn: complex


def frame_of(stacking: Stacking, site: Site) -> Frame:
    sweeps, kit = stacking.sweeps, stacking.sweeps.kit
    bridge, posts = _bridge(stacking, site)
    holes = [hole for hole in holes_in(sweeps, GROUND) if not (bridge and hole in bridge.holes)]
    holes += posts
    bearing = _best_bearing(sweeps, holes)
    motor_holes, motor_outline = _motor(sweeps, bearing)
    motor = shape_of(motor_outline) if kit.drive else shapely.Polygon()
    screws = shapely.union_all([_hull(list(hole.ends)) for hole in holes])
    held = _held(sweeps, holes, bearing)
    fences = list(_fences(site, held + _drawing(sweeps), kit.base_radius))
    paper = _paper(sweeps, bearing.way, screws, motor, fences)
    obstacles = Obstacles(screws, motor, shapely.Polygon(as_xy(paper) if paper else None))
    core, mounts = _core(sweeps, held + paper, bearing.way, fences, obstacles)
    holes += [Hole("", (at,), kit.drive.hole) for at in motor_holes if kit.drive]
    holes += [Hole("", (at,), kit.hole) for at in mounts]
    name = unused("base", sweeps.links, " plate")
    base = replace(Plate.around(name, GROUND, core, kit.base_radius, holes), paper=paper)
    pieces, straps = in_pieces(base, bearing.way, obstacles, sweeps)
    return Frame(pieces, straps, bridge, posts, mounts, paper, motor_holes, motor_outline)


def passing_near(sweeps: Sweeps, places: list[complex]) -> set[str]:
    """The joints whose screws could meet a screw at one of these places."""
    room = sweeps.kit.radius + max(sweeps.kit.radius, 3) + sweeps.kit.air
    return {
        joint
        for joint, path in sweeps.pose.joints.items()
        if abs(path[:, np.newaxis] - places).min() < room + abs(np.diff(path)).max() / 2
    }


def _hull(points: list[complex]) -> shapely.Geometry:
    return shapely.multipoints(as_xy(points)).convex_hull


def _bridge(stacking: Stacking, site: Site) -> tuple[Plate | None, list[Hole]]:
    """With the holes of its posts."""
    sweeps, hung = stacking.sweeps, stacking.arrangement.hung
    if not hung:
        return None, []
    kit, letters = sweeps.kit, letters_of(sweeps.linkage)
    radius, marks = BRIDGE_RADIUS * kit.width, [letters[joint] for joint in hung]
    above = [h for h in holes_in(sweeps, GROUND) if h.mark in marks and len(h.ends) == 1]
    choices = post_places(sweeps, hung)
    places = next((pair for pair in choices if site.holds(_hull(pair), radius)), choices[0])
    numbers = (str(number) for number in count(1) if str(number) not in letters.values())
    posts = [Hole(next(numbers), (at,), kit.hole) for at in places]
    corners = [hole.ends[0] for hole in above + posts]
    name = unused("bridge", sweeps.links, " plate")
    return Plate.around(name, GROUND, corners, radius, above + posts), posts


def _motor(sweeps: Sweeps, bearing: _Bearing) -> tuple[list[complex], Outline]:
    """Its mounting holes and its outline."""
    if not (drive := sweeps.kit.drive):
        return [], []
    shaft, turn = sweeps.linkage.joints[sweeps.linkage.shaft], bearing.motor_turn
    corners = [shaft + turn * z for z in drive.corners]
    return [shaft + turn * z for z in drive.holes], band(corners, drive.rounding)


def _held(sweeps: Sweeps, holes: list[Hole], bearing: _Bearing) -> list[complex]:
    """The points that the base must reach beyond."""
    kit, held = sweeps.kit, [at for hole in holes for at in hole.ends]
    shaft = sweeps.linkage.joints[sweeps.linkage.shaft]
    if kit.drive:
        held += [shaft + bearing.motor_turn * z for z in kit.drive.corners]
    elif (wider := kit.shaft / 2 + 1.5 * WALL - kit.base_radius) > 0:
        held += [shaft + wider * 1j**k for k in range(4)]
    return held


def _drawing(sweeps: Sweeps) -> list[complex]:
    return sweeps.pose.point.tolist() if sweeps.pen else []


def _rectangle(points: list[complex], way: complex, margin: float) -> list[complex]:
    low, high = bounding_box(np.array(points) / way)
    xs, ys = (low.real - margin, high.real + margin), (low.imag - margin, high.imag + margin)
    return [way * complex(xs[j], ys[k]) for j, k in ((0, 0), (1, 0), (1, 1), (0, 1))]


def _lane(kit: Kit) -> float:
    """A margin with room for a mounting screw or a strap."""
    return 2 * (kit.radius + kit.air + 1)


def _best_bearing(sweeps: Sweeps, holes: list[Hole]) -> _Bearing:
    """One whose base fits the bed in one piece, if there is any; and then the smallest."""
    kit, points = sweeps.kit, [at for hole in holes for at in hole.ends]
    ways = [(b - a) / abs(b - a) for a, b in combinations(points, 2) if a != b] or [1 + 0j]
    if drawing := _drawing(sweeps):
        ways += np.exp(1j * np.radians(np.arange(0, 90, 5))).tolist()

    def cost(bearing: _Bearing) -> tuple[bool, float]:
        paper = _rectangle(drawing, bearing.way, PAPER_MARGIN) if drawing else []
        r = _rectangle(_held(sweeps, holes, bearing) + paper, bearing.way, _lane(kit))
        area = abs((r[1] - r[0]) * (r[3] - r[0]))
        area /= _UPRIGHT if sweeps.pen and bearing.way == 1 else 1
        return turn_to_fit(r, kit.base_radius, kit.usable_bed) is None, round(area, 3)

    quarters = range(4 if kit.drive else 1)
    return min((_Bearing(way, way * 1j**k) for way in ways for k in quarters), key=cost)


def _paper(
    sweeps: Sweeps,
    way: complex,
    screws: shapely.Geometry,
    motor: shapely.Geometry,
    fences: list[_Fence],
) -> list[complex]:
    """A rectangle around the drawing, with a corner cut off wherever a screw stands on it."""
    if not sweeps.pen:
        return []
    path, kit = sweeps.pose.point.tolist(), sweeps.kit
    drawing, paper = _hull(path), _hull(_rectangle(path, way, PAPER_MARGIN))
    shaft = shapely.Point(as_xy(sweeps.linkage.joints[sweeps.linkage.shaft]))
    wide = [(part, kit.radius) for part in shapely.get_parts(screws)] + [(shaft, kit.shaft_radius)]
    for obstacle, radius in [*wide, (motor, 0.0)]:
        if paper.distance(obstacle) < radius + kit.air:
            near, far = points_of(shapely.shortest_line(drawing, obstacle))
            away = (far - near) / abs(far - near)
            paper = behind(paper, far - away * (radius + kit.air), away)
    for at, outward in fences:
        paper = behind(paper, at + outward * (kit.base_radius - 2), outward)
    return points_of(paper)[:-1]


def _core(
    sweeps: Sweeps, held: list[complex], way: complex, fences: list[_Fence], obstacles: Obstacles
) -> tuple[list[complex], list[complex]]:
    """The corners of the base, before it is rounded off, and its mounting holes."""
    kit, crank = sweeps.kit, set(sweeps.linkage.links[CRANK])
    taken = obstacles.around(kit.spacing, kit.radius + kit.air)
    choices = []
    for is_boxed, times in ((boxed, times) for boxed in (True, False) for times in _MARGINS):
        corners = _rectangle(held, way, times * _lane(kit))
        core = _hull(corners)
        for at, outward in fences if is_boxed else ():
            core = behind(core, at, outward)
        mounts = _mounts(corners, core - taken, kit.spacing)
        if len(mounts) > 1:
            fits = turn_to_fit(points_of(core), kit.base_radius, kit.usable_bed)
            # The crank stands lower if its pin need not pass over a mounting screw.
            is_high = bool(crank & passing_near(sweeps, mounts))
            cost = not is_boxed, -len(mounts), not fits, is_high and not sweeps.pen, times
            choices.append((cost, points_of(core), mounts))
    return min(choices, key=lambda choice: choice[0])[1:]


def _mounts(corners: list[complex], free: shapely.Geometry, spacing: float) -> list[complex]:
    """The free place that is nearest to each corner."""
    mounts = list[complex]()
    for corner in corners if not free.is_empty else ():
        at, _ = points_of(shapely.shortest_line(free, shapely.Point(as_xy(corner))))
        if all(abs(at - other) >= spacing for other in mounts):
            mounts.append(at)
    return mounts


def _fences(site: Site, held: list[complex], radius: float) -> Iterator[_Fence]:
    """They keep the base's core to the boxes, but never cut off what the base must hold."""
    for at, outward in _sides(site, held):
        beyond = max(((z - at) / outward).real for z in held)
        yield at + outward * (max(-radius, beyond) + 1e-6), outward


def _sides(site: Site, held: list[complex]) -> Iterator[_Fence]:
    (left, right), (bottom, top) = site.keep_in or Box()
    for end, axis, sign in (left, 1, -1), (right, 1, 1), (bottom, 1j, -1), (top, 1j, 1):
        if np.isfinite(end):
            yield complex(end * axis), complex(sign * axis)
    for box in site.keep_out:
        near, far = points_of(shapely.shortest_line(_hull(held), box.shape(held[0])))
        if near != far:
            yield far, (far - near) / abs(far - near)
