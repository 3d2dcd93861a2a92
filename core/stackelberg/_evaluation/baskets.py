"""Ask the followers that buy quantities for their baskets, check those, and charge for them.

They are shown the prices as they are. Lowering those to settle ties, as is done for followers that
pick an option, would change every quantity on a smooth demand curve. Traffic is the exception, as
routes that never slow can tie.
"""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from operator import mul
from types import MappingProxyType
from typing import Any

from stackelberg._base.errors import FollowerError, shown
from stackelberg._base.numbers import without_dust
from stackelberg._evaluation.asking import answers_of
from stackelberg._evaluation.objective import charged_prices, seen_prices
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices, Purchase, QuantityPurchase
from stackelberg._model.quantities import Basket, Equilibrium
from stackelberg._model.surcharges import Surcharges
from stackelberg.tolerances import TIE


def baskets_at(
    game: Game, prices: Prices, positions: Sequence[int], tolerance: float = TIE
) -> list[Basket | None]:
    """Return these followers' checked baskets, with rivals' items and without zeros.

    Traffic is shown the `seen_prices` of the `tolerance`.
    """
    exact = charged_prices(prices) | game.rules.rival_price
    if not game._traffic_positions:
        return _checked_answers(game, exact, positions)
    all_traffic = set(game._traffic_positions)
    traffic = [position for position in positions if position in all_traffic]
    others = [position for position in positions if position not in all_traffic]
    seen = seen_prices(game, prices, tolerance)
    baskets = dict(zip(traffic, _checked_answers(game, seen, traffic), strict=True))
    for position, basket in baskets.items():
        if basket and not basket.equilibrium:
            raise FollowerError(
                f"follower {game.ids[position]!r} has a method least_travel_time, so each of its "
                "baskets needs an equilibrium"
            )
    baskets.update(zip(others, _checked_answers(game, exact, others), strict=True))
    return [baskets[position] for position in positions]


def _checked_answers(
    game: Game, shown_prices: Mapping[str, float], positions: Sequence[int]
) -> list[Basket | None]:
    offered = {item for item, price in shown_prices.items() if price < math.inf}
    answers = answers_of(game, positions, MappingProxyType(shown_prices), "buy")
    baskets: list[Basket | None] = []
    for position, answer in zip(positions, answers, strict=True):
        if answer is None or _is_plain_and_valid(answer, offered):
            baskets.append(answer)
        else:
            baskets.append(checked_basket(game.ids[position], answer, shown_prices))
    return baskets


def quantity_purchases(
    game: Game, prices: Prices, positions: Sequence[int], tolerance: float = TIE
) -> list[Purchase]:
    """Return what these followers buy from the leader. What rivals get is among their costs."""
    rivals = Surcharges(game.rules.rival_price, game.rules.rival_price)
    charged = charged_prices(prices)
    purchases: list[Purchase] = []
    baskets = baskets_at(game, prices, positions, tolerance)
    for position, basket in zip(positions, baskets, strict=True):
        name = game.ids[position]
        demand = game.demands[position]
        if basket is None:
            purchases.append(QuantityPurchase(name, 0.0, (), 0.0, None, {}))
            continue
        cost, each, settled = rivals.basket(basket) if rivals.amounts else basket
        quantities = {item: demand * units for item, units in each.items()} if demand else {}
        served = without_dust(sum(quantities.values(), 0.0))
        paid = without_dust(bill(quantities, charged))
        if settled:
            settled = settled._replace(travel_time=demand * settled.travel_time)
        purchases.append(
            QuantityPurchase(name, served, tuple(quantities), paid, cost, quantities, settled)
        )
    return purchases


def bill(quantities: Mapping[str, float], prices: Mapping[str, float]) -> float:
    """Return what quantities above zero cost at some prices."""
    return sum(map(mul, quantities.values(), map(prices.__getitem__, quantities)), 0.0)


def _is_plain_and_valid(answer: Any, offered: set[str]) -> bool:
    """Say quickly whether `checked_basket` would return the answer as it is."""
    if type(answer) is not Basket:
        return False
    cost, quantities, equilibrium = answer
    if type(cost) is not float or type(quantities) is not dict or equilibrium is not None:
        return False
    units = quantities.values()
    return (
        quantities.keys() <= offered
        and set(map(type, units)) <= {float}
        and math.isfinite(sum(units, cost))
        and min(units, default=1.0) > 0
    )


def checked_basket(name: str, answer: Any, prices: Mapping[str, float]) -> Basket:
    """Return a basket in plain types and without zeros, or raise a `FollowerError` about it."""
    opening = f"follower {name!r} bought"
    if not isinstance(answer, Basket):
        raise FollowerError(f"{opening} {shown(answer)}, not a Basket(cost, quantities)")
    cost: object = answer.cost
    if not (isinstance(cost, Real) and math.isfinite(cost)):
        raise FollowerError(f"{opening} a basket whose cost is {shown(cost)}, not a finite number")
    if not hasattr(answer.quantities, "items"):
        raise FollowerError(f"{opening} {shown(answer.quantities)}, not units by item")
    quantities: dict[str, float] = {}
    for item, units in answer.quantities.items():
        if not isinstance(item, str) or item not in prices:
            raise FollowerError(f"{opening} {shown(item)}, which is not an item of the game")
        if not _is_amount(units):
            raise FollowerError(
                f"{opening} {shown(units)} of {shown(item)}, not a finite number from 0 up"
            )
        if units and prices[item] == math.inf:
            raise FollowerError(f"{opening} {shown(item)}, which is not offered")
        if units:
            quantities[str(item)] = float(units)
    return Basket(float(cost), quantities, _checked_equilibrium(name, answer.equilibrium))


def _checked_equilibrium(name: str, given: object) -> Equilibrium | None:
    if given is None:
        return None
    if not (isinstance(given, Equilibrium) and all(map(_is_amount, given))):
        raise FollowerError(
            f"follower {name!r} gave {shown(given)}, not an Equilibrium of two numbers from 0 up"
        )
    return Equilibrium(*map(float, given))


def _is_amount(value: object) -> bool:
    return isinstance(value, Real) and 0 <= float(value) < math.inf
