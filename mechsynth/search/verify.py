"""Checking a design by sweeping its input. It shares no code or formula with the search."""

import math

import numpy as np

from mechsynth.search.settings import Settings
from mechsynth_core.kinematics.fourbar import wrap
from mechsynth_core.tasks.design import Design

_SWEEP = np.linspace(0, 1, 361)
# Rounding that a bound forgives, as a share of the linkage's size, and that an angle does.
_SLACK = 1e-9


def find_defects(design: Design, settings: Settings) -> list[str]:
    """Everything that is wrong with a design under these settings; empty if it is sound."""
    return [
        *_order_defects(design, settings),
        *_sweep_defects(design, settings),
        *_size_defects(design, settings),
    ]


def _order_defects(design: Design, settings: Settings) -> list[str]:
    psi, defects = np.array(design.psi), []
    steps = psi[1:] - psi[:-1]
    if not ((steps >= 0).all() or (steps <= 0).all()):
        defects.append("the crank does not meet the rows in order")
    if abs(psi[-1] - psi[0]) > math.tau + _SLACK:
        defects.append("the rows take more than one turn of the crank")
    if (np.abs(wrap(psi - design.offsets[0] - np.radians(design.task.crank_deg))) > 1e-8).any():
        defects.append("the crank angles are not the prescribed ones")
    zero = {"world": -design.linkage.gamma, "ground": 0.0}.get(settings.angles)
    if zero is not None and (np.abs(wrap(np.array(design.offsets) - zero)) > _SLACK).any():
        defects.append(f"the angles are not measured from the {settings.angles}")
    return defects


def _sweep_defects(design: Design, settings: Settings) -> list[str]:
    linkage, (start, stop) = design.linkage, sorted(design.sweep)
    r1, r2, r3, r4 = linkage.lengths
    # The rows, an even sweep, and the crank along the ground link, where the extremes lie.
    half_turns = range(math.ceil(start / math.pi), int(stop // math.pi) + 1)
    aligned = [k * math.pi for k in half_turns[:2]]
    psi = np.concatenate([design.psi, start + (stop - start) * _SWEEP, aligned])
    diagonal = np.hypot(r1 - r2 * np.cos(psi), r2 * np.sin(psi))
    cosine = (r3**2 + r4**2 - diagonal**2) / (2 * r3 * r4)
    worst = int(np.abs(cosine).argmax())
    where = f"at psi = {math.degrees(psi[worst]) % 360:.1f}°"
    if abs(cosine[worst]) >= 1 - 1e-12:
        return [f"the linkage locks or has a dead point {where}"]

    defects, transmission = _branch_defects(design), math.degrees(math.acos(abs(cosine[worst])))
    if transmission < settings.min_transmission - _SLACK:
        defects.append(f"the transmission angle falls to {transmission:.2f}° {where}")
    if settings.linkage != "any" and (design.rocking or linkage.grashof != settings.linkage):
        defects.append(f"it is a {linkage.grashof}, or is only rocked, not a {settings.linkage}")
    return defects


def _branch_defects(design: Design) -> list[str]:
    """Measured on the poses that the errors come from, each against that of row 1.

    With no dead point on the way, coupler and rocker cannot fold to their other side.
    """
    linkage, poses = design.linkage, design.poses
    opening = np.sin(poses.theta - poses.phi)
    gap = (
        linkage.r2 * np.exp(1j * poses.psi)
        + linkage.r3 * np.exp(1j * poses.theta)
        - linkage.r4 * np.exp(1j * poses.phi)
        - linkage.r1
    )
    for row in np.flatnonzero(~(np.abs(gap) < 1e-6 * max(linkage.lengths))):
        return [f"the links do not meet in row {row + 1}"]
    for row in np.flatnonzero(opening * opening[0] <= 0):
        return [f"row {row + 1} is on another branch than row 1"]
    return [] if opening[0] * linkage.branch > 0 else ["the rows are not on the stated branch"]


def _size_defects(design: Design, settings: Settings) -> list[str]:
    linkage, defects = design.linkage, []
    ratio = max(linkage.lengths) / min(linkage.lengths)
    if settings.max_ratio and ratio > settings.max_ratio * (1 + _SLACK):
        defects.append(f"the longest link is {ratio:.3g} times the shortest")
    values = vars(linkage) | {"x1": linkage.rocker_pivot.real, "y1": linkage.rocker_pivot.imag}
    slack = _SLACK * max(linkage.lengths) + 1e-15 * abs(linkage.rocker_pivot)
    for name, (low, high) in settings.all_bounds.items():
        spare = _SLACK if name == "gamma" else slack
        if not low - spare <= values[name] <= high + spare:
            defects.append(f"{name} = {values[name]:g} is outside {low:g} to {high:g}")
    return defects
