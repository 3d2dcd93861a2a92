"""Define a named check, and how checks word their failures."""

from collections.abc import Callable, Iterable, Mapping

import attrs

from stackelberg._base.errors import InputError, StackelbergError
from stackelberg._model.game import Game
from stackelberg._model.quantities import buys_quantities, is_traffic
from stackelberg._solving.objections import refuse_unsolvable

Games = Iterable[Game] | Mapping[str, Game]
"""Games in a list, or by their names."""


@attrs.frozen(repr=False)
class Check:
    """One conformance check, which runs when it is called. Its text is `subject:name`.

    Args:
        name: What it checks, such as "bounds".
        subject: The name of the leader, the format or the classes of follower under test.
        body: The test itself, a function of no arguments.

    Attributes:
        name: What it checks.
        subject: What is under test.
    """

    name: str
    subject: str
    _body: Callable[[], None]

    def __call__(self) -> None:
        """Run the check.

        Raises:
            AssertionError: It failed. The message names the subject, the game and the cause.
        """
        __tracebackhide__ = True  # pytest leaves this frame out of its report.
        try:
            self._body()
        except (AssertionError, StackelbergError) as error:
            raise AssertionError(
                f"{self.subject} fails the check {self.name!r}: {error}"
            ) from error

    def __repr__(self) -> str:
        return f"{self.subject}:{self.name}"


def require(condition: object, fault: str) -> None:
    """Raise `AssertionError` unless the condition holds. Unlike `assert`, `python -O` keeps it."""
    if not condition:
        raise AssertionError(fault)


def require_same_follower(who: str, original: object, changed: object) -> None:
    """Require that a follower with changed costs has the id, demand and protocol that it had."""
    for attribute, default in ("id", None), ("demand", 1.0):
        same = getattr(changed, attribute, default) == getattr(original, attribute, default)
        require(same, f"{who} has another {attribute}")
    if buys_quantities(original):
        require(buys_quantities(changed), f"{who} no longer buys quantities")
        require(is_traffic(changed) or not is_traffic(original), f"{who} is no longer traffic")
    elif hasattr(original, "options"):
        require(hasattr(changed, "options"), f"{who} no longer lists its options")


def is_refused(game: Game) -> bool:
    """Say whether a follower keeps `solve` from the game, which no leader or bound then meets."""
    try:
        refuse_unsolvable(game)
    except InputError:
        return True
    return False


def by_place(games: Games) -> dict[str, Game]:
    """Return each game under its place: the words by which a message points to it."""
    if isinstance(games, Mapping):
        return {f"game {name!r}": game for name, game in games.items()}
    return {f"games[{position}]": game for position, game in enumerate(games)}
