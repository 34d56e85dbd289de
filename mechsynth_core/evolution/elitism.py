"""The paper's transformation T, which builds an elitist population (its Section V).

Its other transformation, the sort, is the engine's `ordered` argument.
"""

import numpy as np
from numpy.typing import ArrayLike

from mechsynth_core.compiled import Flags, Floats
from mechsynth_core.errors import InputError

CRANK = 1  # of r1, r2, r3, r4


def grashof_slack(links: ArrayLike) -> Floats:
    """The middle two lengths less the shortest and longest: positive where Grashof's rule holds."""
    ascending = np.sort(links, axis=-1)
    return (ascending[..., 1] + ascending[..., 2]) - (ascending[..., 0] + ascending[..., 3])


def meets_crank_and_grashof(links: ArrayLike) -> Flags:
    lengths = np.asarray(links)
    return (grashof_slack(lengths) > 0) & (lengths[..., CRANK] == lengths.min(axis=-1))


def transform_t(ascending: ArrayLike, limit: float = 1.0) -> Floats:
    """T = FR: reverse the lengths, then take each from the upper limit."""
    return limit - np.asarray(ascending, dtype=float)[..., ::-1]


def shortest_as_crank(links: Floats) -> Floats:
    """Swap each row's shortest length into the crank's place."""
    rows, shortest = np.arange(len(links)), links.argmin(axis=1)
    swapped = links.copy()
    swapped[rows, shortest], swapped[rows, CRANK] = links[rows, CRANK], links[rows, shortest]
    return swapped


def elitist_links(links: ArrayLike, limit: float = 1.0) -> Floats:
    """Rows of four lengths in [0, limit] that meet the crank and Grashof conditions.

    The paper does not say which of the three longer links is which. Applying T without sorting
    leaves that as random as it came. A row on Grashof's boundary stays on it.
    """
    lengths = np.array(links, dtype=float, ndmin=2)
    if lengths.shape[1:] != (4,) or not ((lengths >= 0) & (lengths <= limit)).all():
        raise InputError(f"links must be rows of four lengths between 0 and {limit:g}")
    failing = grashof_slack(lengths) <= 0
    lengths[failing] = transform_t(lengths[failing], limit)
    return shortest_as_crank(lengths)
