"""The protocol that every follower meets: the lower level of the bilevel problem."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol


class Option(NamedTuple):
    """One thing that a follower can do, such as a route or a purchase.

    Attributes:
        cost: What the follower bears besides prices. A value counts as a negative cost.
        items: The leader's items that it uses. The follower pays for each of them once.
    """

    cost: float
    items: tuple[str, ...] = ()


class Follower(Protocol):
    """A customer who takes the cheapest of a fixed set of options.

    Only `respond` is required. These are used where a follower has them:

    - `id`: its name in results. The default is its position, counted from 1.
    - `demand`: how many identical customers it stands for. The default is 1.
    - `items`: every item that it might buy.
    - `options()`: all of its options, where they are few enough to list.
    - `respond_all(followers, prices)`, a static method: the responses of many of its class.
    - `why_captive()`: a phrase that explains why it is captive: why it cannot avoid the leader's
      items, and so would pay any price.
    - `respond_from(prices, known)`: its best response, as from `respond`. The `Option` `known` is
      one of its own earlier answers whose items are all offered, to use as a cutoff or a warm
      start.
    - `undercut(prices, cost)`: any `Option` whose cost plus prices is below `cost`, or None if it
      has none. It may stop at the first that it finds. Leaders ask with a cost a little below a
      tie, so it does not matter how a tie is treated.
    - `with_surcharges(surcharges)`: a follower with the same id and demand that bears
      `plugins.Surcharges` on top of its costs, or None if it has no such form. That is how unit
      costs and rivals' prices reach leaders that are made for its class. Without this method it is
      wrapped, and only leaders for any follower take it. An inherited one is not used.
    - `with_errors(errors)`: the same follower with each of its fixed costs and values changed by
      `plugins.DataErrors`. An uncertainty needs this or `options`. An inherited one is not used.

    `respond_from`, `undercut` and `with_surcharges` only make a search faster. Revenue is always
    evaluated by `respond`. A customer who buys more or less of each item is a `QuantityFollower`.

    Examples:
        >>> from stackelberg import Game, evaluate
        >>> class Commuter:
        ...     items = ("bridge",)
        ...
        ...     def respond(self, prices):
        ...         if 10 + prices["bridge"] <= 25:
        ...             return Option(10, ("bridge",))
        ...         return Option(25)  # The long way round.
        >>> evaluate(Game([Commuter()]), {"bridge": 12}).revenue
        12.0
    """

    def respond(self, prices: Mapping[str, float], /) -> Option | None:
        """Return the follower's best response: the option whose cost plus prices is least.

        Ties may be broken in any way. Several threads may call this at once.

        Args:
            prices: The price of every item of the game. One that is not offered costs `math.inf`.

        Returns:
            The option, or None if every option needs an item that is not offered.

        Raises:
            UnprovenResponseError: It gave up before it had proven which option is best, as at a
                time limit of its own, or because `plugins.abandoned()` is true. `respond_from` and
                `undercut` may raise it too.
        """


def defines(follower: object, method: str) -> bool:
    """Say whether the follower's own class defines a method.

    An inherited one does not count, as a subclass may choose in another way than its base.
    """
    return method in vars(type(follower))


def listed_options(follower: Follower) -> list[Option]:
    """Return what the follower's method `options` lists, or nothing if it has no such method."""
    return list(follower.options()) if hasattr(follower, "options") else []
