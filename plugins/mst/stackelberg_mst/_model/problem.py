"""Define the problem `mst`, which a caller of `read` can ask for by name."""

from stackelberg import Game, SpanningTree
from stackelberg_mst._model.game import network_of


class SpanningTreeProblem:
    """The family of games in which every follower buys a minimum spanning tree of one network."""

    name = "mst"

    def convert(self, game: Game) -> Game:
        """Return the game unchanged, since no game of another kind can be turned into this one.

        Raises:
            InputError: It is no spanning-tree game.
        """
        network_of(game)
        return game

    def describe(self, game: Game) -> str | None:
        """Return "spanning tree" if every follower buys one, and otherwise None."""
        if all(isinstance(follower, SpanningTree) for follower in game.followers):
            return "spanning tree"
        return None
