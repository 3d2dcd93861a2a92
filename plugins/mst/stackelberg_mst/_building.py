"""Build a spanning-tree game, and price a forest of it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from stackelberg import Game, InputError, Network, SpanningTree
from stackelberg_mst._structure import required_network

if TYPE_CHECKING:
    import networkx as nx


def from_networkx(
    graph: "nx.Graph[Any]", *, cost: str = "cost", priced: str = "priced", id: str = "id"
) -> Game:
    """One buyer of a tree in a graph or multigraph. The keywords name its edge attributes."""
    return Game([SpanningTree(Network.from_networkx(graph, cost=cost, priced=priced, id=id))])


def best_prices(game: Game, forest: Iterable[str]) -> dict[str, float | None]:
    """Lemma 2: the highest prices at which the follower buys exactly these priced edges.

    An edge costs the follower as much as the dearest unpriced edge on its best way round, which may
    use the rest of the forest. Every other edge is not offered.
    """
    import numpy as np

    from stackelberg_mst._forest import worths
    from stackelberg_mst._graph import whole

    network, wanted = required_network(game), set(forest)
    if strangers := wanted.difference(network.items):
        raise InputError(f"{min(strangers, key=str)!r} is not a priced edge of the game")
    graph, items = whole(network)
    if len(graph.cost) - graph.blues < graph.nodes - 1:
        raise InputError("the unpriced edges do not connect the graph, so revenue is unbounded")
    chosen = np.array([item in wanted for item in items], bool)
    worth, prices = worths(graph, chosen), dict[str, float | None].fromkeys(game.items)
    for edge in np.flatnonzero(chosen):
        item, own = items[edge], graph.cost[edge]
        if worth[edge] == -np.inf:
            raise InputError(f"this is no forest: {item!r} closes a cycle")
        if worth[edge] < own:
            raise InputError(
                f"no price sells {item!r} with the rest of this forest: it has a cost of {own:g}, "
                f"and there is a way round it at {worth[edge]:g}"
            )
        prices[item] = float(worth[edge] - own)
    return prices
