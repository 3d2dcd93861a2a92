"""Compute what each edge of a forest can be sold for, and what one more edge would change.

Blue edges are the leader's, and red ones are the rivals'. If the leader sells a forest of blue
edges, the follower's tree is that forest, completed by the cheapest red edges. Each red edge that
is left out closes a cycle with the tree, and *covers* the tree edges on that cycle: it could take
the place of any of them. The *worth* of a sold edge is the cost of its cheapest cover, and its best
price is its worth less its own cost.

This is Lemma 2 of Cardinal et al., "The Stackelberg Minimum Spanning Tree Game", 2009, which states
the worth as a minimum over cycles. We get all worths at once, as in the sensitivity analysis of a
minimum spanning tree, in one pass of union-find over the edges.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import kernel, subroutine
from stackelberg_mst._model.disjoint_sets import find, join, make_singletons
from stackelberg_mst._model.graph import Graph


class FollowerTree(NamedTuple):
    """The tree that the follower buys, rooted at the last node. `build_tree` fills it in.

    Attributes:
        bought: For each edge of the graph, whether it is in the tree.
        cover: For each edge of the tree, the cost of its cheapest cover, or infinity if it has
            none. For any other edge, its own cost.
        covered: Entry 0 is the number of covered edges. Their lower nodes follow, by rising cover.
        parent: For each node, the next one towards the root. The root is its own parent.
        parent_edge: For each node but the root, the edge to its parent.
        order: The nodes, each before its parent.
        rank: For each node, its place in `order`.
        scratch: One number for each node, which any subroutine may overwrite.
    """

    bought: Flags
    cover: Floats
    covered: Ints
    parent: Ints
    parent_edge: Ints
    order: Ints
    rank: Ints
    scratch: Ints


def worths_of(graph: Graph, forest: Flags) -> Floats:
    """Return each blue edge's worth, or minus infinity if it is not flagged or closes a cycle."""
    tree = new_tree(graph)
    build_tree(graph, forest, tree)
    return np.where(tree.bought, tree.cover, -np.inf)[: graph.blue_count]


def revenue_of(graph: Graph, forest: Flags) -> float:
    """Return what a forest earns at its best prices, from one unit of demand."""
    return build_tree(graph, forest, new_tree(graph))


@kernel
def new_tree(graph: Graph) -> FollowerTree:
    """Allocate a tree for `build_tree`, which can fill it in any number of times."""
    edge_count = len(graph.cost)
    bought = np.zeros(edge_count, np.bool_)
    cover = np.zeros(edge_count)
    rows = np.zeros((6, graph.node_count), np.int64)  # One allocation, as each window needs a tree.
    return FollowerTree(bought, cover, rows[0], rows[1], rows[2], rows[3], rows[4], rows[5])


@kernel
def build_tree(graph: Graph, forest: Flags, tree: FollowerTree) -> float:
    """Fill in the follower's tree for a forest, and return the revenue from one unit of demand.

    A flagged edge that closes a cycle with those before it is left out.
    """
    make_singletons(tree.scratch)
    for edge in range(len(graph.cost)):
        offered = edge >= graph.blue_count or forest[edge]
        bought = offered and join(tree.scratch, graph.tail[edge], graph.head[edge])
        tree.bought[edge] = bought
        tree.cover[edge] = np.inf if bought else graph.cost[edge]
    _find_parents(graph, tree)
    _find_covers(graph, tree)

    revenue = 0.0
    for edge in range(graph.blue_count):
        revenue += tree.cover[edge] - graph.cost[edge]  # This is zero for an unsold edge.
    if len(graph.held):
        for edge in range(graph.blue_count, len(graph.cost)):
            revenue -= _held_loss(graph, edge, np.inf, tree.cover[edge])
    return revenue


@subroutine
def _find_parents(graph: Graph, tree: FollowerTree) -> None:
    """Root the tree by peeling off its leaves.

    This needs no adjacency lists. Each node keeps the exclusive-or of the numbers of its remaining
    edges, and once the node is a leaf, that is the number of the edge to its parent.
    """
    degree = tree.scratch
    for node in range(graph.node_count):
        degree[node] = 0
        tree.parent_edge[node] = 0
    for edge in range(len(graph.cost)):
        if tree.bought[edge]:
            for node in graph.tail[edge], graph.head[edge]:
                degree[node] += 1
                tree.parent_edge[node] ^= edge

    root = graph.node_count - 1
    peeled = 0
    for start in range(root):
        leaf = start
        while degree[leaf] == 1 and leaf != root:
            edge = tree.parent_edge[leaf]
            parent = graph.tail[edge] ^ graph.head[edge] ^ leaf  # The other end of the edge.
            tree.parent[leaf] = parent
            tree.rank[leaf] = peeled
            tree.order[peeled] = leaf
            peeled += 1
            degree[leaf] = 0
            degree[parent] -= 1
            tree.parent_edge[parent] ^= edge
            leaf = parent
    # The root is the last node, and also comes last in `order`.
    tree.parent[root] = tree.rank[root] = tree.order[root] = root


@subroutine
def _find_covers(graph: Graph, tree: FollowerTree) -> None:
    """Let each red edge outside the tree, cheapest first, cover the path between its ends.

    A covered edge is contracted into its parent, so that dearer covers skip it.
    """
    contracted = tree.scratch
    make_singletons(contracted)
    covered_count = 0
    for red in range(graph.blue_count, len(graph.cost)):
        if tree.bought[red]:
            continue
        low = find(contracted, graph.tail[red])
        high = find(contracted, graph.head[red])
        while low != high:
            if tree.rank[low] > tree.rank[high]:
                low, high = high, low
            tree.cover[tree.parent_edge[low]] = graph.cost[red]
            covered_count += 1
            tree.covered[covered_count] = low
            contracted[low] = tree.parent[low]
            low = find(contracted, low)
    tree.covered[0] = covered_count


@subroutine
def effect_of_adding(graph: Graph, tree: FollowerTree, blue: int) -> tuple[float, float]:
    """Return what an unsold edge would be worth in the forest, and what the sold ones would lose.

    It would displace the dearest red edge on the tree's path between its ends. That red edge then
    covers the new edge and the rest of the path. If the path has no red edge, the worth is zero.
    """
    worth = 0.0
    one = graph.tail[blue]
    other = graph.head[blue]
    while one != other:
        edge, one, other = climb(tree, one, other)
        if edge >= graph.blue_count:
            worth = max(worth, graph.cost[edge])

    loss = 0.0
    one = graph.tail[blue]
    other = graph.head[blue]
    while one != other:
        edge, one, other = climb(tree, one, other)
        cover = tree.cover[edge]
        if edge < graph.blue_count:
            loss += max(0.0, cover - worth)
        elif cover > worth:
            loss += _held_loss(graph, edge, cover, worth)
    return worth, loss


@subroutine
def climb(tree: FollowerTree, one: int, other: int) -> tuple[int, int, int]:
    """Take one edge off the path between two nodes. Return it, and the ends of what is left.

    The node of lower rank is no ancestor of the other, so the edge to its parent is on the path.
    """
    if tree.rank[one] > tree.rank[other]:
        one, other = other, one
    return tree.parent_edge[one], tree.parent[one], other


@subroutine
def _held_loss(graph: Graph, red: int, old_cover: float, new_cover: float) -> float:
    """Return how much the worths that a red edge holds lose together if its cover gets cheaper."""
    loss = 0.0
    for entry in range(graph.held_start[red], graph.held_start[red + 1]):
        worth = graph.held[entry]
        if worth <= new_cover:
            break
        loss += min(worth, old_cover) - new_cover
    return loss
