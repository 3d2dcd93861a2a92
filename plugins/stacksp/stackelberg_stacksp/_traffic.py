"""All trips on one network as arrays, and the shortest-path trees of their origins."""

from typing import NamedTuple

import numpy as np

from stackelberg import Game, ShortestPath
from stackelberg.kernels import subroutine
from stackelberg.tolerances import TIE
from stackelberg_stacksp._distances import Floats, Ints, arcs_of

KEEP = 1 - TIE
"""Routes are ranked with this share of their tolls, so that ties go to the leader."""


class Traffic(NamedTuple):
    """Arcs are sorted by head."""

    first_in: Ints
    """The arcs into node `n` are `first_in[n]` up to `first_in[n + 1]`."""
    tail: Ints
    head: Ints
    cost: Floats
    item: Ints
    """An arc with no toll has one past the last item, whose price is always zero."""
    first_out: Ints
    out: Ints
    """The arcs out of node `n` are `out[first_out[n]:first_out[n + 1]]`."""
    origin: Ints
    first_trip: Ints
    """Origin `o` has the trips `first_trip[o]` up to `first_trip[o + 1]`."""
    destination: Ints
    demand: Floats
    budget: Floats


class Tree(NamedTuple):
    distance: Floats
    via: Ints
    order: Ints
    rank: Ints
    """Each node's place in `order`, or the number of nodes if it was not reached."""
    key: Floats
    queued: Ints
    """With `key`, a binary heap."""
    wanted: Ints


def traffic_of(game: Game, positions: list[int]) -> Traffic:
    """These followers must be trips on one network."""
    trips = [x for x in map(game.followers.__getitem__, positions) if isinstance(x, ShortestPath)]
    network = trips[0].network
    node = {label: position for position, label in enumerate(network.nodes)}
    arcs, bounds = arcs_of(network, game), np.arange(len(node) + 1)
    by_head = np.argsort(arcs.head, kind="stable")
    tail, head, cost, item = (
        arcs.tail[by_head],
        arcs.head[by_head],
        arcs.cost[by_head],
        arcs.item[by_head],
    )
    out = np.argsort(tail, kind="stable")
    starts = np.array([node[trip.origin] for trip in trips])
    by_origin, origins = np.argsort(starts, kind="stable"), np.unique(starts)
    return Traffic(
        np.searchsorted(head, bounds),
        tail,
        head,
        cost,
        np.where(item < 0, len(game.items), item),
        np.searchsorted(tail[out], bounds),
        out,
        origins,
        np.append(np.searchsorted(starts[by_origin], origins), len(trips)),
        np.array([node[trip.destination] for trip in trips])[by_origin],
        np.array(game.demands)[positions][by_origin],
        np.array([np.inf if trip.budget is None else trip.budget for trip in trips])[by_origin],
    )


def new_tree(traffic: Traffic) -> Tree:
    nodes, room = len(traffic.first_in) - 1, len(traffic.tail) + 2
    via, order, rank, wanted = np.zeros((4, nodes), np.int64)
    return Tree(np.zeros(nodes), via, order, rank, np.zeros(room), np.zeros(room, np.int64), wanted)


@subroutine
def grow(traffic: Traffic, length: Floats, origin: int, tree: Tree) -> int:
    """Dijkstra's search, until the origin's destinations are reached. Return the nodes reached."""
    nodes, left = len(tree.distance), 0
    for node in range(nodes):
        tree.distance[node], tree.rank[node], tree.wanted[node] = np.inf, nodes, 0
    for trip in range(traffic.first_trip[origin], traffic.first_trip[origin + 1]):
        left += 1 - tree.wanted[traffic.destination[trip]]
        tree.wanted[traffic.destination[trip]] = 1
    node, reached, size = traffic.origin[origin], 0, 0
    tree.distance[node], tree.via[node] = 0.0, -1
    while True:
        tree.order[reached], tree.rank[node], reached = node, reached, reached + 1
        left -= tree.wanted[node]
        for at in range(traffic.first_out[node], traffic.first_out[node + 1]):
            arc = traffic.out[at]
            head, distance = traffic.head[arc], tree.distance[node] + length[arc]
            if distance < tree.distance[head]:
                tree.distance[head], tree.via[head] = distance, arc
                size = _push(tree, size, distance, head)
        while size and tree.rank[tree.queued[1]] < nodes:
            size = _pop(tree, size)
        if not size or not left:
            return reached
        node = tree.queued[1]
        size = _pop(tree, size)


@subroutine
def _push(tree: Tree, size: int, key: float, node: int) -> int:
    at = size + 1
    while at > 1 and tree.key[at >> 1] > key:
        tree.key[at], tree.queued[at], at = tree.key[at >> 1], tree.queued[at >> 1], at >> 1
    tree.key[at], tree.queued[at] = key, node
    return size + 1


@subroutine
def _pop(tree: Tree, size: int) -> int:
    key, node, at, child = tree.key[size], tree.queued[size], 1, 2
    while child < size:
        child += tree.key[child + 1] < tree.key[child]
        if tree.key[child] >= key:
            break
        tree.key[at], tree.queued[at], at, child = (
            tree.key[child],
            tree.queued[child],
            child,
            2 * child,
        )
    tree.key[at], tree.queued[at] = key, node
    return size - 1
