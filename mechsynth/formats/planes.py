"""Finding the coordinate plane in which points in space lie."""

from collections.abc import Sequence

import numpy as np

from mechsynth_core.compiled import Floats

PLANES = ("xy", "xz", "yz")
# A coordinate that varies by less than this share of the widest one is constant.
_FLAT = 1e-3


def axes(plane: str) -> list[int]:
    return ["xyz".index(axis) for axis in plane]


def flat_plane(spans: Floats | Sequence[float]) -> str | None:
    """The first plane that holds all the points, given how far their x, y and z each vary."""
    return next(
        (plane for k, plane in enumerate(PLANES) if spans[2 - k] <= _FLAT * max(spans)), None
    )


def not_flat(spans: Floats | Sequence[float]) -> str:
    nearest = PLANES[int(np.argmin(spans[::-1]))]
    x, y, z = spans
    return (
        f"it does not lie in a coordinate plane: x varies by {x:.4g}, y by {y:.4g} and z varies by "
        f"{z:.4g}. Choose the view with --plane: the flattest is --plane {nearest}"
    )
