"""Closed outlines of lines and arcs, counter-clockwise."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from mechsynth.model.bodies import hull
from mechsynth_core.compiled import Complexes

# A vertex, and the bulge of the arc that leaves it: the tangent of a quarter of its angle.
Outline = list[tuple[complex, float]]
_FACET = math.tau / 48


def band(places: list[complex], radius: float) -> Outline:
    """The taut band around discs at these places."""
    ring = hull(places)
    if len(ring) == 1:
        return [(ring[0] + radius, 1.0), (ring[0] - radius, 1.0)]
    outline = []
    for k, corner in enumerate(ring):
        arriving = cmath.phase(corner - ring[k - 1]) - math.pi / 2
        leaving = cmath.phase(ring[(k + 1) % len(ring)] - corner) - math.pi / 2
        bulge = math.tan((leaving - arriving) % math.tau / 4)
        outline += [
            (corner + cmath.rect(radius, arriving), bulge),
            (corner + cmath.rect(radius, leaving), 0.0),
        ]
    return outline


def d_shape(center: complex, radius: float, flat: complex) -> Outline:
    """A circle, cut off by a line that is nearest to its centre at center + flat."""
    half, way = math.acos(abs(flat) / radius), cmath.phase(flat)
    bulge = math.tan((math.pi - half) / 4)
    ends = (half, bulge), (math.pi, bulge), (-half, 0.0)
    return [(center + cmath.rect(radius, way + angle), own) for angle, own in ends]


def segments(outline: Outline) -> Iterator[tuple[complex, complex, float]]:
    for (start, bulge), (end, _) in zip(outline, [*outline[1:], outline[0]], strict=True):
        yield start, end, bulge


def polygon(outline: Outline) -> Complexes:
    """Its vertices, with each arc in short chords."""
    parts = []
    for start, end, bulge in segments(outline):
        angle = 4 * math.atan(bulge)
        if (count := math.ceil(angle / _FACET - 1e-6)) > 1:
            center = (start + end) / 2 + 0.5j * (end - start) / math.tan(angle / 2)
            parts.append(center + (start - center) * np.exp(1j * angle / count * np.arange(count)))
        else:
            parts.append(np.array([start]))
    return np.concatenate(parts)
