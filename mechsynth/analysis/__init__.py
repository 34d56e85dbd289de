"""Facts about any design, whether it was found by the search or typed by hand.

`verify` (with `room`) says whether a design keeps to its limits. `accuracy`, `as_built` and
`stroke` measure it, and `loads` (with `equations`) gives its speeds and forces. `ranking` puts
designs in order, and `facts` writes them down as a table.
"""
