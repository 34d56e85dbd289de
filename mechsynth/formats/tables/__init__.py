"""A grid of cells becomes a task. Start with `grid`, which calls the other files in this order.

`layout` finds the header and the data, and `across` turns points that run along the rows.
`columns` decides what each column is, from its name (`headers`) or from the user (`choice`).
`cells` reads the numbers, and `angles` brings the angles into degrees.
"""
