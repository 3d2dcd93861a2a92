"""Tell whether a game is one of congested roads: one whose followers are all `UserEquilibrium`."""

from stackelberg import Game, InputError
from stackelberg.plugins import counted
from stackelberg_congestion._model.equilibrium import UserEquilibrium


class CongestionProblem:
    """The family of games in which every follower is the traffic of a road network."""

    name = "congestion"

    def convert(self, game: Game) -> Game:
        """Return the game itself.

        Raises:
            InputError: One of its followers is not a `UserEquilibrium`.
        """
        for name, follower in zip(game.ids, game.followers, strict=True):
            if not isinstance(follower, UserEquilibrium):
                raise InputError(
                    f"this is no congested road network: follower {name!r} is not a user "
                    "equilibrium; read a road network that has capacities with `congestion=True`"
                )
        return game

    def describe(self, game: Game) -> str | None:
        """Return the size of the network and of its traffic, or None for any other game."""
        links = 0
        demand = 0.0
        for follower in game.followers:
            if not isinstance(follower, UserEquilibrium):
                return None
            links += len(follower.network.links)
            demand += sum(sum(trips.demands) for trips in follower.trips)
        size = f"{counted(links, 'link')} and {counted(round(demand), 'trip')}"
        return f"congested road network of {size}"
