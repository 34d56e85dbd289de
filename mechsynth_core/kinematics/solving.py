"""Moving a linkage: each dyad's joint is where two circles or lines meet."""

import cmath
from collections.abc import Mapping
from typing import Any

import numpy as np

from mechsynth_core.kinematics.dyads import Dyad, Frame, Hold, Slide


class Assembly:
    """The joints and links that are in place so far, at many crank angles at once.

    `joints` are the linkage's own. `errors` says by how much a (link, joint) hole is misplaced.
    """

    def __init__(
        self, joints: Mapping[str, complex], errors: Mapping[tuple[str, str], Any]
    ) -> None:
        self._joints, self._errors = joints, errors
        self.at = dict[str, Any]()
        self.frames = dict[str, Frame]()

    def hole(self, link: Any, joint: Any) -> Any:
        return self._joints[joint] + self._errors.get((link, joint), 0)

    def carry(self, link: str, joints: tuple[str, ...]) -> None:
        """Place the joints of a link whose frame is known."""
        for joint in joints:
            if joint not in self.at:
                self.at[joint] = self.frames[link](self.hole(link, joint))

    def add(self, dyad: Dyad) -> Any:
        """Returns sin² of its transmission angle, which is negative where it cannot assemble."""
        if dyad.slot:
            return self._add_slot(dyad, dyad.slot)
        joint, (first, second) = dyad.joint, dyad.holds
        one, other = self._locus(first, joint), self._locus(second, joint)
        if first.pivot and second.pivot:
            place, opening = _two_circles(*one, *other, dyad.branch)
        elif first.pivot:
            place, opening = _circle_and_line(*one, *other, dyad.branch)
        elif second.pivot:
            place, opening = _circle_and_line(*other, *one, -dyad.branch)
        else:
            place, opening = _two_lines(*one, *other)
        self.at[joint] = place
        for link, pivot, slide in dyad.holds:
            if link and slide:
                self.frames[link] = Frame(
                    self.hole(link, joint), place, self.frames[slide.link].turn
                )
            elif link and pivot:
                arm = self.hole(link, joint) - self.hole(link, pivot)
                turn = (place - self.at[pivot]) * (1 / arm)
                self.frames[link] = Frame(self.hole(link, pivot), self.at[pivot], turn)
        return opening

    def _add_slot(self, dyad: Dyad, slot: Slide) -> Any:
        """The slot's link glides or swings until the slot passes through a known joint."""
        hold, link, along = dyad.holds[0], slot.link, cmath.rect(1, slot.direction)
        pin, in_slot = self.at[slot.joint], self.hole(link, slot.joint)
        if hold.slide:
            turn = self.frames[hold.slide.link].turn
            place, opening = _two_lines(*self._locus(hold, slot.joint), pin, along * turn)
            self.frames[link] = Frame(in_slot, place, turn)
            return opening
        pivot, own_pivot = self.at[str(hold.pivot)], self.hole(link, hold.pivot)
        gap, offset = pin - pivot, _cross(along, in_slot - own_pivot)
        opening = np.where(gap == 0, 0.0, 1 - (offset / abs(gap)) ** 2)
        arm = along * (dyad.branch * abs(gap) * _root(opening) + 1j * offset)
        self.frames[link] = Frame(own_pivot, pivot, gap / arm)
        return opening

    def _locus(self, hold: Hold, joint: str) -> tuple[Any, Any]:
        """A circle's centre and radius, or a point on a line and the line's direction."""
        if not hold.slide:
            radius = abs(self.hole(hold.link, joint) - self.hole(hold.link, hold.pivot))
            return self.at[str(hold.pivot)], radius
        rider, link, direction = hold.slide
        arm = self.hole(hold.link, joint) - self.hole(hold.link, rider) if hold.link else 0
        guide = self.frames[link]
        return guide(self.hole(link, rider) + arm), guide.turn * cmath.rect(1, direction)


def _two_circles(a: Any, p: Any, b: Any, q: Any, side: float) -> tuple[Any, Any]:
    """About a and b, with the radii p and q. The angle is from the law of cosines."""
    gap = b - a
    square = gap.real**2 + gap.imag**2
    opening = 1 - ((p * p + q * q - square) / (2 * p * q)) ** 2
    across = side * p * q * _root(opening)
    return a + gap * ((p * p - q * q + square) / 2 + 1j * across) / square, opening


def _circle_and_line(center: Any, radius: Any, on: Any, along: Any, side: float) -> tuple[Any, Any]:
    height = _cross(along, on - center)
    opening = 1 - (height / radius) ** 2
    return center + along * (side * radius * _root(opening) + 1j * height), opening


def _two_lines(a: Any, u: Any, b: Any, v: Any) -> tuple[Any, Any]:
    """Through a and b, in the directions u and v."""
    sine = _cross(u, v)
    return a + u * _cross(b - a, v) / sine, sine**2


def _cross(a: Any, b: Any) -> Any:
    return a.real * b.imag - a.imag * b.real


def _root(square: Any) -> Any:
    """At a dead point two circles touch, and rounding must not part them."""
    return np.sqrt(np.where(square > -1e-12, abs(square), np.nan))
