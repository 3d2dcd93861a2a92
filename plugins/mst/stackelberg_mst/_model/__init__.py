"""Define spanning-tree games, and the arrays on which all of their algorithms work.

Blue edges are the leader's, and red ones are rivals' at a fixed cost. The algorithms choose no
prices. They choose a *forest* of blue edges to sell, since its best prices follow from it.

- `game`: what makes a game a spanning-tree game.
- `problem`: the check that a game which is read is one.
- `matroid`: the follower who buys a basis of a matroid, in place of a tree.
- `limits`: which rules on prices are only other costs of the rivals.
- `graph`: a game as arrays of blue and red edges. Start here, and go on with `follower_tree`.
- `follower_tree`: the prices of a forest, and what one more edge would change.
- `reductions`: smaller games with the same optimum.
- `incumbent`: from the best prices of a run to a forest, and back.
- `disjoint_sets`: union-find, and Kruskal's algorithm.

Only the first four are loaded with the plugin. The others import NumPy and numba.
"""
