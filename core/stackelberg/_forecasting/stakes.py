"""Find the most that hangs on one error, so that a range can leave room for a rare draw.

A large customer who buys in one draw in fifty is missing from most short simulations. So some games
are drawn with far wider errors, in which such a customer does buy. They count towards no mean.
"""

from collections import defaultdict

import numpy as np

from stackelberg._evaluation.evaluator import evaluate
from stackelberg._followers.logit.panel import LogitPanel
from stackelberg._forecasting.estimates import dearest_sale, earned_in
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices

WIDENING = 4.0
"""Wide errors are this many times the real ones. What takes three deviations then happens in about
one draw in five."""


class Stake:
    """The most that one customer brings at some prices, or one group whose errors are the same.

    Args:
        game: The game on the data as given.
        prices: The prices.
        errors_are_shared: Whether one error can move all the buyers of an item, as a link's does.
    """

    def __init__(self, game: Game, prices: Prices, errors_are_shared: bool) -> None:
        self._prices = prices
        self._errors_are_shared = errors_are_shared
        self._together = np.array([_share_moving_together(x) for x in game.followers])
        most_units = float((self._together * game.demands).max(initial=0.0))
        self._largest_sale = dearest_sale(game, prices) * most_units
        self._seen = 0.0
        self.look_at(game)

    @property
    def amount(self) -> float:
        """The most that was seen, or if nobody has bought, the most that one sale could bring."""
        return self._seen or self._largest_sale

    def look_at(self, game: Game) -> None:
        """Take note of what the customers bring in the game, or in a draw of it."""
        evaluation = evaluate(game, self._prices)
        amounts = earned_in(game, evaluation)
        largest = float(abs(self._together * amounts).max(initial=0.0))
        by_item = defaultdict[str, float](float)
        if self._errors_are_shared:
            for purchase, brought in zip(evaluation.followers, amounts.tolist(), strict=True):
                for item in purchase.items:
                    by_item[item] += brought
        self._seen = max([self._seen, largest, *map(abs, by_item.values())])


def _share_moving_together(follower: object) -> float:
    """Return the largest share of a follower's demand that has the same errors."""
    if isinstance(follower, LogitPanel) and follower.demand:
        heaviest = 1.0 if follower.weights is None else float(follower.weights.max())
        return heaviest / follower.demand
    return 1.0
