"""Lemma 2 as kernels: what each edge of a forest is worth, and what one more edge would change.

As in the paper, the leader's edges are blue and the others red. The follower's tree is the forest,
completed by the cheapest red edges. Each red edge that is left out closes a cycle, and *covers* the
tree edges on it. A blue edge is worth the cost of its cheapest cover.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackelberg.kernels import kernel, subroutine

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Graph(NamedTuple):
    """The first `blues` edges are blue. The rest are a red spanning tree, by rising cost.

    A red edge may stand for a path on which sold edges lie, whose worths a cheap cover would lower.
    """

    nodes: int
    blues: int
    tail: Ints
    head: Ints
    cost: Floats
    first: Ints
    """Edge `e` holds the worths `held[first[e]:first[e + 1]]`, from the highest down."""
    held: Floats


class Tree(NamedTuple):
    inside: Flags
    """For each edge."""
    cover: Floats
    """For each edge, the cost of its cheapest cover. A red edge that is left out covers itself."""
    covered: Ints
    """The nodes whose upward edges are covered, cheapest cover first. Entry 0 is their number."""
    above: Ints
    upward: Ints
    """For each node but the root, the edge to the node above it."""
    order: Ints
    """The nodes, each before the one above it."""
    rank: Ints
    """Each node's place in `order`."""
    link: Ints
    """Scratch space, mostly for disjoint sets."""


@kernel
def new_tree(graph: Graph) -> Tree:
    edges, ints = len(graph.cost), np.zeros((6, graph.nodes), np.int64)
    inside = np.zeros(edges, np.bool_)
    return Tree(inside, np.zeros(edges), ints[0], ints[1], ints[2], ints[3], ints[4], ints[5])


@subroutine
def separate(link: Ints) -> None:
    for node in range(len(link)):
        link[node] = node


@subroutine
def find(link: Ints, node: int) -> int:
    while link[node] != node:
        link[node] = link[link[node]]
        node = link[node]
    return node


@subroutine
def join(link: Ints, one: int, other: int) -> bool:
    """Merge two nodes' sets, and return whether they were apart."""
    one, other = find(link, one), find(link, other)
    link[max(one, other)] = min(one, other)
    return one != other


@kernel
def kruskal(nodes: int, tail: Ints, head: Ints) -> Flags:
    """Which edges close no cycle with those before them."""
    link, taken = np.arange(nodes), np.zeros(len(tail), np.bool_)
    for edge in range(len(tail)):
        taken[edge] = join(link, tail[edge], head[edge])
    return taken


@kernel
def span(graph: Graph, chosen: Flags, tree: Tree) -> float:
    """Build the tree of the chosen blue edges, less any that close a cycle; return its revenue."""
    separate(tree.link)
    for edge in range(len(graph.cost)):
        offered = edge >= graph.blues or chosen[edge]
        tree.inside[edge] = offered and join(tree.link, graph.tail[edge], graph.head[edge])
        tree.cover[edge] = np.inf if tree.inside[edge] else graph.cost[edge]
    _root(graph, tree)
    _cover(graph, tree)
    revenue = 0.0
    for edge in range(graph.blues):
        revenue += tree.cover[edge] - graph.cost[edge]
    for edge in range(graph.blues, len(graph.cost) if len(graph.held) else 0):
        revenue -= _fall(graph, edge, np.inf, tree.cover[edge])
    return revenue


@subroutine
def _root(graph: Graph, tree: Tree) -> None:
    """Peel off leaves. The exclusive-or of a node's edges is its last one, once it is a leaf."""
    degree, last, peeled = tree.link, graph.nodes - 1, 0
    for node in range(graph.nodes):
        degree[node] = tree.upward[node] = 0
    for edge in range(len(graph.cost)):
        if tree.inside[edge]:
            for node in graph.tail[edge], graph.head[edge]:
                degree[node] += 1
                tree.upward[node] ^= edge
    for start in range(last):
        leaf = start
        while degree[leaf] == 1 and leaf != last:
            edge = tree.upward[leaf]
            above = graph.tail[edge] ^ graph.head[edge] ^ leaf
            tree.above[leaf], tree.rank[leaf], tree.order[peeled] = above, peeled, leaf
            degree[leaf], peeled = 0, peeled + 1
            degree[above] -= 1
            tree.upward[above] ^= edge
            leaf = above
    tree.above[last] = tree.rank[last] = tree.order[last] = last


@subroutine
def _cover(graph: Graph, tree: Tree) -> None:
    """Each covered edge is contracted, so that dearer covers skip it."""
    separate(tree.link)
    count = 0
    for edge in range(graph.blues, len(graph.cost)):
        if tree.inside[edge]:
            continue
        low, high = find(tree.link, graph.tail[edge]), find(tree.link, graph.head[edge])
        while low != high:
            if tree.rank[low] > tree.rank[high]:
                low, high = high, low
            count += 1
            tree.cover[tree.upward[low]], tree.covered[count] = graph.cost[edge], low
            tree.link[low] = tree.above[low]
            low = find(tree.link, low)
    tree.covered[0] = count


@subroutine
def _fall(graph: Graph, edge: int, before: float, after: float) -> float:
    """What the worths that an edge holds lose if its cover falls from `before` to `after`."""
    loss = 0.0
    for entry in range(graph.first[edge], graph.first[edge + 1]):
        if graph.held[entry] <= after:
            break
        loss += min(graph.held[entry], before) - after
    return loss


@subroutine
def effect(graph: Graph, tree: Tree, blue: int) -> tuple[float, float]:
    """If `blue` joined the forest: what it would be worth, and what other edges would lose.

    It takes the place of the dearest red edge between its ends, which then covers that whole path.
    """
    worth, loss = 0.0, 0.0
    for second_pass in False, True:
        low, high = graph.tail[blue], graph.head[blue]
        while low != high:
            if tree.rank[low] > tree.rank[high]:
                low, high = high, low
            edge, low = tree.upward[low], tree.above[low]
            if not second_pass:
                worth = max(worth, graph.cost[edge] * (edge >= graph.blues))
            elif edge < graph.blues:
                loss += max(0.0, tree.cover[edge] - worth)
            elif tree.cover[edge] > worth:
                loss += _fall(graph, edge, tree.cover[edge], worth)
    return worth, loss


def worths(graph: Graph, chosen: Flags) -> Floats:
    """For each blue edge; minus infinity if it is not chosen, or closes a cycle."""
    tree = new_tree(graph)
    span(graph, chosen, tree)
    return np.where(tree.inside, tree.cover, -np.inf)[: graph.blues]


def revenue_of(graph: Graph, chosen: Flags) -> float:
    return span(graph, chosen, new_tree(graph))
