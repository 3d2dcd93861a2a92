"""What the leader gains from a sale, and how that settles a follower's ties.

An item's *gain* is what one unit of it adds to the objective: its price, less its unit cost where
the objective is profit.
"""

import math
from collections.abc import Iterable, Mapping

from stackelberg._base.numbers import sum_without_dust, without_dust
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices, Purchase, QuantityPurchase
from stackelberg.tolerances import ROUNDING, TIE

_COST_SHARE = ROUNDING / 4
"""Unit costs seem lower by this share, so that a sale at cost is not lost to a rounding error."""


def counted_costs(game: Game) -> Mapping[str, float]:
    """Return the unit costs that count in the objective: all of them, or none."""
    return game.rules.unit_cost if game.objective == "profit" else {}


def markups(prices: Prices, costs: Mapping[str, float]) -> dict[str, float | None]:
    """Return each price less its item's cost."""
    return {
        item: None if price is None else sum_without_dust(price, -costs.get(item, 0.0))
        for item, price in prices.items()
    }


def as_seen(price: float, cost: float, tolerance: float) -> float:
    """Return a price as followers are shown it: lower by the share `tolerance` of its gain.

    Of several options that tie, the one that gains the leader most is then the cheapest. With a
    negative tolerance it is the one that gains least.
    """
    return (price - cost) * (1 - tolerance) + cost * (1 - math.copysign(_COST_SHARE, tolerance))


def charged_prices(prices: Prices, share: float = 1.0) -> dict[str, float]:
    """Return a share of each price as followers take it: infinite for an item not offered."""
    return {item: math.inf if price is None else price * share for item, price in prices.items()}


def seen_prices(game: Game, prices: Prices, tolerance: float = TIE) -> dict[str, float]:
    """Return prices as the evaluator shows them to followers who may sit on a tie.

    Each is lower by a tiny share of what the leader gains from it, so that ties go to the leader.

    Args:
        game: The game.
        prices: The price of every item, or None if it is not offered.
        tolerance: That share. If it is negative, ties fall against the leader.

    Returns:
        Those prices, with infinity for None, and the rivals' prices as they are.
    """
    seen = charged_prices(prices, 1 - tolerance)
    for item, cost in counted_costs(game).items():
        if (price := prices[item]) is not None:
            seen[item] = max(0.0, as_seen(price, cost, tolerance))
    seen.update(game.rules.rival_price)
    return seen


def earnings(purchases: Iterable[Purchase], gains: Prices) -> list[float]:
    """Return what each purchase brings, given what one unit of each item does."""
    per_unit: dict[tuple[str, ...], float] = {}
    amounts = []
    for purchase in purchases:
        if isinstance(purchase, QuantityPurchase):
            bought = purchase.quantities.items()
            amounts.append(
                without_dust(sum((units * (gains[x] or 0.0) for x, units in bought), 0.0))
            )
            continue
        if purchase.items not in per_unit:
            per_unit[purchase.items] = sum(gains[item] or 0.0 for item in purchase.items)
        amounts.append(without_dust(purchase.served * per_unit[purchase.items]))
    return amounts
