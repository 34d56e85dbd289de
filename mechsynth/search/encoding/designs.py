"""A state as a design, in the user's units."""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mechsynth.model.actuators import Actuator, wanted_lengths
from mechsynth.model.bodies import pivots_of
from mechsynth.model.settings import within_bounds
from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.bounds import FOUR_BAR
from mechsynth.search.encoding.chains import members
from mechsynth.search.encoding.frame import Frame
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.actuator import turns_for_lengths
from mechsynth_core.kinematics.dyads import Slide
from mechsynth_core.kinematics.fourbar import FourBar, wrap
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design, Mechanism, fixed_offsets, headings
from mechsynth_core.tasks.task import Task

# Rows that share a crank angle are set this far apart, so that psi rises or falls strictly.
_TIE_GAP = 1e-10
# In task sizes.
_ROUNDING, _HAIR = 1e-10, 1e-4


class FirstPose(NamedTuple):
    """Each mark's place and each link's direction at row 1, in the search's frame."""

    places: list[complex]
    turns: list[complex]


def design_of(frame: Frame, state: Floats, pose_of: Callable[[Floats], FirstPose]) -> Design[Any]:
    """Its crank turns fully, unless an actuator drives it. Here a four-bar becomes a FourBar."""
    task, settings, reference = frame.task, frame.settings, frame.timing.reference
    turns = state[at.SENSE] * _untied(state[at.TIMES :: frame.stride])
    offsets = np.array([state[at.PHASE], state[at.THETA0], state[at.PHI0]])
    linkage: FourBar | Linkage
    if frame.gives_four_bar:  # its angles are measured from the ground link
        linkage = _onto_its_pins(_four_bar(frame, state), frame)
        if settings.angles == "world":
            offsets -= linkage.gamma
        psi = offsets[0] + reference + turns
        if not task.has("crank_deg"):
            psi -= math.tau * (psi[0] // math.tau)
    else:  # its angles are measured from its pose at row 1
        linkage = _onto_its_pins(_linkage(frame, state, pose_of(state)), frame)
        psi = turns - turns[0]
        offsets = wrap(offsets + (frame.zero_direction(state) - headings(linkage)[:3]))
        offsets[0] = -reference - turns[0]
    if settings.angles != "free":
        offsets = fixed_offsets(linkage, settings.angles)
    elif not task.has("crank_deg"):
        offsets[0] = 0.0
    angles = tuple(psi.tolist()), tuple(offsets.tolist())
    rocking = bool(settings.actuator)
    design: Design[Any] = Design(
        linkage, task, *angles, settings.angles, settings.weight, rocking, settings.closed
    )
    return _at_exact_lengths(design, settings.actuator) if settings.actuator else design


def _at_exact_lengths(design: Design[Any], actuator: Actuator) -> Design[Linkage]:
    """The search holds the actuator's lengths with a stiff spring, which leaves them a hair off."""
    lengths = wanted_lengths(design.task, actuator)
    psi = turns_for_lengths(design.linkage, lengths, np.array(design.psi), {})
    if not np.isfinite(design.linkage.pose(psi, strict=False).actuator_length).all():
        raise InputError("the actuator cannot have the lengths of these rows")
    return replace(design, psi=tuple(psi.tolist())).as_linkage()


def motion_of(frame: Frame, state: Floats, pose: FirstPose) -> Design[Linkage]:
    """Only its linkage and sweep, which a sample of the rows gives too."""
    turn = state[at.SENSE] * (state[-1] - state[at.TIMES])
    task, rocking = Task.blank(2, frame.task.units), frame.rocks
    return Design(_linkage(frame, state, pose), task, (0.0, turn), rocking=rocking)


def _onto_its_pins(linkage: Mechanism, frame: Frame) -> Mechanism:
    """A pivot other than the shaft is held by a stiff spring, which leaves it a hair off."""
    if not frame.settings.bounds:
        return linkage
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
    numbers, values = state[: at.TIMES].tolist(), {}
    for name, variable in FOUR_BAR.items():
        origin, unit = frame.origin_and_unit(name)
        values[name] = origin + unit * numbers[variable]
    if "gamma" not in frame.settings.bounds:
        values["gamma"] %= math.tau
    for name, (low, high) in frame.settings.all_bounds.items():
        if name in values:
            values[name] = min(max(values[name], low), high)
    return FourBar(**values, branch=int(state[at.BRANCH]))


def _linkage(frame: Frame, state: Floats, pose: FirstPose) -> Linkage:
    """Joints are lettered from the crank's shaft outward, and the point is P.

    An actuator goes from E to F.
    """
    chain, has = frame.chains[int(state[at.CHAIN])], frame.task.has
    marks, names, slides = [at.SHAFT], ["ground", "crank"], []
    for k, (kind, (_, on_b)) in enumerate(zip(chain.kinds, chain.bases, strict=True)):
        dyad, number = at.dyad(k), k + 1 if k else ""
        if kind == at.PINS:
            marks += [dyad.a, dyad.c, dyad.b]
            names.append(f"coupler{number}")
        else:
            rider, guide = (dyad.c, "ground") if kind == at.SLIDER else (dyad.b, "rod")
            marks += [dyad.a, rider]
            names.append("rod")
            slides.append((rider, guide, cmath.phase(pose.turns[dyad.second])))
        names.append(f"rocker{number}" if on_b == at.GROUND else f"arm{number}")
    letters = dict(zip(marks, "ABCDGHIJKL" if chain.mounts else "ABCDEFGHIJ", strict=False))
    if chain.mounts:
        letters |= {at.BASE: "E", at.TIP: "F"}
    if has("x"):
        letters[at.TRACER] = "P"
    links = {
        name: tuple(letters[mark] for mark in own if mark in letters)
        for name, own in zip(names, members(chain, has("x")), strict=True)
        if own
    }
    return Linkage(
        {letter: frame.center + frame.size * pose.places[mark] for mark, letter in letters.items()},
        links,
        [Slide(letters[rider], guide, direction) for rider, guide, direction in slides],
        point="P" if has("x") else None,
        body=names[chain.body] if has("x") or has("coupler_deg") else None,
        output=names[chain.output] if has("rocker_deg") else None,
        actuator=("E", "F") if chain.mounts else None,
    )


def _untied(times: Floats) -> Floats:
    if (times[1:] - times[:-1] > _TIE_GAP).all():
        return times
    ramp = _TIE_GAP / len(times) * np.arange(len(times))
    return np.maximum.accumulate(times) + ramp
