"""From a task to verified designs. docs/search.md follows one task through these files.

Start at `solver`, which has `synthesize`. `rocking` decides which input to search for, and
`choosing` which mechanisms. `finding` runs the races for one of them, `finishing` turns their
winners into designs, and `shrinking` makes those small. `following` refines a given design instead,
and `diagnose` explains a failure. `compact` is the search for a kit, and `stackable` keeps it to
what a kit can be made of. `proving` adds a lower bound. `steering` is a search of its own.

Each folder stands on those before it: `jit`, `encoding`, `kernels`, `strategy`.
"""
