"""The protocol that every leader meets."""

from typing import TYPE_CHECKING, Protocol

from stackelberg._game import Game

if TYPE_CHECKING:
    from stackelberg._run import Run


class Leader(Protocol):
    """A pricing strategy. If it is an attrs class, its fields are its options.

    Only `name` and `price` are required. These are used where a leader has them:

    - `decline(game)`: the reason why it cannot take the game, or None.
    - `guarantee(game)`: a factor such that the optimum is at most that times its revenue,
      provided that it runs to its end; or None.
    - `summary` and `citation`: a line of text each.
    - `role`: how `auto` uses it. "exact" is an exact polynomial algorithm, "search" finds
      prices and "proof" finds bounds. Without a role it runs only when asked for by name.
    """

    @property
    def name(self) -> str: ...

    def price(self, run: "Run", /) -> None:
        """Hand prices and bounds to `run`, and return soon after `run.stopped()` is true."""


def objection(leader: Leader, game: Game) -> str | None:
    """Return the reason why `leader` declines `game`, or None if it takes it."""
    decline = getattr(leader, "decline", None)
    return decline(game) if decline else None
