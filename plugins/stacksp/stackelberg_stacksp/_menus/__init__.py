"""List each trip's routes as a `Menu`, for the leaders that take followers of any kind.

A menu is a follower's options, each with its cost before prices and the items that it needs.

Start with `listing`, which makes the menus. It finds a trip's undominated routes with `routes`,
from the toll-free distances between tolled arcs that `legs` tabulates.
With `reduced_graph` it gives the same choices as a small graph, for a MILP to route a flow on.
"""
