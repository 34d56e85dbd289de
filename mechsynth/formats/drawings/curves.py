"""Joining a drawing's pieces into curves, choosing one, and sampling it by arc length."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from mechsynth.formats.common import quoted
from mechsynth_core.compiled import Complexes
from mechsynth_core.errors import LARGEST_VALUE, InputError

# Ends this close, as a share of the shorter piece's length, are one point.
_TOUCHING = 1e-3


@dataclass(frozen=True, eq=False)
class Curve:
    """A fine polyline. `marks` says that it is a series of drawn points, to be used as they are.

    `groups` names the layers and groups that hold it. A `flaw` stops the run if it is chosen.
    """

    points: Complexes
    name: str = ""
    marks: bool = False
    groups: tuple[str, ...] = ()
    flaw: str = ""

    @property
    def length(self) -> float:
        return float(np.abs(np.diff(self.points)).sum())

    @property
    def closed(self) -> bool:
        return bool(abs(self.points[0] - self.points[-1]) <= 1e-4 * self.length)

    def sample(self, count: int) -> Complexes:
        """Points at equal arc lengths. A closed curve does not repeat its first."""
        along = np.append(0, np.cumsum(np.abs(np.diff(self.points))))
        wanted = np.linspace(0, along[-1], count, endpoint=not self.closed)
        return np.asarray(np.interp(wanted, along, self.points))

    def __str__(self) -> str:
        shape = "closed" if self.closed else "open"
        x, y = self.points.real, self.points.imag
        names = list(dict.fromkeys(filter(None, (self.name, *self.groups))))[:4]
        facts = [
            f"{len(self.points)} points" if self.marks else shape,
            f"length {self.length:.4g}",
            f"x {x.min():z.4g} to {x.max():z.4g}, y {y.min():z.4g} to {y.max():z.4g}",
            " in ".join(map(quoted, names)),
        ]
        return ", ".join(filter(None, facts))


@dataclass(frozen=True)
class Drawing:
    pieces: list[Curve]
    units: str


def joined(drawn: Iterable[Curve]) -> list[Curve]:
    """The drawing's curves, longest first. Pieces join where exactly two ends meet."""
    pieces = dict[bytes, Curve]()
    for piece in drawn:
        if not (np.abs(piece.points) < LARGEST_VALUE).all():
            raise InputError("a curve has a coordinate that is not a finite number")
        if piece.length > 0:
            # CAD files often hold a piece twice, in either direction.
            key = min(piece.points.tobytes(), piece.points[::-1].tobytes())
            pieces.setdefault(key, piece)
    curves = [piece for piece in pieces.values() if piece.closed or piece.marks]
    loose = [piece for piece in pieces.values() if not (piece.closed or piece.marks)]
    partner = _partners(loose)
    used = set[int]()

    def follow(end: int) -> list[Curve]:
        parts = []
        while (end := partner.get(end, -1)) >= 0 and end // 2 not in used:
            used.add(end // 2)
            parts.append(_reversed(loose[end // 2]) if end % 2 else loose[end // 2])
            end ^= 1  # the piece's other end
        return parts

    for k, piece in enumerate(loose):
        if k not in used:
            used.add(k)
            after, before = follow(2 * k + 1), map(_reversed, follow(2 * k)[::-1])
            parts = [*before, piece, *after]
            points = np.concatenate([part.points for part in parts])
            curves.append(replace(piece, points=points, flaw=max(part.flaw for part in parts)))
    return sorted(curves, key=lambda curve: -float(f"{curve.length:.6g}"))


def _reversed(piece: Curve) -> Curve:
    return replace(piece, points=piece.points[::-1])


def _partners(pieces: list[Curve]) -> dict[int, int]:
    """End 2k is piece k's start and 2k + 1 its finish."""
    if len(pieces) < 2:
        return {}
    from scipy.spatial import KDTree

    ends = np.array([piece.points[[0, -1]] for piece in pieces]).reshape(-1, 1).view(float)
    reach = _TOUCHING * np.repeat([piece.length for piece in pieces], 2)
    distances, nearest = KDTree(ends).query(ends, k=3)
    touching = distances <= np.minimum(reach[:, np.newaxis], reach[nearest])
    others = {
        end: [int(other) for other in nearest[end][touching[end]] if other != end]
        for end in range(len(ends))
    }
    return {
        end: near[0] for end, near in others.items() if len(near) == 1 and others[near[0]] == [end]
    }


def choose(drawing: Drawing, choice: int | str | None) -> Curve:
    """By its number in the listing, from 1, or by its own name, or that of its layer or group."""
    if not (curves := joined(drawing.pieces)):
        raise InputError("the drawing has no curve. Text, images and hidden layers do not count")
    wanted = str(1 if choice is None and len(curves) == 1 else choice)
    found = [curve for k, curve in enumerate(curves, 1) if str(k) == wanted]
    found = found or [curve for curve in curves if curve.name == choice]
    if len(found) != 1:
        found = joined(piece for piece in drawing.pieces if choice in piece.groups)
    if len(found) == 1:
        if found[0].flaw:
            raise InputError(found[0].flaw)
        return found[0]
    cause = f"the drawing has {len(curves)} curves"
    if choice is not None:
        cause = f"--curve {quoted(choice)} names {len(found) or 'none'} of the drawing's curves"
    # Those of the chosen group come first, in case the listing is cut short.
    numbered = sorted(enumerate(curves, 1), key=lambda each: choice not in each[1].groups)
    listing = "".join(f"\n  {k}: {curve}" for k, curve in numbered[:30])
    more = f"\n  and {len(curves) - 30} more" if len(curves) > 30 else ""
    raise InputError(f"{cause}. Choose one with --curve N:{listing}{more}")
