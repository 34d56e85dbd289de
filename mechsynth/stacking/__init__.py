"""Which link goes in which layer, so that flat links on screws never run into each other.

Read `sweeps` first: it finds which links and screws come too near each other during the motion.
`layers` then searches for an order of layers that keeps those pairs apart. A search for a kit asks
this of many candidates, so it must be quick. Heights and spacers come later, in `building.kit`.
"""
