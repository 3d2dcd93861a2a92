"""Branch-and-bound over forests.

A node has edges that are in the forest, out of it, and undecided. Its bound is the forest's
revenue, plus the cost of every red edge of its tree that the undecided edges could replace. Taking
an edge lowers that bound by at least what the forest's other edges then lose. So an edge is dropped
if that loss alone reaches the best revenue, and the branch is on the edge whose loss is largest.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.kernels import kernel, subroutine
from stackelberg.tolerances import TIE
from stackelberg_mst._forest import (
    Flags,
    Floats,
    Graph,
    Ints,
    Tree,
    effect,
    join,
    new_tree,
    separate,
    span,
)

_OPEN = -1
_BETTER = 1 + TIE / 10


class Branches(NamedTuple):
    """A depth-first search that can be resumed."""

    chosen: Flags
    decided: Ints
    """For each blue edge, the depth at which it was decided, or `_OPEN`."""
    taken: Ints
    """For each depth above the current one, the edge that was taken there."""
    depth: Ints
    """One entry, which is negative once the search is complete."""
    best: Flags
    best_revenue: Floats
    """One entry."""
    bound: Floats
    """One entry. It holds for every forest that is yet to be seen."""
    tree: Tree


def new_branches(graph: Graph) -> Branches:
    none, tree = np.zeros(graph.blues, bool), new_tree(graph)
    decided, taken = np.full(graph.blues, _OPEN), np.zeros(graph.nodes, np.int64)
    depth, bound = np.zeros(1, np.int64), np.full(1, np.inf)
    return Branches(none, decided, taken, depth, none.copy(), np.zeros(1), bound, tree)


@kernel
def branch(graph: Graph, state: Branches, nodes: int) -> None:
    """Visit up to this many nodes."""
    for _ in range(nodes):
        depth = state.depth[0]
        if depth < 0:
            return
        revenue = span(graph, state.chosen, state.tree)
        if revenue > state.best_revenue[0]:
            state.best_revenue[0] = revenue
            for edge in range(graph.blues):
                state.best[edge] = state.chosen[edge]
        edge = _edge_to_take(graph, state, revenue)
        if edge >= 0:
            state.chosen[edge], state.decided[edge], state.taken[depth] = True, depth, edge
            state.depth[0] += 1
        else:
            _back_up(state)


@subroutine
def _back_up(state: Branches) -> None:
    """The edge that led here stays decided, but is now out."""
    depth = state.depth[0]
    for edge in range(len(state.decided)):
        if state.decided[edge] == depth:
            state.decided[edge] = _OPEN
    if depth:
        state.chosen[state.taken[depth - 1]] = False
    else:
        state.bound[0] = 0.0
    state.depth[0] -= 1


@subroutine
def _edge_to_take(graph: Graph, state: Branches, revenue: float) -> int:
    """Drop the edges that cannot help. Return the one to branch on, or -1 if none is left."""
    while True:
        bound = revenue + _replaceable(graph, state)
        slack = bound - state.best_revenue[0] * _BETTER
        if slack <= 0:
            return -1
        if state.depth[0] == 0:
            state.bound[0] = bound
        worst, most, dropped = -1, -1.0, False
        for edge in range(graph.blues):
            if state.decided[edge] == _OPEN:
                worth, loss = effect(graph, state.tree, edge)
                if worth <= graph.cost[edge] or loss >= slack:
                    state.decided[edge], dropped = state.depth[0], True
                elif loss + 1e-3 * worth > most:
                    worst, most = edge, loss + 1e-3 * worth
        if not dropped:
            return worst


@subroutine
def _replaceable(graph: Graph, state: Branches) -> float:
    """What the follower would save if every undecided edge were free: a merge by cost."""
    link, saving, blue = state.tree.link, 0.0, 0
    separate(link)
    for edge in range(graph.blues):
        if state.chosen[edge]:
            join(link, graph.tail[edge], graph.head[edge])
    for red in range(graph.blues, len(graph.cost)):
        while blue < graph.blues and graph.cost[blue] < graph.cost[red]:
            if state.decided[blue] == _OPEN and join(link, graph.tail[blue], graph.head[blue]):
                saving -= graph.cost[blue]
            blue += 1
        if state.tree.inside[red] and not join(link, graph.tail[red], graph.head[red]):
            saving += graph.cost[red]
    return saving
