"""Leaders made of other leaders."""

import math
from typing import ClassVar

from stackelberg._base.errors import InputError, LeaderError
from stackelberg._model.game import Game
from stackelberg._model.leader import Leader, LeaderLike, Run
from stackelberg._model.rules import ALL_RULES
from stackelberg._registry.lookup import resolve
from stackelberg._solving.objections import guarantee, objection
from stackelberg._solving.run import isolated


class Composite:
    """The base of a leader that only delegates to its members."""

    honours: ClassVar[tuple[str, ...]] = ALL_RULES
    """Every rule, since each member is asked whether it takes the game."""

    takes_quantities: ClassVar[bool] = True
    """True, for the same reason."""

    takes_travel_time: ClassVar[bool] = True
    """Likewise."""

    def __init__(self, *leaders: LeaderLike, name: str | None = None) -> None:
        if not leaders:
            raise InputError(f"{type(self).__name__} needs at least one leader")
        self._given = leaders
        self._name = name

    @property
    def name(self) -> str:
        """The given name, or else one made of the members' names."""
        if self._name:
            return self._name
        names = [given if isinstance(given, str) else resolve(given).name for given in self._given]
        return f"{type(self).__name__}({', '.join(names)})"

    def guarantee(self, game: Game) -> float | None:
        """Return the factor of the last member that takes `game`.

        A factor holds only for a run to the end, and the others are stopped at their share of time.
        """
        return guarantee(self._willing(game)[-1], game)

    def _members(self) -> list[Leader]:
        """Look the members up, only now, so that a plugin's hook can return a composite."""
        return [resolve(leader) for leader in self._given]

    def _objections(self, game: Game) -> list[str]:
        objections = []
        for leader in self._members():
            if reason := objection(leader, game):
                objections.append(f"{leader.name!r} declines it: {reason}")
        return objections

    def _willing(self, game: Game) -> list[Leader]:
        return [leader for leader in self._members() if not objection(leader, game)]


def _seconds_for_next(run: Run, leaders_left: int) -> float:
    """Return an equal share of the time that is left. The last leader gets all of it."""
    return run.remaining() / leaders_left if leaders_left > 1 else math.inf


class Chain(Composite):
    """Leaders one after another, each starting from the best prices of those before it.

    Each gets an equal share of the time that is left.

    Args:
        *leaders: Registered names, leader objects, or functions of the run.
        name: Its name in results. The default is made of the members' names.

    Raises:
        InputError: No leader is given.

    Examples:
        >>> from stackelberg import BundleChoice, solve
        >>> def guess(run):
        ...     return {"tea": 2.0}
        >>> def raise_by_half(run):
        ...     return {"tea": 1.5 * run.best.prices["tea"]}
        >>> solve(Game([BundleChoice({"tea": 3})]), Chain(guess, raise_by_half)).revenue
        3.0
    """

    def decline(self, game: Game) -> str | None:
        """Return the reason of the first member that declines `game`, or None if none does."""
        objections = self._objections(game)
        return objections[0] if objections else None

    def price(self, run: Run) -> None:
        """Let each member work on `run` in turn."""
        leaders = self._members()
        for done, leader in enumerate(leaders):
            run.delegate(leader, seconds=_seconds_for_next(run, len(leaders) - done))


class BestOf(Composite):
    """The best prices and the best bound of several leaders, none of which sees another's prices.

    They take turns as in a `Chain`. One that declines the game is left out, and so is one that
    crashes, which `Result.failures` then lists.

    Args:
        *leaders: Registered names, leader objects, or functions of the run.
        name: Its name in results. The default is made of the members' names.

    Raises:
        InputError: No leader is given.

    Examples:
        >>> from stackelberg import BundleChoice, solve
        >>> both = BestOf(lambda run: {"tea": 2.0}, lambda run: {"tea": 4.0})
        >>> solve(Game([BundleChoice({"tea": 3})]), both).prices
        {'tea': 2.0}
    """

    def decline(self, game: Game) -> str | None:
        """Return the members' reasons if all of them decline `game`, and else None."""
        objections = self._objections(game)
        return "; ".join(objections) if len(objections) == len(self._given) else None

    def price(self, run: Run) -> None:
        """Let each willing member work from the same start on `run`. Fail only if all crash."""
        leaders = self._willing(run.game)
        start = run.best
        crashes = 0
        for done, leader in enumerate(leaders):
            seconds = _seconds_for_next(run, len(leaders) - done)
            try:
                isolated(run, start).delegate(leader, seconds=seconds)
            except LeaderError as error:
                crashes += 1
                if crashes == len(leaders):
                    raise
                run.report_failure(error)
