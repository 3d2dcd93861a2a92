"""Tell apart the networks of a game's classes of trips, and find what they have in common.

A class with its own value of time travels on a scaled copy of the network. A mode travels on a copy
that lacks some links. There may be as many copies as trips, so nothing here asks a copy for its
`links`, which it would have to make.
"""

from collections.abc import Hashable, Iterable

from stackelberg import Network, ShortestPath


def networks_in_order(trips: Iterable[ShortestPath]) -> list[Network]:
    """Return each network object once, in the order of the trips. Some may still be equal."""
    return list({id(trip.network): trip.network for trip in trips}.values())


def shape_of(network: Network) -> Hashable:
    """Return a key that is equal for networks whose links differ in nothing but their costs."""
    tail, head, _, priced = network.arrays
    links = (tail.tobytes(), head.tobytes(), priced.tobytes())
    return network.directed, network.nodes, network.items, links
