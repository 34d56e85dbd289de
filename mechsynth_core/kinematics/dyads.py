"""Taking a chain of links apart into dyads, and solving each in closed form.

A link that is held at one place has one freedom left: it swings about a known joint, or glides
along a known link. Each of its joints then has a circle or a line to run on. A dyad is two such
conditions on one joint, or one such link whose slot a known joint must lie in.
"""

import cmath
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from mechsynth_core.errors import InputError

GROUND, CRANK = "ground", "crank"


class Slide(NamedTuple):
    """`joint` runs on a line that is fixed in `link`, and has `direction` in the given pose."""

    joint: str
    link: str
    direction: float


class Hold(NamedTuple):
    """`link` swings about the joint `pivot`, or else glides as `slide` says. It may be None."""

    link: str | None
    pivot: str | None = None
    slide: Slide | None = None


class Dyad(NamedTuple):
    """Two holds that meet at `joint`; or one, whose link has the `slot` that `joint` is in."""

    joint: str
    holds: tuple[Hold, ...]
    slot: Slide | None
    bases: tuple[str, ...]  # the two earlier links that it stands on; the same one if it is rigid
    branch: float


class Frame(NamedTuple):
    """Where a link is: what was at `anchor` is now at `at`, and it has turned by `turn`."""

    anchor: Any
    at: Any
    turn: Any

    def __call__(self, point: Any) -> Any:
        return self.at + self.turn * (point - self.anchor)


def named(joints: Iterable[str]) -> str:
    *others, last = dict.fromkeys(joints)
    return f"joints {', '.join(others)} and {last}" if others else f"joint {last}"


def find_dyads(
    joints: Mapping[str, complex], links: Mapping[str, tuple[str, ...]], slides: Iterable[Slide]
) -> tuple[Dyad, ...]:
    """In the order in which they can be solved, from the crank outward."""
    carrier = dict.fromkeys(links[CRANK], CRANK) | dict.fromkeys(links[GROUND], GROUND)
    waiting = {name: members for name, members in links.items() if name not in (GROUND, CRANK)}
    unused, dyads, bodies = list(slides), [], {name: set(each) for name, each in links.items()}
    while True:
        for name, members in waiting.items():
            if len(held := [joint for joint in members if joint in carrier]) > 1:
                raise _locked(f"{named(held)} move already, and the link {name} ties them again")
        for slide in unused:
            if slide.joint in carrier and slide.link not in waiting:
                raise _locked(f"joint {slide.joint} moves already, so it cannot keep to a slide")
        dyad = _next_dyad(joints, waiting, carrier, unused)
        if dyad is None:
            break
        pivots = [hold.pivot for hold in dyad.holds]
        for link, body in bodies.items():  # two bars on one body only add a joint to it
            if len(pivots) == 2 and body.issuperset(pivots) and link not in waiting:
                dyad = dyad._replace(bases=(link, link))
                body.add(dyad.joint)
        dyads.append(dyad)
        unused = [slide for slide in unused if not _uses(dyad, slide, waiting)]
        for link in (hold.link for hold in dyad.holds if hold.link):
            known = {dyad.joint, *(hold.pivot for hold in dyad.holds if hold.link == link)}
            if twice := [each for each in waiting[link] if each in carrier and each not in known]:
                raise _locked(f"the link {link} is held at {named([*twice, dyad.joint])} too")
            carrier = dict.fromkeys(waiting.pop(link), link) | carrier
        carrier.setdefault(dyad.joint, dyad.bases[0])
    left = [joint for joint in joints if joint not in carrier]
    if not (left or waiting):
        return tuple(dyads)
    freedoms = 2 * len(left) + sum(3 - 2 * len(each) for each in waiting.values()) - len(unused)
    which = named(left or [joint for members in waiting.values() for joint in members])
    if freedoms > 0:
        raise InputError(
            f"the linkage is loose: with the crank held still, it can move at {which}. "
            "Add a link or a slide there"
        )
    if freedoms < 0:
        raise _locked(f"there are more links and slides than freedoms at {which}")
    raise InputError(
        f"the linkage needs a triad: {which} can only be found all at once, as in a Stephenson "
        "II. Only chains of dyads are solved: another link as the crank may make it one"
    )


def _locked(cause: str) -> InputError:
    return InputError(f"the linkage is locked: {cause}. Take a link or a slide away")


def _uses(dyad: Dyad, slide: Slide, waiting: Mapping[str, tuple[str, ...]]) -> bool:
    guides = (_guides(waiting[h.link], [slide], h.slide) for h in dyad.holds if h.link and h.slide)
    return slide == dyad.slot or any(slide == hold.slide for hold in dyad.holds) or any(guides)


def _guides(members: tuple[str, ...], slides: list[Slide], first: Slide) -> list[Slide]:
    """The slides of these joints that run parallel to `first`, in the same link."""
    same = (each for each in slides if each.joint in members and each.link == first.link)
    return [each for each in same if abs(np.sin(each.direction - first.direction)) < 1e-9]


def _next_dyad(
    joints: Mapping[str, complex],
    waiting: Mapping[str, tuple[str, ...]],
    carrier: Mapping[str, str],
    unused: list[Slide],
) -> Dyad | None:
    rails, holds = [slide for slide in unused if slide.link not in waiting], {}
    for name, members in waiting.items():
        if pivots := [joint for joint in members if joint in carrier]:
            holds[name] = Hold(name, pivots[0])
        elif pair := max((_guides(members, rails, each) for each in rails), key=len, default=[])[
            1:
        ]:
            holds[name] = Hold(name, slide=pair[0])
            rails = [each for each in rails if each not in _guides(members, rails, pair[0])]
    choices: list[tuple[str, list[Hold], Slide | None]] = [
        (slot.joint, [holds[slot.link]], slot)
        for slot in unused
        if slot.link in holds and slot.joint in carrier
    ]
    for joint in (joint for joint in joints if joint not in carrier):
        on = [hold for name, hold in holds.items() if joint in waiting[name]]
        on += [Hold(None, slide=slide) for slide in rails if slide.joint == joint]
        if len(on) > 1:
            choices.append((joint, on[:2], None))
    if not choices:
        return None
    joint, on, slot = choices[0]
    both = [*on, Hold(None, slide=slot)] if slot else on
    first, second = (_normal(hold, joints[joint], joints) for hold in both)
    opening = (first.conjugate() * second).imag
    if abs(opening) <= 1e-9 * abs(first * second):
        near = named([*(hold.pivot for hold in on if hold.pivot), joint])
        raise InputError(
            f"the linkage is at a dead point at {near}, so it could go on in two ways. "
            "Give the joints in another pose"
        )
    bases = [hold.slide.link if hold.slide else carrier[str(hold.pivot)] for hold in on]
    bases += [carrier[joint]] if slot else []
    return Dyad(joint, tuple(on), slot, tuple(bases), 1.0 if opening > 0 else -1.0)


def _normal(hold: Hold, joint: complex, joints: Mapping[str, complex]) -> complex:
    """The direction in which a hold pushes on a joint."""
    if hold.slide:
        return 1j * cmath.rect(1, hold.slide.direction)
    return joint - joints[str(hold.pivot)]


def solve_dyad(dyad: Dyad, hole: Any, at: dict[str, Any], frames: dict[str, Frame]) -> Any:
    """Add the dyad's links to `frames` and its joint to `at`. `hole(link, joint)` is the pose's.

    Returns sin² of its transmission angle, which is negative where it cannot assemble.
    """
    joint, first = dyad.joint, dyad.holds[0]
    if dyad.slot:
        opening = _solve_slot(dyad, dyad.slot, hole, at, frames)
    else:
        (a, p), (b, q) = (_locus(hold, joint, hole, at, frames) for hold in dyad.holds)
        if not first.pivot and not dyad.holds[1].pivot:  # two lines
            opening = _cross(p, q) ** 2
            at[joint] = a + p * _cross(b - a, q) / _cross(p, q)
        elif first.pivot and dyad.holds[1].pivot:  # two circles
            gap2 = (b - a).real ** 2 + (b - a).imag ** 2
            opening = 1 - ((p * p + q * q - gap2) / (2 * p * q)) ** 2
            across = dyad.branch * p * q * _root(opening)
            at[joint] = a + (b - a) * ((p * p - q * q + gap2) / 2 + 1j * across) / gap2
        else:
            center, radius, on, along = (a, p, b, q) if first.pivot else (b, q, a, p)
            height, side = _cross(along, on - center), dyad.branch * (1 if first.pivot else -1)
            opening = 1 - (height / radius) ** 2
            at[joint] = center + along * (side * radius * _root(opening) + 1j * height)
        for link, pivot, slide in dyad.holds:
            if link and slide:
                frames[link] = Frame(hole(link, joint), at[joint], frames[slide.link].turn)
            elif link and pivot:
                turn = (at[joint] - at[pivot]) * (1 / (hole(link, joint) - hole(link, pivot)))
                frames[link] = Frame(hole(link, pivot), at[pivot], turn)
    return opening


def _solve_slot(
    dyad: Dyad, slot: Slide, hole: Any, at: dict[str, Any], frames: dict[str, Frame]
) -> Any:
    hold, link, along = dyad.holds[0], slot.link, cmath.rect(1, slot.direction)
    if hold.slide:
        guide = frames[hold.slide.link]
        on, glide = _locus(hold, slot.joint, hole, at, frames)
        sine = _cross(glide, along * guide.turn)
        moved = on + glide * _cross(at[slot.joint] - on, along * guide.turn) / sine
        frames[link] = Frame(hole(link, slot.joint), moved, guide.turn)
        return sine**2
    pivot = str(hold.pivot)
    gap = at[slot.joint] - at[pivot]
    offset = _cross(along, hole(link, slot.joint) - hole(link, pivot))
    opening = np.where(gap == 0, 0.0, 1 - (offset / abs(gap)) ** 2)
    arm = along * (dyad.branch * abs(gap) * _root(opening) + 1j * offset)
    frames[link] = Frame(hole(link, pivot), at[pivot], gap / arm)
    return opening


def _locus(
    hold: Hold, joint: str, hole: Any, at: dict[str, Any], frames: dict[str, Frame]
) -> tuple[Any, Any]:
    """A circle's centre and radius, or a point on a line and the line's direction."""
    if not hold.slide:
        return at[str(hold.pivot)], abs(hole(hold.link, joint) - hole(hold.link, hold.pivot))
    rider, link, direction = hold.slide
    arm = hole(hold.link, joint) - hole(hold.link, rider) if hold.link else 0
    return frames[link](hole(link, rider) + arm), frames[link].turn * cmath.rect(1, direction)


def _cross(a: Any, b: Any) -> Any:
    return a.real * b.imag - a.imag * b.real


def _root(square: Any) -> Any:
    """At a dead point two circles touch, and rounding must not part them."""
    return np.sqrt(np.where(square > -1e-12, abs(square), np.nan))
