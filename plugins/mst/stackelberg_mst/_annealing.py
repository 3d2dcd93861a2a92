"""Simulated annealing over forests, one window of nearby blue edges at a time.

A move takes an edge out of the forest, and draws one to add, or none, by what each would gain.
"""

import math
import random
from typing import NamedTuple

import numpy as np

from stackelberg.kernels import copy_into, kernel, random_below, subroutine
from stackelberg_mst._forest import Flags, Floats, Graph, Ints, Tree, effect, new_tree, span
from stackelberg_mst._window import window_on

_KEEP_SHARE = 0.15
"""The share of moves that take no edge out."""

_LOOK = 32


class Incidence(NamedTuple):
    """The blue edges at node `n` are `edge[first[n]:first[n + 1]]`."""

    first: Ints
    edge: Ints


class Walk(NamedTuple):
    chosen: Flags
    best: Flags
    best_revenue: Floats
    """One entry."""
    tree: Tree
    picked: Flags
    free: Ints
    """Room for the edges of one window."""


def incidence_of(graph: Graph) -> Incidence:
    ends = np.append(graph.tail[: graph.blues], graph.head[: graph.blues])
    counts = np.bincount(ends, minlength=graph.nodes)
    return Incidence(np.append(0, np.cumsum(counts)), np.argsort(ends, kind="stable") % graph.blues)


def new_walk(graph: Graph, chosen: Flags, width: int) -> Walk:
    tree = new_tree(graph)
    revenue, forest = span(graph, chosen, tree), tree.inside[: graph.blues]
    picked, free = np.zeros(graph.blues, bool), np.zeros(width, np.int64)
    return Walk(forest.copy(), forest.copy(), np.full(1, revenue), tree, picked, free)


@kernel
def anneal(
    graph: Graph, at: Incidence, walk: Walk, windows: int, moves: int, temperature: float, seed: int
) -> None:
    random.seed(seed)
    for _ in range(windows):
        free = walk.free[: _pick(graph, at, walk)]
        flags = np.zeros((2, len(free)), np.bool_)
        now, best = flags[0], flags[1]
        for index, edge in enumerate(free):
            now[index], walk.chosen[edge], walk.picked[edge] = walk.chosen[edge], False, False
        fixed = span(graph, walk.chosen, walk.tree)
        window = window_on(graph, walk.tree, free)
        tree, weights, most = new_tree(window), np.empty(len(free)), -np.inf
        for _ in range(moves):
            _take_one_out(now)
            revenue = span(window, now, tree) + _draw_one_in(
                window, tree, now, weights, temperature
            )
            if revenue > most:
                most = revenue
                copy_into(now, best)
        if fixed + most > walk.best_revenue[0]:
            walk.best_revenue[0] = fixed + most
            copy_into(walk.chosen, walk.best)
            for index, edge in enumerate(free):
                walk.best[edge] = best[index]
        for index, edge in enumerate(free):
            walk.chosen[edge] = now[index]


@subroutine
def _pick(graph: Graph, at: Incidence, walk: Walk) -> int:
    """Grow a window from a random edge, along blue edges and short steps on the red path."""
    walk.free[0], count, width = random_below(graph.blues), 1, len(walk.free)
    walk.picked[walk.free[0]] = True
    for attempt in range(4 * width):
        edge = walk.free[random_below(count)] if attempt < 2 * width else random_below(graph.blues)
        node = graph.tail[edge] if random.random() < 0.5 else graph.head[edge]
        node = (node + int(6 * (random.random() - random.random()) ** 3)) % graph.nodes
        degree = at.first[node + 1] - at.first[node]
        start, sold, unsold = random_below(degree), 2, 2
        for step in range(min(degree, _LOOK)):
            edge = at.edge[at.first[node] + (start + step) % degree]
            if count < width and not walk.picked[edge] and (sold if walk.chosen[edge] else unsold):
                sold, unsold = sold - walk.chosen[edge], unsold - (not walk.chosen[edge])
                walk.free[count], walk.picked[edge], count = edge, True, count + 1
        if count == width:
            break
    return count


@subroutine
def _take_one_out(chosen: Flags) -> None:
    for _ in range(0 if random.random() < _KEEP_SHARE else len(chosen)):
        edge = random_below(len(chosen))
        if chosen[edge]:
            chosen[edge] = False
            return


@subroutine
def _draw_one_in(
    window: Graph, tree: Tree, chosen: Flags, gains: Floats, temperature: float
) -> float:
    """Return the gain. An edge that would close a cycle is worth nothing, so it is never drawn."""
    top = 0.0
    for edge in range(window.blues):
        gains[edge] = -np.inf
        if not chosen[edge]:
            worth, loss = effect(window, tree, edge)
            if worth > window.cost[edge]:
                gains[edge] = worth - window.cost[edge] - loss
                top = max(top, gains[edge])
    drawn, total = -1, math.exp(-top / temperature)
    for edge in range(window.blues):
        if gains[edge] > top - 12 * temperature:
            weight = math.exp((gains[edge] - top) / temperature)
            total += weight
            drawn = edge if random.random() * total <= weight else drawn
    if drawn < 0:
        return 0.0
    chosen[drawn] = True
    return float(gains[drawn])
