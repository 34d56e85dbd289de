"""What the tests of the proofs share: values to 60 digits, and code with one rule weakened."""

import inspect
import re
from types import SimpleNamespace

import mpmath
import numpy as np

from mechsynth.proof.arithmetic.polynomials import ALL, POWERS, ROWS

mp = mpmath.mp.clone()
mp.dps = 60


def polynomial(terms, point, variables=ALL):
    """The exact value of one box's polynomial."""
    powers = POWERS[ROWS[variables] >= 0].tolist()
    return mp.fsum(
        mp.mpmathify(complex(term))
        * mp.fprod(mp.mpf(x) ** k for x, k in zip(point, power, strict=False))
        for term, power in zip(terms, powers, strict=True)
        if term
    )


def holds(value, terms, remainder, point, variables=ALL):
    if not np.isfinite(remainder):  # it claims nothing
        return True
    return abs(value - polynomial(terms, point, variables)) <= mp.mpf(float(remainder)) + 1e-50


def weakened(module, old, new):
    """A copy of the module, as plain Python, in which one piece of text is replaced."""
    source = inspect.getsource(module)
    assert old in source, f"{old!r} is no longer in {module.__name__}"
    names = {"__name__": module.__name__}
    exec(re.sub(r"@(kernel|inlined)\n", "", source.replace(old, new)), names)
    return SimpleNamespace(**names)
