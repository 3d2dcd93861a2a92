"""Tell whether a game is a toll network: one whose followers are all `ShortestPath` trips."""

from collections.abc import Sequence
from typing import cast

from stackelberg import Game, InputError, ShortestPath
from stackelberg.plugins import is_traffic

PRICE_RULES = ("min_price", "max_price", "tick")
"""The rules that restrict each toll on its own."""


class TollNetworkProblem:
    """The family of games in which every follower is a `ShortestPath` trip."""

    name = "stacksp"

    def convert(self, game: Game) -> Game:
        """Check that a game belongs to this family.

        Args:
            game: Any game.

        Returns:
            The same game.

        Raises:
            InputError: One of its followers is not a trip.
        """
        if reason := why_not_toll_network(game):
            raise InputError(f"this is no toll network: {reason}")
        return game

    def describe(self, game: Game) -> str | None:
        """Return "toll network" if the game is one, and otherwise None."""
        return None if why_not_toll_network(game) else "toll network"


def why_not_toll_network(game: Game) -> str | None:
    """Return the reason why the game is no toll network, or None if it is one."""
    for name, follower in zip(game.ids, game.followers, strict=True):
        if not isinstance(follower, ShortestPath):
            if is_traffic(follower):
                return "traffic slows its roads, so its trips do not choose each on its own"
            return f"follower {name!r} is not a shortest-path trip"
    return None


def trips_of(game: Game) -> Sequence[ShortestPath]:
    """Return the followers, typed as trips. The caller must know that those it uses are trips."""
    return cast("Sequence[ShortestPath]", game.followers)
