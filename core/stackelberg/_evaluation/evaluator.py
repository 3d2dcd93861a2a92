"""The evaluator: let the followers respond to prices, and add up what they pay.

The game is the optimistic bilevel problem, in which ties go to the leader. A follower need not
know that. It is shown every price lowered by the share `tolerances.TIE` of what the leader gains
from it, which makes the option that gains most the strictly cheapest of those that tie. It is then
charged the real prices. What it pays to rivals counts among its own costs. Followers that buy
quantities are left to `baskets`.

Payments and their sum are cleared of floating-point dust, so three units at 0.1 pay 0.3.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Real
from types import MappingProxyType
from typing import Any

import attrs

from stackelberg._base.errors import FollowerError, shown, unknown
from stackelberg._base.garbage_collection import without_collections
from stackelberg._base.numbers import LARGEST, amount, sum_without_dust, without_dust
from stackelberg._evaluation.allocation import Allocation
from stackelberg._evaluation.asking import answers_of
from stackelberg._evaluation.baskets import quantity_purchases
from stackelberg._evaluation.objective import charged_prices, earnings, markups, seen_prices
from stackelberg._model.follower import Option
from stackelberg._model.game import Game
from stackelberg._model.outcome import Evaluation, Prices, Purchase, Winners
from stackelberg._model.quantities import Equilibrium, buys_quantities
from stackelberg._model.surcharges import Surcharges
from stackelberg.tolerances import TIE


def evaluate(
    game: Game, prices: Mapping[str, float | None], winners: Winners | None = None
) -> Evaluation:
    """Let every follower respond to prices, and add up what they pay.

    A follower who is indifferent takes the option that is best for the leader's objective.

    Args:
        game: The game.
        prices: The price of each item. One that is None, infinite or missing is not offered.
        winners: Under capacities, the units and the items of each follower that is served, by its
            id. By default the winners that earn the most are found.

    Returns:
        The revenue, any profit and travel time, and every purchase. If the prices or the winners
        break a rule of the game, or leave traffic with no route, its `violation` says how.

    Raises:
        InputError: A price is negative or no number, or an item or a winner is not in the game.
        FollowerError: A follower crashed, or chose something that it cannot have.
        UnprovenResponseError: A follower gave up before it had proven its best response.

    Examples:
        >>> from stackelberg import BundleChoice
        >>> game = Game([BundleChoice({"tea": 3}, demand=10), BundleChoice({"tea": 5}, demand=4)])
        >>> evaluate(game, {"tea": 3}).revenue
        42.0
        >>> evaluate(game.with_rules(max_price=4), {"tea": 5}).violation
        "the price of item 'tea' is 5, which is above its highest, 4"
    """
    with without_collections(len(game.followers)):
        if game.rules.capacities:
            evaluation = _evaluate_winners(game, prices, winners)
        else:
            evaluation = evaluate_responses(game, prices)
    if game.rules.limits_prices and (violation := game.rules._allowed.violation(evaluation.prices)):
        return attrs.evolve(evaluation, violation=violation)
    for position in game._traffic_positions:
        if evaluation.followers[position].cost is None:
            violation = "some trips have no route without the links that are not offered"
            return attrs.evolve(evaluation, violation=violation)
    return evaluation


def evaluate_responses(game: Game, prices: Prices) -> Evaluation:
    """Evaluate the followers' free choices. Capacities and limits on prices are ignored."""
    checked = checked_prices(game, prices)
    purchases = purchases_at(game, checked, range(len(game.followers)))
    return _evaluation(game, checked, purchases, _serve_all_violation(game, purchases))


def _evaluate_winners(game: Game, prices: Prices, winners: Winners | None) -> Evaluation:
    """Evaluate a game with capacities, in which the leader picks who is served."""
    checked = checked_prices(game, prices)
    allocation = Allocation(game, checked, TIE)
    if winners is None:
        sales, violation = allocation.best()
    else:
        sales, violation = allocation.check(winners)
    purchases = []
    for position, (name, outside) in enumerate(zip(game.ids, allocation.outside, strict=True)):
        if position in sales:
            units, offer = sales[position]
            paid = without_dust(units * offer.price)
            cost, items = offer.option
            purchases.append(Purchase(name, units, tuple(items), paid, cost))
        else:
            purchases.append(Purchase(name, 0.0, (), 0.0, outside.cost))
    return _evaluation(game, checked, tuple(purchases), violation)


def _evaluation(
    game: Game,
    prices: dict[str, float | None],
    purchases: tuple[Purchase, ...],
    violation: str | None,
) -> Evaluation:
    """Add up the revenue and the profit of the purchases."""
    costs = game.rules.unit_cost
    profit = None
    if costs:
        profit = without_dust(math.fsum(earnings(purchases, markups(prices, costs))))
    traffic = _all_traffic(game, purchases)
    return Evaluation(
        without_dust(math.fsum(purchase.paid for purchase in purchases)),
        prices,
        purchases,
        violation,
        objective=game.objective,
        profit=profit,
        unit_costs=costs,
        travel_time=traffic.travel_time if traffic else None,
        equilibrium_gap=traffic.relative_gap if traffic else None,
    )


def _all_traffic(game: Game, purchases: Sequence[Any]) -> Equilibrium | None:
    """Return the total travel time and the widest gap, or None if no traffic has them all."""
    equilibria = [purchases[position].equilibrium for position in game._traffic_positions]
    if not equilibria or None in equilibria:
        return None
    travel_times, gaps = zip(*equilibria, strict=True)
    return Equilibrium(math.fsum(travel_times), max(gaps))


def _serve_all_violation(game: Game, purchases: Sequence[Purchase]) -> str | None:
    if not game.rules.serve_all:
        return None
    pairs = zip(purchases, game.demands, strict=True)
    lost = [purchase.id for purchase, demand in pairs if demand and not purchase.items]
    if not lost:
        return None
    violation = f"follower {lost[0]!r} must be served, but buys nothing"
    if len(lost) > 1:
        violation += f" ({len(lost)} followers in all)"
    return violation


def checked_prices(game: Game, prices: Prices) -> dict[str, float | None]:
    """Return a valid price, or None, for every item in the game's order."""
    checked = dict(prices)
    if tuple(checked) != game.items:  # A million look-ups cost more than a follower's response.
        checked = dict.fromkeys(game.items) | checked
        if len(checked) > len(game.items):
            raise unknown("item", list(checked)[len(game.items)], game.items)
    for item, price in checked.items():
        if price is None or (type(price) is float and 0 <= price <= LARGEST):
            continue
        checked[item] = None if price == math.inf else amount(price, f"the price of {item!r}")
    return checked


def purchases_at(
    game: Game, prices: Prices, positions: Sequence[int], tolerance: float = TIE
) -> tuple[Purchase, ...]:
    """Return what some followers buy if no capacity holds them back.

    Args:
        game: The game.
        prices: Prices from `checked_prices`.
        positions: The followers to ask.
        tolerance: The share by which the prices seem lower to them. If it is negative, ties fall
            against the leader. Of the followers that buy quantities, only traffic sees that.
    """
    if not game._quantity_positions:
        return _option_purchases(game, prices, positions, tolerance)
    buying = [position for position in positions if buys_quantities(game.followers[position])]
    with without_collections(len(buying)):
        bought = quantity_purchases(game, prices, buying, tolerance)
        found = dict(zip(buying, bought, strict=True))
    picking = [position for position in positions if position not in found]
    found.update(zip(picking, _option_purchases(game, prices, picking, tolerance), strict=True))
    return tuple(found[position] for position in positions)


def _option_purchases(
    game: Game, prices: Prices, positions: Sequence[int], tolerance: float
) -> tuple[Purchase, ...]:
    """Do as `purchases_at` does, for followers that pick an option."""
    seen = MappingProxyType(seen_prices(game, prices, tolerance))
    known_totals: dict[int, float] = {}
    with without_collections(len(positions)):
        responses = answers_of(game, positions, seen, "respond")
        if game.rules.rival_price:
            responses = list(_without_rivals(game, prices, positions, responses, tolerance))
        return tuple(
            _purchase(game.ids[position], game.demands[position], option, prices, known_totals)
            for position, option in zip(positions, responses, strict=True)
        )


def _without_rivals(
    game: Game,
    prices: Prices,
    positions: Sequence[int],
    responses: list[Option | None],
    tolerance: float,
) -> Iterator[Option | None]:
    """Yield the responses with rivals' prices in their costs, and only the leader's items."""
    rivals = game.rules.rival_price
    surcharges = Surcharges(rivals, rivals)
    all_prices = {**prices, **rivals}
    follower: Any
    for position, response in zip(positions, responses, strict=True):
        if response is None:
            yield None
            continue
        own = surcharges.option(checked_option(game.ids[position], response, all_prices, "chose"))
        if game.rules.serve_all and tolerance > 0 and not own.items:
            # A price of zero cannot be shown any lower, so a tie with a rival may fall either way.
            follower = game.followers[position]
            options = map(surcharges.option, follower.options())
            own = next((x for x in options if x.items and _total(x, prices) <= own.cost), own)
        yield own


def _total(option: Option, prices: Prices) -> float:
    """Return an option's cost with its prices, which is infinite if an item is not offered."""
    charged = charged_prices({item: prices[item] for item in option.items})
    return sum_without_dust(option.cost, sum(charged.values()))


def _purchase(
    name: str,
    demand: float,
    option: Option | None,
    prices: Mapping[str, Any],
    known_totals: dict[int, float],
) -> Purchase:
    """Check one follower's answer, and charge for it.

    `known_totals` has the price of each tuple of items that has passed the checks, by the tuple's
    `id`. Many followers share one tuple, which is then checked and summed only once. The purchase
    keeps the tuple alive, so no other can get its `id`.
    """
    if option is None:
        return Purchase(name, 0.0, (), 0.0)
    try:  # The fast path, for an answer that is valid and in plain types.
        cost, items = option
        is_plain = type(option) is Option and type(items) is tuple and math.isfinite(cost)
        if is_plain and id(items) not in known_totals and len(set(items)) == len(items):
            known_totals[id(items)] = sum(map(prices.__getitem__, items), 0.0)
    except (KeyError, TypeError, ValueError):
        is_plain = False
    if not is_plain or id(items) not in known_totals:
        cost, items = checked_option(name, option, prices, "chose")
        known_totals[id(items)] = sum(map(prices.__getitem__, items), 0.0)
    served = demand if items else 0.0
    paid = without_dust(demand * known_totals[id(items)])
    return Purchase(name, served, items, paid, float(cost))


def checked_option(name: str, option: Any, prices: Prices, verb: str) -> Option:
    """Return a follower's option in plain types, or raise a `FollowerError` that says what is off.

    The error reads "follower `name` `verb` ...", where the verb is such as "chose" or "lists".
    """
    opening = f"follower {name!r} {verb}"
    cost: object = option.cost if isinstance(option, Option) else None
    if not (isinstance(cost, Real) and math.isfinite(cost)):
        raise FollowerError(f"{opening} {shown(option)}, not a finite Option")
    if isinstance(option.items, str) or not isinstance(option.items, Iterable):
        raise FollowerError(f"{opening} {shown(option.items)}, not a tuple of items")
    items = tuple(option.items)
    for item in items:
        if not isinstance(item, str) or item not in prices:
            raise FollowerError(f"{opening} {shown(item)}, which is not an item of the game")
        if prices[item] is None:
            raise FollowerError(f"{opening} {shown(item)}, which is not offered")
    if len(set(items)) < len(items):
        raise FollowerError(f"{opening} an item twice in {shown(items)}")
    return Option(float(option.cost), items)
