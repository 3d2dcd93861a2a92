"""Draw the seeded price lists at which checks probe a game, and price the answers."""

import math
import random
from collections.abc import Iterator, Mapping

from stackelberg._evaluation.evaluator import evaluate_responses
from stackelberg._model.follower import Option
from stackelberg._model.game import Game
from stackelberg._model.outcome import QuantityPurchase
from stackelberg._model.quantities import is_traffic

_PRICE_LEVELS = (0.1, 0.4, 1, 2)
"""A list's highest price is one of these multiples of the most that some follower can pay."""

_SHARES_WITHDRAWN = (0, 0.2, 0.6)
"""In each list, an item has one of these chances of not being offered."""

_RANGES = ((0, math.inf), (0, 0.5), (0.3, math.inf), (0.9, 1.1), (1, 1), (2, 5))
"""The lowest and highest prices at which bounds are tried, as multiples of the scale of prices."""

_SHARE_KEPT = 0.75
"""A toll tells on traffic if it leaves less than this share of what is bought for free."""

_MOST_DOUBLINGS = 30
"""Such a toll is sought within this many doublings or halvings of 1."""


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


def with_limits(game: Game) -> Iterator[Game]:
    """Yield a game of one follower with each range for all items, and then with them dealt out."""
    (scale,) = price_scales(game)
    dealt = {item: _RANGES[at % len(_RANGES)] for at, item in enumerate(game.items, start=1)}
    for ranges in [*(dict.fromkeys(game.items, each) for each in _RANGES), dealt]:
        yield game.with_rules(
            min_price={item: low * scale for item, (low, _) in ranges.items()},
            max_price={item: high * scale for item, (_, high) in ranges.items()},
        )


def price_scales(game: Game) -> list[float]:
    """Return the savings above zero that free items bring followers; for quantities, by unit.

    The cost of traffic says nothing of what it would pay, so a toll that tells stands in.
    """
    without_items = evaluate_responses(game, {}).followers
    with_items = evaluate_responses(game, dict.fromkeys(game.items, 0.0)).followers
    savings = []
    for position, (dear, cheap) in enumerate(zip(without_items, with_items, strict=True)):
        saving = abs((dear.cost or 0.0) - (cheap.cost or 0.0))
        if is_traffic(game.followers[position]):
            saving = 2 * _telling_toll(game._with_only([position]), cheap.served)
        elif isinstance(cheap, QuantityPurchase):
            saving = saving * game.demands[position] / cheap.served if cheap.served else 0.0
        savings.append(saving)
    return [saving for saving in savings if saving] or [1.0]


def _telling_toll(game: Game, bought_for_free: float) -> float:
    """Return the least power of two that tells as the toll of every item, or 0 if there is none."""

    def tells(toll: float) -> bool:
        (purchase,) = evaluate_responses(game, dict.fromkeys(game.items, toll)).followers
        return purchase.served < _SHARE_KEPT * bought_for_free

    toll = 1.0
    too_high = tells(toll)
    for _ in range(_MOST_DOUBLINGS):
        following = toll / 2 if too_high else toll * 2
        if tells(following) != too_high:
            return max(toll, following)
        toll = following
    return 0.0


def total(option: Option | None, prices: Mapping[str, float]) -> float:
    """Return an option's cost plus its prices. Having no option is infinitely dear."""
    if option is None:
        return math.inf
    return option.cost + sum(prices[item] for item in option.items)
