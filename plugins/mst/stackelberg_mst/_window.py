"""A small game in which a few blue edges are free, and the rest of a forest is held fixed.

The fixed forest's tree shrinks to the paths between the free edges' ends. Each path becomes one red
edge, as dear as its dearest, that holds the worths of the sold edges on it. A choice of free edges
then changes revenue in the window exactly as it does in the whole game.
"""

import numpy as np

from stackelberg.kernels import kernel, subroutine
from stackelberg_mst._forest import Graph, Ints, Tree


@kernel
def window_on(graph: Graph, tree: Tree, free: Ints) -> Graph:
    """`tree` must hold none of `free`, which become the window's blue edges in their order."""
    ints, blues = np.full((2, graph.nodes), -1), len(free)
    label, path = ints[0], ints[1]
    nodes = _label(graph, tree, free, label)
    edges, slot = blues + nodes - 1, np.full(nodes, -1)
    tail, head, cost = np.zeros(edges, np.int64), np.zeros(edges, np.int64), np.zeros(edges)
    window = Graph(nodes, blues, tail, head, cost, np.zeros(edges + 1, np.int64), cost)
    for at in range(blues):
        tail[at], head[at] = label[graph.tail[free[at]]], label[graph.head[free[at]]]
        cost[at] = graph.cost[free[at]]
    _trace_paths(tree, label, path)
    _place_paths(graph, tree, path, slot, window)
    for node in range(graph.nodes - 1):
        if path[node] >= 0 and label[tree.above[node]] >= 0:
            tail[slot[path[node]]], head[slot[path[node]]] = path[node], label[tree.above[node]]
    held = np.empty(_count_held(graph, tree, path, slot, window.first))
    for at in range(1, tree.covered[0] + 1):
        node = tree.covered[at]
        if path[node] >= 0 and tree.upward[node] < graph.blues:
            window.first[slot[path[node]]] -= 1
            held[window.first[slot[path[node]]]] = tree.cover[tree.upward[node]]
    return Graph(nodes, blues, tail, head, cost, window.first, held)


@subroutine
def _label(graph: Graph, tree: Tree, free: Ints, label: Ints) -> int:
    """Number the nodes that stay: the ends, the forks between them, and last of all the root."""
    branches, count = tree.link, 0
    for node in range(graph.nodes):
        branches[node] = 0
    for edge in free:
        branches[graph.tail[edge]] = branches[graph.head[edge]] = 2
    branches[graph.nodes - 1] = 2
    for node in tree.order:
        if branches[node] > 1:
            label[node], count = count, count + 1
        branches[tree.above[node]] += branches[node] > 0
    return count


@subroutine
def _trace_paths(tree: Tree, label: Ints, path: Ints) -> None:
    """Name the path of each node's upward edge by the label at its lower end."""
    for node in tree.order[:-1]:
        if label[node] >= 0:
            path[node] = label[node]
        if path[node] >= 0 and label[tree.above[node]] < 0:
            path[tree.above[node]] = path[node]


@subroutine
def _place_paths(graph: Graph, tree: Tree, path: Ints, slot: Ints, window: Graph) -> None:
    """Give each path its cost, and its slot among the window's edges, by rising cost."""
    last = len(window.cost)
    for edge in range(len(graph.cost) - 1, graph.blues - 1, -1):
        if tree.inside[edge]:
            one, other = graph.tail[edge], graph.head[edge]
            name = path[one if tree.rank[one] < tree.rank[other] else other]
            if name >= 0 and slot[name] < 0:
                last -= 1
                slot[name], window.cost[last] = last, graph.cost[edge]
    for name in range(window.nodes - 1):
        if slot[name] < 0:
            last -= 1
            slot[name] = last


@subroutine
def _count_held(graph: Graph, tree: Tree, path: Ints, slot: Ints, ends: Ints) -> int:
    """Set where each edge's held worths will end, and return their number."""
    for node in range(graph.nodes - 1):
        if path[node] >= 0 and tree.upward[node] < graph.blues:
            ends[slot[path[node]]] += 1
    for edge in range(1, len(ends)):
        ends[edge] += ends[edge - 1]
    return int(ends[-1])
