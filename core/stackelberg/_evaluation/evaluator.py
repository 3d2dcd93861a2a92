"""The evaluator: let the followers respond to prices, and add up what they pay.

The game is the optimistic bilevel problem, in which ties go to the leader. A follower need not
know that. It is shown every price lowered by the share `tolerances.TIE`, which makes the option
that pays most the strictly cheapest of those that tie. It is then charged the real prices.
Payments and their sum are cleared of floating-point dust, so three units at 0.1 pay 0.3.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from types import MappingProxyType
from typing import Any

import attrs

from stackelberg._base.errors import FollowerError, UnprovenResponseError, one_line, shown, unknown
from stackelberg._base.garbage_collection import without_collections
from stackelberg._base.numbers import LARGEST, amount, without_dust
from stackelberg._evaluation.allocation import Allocation
from stackelberg._model.follower import Option
from stackelberg._model.game import Game
from stackelberg._model.outcome import Evaluation, Prices, Purchase, Winners
from stackelberg.tolerances import TIE


def evaluate(
    game: Game, prices: Mapping[str, float | None], winners: Winners | None = None
) -> Evaluation:
    """Let every follower respond to prices, and add up what they pay.

    A follower who is indifferent takes the option that pays the leader most.

    Args:
        game: The game.
        prices: The price of each item. One that is None, infinite or missing is not offered.
        winners: Under capacities, the units and the items of each follower that is served, by its
            id. By default the winners that earn the most are found.

    Returns:
        The revenue and every purchase. If the prices or the winners break a rule of the game, its
        `violation` says how.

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
    if game.rules.limits_prices:
        for item, price in evaluation.prices.items():
            if violation := game.rules._violation(item, price):
                return attrs.evolve(evaluation, violation=violation)
    return evaluation


def evaluate_responses(game: Game, prices: Prices) -> Evaluation:
    """Evaluate the followers' free choices. Capacities and limits on prices are ignored."""
    checked = checked_prices(game, prices)
    purchases = purchases_at(game, checked, range(len(game.followers)))
    return Evaluation(
        _revenue(purchases), checked, purchases, _serve_all_violation(game, purchases)
    )


def _evaluate_winners(game: Game, prices: Prices, winners: Winners | None) -> Evaluation:
    """Evaluate a game with capacities, in which the leader picks who is served."""
    checked = checked_prices(game, prices)
    allocation = Allocation(game, charged_prices(checked), TIE)
    if winners is None:
        sales, violation = allocation.best()
    else:
        sales, violation = allocation.check(winners)
    purchases = []
    for position, (name, outside) in enumerate(zip(game.ids, allocation.outside, strict=True)):
        units, option, price = sales.get(position, (0.0, outside, 0.0))
        paid = without_dust(units * price)
        purchases.append(Purchase(name, units, tuple(option.items), paid, option.cost))
    return Evaluation(_revenue(purchases), checked, tuple(purchases), violation)


def _revenue(purchases: Iterable[Purchase]) -> float:
    return without_dust(math.fsum(purchase.paid for purchase in purchases))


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


def charged_prices(prices: Prices, share: float = 1.0) -> dict[str, float]:
    """Return a share of each price as followers take it: infinite for an item not offered."""
    return {item: math.inf if price is None else price * share for item, price in prices.items()}


def purchases_at(
    game: Game, prices: Prices, positions: Sequence[int], tolerance: float = TIE
) -> tuple[Purchase, ...]:
    """Return what some followers buy if no capacity holds them back.

    Args:
        game: The game.
        prices: Prices from `checked_prices`.
        positions: The followers to ask.
        tolerance: The share by which the prices seem lower to them. If it is negative, ties fall
            against the leader.
    """
    seen = MappingProxyType(charged_prices(prices, 1 - tolerance))
    known_totals: dict[int, float] = {}
    with without_collections(len(positions)):
        responses = _responses(game, positions, seen)
        return tuple(
            _purchase(game.ids[position], game.demands[position], option, prices, known_totals)
            for position, option in zip(positions, responses, strict=True)
        )


def _responses(
    game: Game, positions: Sequence[int], prices: Mapping[str, float]
) -> list[Option | None]:
    """Ask these followers for their options. A class with `respond_all` is asked once for all."""
    followers = [game.followers[position] for position in positions]
    by_class = defaultdict[type, list[int]](list)
    for index, follower in enumerate(followers):
        by_class[type(follower)].append(index)
    responses: list[Option | None] = [None] * len(positions)
    for cls, indices in by_class.items():
        respond_all = getattr(cls, "respond_all", None)
        asked = indices[0]  # The follower whom an error names. The loop below moves it on.
        try:
            if respond_all:
                answers = respond_all([followers[index] for index in indices], prices)
                for index, answer in zip(indices, answers, strict=True):
                    responses[index] = answer
            else:
                for asked in indices:
                    responses[asked] = followers[asked].respond(prices)
        except MemoryError:
            raise
        except Exception as error:
            culprit = f"follower {game.ids[positions[asked]]!r}"
            if respond_all:
                culprit = f"{cls.__name__}.respond_all, for {culprit},"
            if isinstance(error, UnprovenResponseError):
                reason = " ".join(str(error).split()) or "it could not prove its best response"
                raise UnprovenResponseError(f"{culprit} gave up: {reason}") from error
            raise FollowerError(f"{culprit} failed: {one_line(error)}") from error
    return responses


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
