"""Taking a chain of links apart into dyads.

A link that is held at one place has one freedom left: it swings about a known joint, or glides
along a known link. Each of its joints then has a circle or a line to run on. A dyad is two such
conditions on one joint, or one such link whose slot a known joint must lie in.
"""

import cmath
import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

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
    # The joints that are found already, each with a link that carries it.
    carrier = dict.fromkeys(links[CRANK], CRANK) | dict.fromkeys(links[GROUND], GROUND)
    waiting = {name: members for name, members in links.items() if name not in (GROUND, CRANK)}
    bodies = {name: set(members) for name, members in links.items()}
    unused, dyads = list(slides), []
    while dyad := _next_dyad(joints, waiting, carrier, unused):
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
    if left or waiting:
        raise _unsolved(left, waiting, unused)
    return tuple(dyads)


def _unsolved(
    joints: list[str], links: Mapping[str, tuple[str, ...]], slides: list[Slide]
) -> InputError:
    """Counting the freedoms of what is left over shows why it is."""
    freedoms = 2 * len(joints) + sum(3 - 2 * len(each) for each in links.values()) - len(slides)
    which = named(joints or [joint for members in links.values() for joint in members])
    if freedoms > 0:
        return InputError(
            f"the linkage is loose: with the crank held still, it can move at {which}. "
            "Add a link or a slide there."
        )
    if freedoms < 0:
        return _locked(f"there are more links and slides than freedoms at {which}")
    return InputError(
        f"the linkage needs a triad: {which} can only be found all at once, as in a Stephenson II "
        "six-bar. Only linkages that are built two links at a time are supported. "
        "Choosing another link as the crank may help."
    )


def _locked(cause: str) -> InputError:
    return InputError(f"the linkage is locked: {cause}. Take a link or a slide away.")


def _uses(dyad: Dyad, slide: Slide, waiting: Mapping[str, tuple[str, ...]]) -> bool:
    for link, _, own in dyad.holds:
        if slide == own or (link and own and _guides(waiting[link], [slide], own)):
            return True
    return slide == dyad.slot


def _guides(members: tuple[str, ...], slides: list[Slide], first: Slide) -> list[Slide]:
    """The slides of these joints that run parallel to `first`, in the same link."""
    same = (each for each in slides if each.joint in members and each.link == first.link)
    return [each for each in same if abs(math.sin(each.direction - first.direction)) < 1e-9]


def _next_dyad(
    joints: Mapping[str, complex],
    waiting: Mapping[str, tuple[str, ...]],
    carrier: Mapping[str, str],
    unused: list[Slide],
) -> Dyad | None:
    rails = [slide for slide in unused if slide.link not in waiting]
    _refuse_if_locked(waiting, carrier, rails)
    holds = {}
    for name, members in waiting.items():
        pivots = [joint for joint in members if joint in carrier]
        guides = max((_guides(members, rails, each) for each in rails), key=len, default=[])
        if pivots:
            holds[name] = Hold(name, pivots[0])
        elif len(guides) > 1:  # two parallel slides let it glide
            holds[name] = Hold(name, slide=guides[1])
            rails = [each for each in rails if each not in guides]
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
            "Give the joints in another pose."
        )
    bases = [hold.slide.link if hold.slide else carrier[str(hold.pivot)] for hold in on]
    if slot:
        bases.append(carrier[joint])
    return Dyad(joint, tuple(on), slot, tuple(bases), 1.0 if opening > 0 else -1.0)


def _refuse_if_locked(
    waiting: Mapping[str, tuple[str, ...]], carrier: Mapping[str, str], rails: list[Slide]
) -> None:
    for name, members in waiting.items():
        if len(held := [joint for joint in members if joint in carrier]) > 1:
            raise _locked(f"{named(held)} move already, and the link {name} ties them again")
    for slide in rails:
        if slide.joint in carrier:
            raise _locked(f"joint {slide.joint} moves already, so it cannot keep to a slide")


def _normal(hold: Hold, joint: complex, joints: Mapping[str, complex]) -> complex:
    """The direction in which a hold pushes on a joint."""
    if hold.slide:
        return 1j * cmath.rect(1, hold.slide.direction)
    return joint - joints[str(hold.pivot)]
