"""A referee for other people's optimisers, and for published designs. Read in this order:

`objective` is what an optimiser lowers, and `checking` verifies a result without using it.
`counting` stands between an optimiser and the objective. `runs` makes one run, and `comparing`
makes them all, with the machinery of the studies. `fingerprint` tells whether an optimiser's code
has changed, and `results` has the statistics. `audit` applies the same check to published designs.
"""
