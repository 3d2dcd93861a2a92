"""The model of a toll network, on which the rest of the plugin builds.

Start with `problem`, which says which games are toll networks. `arcs` holds a network as arrays,
and `distances` defines the toll-free and zero-toll distances that the algorithms work with.
`classes` finds what the networks of several classes of trips have in common.
"""
