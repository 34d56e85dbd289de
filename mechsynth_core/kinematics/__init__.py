"""How linkages move.

Read `fourbar` first: it is the paper's linkage. `linkage` is any chain of links, which `describing`
checks, `dyads` takes apart two links at a time, and `solving` moves. `steering` is the paper's
six-bar for a vehicle.
"""
