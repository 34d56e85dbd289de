"""What a lower bound says about a solution's first design, in words."""

import math

from mechsynth.analysis.verify import find_defects
from mechsynth.model.lower_bound import LowerBound, rounded_down, rounded_up
from mechsynth.model.solution import Solution

# A design that is within this share of the bound needs no explanation.
_CLOSE = 0.0101


def on_the_bound(solution: Solution, bound: LowerBound) -> str:
    best = solution.best
    if not bound.fob:
        if bound.is_complete:
            return "No bound above 0 can be proved, because a crank-rocker meets the rows exactly."
        return "The proof was cut short before it found a bound above 0. Give it more time."
    rms = rounded_down(math.sqrt(bound.fob / best.weight / len(best.task)), 3)
    unit = f" {best.task.units}".rstrip()
    excess = best.fob / bound.fob - 1
    more = f"at most {rounded_up(100 * excess, 2):g}% more"
    if excess > 1:
        more = f"{best.fob / bound.fob:.3g} times as much"
    said = [
        f"{bound.statement(best.task.units)} That is an RMS miss of {rms:g}{unit}.",
        f"Design 1 has an error of {best.fob:.5g}, which is {more}.",
    ]
    if not bound.is_complete:
        said.append("The proof was cut short, so more time may raise the bound.")
    if bound.reached is not None and best.fob > (1 + _CLOSE) * bound.reached:
        said.append(_on_the_rival(solution, bound))
    return "\n".join(said)


def _on_the_rival(solution: Solution, bound: LowerBound) -> str:
    """Why the proof met a lower error than the search did."""
    rival, settings = bound.design, solution.settings
    exists = f"A crank-rocker with an error of {bound.reached:.5g} exists"
    if settings.angles == "world":
        return f"{exists}, but the proof ignores --angles world and chooses the crank's zero."
    if defects := find_defects(rival, settings):
        cause = "The search's limits decide the optimum here."
        return f"{cause} {exists}, but {defects[0]}."
    extents = (
        f"Its extent is {rival.extent:.3g}, and that of design 1 is {solution.best.extent:.3g}."
    )
    if settings.aim == "built" or settings.accuracy:
        return f"{exists}, but the search did not aim at the least error as drawn. {extents}"
    if settings.reach is None and rival.extent > solution.best.extent:
        return f"{exists}, but the search prefers small linkages unless you give --reach. {extents}"
    return f"{exists}, which the search missed. Try more --effort. {extents}"
