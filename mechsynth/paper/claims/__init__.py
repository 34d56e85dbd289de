"""What the paper claims, and a verdict on each claim.

Read `verdicts` and `claim` first, then `searches`, the rule for judging a random search.
`fourbar`, `steering` and `method` make the claims. `scorecard` collects and shows them, and
`summary` says in plain words what they add up to.
"""
