"""What goes in and out of the Designer: `opening`, `saving`, and the `command` for the same task.

`work` is the design file that holds a whole step. The browser keeps a copy of that too.
"""
