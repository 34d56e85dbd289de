"""`mechsynth reproduce`: `catalogue` finds the notebooks and checks their parameters, `execute`
runs them, and `report` makes web pages of the results, with `cells` for each cell's HTML.
"""
