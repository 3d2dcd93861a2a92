"""Recognise and build spanning-tree games: those in which all followers span the same network."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, cast

from stackelberg import Game, InputError, Link, Network, SpanningTree

if TYPE_CHECKING:
    import networkx as nx


def why_not_tree_game(game: Game) -> str | None:
    """Return the reason why this is no spanning-tree game, or None if it is one."""
    if not game.followers:
        return "it has no followers"
    network = None
    for name, follower in zip(game.ids, game.followers, strict=True):
        if not isinstance(follower, SpanningTree):
            return f"follower {name!r} does not buy a spanning tree"
        network = network or follower.network
        # Followers mostly share one object, which saves comparing every link.
        if follower.network is not network and follower.network != network:
            return f"followers {game.ids[0]!r} and {name!r} span different networks"
    return None


def network_of(game: Game) -> Network:
    """Return the network that every follower spans, or raise InputError if there is none."""
    if reason := why_not_tree_game(game):
        raise InputError(f"this is no spanning-tree game: {reason}")
    return cast(SpanningTree, game.followers[0]).network


def link_with_own_cost(network: Network) -> Link | None:
    """Return the first priced link that costs the follower more than its price, if there is one."""
    links = network.arrays
    has_own_cost = links.priced & (links.cost > 0)
    if has_own_cost.any():
        return network.links[has_own_cost.argmax()]
    return None


def from_links(links: Iterable[Link]) -> Game:
    """Return the game of one follower who spans these undirected links."""
    return Game([SpanningTree(Network(links, directed=False))])


def from_networkx(
    graph: "nx.Graph[Any]",
    *,
    cost: str | None = "cost",
    priced: str | None = "priced",
    id: str | None = "id",
) -> Game:
    """Return the game of one follower who buys a minimum spanning tree of a networkx graph.

    The attributes are read as by `Network.from_networkx`, so they may be text.

    Args:
        graph: A graph or a multigraph. The directions of its edges are ignored.
        cost: The edge attribute that holds the fixed cost. Only a priced edge may lack it.
        priced: The edge attribute that is true where the leader sets a price.
        id: The edge attribute that names a priced edge. Without it, an edge is named by its ends.

    Returns:
        A game whose items are the priced edges.

    Raises:
        InputError: The graph is not connected, or an attribute is missing or invalid.

    Examples:
        >>> import networkx as nx
        >>> from stackelberg import solve
        >>> graph = nx.MultiGraph([("a", "b", {"cost": 4}), ("a", "b", {"priced": True})])
        >>> solve(from_networkx(graph)).prices
        {'a-b': 4.0}
    """
    return Game([SpanningTree(Network.from_networkx(graph, cost=cost, priced=priced, id=id))])
