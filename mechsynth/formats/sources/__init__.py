"""Text, workbooks and Python's objects all become a `Grid` of cells, which `tables/` then reads.

`decoding` turns bytes into text, and `text` finds its notation: a plain table, a typed list
(`lists`), or code with brackets (`tokens`, `brackets`, then `literals`). `nested` lays out lists
and mappings, from code or from JSON. `workbooks` chooses among the `sheets` of an xlsx or ods
file, and `typed` takes arrays and data frames.
"""
