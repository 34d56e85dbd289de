"""A design as a state: the way back from `designs`, for a task that may have changed."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding import rows as table
from mechsynth.search.encoding.chains import Chain
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.encoding.retiming import turns_for
from mechsynth_core.compiled import Complexes, Floats
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.dyads import CRANK, GROUND, Dyad, Slide
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design


class _Part(NamedTuple):
    """A dyad as the search has it: its kind, its two links, and the joints at its marks."""

    kind: int
    links: tuple[str, str]
    a: str
    b: str  # a slider has none, and repeats its c
    c: str
    slide: Slide | None = None


def state_of(frame: Frame, start: Design[Linkage]) -> Floats:
    """`start` is posed at its row 1."""
    linkage, state = start.linkage, np.zeros(at.TIMES + len(frame.rows))
    number, parts = _matching(frame, linkage)
    chain = frame.chains[number]
    z = {joint: (place - frame.center) / frame.size for joint, place in linkage.joints.items()}
    shaft = z[linkage.shaft]
    ends = [z[joint] for joint in _actuator_ends(linkage, parts)]
    along_ground, crank_pin = (z[parts[0].b], z[parts[0].a]) if parts else ends
    ground = _unit(along_ground - shaft)
    if parts and parts[0].slide and parts[0].kind == at.SLIDER:
        ground = cmath.rect(1, parts[0].slide.direction)
    frames = [(shaft, ground), (shaft, _unit(crank_pin - shaft))]

    def put(variable: int, place: complex, link: int) -> None:
        local = (place - frames[link][0]) / frames[link][1]
        state[variable], state[variable + 1] = local.real, local.imag

    for k, (part, (on_a, on_b)) in enumerate(zip(parts, chain.bases, strict=True)):
        dyad, (a, b, c) = at.dyad(k), (z[part.a], z[part.b], z[part.c])
        put(dyad.ax, a, on_a)
        put(dyad.bx, b, on_b)
        along = cmath.rect(1, part.slide.direction) if part.slide else 1
        if part.kind == at.PINS:
            u, v = _unit(c - a), _unit(c - b)
            side = ((c - a) / (b - a)).imag
            state[dyad.l1], state[dyad.l2] = abs(c - a), abs(c - b)
        elif part.kind == at.SLIDER:
            u, v = _unit(c - a), along
            side = ((c - a) / along).real
            state[dyad.l1] = abs(c - a)
            state[dyad.bx] = cmath.phase(along / ground)
            state[dyad.by] = ((c - shaft) / along).imag
        else:
            u = v = along * math.copysign(1, ((b - a) / along).real)
            side = 1
            state[dyad.l1], state[dyad.l2] = ((b - a) / u).imag, abs(b - shaft) + abs(a - shaft)
        state[at.BRANCH + k] = -math.copysign(1, side)
        frames += [(a, u), (b, v)]
    for x, end, link in zip((at.BASE_X, at.TIP_X), ends, chain.mounts, strict=False):
        put(x, end, link)
    if frame.task.has("x"):
        put(at.RCX, z[str(linkage.point)], chain.body)
    state[at.X0], state[at.Y0], state[at.CHAIN] = shaft.real, shaft.imag, number
    state[at.GAMMA] = _within_bounds(cmath.phase(ground), frame)
    turns = turns_for(frame, start)
    _set_times(state, frame, turns, cmath.phase(frames[at.CRANK][1]))
    _set_zeros(state, frame, linkage, turns, chain, frames)
    return state


def variables_between(
    frame: Frame, linkage: Linkage, pairs: Sequence[tuple[str, str]]
) -> list[int]:
    """The variables that place each pair of joints on the link that has both."""
    number, parts = _matching(frame, linkage)
    chain, links = frame.chains[number], _links_in_order(parts)
    # A link's origin has no variables, so it is not listed.
    placing = {(links[chain.body], linkage.point): [at.RCX, at.RCY]}
    for k, (part, (on_a, on_b)) in enumerate(zip(parts, chain.bases, strict=True)):
        dyad = at.dyad(k)
        placing[links[on_a], part.a] = [dyad.ax, dyad.ax + 1]
        placing[links[on_b], part.b] = [dyad.bx, dyad.by]
        placing[part.links[0], part.c], placing[part.links[1], part.c] = [dyad.l1], [dyad.l2]
    ends = _actuator_ends(linkage, parts)
    for x, end, link in zip((at.BASE_X, at.TIP_X), ends, chain.mounts, strict=False):
        placing[links[link], end] = [x, x + 1]
    held = [
        (link, joint)
        for link, joints in linkage.links.items()
        for pair in pairs
        if set(pair) <= set(joints)
        for joint in pair
    ]
    return [variable for hole in held for variable in placing.get(hole, [])]


def _set_times(state: Floats, frame: Frame, turns: Floats, crank: float) -> None:
    """`turns` are from the pose in which the crank points to `crank`."""
    known, reference = frame.rows[:, table.TIME], frame.timing.reference
    sense = frame.timing.sense or math.copysign(1, turns[-1] - turns[0])
    timed = np.flatnonzero(np.isfinite(known))
    lags = turns[timed] - sense * known[timed]
    lag = lags[0] + _mean_angle(np.exp(1j * (lags - lags[0])))
    times = np.maximum.accumulate(sense * (turns - lag))
    state[at.TIMES :] = table.between_given_times(times, known)
    state[at.FIRST], state[at.LAST], state[at.SENSE] = state[at.TIMES], state[-1], sense
    state[at.PHASE] = math.remainder(
        crank + lag - reference - frame.zero_direction(state), math.tau
    )


def _set_zeros(
    state: Floats,
    frame: Frame,
    linkage: Linkage,
    turns: Floats,
    chain: Chain,
    frames: Sequence[tuple[complex, complex]],
) -> None:
    """Of the output columns, as suits these rows best."""
    task = frame.task
    if not (task.has("coupler_deg") or task.has("rocker_deg") or task.has("slider")):
        return
    pose, rows = linkage.pose(turns, strict=False), frame.rows
    for zero, link, turn, column in (
        (at.THETA0, chain.body, pose.theta, table.COUPLER),
        (at.PHI0, chain.output, pose.phi, table.ROCKER),
    ):
        apart = frames[link][1] * np.exp(
            1j * (turn - rows[:, column] - frame.zero_direction(state))
        )
        state[zero] = _mean_angle(apart)
    if task.has("slider"):
        joint, rail = frames[-1]
        travel = pose.travel() / frame.size + ((joint - frames[at.GROUND][0]) / rail).real
        state[at.SLIDE0] = np.nanmean(travel - rows[:, table.SLIDER])


def _within_bounds(gamma: float, frame: Frame) -> float:
    middle = sum(frame.settings.bounds.get("gamma", (0, 0))) / 2
    return middle + math.remainder(gamma - middle, math.tau)


def _mean_angle(directions: Complexes) -> float:
    return cmath.phase(np.where(np.isnan(directions), 0, directions).sum())


def _unit(z: complex) -> complex:
    return z / (abs(z) or 1) or 1


def _matching(frame: Frame, linkage: Linkage) -> tuple[int, list[_Part]]:
    """Which of the search's chains the linkage is."""
    task, dyads = frame.task, linkage.dyads
    numbers = {chain: number for number, chain in enumerate(frame.chains)}
    for parts in product(*(list(_readings(dyad)) for dyad in dyads[: at.MOST_DYADS + 1])):
        links = _links_in_order(parts)
        mounts = tuple(sorted(links.index(k) for k in linkage.actuator_links if k in links))
        carriers = [_carriers(linkage, links[: 2 + 2 * k], part) for k, part in enumerate(parts)]
        for bases in product(*carriers):
            for body, output in product(
                _numbered(links, linkage.body, task.has("x") or task.has("coupler_deg")),
                _numbered(links, linkage.output, task.has("rocker_deg")),
            ):
                kinds = tuple(part.kind for part in parts)
                number = numbers.get(Chain(kinds, bases, body, output, mounts))
                on_body = not task.has("x") or linkage.point in linkage.links.get(links[body], ())
                if number is not None and on_body:
                    return number, list(parts)
    raise InputError(
        f"the {linkage.type} cannot be refined for this task: it is not among the chains that "
        f"--mechanism {frame.settings.mechanism} searches for it"
    )


def _links_in_order(parts: Sequence[_Part]) -> list[str]:
    return [GROUND, CRANK, *(link for part in parts for link in part.links)]


def _actuator_ends(linkage: Linkage, parts: Sequence[_Part]) -> list[str]:
    """The search has the base on the earlier link."""
    numbers = map(_links_in_order(parts).index, linkage.actuator_links)
    return [joint for _, joint in sorted(zip(numbers, linkage.actuator or (), strict=True))]


def _readings(dyad: Dyad) -> Iterator[_Part]:
    swinging = [(str(hold.link), hold.pivot) for hold in dyad.holds if hold.pivot]
    rails = [hold.slide for hold in dyad.holds if hold.slide and hold.link is None]
    if len(swinging) == 2:
        for (first, a), (second, b) in swinging, swinging[::-1]:
            yield _Part(at.PINS, (first, second), a, b, dyad.joint)
    elif swinging and (slide := dyad.slot or next(iter(rails), None)):
        (link, a), kind = swinging[0], at.SLOT if dyad.slot else at.SLIDER
        yield _Part(kind, (link, ""), a, dyad.joint, dyad.joint, slide)


def _carriers(linkage: Linkage, earlier: list[str], part: _Part) -> list[tuple[int, int]]:
    def holding(joint: str) -> list[int]:
        return [k for k, link in enumerate(earlier) if joint in linkage.links.get(link, ())]

    if part.kind == at.SLIDER and part.slide:
        return [(a, 0) for a in holding(part.a) if part.slide.link == GROUND]
    return list(product(holding(part.a), holding(part.b)))


def _numbered(links: list[str], link: str | None, is_needed: bool) -> Sequence[int]:
    """A role that the task has no use for may fall to any link, or to none."""
    if is_needed:
        return [k for k, name in enumerate(links) if name == link]
    return range(-1, len(links))
