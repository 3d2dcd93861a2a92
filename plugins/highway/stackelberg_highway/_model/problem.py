"""Define the problem `highway`, which a caller of `read` can ask for by name."""

from stackelberg import BundleChoice, Game
from stackelberg_highway._model.customer import Customer
from stackelberg_highway._model.layout import layout_of


class HighwayProblem:
    """The family of games in which each follower wants one route or bundle."""

    name = "highway"

    def convert(self, game: Game) -> Game:
        """Return the game unchanged, or raise `InputError` if it is no highway game."""
        layout_of(game)
        return game

    def describe(self, game: Game) -> str | None:
        """Return "highway" for routes on a network, "bundles" for bundles without one, or None."""
        if all(isinstance(follower, Customer) for follower in game.followers):
            return "highway"
        most_items = 0
        for follower in game.followers:
            if not isinstance(follower, BundleChoice) or len(follower.bundles) != 1:
                return None
            most_items = max(most_items, len(follower.bundles[0].items))
        return "bundles" if most_items > 1 else None
