"""Refining one design for a task that has changed, so that it stays the same linkage."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from mechsynth.analysis.verify import find_defects
from mechsynth.model.bodies import pivots_of
from mechsynth.model.defaults import turning_like
from mechsynth.model.settings import Settings, within_bounds
from mechsynth.model.solution import mechanism_of
from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.encoding.states import state_of
from mechsynth.search.finding import COMPACT, envelopes
from mechsynth.search.finishing import MARGINS
from mechsynth.search.kernels.loading import limits_of
from mechsynth.search.kernels.problem import Problem
from mechsynth.search.stackable import hold_stacking
from mechsynth.search.strategy.shortlist import polish
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError, NoDesignError
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import ALL_COLUMNS, Task

# A step that gains less than this share is the last. Going on would only creep along a valley.
_SETTLED = 1e-4
# How many times as much as the task a dimension may change, and how that grows if limits fail.
_GAIN, _WIDER = 2.0, 6.0
# In sizes: what a new limit counts as, and a row or a cell that has come or gone.
_LEAST_CHANGE, _OTHER_CELLS = 1e-3, 0.05


def follow(
    start: Design[Any], task: Task, settings: Settings, tethered: bool = True
) -> tuple[Design[Any], list[str]]:
    """A good design of the same chain and branches, and the limits that it breaks.

    The best fit often lies far along a shallow valley, where the linkage would look like another.
    So one that is `tethered` changes in proportion to the task, unless a limit needs more.
    """
    if settings.mechanism not in ("auto", mechanism := mechanism_of(start)):
        raise InputError(f"a {mechanism} cannot become a {settings.mechanism}")
    posed = start.as_linkage()
    frame = Frame.around(task, _as_it_is(start, replace(settings, mechanism=mechanism)))
    state = state_of(frame, posed)
    problem = Problem(frame, limits_of(frame, _envelope(frame, posed, state)))
    problem.compile()
    if settings.kit:
        hold_stacking(problem, settings.kit, state)
    origin, slack = state.copy(), _GAIN * _change(start, frame) if tethered else math.inf
    # The search's least margin is too little half of the time, and would cost a round.
    for margin in MARGINS[1:]:
        while True:
            problem.tether(origin, slack)
            holds, was_free = polish(problem, state, margin, _SETTLED), slack == math.inf
            slack = _WIDER * slack if slack < 0.1 else math.inf
            if holds or was_free:
                break
        try:
            if not np.isfinite(state[at.MERIT]):
                raise InputError
            design = replace(problem.design(state), rocking=problem.rocking)
        except InputError:
            raise NoDesignError("the linkage cannot be assembled at these rows") from None
        if not ((defects := find_defects(design, settings)) and holds):
            break
    return design, defects


def _change(start: Design[Any], frame: Frame) -> float:
    """The largest in a cell, or in where a pivot must be, in sizes or radians."""
    old, new, pivots, least = start.task, frame.task, pivots_of(start.linkage), _LEAST_CHANGE
    for pivot, to in zip(pivots, within_bounds(pivots, frame.settings), strict=False):
        move = to - pivot
        least = max(least, max(abs(move.real), abs(move.imag)) / frame.size)
    if len(old) != len(new):
        return max(least, _OTHER_CELLS)
    before, after = (np.array([getattr(task, name) for name in ALL_COLUMNS]) for task in (old, new))
    units = [[math.degrees(1) if name.endswith("_deg") else frame.size] for name in ALL_COLUMNS]
    others = _OTHER_CELLS * (np.isnan(before) != np.isnan(after)).any()
    return float(np.nanmax(abs(after - before) / units, initial=max(least, others)))


def _as_it_is(start: Design[Any], settings: Settings) -> Settings:
    """An input that turns goes on turning, and a four-bar keeps its class."""
    if settings.linkage != "any" or start.rocking:
        return settings
    return turning_like(start, settings)


def _envelope(frame: Frame, start: Design[Linkage], state: Floats) -> float:
    """The search's own, or as much as the design takes up already."""
    linkage, least = start.linkage, envelopes(frame.task, frame.settings)[0]
    if least > COMPACT:
        return least
    if frame.gives_four_bar:
        joints = np.array([linkage.joints[joint] for joint in linkage.links["ground"]])
    else:
        pose = linkage.pose(np.linspace(*start.sweep, 361), strict=False)
        joints = np.concatenate(list(pose.joints.values()))
    lengths = [at.RCX, at.RCY, at.R1, at.R2, *range(at.R3, at.DYADS_END, at.PER_DYAD)]
    lengths += range(at.R4, at.DYADS_END, at.PER_DYAD) if not linkage.slides else []
    far = np.nanmax(abs((joints - frame.center).view(float))) / frame.size
    return max(least, max(far, abs(state[lengths]).max()) / max(1.0, frame.least_room()))
