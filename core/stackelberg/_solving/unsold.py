"""Give a sensible price to each item that the rules keep on offer, though nobody buys it.

To a leader, any price that is high enough is as good as another. A user expects today's price, or
else the lowest at which the item takes no customer from the others.
"""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, Context

from stackelberg._evaluation.evaluator import evaluate_responses
from stackelberg._model.game import Game
from stackelberg._model.outcome import Evaluation, Prices
from stackelberg.tolerances import PRECISION

_MOST_RESPONSES = 100_000
"""Each such item costs a response of every follower. Beyond this many, prices stay as they are."""

_DIGITS = 3
"""Without a tick, such a price is rounded up to this many significant digits."""


def with_unsold_settled(game: Game, found: Evaluation, stopped: Callable[[], bool]) -> Prices:
    """Return the prices of `found`, with those of unsold items as low as changes no choice."""
    rules = game.rules
    if not (rules.offer_all or rules.relations or rules.max_change is not None):
        return found.prices
    sold = {item for purchase in found.followers for item in purchase.items}
    unsold = [x for x, price in found.prices.items() if price is not None and x not in sold]
    if not unsold or len(unsold) * len(game.followers) > _MOST_RESPONSES:
        return found.prices

    totals = _totals(game, found.prices)
    prices = dict(found.prices)
    for item in unsold:  # One after another, as a follower may want several of them together.
        if stopped():
            break
        wanted = [rules.current_price.get(item), _lowest_unsold(game, prices, item, totals)]
        if known := [price for price in wanted if price is not None]:
            prices[item] = min(max(known), prices[item] or 0.0)
    # Raising prices to keep the relations stops at those that were found, which keep them.
    return game.fit(prices, upward=True)


def _totals(game: Game, prices: Prices) -> list[float]:
    """Return what one unit of each follower bears in all. It is 0 for one with no demand."""
    purchases = evaluate_responses(game, prices).followers
    return [
        (purchase.cost or 0.0) + purchase.paid / demand if demand else 0.0
        for purchase, demand in zip(purchases, game.demands, strict=True)
    ]


def _lowest_unsold(game: Game, prices: Prices, item: str, totals: list[float]) -> float | None:
    """Return a price just above what anyone would pay for an item, or None if nobody wants it."""
    at_zero = _totals(game, {**prices, item: 0.0})
    most = max((now - then for now, then in zip(totals, at_zero, strict=True)), default=0.0)
    if most <= 0 or not math.isfinite(most):
        return None
    above = most * (1 + PRECISION)
    if game.rules._allowed.grid.tick:
        return game.rules._allowed.grid.up(item, above)
    return float(Context(_DIGITS, ROUND_CEILING).create_decimal(above))
