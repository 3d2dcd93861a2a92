"""The protocol that every leader meets."""

from typing import TYPE_CHECKING, Protocol

from stackelberg._game import Game

if TYPE_CHECKING:
    from stackelberg._run import Run


class Leader(Protocol):
    """A pricing strategy. If it is an attrs class, its fields are its options.

    Only `name` and `price` are required. These are used where a leader has them:

    - `decline(game)`: the reason why it cannot take the game, or None.
    - `honours`: the names of the `Rules` that it respects. It declines a game with any other.
    - `guarantee(game)`: a factor such that the optimum is at most that times its revenue,
      provided that it runs to its end; or None.
    - `summary` and `citation`: a line of text each.
    - `role`: how `auto` uses it. "exact" is an exact polynomial algorithm, "search" finds
      prices and "proof" finds bounds. Without a role it runs only when asked for by name.
    - `supersedes`: the names of leaders that `auto` can leave out wherever this one applies.
    """

    @property
    def name(self) -> str: ...

    def price(self, run: "Run", /) -> None:
        """Hand prices and bounds to `run`, and return soon after `run.stopped()` is true."""


def objection(leader: Leader, game: Game) -> str | None:
    """Return the reason why `leader` declines `game`, or None if it takes it."""
    for rule in game.rules.names:
        if rule not in getattr(leader, "honours", ()):
            return f"it cannot honour the rule {rule}"
    decline = getattr(leader, "decline", None)
    return decline(game) if decline else None


def guarantee(leader: Leader, game: Game) -> float | None:
    """Return the factor that `leader` guarantees on a game that it takes, or None."""
    stated = getattr(leader, "guarantee", None)
    return stated(game) if stated else None
