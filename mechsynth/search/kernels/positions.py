"""A state's motion, dyad by dyad, and how any measure of it changes with the variables.

The gradient is statics. Load the links as the measure pulls on them, and pass the loads back
through each dyad: what a length or a pin then carries is the slope by that variable.
"""

from mechsynth.search.encoding.layout import (
    AT,
    AX,
    BRANCH,
    BX,
    BY,
    CARRIED,
    CRANK,
    DYAD,
    FORCE,
    GAMMA,
    GAP,
    GROUND,
    L1,
    L2,
    MARK_A,
    MOMENT,
    PER_DYAD,
    PHASE,
    PINS,
    RCX,
    RCY,
    SENSE,
    SHAFT,
    SLIDER,
    SLOT,
    TRACER,
    TURN,
    X0,
    Y0,
    Record,
)
from mechsynth.search.jit.compiling import inner
from mechsynth.search.jit.lanes import WIDTH, cross, dot, greater, join, points, put, reals, root
from mechsynth_core.compiled import Floats, cos_sin


@inner
def unit(angle: float) -> complex:
    cosine, sine = cos_sin(angle)
    return complex(cosine, sine)


@inner
def crank_at_zero(problem: Record, state: Floats) -> float:
    return float(state[PHASE] + problem.reference + (1 - problem.world) * state[GAMMA])


@inner
def turn_crank(problem: Record, state: Floats, work: Floats, start: int, stop: int) -> None:
    """These columns hold times where the crank's direction belongs. Put that in their place."""
    zero, sense = crank_at_zero(problem, state), state[SENSE]
    x, y = work[TURN + 2 * CRANK, start:stop], work[TURN + 2 * CRANK + 1, start:stop]
    for i in range(len(x)):
        x[i], y[i] = cos_sin(zero + sense * x[i])


@inner
def place(
    chain: Record, state: Floats, work: Floats, start: int, stop: int, first: int, last: int
) -> None:
    """From the crank's direction in these columns, place the dyads `first` to before `last`."""
    # A row that does not assemble is NaN. Other samples stay numbers, so that a limit can pull.
    least = 1e-10 if start else -1.0
    shaft, ground = complex(state[X0], state[Y0]), unit(state[GAMMA])
    for i in range(start, stop, WIDTH):
        put(work, AT + 2 * SHAFT, i, shaft)
        put(work, TURN + 2 * GROUND, i, ground)
    for k in range(first, last):
        own, mark, kind = DYAD + PER_DYAD * k, MARK_A + 3 * k, chain.kind[k]
        on_a, on_b = chain.carrier[mark], chain.carrier[mark + 1]
        from_a, from_b = AT + 2 * chain.origin[on_a], AT + 2 * chain.origin[on_b]
        local_a = complex(state[own + AX], state[own + AX + 1])
        local_b = complex(state[own + BX], state[own + BY])
        l1, l2, side = state[own + L1], state[own + L2], -state[BRANCH + k]
        per1, per2, half = 1 / l1, 1 / l2, 0.5 * (l1 * l1 - l2 * l2)
        rail = ground * unit(state[own + BX]) if kind == SLIDER else ground
        for i in range(start, stop, WIDTH):
            a = points(work, from_a, i) + points(work, TURN + 2 * on_a, i) * local_a
            b = points(work, from_b, i) + points(work, TURN + 2 * on_b, i) * local_b
            gap = b - a
            signal = dot(gap, gap)
            if kind == PINS:
                per = 1.0 / signal
                along = per * half + 0.5
                arm = gap * join(
                    along, root(greater(per * (l1 * l1) - along * along, least)) * side
                )
                u, v, c = arm * per1, (arm - gap) * per2, a + arm
            elif kind == SLIDER:
                signal = cross(rail, a - shaft) - state[own + BY]
                sine = signal * -per1
                u = join(root(greater(1.0 - sine * sine, least)) * side, sine) * rail
                b = c = a + u * l1
                v = u * 0.0 + rail
            else:
                u = v = gap * join(root(greater(signal - l1 * l1, least)), -l1) * (1.0 / signal)
                c = a + u * complex(l2, l1)
            put(work, GAP + k, i, signal)
            put(work, TURN + 4 + 4 * k, i, u)
            put(work, TURN + 6 + 4 * k, i, v)
            put(work, AT + 2 * mark, i, a)
            put(work, AT + 2 * mark + 2, i, b)
            put(work, AT + 2 * mark + 4, i, c)
    origin, turn = AT + 2 * chain.origin[chain.body], TURN + 2 * chain.body
    local = complex(state[RCX], state[RCY])
    for i in range(start, stop, WIDTH):
        put(work, AT + 2 * TRACER, i, points(work, origin, i) + points(work, turn, i) * local)


@inner
def unload(chain: Record, work: Floats, start: int, stop: int) -> None:
    for link in range(2 + 2 * chain.dyads):
        for i in range(start, stop, WIDTH):
            put(work, FORCE + 2 * link, i, 0j)
            put(work, MOMENT + link, i, 0.0)


@inner
def pass_back(
    problem: Record,
    chain: Record,
    state: Floats,
    work: Floats,
    slopes: Floats,
    start: int,
    stop: int,
    shift: int,
) -> None:
    """The slopes by the dyads' variables, the ground's and PHASE, `shift` columns further on."""
    shaft = complex(state[X0], state[Y0])
    for k in range(chain.dyads - 1, -1, -1):
        own, mark, kind, link = DYAD + PER_DYAD * k, MARK_A + 3 * k, chain.kind[k], 2 + 2 * k
        per1, per2 = 1 / state[own + L1], 1 / state[own + L2]
        for i in range(start, stop, WIDTH):
            a, b = points(work, AT + 2 * mark, i), points(work, AT + 2 * mark + 2, i)
            u, v = points(work, TURN + 2 * link, i), points(work, TURN + 2 * link + 2, i)
            at_a, at_b = points(work, FORCE + 2 * link, i), points(work, FORCE + 2 * link + 2, i)
            about_a = reals(work, MOMENT + link, i) - cross(a, at_a)
            if kind == PINS:
                about_b, per = reals(work, MOMENT + link + 1, i) - cross(b, at_b), 1.0 / cross(u, v)
                pull = v * (about_a * per * per1) + u * (about_b * per * per2)
                by_l1, by_l2 = 0.0 - dot(pull, u), dot(pull, v)
            elif kind == SLIDER:  # the rod takes the slider's load, and the rail only the reaction
                pull = v * join(0.0, (about_a + cross(b - a, at_b)) * per1 / dot(u, v))
                by_l1, by_l2 = dot(at_b - pull, u), about_a * 0.0
                at_a, at_b = at_a + at_b, at_b * 0.0
            else:
                across = about_a / dot(u, b - a)
                pull, by_l1, by_l2 = u * join(0.0, across), 0.0 - across, across * 0.0
            put(slopes, own + L1, i + shift, by_l1)
            put(slopes, own + L2, i + shift, by_l2)
            if problem.tolerance:  # a slider's rail counts as its C, and a slot as its B
                put(work, CARRIED + 2 * mark, i, at_a - pull)
                put(
                    work,
                    CARRIED + 2 * mark + 2,
                    i,
                    (at_b + pull) * (0.0 if kind == SLIDER else 1.0),
                )
                put(work, CARRIED + 2 * mark + 4, i, pull * (0.0 if kind == SLOT else 1.0))
            for end in range(2):
                base = chain.carrier[mark + end]
                pin, force = (b, at_b + pull) if end else (a, at_a - pull)
                turn = points(work, TURN + 2 * base, i)
                by_pin = join(dot(turn, force), cross(turn, force))
                if end and kind == SLIDER:
                    by_pin = join(cross(b - shaft, force), cross(v, force))
                put(slopes, own + 2 * end, i + shift, by_pin)
                put(work, FORCE + 2 * base, i, points(work, FORCE + 2 * base, i) + force)
                put(work, MOMENT + base, i, reals(work, MOMENT + base, i) + cross(pin, force))
    for i in range(start, stop, WIDTH):
        on_ground, on_crank = points(work, FORCE, i), points(work, FORCE + 2 * CRANK, i)
        by_phase = reals(work, MOMENT + CRANK, i) - cross(shaft, on_crank)
        by_gamma = reals(work, MOMENT, i) - cross(shaft, on_ground) + by_phase * (1 - problem.world)
        put(slopes, X0, i + shift, on_ground + on_crank)
        put(slopes, GAMMA, i + shift, join(by_gamma, by_phase))
