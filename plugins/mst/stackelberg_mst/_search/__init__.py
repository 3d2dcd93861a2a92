"""Search for a good forest of the leader's edges, by simulated annealing.

From the outside in, which is also the order in which to read:

- `leaders`: the leader `mst-search`.
- `rounds`: how long and how hot each run of annealing is.
- `annealing`: the moves, and the choice of the edges that they may change.
- `window`: the small game in which those moves are made, so that each costs little.

Rules on prices that are no costs of the rivals, such as relations, have a slower search:

- `ruled_rounds`: its rounds.
- `exchanges`: its moves.
- `descent`: the best allowed prices of a forest.
"""
