"""Facts about any design, whether it was found by the search or typed by hand.

`verify` (with `room` and `four_bar`) says whether a design keeps to its limits. `accuracy`,
`as_built` and `stroke` measure it, and `loads` (with `equations`) gives its speeds and forces.
`ranking` puts designs in order. `answer` and `facts` write them down, briefly and in full.
"""
