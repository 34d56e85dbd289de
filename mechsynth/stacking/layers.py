"""Putting links in layers on a base, so that none passes through a screw or another link.

A screw crosses every layer from its lowest link to its highest. Which screws cross the next layer
depends only on which links lie below it, so a search over sets of links finds the fewest layers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise, product
from typing import Any, NamedTuple

from mechsynth.model.bodies import hull
from mechsynth.model.defect import Defect
from mechsynth.model.hardware import Kit
from mechsynth.stacking.bridge import post_places
from mechsynth.stacking.room import check_room
from mechsynth.stacking.sweeps import Sweeps, in_millimetres
from mechsynth_core.errors import InputError, NoDesignError
from mechsynth_core.kinematics.dyads import CRANK, GROUND
from mechsynth_core.tasks.design import Design

_MOST_HUNG = 3
Links = frozenset[str]


class Arrangement(NamedTuple):
    handle: str | None = None  # the crank's pin that carries it, which must be open to the front
    hung: tuple[str, ...] = ()  # pivots that hang from a bridge in front of everything
    open: str | None = None  # the tracing point, if it is open to the front too


@dataclass(frozen=True)
class Stacking:
    """One arrangement of a linkage that can be stacked."""

    sweeps: Sweeps
    arrangement: Arrangement

    def is_possible(self) -> bool:
        """A layer of several links could be split, so it is enough to try one at a time."""
        everything = Links(self.sweeps.links)
        reached = {Links()}
        for _ in everything:
            steps = ((below, Links([link])) for below in reached for link in everything - below)
            reached = {below | layer for below, layer in steps if self._fits(below, layer)}
        return bool(reached)

    def fewest_layers(self) -> Iterator[list[Links]]:
        """Each way that needs no more layers than any other, from the base up."""
        everything = Links(self.sweeps.links)
        front = [Links()]
        # For each set of links that can be placed: what can lie below its top layer.
        before: dict[Links, list[Links]] = {Links(): []}
        while front and everything not in before:
            new = dict[Links, list[Links]]()
            for below in front:
                left = [link for link in self.sweeps.links if link not in below]
                for layer in self._layers(below, Links(), left):
                    if below | layer not in before:
                        new.setdefault(below | layer, []).append(below)
            before |= new
            front = list(new)

        def ways(placed: Links) -> Iterator[list[Links]]:
            if not placed:
                yield []
            for below in before.get(placed, []):
                yield from ([*way, placed - below] for way in ways(below))

        return ways(everything)

    def _layers(self, below: Links, layer: Links, left: list[str]) -> Iterator[Links]:
        for k, link in enumerate(left):
            free = not any(Links((link, other)) in self.sweeps.overlap for other in layer)
            if free and self._fits(below, wider := layer | {link}):
                yield wider
                yield from self._layers(below, wider, left[k + 1 :])

    def berths(self) -> list[tuple[str, str, str, float]]:
        """What keeps it stackable: each joint stays that far from the line between the next two.

        The tightest come first.
        """
        sweeps, below = self.sweeps, Links()
        found = dict[tuple[str, str, str], float]()
        for layer in next(self.fewest_layers()):
            crossing = sorted(self._crossing(below, layer))
            below |= layer
            for a, b in combinations(crossing, 2):
                found[a, b, b] = sweeps.widths[a] + sweeps.widths[b]
            for link in sorted(layer):
                own = {sweeps.linkage.joints[each]: each for each in sweeps.linkage.links[link]}
                ring = [own[corner] for corner in hull(list(own))]
                edges = pairwise(ring if len(ring) == 2 else [*ring, ring[0]])
                for joint, (a, b) in product(crossing, edges):
                    if link not in sweeps.members[joint]:
                        found[joint, a, b] = sweeps.widths[joint] + sweeps.radii[link]

        def room(key: tuple[str, str, str]) -> float:
            path, start, end = (sweeps.pose.joints[joint] for joint in key)
            nearest = start
            if key[1] != key[2]:
                nearest = start + (end - start) * ((path - start) / (end - start)).real.clip(0, 1)
            return round(float(abs(path - nearest).min()), 3)

        return [(*key, found[key] + sweeps.kit.air) for key in sorted(found, key=room)]

    def _fits(self, below: Links, layer: Links) -> bool:
        sweeps, crossing = self.sweeps, self._crossing(below, layer)
        if any(link in layer and joint in crossing for link, joint in sweeps.over):
            return False
        return not any(a in crossing and b in crossing for a, b in sweeps.meet)

    def _crossing(self, below: Links, layer: Links) -> set[str]:
        """The joints whose screws are in this layer."""
        return {
            joint
            for joint, own, from_base, to_front in self._screws
            if (from_base or own & below or own & layer) and (to_front or not own <= below)
        }

    @cached_property
    def _screws(self) -> list[tuple[str, Links, bool, bool]]:
        """Each one's joint and links, and whether it reaches the base and the front."""
        handle, hung, point = self.arrangement
        in_front = handle, point, *hung, *(self.sweeps.linkage.actuator or ())
        return [
            (
                joint,
                Links(links) & Links(self.sweeps.links),
                GROUND in links and joint not in hung,
                joint in in_front,
            )
            for joint, links in self.sweeps.members.items()
            if len(links) > 1 or joint == point
        ]


def stacking_of(design: Design[Any], kit: Kit) -> Stacking:
    """The plainest arrangement that is possible, or an error that says what to change."""
    sweeps = Sweeps(in_millimetres(design, kit), kit)
    linkage = sweeps.linkage
    check_room(sweeps, design)
    screwed = [j for j, links in sweeps.members.items() if len(links) > 1 and j != linkage.shaft]
    # An actuator needs neither handle nor bridge, and a bridge would be in a pen's way.
    if linkage.actuator or (kit.shaft and kit.pen):
        ways = [Arrangement()]
    elif not kit.shaft:
        pins = [joint for joint in screwed if joint in linkage.links[CRANK]]
        pins.sort(key=lambda joint: -abs(linkage.joints[joint] - linkage.joints[linkage.shaft]))
        ways = [Arrangement(handle=pin) for pin in pins]
    else:  # a handle would run into a bridge
        pivots = [joint for joint in screwed if joint in linkage.links[GROUND]]
        ways = [Arrangement(hung=h) for n in range(_MOST_HUNG + 1) for h in combinations(pivots, n)]
    for way in ways:
        if (stacking := Stacking(sweeps, way)).is_possible():
            if way.hung and kit.bed and not post_places(sweeps, way.hung):
                raise NoDesignError(
                    "the design needs a bridge above its links, and that does not fit the bed. "
                    "Solve with --kit --bed, or give a larger --bed."
                )
            return stacking
    raise NoDesignError(
        "the design cannot be stacked: in every order of the layers, a link would hit a screw. "
        "Solve with --kit to find a design that can be stacked. A larger --scale, a smaller "
        "--screw or a smaller --link-width may also help."
    )


def why_unstackable(design: Design[Any], kit: Kit) -> str:
    """Empty if it can be stacked."""
    try:
        stacking_of(design, kit)
    except (InputError, NoDesignError) as error:
        return error.args[0] if isinstance(error.args[0], Defect) else str(error)
    return ""
