"""Refining one design for a task that has changed, so that it stays the same linkage."""

import math
from collections.abc import Sequence
from contextlib import suppress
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
from mechsynth.search.encoding.states import state_of, variables_between
from mechsynth.search.finding import COMPACT, envelopes
from mechsynth.search.finishing import MARGINS
from mechsynth.search.kernels.loading import limits_of
from mechsynth.search.kernels.problem import Problem
from mechsynth.search.stackable import Berths, berths_of, keep_berths
from mechsynth.search.strategy.shortlist import polish
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError, NoDesignError
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import ALL_COLUMNS, Task

# A step that gains less than this share is the last. Going on would only creep along a valley.
_SETTLED = 1e-4
# The same during a drag, where the next refinement goes on from this one a moment later.
_ROUGHLY_SETTLED = 3e-3
# How many times as much as the task a dimension may change, and how that grows if limits fail.
_GAIN, _WIDER = 2.0, 6.0
# In sizes: what a new limit counts as, and a row or a cell that has come or gone.
_LEAST_CHANGE, _OTHER_CELLS = 1e-3, 0.05
# The search's least margin is too little half of the time, and would cost a round.
_MARGINS = MARGINS[1:]


class Following:
    """A good design of the start's chain and branches.

    The best fit often lies far along a shallow valley, where the linkage would look like another.
    So one that is `tethered` changes in proportion to the task, unless a limit needs more.

    held: pairs of joints, each on one link, that keep their distance.
    moved: how far the start itself has just been changed, which counts as a change of the task.
    berths: those of an earlier Following of this linkage. Finding them takes most of a kit's time.
    """

    def __init__(
        self,
        start: Design[Any],
        task: Task,
        settings: Settings,
        tethered: bool = True,
        held: Sequence[tuple[str, str]] = (),
        moved: float = 0.0,
        berths: Berths | None = None,
    ) -> None:
        if settings.mechanism not in ("auto", mechanism := mechanism_of(start)):
            raise InputError(f"a {mechanism} cannot become a {settings.mechanism}")
        posed = start.as_linkage()
        frame = Frame.around(task, _as_it_is(start, replace(settings, mechanism=mechanism)))
        state = state_of(frame, posed)
        self._limits = limits_of(frame, _envelope(frame, posed, state))
        self._held = variables_between(frame, posed.linkage, held) if held else []
        self._settings, self._state, self.berths = settings, state, berths
        change = max(_change(start, frame), moved / frame.size)
        self._aim_at(frame, _GAIN * change if tethered else math.inf)

    def go_on_to(self, task: Task) -> None:
        """From the last design to a task in which only numbers differ, with no new set-up."""
        frame = self._problem.frame
        change = max(_LEAST_CHANGE, _change_of_cells(frame.task, task, frame.size))
        self._aim_at(replace(frame, task=task), _GAIN * change)

    def _aim_at(self, frame: Frame, slack: float) -> None:
        problem, kit = Problem(frame, self._limits), self._settings.kit
        problem.compile()
        if kit and self.berths is None:
            self.berths = berths_of(problem, kit, self._state)
        if kit and self.berths:
            keep_berths(problem, kit, self.berths)
        if self._held:
            problem.fix(self._held, self._state)
        self._problem, self._origin, self._slack = problem, self._state.copy(), slack

    def roughly(self) -> tuple[Design[Any], bool]:
        """The design, and whether the search's own limits hold. The verifier has not seen it."""
        return self._refined(_MARGINS[0], _ROUGHLY_SETTLED)

    def verified(self) -> tuple[Design[Any], list[str]]:
        """The design, and the limits that it breaks."""
        for margin in _MARGINS:
            design, holds = self._refined(margin, _SETTLED)
            if not ((defects := find_defects(design, self._settings)) and holds):
                break
        return design, defects

    def _refined(self, margin: float, settled: float) -> tuple[Design[Any], bool]:
        problem, state = self._problem, self._state
        while True:
            problem.tether(self._origin, self._slack)
            holds, was_free = polish(problem, state, margin, settled), self._slack == math.inf
            self._slack = _WIDER * self._slack if self._slack < 0.1 else math.inf
            if holds or was_free:
                break
        with suppress(InputError):
            if np.isfinite(state[at.MERIT]):
                return replace(problem.design(state), rocking=problem.rocking), holds
        raise NoDesignError("the linkage cannot be assembled at these rows")


def _change(start: Design[Any], frame: Frame) -> float:
    """The largest in a cell, or in where a pivot must be, in sizes or radians."""
    pivots, least = pivots_of(start.linkage), _LEAST_CHANGE
    for pivot, to in zip(pivots, within_bounds(pivots, frame.settings), strict=False):
        move = to - pivot
        least = max(least, max(abs(move.real), abs(move.imag)) / frame.size)
    return max(least, _change_of_cells(start.task, frame.task, frame.size))


def _change_of_cells(old: Task, new: Task, size: float) -> float:
    if len(old) != len(new):
        return _OTHER_CELLS
    before, after = (np.array([getattr(task, name) for name in ALL_COLUMNS]) for task in (old, new))
    units = [[math.degrees(1) if name.endswith("_deg") else size] for name in ALL_COLUMNS]
    others = _OTHER_CELLS * (np.isnan(before) != np.isnan(after)).any()
    return float(np.nanmax(abs(after - before) / units, initial=others))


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
