"""Arithmetic on quantities that vary over a box, with results that are certain to hold.

Read `enclosures` first, and then `functions`. `polynomials` has the loops that both stand on, and
`operators` lets compiled code write formulas with +, - and *.
"""
