"""Finding the coordinate plane in which 3D points lie. `spans` is how far x, y and z each vary."""

from collections.abc import Sequence

PLANES = ("xy", "xz", "yz")
# A coordinate that varies by less than this share of the widest one is constant.
_FLAT = 1e-3


def flat_plane(spans: Sequence[float]) -> str | None:
    """The first plane that holds all the points."""
    depths = zip(PLANES, reversed(spans), strict=True)
    return next((plane for plane, depth in depths if depth <= _FLAT * max(spans)), None)


def not_flat(spans: Sequence[float]) -> str:
    x, y, z = spans
    _, flattest = min(zip((z, y, x), PLANES, strict=True))
    return (
        f"the points do not lie in a coordinate plane: x varies by {x:.4g}, y by {y:.4g} and z "
        f"varies by {z:.4g}. Choose a view with --plane. The flattest is --plane {flattest}"
    )
