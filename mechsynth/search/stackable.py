"""Keeping a search to linkages that can be stacked: in its race, and in its polish."""

from functools import partial

from mechsynth.model.hardware import Kit
from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.designs import motion_of
from mechsynth.search.kernels.loading import SPARE
from mechsynth.search.kernels.problem import Problem
from mechsynth.search.strategy.sifting import Sieve
from mechsynth.stacking.layers import Stacking, stacking_of
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError, NoDesignError

_PARENTS = 13
# Each has a mark, and how far it must stay from the line between the next two, in mm.
Berths = list[tuple[int, int, int, float]]


def sieve_for(problem: Problem) -> Sieve | None:
    """Only what can be stacked leads the race, so that only that is bred from."""
    settings, breeds = problem.frame.settings, problem.frame.dyads > 1
    enough = max(settings.top + 2, _PARENTS) if breeds else 1
    return Sieve(partial(_stacking, problem, settings.kit), enough) if settings.kit else None


def hold_stacking(problem: Problem, kit: Kit, state: Floats) -> bool:
    """Limit the problem to what stacks as this state does. False if that does not."""
    if (berths := berths_of(problem, kit, state)) is not None:
        keep_berths(problem, kit, berths)
    return berths is not None


def berths_of(problem: Problem, kit: Kit, state: Floats) -> Berths | None:
    """None if the state cannot be stacked."""
    if not (stacking := _stacking(problem, kit, state)):
        return None
    marks, members, berths = _marks_of_joints(problem, state), stacking.sweeps.members, []
    for joint, a, b, berth in stacking.berths():
        if not (a == b and set(members[joint]) & set(members[a])):  # two holes in one link
            berths.append((marks[joint], marks[a], marks[b], berth + SPARE))
    return berths


def keep_berths(problem: Problem, kit: Kit, berths: Berths) -> None:
    unit = problem.frame.size * kit.scale(problem.frame.task)
    problem.keep_clear([(mark, a, b, berth / unit) for mark, a, b, berth in berths])


def _marks_of_joints(problem: Problem, state: Floats) -> dict[str, int]:
    frame, pose = problem.frame, problem.first_pose(state)
    rooms = problem.chains[int(state[at.CHAIN])]["room"]
    used = [mark for mark in range(at.MARKS) if mark == at.SHAFT or rooms[mark] >= 0]
    where = {mark: frame.center + frame.size * pose.places[mark] for mark in used}
    joints = motion_of(frame, state, pose).linkage.joints
    return {joint: min(where, key=lambda m: abs(where[m] - z)) for joint, z in joints.items()}


def _stacking(problem: Problem, kit: Kit, state: Floats) -> Stacking | None:
    try:
        return stacking_of(motion_of(problem.frame, state, problem.first_pose(state)), kit)
    except (InputError, NoDesignError):
        return None
