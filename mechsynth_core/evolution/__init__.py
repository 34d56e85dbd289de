"""Differential evolution, which knows no mechanisms."""
