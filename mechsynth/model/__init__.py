"""What was asked for, and what was found. Nothing here searches or reads a file.

Read `settings` (the options of a search) and `defaults` (what a task means where they are silent),
then `solution`. `boxes` and `hardware` are two kinds of option. `bodies` says which joints and how
much room each link of a design has.
"""
