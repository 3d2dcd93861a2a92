"""What makes a game a spanning-tree game."""

from stackelberg import Game, InputError, Network, SpanningTree


def network_of(game: Game) -> Network | str:
    """The network that every follower spans, or the reason why there is none."""
    network = None
    for name, follower in zip(game.ids, game.followers, strict=True):
        if not isinstance(follower, SpanningTree):
            return f"follower {name!r} does not buy a spanning tree"
        network = network or follower.network
        if follower.network is not network and follower.network != network:
            return f"followers {game.ids[0]!r} and {name!r} span different networks"
    return network or "it has no followers"


def required_network(game: Game) -> Network:
    if isinstance(network := network_of(game), str):
        raise InputError(f"this is no spanning-tree game: {network}")
    return network


def own_cost(network: Network) -> str | None:
    """The paper's algorithms need every priced edge to cost the follower its price alone."""
    links = network.arrays
    costly = (links.priced & (links.cost > 0)).nonzero()[0]
    if not len(costly):
        return None
    return f"priced edge {network.links[costly[0]].id!r} has a cost of its own; use mst-exact"


class Trees:
    name = "mst"

    def convert(self, game: Game) -> Game:
        required_network(game)
        return game
