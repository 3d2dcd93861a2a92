"""Draw the seeded price lists at which checks probe a game, and price the answers."""

import math
import random
from collections.abc import Mapping

from stackelberg._evaluation.evaluator import evaluate_responses
from stackelberg._model.follower import Option
from stackelberg._model.game import Game
from stackelberg._model.outcome import QuantityPurchase

_PRICE_LEVELS = (0.1, 0.4, 1, 2)
"""A list's highest price is one of these multiples of the most that some follower can pay."""

_SHARES_WITHDRAWN = (0, 0.2, 0.6)
"""In each list, an item has one of these chances of not being offered."""


def probes(game: Game, count: int = 60) -> list[dict[str, float | None]]:
    """Return price lists on the game's scale. The first offers nothing, and the second all free."""
    withdrawn: dict[str, float | None] = dict.fromkeys(game.items)
    free: dict[str, float | None] = dict.fromkeys(game.items, 0.0)
    scales = price_scales(game)

    rng = random.Random(0)
    price_lists = [withdrawn, free]
    while len(price_lists) < count:
        highest = rng.choice(scales) * rng.choice(_PRICE_LEVELS)
        share_withdrawn = rng.choice(_SHARES_WITHDRAWN)
        prices = dict(withdrawn)
        for item in game.items:
            if rng.random() >= share_withdrawn:
                prices[item] = rng.uniform(0, highest)
        price_lists.append(prices)
    return price_lists


def price_scales(game: Game) -> list[float]:
    """Return the savings above zero that free items bring followers; for quantities, by unit."""
    without_items = evaluate_responses(game, {}).followers
    with_items = evaluate_responses(game, dict.fromkeys(game.items, 0.0)).followers
    savings = []
    for dear, cheap, demand in zip(without_items, with_items, game.demands, strict=True):
        saving = abs((dear.cost or 0.0) - (cheap.cost or 0.0))
        if isinstance(cheap, QuantityPurchase):
            saving = saving * demand / cheap.served if cheap.served else 0.0
        savings.append(saving)
    return [saving for saving in savings if saving] or [1.0]


def total(option: Option | None, prices: Mapping[str, float]) -> float:
    """Return an option's cost plus its prices. Having no option is infinitely dear."""
    if option is None:
        return math.inf
    return option.cost + sum(prices[item] for item in option.items)
