"""Best-out-of-k (Theorem 3): give every blue edge the one red cost that earns the most.

The paper builds a tree for each of the k red costs. Two runs of the greedy algorithm do as well:
one on the red elements, and one with the blue elements first. Call a red element *replaced* if only
the first run takes it. At a uniform price, the follower buys one blue element for each replaced one
that costs at least as much. So this takes the time of a sort, and works in any matroid.
"""

import math

import numpy as np

from stackelberg import Game, Run
from stackelberg_mst._matroid import MatroidBasis
from stackelberg_mst._structure import required_network


def factor(game: Game) -> float:
    """min(k, 1 + ln b, 1 + ln W), for b blue elements and k positive red costs of ratio W."""
    follower = game.followers[0]
    if isinstance(follower, MatroidBasis):
        costs, blues = np.array([follower.costs[x] for x in follower.rivals]), len(follower.items)
    else:
        links = required_network(game).arrays
        costs, blues = links.cost[~links.priced], int(links.priced.sum())
    costs = np.unique(costs[costs > 0])
    if not len(costs) or not blues:
        return 1.0
    return min(len(costs), 1 + math.log(blues), 1 + math.log(costs[-1]) - math.log(costs[0]))


def price_uniformly(run: Run) -> None:
    costs = np.array(_replaced_costs(run))[::-1]
    revenues = costs * np.arange(1, len(costs) + 1)
    price = float(costs[revenues.argmax()])
    run.offer(dict.fromkeys(run.game.items, price))


def _replaced_costs(run: Run) -> "list[float] | np.ndarray":
    """In rising order."""
    follower = run.game.followers[0]
    if isinstance(follower, MatroidBasis):
        red = follower.greedy(sorted(follower.rivals, key=follower.costs.__getitem__))
        kept = set(follower.greedy([*follower.items, *red]))
        return [follower.costs[element] for element in red if element not in kept]
    from stackelberg_mst._forest import kruskal
    from stackelberg_mst._graph import shared_whole

    graph = shared_whole(run).graph
    taken = kruskal(graph.nodes, graph.tail, graph.head)
    return graph.cost[graph.blues :][~taken[graph.blues :]]
