"""The protocol that every leader meets."""

import logging
from typing import TYPE_CHECKING, Protocol

from stackelberg._errors import one_line
from stackelberg._game import Game

if TYPE_CHECKING:
    from stackelberg._run import Run


class Leader(Protocol):
    """A pricing strategy. If it is an attrs class or a dataclass, its fields are its options.

    Only `name` and `price` are required. These are used where a leader has them:

    - `decline(game)`: the reason why it cannot take the game, or None.
    - `honours`: the names of the `Rules` that it respects. It declines a game with any other.
    - `guarantee(game)`: a factor such that the optimum is at most that times its revenue,
      provided that it runs to its end; or None.
    - `summary` and `citation`: a line of text each.
    - `role`: how `auto` uses it. "exact" is an exact polynomial algorithm, "search" finds
      prices and "proof" finds bounds. Without a role it runs only when asked for by name.
    - `suits(game)`: whether `auto` should use it on a game that it takes. By default it does.
    - `formulate(run)`: its MILP as a `milp.Exportable`, or None if that would be too large.
    - `supersedes`: the names of leaders that `auto` can leave out wherever it uses this one.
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
    try:
        return leader.decline(game) if hasattr(leader, "decline") else None
    except MemoryError:
        raise
    except Exception as error:  # `auto` asks every installed leader, whatever the game.
        return _warn(leader, "decline", error)


def guarantee(leader: Leader, game: Game) -> float | None:
    """Return the factor that `leader` guarantees on a game that it takes, or None."""
    try:
        return leader.guarantee(game) if hasattr(leader, "guarantee") else None
    except MemoryError:
        raise
    except Exception as error:
        _warn(leader, "guarantee", error)
        return None


def _warn(leader: Leader, method: str, error: Exception) -> str:
    reason = f"its method {method} failed: {one_line(error)}"
    logging.getLogger("stackelberg").warning("leader %r: %s", leader.name, reason)
    return reason
