"""What a linkage is asked to do, and how well it does it.

Read `task`, then `objective` (the paper's error function) and `design` (a linkage with its task).
`straying` and `tolerance` are two measures of a design. `steering` is all this for a vehicle.
"""
