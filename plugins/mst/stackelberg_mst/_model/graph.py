"""Turn a spanning-tree game into arrays of blue edges (the leader's) and red ones (the rivals').

Two things are settled on the way, so that no algorithm has to know of them. Limits on prices are
rewritten as red edges and red costs. And only a minimum spanning tree of the red edges is kept,
since the follower never needs another red edge, whatever the prices.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackelberg import Network, Rules, Run
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.tolerances import ROUNDING, TIE
from stackelberg_mst._model.disjoint_sets import kruskal
from stackelberg_mst._model.game import network_of
from stackelberg_mst._model.limits import common_ending, lowest_total


class Graph(NamedTuple):
    """The edges of a game: first the blue ones, and then a red spanning tree by rising cost.

    A forest is an array of flags, one for each blue edge.

    Attributes:
        node_count: The nodes are numbered from 0 to one less than this.
        blue_count: How many of the edges are blue.
        tail: One end of each edge.
        head: The other end.
        cost: The cost of each edge. The follower bears that of a blue edge on top of its price.
        held_start: Red edge `e` holds `held[held_start[e]:held_start[e + 1]]`, highest first.
        held: Empty, except in a window of the search. There a red edge stands for a whole path,
            and *holds* the worths of the sold edges on it (see `_search.window`).
    """

    node_count: int
    blue_count: int
    tail: Ints
    head: Ints
    cost: Floats
    held_start: Ints
    held: Floats


class Instance(NamedTuple):
    """A graph whose blue edges go by rising cost too, and the id of each of those in the game."""

    graph: Graph
    items: NDArray[np.object_]


def new_instance(
    node_count: int, tail: Ints, head: Ints, cost: Floats, items: NDArray[np.object_]
) -> Instance:
    """Return the instance of these edges, of which the first are the blue `items`."""
    held_start = np.zeros(len(cost) + 1, np.int64)
    return Instance(Graph(node_count, len(items), tail, head, cost, held_start, np.empty(0)), items)


def shared_instance(run: Run) -> Instance:
    """Return the instance of a run's game, which is built once for all leaders of the solve."""
    return run.shared("mst.instance", lambda: instance_of(network_of(run.game), run.game.rules))


def instance_of(network: Network, rules: Rules | None = None) -> Instance:
    """Return a network as arrays, with any limits on prices rewritten as red edges and costs."""
    if rules and rules.limits_prices:
        tail, head, cost, priced = _edges_with_limits(network, rules)
    else:
        tail, head, cost, priced = network.arrays
    node_count = len(network.nodes)
    if rules and priced.any():
        # Only differences of costs matter. So a cost that all blue edges have is taken off every
        # edge, which keeps the methods that need no own costs.
        cost = np.maximum(0.0, cost - cost[priced].min())

    blue = np.flatnonzero(priced)
    blue_order = np.argsort(cost[blue], kind="stable")
    items = np.array(network.items, object)[blue_order]

    red = np.flatnonzero(~priced)
    red = red[np.argsort(cost[red], kind="stable")]
    red_tree = red[kruskal(node_count, tail[red], head[red])]

    kept = np.append(blue[blue_order], red_tree)
    return new_instance(node_count, tail[kept], head[kept], cost[kept], items)


def _edges_with_limits(network: Network, rules: Rules) -> tuple[Ints, Ints, Floats, Flags]:
    """Return `tail`, `head`, `cost` and `priced` of a game that has the limits built in.

    Every forest earns the same there as under the rules, unless `limits` gives a reason why they
    are no costs. It may then earn more.
    """
    tail, head, cost, priced = network.arrays

    # A highest price acts like a red edge beside the blue one.
    highest = np.array([rules.highest(item) for item in network.items])
    is_capped = highest < np.inf
    capped = np.flatnonzero(priced)[is_capped]
    tail = np.append(tail, tail[capped])
    head = np.append(head, head[capped])
    cost = np.append(cost, cost[capped] + highest[is_capped])
    priced = np.append(priced, np.zeros(len(capped), bool))

    # A red cost acts like the highest allowed total within it, and like zero if there is none.
    red = ~priced
    least_own_cost = cost[priced].min(initial=np.inf)
    lowest = lowest_total(network, rules)
    # The evaluator's tolerance is a share of the price, which is largest at the least own cost.
    accepted = cost[red] + np.maximum(0.0, cost[red] - least_own_cost) * (TIE / (1 - TIE))
    ending = common_ending(network, rules)
    if rules.tick and ending is not None:
        ticks = np.floor((accepted - ending) / rules.tick)
        ticks = np.minimum(ticks, np.ceil((cost[red] - ending) / rules.tick))
        cost[red] = ending + ticks * rules.tick
    cost[red] = np.where(accepted < lowest * (1 - ROUNDING), 0.0, np.maximum(0.0, cost[red]))
    return tail, head, cost, priced
