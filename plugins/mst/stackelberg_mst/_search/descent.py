"""Find the best prices for a forest under any rules on prices, by descent from the highest.

The follower buys a forest if each of its edges costs no more than any edge that covers it (see
`_model.follower_tree`). Like a relation, that limits one price by a rising function of another. So
among the allowed price lists that sell the forest, one is the highest in every price.

It is reached from above. Lower the sold edges to their covers, and then all edges until the
relations hold. An unsold edge that has fallen is a cheaper cover, so give it a red *twin* at what
it now costs the follower, and repeat. The method is our own. A pass takes about linear time.
"""

import math
from typing import NamedTuple

import numpy as np

from stackelberg import Game
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import copy_into, subroutine
from stackelberg.plugins import price_rules
from stackelberg.tolerances import TIE
from stackelberg_mst._model.disjoint_sets import kruskal
from stackelberg_mst._model.follower_tree import FollowerTree, build_tree, new_tree
from stackelberg_mst._model.graph import Graph, Instance

UNSELLABLE = -math.inf
"""The revenue of a forest that no allowed prices sell."""

_MOST_PASSES = 8
"""Prices that still fall after this many passes are taken to undercut each other without end."""

_MOST_SWEEPS = 50
"""The same for the sweeps over the relations within one pass."""

_SLACK = TIE / 4
"""A price may pass a limit by this share, which the evaluator accepts too."""


class Limits(NamedTuple):
    """The rules on prices, by blue edge.

    Attributes:
        lowest, highest: Each edge's range. The highest is infinite if the edge can be closed.
        stride: Each edge's allowed prices are this far apart, from its lowest. Zero allows all.
        item, other, times, plus: The rows `price[item] <= times * price[other] + plus`.
    """

    lowest: Floats
    highest: Floats
    stride: Floats
    item: Ints
    other: Ints
    times: Floats
    plus: Floats


class Descent(NamedTuple):
    """The working space of `price_forest`.

    Attributes:
        prices: The price of each blue edge.
        related: The blue edges in relations, roughly by what they last cost the follower.
        twinned: The graph with a red twin of each of those.
        tree: The follower's tree in either graph.
    """

    prices: Floats
    related: Ints
    twinned: Graph
    tree: FollowerTree


def limits_of(game: Game, instance: Instance) -> Limits:
    """Return a game's rules for an instance that has all of its priced edges."""
    rules = price_rules(game)
    position = {item: index for index, item in enumerate(game.items)}
    positions = np.array([position[item] for item in instance.items], np.int64)
    edge = np.full(len(game.items), -1)
    edge[positions] = np.arange(len(positions))
    # A row with an item that is no edge is left to `Game.fit`.
    rows = (edge[rules.item] >= 0) & (edge[rules.other] >= 0)
    return Limits(
        lowest=rules.lowest[positions],
        highest=rules.highest[positions],
        stride=rules.rate[positions] * rules.tick,
        item=edge[rules.item[rows]],
        other=edge[rules.other[rows]],
        times=rules.times[rows],
        plus=rules.plus[rows],
    )


def with_caps(graph: Graph, limits: Limits) -> Graph:
    """Return the graph with a red twin of each related edge, at its highest price."""
    related = np.union1d(limits.item, limits.other)
    source = np.append(np.arange(len(graph.cost)), related)
    cost = np.append(graph.cost, graph.cost[related] + limits.highest[related])
    blue = np.arange(graph.blue_count)
    red = graph.blue_count + np.argsort(cost[graph.blue_count :], kind="stable")
    red = red[kruskal(graph.node_count, graph.tail[source[red]], graph.head[source[red]])]
    kept = np.append(blue, red)
    return graph._replace(
        tail=graph.tail[source[kept]], head=graph.head[source[kept]], cost=cost[kept]
    )


def new_descent(graph: Graph, limits: Limits) -> Descent:
    """Allocate the working space for a graph."""
    related = np.union1d(limits.item, limits.other)
    room = (0, len(related))
    twinned = graph._replace(
        tail=np.pad(graph.tail, room), head=np.pad(graph.head, room), cost=np.pad(graph.cost, room)
    )
    return Descent(limits.highest.copy(), related, twinned, new_tree(twinned))


@subroutine
def price_forest(
    graph: Graph, limits: Limits, forest: Flags, descent: Descent, wanted: float
) -> float:
    """Fill in a forest's best prices. Return what it earns from one unit, or `UNSELLABLE`.

    Other edges may be sold at those prices too, which is not counted. Prices only fall, so once
    they earn less than `wanted` the descent ends there.
    """
    prices = descent.prices
    tree = descent.tree
    copy_into(limits.highest, prices)
    for done in range(_MOST_PASSES):
        build_tree(descent.twinned if done else graph, forest, tree)
        for edge in range(graph.blue_count):
            if tree.bought[edge]:
                limit = tree.cover[edge] - graph.cost[edge]
                if limit * (1 + _SLACK) < limits.lowest[edge]:
                    return UNSELLABLE
                prices[edge] = min(prices[edge], _allowed_up_to(limits, edge, limit))

        settled, has_cheaper_cover = _keep_relations(limits, tree.bought, prices)
        if not settled:
            return UNSELLABLE
        revenue = 0.0
        for edge in range(graph.blue_count):
            if tree.bought[edge]:
                revenue += prices[edge]
        if revenue < wanted or not has_cheaper_cover:
            return revenue
        _place_twins(graph, descent)
    return UNSELLABLE


@subroutine
def _allowed_up_to(limits: Limits, edge: int, limit: float) -> float:
    """Return an edge's highest price on its grid within a limit, or failing that its lowest."""
    lowest: float = limits.lowest[edge]
    stride = limits.stride[edge]
    if stride:
        limit = lowest + stride * math.floor((limit * (1 + _SLACK) - lowest) / stride)
    return max(lowest, limit)


@subroutine
def _keep_relations(limits: Limits, sold: Flags, prices: Floats) -> tuple[bool, bool]:
    """Lower prices until the relations hold. Return whether they do, and if an unsold one fell."""
    rows = len(limits.item)
    unsold_fell = False
    for sweep in range(_MOST_SWEEPS):
        settled = True
        for index in range(rows):
            # Sweeps take turns in direction, so a chain that is listed in order needs only two.
            row = rows - 1 - index if sweep % 2 else index
            edge = limits.item[row]
            limit = limits.times[row] * prices[limits.other[row]] + limits.plus[row]
            if prices[edge] > max(limit * (1 + _SLACK), limits.lowest[edge]):
                prices[edge] = _allowed_up_to(limits, edge, limit)
                unsold_fell |= not sold[edge]
                settled = False
        if settled:
            return True, unsold_fell
    return False, unsold_fell


@subroutine
def _place_twins(graph: Graph, descent: Descent) -> None:
    """Merge the twins of the related edges into the red edges of `twinned`, by rising cost."""
    related = descent.related
    prices = descent.prices
    # An insertion sort, since the order changes little from one call to the next.
    for sorted_count in range(1, len(related)):
        edge = related[sorted_count]
        total = graph.cost[edge] + prices[edge]
        place = sorted_count
        while place and graph.cost[related[place - 1]] + prices[related[place - 1]] > total:
            related[place] = related[place - 1]
            place -= 1
        related[place] = edge

    twinned = descent.twinned
    red = graph.blue_count
    twin = 0
    for place in range(graph.blue_count, len(twinned.cost)):
        source = red
        cost = graph.cost[red] if red < len(graph.cost) else np.inf
        if twin < len(related) and graph.cost[related[twin]] + prices[related[twin]] < cost:
            source = related[twin]
            cost = graph.cost[source] + prices[source]
            twin += 1
        else:
            red += 1
        twinned.tail[place] = graph.tail[source]
        twinned.head[place] = graph.head[source]
        twinned.cost[place] = cost
