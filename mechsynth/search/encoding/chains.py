"""Every way to join up to three dyads, so that each of them drives what the task measures."""

from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.layout import CRANK, GROUND, PINS, SLIDER, SLOT


class Chain(NamedTuple):
    kinds: tuple[int, ...]
    bases: tuple[tuple[int, int], ...]  # the links that carry each dyad's A and B
    body: int
    output: int  # -1 if the task has no use for one


class Needs(NamedTuple):
    body: bool
    rocker: bool
    slider: bool


@cache
def chains_of(mechanism: str, needs: Needs) -> tuple[Chain, ...]:
    """The mechanism's chains, after the shorter ones that they can be grown from."""
    if mechanism == "slider-crank":
        kinds = [SLIDER] * (not needs.rocker) + [SLOT] * (not needs.slider)
        return tuple(Chain((k,), ((CRANK, GROUND),), 2, 2 + (k == SLIDER)) for k in kinds)
    most = {"four-bar": 1, "six-bar": 2, "eight-bar": 3}[mechanism]
    return tuple(chain for count in range(1, most + 1) for chain in _with_dyads(count, needs))


def _with_dyads(count: int, needs: Needs) -> list[Chain]:
    chains, kinds = [], (*[PINS] * (count - 1), SLIDER if needs.slider else PINS)
    pairs = ([(a, b) for b, a in combinations(range(2 + 2 * k), 2)] for k in range(count))
    for bases in product(*pairs):
        # A second dyad between the same two links is only of use on the crank and the ground.
        repeated = any(bases.count(pair) > 1 for pair in bases if pair != (CRANK, GROUND))
        if repeated or (needs.slider and bases[-1][1] != GROUND):
            continue
        pivoted = [3 + 2 * k for k in range(count) if bases[k][1] == GROUND]
        floating = [link for link in range(2, 2 + 2 * count) if link not in pivoted]
        slider = [pivoted.pop()] if needs.slider else []
        outputs = pivoted if needs.rocker else slider or [-1]
        for body, output in product(floating if needs.body else [2], outputs):
            measured = [output, *slider, *[body] * needs.body]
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
        a, b, c = at.MARK_A + 3 * k + np.arange(3)
        links += [[a, c], [b, c] if kind == PINS else []]
        links[on_a].append(a)
        links[on_b] += [b] * (kind != SLIDER)
    links[chain.body] += [at.TRACER] * traces
    return links


@cache
def as_records(chains: tuple[Chain, ...], traces: bool) -> NDArray[np.void]:
    records = np.zeros(len(chains), at.CHAIN_TYPE)
    for record, chain in zip(records, chains, strict=True):
        links = members(chain, traces)
        record["dyads"], record["body"], record["output"] = len(chain.kinds), *chain[2:]
        record["room"], record["local"] = -1, at.NOWHERE
        record["carrier"][at.TRACER], record["local"][at.TRACER] = chain.body, (at.RCX, at.RCY)
        record["room"][at.TRACER] = at.TRACING if traces else -1
        loose = {at.TRACER}
        for k, (kind, bases) in enumerate(zip(chain.kinds, chain.bases, strict=True)):
            a, own = at.MARK_A + 3 * k, at.DYAD + at.PER_DYAD * k
            end = (own + at.L2, own + at.L1) if kind == SLOT else (own + at.L1, at.NOWHERE)
            pivot = at.SECOND_PIVOT + sum(on_b == GROUND for _, on_b in chain.bases[:k])
            on_b = -1 if kind == SLIDER else pivot if bases[1] == GROUND else at.MOVING
            record["kind"][k], record["origin"][2 + 2 * k : 4 + 2 * k] = kind, (a, a + 1)
            record["carrier"][a : a + 3] = *bases, 2 + 2 * k
            record["local"][a : a + 3] = own + np.array([at.AX, at.AY]), own + 2 + np.arange(2), end
            record["room"][a : a + 3] = at.MOVING, on_b, at.MOVING
            loose |= {a + 2} if kind == SLOT else set()
        for row, marks in zip(record["members"], links, strict=False):
            row[: len(marks) + 1] = len(marks), *marks
        pairs = [pair for marks in links for pair in combinations(marks, 2) if not loose & {*pair}]
        record["pairs"] = len(pairs)
        pairs += [(mark, at.TRACER) for mark in links[chain.body] if traces and mark not in loose]
        record["spaced"], record["pair"][: len(pairs)] = len(pairs), pairs
    return records
