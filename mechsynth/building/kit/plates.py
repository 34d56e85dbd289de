"""A flat part with holes, and the plates of a kit's links."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from mechsynth.building.outlines import Disc, Outline, band, band_around, flatted, polygon
from mechsynth.model.bodies import as_xy, hull
from mechsynth.model.hardware import WALL, Kit
from mechsynth.model.names import letters_of
from mechsynth.model.site import Site
from mechsynth.stacking.room import turn_to_fit
from mechsynth.stacking.sweeps import Sweeps
from mechsynth_core.errors import NoDesignError
from mechsynth_core.kinematics.dyads import CRANK, GROUND

# How deep the flat of a D-shaft is, unless a motor says otherwise.
FLAT = 0.5
# A crank is held to a servo's horn by two screws of this diameter, this far from its axis.
HORN_SCREW, HORN_ARM = 2.0, 7.0
# A screwdriver reaches the horn's own screw through a hole of this diameter.
_HORN_ACCESS = 6.0


@dataclass(frozen=True)
class Hole:
    """A slot has two `ends`. A shaft's hole has `flats`, each given as its depth and direction."""

    mark: str
    ends: tuple[complex, ...]
    diameter: float
    flats: tuple[complex, ...] = ()

    def outline(self, kerf: float = 0.0) -> Outline:
        radius = (self.diameter - kerf) / 2
        if self.flats:
            return flatted(self.ends[0], radius, self.flats)
        return band(list(self.ends), radius)

    def moved(self, turn: complex, shift: complex) -> "Hole":
        ends = tuple(turn * z + shift for z in self.ends)
        return replace(self, ends=ends, flats=tuple(turn * flat for flat in self.flats))


@dataclass(frozen=True)
class Plate:
    """The taut band around `discs`, with holes. `paper` is the outline of a sheet on it."""

    name: str
    link: str
    discs: list[Disc]
    holes: list[Hole] = field(default_factory=list)
    paper: list[complex] = field(default_factory=list)

    @classmethod
    def around(
        cls, name: str, link: str, corners: list[complex], radius: float, holes: list[Hole]
    ) -> "Plate":
        return cls(name, link, [Disc(corner, radius) for corner in hull(corners)], holes)

    @property
    def corners(self) -> list[complex]:
        return hull([disc.center for disc in self.discs])

    @property
    def radius(self) -> float:
        return max(disc.radius for disc in self.discs)

    def outline(self, kerf: float = 0.0) -> Outline:
        return band_around([Disc(at, max(radius + kerf / 2, 0.0)) for at, radius in self.discs])

    def moved(self, turn: complex, shift: complex) -> "Plate":
        return replace(
            self,
            discs=[Disc(turn * at + shift, radius) for at, radius in self.discs],
            holes=[hole.moved(turn, shift) for hole in self.holes],
            paper=[turn * z + shift for z in self.paper],
        )

    @property
    def box(self) -> tuple[complex, complex]:
        """Its lower left and upper right."""
        centers, radii = as_xy([at for at, _ in self.discs]), np.array([[r] for _, r in self.discs])
        return complex(*(centers - radii).min(axis=0)), complex(*(centers + radii).max(axis=0))

    @property
    def extent(self) -> complex:
        low, high = self.box
        return high - low

    def laid_flat(self, kit: Kit) -> "Plate":
        """Turned to fit the bed and be low, never mirrored, with its lower left at the origin."""
        if (turn := turn_to_fit(self.corners, self.radius, kit.usable_bed)) is None:
            raise NoDesignError(f"the {self.name} does not fit the bed. Give a larger --bed.")
        turned = self.moved(turn, 0)
        return turned.moved(1, -turned.box[0])


def shape_of(outline: Outline) -> shapely.Polygon:
    return shapely.Polygon(as_xy(polygon(outline)))


def points_of(shape: shapely.Geometry) -> list[complex]:
    return [complex(x, y) for x, y in shapely.get_coordinates(shape).tolist()]


def link_plates(sweeps: Sweeps, site: Site) -> list[Plate]:
    return [_link_plate(sweeps, link, site) for link in sweeps.links]


def _link_plate(sweeps: Sweeps, link: str, site: Site) -> Plate:
    linkage, kit = sweeps.linkage, sweeps.kit
    radii = dict.fromkeys(linkage.links[link], kit.width / 2)
    holes, point = holes_in(sweeps, link), linkage.point or ""
    if link == CRANK:
        radii[linkage.shaft] = kit.hub_radius
    if point in radii and sweeps.pen:
        radii[point] = kit.pen_radius
    elif point in radii and site.tip is not None and len(sweeps.members[point]) == 1:
        radii[point] = site.tip
        if site.tip < kit.hole / 2 + WALL:
            holes = [hole for hole in holes if hole.mark != letters_of(linkage)[point]]
    discs = [Disc(linkage.joints[joint], radius) for joint, radius in radii.items()]
    slot_ends = (at for hole in holes if len(hole.ends) > 1 for at in hole.ends)
    return Plate(link, link, discs + [Disc(at, kit.width / 2) for at in slot_ends], holes)


def holes_in(sweeps: Sweeps, link: str) -> list[Hole]:
    linkage, kit, letters = sweeps.linkage, sweeps.kit, letters_of(sweeps.linkage)
    holes = list[Hole]()
    for joint in sorted(linkage.links[link], key=lambda joint: len(sweeps.members[joint]) < 2):
        at, diameter = linkage.joints[joint], kit.joint_hole
        if len(sweeps.members[joint]) < 2:
            diameter = kit.pen if joint == sweeps.pen else kit.hole  # a pen is a push fit
        if joint == linkage.shaft and kit.shaft and link == GROUND:
            diameter = kit.drive.opening if kit.drive else kit.shaft + kit.clearance
        if joint == linkage.shaft and kit.shaft and link == CRANK:
            along = linkage.span(CRANK) / abs(linkage.span(CRANK))
            holes += [hole.moved(along, at) for hole in shaft_holes(kit, letters[joint])]
        elif not any(abs(at - other.ends[0]) < 0.1 for other in holes):
            holes.append(Hole(letters[joint], (at,), diameter))
    slots = zip(linkage.slides, sweeps.slots, strict=True)
    return holes + [Hole(letters[s.joint], ends, kit.bore) for s, ends in slots if s.link == link]


def shaft_holes(kit: Kit, mark: str = "") -> list[Hole]:
    """Those by which a crank along the x axis holds a motor at 0. A shaft is a press fit."""
    if not (drive := kit.drive):
        return [Hole(mark, (0j,), kit.shaft, (-FLAT,))]
    if drive.flats:
        return [Hole(mark, (0j,), kit.shaft, (-drive.flat_depth, drive.flat_depth)[: drive.flats])]
    screws = [Hole("", (side * HORN_ARM,), HORN_SCREW) for side in (1j, -1j)]
    return [Hole(mark, (0j,), _HORN_ACCESS), *screws]
