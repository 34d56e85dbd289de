"""`python -m mechsynth_core` is `python -m mechsynth`."""

from mechsynth.__main__ import run

if __name__ == "__main__":
    raise SystemExit(run())
