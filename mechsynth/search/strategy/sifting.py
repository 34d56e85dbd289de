"""Keeping in a race only the leading states that pass a test too slow to run on all of them."""

from collections.abc import Callable

import numpy as np

from mechsynth.search.encoding.layout import BRANCH, CHAIN, DAMPING, DYAD, MERIT, MIDDLE
from mechsynth_core.compiled import Floats

_MOST_TESTS = 24
# Shapes are alike if they differ by less than this share of their largest dimension.
_ALIKE = 0.2


class Sieve:
    """It stops at `enough` different states, and spends few tests on near copies.

    If one is enough, those behind it are kept untested, as alternatives.
    """

    def __init__(self, passes: Callable[[Floats], object], enough: int) -> None:
        self._passes, self._enough = passes, enough
        # For each chain and branches: the merits that passed, and the shapes that failed.
        self._known = dict[bytes, tuple[list[float], list[Floats]]]()

    def __call__(self, standing: Floats) -> Floats:
        """The others are ranked last, as if they did not assemble."""
        kept, different, tests = np.zeros(len(standing), bool), set[float](), 0
        for k, state in enumerate(standing[: np.isfinite(standing[:, MERIT]).sum()]):
            kind = np.append(state[CHAIN], state[BRANCH:DAMPING]).tobytes()
            (passed, failed), shape = self._known.setdefault(kind, ([], [])), state[DYAD:MIDDLE]
            same = next((each for each in passed if abs(each / state[MERIT] - 1) < 0.003), None)
            if same is None and tests < _MOST_TESTS and not _is_like(shape, failed):
                tests += 1
                if self._passes(state):
                    passed.append(same := state[MERIT])
                else:
                    failed.append(shape.copy())
            if same is not None:
                different.add(same)
                kept[k] = True
                if len(different) >= self._enough:
                    kept[k + 1 :] = self._enough == 1
                    break
        dropped = standing[~kept][:_MOST_TESTS]
        dropped[:, MERIT] = np.inf
        return np.concatenate([standing[kept], dropped])


def _is_like(shape: Floats, others: list[Floats]) -> bool:
    return bool(others) and abs(others - shape).max(axis=1).min() < _ALIKE * abs(shape).max()
