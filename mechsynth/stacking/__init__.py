"""Which link goes in which layer, so that flat links on screws never run into each other.

`sweeps` finds where each link and screw goes during the motion. `layers` chooses the layers.
"""
