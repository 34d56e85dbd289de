"""A design as a vector of numbers, which is called a state, and back.

Read `layout` (what each number means) and `chains` (the ways to join dyads). `frame`, `rows` and
`bounds` turn the task and its limits into numbers. `designs` turns a state into a design, and
`states`, with `retiming`, goes the other way.
"""
