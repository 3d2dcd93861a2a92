"""Grow the shortest-path tree of one origin, inside a kernel and without allocating.

This is the algorithm of Dijkstra, "A Note on Two Problems in Connexion with Graphs", 1959, with a
binary heap and lazy deletion: a node is pushed again whenever its distance falls, and its stale
entries are skipped. It ends once the origin's destinations are settled, and takes O(m log m) for m
arcs.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import subroutine
from stackelberg_stacksp._search.traffic import Traffic


class ShortestPathTree(NamedTuple):
    """The outcome and the working memory of `grow_tree`.

    Attributes:
        distance: For each node, its distance from the origin.
        parent_arc: For each settled node, the last arc of its shortest path, or -1 at the origin.
        order: The settled nodes, nearest first.
        rank: For each node, its place in `order`, or the number of nodes if it is not settled.
        is_destination: For each node, whether a trip from the origin ends there.
        heap_key: The distances in the heap. The root is slot 1, and slot i has the children 2i and
            2i + 1.
        heap_node: The node in each slot of the heap.
    """

    distance: Floats
    parent_arc: Ints
    order: Ints
    rank: Ints
    is_destination: Flags
    heap_key: Floats
    heap_node: Ints


def new_tree(traffic: Traffic) -> ShortestPathTree:
    """Allocate a tree for these networks. Each arc adds at most one entry to the heap."""
    nodes = len(traffic.first_in) - 1
    slots = len(traffic.tail) + 2
    parent_arc, order, rank = np.zeros((3, nodes), np.int64)
    return ShortestPathTree(
        distance=np.zeros(nodes),
        parent_arc=parent_arc,
        order=order,
        rank=rank,
        is_destination=np.zeros(nodes, np.bool_),
        heap_key=np.zeros(slots),
        heap_node=np.zeros(slots, np.int64),
    )


@subroutine
def grow_tree(traffic: Traffic, length: Floats, origin: int, tree: ShortestPathTree) -> int:
    """Fill `tree` for the origin with this number, and return how many nodes it settles."""
    nodes = len(tree.distance)
    layer = traffic.origin_layer[origin]
    for node in range(traffic.first_node[layer], traffic.first_node[layer + 1]):
        tree.distance[node] = np.inf
        tree.rank[node] = nodes
        tree.is_destination[node] = False
    destinations_left = 0
    for trip in range(traffic.first_trip[origin], traffic.first_trip[origin + 1]):
        node = traffic.destination[trip]
        if not tree.is_destination[node]:
            tree.is_destination[node] = True
            destinations_left += 1

    node = traffic.origin_node[origin]
    tree.distance[node] = 0.0
    tree.parent_arc[node] = -1
    settled = 0
    heap_size = 0
    while True:
        # Settle the node, and relax the arcs out of it.
        tree.order[settled] = node
        tree.rank[node] = settled
        settled += 1
        if tree.is_destination[node]:
            destinations_left -= 1
        for position in range(traffic.first_out[node], traffic.first_out[node + 1]):
            arc = traffic.out_arcs[position]
            head = traffic.head[arc]
            distance = tree.distance[node] + length[arc]
            if distance < tree.distance[head]:
                tree.distance[head] = distance
                tree.parent_arc[head] = arc
                heap_size = _push(tree, heap_size, distance, head)

        # Drop stale entries, and take the nearest node that is not settled.
        while heap_size > 0 and tree.rank[tree.heap_node[1]] < nodes:
            heap_size = _pop(tree, heap_size)
        if heap_size == 0 or destinations_left == 0:
            return settled
        node = tree.heap_node[1]
        heap_size = _pop(tree, heap_size)


@subroutine
def _push(tree: ShortestPathTree, size: int, key: float, node: int) -> int:
    """Add an entry to the heap by sifting it up, and return the new size."""
    slot = size + 1
    while slot > 1:
        parent = slot // 2
        if tree.heap_key[parent] <= key:
            break
        tree.heap_key[slot] = tree.heap_key[parent]
        tree.heap_node[slot] = tree.heap_node[parent]
        slot = parent
    tree.heap_key[slot] = key
    tree.heap_node[slot] = node
    return size + 1


@subroutine
def _pop(tree: ShortestPathTree, size: int) -> int:
    """Remove the root of the heap by sifting the last entry down, and return the new size."""
    key = tree.heap_key[size]
    node = tree.heap_node[size]
    slot = 1
    child = 2
    while child < size:
        # Take the smaller child. An `if` here made the whole loading about 5% slower.
        child += int(tree.heap_key[child + 1] < tree.heap_key[child])
        if tree.heap_key[child] >= key:
            break
        tree.heap_key[slot] = tree.heap_key[child]
        tree.heap_node[slot] = tree.heap_node[child]
        slot = child
        child = 2 * slot
    tree.heap_key[slot] = key
    tree.heap_node[slot] = node
    return size - 1
