"""From files to tasks, and the design file.

Start with `reading`. It passes a drawing to `drawings/`, and anything else to `sources/` and then
`tables/`. `adjusting` applies the last options to the task, with `cycles` and `ordering`.
`common` and `planes` serve all the readers, and `flags` gives their options to the command line.
`design_file` reads and writes the designs that a search has found.
"""
