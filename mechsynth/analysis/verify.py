"""Checking a design by sweeping its input. It shares no code or formula with the search."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, pairwise
from typing import Any

import numpy as np

from mechsynth.analysis import four_bar
from mechsynth.analysis.actuation import actuator_defects
from mechsynth.analysis.play import transmission_with_play
from mechsynth.analysis.room import room_defects
from mechsynth.analysis.stroke import follows_slider, output
from mechsynth.model.bodies import pivot_names, pivots_of
from mechsynth.model.defaults import reversing_columns
from mechsynth.model.defect import Defect
from mechsynth.model.settings import PIVOTS, Settings
from mechsynth.model.site import play_of
from mechsynth.stacking.layers import why_unstackable
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.dyads import CRANK
from mechsynth_core.kinematics.fourbar import wrap
from mechsynth_core.kinematics.linkage import Linkage
from mechsynth_core.tasks.design import Design, fixed_offsets

# Rounding that a bound forgives, as a share of the linkage's size, and that an angle does.
_SLACK = 1e-9
_DEAD_DEG = 1e-4
# How far from its row the output may turn back.
_REVERSAL = math.radians(0.5)


def find_defects(design: Design[Any], settings: Settings) -> list[str]:
    """Everything that is wrong with a design under these settings; empty if it is sound."""
    defects = [*_order_defects(design, settings), *_size_defects(design, settings)]
    if design.transmission_deg < _DEAD_DEG:  # nothing else can be measured
        where, joints = _worst_place(design)
        return [*defects, Defect(f"the linkage locks or has a dead point {where}", joints=joints)]
    if four_bar.four_bar_of(design):
        defects += islice(four_bar.assembly_defects(design), 1)
        defects += four_bar.class_defects(design, settings)
    else:
        defects += islice(_assembly_defects(design), 1)
    defects += _sweep_defects(design, settings)
    defects += actuator_defects(design, settings)
    defects += room_defects(design, settings)
    defects += _reversal_defects(design, settings)
    if settings.kit:
        defects += filter(None, [why_unstackable(design, settings.kit)])
        defects += play_defects(design, settings)
    return defects


def play_defects(design: Design[Any], settings: Settings) -> Iterator[str]:
    """However the joints lie in their play, half of the least transmission angle must be left."""
    angle = transmission_with_play(design, play_of(design.task, settings))
    if angle < _DEAD_DEG:
        harm = "take it to a dead point, where it may jam or flip over"
    elif angle < settings.min_transmission / 2:
        harm = f"lower the transmission angle to {angle:.1f}°"
    else:
        return
    yield Defect(f"the play in its joints can {harm}", joints=_worst_place(design)[1])


def _order_defects(design: Design[Any], settings: Settings) -> Iterator[str]:
    psi, task = design.psi, design.task
    steps = [later - earlier for earlier, later in pairwise(psi)]
    if steps and min(steps) < 0 < max(steps):
        yield "the crank does not meet the rows in order"
    if abs(psi[-1] - psi[0]) > math.tau + _SLACK:
        yield "the rows take more than one turn of the crank"
    if task.has("crank_deg"):
        misses = wrap(design.poses.psi - design.offsets[0] - np.radians(task.crank_deg))
        if (abs(misses) > 1e-8).any():
            yield "the crank angles are not the prescribed ones"
    if settings.angles != "free":
        zeros = fixed_offsets(design.linkage, settings.angles)
        if (np.abs(wrap(design.offsets - zeros)) > _SLACK).any():
            yield f"the angles are not measured from the {settings.angles}"


def _worst_place(design: Design[Any]) -> tuple[str, tuple[str, ...]]:
    """Where the transmission angle is least: in words, and as joints."""
    if four_bar.four_bar_of(design):
        return four_bar.worst_place(design), ("rocker_pin",)
    linkage = design.linkage
    _, worst = linkage.least(lambda pose: pose.opening, *design.sweep)
    pose = linkage.pose(worst, strict=False)
    openings = {f"joint {joint}": opening for joint, opening in pose.openings.items()}
    if linkage.actuator:
        openings["the actuator"] = pose.actuator_opening
    place = min(openings, key=lambda name: np.nan_to_num(openings[name], nan=2), default="")
    joints = linkage.actuator if place == "the actuator" else [place.removeprefix("joint ")]
    return f"at {place}, with the crank turned by {math.degrees(worst):.1f}°", tuple(joints)


def _sweep_defects(design: Design[Any], settings: Settings) -> Iterator[str]:
    if design.transmission_deg < settings.min_transmission - _SLACK:
        where, joints = _worst_place(design)
        said = f"the transmission angle falls to {design.transmission_deg:.2f}° {where}"
        yield Defect(said, joints=joints)
    if design.rocking and settings.must_turn:
        yield Defect("its input is only rocked, but must turn fully", links=[CRANK])
    # An open path's lines are fitted, so that their misses are errors and not defects.
    is_followed = settings.between == "near" or (settings.closed and settings.between == "line")
    if is_followed and _strays_too_far(design):
        yield f"the point strays {design.strays:.4g} from the {'closed ' * design.closed}path"


def _strays_too_far(design: Design[Any]) -> bool:
    """A curve that misses the rows, or bends between them, is not yet a stray loop."""
    points = design.task.points[np.isfinite(design.task.x)]
    if len(points) < 2:
        return False
    steps = np.abs(points - np.roll(points, 1))[0 if design.closed else 1 :]
    allowed = 3 * (design.max_error or 0) + steps.max()
    if design.task.drawn is None and len(points) < 200:
        # Far cheaper, and it settles most: the polygon's sides are within reach of the rows.
        start, stop = design.sweep if design.closed else (design.psi[0], design.psi[-1])
        curve = design.linkage.pose(np.linspace(start, stop, 361), strict=False).point
        if np.abs(curve[:, np.newaxis] - points).min(axis=1).max() <= allowed:
            return False
    return (design.strays or 0) > allowed


def _assembly_defects(design: Design[Linkage]) -> Iterator[str]:
    """In each row, every link keeps its shape, every slide its line, and every dyad its side."""
    linkage, poses = design.linkage, design.poses
    given, at = linkage.joints, poses.joints
    slack = 1e-6 * max(linkage.lengths) + 1e-14 * abs(given[linkage.shaft])
    riders = [(slide.link, slide.joint, np.exp(1j * slide.direction)) for slide in linkage.slides]
    fixed = [(link, joint, 0) for link, joints in linkage.links.items() for joint in joints]
    for link, joint, along in fixed + riders:
        first = linkage.links[link][0]
        off = (at[joint] - at[first]) * np.exp(-1j * poses.turn(link)) - given[joint] + given[first]
        for row in np.flatnonzero(~(np.abs((off / along).imag if along else off) < slack))[:1]:
            yield f"the links do not meet at joint {joint} in row {row + 1}"
    for dyad in (dyad for dyad in linkage.dyads if dyad.joint in poses.openings):
        pushes = [
            1j * np.exp(1j * (slide.direction + poses.turn(slide.link)))  # across the slide
            if slide
            else at[dyad.joint] - at[str(pivot)]
            for _, pivot, slide in [*dyad.holds, (None, None, dyad.slot)][:2]
        ]
        for row in np.flatnonzero((pushes[1] / pushes[0]).imag * dyad.branch <= 0)[:1]:
            yield f"row {row + 1} is on another branch at joint {dyad.joint}"


def _size_defects(design: Design[Any], settings: Settings) -> Iterator[str]:
    linkage, bounds = design.linkage, settings.all_bounds
    longest, shortest = max(linkage.lengths), min(linkage.lengths)
    if settings.max_ratio and longest > settings.max_ratio * (1 + _SLACK) * shortest:
        said = f"the longest link is {longest / (shortest or math.nan):.3g} times the shortest"
        yield Defect(said, links=_shortest_and_longest(design))
    if own := four_bar.four_bar_of(design):
        values = dict(vars(own))
    else:
        values = {"r2": abs(linkage.span(CRANK))}
        if settings.reach and longest > settings.reach * (1 + _SLACK):
            yield f"a link is {longest:g} long, beyond the reach of {settings.reach:g}"
    pivots = pivots_of(linkage)
    for (x, y), pivot in zip(PIVOTS, pivots, strict=False):
        values |= {x: pivot.real, y: pivot.imag}
    slack = _SLACK * longest + 1e-15 * abs(pivots[-1])
    for name, (low, high) in bounds.items():
        spare = _SLACK if name == "gamma" else slack
        if name in values and not low - spare <= values[name] <= high + spare:
            said = f"{name} = {values[name]:g} is outside {low:g} to {high:g}"
            yield Defect(said, joints=_pivot_with(name, design))


def _shortest_and_longest(design: Design[Any]) -> list[str]:
    with suppress(InputError):  # a four-bar that does not assemble has no named links
        distances = design.as_linkage().linkage.distances
        return [choose(distances, key=distances.__getitem__)[0] for choose in (min, max)]
    return []


def _pivot_with(coordinate: str, design: Design[Any]) -> list[str]:
    """The pivot that has a coordinate such as x1. Other variables belong to none."""
    with suppress(InputError):
        joints = pivot_names(design.as_linkage().linkage)
        return [joint for joint, names in zip(joints, PIVOTS, strict=False) if coordinate in names]
    return []


def _reversal_defects(design: Design[Any], settings: Settings) -> Iterator[str]:
    if not settings.reverses_at:
        return
    design = design.as_linkage()
    if not (design.task.has("rocker_deg") or design.task.has("slider")):
        yield from _body_reversal_defects(design, settings)
        return
    psi, linkage = np.array(design.psi), design.linkage
    for row in settings.reverses_at:
        near = psi[row - 1] + np.linspace(-_REVERSAL, _REVERSAL, 21)
        moves = np.diff(output(design, linkage.pose(near, strict=False)))
        if not moves.min() < 0 < moves.max():
            yield f"the output does not turn back at row {row}"
    if len(settings.reverses_at) > 1:
        sweep = np.union1d(linkage.sweep(*design.sweep), psi)
        values = output(design, linkage.pose(sweep))
        whole, at_rows = np.ptp(values), np.ptp(values[np.searchsorted(sweep, psi)])
        if whole > 1.01 * at_rows:
            name = "stroke" if follows_slider(design) else "swing"
            yield f"the output goes beyond its rows, to {whole / at_rows:.3g} times their {name}"


def _body_reversal_defects(design: Design[Linkage], settings: Settings) -> Iterator[str]:
    """A body's place and its angle are taken together, as one point in three dimensions."""
    columns, rows = reversing_columns(design.task), np.array(settings.reverses_at) - 1
    name = "body" if "coupler_deg" in columns else "point"

    def course(psi: Floats) -> Floats:
        pose = design.linkage.pose(psi, strict=False)
        place = [pose.point.real, pose.point.imag] if "x" in columns else []
        angle = [np.unwrap(pose.theta) / math.sqrt(design.weight)] if name == "body" else []
        return np.array([*place, *angle])

    for row in rows:
        before, after = np.diff(course(design.psi[row] + _REVERSAL * np.array([-1, 0, 1]))).T
        if not before @ after < -0.5 * np.linalg.norm(before) * np.linalg.norm(after):
            yield f"the {name} does not turn back at row {row + 1}"
    if len(rows) > 1:
        psi = np.array(design.psi)[rows]
        sweep = np.union1d(design.linkage.sweep(*design.sweep), psi)
        places, within = course(sweep), np.searchsorted(sweep, [psi.min(), psi.max()])
        along = (places[:, within[1]] - places[:, within[0]]) @ places
        whole, asked = np.ptp(along), np.ptp(along[within[0] : within[1] + 1])
        if whole > 1.01 * asked > 0:
            yield f"the {name} goes beyond its rows, to {whole / asked:.3g} times their stroke"
