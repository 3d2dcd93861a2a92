"""What a highway game is, and the forms in which the algorithms see it.

Start with `customer`, the follower, and `layout`, which every algorithm reads.

- `roads`: a network's shape, and the routes in it.
- `customer`: the follower.
- `net_customer`: the same follower once it bears the unit costs and the rivals' prices.
- `requests`: games from a network and its customers' entries and exits.
- `tracks`: a network with seats and a price for each direction, as one with twice the segments.
- `wants`: a customer's route as a record, and as an interval on a path or a cycle.
- `layout`: the shape, the segments and the wants of a whole game.
- `problem`: the check that a game which is read is a highway game.
- `leader`: the base class that declines games of the wrong shape.
- `arrays`, `relations` and `winners`: the layout, the relations between prices, and who is served,
  as NumPy arrays.
"""
