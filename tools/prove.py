"""Prove the bounds that the scorecard and the benchmarks quote, and store them.

Usage: python tools/prove.py
"""

import json

from mechsynth import BENCHMARKS, LowerBound, lower_bound, printed, problems
from mechsynth.paper.proved import STORED

NAMES = ("loop18-timed", "steering", "arc5", "semicircle6")


def prove(name: str) -> LowerBound:
    if name == "steering":
        return lower_bound(problems.STEERING, bounds=printed.STEERING_BOUNDS)
    return lower_bound(BENCHMARKS[name].task, **BENCHMARKS[name].options)


if __name__ == "__main__":
    bounds = {name: prove(name) for name in NAMES}
    entries = {name: {"fob": bound.fob, "arm": bound.arm} for name, bound in bounds.items()}
    STORED.write_text(json.dumps(entries, indent=1) + "\n")
    for name, bound in bounds.items():
        print(f"{name}: {bound}")
