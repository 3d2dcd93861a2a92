"""Turn a network's links into one-way arcs, as arrays.

`Network.with_two_way` puts a two-way tolled link between *gates*: it is one arc from an entry to an
exit, with free *ramps* of no cost from both its ends to the entry, and from the exit to both. Here
it becomes two arcs again. That changes no route, but the algorithms gain by it. The logit loading
would see no traffic on the link until it is the cheapest way. And no toll-free path reaches an
exit, so a reduced graph would lose a limit on the toll.

Nodes are positions in `Network.nodes`.
"""

from collections.abc import Container, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from stackelberg import Game, Network, ShortestPath
from stackelberg.arrays import Floats, Ints


class Arcs(NamedTuple):
    """The one-way arcs of a network, with one entry for each arc.

    Attributes:
        tail: The node where the arc starts.
        head: The node where it ends.
        cost: Its cost without any toll.
        item: The position of its toll in `Game.items`, or -1 if it has none.
    """

    tail: Ints
    head: Ints
    cost: Floats
    item: Ints


def ends_of(trips: Sequence[ShortestPath]) -> set[Hashable]:
    """Return the labels of the nodes at which these trips start or end."""
    return {trip.origin for trip in trips} | {trip.destination for trip in trips}


def arcs_of(network: Network, game: Game, trip_ends: Container[Hashable]) -> Arcs:
    """Return the network's arcs, without loops. A two-way link is two arcs with one item.

    A node among `trip_ends` keeps its arcs, even if it is a gate.
    """
    tail, head, cost, priced = network.arrays
    position_of = {name: position for position, name in enumerate(game.items)}
    item = np.full(len(cost), -1)
    item[priced] = [position_of[name] for name in network.items]
    if not network.directed:
        tail, head = np.concatenate([tail, head]), np.concatenate([head, tail])
        cost = np.tile(cost, 2)
        item = np.tile(item, 2)
    kept = tail != head
    arcs = Arcs(tail[kept], head[kept], cost[kept], item[kept])
    return _without_gates(arcs, network.nodes, trip_ends)


def _without_gates(arcs: Arcs, labels: Sequence[Hashable], trip_ends: Container[Hashable]) -> Arcs:
    """Return the arcs with no gates, which are known by their pattern of arcs alone."""
    nodes = len(labels)
    is_ramp = (arcs.item < 0) & (arcs.cost == 0)
    arcs_in = np.bincount(arcs.head, minlength=nodes)
    arcs_out = np.bincount(arcs.tail, minlength=nodes)
    ramps_in = np.bincount(arcs.head[is_ramp], minlength=nodes)
    ramps_out = np.bincount(arcs.tail[is_ramp], minlength=nodes)
    is_entry = (arcs_in == 2) & (ramps_in == 2) & (arcs_out == 1)
    is_exit = (arcs_out == 2) & (ramps_out == 2) & (arcs_in == 1)
    for node in np.flatnonzero(is_entry | is_exit).tolist():
        if labels[node] in trip_ends:
            is_entry[node] = is_exit[node] = False

    # The ramps into the entry must come from the same two nodes that those of the exit lead to.
    gated = np.flatnonzero((arcs.item >= 0) & is_entry[arcs.tail] & is_exit[arcs.head])
    if len(gated) == 0:
        return arcs
    before = _two_neighbours(arcs.tail[gated], arcs.head, arcs.tail)
    after = _two_neighbours(arcs.head[gated], arcs.tail, arcs.head)
    is_two_way = (before == after).all(axis=0)
    gated = gated[is_two_way]
    one_end, other_end = before[:, is_two_way]

    kept = ~(np.isin(arcs.head, arcs.tail[gated]) | np.isin(arcs.tail, arcs.head[gated]))
    kept[gated] = False
    return Arcs(
        tail=np.concatenate([arcs.tail[kept], one_end, other_end]),
        head=np.concatenate([arcs.head[kept], other_end, one_end]),
        cost=np.concatenate([arcs.cost[kept], np.tile(arcs.cost[gated], 2)]),
        item=np.concatenate([arcs.item[kept], np.tile(arcs.item[gated], 2)]),
    )


def _two_neighbours(nodes: Ints, near: Ints, far: Ints) -> Ints:
    """Return two rows: the lower and the higher `far` end of the two arcs `near` each node."""
    order = np.lexsort((far, near))
    first = np.searchsorted(near[order], nodes)
    neighbours: Ints = far[order[np.stack([first, first + 1])]]
    return neighbours
