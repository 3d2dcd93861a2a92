"""A spanning-tree game as arrays, and reductions that shrink it and keep its optimum."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackelberg import Evaluation, Network, Rules, Run
from stackelberg.kernels import kernel
from stackelberg.tolerances import NOISE, TIE, highest_price
from stackelberg_mst._forest import Flags, Floats, Graph, Ints, find, kruskal, worths
from stackelberg_mst._structure import required_network


class Instance(NamedTuple):
    graph: Graph
    """Its blue edges go by rising cost too."""
    items: NDArray[np.object_]
    """The id of each blue edge."""


def _graph(nodes: int, blues: int, tail: Ints, head: Ints, cost: Floats) -> Graph:
    return Graph(nodes, blues, tail, head, cost, np.zeros(len(cost) + 1, np.int64), np.empty(0))


def _within_limits(network: Network, rules: Rules) -> tuple[Ints, Ints, Floats, Flags]:
    """The edges of a game without limits on prices, in which a forest is worth the same.

    A highest price acts as a red edge beside the blue one. Where no blue edge has a cost of its
    own, a red cost acts as the highest price below it, or as zero if that is too low for all.
    """
    tail, head, cost, priced = network.arrays
    highest = np.array([rules.highest(item) for item in network.items])
    capped = np.flatnonzero(priced)[highest < np.inf]
    tail, head = np.append(tail, tail[capped]), np.append(head, head[capped])
    cost = np.append(cost, cost[capped] + highest[highest < np.inf])
    priced = np.append(priced, np.zeros(len(capped), bool))
    if not cost[priced].any():
        if rules.tick:
            cost = np.array([highest_price(each, rules.tick) for each in cost.tolist()])
        lowest = min(map(rules.lowest, network.items), default=0.0)
        cost[cost < lowest * (1 - TIE)] = 0.0
    return tail, head, cost, priced


def whole(network: Network, rules: Rules | None = None) -> Instance:
    """Only a minimum spanning tree of the red edges can ever be bought, or cover anything."""
    edges = _within_limits(network, rules) if rules and rules.limits_prices else network.arrays
    tail, head, cost, priced = edges
    nodes, blue, red = len(network.nodes), np.flatnonzero(priced), np.flatnonzero(~priced)
    by_cost, red = np.argsort(cost[blue], kind="stable"), red[np.argsort(cost[red], kind="stable")]
    kept = np.append(blue[by_cost], red[kruskal(nodes, tail[red], head[red])])
    items = np.array(network.items, object)[by_cost]
    return Instance(_graph(nodes, len(blue), tail[kept], head[kept], cost[kept]), items)


def shared_whole(run: Run) -> Instance:
    return run.shared("mst.whole", lambda: whole(required_network(run.game), run.game.rules))


def shared_row(run: Run) -> Instance:
    return run.shared("mst.row", lambda: in_a_row(shared_whole(run)))


def in_a_row(instance: Instance) -> Instance:
    """The same game on a red path, whose nodes are numbered along it.

    All that matters of the red edges is the cost at which they first connect two ends of blue
    edges. So other nodes go, and red edges of cost zero are contracted. Blue loops go, and of
    parallel blue edges only the cheapest stays.
    """
    graph = instance.graph
    place, gaps = _line_up(graph)
    ends = np.sort([place[graph.tail[: graph.blues]], place[graph.head[: graph.blues]]], axis=0)
    firsts = np.sort(np.unique(ends[0] * graph.nodes + ends[1], return_index=True)[1])
    kept, red = firsts[ends[0, firsts] != ends[1, firsts]], np.argsort(gaps, kind="stable")
    tail, head = np.append(ends[0, kept], red), np.append(ends[1, kept], red + 1)
    cost = np.append(graph.cost[kept], gaps[red])
    return Instance(_graph(len(gaps) + 1, len(kept), tail, head, cost), instance.items[kept])


def gaps_of(row: Graph) -> Floats:
    """For a graph from `in_a_row`: the cost of the red edge after each node but the last."""
    gaps = np.empty(row.nodes - 1)
    gaps[row.tail[row.blues :]] = row.cost[row.blues :]
    return gaps


@kernel
def _line_up(graph: Graph) -> tuple[Ints, Floats]:
    """Chain the ends of blue edges as red edges join them. Return their places, and the gaps."""
    link, ints = np.arange(graph.nodes), np.full((4, graph.nodes), -1)
    first, last, following, place = ints[0], ints[1], ints[2], ints[3]
    gap_after, gaps = np.zeros(graph.nodes), np.zeros(graph.nodes)
    for edge in range(graph.blues):
        for node in graph.tail[edge], graph.head[edge]:
            first[node] = last[node] = node
    for edge in range(graph.blues, len(graph.cost)):
        one, other = find(link, graph.tail[edge]), find(link, graph.head[edge])
        if first[one] < 0:
            one, other = other, one
        if first[other] >= 0:
            following[last[one]], gap_after[last[one]] = first[other], graph.cost[edge]
            last[one] = last[other]
        link[other] = one
    node, count = first[find(link, 0)], 0
    while node >= 0:
        place[node], gaps[count] = count, gap_after[node]
        count += gap_after[node] > 0
        node = following[node]
    return place, gaps[:count]


def parts_of(instance: Instance) -> list[Instance]:
    """The biconnected parts, each in a row. No cycle leaves one, so each is a game of its own."""
    import networkx as nx

    graph, edges = instance.graph, dict[tuple[int, int], list[int]]()
    for edge, (one, other) in enumerate(zip(graph.tail.tolist(), graph.head.tolist(), strict=True)):
        if one != other:
            edges.setdefault((min(one, other), max(one, other)), []).append(edge)
    parts = []
    for pairs in nx.biconnected_component_edges(nx.Graph(list(edges))):
        kept = np.sort([edge for pair in pairs for edge in edges[min(pair), max(pair)]])
        blue = kept[kept < graph.blues]
        if len(blue):
            nodes, ends = np.unique(np.append(graph.tail[kept], graph.head[kept]), False, True)
            tail, head = ends[: len(kept)], ends[len(kept) :]
            part = _graph(len(nodes), len(blue), tail, head, graph.cost[kept])
            parts.append(in_a_row(Instance(part, instance.items[blue])))
    return [part for part in parts if part.graph.blues]


def sold_in(evaluation: Evaluation) -> set[str]:
    return set(evaluation.followers[0].items)


def forest_of(instance: Instance, sold: set[str]) -> Flags:
    return np.fromiter(map(sold.__contains__, instance.items), bool, len(instance.items))


def offer(run: Run, forests: Iterable[tuple[Instance, Flags]]) -> None:
    """Offer Lemma 2's prices for a forest in each part, if they beat the best so far."""
    prices: dict[str, float] = {}
    for (graph, items), chosen in forests:
        price = worths(graph, chosen) - graph.cost[: graph.blues]
        prices.update(zip(items[price > 0], price[price > 0].tolist(), strict=True))
    revenue = sum(prices.values()) * sum(run.game.demands)
    if revenue > run.best.revenue * (1 + NOISE):
        run.offer(run.game.fit(prices), revenue)
