"""The anytime search for games with capacities, which is our own.

Start with `rounds`, which plans each round and finishes it with exact steps.

- `leaders`: the leader `highway-search`.
- `starts`: the prices from which a round begins, and the search's bound.
- `annealing`: the compiled moves of one round, which act on a `state`.
- `pushing`: the changes of prices under relations.
"""
