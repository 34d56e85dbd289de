"""What the Designer holds. A `brief` is what the user asks for, and `edits` (with `sketching`)
change it. The `desk` keeps the designs and the history, and runs `searching` in the background.
"""
