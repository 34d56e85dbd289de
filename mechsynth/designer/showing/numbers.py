"""The design in numbers: its lengths, its pivots, and what it takes to drive it."""

from contextlib import suppress
from typing import Any

import numpy as np

from mechsynth.analysis.answer import number
from mechsynth.analysis.forces.loads import loads_on
from mechsynth.analysis.forces.results import Loads, peak
from mechsynth.designer.showing.bodies import hinge_of, loaded_in_the_middle
from mechsynth.designer.showing.controls import as_text, newtons
from mechsynth.designer.state.lengths import dimensions
from mechsynth.designer.state.step import Offer, Step
from mechsynth.model.bodies import pivot_names, traces
from mechsynth.model.names import letters_of
from mechsynth.model.settings import PIVOTS
from mechsynth.text import printable
from mechsynth.views.linkage_scene import link_colors
from mechsynth_core.errors import InputError

_DIGITS = 5
# The chart shows every so many of the steps that `loads_on` takes.
_STRIDE = 3


def numbers(step: Step) -> dict[str, Any]:
    found: dict[str, Any] = {"lengths": [], "pivots": [], "effort": None}
    with suppress(InputError):  # it may not assemble, or have no part that a load could act on
        if shown := step.shown:
            found |= {"lengths": _lengths(shown), "pivots": _pivots(shown)}
            found["effort"] = _effort(step, shown) if shown.design.transmission_deg else None
    return found


def _lengths(offer: Offer) -> list[dict[str, Any]]:
    linkage = offer.design.as_linkage().linkage
    letters, colors = letters_of(linkage), link_colors(linkage)
    return [
        {
            "name": printable(f"{link} {letters[a]}–{letters[b]}"),
            "color": colors[link],
            "texts": [as_text(abs(linkage.joints[a] - linkage.joints[b]), _DIGITS)],
            "held": (a, b) in offer.held,
        }
        for (a, b), link in dimensions(linkage, traces(offer.design)).items()
    ]


def _pivots(offer: Offer) -> list[dict[str, Any]]:
    linkage, bounds = offer.design.as_linkage().linkage, offer.settings.bounds
    letters, can_move = letters_of(linkage), offer.design.task.kind != "blank"
    # Rounding leaves a pivot at 1e-15 where it should be at 0.
    digits = _DIGITS + 3 - int(np.log10(max(linkage.lengths) or 1))
    return [
        {
            "name": f"pivot {letters[joint]}",
            "texts": [as_text(round(x, digits), _DIGITS) for x in (at.real, at.imag)],
            "held": k < len(PIVOTS) and set(PIVOTS[k]) <= set(bounds),
            "typed": can_move and k < len(PIVOTS),
        }
        for k, joint in enumerate(pivot_names(linkage))
        for at in [linkage.joints[joint]]
    ]


def _effort(step: Step, offer: Offer) -> dict[str, Any]:
    """The crank's torque or the actuator's force, along the input's travel."""
    loads, kit = _loads(step, offer), offer.settings.kit
    unit = printable(offer.design.task.units)
    if drive := loads.actuator:
        across, values = drive.length, drive.force
        axes = [f"actuator's length ({unit})" if unit else "actuator's length", "push (N)"]
        said = f"The actuator needs up to {number(peak(values))} N."
    else:
        across, values = np.degrees(abs(loads.pose.psi - loads.pose.psi[0])), loads.crank_torque
        axes = ["turn of the crank (°)", "torque (N·m)"]
        said = f"The crank needs up to {number(peak(values))} N·m."
        if kit and kit.drive:
            is_enough = peak(values) <= kit.drive.torque
            said += f" Your motor gives {kit.drive.torque:g} N·m, which is "
            said += "enough." if is_enough else "too little."
    return {
        "points": np.nan_to_num([across, values], posinf=0, neginf=0).T[::_STRIDE].tolist(),
        "axes": axes,
        "rocks": offer.design.rocking,
        "text": f"{said} Friction and the links' own mass are left out.",
    }


def _loads(step: Step, offer: Offer) -> Loads:
    design, length = offer.design.as_linkage(), step.payload.length
    force = (0.0, -newtons(step)) if step.payload.is_weight else newtons(step)
    if hinge_of(design) is not None:
        arm = length / 2 if length else abs(design.linkage.span(str(design.linkage.output)))
        return loads_on(design, force=force, arm=arm)
    if length and design.task.has("x") and design.task.has("coupler_deg"):
        design = loaded_in_the_middle(design, length)
    return loads_on(design, force=force)
