"""From the race on a rounded sample of the rows to a few different states, exact on all rows."""

import math
from typing import NamedTuple

import numpy as np

from mechsynth.running import Run
from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.rows import TIME, between_given_times, sample_rows
from mechsynth.search.jit.compiling import inner, lean
from mechsynth.search.kernels.positions import unit
from mechsynth.search.kernels.problem import Problem
from mechsynth.search.kernels.refine import BASE_COST, START_DAMPING
from mechsynth.search.strategy.race import EXACT
from mechsynth_core.compiled import Floats, Integers, direction, times
from mechsynth_core.tasks.design import DIFFERENT

_SHRINKING = 0.7
# Squared shortfalls, in task sizes, that a wider margin will not mend.
_HOPELESS = 1e-6
# A pinned pivot has no room for a margin, and must come this near.
_PINNED = 1e-6


class Quota(NamedTuple):
    """How many states each step keeps, so that enough are left after the later steps' losses."""

    converged: int
    listed: int
    polished: int

    @classmethod
    def for_designs(cls, top: int, rough: Problem) -> "Quota":
        settings = rough.frame.settings
        # A sample of the rows may rank designs otherwise than all rows do.
        polished = top + (3 if len(rough.rows) < len(rough.frame.rows) else 0)
        # Some fail the verifier, or are polished into one another. It alone knows of overshoot.
        listed = polished + (30 if settings.reverses_at else 6 if settings.kit else 2)
        # Free times leave states far from converged, so their ranks and differences may yet change.
        spare = (0 if rough.timed else 4) + (0 if rough.wants_one else max(0, 5 - top))
        return cls(listed + spare, listed, polished)


def shortlist(problem: Problem, states: Floats, quota: Quota, run: Run) -> Floats:
    """Converged states that differ from one another, best first."""
    floor = EXACT * len(problem.rows)
    states = different(_with_smaller_fits(problem, states, floor), floor, quota.converged)
    if problem.frame.settings.kit:  # each is polished under limits that keep it stackable
        return states
    is_one_dyad = problem.frame.dyads <= 1
    # With all times given the race has settled the four-bars' order, so the spares can wait.
    count = quota.polished if problem.timed and is_one_dyad else len(states)
    states, spares = with_cognates(problem, states[:count]), states[count:]
    states[:, at.DAMPING] = 1e-4

    def converged(some: Floats) -> Floats:
        problem.refine(some, 200, 1e-7, floor, 10 * problem.stiffness)
        return some

    parts = [states] if is_one_dyad else np.array_split(states, 4)
    return different(np.concatenate([*run.map(converged, parts), spares]), floor, quota.listed)


def _with_smaller_fits(problem: Problem, states: Floats, floor: float) -> Floats:
    """An exact fit often has freedom to spare: shrink it, and see where it comes to fit again."""
    if states[0, at.MERIT] > floor or not problem.frame.task.size:
        return states
    smaller = different(states[states[:, at.MERIT] <= floor], floor, 6)
    for _ in range(4):
        turns = smaller[:, at.DYAD + at.BX : at.DYADS_END : at.PER_DYAD].copy()
        smaller[:, at.DYAD : at.DYADS_END] *= _SHRINKING
        smaller[:, at.RCX : at.RCY + 1] *= _SHRINKING
        rails = problem.chains["kind"][smaller[:, at.CHAIN].astype(int)] == at.SLIDER
        np.copyto(smaller[:, at.DYAD + at.BX : at.DYADS_END : at.PER_DYAD], turns, where=rails)
        smaller[:, at.DAMPING] = START_DAMPING
        problem.refine(smaller, 40, 1e-4, floor)
        smaller = smaller[smaller[:, at.MERIT] <= floor]
        states = np.concatenate([states, smaller])
    return states


def on_all_rows(problem: Problem, state: Floats) -> Floats:
    """A state that was found on a sample of the rows, for the whole, exact problem."""
    if len(state) == at.TIMES + len(problem.rows):
        return state.copy()
    progress = np.cumsum(problem.gaps)
    times = np.interp(progress, progress[sample_rows(problem.rows)], state[at.TIMES :])
    return np.append(state[: at.TIMES], between_given_times(times, problem.rows[:, TIME]))


def polish(problem: Problem, state: Floats, margin: float, tolerance: float = 1e-9) -> bool:
    """Converge a state in place, under limits that stiffen. False if they will not hold."""
    near = min(margin, max(problem.narrowest / 2, _PINNED)) / 2
    # Reversals and an actuator's lengths are held by weights that grow with the stiffness.
    settings = problem.frame.settings
    enough = math.inf if settings.reverses_at else 1e6 if settings.actuator else 0
    for stiffness, steps in (1e4, 100), (1e6, 100), (1e8, 30), (1e11, 20), (1e14, 10):
        stiffness, state[at.DAMPING] = max(stiffness, problem.stiffness), 1e-6
        problem.refine(state[np.newaxis], steps, tolerance, 1e-30, stiffness, margin)
        if not math.isfinite(state[at.MERIT]):
            return False
        squares = (state[at.MERIT] - state[at.COST]) / (
            state[at.COST] + BASE_COST * len(problem.rows)
        )
        if squares <= stiffness * near**2 and stiffness >= enough:
            break
    return bool(squares < _HOPELESS * stiffness)


def different(states: Floats, floor: float, count: int) -> Floats:
    """The best states, skipping any that resembles a better one or is its cognate."""
    chosen = np.empty(min(count, len(states)), np.int64)
    found = _choose(states, states[:, at.MERIT].copy(), floor, chosen)
    return states.take(chosen[:found], axis=0)


@lean
def _choose(states: Floats, left: Floats, floor: float, chosen: Integers) -> int:
    """`left` is each state's merit, or infinite once it is out."""
    for found in range(len(chosen)):
        lowest, best = np.inf, -1
        for k in range(len(left)):
            lowest = min(lowest, left[k])
        if lowest == np.inf:
            return found
        # Among equally good states, such as cognates or exact fits, take the easiest to build.
        equal = max(floor, lowest * (1 + 1e-4))
        for k in range(len(left)):
            if left[k] <= equal and (best < 0 or states[k, at.AWKWARD] < states[best, at.AWKWARD]):
                best = k
        chosen[found] = best
        for k in range(len(left)):
            if (lowest > floor and left[k] <= equal) or _resemble(states[k], states[best]):
                left[k] = np.inf
    return len(chosen)


@inner
def _resemble(a: Floats, b: Floats) -> bool:
    """`Design.resembles` for four-bars, which a test holds it to; near it for the others."""
    for k in range(at.MOST_DYADS):
        if a[at.CHAIN] != b[at.CHAIN] or a[at.BRANCH + k] != b[at.BRANCH + k]:
            return False
    shaft = complex(a[at.X0] - b[at.X0], a[at.Y0] - b[at.Y0])
    pivot = shaft + a[at.R1] * unit(a[at.GAMMA]) - b[at.R1] * unit(b[at.GAMMA])
    apart = np.sqrt(max((shaft * shaft.conjugate()).real, (pivot * pivot.conjugate()).real))
    longest = max(a[at.R1], b[at.R1], a[at.R2], b[at.R2])
    for k in range(at.DYADS_END, at.MIDDLE):  # the actuator's ends
        apart, longest = max(apart, abs(a[k] - b[k])), max(longest, abs(a[k]), abs(b[k]))
    for k in range(at.DYAD, at.DYADS_END):
        apart = max(apart, 0.0 if k == at.R1 else abs(a[k] - b[k]))
        longest = (
            max(longest, a[k], b[k]) if at.L1 <= (k - at.DYAD) % at.PER_DYAD <= at.L2 else longest
        )
    return bool(apart < DIFFERENT * longest)


def with_cognates(problem: Problem, states: Floats) -> Floats:
    """Add each four-bar's twin, which traces the same path in step and may suit limits better."""
    frame = problem.frame
    if not frame.gives_four_bar or not frame.task.kind.endswith("path"):
        return states
    twins = states.copy()
    _to_cognates(twins)
    return np.concatenate([states, twins])


@lean
def _to_cognates(states: Floats) -> None:
    """`FourBar.cognates()[0]` for each state, in the same bits on every CPU."""
    for index in range(len(states)):
        state = states[index]
        r1, r2, r3, r4 = state[at.R1], state[at.R2], state[at.R3], state[at.R4]
        x, y = state[at.RCX] / r3, state[at.RCY] / r3
        scale = np.sqrt((1 - x) * (1 - x) + y * y)
        shift = complex(x, y) * r1 * unit(state[at.GAMMA])
        state[at.X0], state[at.Y0] = state[at.X0] + shift.real, state[at.Y0] + shift.imag
        state[at.R1], state[at.R2], state[at.R3], state[at.R4] = (
            scale * r1,
            scale * r2,
            scale * r4,
            scale * r3,
        )
        state[at.RCX], state[at.RCY] = times(x, y, (x - 1) * r4 / scale, -y * r4 / scale)
        state[at.GAMMA] += direction(1 - x, -y)
        state[at.BRANCH] = -state[at.BRANCH]
