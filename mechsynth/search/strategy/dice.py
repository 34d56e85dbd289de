"""Random numbers in compiled code. Each start has its own seed, so threads change no result."""

import numpy as np

from mechsynth.search.encoding.layout import Record
from mechsynth.search.jit.compiling import formula

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)


@formula
def random(scratch: Record) -> float:
    """From 0 to 1, by Knuth's 64-bit generator."""
    scratch.random = scratch.random * _MULTIPLIER + _INCREMENT
    return float(scratch.random >> np.uint64(11)) / 2.0**53
