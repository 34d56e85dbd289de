"""Many seeded runs of the paper's method and its alternatives, and what they show.

`methods` has the alternatives, and `catalogue` says which of them each study compares. `runner`
does the runs on `executors`, which use `processes`, and saves them in a `folder`. `results` reads
them and has the statistics. `data` holds the stored studies, on which the scorecard rests.
"""
