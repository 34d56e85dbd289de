"""How a linkage is written as one vector of numbers, which is called a state.

A linkage is the ground, the crank and up to three dyads. Each dyad adds two links. The first runs
from the point A, on an earlier link, to the dyad's joint C. The second runs from B, on another
earlier link, to C. In a four-bar, A is the crank's pin and B is the rocker's pivot.

           C                 The first link has its origin at A, and its x axis towards C.
      L1 /   \\ L2            The second link has its origin at B, and its x axis towards C.
        A     B              A is at (AX, AY) on its earlier link, and B is at (BX, BY) on its own.

An actuator adds no link. It is the distance from a base on one link to a tip on another.
"""

from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import register_jitable

MOST_DYADS = 3

# The links. Each dyad's two follow the crank.
GROUND, CRANK = 0, 1
LINKS = 2 + 2 * MOST_DYADS

# The marks, which are the points that are followed: the shaft, each A, B and C, the tracer, and
# the two ends of an actuator.
SHAFT = 0
TRACER = 1 + 3 * MOST_DYADS
BASE, TIP = TRACER + 1, TRACER + 2
MARKS = TIP + 1

# The kinds of dyad.
PINS = 0  # as drawn above
SLIDER = 1  # C runs on the ground, on a line at the angle BX that passes BY from the shaft
SLOT = 2  # B runs in a slot in the first link, L1 to the side of A; C is its end, L2 along

# The variables, which come first in a state.
X0, Y0, GAMMA = 0, 1, 2  # the shaft's place, and the ground's direction
PHASE = 3  # added to each of the crank's angles
RCX, RCY = 4, 5  # the tracer's place on its link, which is called the body
THETA0, PHI0, SLIDE0 = 6, 7, 8  # the zeros of the body's angle, the output's angle and the travel
DYAD = 9  # from here on each dyad has six:
AX, AY, BX, BY, L1, L2, PER_DYAD = range(7)
R1, R2, R3, R4 = DYAD + BX, DYAD + AX, DYAD + L1, DYAD + L2  # a four-bar's lengths among those
DYADS_END = DYAD + PER_DYAD * MOST_DYADS
BASE_X, TIP_X = DYADS_END, DYADS_END + 2  # the actuator's ends on their links; y follows each x
MIDDLE = TIP_X + 2  # x and y of the middle of a square that holds the motion, if that is limited
FIRST = MIDDLE + 2  # the first row's time: see TIMES
LAST = FIRST + 1  # the last row's time
VARIABLES = LAST + 1

# The rest of a state.
NOWHERE = VARIABLES  # always 0: the variable of a mark that has none
CHAIN = NOWHERE + 1  # which of the problem's chains it is
SENSE = CHAIN + 1  # 1 if the crank turns counter-clockwise, else -1
BRANCH = SENSE + 1  # for each dyad, 1 or -1: on which side of AB its C lies
DAMPING = BRANCH + MOST_DYADS  # how cautious the next step is; 0 once the state is finished
COST = DAMPING + 1  # the sum of the squared errors
MERIT = COST + 1  # the cost, multiplied up if a limit is broken
AWKWARD = MERIT + 1  # high if the linkage is bulky or near a dead point; it breaks ties
# Last comes each row's time: the angle through which the crank has turned. Times never fall.
TIMES = AWKWARD + 1
SHORT_OF_A_TURN = 2e-10  # the last time stays this much less than a turn after the first

# The kinds of error that a row may have, which are also called residuals.
X, Y, THETA, PHI, TRAVEL = range(5)
LENGTH = 5  # the actuator's
RATE = 6  # added to one of the first five, it gives that measure's speed, which a reversal makes 0
RESIDUALS = RATE + LENGTH

# Each mark must stay in a box, its room. Each fixed pivot after the shaft has a room of its own.
TRACING, MOVING, SECOND_PIVOT = range(3)
ROOMS = SECOND_PIVOT + MOST_DYADS + 1  # an actuator may stand on the ground too

Record = Any


def record_type(fields: list[Any]) -> Any:
    """Compiled code reads its fields as attributes. Plain Python needs np.record for that."""
    plain = np.dtype(fields, align=True)
    return np.dtype((np.record, plain)) if numba.config.DISABLE_JIT else plain  # type: ignore[attr-defined]


class Dyad(NamedTuple):
    """The numbers of a dyad's marks, links and variables."""

    a: int
    b: int
    c: int
    first: int
    second: int
    ax: int
    bx: int
    by: int
    l1: int
    l2: int


@register_jitable(forceinline=True)
def dyad(k: int) -> Dyad:
    mark, link, own = 1 + 3 * k, 2 + 2 * k, DYAD + PER_DYAD * k
    return Dyad(
        mark, mark + 1, mark + 2, link, link + 1, own + AX, own + BX, own + BY, own + L1, own + L2
    )
