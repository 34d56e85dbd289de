"""Differential evolution, which knows no mechanisms.

Read `engine`, which calls the compiled `steps`. `elitism` is the paper's better first population.
"""
