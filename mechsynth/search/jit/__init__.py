"""Lanes, and all that reaches into numba."""
