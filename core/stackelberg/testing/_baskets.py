"""Ask a follower that buys quantities for its basket, and compare two baskets."""

import math
from collections.abc import Mapping
from typing import Any

from stackelberg._base.errors import FollowerError, blamed, shown
from stackelberg._evaluation.baskets import baskets_at, bill, checked_basket
from stackelberg._evaluation.objective import charged_prices
from stackelberg._model.game import Game
from stackelberg._model.quantities import Basket
from stackelberg._model.rules import Rules
from stackelberg.testing._probes import probes
from stackelberg.tolerances import PRECISION, TIE

_QUANTITY_PRECISION = math.sqrt(PRECISION)
"""Cost plus bill is flat around its least value, so the quantities have only half of its digits."""

# Two equilibria of the same traffic may differ by a share of their travel time and quantities.
# That is about the root of their gaps, and more where delays hardly grow. A wrong method is off by
# much more than this allows.
_TRAFFIC_PRECISION = 0.005
_SHARE_PER_ROOT_OF_GAP = 10


def basket_of(name: str, follower: Any, prices: Mapping[str, float]) -> Basket | None:
    """Return what a follower's own method `buy` answers, checked and without zeros."""
    with blamed(f"follower {name!r}", FollowerError):
        answer = follower.buy(prices)
    return None if answer is None else checked_basket(name, answer, prices)


def alone(game: Game, position: int) -> Game:
    """Return the game of one unit of one follower's demand, without rules."""
    single = game._with_only([position])
    return single._replaced(demands=(1.0,), rules=Rules())


def check_buy_all(game: Game) -> None:
    """Require that `buy` agrees with `buy_all`, which the evaluator uses in its place."""
    positions = [x for x in game._quantity_positions if hasattr(game.followers[x], "buy_all")]
    if not positions:
        return
    for probe in probes(game):
        prices = charged_prices(probe)
        for position, batched in zip(positions, baskets_at(game, probe, positions), strict=True):
            name = game.ids[position]
            single = basket_of(name, game.followers[position], prices)
            opening = f"for follower {name!r}, buy_all gave"
            require_same_basket(batched, single, prices, opening, "buy gave")


def require_same_basket(
    basket: Basket | None,
    expected: Basket | None,
    prices: Mapping[str, float],
    opening: str,
    source: str,
    *,
    from_other_flows: bool = False,
) -> None:
    """Require that two checked baskets agree, or fail with "`opening` ..., but `source` ...".

    If traffic may have settled `from_other_flows`, only its travel time is compared. Which class
    takes which route, and so what is bought, can depend on the start.
    """
    if basket is None or expected is None:
        agree = basket is expected
    elif expected.equilibrium:
        agree = _settle_alike(basket, expected, prices, from_other_flows)
    else:
        agree = _cost_alike(basket, expected, prices)
        agree = agree and _buy_alike(basket, expected, prices, _QUANTITY_PRECISION)
    if not agree:
        raise AssertionError(
            f"at the prices {_amounts(prices)}, {opening} {_described(basket)}, "
            f"but {source} {_described(expected)}"
        )


def _settle_alike(
    one: Basket, other: Basket, prices: Mapping[str, float], from_other_flows: bool
) -> bool:
    if not (one.equilibrium and other.equilibrium):
        return False
    gap = max(one.equilibrium.relative_gap, other.equilibrium.relative_gap)
    share = _TRAFFIC_PRECISION + _SHARE_PER_ROOT_OF_GAP * math.sqrt(gap)
    if not math.isclose(one.equilibrium.travel_time, other.equilibrium.travel_time, rel_tol=share):
        return False
    return from_other_flows or _buy_alike(one, other, prices, share)


def _cost_alike(one: Basket, other: Basket, prices: Mapping[str, float]) -> bool:
    paid = bill(other.quantities, prices)
    difference = one.cost + bill(one.quantities, prices) - other.cost - paid
    # A basket of next to nothing may be all rounding, and is judged against one unit.
    dearest = max((price for price in prices.values() if price < math.inf), default=0.0)
    return abs(difference) <= PRECISION * (abs(other.cost) + paid) + TIE * dearest


def _buy_alike(one: Basket, other: Basket, prices: Mapping[str, float], share: float) -> bool:
    """Say whether no item's units differ by more than this share of all that is bought."""
    if 0.0 in prices.values():  # Free items may tie, whereas random prices all but never do.
        return True
    slack = share * sum(other.quantities.values()) + TIE
    return all(
        abs(one.quantities.get(item, 0.0) - other.quantities.get(item, 0.0)) <= slack
        for item in {*one.quantities, *other.quantities}
    )


def _described(basket: Basket | None) -> str:
    if basket is None:
        return "None"
    if basket.equilibrium:
        travel_time = basket.equilibrium.travel_time
        return f"{_amounts(basket.quantities)} with a travel time of {travel_time:.9g}"
    return f"{_amounts(basket.quantities)} at a cost of {basket.cost:.9g}"


def _amounts(by_item: Mapping[str, float]) -> str:
    return shown({item: float(f"{amount:.6g}") for item, amount in by_item.items()})
