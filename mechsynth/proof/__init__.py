"""Proofs that no design has an error below some bound. docs/proofs.md has the argument.

Start at `branching`, which divides the designs into boxes. `timed_path` and `steering` bound the
error over a box. For the first of them, `crank_rocker` and `folding` enclose the coupler's motion.
All of these compute with `arithmetic`, which allows for every rounding error.

A mistake in the other three files would make a proof slower, but not wrong. `directions` guesses
how to bound a box best, with `least_squares`, and `splitting` chooses how to divide it.
"""
