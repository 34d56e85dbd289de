"""What a FourBar promises beyond any linkage, and what its closed formulas make cheap.

The checks that every search makes are done on the FourBar itself, because sweeping a Linkage takes
as long as the whole of a short search.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from mechsynth.model.settings import Settings
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.tasks.design import Design


def four_bar_of(design: Design[Any]) -> FourBar | None:
    return design.linkage if isinstance(design.linkage, FourBar) else None


def worst_place(design: Design[FourBar]) -> str:
    """It may not assemble at any row, and then cannot be converted."""
    psi = np.linspace(*design.sweep, 3601)
    worst = psi[np.nan_to_num(design.linkage.pose(psi, strict=False).transmission_deg).argmin()]
    return f"at psi = {math.degrees(worst) % 360:.1f}°"


def class_defects(design: Design[FourBar], settings: Settings) -> Iterator[str]:
    if settings.linkage not in ("any", design.type):
        yield f"it is a {design.type}, not a {settings.linkage}"


def assembly_defects(design: Design[FourBar]) -> Iterator[str]:
    """Measured on the poses that the errors come from, each against that of row 1.

    With no dead point on the way, coupler and rocker cannot fold to their other side.
    """
    linkage, poses = design.linkage, design.poses
    directions = np.exp(1j * np.array([poses.psi, poses.theta, poses.phi]))
    gap = np.array([linkage.r2, linkage.r3, -linkage.r4]) @ directions - linkage.r1
    meets = abs(gap) < 1e-6 * max(linkage.lengths)
    if not meets.all():
        yield f"the links do not meet in row {meets.argmin() + 1}"
    opening = np.sin(poses.theta - poses.phi)
    if (folded := opening * opening[0] <= 0).any():
        yield f"row {folded.argmax() + 1} is on another branch than row 1"
    if not opening[0] * linkage.branch > 0:
        yield "the rows are not on the stated branch"


def most_magnification(design: Design[Any]) -> float:
    """A bound on the RMS distance that misplaced holes add, in tolerances; or infinity."""
    linkage, sine = four_bar_of(design), math.sin(math.radians(design.transmission_deg))
    if not (linkage and sine):
        return math.inf
    # The pin forces under a force of 1 at the point. Each acts on four holes, in x and in y.
    in_rocker = math.hypot(linkage.rcx, linkage.rcy) / (linkage.r3 * sine)
    return math.sqrt(2 + 8 * (in_rocker**2 + (1 + in_rocker) ** 2))


def is_clear_of_locking(design: Design[Any], tolerance: float) -> bool:
    """True only if it plainly is. False says nothing."""
    if not (linkage := four_bar_of(design)):
        return False
    r3, r4, cosine = linkage.r3, linkage.r4, math.cos(math.radians(design.transmission_deg))
    # The diagonal that coupler and rocker must bridge, at its shortest and its longest.
    near, far = (math.sqrt(abs(r3 * r3 + r4 * r4 + k * cosine * r3 * r4)) for k in (-2, 2))
    spare = min(near - abs(r3 - r4), r3 + r4 - far, *linkage.lengths)
    return spare > 4 * tolerance + 1e-6 * max(linkage.lengths)
