"""Sample what the followers who buy quantities bring, as one item's price moves.

Their demand has no breakpoints from which to work out the curve. So they are asked at even steps,
and then halfway along each step over which the curve bends the most. numpy is imported late, to
save start-up time.
"""

import math
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING

from stackelberg._evaluation.evaluator import checked_prices, evaluate_responses, purchases_at
from stackelberg._evaluation.objective import counted_costs, earnings, markups
from stackelberg._evaluation.pools import pooled
from stackelberg._model.game import Game
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.outcome import Outcome, Purchase

if TYPE_CHECKING:
    from stackelberg.arrays import Floats

_EVEN_STEPS = 16

_MOST_HALVINGS = 80
"""With this many more points, even a steep fall in demand looks smooth at the size of a plot."""

_HALVING_SECONDS = 2.0
"""No step is halved after this long, so a slow game gets a coarser curve."""

_UNSEEN = 0.002
"""This share of a plot's width or height is less than a pixel."""

_LAST_SHARE = 0.02
"""An item's demand counts as gone once it has fallen to this share of that at a price of zero."""

_MOST_DOUBLINGS = 20
"""Some demand never goes, so the search for its end stops at a million times the first guess."""


class SmoothPart:
    """A game's followers who buy quantities, with all prices fixed but one.

    Args:
        item: The item whose price moves.
        game: The game. It may have no such follower, and they then bring nothing.
        outcome: The other prices.
    """

    def __init__(self, item: str, game: Game, outcome: Outcome) -> None:
        self._item = item
        self._game = pooled(game)
        self._prices = checked_prices(game, outcome.prices)
        self._positions = self._game._quantity_positions

    def end_of_demand(self) -> float:
        """Return a price at which they buy next to none of the item, or zero if they never do."""
        if_free = self._units(0.0)
        if not if_free:
            return 0.0
        price = min(filter(None, self._prices.values()), default=1.0)
        for _ in range(_MOST_DOUBLINGS):
            if self._units(price) <= _LAST_SHARE * if_free:
                break
            price *= 2
        return price

    def sample(
        self, left: float, right: float, wanted: Iterable[float]
    ) -> tuple["Floats", "Floats"]:
        """Return rising prices of the item, and what these followers add to the objective at each.

        Args:
            left: The lowest price of the even steps.
            right: Their highest.
            wanted: Other prices to include.
        """
        import numpy as np

        if not self._positions:
            return np.array([left, right]), np.zeros(2)
        deadline = time.monotonic() + _HALVING_SECONDS
        prices = np.union1d(np.linspace(left, right, _EVEN_STEPS + 1), list(wanted))
        earned = np.array([self._earned(price) for price in prices])
        for _ in range(_MOST_HALVINGS):
            step = _roughest_step(prices, earned, left, right)
            if step is None or time.monotonic() > deadline:
                break
            middle = (prices[step] + prices[step + 1]) / 2
            prices = np.insert(prices, step + 1, middle)
            earned = np.insert(earned, step + 1, self._earned(middle))
        return prices, earned

    def _purchases(self, price: float) -> tuple[Purchase, ...]:
        return purchases_at(self._game, self._prices | {self._item: price}, self._positions)

    def _units(self, price: float) -> float:
        purchases = self._purchases(price)
        return math.fsum(purchase.quantities.get(self._item, 0.0) for purchase in purchases)

    def _earned(self, price: float) -> float:
        price = float(price)
        if self._game.objective == TRAVEL_TIME:
            prices = self._prices | {self._item: price}
            travel_time = evaluate_responses(self._game, prices).travel_time
            return math.nan if travel_time is None else travel_time
        gains = markups(self._prices | {self._item: price}, counted_costs(self._game))
        return math.fsum(earnings(self._purchases(price), gains))


def _roughest_step(prices: "Floats", earned: "Floats", left: float, right: float) -> int | None:
    """Return the step in view whose straight line may be furthest off, or None if none shows.

    That is a wide step with a sharp bend at one of its ends.
    """
    import numpy as np

    widths = np.diff(prices)
    bends = np.abs(np.diff(np.diff(earned) / widths))
    roughness = widths * (np.append(0.0, bends) + np.append(bends, 0.0))
    in_view = (left <= prices) & (prices <= right)
    shows = in_view[:-1] & in_view[1:] & (widths > _UNSEEN * (right - left))
    shows &= roughness > _UNSEEN * np.ptp(earned[in_view])
    if not shows.any():
        return None
    return int(np.argmax(np.where(shows, roughness, 0.0)))
