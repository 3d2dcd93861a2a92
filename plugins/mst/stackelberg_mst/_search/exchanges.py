"""Anneal over forests under rules that are no red costs, at one temperature.

This is simulated annealing with Metropolis moves. A move draws a blue edge. If that is sold, it
leaves the forest. If not it joins, perhaps in exchange for a sold edge on the cycle that it closes.
Each forest gets its best allowed prices from `descent`. A relation can join any two edges, so the
moves are made in the whole graph, and not in windows.
"""

import math
import random
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Flags, Floats
from stackelberg.kernels import copy_into, kernel, random_below, subroutine
from stackelberg.tolerances import TIE
from stackelberg_mst._model.follower_tree import (
    FollowerTree,
    build_tree,
    climb,
    new_tree,
    worths_of,
)
from stackelberg_mst._model.graph import Graph
from stackelberg_mst._search.descent import UNSELLABLE, Descent, Limits, new_descent, price_forest

_EXCHANGE_SHARE = 0.7
"""How often an edge that could simply join takes the place of another. It was set by trial."""

_NONE = -1
"""In place of an edge."""


class Walk(NamedTuple):
    """The state of one round. A single number is an array of one entry.

    Attributes:
        forest: The edges that are sold now.
        tree: The follower's tree for that forest.
        descent: Working space.
        best_prices: The prices of the best forest so far.
        best_revenue: What that earns from one unit of demand.
    """

    forest: Flags
    tree: FollowerTree
    descent: Descent
    best_prices: Floats
    best_revenue: Floats


def new_walk(graph: Graph, limits: Limits, forest: Flags) -> Walk:
    """Return a walk that starts from a forest, less the edges not worth their lowest price."""
    forest = worths_of(graph, forest) - graph.cost[: graph.blue_count] >= limits.lowest * (1 - TIE)
    descent = new_descent(graph, limits)
    return Walk(forest, new_tree(graph), descent, limits.highest.copy(), np.zeros(1))


@kernel
def anneal(
    graph: Graph, limits: Limits, walk: Walk, moves: int, temperature: float, seed: int
) -> None:
    """Make some moves at one temperature, and record the best prices on the way.

    From a forest that cannot be sold, edges only leave until it can.
    """
    random.seed(seed)
    forest = walk.forest
    revenue = UNSELLABLE
    for move in range(moves + 1):
        added = removed = _NONE
        if move:  # The first only prices the forest as it is.
            added, removed = _draw_move(graph, walk)
            if revenue == UNSELLABLE:
                added = _NONE
            if added == removed:
                continue
        _set_sold(forest, added, True)
        _set_sold(forest, removed, False)

        # A loss of d stays above this threshold with probability exp(-d / temperature).
        threshold = revenue + temperature * math.log(1 - random.random())
        new_revenue = price_forest(graph, limits, forest, walk.descent, threshold)
        if new_revenue >= threshold:
            revenue = new_revenue
            build_tree(graph, forest, walk.tree)
            if revenue > walk.best_revenue[0]:
                walk.best_revenue[0] = revenue
                copy_into(walk.descent.prices, walk.best_prices)
        else:
            _set_sold(forest, added, False)
            _set_sold(forest, removed, True)


@subroutine
def _set_sold(forest: Flags, edge: int, sold: bool) -> None:
    if edge != _NONE:
        forest[edge] = sold


@subroutine
def _draw_move(graph: Graph, walk: Walk) -> tuple[int, int]:
    """Return an edge to add to the forest and one to remove. Either may be `_NONE`."""
    drawn = random_below(graph.blue_count)
    if walk.forest[drawn]:
        return _NONE, drawn

    # Draw one of the sold edges on the tree's path between the ends, by reservoir sampling.
    removed = _NONE
    sold_count = 0
    passes_red = False
    one = graph.tail[drawn]
    other = graph.head[drawn]
    while one != other:
        edge, one, other = climb(walk.tree, one, other)
        if edge >= graph.blue_count:
            passes_red = True
        else:
            sold_count += 1
            if random_below(sold_count) == 0:
                removed = edge
    if passes_red:
        return drawn, removed if random.random() < _EXCHANGE_SHARE else _NONE
    if removed == _NONE:  # It is a loop.
        return _NONE, _NONE
    return drawn, removed
