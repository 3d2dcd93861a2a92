"""Shortest-path trees that are kept, and repaired when the costs have changed.

This is Dijkstra's algorithm (A note on two problems in connexion with graphs, 1959), started from
the last tree. One pass measures that tree at the new costs, and one finds the arcs that are short
cuts. Only the nodes that gain go through the heap. So a repair takes O(arcs) time if little has
changed, and O(arcs log arcs) at worst.

A route is known by its fingerprint: the sum of a random number for each arc, modulo 2**62. Two
given routes share one by a chance of 2e-19.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import subroutine
from stackelberg_congestion._assignment.arrays import Demand, Indices, Roads
from stackelberg_congestion._assignment.heap import Heap, new_heap, pop, push

FINGERPRINT_MASK = 2**62 - 1

_NO_ARC = 2**32 - 1
_UNKNOWN = -1
"""The fingerprint of a node that has not yet taken its place in the order."""

_MOST_KEPT_NODES = 4_000_000
"""The kept trees have at most this many nodes in all, which take 32 MB."""


class Forest(NamedTuple):
    """The kept trees, each in a slot. Where memory is short, several take turns in one slot.

    Attributes:
        slot: The slot of each tree.
        size: By slot, how many nodes the tree reaches. It is 0 before the first tree.
        order: By slot, those nodes, each after its parent. The first is the origin.
        arc_into: By slot and node, the last arc of the route to the node.
    """

    slot: Ints
    size: Ints
    order: Indices
    arc_into: Indices


class Labels(NamedTuple):
    """The work space of a repair.

    Attributes:
        arc_cost: The cost of each arc, zero or more, which the caller fills in.
        arc_fingerprint: The random number of each arc.
        distance: The cost of the cheapest route to each node.
        fingerprint: The fingerprint of that route.
        old_order: The order of the nodes before the repair.
        heap: The nodes that have come nearer.
    """

    arc_cost: Floats
    arc_fingerprint: Ints
    distance: Floats
    fingerprint: Ints
    old_order: Indices
    heap: Heap


def new_forest(roads: Roads, demand: Demand) -> Forest:
    """Return empty slots: one for each tree if they fit, or else for each origin, or else one."""
    origins = demand.origin[demand.tree_start[:-1]]
    slot = np.arange(len(origins))
    if len(origins) * roads.node_count > _MOST_KEPT_NODES:
        slot = np.unique(origins, return_inverse=True)[1]
        slot = np.minimum(slot, _MOST_KEPT_NODES // roads.node_count)
    shape = (slot.max(initial=-1) + 1, roads.node_count)
    return Forest(
        slot, np.zeros(shape[0], np.int64), np.empty(shape, np.uint32), np.empty(shape, np.uint32)
    )


def new_labels(roads: Roads) -> Labels:
    """Return a work space. Its random numbers are always the same."""
    arcs = len(roads.tail)
    return Labels(
        arc_cost=np.empty(arcs),
        arc_fingerprint=np.random.default_rng(0).integers(FINGERPRINT_MASK, size=arcs),
        distance=np.empty(roads.node_count),
        fingerprint=np.empty(roads.node_count, np.int64),
        old_order=np.empty(roads.node_count, np.uint32),
        heap=new_heap(2 * arcs + 1),  # An arc adds an entry as a short cut, and once more later.
    )


@subroutine
def repair(roads: Roads, forest: Forest, slot: int, origin: int, labels: Labels) -> None:
    """Make a slot's tree a shortest-path tree from `origin`, and label the nodes by it."""
    order = forest.order[slot]
    arc_into = forest.arc_into[slot]
    size = forest.size[slot]
    if size == 0 or order[0] != origin:
        for node in range(roads.node_count):
            arc_into[node] = _NO_ARC
        order[0] = origin
        size = 1
    _measure(roads, order, arc_into, size, labels)
    forest.size[slot] = _take_short_cuts(roads, order, arc_into, size, labels)
    _reorder(roads, order, arc_into, forest.size[slot], labels)


@subroutine
def _measure(roads: Roads, order: Indices, arc_into: Indices, size: int, labels: Labels) -> None:
    """Label each node with its distance along the tree."""
    distance = labels.distance
    for node in range(roads.node_count):
        distance[node] = np.inf
    distance[order[0]] = 0.0
    for node in order[1:size]:
        arc = arc_into[node]
        distance[node] = distance[roads.tail[arc]] + labels.arc_cost[arc]


@subroutine
def _take_short_cuts(
    roads: Roads, order: Indices, arc_into: Indices, size: int, labels: Labels
) -> int:
    """Change the tree until no arc is a short cut. Return its size, with the new nodes last."""
    distance = labels.distance
    heap = labels.heap
    waiting = 0
    for arc in range(len(roads.tail)):
        reached = distance[roads.tail[arc]] + labels.arc_cost[arc]
        if reached < distance[roads.head[arc]]:
            size = _attach(order, arc_into, size, roads.head[arc], arc)
            distance[roads.head[arc]] = reached
            waiting = push(heap, waiting, reached, roads.head[arc])
    while waiting:
        nearest = heap.key[0]
        node = heap.entry[0]
        waiting = pop(heap, waiting)
        if nearest > distance[node]:
            continue
        for onward in roads.leaving[roads.leaving_start[node] : roads.leaving_start[node + 1]]:
            reached = nearest + labels.arc_cost[onward]
            if reached < distance[roads.head[onward]]:
                size = _attach(order, arc_into, size, roads.head[onward], onward)
                distance[roads.head[onward]] = reached
                waiting = push(heap, waiting, reached, roads.head[onward])
    return size


@subroutine
def _attach(order: Indices, arc_into: Indices, size: int, node: int, arc: int) -> int:
    """Let the tree reach a node by an arc, and return the tree's size."""
    if arc_into[node] == _NO_ARC:
        order[size] = node
        size += 1
    arc_into[node] = arc
    return size


@subroutine
def _reorder(roads: Roads, order: Indices, arc_into: Indices, size: int, labels: Labels) -> None:
    """Put each node after its parent again, and label it with its route's fingerprint."""
    fingerprint = labels.fingerprint
    for node in range(roads.node_count):
        fingerprint[node] = _UNKNOWN
    fingerprint[order[0]] = 0
    for place in range(1, size):
        labels.old_order[place] = order[place]
    placed = 1
    for start in labels.old_order[1:size]:
        known = fingerprint[roads.tail[arc_into[start]]]
        if known != _UNKNOWN and fingerprint[start] == _UNKNOWN:  # Most nodes keep their place.
            fingerprint[start] = (
                known + labels.arc_fingerprint[arc_into[start]]
            ) & FINGERPRINT_MASK
            order[placed] = start
            placed += 1
            continue
        # The nodes that wait for their parents lie at the end of `order`, which is still free.
        top = size
        above = start
        while fingerprint[above] == _UNKNOWN:
            top -= 1
            order[top] = above
            above = roads.tail[arc_into[above]]
        known = fingerprint[above]
        for below in order[top:size]:
            known = (known + labels.arc_fingerprint[arc_into[below]]) & FINGERPRINT_MASK
            fingerprint[below] = known
            order[placed] = below
            placed += 1
