"""Price a given forest of the leader's edges.

Source: Cardinal et al., "The Stackelberg Minimum Spanning Tree Game", 2009, Lemma 2.

With a forest F of priced edges on offer, the highest price of an edge e in F is

    the minimum, over the cycles through e that have no priced edge outside F,
    of the cost of the dearest unpriced edge on the cycle.

`_model.follower_tree` computes this in about the time of a sort. Beyond the paper, a priced edge
may have a cost of its own, which is taken off its price.

NumPy and the kernels are imported late, to save start-up time.
"""

from collections.abc import Iterable

from stackelberg import Game, InputError
from stackelberg.plugins import Surcharges
from stackelberg_mst._model.game import network_of


def best_prices(game: Game, forest: Iterable[str]) -> dict[str, float | None]:
    """Return the highest prices at which the follower buys exactly these priced edges.

    Each edge then costs the follower as much as the dearest unpriced edge on the best way round it,
    which may use the rest of the forest. A rival's edge counts as unpriced, at its cost and price
    together. The other rules of the game are not applied.

    Args:
        game: A spanning-tree game.
        forest: The ids of the priced edges to sell.

    Returns:
        The price of every item. It is None outside the forest, since those edges are not offered.

    Raises:
        InputError: The game is no spanning-tree game or is unbounded, an id is no priced edge, the
            edges hold a cycle, or an edge's own cost is too high for any price to sell it.

    Examples:
        >>> import networkx as nx
        >>> from stackelberg_mst import from_networkx
        >>> graph = nx.MultiGraph([("a", "b", {"cost": 2}), ("b", "c", {"cost": 5})])
        >>> _ = graph.add_edges_from([("a", "b"), ("a", "c")], priced=True)
        >>> best_prices(from_networkx(graph), ["a-c"])
        {'a-b': None, 'a-c': 5.0}
    """
    import numpy as np

    from stackelberg_mst._model.follower_tree import worths_of
    from stackelberg_mst._model.graph import instance_of
    from stackelberg_mst._model.incumbent import forest_of

    network = network_of(game)
    if rival_price := game.rules.rival_price:
        network = Surcharges(rival_price, rivals=rival_price).network(network)
    wanted = set(forest)
    if unknown := wanted.difference(network.items):
        raise InputError(f"{min(unknown, key=str)!r} is not a priced edge of the game")
    instance = instance_of(network)
    graph = instance.graph
    if len(graph.cost) - graph.blue_count < graph.node_count - 1:
        raise InputError("the unpriced edges do not connect the graph, so revenue is unbounded")

    is_wanted = forest_of(instance, wanted)
    worths = worths_of(graph, is_wanted)
    prices: dict[str, float | None] = dict.fromkeys(game.items)
    for edge in np.flatnonzero(is_wanted):
        item = instance.items[edge]
        worth = worths[edge]
        own_cost = graph.cost[edge]
        if worth == -np.inf:
            raise InputError(f"this is no forest: {item!r} closes a cycle")
        if worth < own_cost:
            raise InputError(
                f"no price sells {item!r} with the rest of this forest: it has a cost of "
                f"{own_cost:g}, and there is a way round it at {worth:g}"
            )
        prices[item] = float(worth - own_cost)
    return prices
