"""Offer withdrawn items again, at prices at which they are just not bought.

Errors make such an item some follower's best at times, and the gradient then shows which way its
price should go. A withdrawn item has no gradient. The prices come from an ascending auction, in
which all of these items start cheap, and each gets dearer for as long as it sells.
"""

import numpy as np

from stackelberg._forecasting.uncertainty.allowance import Allowance
from stackelberg._forecasting.uncertainty.scenarios import Scenarios
from stackelberg.arrays import Floats

_OPENING_SHARE = 0.05
"""The auction opens at this share of a typical markup."""

_RAISE = 1.1
"""The factor on a markup in each round. A finer one led to no better prices."""

_MOST_ROUNDS = 150
"""By then a markup has grown a millionfold."""


def with_all_offered(
    scenarios: Scenarios, prices: Floats, typical_markup: float, allowance: Allowance
) -> Floats:
    """Return prices with a finite one for each withdrawn item, or as they are if time runs out."""
    withdrawn = np.isinf(prices)
    if not withdrawn.any():
        return prices
    game = scenarios.game
    lowest = np.array([game.rules.lowest(item) for item in game.items])
    markups = np.maximum(lowest - scenarios.costs, _OPENING_SHARE * typical_markup)
    as_given = scenarios.as_given()
    for _ in range(_MOST_ROUNDS):
        if allowance.is_spent():
            break
        offered = np.where(withdrawn, scenarios.costs + markups, prices)
        too_cheap = withdrawn & (as_given.units(as_given.purchases(offered)) > 0)
        if not too_cheap.any():
            return offered
        markups[too_cheap] *= _RAISE
    return prices
