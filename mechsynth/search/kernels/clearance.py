"""How far the tracer is from its path, a link from a box, and a pin from a link's edge."""

import math

import numpy as np

from mechsynth.search.encoding.layout import (
    ALLOWANCE,
    AT,
    CHORD,
    SIGNAL,
    TIME,
    TIMES,
    TRACER,
    Record,
)
from mechsynth.search.jit.compiling import inner
from mechsynth.search.jit.lanes import WIDTH, Lanes, dot, greater, points, put, reals, root
from mechsynth_core.compiled import Floats


@inner
def off_path(problem: Record, state: Floats, work: Floats, start: int, stop: int) -> None:
    """For these samples: in SIGNAL, how far the tracer is beyond the allowance around the chord
    that it should be on at their TIME; and in CHORD, which way."""
    row, first = 0 * start, state[TIMES]
    for i in range(start, stop):
        time = work[TIME, i] - math.tau * np.floor((work[TIME, i] - first) * (1 / math.tau))
        row *= state[TIMES + row] <= time
        while row + 1 < problem.rows and state[TIMES + row + 1] <= time:
            row += 1
        for k in range(CHORD, ALLOWANCE + 1):
            work[k, i] = work[k, row]
    for i in range(start, stop, WIDTH):
        arm = points(work, AT + 2 * TRACER, i) - points(work, CHORD, i)
        _nearest(work, i, arm, points(work, CHORD + 2, i))
        put(work, SIGNAL, i, reals(work, SIGNAL, i) - reals(work, ALLOWANCE, i))


@inner
def off_edge(work: Floats, marks: Record, start: int, stop: int) -> None:
    """For these samples: in SIGNAL, how far a mark is from the line between two others; in CHORD,
    which way; and after that, how far along that line it is nearest."""
    for i in range(start, stop, WIDTH):
        first = points(work, AT + 2 * marks[1], i)
        arm, edge = (
            points(work, AT + 2 * marks[0], i) - first,
            points(work, AT + 2 * marks[2], i) - first,
        )
        _nearest(work, i, arm, edge)


@inner
def _nearest(work: Floats, column: int, arm: Lanes, line: Lanes) -> None:
    along = greater(dot(arm, line) / (dot(line, line) + 1e-300), 0.0)
    along = greater(0.0 - along, -1.0)
    arm = arm + line * along
    distance = root(dot(arm, arm) + 1e-300)
    put(work, CHORD, column, arm * (1.0 / distance))
    put(work, CHORD + 2, column, 0.0 - along)
    put(work, SIGNAL, column, distance)


@inner
def off_box(
    box: Floats, marks: Record, work: Floats, column: int
) -> tuple[float, int, int, float, float, float]:
    """The widest gap between a box and the hull of a link's marks; negative if they overlap.

    With it come the two marks between which the link is nearest, how far along from the first,
    and the direction that widens the gap. A separating line is a side of one shape or the other.
    """
    best, first, second, share, x, y = -np.inf, marks[1], marks[1], 0.0, 0.0, 0.0
    for side in range(4):
        axis, sign, gap, nearest = side // 2, side % 2 * 2.0 - 1, np.inf, marks[1]
        for k in range(1, marks[0] + 1):
            own = sign * (work[AT + 2 * marks[k] + axis, column] - box[axis, side % 2])
            if own < gap:
                gap, nearest = own, marks[k]
        if gap > best:
            best, first, second, x, y = gap, nearest, nearest, sign * (1 - axis), sign * axis
    if best > 0.3:
        return best, first, second, share, x, y
    for j in range(1, marks[0] + 1):
        ax, ay = work[AT + 2 * marks[j], column], work[AT + 2 * marks[j] + 1, column]
        for k in range(1, marks[0] + 1):
            dx, dy = work[AT + 2 * marks[k], column] - ax, work[AT + 2 * marks[k] + 1, column] - ay
            per = 1 / np.sqrt(dx * dx + dy * dy)
            nx, ny = -dy * per, dx * per
            cx, cy = box[0, int(nx > 0)] - ax, box[1, int(ny > 0)] - ay
            gap = -(nx * cx + ny * cy)
            for m in range(1, marks[0] + 1):  # it must be an edge of the hull
                px, py = work[AT + 2 * marks[m], column], work[AT + 2 * marks[m] + 1, column]
                gap = -np.inf if nx * (px - ax) + ny * (py - ay) < -1e-12 else gap
            if gap > best:
                best, first, second, x, y = gap, marks[j], marks[k], nx, ny
                share = (cx * dx + cy * dy) * per * per
    return best, first, second, share, x, y
