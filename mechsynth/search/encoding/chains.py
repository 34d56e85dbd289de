"""Every way to join up to three dyads, so that each of them drives what the task measures."""

from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.layout import CRANK, GROUND, PINS, SLIDER, SLOT

_MOST_MEMBERS, _MOST_PAIRS = 7, 36
# A chain as the kernels take it.
CHAIN_TYPE = at.record_type(
    [
        ("dyads", int),
        ("body", int),
        ("output", int),
        ("kind", int, at.MOST_DYADS),
        ("carrier", int, at.MARKS),  # the link that each mark is fixed in
        ("local", int, (at.MARKS, 2)),  # the two variables that place it there
        ("room", int, at.MARKS),  # -1 if the mark is not used
        ("is_joint", int, at.MARKS),  # 1 if it is used, and is not just the end of a slot
        ("origin", int, at.LINKS),  # a mark
        ("members", int, at.LINKS + 1),  # how many marks each link has; last, the actuator
        ("member", int, (at.LINKS + 1, _MOST_MEMBERS)),
        ("pair", int, (_MOST_PAIRS, 2)),  # of marks on one link
        ("pairs", int),  # so many are of two pins
        ("spaced", int),  # and so many are of two holes, as the tracer and actuator have
    ]
)


class Chain(NamedTuple):
    """Which dyad stands on which links, and which links the task measures."""

    kinds: tuple[int, ...]
    bases: tuple[tuple[int, int], ...]  # the links that carry each dyad's A and B
    body: int  # the link that has the tracer and meets coupler_deg
    output: int  # -1 if the task has no use for one
    mounts: tuple[int, ...] = ()  # the links that carry an actuator's base and tip


class Needs(NamedTuple):
    body: bool
    rocker: bool
    slider: bool


@cache
def chains_of(mechanism: str, needs: Needs, has_actuator: bool = False) -> tuple[Chain, ...]:
    """The mechanism's chains, after the shorter ones that they can be grown from."""
    if has_actuator:
        bare = chains_of(mechanism, needs)
        return tuple(each._replace(mounts=pair) for each in bare for pair in _mountings(each))
    if mechanism == "lever":
        return (Chain((), (), CRANK, CRANK if needs.rocker else -1),)
    if mechanism == "slider-crank":
        on_crank_and_ground = ((CRANK, GROUND),)
        chains = [] if needs.rocker else [Chain((SLIDER,), on_crank_and_ground, 2, 3)]
        if not needs.slider:
            chains.append(Chain((SLOT,), on_crank_and_ground, 2, 2))
        return tuple(chains)
    most = {"four-bar": 1, "six-bar": 2, "eight-bar": 3}[mechanism]
    return tuple(chain for count in range(1, most + 1) for chain in _with_dyads(count, needs))


def _mountings(chain: Chain) -> list[tuple[int, int]]:
    """Any two links will do. With several dyads that is too many, so the base is on the ground."""
    links = [link for link, marks in enumerate(members(chain, traces=False)) if marks]
    return [pair for pair in combinations(links, 2) if len(chain.kinds) < 2 or pair[0] == GROUND]


def follows_a_rocker(chain: Chain) -> bool:
    """Whether later dyads are driven by the first rocker alone, and so stop when that does."""
    moves_on = CRANK, at.dyad(0).first
    return not any(link in moves_on for bases in chain.bases[1:] for link in bases)


def _with_dyads(count: int, needs: Needs) -> list[Chain]:
    kinds = (PINS,) * (count - 1) + (SLIDER if needs.slider else PINS,)
    earlier = ([(a, b) for b, a in combinations(range(2 + 2 * k), 2)] for k in range(count))
    chains = []
    for bases in product(*earlier):
        # A second dyad between the same two links is only of use on the crank and the ground.
        repeated = any(bases.count(pair) > 1 for pair in bases if pair != (CRANK, GROUND))
        if repeated or (needs.slider and bases[-1][1] != GROUND):
            continue
        pivoted = [at.dyad(k).second for k in range(count) if bases[k][1] == GROUND]
        floating = [link for link in range(2, 2 + 2 * count) if link not in pivoted]
        slider = [pivoted.pop()] if needs.slider else []
        outputs = pivoted if needs.rocker else slider or [-1]
        for body, output in product(floating if needs.body else [2], outputs):
            measured = [output, *slider, body] if needs.body else [output, *slider]
            if len(set().union(*(_drivers(bases, link) for link in measured))) == count:
                chains.append(Chain(kinds, bases, body, output))
    return chains


def _drivers(bases: tuple[tuple[int, int], ...], link: int) -> set[int]:
    """The dyads on which a link's motion depends."""
    if link < 2:
        return set()
    dyad = link // 2 - 1
    return {dyad}.union(*(_drivers(bases, base) for base in bases[dyad]))


def members(chain: Chain, traces: bool) -> list[list[int]]:
    """Each link's marks, its own origin first."""
    links = [[at.SHAFT], [at.SHAFT]]
    for k, (kind, (on_a, on_b)) in enumerate(zip(chain.kinds, chain.bases, strict=True)):
        dyad = at.dyad(k)
        links.append([dyad.a, dyad.c])
        links.append([dyad.b, dyad.c] if kind == PINS else [])
        links[on_a].append(dyad.a)
        if kind != SLIDER:
            links[on_b].append(dyad.b)
    for link, mark in zip(chain.mounts, (at.BASE, at.TIP), strict=False):
        links[link].append(mark)
    if traces:
        links[chain.body].append(at.TRACER)
    return links


@cache
def as_records(chains: tuple[Chain, ...], traces: bool) -> NDArray[np.void]:
    records = np.zeros(len(chains), CHAIN_TYPE)
    for record, chain in zip(records, chains, strict=True):
        record["dyads"] = len(chain.kinds)
        record["kind"][: len(chain.kinds)] = chain.kinds
        record["body"], record["output"] = chain.body, chain.output
        _write_marks(record, chain, traces)
        _write_links(record, chain, traces)
    return records


def _write_marks(record: at.Record, chain: Chain, traces: bool) -> None:
    def mark(number: int, link: int, x: int, y: int, room: int) -> None:
        record["carrier"][number] = link
        record["local"][number] = x, y
        record["room"][number] = room

    record["room"], record["local"] = -1, at.NOWHERE
    mark(at.TRACER, chain.body, at.RCX, at.RCY, at.TRACING if traces else -1)
    pivots = iter(range(at.SECOND_PIVOT, at.ROOMS))
    for k, (kind, (on_a, on_b)) in enumerate(zip(chain.kinds, chain.bases, strict=True)):
        dyad = at.dyad(k)
        room = next(pivots) if on_b == GROUND else at.MOVING
        mark(dyad.a, on_a, dyad.ax, dyad.ax + 1, at.MOVING)
        mark(dyad.b, on_b, dyad.bx, dyad.by, -1 if kind == SLIDER else room)
        x, y = (dyad.l2, dyad.l1) if kind == SLOT else (dyad.l1, at.NOWHERE)
        mark(dyad.c, dyad.first, x, y, at.MOVING)
        record["origin"][[dyad.first, dyad.second]] = dyad.a, dyad.b
    for link, end, x in zip(chain.mounts, (at.BASE, at.TIP), (at.BASE_X, at.TIP_X), strict=False):
        mark(end, link, x, x + 1, next(pivots) if link == GROUND else at.MOVING)


def _write_links(record: at.Record, chain: Chain, traces: bool) -> None:
    links = members(chain, traces)
    ends = [at.BASE, at.TIP] if chain.mounts else []
    for link, marks in (*enumerate(links), (at.LINKS, ends)):
        record["members"][link] = len(marks)
        record["member"][link, : len(marks)] = marks
    slot_ends = [at.dyad(k).c for k, kind in enumerate(chain.kinds) if kind == SLOT]
    holes = [[mark for mark in marks if mark not in slot_ends] for marks in links]
    record["is_joint"][[mark for marks in holes for mark in marks]] = True
    of_holes = [pair for marks in holes for pair in combinations(marks, 2)]
    pairs = [pair for pair in of_holes if max(pair) < at.TRACER]
    record["pairs"] = len(pairs)
    pairs += [pair for pair in of_holes if max(pair) >= at.TRACER]
    record["spaced"] = len(pairs)
    record["pair"][: len(pairs)] = np.reshape(pairs, (-1, 2))
