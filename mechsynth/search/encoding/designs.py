"""A state as a design, in the user's units."""

import cmath
import math
from dataclasses import replace
from typing import Any

import numpy as np

from mechsynth.model.bodies import pivots_of
from mechsynth.model.settings import within_bounds
from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.chains import members
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.kernels.bounds import VARIABLES
from mechsynth.search.strategy.problem import Problem
from mechsynth_core.compiled import Floats
from mechsynth_core.kinematics.dyads import Slide
from mechsynth_core.kinematics.fourbar import FourBar, wrap
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design, Mechanism, fixed_offsets, headings
from mechsynth_core.tasks.task import Task

# Rows that share a crank angle are set this far apart, so that psi rises or falls strictly.
_TIE_GAP = 1e-10
# In task sizes.
_ROUNDING, _HAIR = 1e-10, 1e-4


def design_of(problem: Problem, state: Floats) -> Design[Any]:
    """With an input that turns fully."""
    frame, task, settings = problem.frame, problem.frame.task, problem.frame.settings
    times = state[at.SENSE] * _untied(state[at.TIMES :: frame.stride])
    offsets = state[[at.PHASE, at.THETA0, at.PHI0]]
    linkage: FourBar | Linkage
    if settings.mechanism == "four-bar":
        linkage = _onto_its_pins(_four_bar(frame, state), frame)
        offsets -= linkage.gamma if settings.angles == "world" else 0.0
        psi = offsets[0] + frame.timing[1] + times
        psi -= 0.0 if task.has("crank_deg") else math.tau * (psi[0] // math.tau)
    else:
        linkage, psi = _onto_its_pins(_linkage(problem, state), frame), times - times[0]
        offsets += state[at.GAMMA] * (settings.angles != "world") - headings(linkage)[:3]
        offsets[0], offsets[1:] = -frame.timing[1] - times[0], wrap(offsets[1:])
    if settings.angles != "free":
        offsets = fixed_offsets(linkage, settings.angles)
    elif not task.has("crank_deg"):
        offsets[0] = 0.0
    return Design(
        linkage,
        task,
        tuple(psi),
        tuple(offsets),
        settings.angles,
        settings.weight,
        False,
        settings.closed,
    )


def motion_of(problem: Problem, state: Floats) -> Design[Linkage]:
    """Only its linkage and sweep, which a sample of the rows gives too."""
    turn = state[at.SENSE] * (state[-1] - state[at.TIMES])
    task = Task.blank(2, problem.frame.task.units)
    return Design(_linkage(problem, state), task, (0.0, turn), rocking=problem.rocking)


def _onto_its_pins(linkage: Mechanism, frame: Frame) -> Mechanism:
    """A pivot other than the shaft is held by a stiff spring, which leaves it a hair off."""
    pivots = pivots_of(linkage)
    for pivot, to in zip(pivots[1:], within_bounds(pivots, frame.settings)[1:], strict=False):
        if not _ROUNDING < abs(to - pivot) / frame.size < _HAIR:
            continue
        if isinstance(linkage, Linkage):
            joints = {joint: to if z == pivot else z for joint, z in linkage.joints.items()}
            linkage = replace(linkage, joints=joints)
        elif not {"r1", "gamma"} & set(frame.settings.bounds):
            change = (to - linkage.crank_pivot) / (pivot - linkage.crank_pivot)
            r1, gamma = linkage.r1 * abs(change), linkage.gamma + cmath.phase(change)
            linkage = replace(linkage, r1=r1, gamma=gamma)
    return linkage


def _four_bar(frame: Frame, state: Floats) -> FourBar:
    numbers = state[: at.TIMES].tolist()
    values = {
        name: frame.origin(name) + frame.unit(name) * numbers[k] for name, k in VARIABLES.items()
    }
    if "gamma" not in frame.settings.bounds:
        values["gamma"] %= math.tau
    for name, (low, high) in frame.settings.all_bounds.items():
        if name in values:
            values[name] = min(max(values[name], low), high)
    return FourBar(**values, branch=int(state[at.BRANCH]))


def _linkage(problem: Problem, state: Floats) -> Linkage:
    """Joints are lettered from the crank's shaft outward, and the point is P."""
    frame, task = problem.frame, problem.frame.task
    chain, (places, turns) = frame.chains[int(state[at.CHAIN])], problem.first_pose(state)
    marks, names, slides = [at.SHAFT], ["ground", "crank"], []
    for k, (kind, (_, base)) in enumerate(zip(chain.kinds, chain.bases, strict=True)):
        a, b, c = at.MARK_A + 3 * k + np.arange(3)
        marks += [a, c, b] if kind == at.PINS else [a, c if kind == at.SLIDER else b]
        number = str(k + 1) if k else ""
        second = "rocker" if base == at.GROUND else "arm"
        names += [f"coupler{number}" if kind == at.PINS else "rod", f"{second}{number}"]
        if kind != at.PINS:
            link = "ground" if kind == at.SLIDER else "rod"
            slides.append((marks[-1], link, cmath.phase(turns[3 + 2 * k])))
    letters = dict(zip(marks, "ABCDEFGHIJ", strict=False)) | (
        {at.TRACER: "P"} if task.has("x") else {}
    )
    links = {
        name: tuple(letters[mark] for mark in own if mark in letters)
        for name, own in zip(names, members(chain, task.has("x")), strict=True)
        if own
    }
    return Linkage(
        {letter: frame.center + frame.size * places[mark] for mark, letter in letters.items()},
        links,
        [Slide(letters[mark], link, direction) for mark, link, direction in slides],
        point="P" if task.has("x") else None,
        body=names[chain.body] if task.has("x") or task.has("coupler_deg") else None,
        output=names[chain.output] if task.has("rocker_deg") else None,
    )


def marks_of(problem: Problem, state: Floats, linkage: Linkage) -> dict[str, int]:
    """The mark of each joint, in the state's design as a linkage that is posed at row 1."""
    frame, (places, _) = problem.frame, problem.first_pose(state)
    used = np.flatnonzero(problem.chains[int(state[at.CHAIN])]["room"] >= 0).tolist()
    where = {mark: frame.center + frame.size * places[mark] for mark in (at.SHAFT, *used)}
    return {j: min(where, key=lambda m: abs(where[m] - z)) for j, z in linkage.joints.items()}


def _untied(times: Floats) -> Floats:
    if (times[1:] - times[:-1] > _TIE_GAP).all():
        return times
    ramp = _TIE_GAP / len(times) * np.arange(len(times))
    return np.maximum.accumulate(times) + ramp
