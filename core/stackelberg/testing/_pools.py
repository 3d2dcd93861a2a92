"""Check the methods `pool` and `most_paid`, on which searches and bounds for quantities rest."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from stackelberg._base.errors import FollowerError, blamed, shown
from stackelberg._evaluation.evaluator import evaluate_responses
from stackelberg._evaluation.objective import charged_prices
from stackelberg._evaluation.pools import pooled, split_into_pools
from stackelberg._evaluation.quantity_bounds import most_paid_by_traffic
from stackelberg._model.follower import defines
from stackelberg._model.game import Game
from stackelberg._model.quantities import Basket, Equilibrium, is_traffic
from stackelberg.testing._baskets import alone, basket_of, require_same_basket
from stackelberg.testing._check import is_refused, require
from stackelberg.testing._price_lists import best_found
from stackelberg.testing._probes import probes, with_limits
from stackelberg.tolerances import PRECISION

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
            expected = _together(game, positions, prices)
            compare = partial(
                require_same_basket,
                expected=expected,
                prices=prices,
                opening=f"the follower from {name} bought",
                source="its members, each times its demand, bought",
            )
            # A pool of traffic may start from its last flows. Only a new one is sure not to.
            compare(basket_of(name, pool, prices), from_other_flows=True)
            if expected and expected.equilibrium:
                (new_pool,) = pooled(game._with_only(positions)).followers
                compare(basket_of(name, new_pool, prices))


def _together(game: Game, positions: Sequence[int], prices: Mapping[str, float]) -> Basket | None:
    """Return the sum of these followers' baskets, or None if one with any demand is captive."""
    cost = 0.0
    quantities = defaultdict[str, float](float)
    travel_time = 0.0
    gaps = []
    for position in positions:
        if demand := game.demands[position]:
            basket = basket_of(game.ids[position], game.followers[position], prices)
            if basket is None:
                return None
            cost += demand * basket.cost
            for item, units in basket.quantities.items():
                quantities[item] += demand * units
            if basket.equilibrium:
                travel_time += demand * basket.equilibrium.travel_time
                gaps.append(basket.equilibrium.relative_gap)
    return Basket(cost, quantities, Equilibrium(travel_time, max(gaps)) if gaps else None)


def check_most_paid(game: Game) -> None:
    """Require that no follower or pool pays more than it states, at the best prices found."""
    follower: Any
    for who, single in _stating_most_paid(game):
        (follower,) = single.followers
        for limited in with_limits(single):
            if is_refused(limited):
                continue
            if evaluate_responses(limited, limited.fit({})).followers[0].cost is None:
                continue  # It is captive, and is not asked.
            lowest = {item: limited.rules.lowest(item) for item in game.items}
            highest = {item: limited.rules.highest(item) for item in game.items}
            if is_traffic(follower):  # It must have the method, and its bound must be finite.
                stated = most_paid_by_traffic(limited, 0)
            else:
                with blamed(f"most_paid of {who}", FollowerError):
                    stated = float(follower.most_paid(lowest, highest))
            best = best_found(limited, _GRID_POINTS)
            require(
                stated * (1 + PRECISION) >= best.revenue,
                f"{who} gave {stated:.9g} as most_paid between {shown(lowest)} and "
                f"{shown(highest)}, but pays {best.revenue:.9g} at {shown(best.prices)}",
            )


def _stating_most_paid(game: Game) -> Iterator[tuple[str, Game]]:
    """Yield each follower and pool whose `most_paid` counts: how to name it, and its own game."""
    for position in game._quantity_positions:
        if defines(game.followers[position], "most_paid") or position in game._traffic_positions:
            yield f"follower {game.ids[position]!r}", alone(game, position)
    merged = pooled(game)
    unpooled, members = split_into_pools(game)
    for position, (first, *_) in enumerate(members, start=len(unpooled)):
        pool = merged.followers[position]
        # Traffic is asked itself, and never through its pool.
        if defines(pool, "most_paid") and not is_traffic(game.followers[first]):
            yield f"the pool of follower {merged.ids[position]!r}", alone(merged, position)
