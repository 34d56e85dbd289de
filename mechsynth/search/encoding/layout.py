"""Where each number is kept in the few arrays that the kernels share.

Indices are NumPy integers: numba compiles a function afresh for each plain one that it is given.
"""

from typing import Any

import numpy as np

from mechsynth.search.jit.lanes import WIDTH

Record = Any


def _record(fields: list[Any]) -> Any:
    """Whose fields are attributes with or without the compiler."""
    return np.dtype((np.record, np.dtype(fields, align=True)))


def numbered(count: int) -> list[Any]:
    return list(np.arange(count))


def _indices(*sizes: int) -> list[Any]:
    """Where each of these stretches starts, and where the last ends."""
    return list(np.cumsum([0, *sizes]))


MOST_DYADS = 3
# Link 0 is the ground and 1 the crank. Dyad k adds link 2 + 2k, which runs from its mark A on an
# earlier link to its joint C, and link 3 + 2k, from its mark B to C. A link's frame is at A or B.
GROUND, CRANK, _, LINKS = _indices(1, 1, 2 * MOST_DYADS)
# Marks are the points that are followed. Dyad k has A, B and C from MARK_A + 3k.
SHAFT, MARK_A, TRACER, MARKS = _indices(1, 3 * MOST_DYADS, 1)
# In a SLIDER dyad, C runs on the ground, on a line at the angle BX that passes BY from the shaft.
# In a SLOT dyad, B runs in the first link, L1 to the side of A. C is that slot's end, L2 along.
PINS, SLIDER, SLOT = range(3)

# A state is one vector. First come the variables; the ground's frame is (X0, Y0) and GAMMA.
X0, Y0, GAMMA, PHASE, RCX, RCY, THETA0, PHI0, SLIDE0, DYAD = numbered(10)
AX, AY, BX, BY, L1, L2, PER_DYAD = numbered(7)
R2, R1, R3, R4 = DYAD + AX, DYAD + BX, DYAD + L1, DYAD + L2
FIRST, LAST, VARIABLES = numbered(DYAD + PER_DYAD * MOST_DYADS + 3)[-3:]
NOWHERE = VARIABLES  # a variable that is always 0
# Then what a step leaves alone, how the state is doing, and each row's time. A time is the angle
# that the crank has turned, so times never fall. The crank points to
#     state[PHASE] + reference + state[SENSE] * time + (0 if angles are the world's else GAMMA)
CHAIN, SENSE, BRANCH, DAMPING, COST, MERIT, AWKWARD, TIMES = _indices(
    NOWHERE + 1, 1, 1, MOST_DYADS, 1, 1, 1, 1
)[1:]

# The residuals that a row may have.
X, Y, THETA, PHI, TRAVEL, REVERSAL, RESIDUALS = numbered(7)
RESIDUAL = VARIABLES  # in a gradient, the place of the value itself

# The rows of `work`, which has a column for each sample of the motion. Points take two rows.
(
    WANTED,  # the point; then the directions of body and output; then the travel
    WEIGHT,  # the root of each residual's weight; 0 where the row does not have it
    TIME,  # NaN where it is free
    CHORD,  # the start of the path's chord after this row, and its vector
    ALLOWANCE,  # how far the tracer may be from that chord
    TURN,  # each link's direction
    AT,  # each mark's place
    GAP,  # for each dyad, what its transmission angle depends on
    ERROR,
    FORCE,  # on each link
    MOMENT,  # on each link, about the origin
    CARRIED,  # by each mark's pin, back to the earlier link
    PUSH,  # on each mark: half the slope of VARIANCE by its place
    VARIANCE,  # of the row's errors, if each hole's is 1
    SIGNAL,
    LEADER,
    POOL,
    ALONE,
    BY_TIME,  # the gradient's product with the residuals' slope in time
    WORK_ROWS,
) = _indices(
    7, RESIDUALS, 1, 4, 1, 2 * LINKS, 2 * MARKS, MOST_DYADS, RESIDUALS, 2 * LINKS, LINKS,
    2 * MARKS, 2 * MARKS, 1, 1, 1, 1, 1, VARIABLES + 1,
)  # fmt: skip

# Where a mark may be. Each pivot after the shaft has bounds of its own.
TRACING, MOVING, SECOND_PIVOT, ROOMS = _indices(1, 1, MOST_DYADS)
MOST_LIMITS, MOST_BOXES, MOST_PAIRS, MOST_PASSES = 96, 32, 24, 48
SQUARE = int(VARIABLES + 2 * WIDTH) // WIDTH * WIDTH  # every variable, the residual and spare lanes

CHAIN_TYPE = _record(
    [
        ("dyads", int),
        ("body", int),
        ("output", int),  # -1 if there is none
        ("kind", int, MOST_DYADS),
        ("carrier", int, MARKS),  # the link that a mark is fixed in
        ("local", int, (MARKS, 2)),  # the variables that place it there
        ("room", int, MARKS),  # -1 if the mark is not used
        ("origin", int, LINKS),
        ("members", int, (LINKS, 7)),  # how many marks a link has, then those
        ("pairs", int),
        ("spaced", int),
        ("pair", int, (MOST_PAIRS, 2)),  # `pairs` of pins on one link; then the tracer and a pin
    ]
)

PROBLEM_TYPE = _record(
    [
        ("rows", int),
        ("padded", int),  # the rows' columns of `work`; for reversals, twice as many more follow
        ("grid", int),  # the first column of the even sweep
        ("steps", int),
        ("probes", int),  # the first column of the samples at which limits are measured
        ("residuals", int),  # with a tolerance, the last is the spread, which `residual` lacks
        ("residual", int, RESIDUALS),
        ("weight", float),
        ("world", float),  # 1 if the angle columns are measured from the x axis
        ("reference", float),  # the first prescribed crank angle
        ("timed", bool),
        ("rocking", bool),
        ("follows", bool),  # whether the tracer keeps to the path between the rows
        ("family", float),  # 1 for a crank-rocker, -1 for a double-crank, else 0
        ("cosine", float),  # of the least transmission angle
        ("ratio", float),
        ("longest", float),
        ("shortest", float),
        ("tolerance", float),  # 0 unless the aim is the error as built
        ("margin", float),
        ("sums", complex, 5),  # Σ weight² of 1, z and |z|² over the points; and of each angle
        ("bounds", float, (3, VARIABLES, 2)),  # by the kind of dyad that a variable belongs to
        ("room", float, (ROOMS, 2, 2)),
        ("boxes", int),
        ("box", float, (MOST_BOXES, 2, 2)),
        # The rest is scratch, which makes a problem the property of one thread.
        ("passes", int),
        ("passing", int, (MOST_PASSES, 3)),  # a mark, and the two whose line it must pass clear of
        ("berth", float, MOST_PASSES),
        ("stiffness", float),
        ("spare", float),
        ("start", float),
        ("stride", float),
        ("steepest", float),
        ("frees", int),
        ("free", int, SQUARE + WIDTH),
        ("low", float, VARIABLES),
        ("high", float, VARIABLES),
        ("limits", int),
        ("limit", int, (MOST_LIMITS, 3)),
        ("when", float, MOST_LIMITS),
        ("direct", float, (MOST_LIMITS, VARIABLES + 1)),
        ("value", float, MOST_LIMITS + 2 * SQUARE),
        ("give", float, MOST_LIMITS + 2 * SQUARE),
        ("normal", float, (MOST_LIMITS + 2 * SQUARE, SQUARE)),
        ("hessian", float, (SQUARE, SQUARE)),
        ("step", float, SQUARE),
        ("pooled", float, SQUARE),
        ("active", int, SQUARE),
        ("vectors", float, (4, SQUARE)),
        ("scaled", float, (SQUARE, SQUARE)),
        ("system", float, (SQUARE, SQUARE)),
        ("random", np.uint64),
    ],
)
