"""Which states are worth improving.

Read `race` first. `breeding` says what each start is made from, and `starts` and `placing` draw it,
with `dice`. `mounting` attaches its actuator. `sifting` keeps a race to what can be stacked.
`shortlist` chooses and polishes the winners.
"""
