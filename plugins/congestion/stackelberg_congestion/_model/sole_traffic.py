"""The games that the leaders and the report take: those whose only follower is traffic."""

from typing import TYPE_CHECKING

from stackelberg import Game
from stackelberg_congestion._model.equilibrium import UserEquilibrium

if TYPE_CHECKING:
    from stackelberg_congestion._assignment.solver import Solver


def why_not_sole_traffic(game: Game) -> str | None:
    """Return a leader's reason to decline, unless the only follower is a `UserEquilibrium`."""
    if len(game.followers) == 1 and isinstance(game.followers[0], UserEquilibrium):
        return None
    return "it needs a game whose only follower is traffic in a user equilibrium"


def traffic_of(game: Game) -> UserEquilibrium:
    """Return the only follower of such a game."""
    traffic: object = game.followers[0]
    assert isinstance(traffic, UserEquilibrium)
    return traffic


def solver_for(game: Game) -> "Solver":
    """Return a new solver of that follower, whose tolls are those of the game's items."""
    traffic = traffic_of(game)
    return traffic._solver().with_items(traffic.items, game.items)
