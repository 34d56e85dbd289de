"""Starting states: random dyads that keep the transmission angle, of which the best fit wins."""

import math

import numpy as np

from mechsynth.search.encoding.layout import (
    AX,
    AY,
    BRANCH,
    BX,
    BY,
    CHAIN,
    CRANK,
    DYAD,
    FORCE,
    GAMMA,
    GAP,
    GROUND,
    L1,
    L2,
    MARK_A,
    MERIT,
    PER_DYAD,
    PHASE,
    PINS,
    R1,
    R2,
    R3,
    R4,
    RCX,
    RCY,
    SENSE,
    SLIDER,
    SLOT,
    TIMES,
    TURN,
    X0,
    Y0,
    Record,
    numbered,
)
from mechsynth.search.jit.compiling import inner, lean
from mechsynth.search.jit.lanes import WIDTH, points, put
from mechsynth.search.kernels.limits import highest, sweep
from mechsynth.search.kernels.positions import place, unit
from mechsynth.search.kernels.refine import copy, free_variables
from mechsynth.search.strategy.placing import fit, sum_rows
from mechsynth_core.compiled import Floats, Integers

# The columns of a start's orders. It keeps so many of its state's dyads, and draws the rest. If
# it has a HANGER, the last dyad hangs on the state's tracer by that end, and so loses nothing.
KEEP, HANGER, SHAPES, PHASES, SEED, ORDERS = numbered(6)
_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)


@inner
def _random(problem: Record) -> float:
    """Knuth's 64-bit generator. Each start has its own seed, so threads cannot change a result."""
    problem.random = problem.random * _MULTIPLIER + _INCREMENT
    return float(problem.random >> np.uint64(11)) / 2.0**53


@lean
def draw_starts(
    problem: Record, chains: Record, work: Floats, trials: Floats, states: Floats, orders: Integers
) -> None:
    """Complete each state, which has its chain, sense and times. Its MERIT is the fit's cost."""
    shape, placed, size = trials[0], trials[1], problem.padded
    zero, start, stop = 0 * size, problem.grid, problem.grid + problem.steps
    for index in range(len(states)):
        state, keep, hanger = states[index], orders[index, KEEP], orders[index, HANGER]
        chain, problem.random = chains[int(state[CHAIN])], orders[index, SEED]
        free_variables(problem, chain)
        copy(state, shape)
        copy(state, placed)
        gamma, tracer, state[MERIT] = state[GAMMA], complex(state[RCX], state[RCY]), np.inf
        shape[PHASE] -= problem.world * gamma
        shape[X0] = shape[Y0] = shape[GAMMA] = 0.0
        for i in range(size):
            time = state[TIMES + min(i, problem.rows - 1)]
            turned = unit(problem.reference + state[SENSE] * time)
            work[FORCE, i], work[FORCE + 1, i] = turned.real, turned.imag
        for attempt in range(orders[index, SHAPES] * orders[index, PHASES]):
            if not keep:
                low, high = problem.low[GAMMA], problem.high[GAMMA]
                gamma = (low if low > -np.inf else 0.0) + min(high - low, math.tau) * _random(
                    problem
                )
                free = problem.low[PHASE] < problem.high[PHASE]
                shape[PHASE] = math.tau * _random(problem) if free else -problem.world * gamma
            if attempt % orders[index, PHASES] == 0:
                sweep(problem, shape, work)
                for k in range(chain.dyads):
                    if k >= keep:
                        _attach(problem, chain, shape, k)
                        if hanger:
                            own = DYAD + PER_DYAD * k + 2 * hanger - 2
                            shape[own], shape[own + 1] = tracer.real, tracer.imag
                        place(chain, shape, work, start, stop, k, k + 1)
                        _span(problem, chain, shape, work, k)
                    if k + 1 < chain.dyads and (k >= keep or not attempt):
                        place(chain, shape, work, start, stop, k, k + 1)
            phase, first = unit(shape[PHASE]), keep if attempt else zero
            for i in range(0, size, WIDTH):
                put(work, TURN + 2 * CRANK, i, points(work, FORCE, i) * phase)
            place(chain, shape, work, zero, size, first, chain.dyads)
            if not attempt:
                sum_rows(problem, work)
            cost = fit(problem, chain, shape, work, gamma, placed)
            if cost < state[MERIT]:
                for k in range(chain.dyads):
                    placed[BRANCH + k] = shape[BRANCH + k]
                placed[MERIT] = cost
                copy(placed, state)


@inner
def _attach(problem: Record, chain: Record, shape: Floats, k: int) -> None:
    """Choose a dyad's branch, and where it stands on the earlier links."""
    own, kind = DYAD + PER_DYAD * k, chain.kind[k]
    shape[BRANCH + k] = 1.0 if kind == SLOT or _random(problem) < 0.5 else -1.0
    shape[own + L1] = shape[own + L2] = 1.0
    if k == 0:
        least = max(0.02, 1 / (1 + problem.ratio))
        most = (1 - np.sqrt((1 - problem.cosine) / (1 + problem.cosine))) / 2
        short = most - max(most - least, 0.1 * most) * _random(problem)
        share = 0.25 if not problem.family else (1 - problem.family) / 2
        shape[R2] = 1 - short if _random(problem) < share else short
        if problem.rocking and _random(problem) < 0.7:
            shape[R2] = least + (1 - 2 * least) * _random(problem)
        shape[R1], shape[own + AY], shape[own + BY] = 1 - shape[R2], 0.0, 0.0
        if kind == SLIDER:
            shape[own + BX], shape[own + BY] = 0.0, 4 * shape[R2] * (_random(problem) - 0.5)
        return
    for end in range(2):
        link = chain.carrier[MARK_A + 3 * k + end]
        length = shape[DYAD + PER_DYAD * (link // 2 - 1) + L1 + link % 2]
        length = shape[R1] if link == GROUND else shape[R2] if link == CRANK else length
        reach = length + (max(shape[R3], shape[R4]) if link == GROUND else 0.0)
        reach *= 0.3 + 1.2 * _random(problem)
        at = reach * unit(math.tau * _random(problem)) + (0.5 * length if link != CRANK else 0.0)
        shape[own + AX + 2 * end], shape[own + AY + 2 * end] = at.real, at.imag
    if kind == SLIDER:
        shape[own + BX] = math.tau * _random(problem)


@inner
def _span(problem: Record, chain: Record, shape: Floats, work: Floats, k: int) -> None:
    """Choose lengths that bridge a dyad's gap, as it was just swept, at a good angle."""
    own, start, stop = DYAD + PER_DYAD * k, problem.grid, problem.grid + problem.steps
    near, far = -highest(work, GAP + k, -1.0, start, stop), highest(work, GAP + k, 1.0, start, stop)
    side, extra, cosine = 2 * _random(problem) - 1, _random(problem), problem.cosine
    if chain.kind[k] == PINS:
        # With c and s the squared cosine and sine of half the angle, p = l1 - l2 and q = l1 + l2,
        # the limits are linear in p² and q²: c·p² + s·q² ≤ near and s·p² + c·q² ≥ far.
        c, s = (1 + cosine) / 2, (1 - cosine) / 2
        p = side * np.sqrt((c * near - s * far) / (c * c - s * s))
        low, high = np.sqrt((far - s * p * p) / c), np.sqrt((near - c * p * p) / s)
        high = max(low, min(high, 4 * low, 2 * problem.ratio * min(shape[R1], shape[R2]) - abs(p)))
        q = low + (high - low) * extra * extra
        shape[own + L1], shape[own + L2] = (q + p) / 2, (q - p) / 2
    elif chain.kind[k] == SLIDER:
        middle, half = (near + far) / 2, (far - near) / 2
        shift = middle - 2 * half * side if k else 0.0
        shape[own + BY] += shift
        shape[own + L1] = (abs(middle - shift) + half) / cosine * (1.01 + 2 * extra * extra)
        shape[own + L2] = 0.0
    else:
        shape[own + L1], shape[own + L2] = (
            side * extra * cosine * np.sqrt(near),
            np.sqrt(far) * 1.01,
        )
