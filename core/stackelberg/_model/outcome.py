"""What happens at one price list: who buys what, and what each item sells."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

import attrs

from stackelberg._base.numbers import without_dust

Prices = Mapping[str, float | None]
"""The price of each item. None means that the item is not offered."""

Winners = Mapping[str, tuple[float, Sequence[str]]]
"""Who is served under capacities: by follower's id, the units of its demand and their items."""


class Purchase(NamedTuple):
    """What one follower does at given prices.

    Attributes:
        id: The follower's id.
        served: The demand that buys from the leader.
        items: The items that it buys.
        paid: What all of that demand pays together.
        cost: What each unit of demand bears besides prices, or None if no option is open to it.
    """

    id: str
    served: float
    items: tuple[str, ...]
    paid: float
    cost: float | None = None


@attrs.frozen
class Evaluation:
    """The outcome of one price list, as `evaluate` returns it.

    Attributes:
        revenue: What all followers pay together.
        prices: The price of every item, in the game's order. None means that it is not offered.
        followers: The purchase of each follower, in the game's order.
        violation: How the prices break the game's rules, or None. If they do, the revenue cannot
            be had.
    """

    revenue: float
    prices: dict[str, float | None] = attrs.field(repr=False)
    followers: tuple[Purchase, ...] = attrs.field(repr=False)
    violation: str | None = None


class Outcome(Protocol):
    """Prices with the purchases at them: a `Result` or an `Evaluation`."""

    @property
    def prices(self) -> Prices:
        """The price of every item. None means that it is not offered."""

    @property
    def followers(self) -> Sequence[Purchase]:
        """The purchase of each follower, in the game's order."""


class Sales(NamedTuple):
    """What one item sells.

    Attributes:
        item: The item's id.
        price: Its price, or None if it is not offered.
        demand: The units that are sold.
        revenue: The price times those units.
    """

    item: str
    price: float | None
    demand: float
    revenue: float


def sales(outcome: Outcome) -> list[Sales]:
    """Add up the purchases by item.

    Args:
        outcome: A result or an evaluation.

    Returns:
        What each item sells, in the game's order.

    Examples:
        >>> from stackelberg import BundleChoice, Game, evaluate
        >>> sales(evaluate(Game([BundleChoice({"tea": 3}, demand=10)]), {"tea": 2}))
        [Sales(item='tea', price=2.0, demand=10.0, revenue=20.0)]
    """
    units = defaultdict[str, float](float)
    for purchase in outcome.followers:
        for item in purchase.items:
            units[item] += purchase.served
    error = len(outcome.followers) * sys.float_info.epsilon  # Each addition may add to it.
    rows = []
    for item, price in outcome.prices.items():
        demand = without_dust(units[item], error * units[item])
        rows.append(Sales(item, price, demand, without_dust((price or 0.0) * demand)))
    return rows


def winners_of(purchases: Iterable[Purchase]) -> Winners:
    """Return the followers who are served, in the form that `evaluate` takes."""
    return {bought.id: (bought.served, bought.items) for bought in purchases if bought.served}
