"""The paper: what it prints, its method, and whether the two agree. Read in this order:

`printed` has the paper's numbers, `problems` its tasks, and `recipes` its method for each task.
`studies` runs the recipes with many seeds, and `claims` judges the paper on those runs.
`tables`, `figures` and `remarks` (with `wording`) show results in the notebooks, which `suite`
runs.

`proved` has the lower bounds that the claims quote.

Three parts stand apart. `literature` holds other authors' tasks, and `published` their designs.
`referee` compares optimisers on those tasks, and checks those designs.
"""
