"""How far misplaced holes spread each row's errors, and how that changes with the variables.

A hole moves an error by the force that its pin carries when that error pulls with 1. So the
variance is a sum of squared pin forces. For its slopes, open every joint by its own force and see
how the links turn: by virtual work, moving a pin then pays its force times the turn across it.
"""

from mechsynth.search.encoding.layout import (
    AT,
    BX,
    CARRIED,
    CRANK,
    DYAD,
    FIRST,
    FORCE,
    L1,
    L2,
    MARK_A,
    MARKS,
    MOMENT,
    NOWHERE,
    PER_DYAD,
    PINS,
    PUSH,
    RCX,
    RESIDUAL,
    SLIDE0,
    SLIDER,
    TRACER,
    TRAVEL,
    TURN,
    VARIANCE,
    WEIGHT,
    Record,
    X,
    Y,
)
from mechsynth.search.jit.compiling import inner
from mechsynth.search.jit.lanes import WIDTH, cross, dot, join, points, put, reals, root, total
from mechsynth.search.kernels.positions import pass_back, unload
from mechsynth_core.compiled import Floats


@inner
def add_spread(problem: Record, chain: Record, state: Floats, work: Floats, kind: int) -> None:
    """Add one kind of error, whose load has just been passed back, to VARIANCE and PUSH.

    FORCE and MOMENT then hold each link's velocity at the origin, and its spin.
    """
    for row in range(PUSH, VARIANCE + 1 if kind == problem.residual[0] else PUSH):
        for i in range(0, problem.padded, WIDTH):
            put(work, row, i, 0.0)
    for i in range(0, problem.padded, WIDTH):
        at_shaft = points(work, FORCE + 2 * CRANK, i)
        squares = dot(at_shaft, at_shaft)
        put(work, FORCE, i, 0j)
        put(work, MOMENT, i, 0j)  # the crank's too: it is held at its angle
        put(work, FORCE + 2 * CRANK, i, at_shaft * 2.0)  # a joint is two holes
        for k in range(chain.dyads):
            own, mark, link = DYAD + PER_DYAD * k, MARK_A + 3 * k, 2 + 2 * k
            for end in range(2):
                base, force = chain.carrier[mark + end], points(work, CARRIED + 2 * (mark + end), i)
                swung = points(work, AT + 2 * (mark + end), i) * reals(work, MOMENT + base, i) * 1j
                put(
                    work,
                    FORCE + 2 * (link + end),
                    i,
                    points(work, FORCE + 2 * base, i) + swung + force * 2.0,
                )
            u, v = points(work, TURN + 2 * link, i), points(work, TURN + 2 * link + 2, i)
            gap = points(work, FORCE + 2 * link + 2, i) - points(work, FORCE + 2 * link, i)
            gap = gap + points(work, CARRIED + 2 * mark + 4, i) * 2.0
            if chain.kind[k] == PINS:
                per = 1.0 / cross(u, v)
                first, second = (
                    dot(gap, v) * per / state[own + L1],
                    dot(gap, u) * per / state[own + L2],
                )
            elif chain.kind[k] == SLIDER:
                first = cross(v, gap) / (dot(u, v) * state[own + L1])
                second = first * 0.0
            else:
                span = points(work, AT + 2 * mark + 2, i) - points(work, AT + 2 * mark, i)
                first = second = cross(u, gap) / dot(u, span)
            put(work, MOMENT + link, i, join(first, second))
            for end in range(3):
                row, outer = 2 * (mark + end), link + end % 2
                spin, force = reals(work, MOMENT + outer, i), points(work, CARRIED + row, i)
                if end < 2:
                    swung = points(work, AT + row, i) * spin * 1j
                    put(work, FORCE + 2 * outer, i, points(work, FORCE + 2 * outer, i) - swung)
                spin = spin - reals(
                    work, MOMENT + (chain.carrier[mark + end] if end < 2 else link + 1), i
                )
                put(work, PUSH + row, i, points(work, PUSH + row, i) + force * spin * 1j)
                squares = squares + dot(force, force)
        squares = squares * 2.0
        if kind <= Y or kind == TRAVEL:  # the load itself hangs on one hole
            mark = TRACER if kind <= Y else MARK_A + 3 * chain.dyads - 1
            load = reals(work, WEIGHT + kind, i) * (1 + 0j if kind == X else 1j)
            if kind == TRAVEL:
                load = points(work, TURN + 2 + 4 * chain.dyads, i) * reals(work, WEIGHT + kind, i)
            spin = reals(work, MOMENT + chain.carrier[mark], i)
            put(work, PUSH + 2 * mark, i, points(work, PUSH + 2 * mark, i) - load * spin * 1j)
            squares = squares + dot(load, load)
        put(work, VARIANCE, i, reals(work, VARIANCE, i) + squares)


@inner
def spread_slopes(
    problem: Record, chain: Record, state: Floats, work: Floats, slopes: Floats
) -> float:
    """Give each row one more residual, its standard deviation. Returns their sum of squares."""
    size, last, start = problem.padded, chain.dyads - 1, 0 * problem.padded
    shift, squares = size * (problem.residuals - 1), reals(work, VARIANCE, start) * 0.0
    unload(chain, work, start, size)
    for i in range(0, size, WIDTH):
        per = problem.tolerance / root(reals(work, VARIANCE, i) + 1e-300)
        twist = per * 0.0
        for mark in range(MARK_A, MARKS):
            if mark < MARK_A + 3 * chain.dyads or mark == TRACER:
                link, push = chain.carrier[mark], points(work, PUSH + 2 * mark, i) * per
                moment = cross(points(work, AT + 2 * mark, i), push)
                put(work, PUSH + 2 * mark, i, push)
                put(work, FORCE + 2 * link, i, points(work, FORCE + 2 * link, i) + push)
                put(work, MOMENT + link, i, reals(work, MOMENT + link, i) + moment)
                twist = twist - moment
        # Turning the whole linkage changes nothing, so a slide's direction takes what is left.
        if chain.kind[last] != PINS:
            link = 0 if chain.kind[last] == SLIDER else 2 + 2 * last
            put(work, MOMENT + link, i, reals(work, MOMENT + link, i) + twist)
        deviation = reals(work, VARIANCE, i) * per
        put(work, VARIANCE, i, twist)
        for k in range(RCX, SLIDE0 + 1):
            put(slopes, k, i + shift, 0.0)
        put(slopes, FIRST, i + shift, 0j)
        put(slopes, RESIDUAL, i + shift, deviation)
        squares = squares + deviation * deviation
    pass_back(problem, chain, state, work, slopes, start, size, shift)
    for mark in range(MARK_A, MARKS):
        x, y = chain.local[mark, 0], chain.local[mark, 1]
        for i in range(0, size if x != NOWHERE else 0, WIDTH):
            turn, push = (
                points(work, TURN + 2 * chain.carrier[mark], i),
                points(work, PUSH + 2 * mark, i),
            )
            put(slopes, x, i + shift, reals(slopes, x, i + shift) + dot(turn, push))
            if y != NOWHERE:
                put(slopes, y, i + shift, reals(slopes, y, i + shift) + cross(turn, push))
    rail = DYAD + PER_DYAD * last + BX
    for i in range(0, size if chain.kind[last] == SLIDER else 0, WIDTH):
        put(slopes, rail, i + shift, reals(slopes, rail, i + shift) + reals(work, VARIANCE, i))
    return total(squares)
