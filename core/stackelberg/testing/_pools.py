"""Check the methods `pool` and `most_paid`, on which searches and bounds for quantities rest."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from stackelberg._base.errors import FollowerError, blamed, shown
from stackelberg._evaluation.evaluator import evaluate_responses
from stackelberg._evaluation.objective import charged_prices
from stackelberg._evaluation.pools import pooled, split_into_pools
from stackelberg._model.follower import defines
from stackelberg._model.game import Game
from stackelberg._model.quantities import Basket
from stackelberg.testing._baskets import alone, basket_of, require_same_basket
from stackelberg.testing._check import require
from stackelberg.testing._price_lists import best_found
from stackelberg.testing._probes import price_scales, probes
from stackelberg.tolerances import PRECISION

_RANGES = ((0, math.inf), (0, 0.5), (0.3, math.inf), (0.9, 1.1), (1, 1), (2, 5))
"""The lowest and highest prices that `most_paid` is given, as multiples of the scale of prices."""

_GRID_POINTS = 16
"""The search in each range begins from a grid of so many price lists."""


def check_pools(game: Game) -> None:
    """Require that each pool buys what its members do together, with their demands."""
    _, members = split_into_pools(game)
    for pool, positions in zip(pooled(game).followers[-len(members) :], members, strict=True):
        name = f"{type(game.followers[positions[0]]).__name__}.pool"
        require(getattr(pool, "demand", 1) == 1, f"{name} must give its pool a demand of 1")
        for probe in probes(game):
            prices = charged_prices(probe)
            require_same_basket(
                basket_of(name, pool, prices),
                _together(game, positions, prices),
                prices,
                f"the follower from {name} bought",
                "its members, each times its demand, bought",
            )


def _together(game: Game, positions: Sequence[int], prices: Mapping[str, float]) -> Basket | None:
    """Return the sum of these followers' baskets, or None if one with any demand is captive."""
    cost = 0.0
    quantities = defaultdict[str, float](float)
    for position in positions:
        if demand := game.demands[position]:
            basket = basket_of(game.ids[position], game.followers[position], prices)
            if basket is None:
                return None
            cost += demand * basket.cost
            for item, units in basket.quantities.items():
                quantities[item] += demand * units
    return Basket(cost, quantities)


def check_most_paid(game: Game) -> None:
    """Require that no follower or pool pays more than it states, at the best prices found."""
    follower: Any
    for who, single in _stating_most_paid(game):
        (follower,) = single.followers
        for limited in _with_limits(single):
            if evaluate_responses(limited, limited.fit({})).followers[0].cost is None:
                continue  # It is captive, and is not asked.
            lowest = {item: limited.rules.lowest(item) for item in game.items}
            highest = {item: limited.rules.highest(item) for item in game.items}
            with blamed(f"most_paid of {who}", FollowerError):
                stated = float(follower.most_paid(lowest, highest))
            best = best_found(limited, _GRID_POINTS)
            require(
                stated * (1 + PRECISION) >= best.revenue,
                f"{who} gave {stated:.9g} as most_paid between {shown(lowest)} and "
                f"{shown(highest)}, but pays {best.revenue:.9g} at {shown(best.prices)}",
            )


def _stating_most_paid(game: Game) -> Iterator[tuple[str, Game]]:
    """Yield each follower and pool that has `most_paid`: how to name it, and its own game."""
    for position in game._quantity_positions:
        if defines(game.followers[position], "most_paid"):
            yield f"follower {game.ids[position]!r}", alone(game, position)
    merged = pooled(game)
    unpooled, _ = split_into_pools(game)
    first_pool = len(unpooled)
    for position in range(first_pool, len(merged.followers)):
        if defines(merged.followers[position], "most_paid"):
            yield f"the pool of follower {merged.ids[position]!r}", alone(merged, position)


def _with_limits(game: Game) -> Iterator[Game]:
    """Yield the game with each range for all items, and then with the ranges dealt out in turn."""
    (scale,) = price_scales(game)
    dealt = {item: _RANGES[at % len(_RANGES)] for at, item in enumerate(game.items, start=1)}
    for ranges in [*(dict.fromkeys(game.items, each) for each in _RANGES), dealt]:
        yield game.with_rules(
            min_price={item: low * scale for item, (low, _) in ranges.items()},
            max_price={item: high * scale for item, (_, high) in ranges.items()},
        )
