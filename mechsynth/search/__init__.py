"""From a task to verified designs. docs/search.md follows one task through these files.

Start at `solver`, which has `synthesize`. It calls `finding` for each kind of mechanism, or
`following` to refine a given design, and `diagnose` if nothing is found. `stackable` keeps a search
to what a kit can be made of, and `running` holds its threads. `steering` is a search of its own.

Each folder stands on those before it: `jit`, `encoding`, `kernels`, `strategy`.
"""
