"""Geometry of the mechanisms. Points are complex numbers, angles are radians."""
