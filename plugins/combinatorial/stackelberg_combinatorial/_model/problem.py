"""Define the problem `combinatorial`, which a caller of `read` can ask for by name."""

from stackelberg import Game, InputError
from stackelberg_combinatorial._model.integer_program import IntegerProgram
from stackelberg_combinatorial._model.knapsack import Knapsack
from stackelberg_combinatorial._model.set_cover import SetCover
from stackelberg_combinatorial._model.stable_set import StableSet

_KINDS: dict[type, str] = {
    Knapsack: "knapsack",
    SetCover: "set cover",
    StableSet: "stable set",
    IntegerProgram: "integer program",
}


class CombinatorialProblem:
    """The family of games in which each follower solves an integer program."""

    name = "combinatorial"

    def convert(self, game: Game) -> Game:
        """Return the game unchanged, or raise `InputError` if a follower is of another family."""
        for name, follower in zip(game.ids, game.followers, strict=True):
            if type(follower) not in _KINDS:
                raise InputError(
                    f"follower {name!r} is no knapsack, set cover, stable set or integer program"
                )
        return game

    def describe(self, game: Game) -> str | None:
        """Return the followers' kind, "integer program" for a mix of them, or None for others."""
        kinds = set()
        for follower in game.followers:
            if type(follower) not in _KINDS:
                return None
            kinds.add(_KINDS[type(follower)])
        return kinds.pop() if len(kinds) == 1 else _KINDS[IntegerProgram]
