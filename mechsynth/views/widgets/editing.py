"""How a slider or a drag changes a linkage. A FourBar stays one, since its user reads it back."""

import cmath
import math
from dataclasses import dataclass, replace

from mechsynth.views.widgets.controls import Ranges
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.fourbar import LINKS, VARIABLES, FourBar
from mechsynth_core.kinematics.linkage import Linkage

_OTHER_BRANCH = "The joint stops here. Any further, the linkage would flip to its other branch"
_MOST_SLIDERS = 24
# The names of a FourBar's joints once it is a Linkage, and the names that its user sees.
_HANDLES = {
    "crank_pivot": "crank pivot",
    "crank_pin": "crank pin",
    "rocker_pin": "rocker pin",
    "rocker_pivot": "rocker pivot",
    "point": "coupler point",
}


@dataclass
class JointEditor:
    """A Linkage has a slider for each joint's x and y."""

    linkage: Linkage

    def handle(self, joint: str) -> str:
        return joint

    def ranges(self) -> Ranges:
        values = dict[str, float]()
        for joint, at in self.linkage.joints.items():
            values |= {f"{joint} x": at.real, f"{joint} y": at.imag}
        return _around(values, max(self.linkage.lengths)) if len(values) <= _MOST_SLIDERS else {}

    def slid(self, name: str, value: float) -> Linkage:
        joint, axis = name.rsplit(" ", 1)
        at = self.linkage.joints[joint]
        to = complex(value, at.imag) if axis == "x" else complex(at.real, value)
        return _moved(self.linkage, joint, to)

    def dragged(self, psi: float, places: dict[str, complex], handle: str) -> tuple[Linkage, float]:
        """The linkage that has its joints at these places, and the crank angle at which it does."""
        return _moved(self.linkage.turned(psi), handle, places[handle]).turned(-psi), psi


@dataclass
class FourBarEditor:
    """A FourBar has a slider for each of its nine variables."""

    linkage: FourBar

    def handle(self, joint: str) -> str:
        return _HANDLES[joint]

    def ranges(self) -> Ranges:
        span = max(self.linkage.lengths)
        values = {name: getattr(self.linkage, name) for name in VARIABLES}
        links = {name: (name, values[name], span / 50, 2 * span) for name in LINKS}
        gamma = "γ (°)", math.degrees(self.linkage.gamma), 0, 360
        return _around(values, span) | links | {"gamma": gamma}

    def slid(self, name: str, value: float) -> FourBar:
        return replace(self.linkage, **{name: math.radians(value) if name == "gamma" else value})  # type: ignore[arg-type]

    def dragged(self, psi: float, places: dict[str, complex], handle: str) -> tuple[FourBar, float]:
        old = self.linkage
        start, pin, rocker_pin, end, point = (places.get(k, cmath.nan) for k in _HANDLES.values())
        if cmath.isnan(rocker_pin):
            # This frame has no coupler, so only the ground and the crank follow the joints.
            new = replace(old, x0=start.real, y0=start.imag, r2=abs(pin - start))
            new = replace(new, r1=abs(end - start), gamma=cmath.phase(end - start) % math.tau)
        else:
            if cmath.isnan(point):  # it is not shown, and keeps its place on the coupler
                along = cmath.rect(1, cmath.phase(rocker_pin - pin))
                point = pin + complex(old.rcx, old.rcy) * along
            new = FourBar.from_joints(start, pin, rocker_pin, end, point)
        if new.branch != old.branch:
            raise InputError(_OTHER_BRANCH)
        return new, cmath.phase(pin - start) - new.gamma


def editor(linkage: FourBar | Linkage) -> FourBarEditor | JointEditor:
    return FourBarEditor(linkage) if isinstance(linkage, FourBar) else JointEditor(linkage)


def _around(values: dict[str, float], span: float) -> Ranges:
    return {name: (name, value, value - span, value + span) for name, value in values.items()}


def _moved(old: Linkage, joint: str, to: complex) -> Linkage:
    linkage = replace(old, joints={**old.joints, joint: to})
    if linkage.dyads != old.dyads:
        raise InputError(_OTHER_BRANCH)
    return linkage
