"""What the Designer holds.

A `brief` is what the user asks for, and `edits` (with `sketching`) change it. A `step` adds the
designs, and `adapting` makes the one on show follow each edit. `changes` go from a whole step to
the next, with `resizing` and `lengths`. The `desk` keeps the history of steps, and runs `searching`
in the background.
"""
