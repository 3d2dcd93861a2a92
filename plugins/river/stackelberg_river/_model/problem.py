"""Define the problem `river`, which a caller of `read` can ask for by name."""

from stackelberg import Game, InputError, ShortestPath
from stackelberg_river._model.networks import from_network
from stackelberg_river._model.valuations import why_not_river


class RiverProblem:
    """The family of games in which each client buys at most one item."""

    name = "river"

    def convert(self, game: Game) -> Game:
        """Return `game` as a river game.

        Args:
            game: A river game, which is returned as it is, or a game of trips, which goes through
                `from_network`.

        Returns:
            A game in which each follower buys at most one item.

        Raises:
            InputError: The game is of neither kind, or `from_network` refuses it.
        """
        if game.followers and all(isinstance(trip, ShortestPath) for trip in game.followers):
            return from_network(game)
        if reason := why_not_river(game):
            raise InputError(f"this is no river game: {reason}")
        return game

    def describe(self, game: Game) -> str | None:
        """Return "product line" if the game is a river game, and otherwise None."""
        return None if why_not_river(game) else "product line"
