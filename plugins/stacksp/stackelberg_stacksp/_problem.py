"""What makes a game a toll network."""

from stackelberg import Game, InputError, ShortestPath


def why_not_trips(game: Game) -> str | None:
    for name, follower in zip(game.ids, game.followers, strict=True):
        if not isinstance(follower, ShortestPath):
            return f"follower {name!r} is not a shortest-path trip"
    return None


class TollNetworks:
    name = "stacksp"

    def convert(self, game: Game) -> Game:
        if reason := why_not_trips(game):
            raise InputError(f"this is no toll network: {reason}")
        return game
