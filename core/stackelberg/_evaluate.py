"""The evaluator: the only source of a reported revenue."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from stackelberg._errors import FollowerError, shown, unknown
from stackelberg._follower import Follower, Option
from stackelberg._game import Game
from stackelberg._numbers import LARGEST, amount
from stackelberg._winners import Allocation, Winners

TIE_TOLERANCE = 1e-9
"""Followers choose as if every price were lower by this share, so ties go to the leader."""


class Purchase(NamedTuple):
    """What one follower does at given prices."""

    id: str
    served: float
    """The demand that buys from the leader."""
    items: tuple[str, ...]
    paid: float
    """What all of that demand pays together."""
    cost: float | None = None
    """What each unit of demand bears besides prices; None if no option is open to it."""


@attrs.frozen
class Evaluation:
    """The outcome of one price list. A price of None means that the item is not offered."""

    revenue: float
    prices: dict[str, float | None] = attrs.field(repr=False)
    followers: tuple[Purchase, ...] = attrs.field(repr=False)
    violation: str | None = None
    """How the prices break the game's rules. If they do, the revenue cannot be had."""


def evaluate(
    game: Game, prices: Mapping[str, float | None], winners: Winners | None = None
) -> Evaluation:
    """Let every follower respond to `prices`, and add up what they pay.

    An item is not offered if its price is None, infinite or missing. Where there are capacities,
    `winners` maps the id of each follower that is served to its units and its items. Without it,
    the winners that earn the most are found.
    """
    if not game.rules.capacities:
        return unrationed(game, prices)
    listed = checked_prices(game, prices)
    allocation = Allocation(game, _charged(listed), TIE_TOLERANCE)
    sales, violation = allocation.best() if winners is None else allocation.check(winners)
    purchases = []
    for position, (name, fallback) in enumerate(zip(game.ids, allocation.fallbacks, strict=True)):
        units, option, price = sales.get(position, (0.0, fallback, 0.0))
        purchases.append(Purchase(name, units, tuple(option.items), units * price, option.cost))
    revenue = math.fsum(purchase.paid for purchase in purchases)
    return Evaluation(revenue, listed, tuple(purchases), violation)


def unrationed(game: Game, prices: Mapping[str, float | None]) -> Evaluation:
    """The evaluation with any capacities ignored."""
    listed = checked_prices(game, prices)
    seen = _charged(listed, 1 - TIE_TOLERANCE)
    totals: dict[int, float] = {}
    responses = _responses(game.followers, seen)
    purchases = tuple(
        _purchase(name, demand, option, listed, totals)
        for name, demand, option in zip(game.ids, game.demands, responses, strict=True)
    )
    revenue = math.fsum(purchase.paid for purchase in purchases)
    return Evaluation(revenue, listed, purchases, _unserved(game, purchases))


def _charged(listed: Mapping[str, float | None], share: float = 1.0) -> dict[str, float]:
    return {item: math.inf if price is None else price * share for item, price in listed.items()}


def _unserved(game: Game, purchases: Sequence[Purchase]) -> str | None:
    if not game.rules.serve_all:
        return None
    pairs = zip(purchases, game.demands, strict=True)
    lost = [purchase.id for purchase, demand in pairs if demand and not purchase.items]
    others = f" ({len(lost)} followers in all)" if len(lost) > 1 else ""
    return f"follower {lost[0]!r} must be served, but buys nothing{others}" if lost else None


def checked_prices(game: Game, prices: Mapping[str, float | None]) -> dict[str, float | None]:
    """Return a valid price, or None, for every item in the game's order."""
    listed = dict(prices)
    if tuple(listed) != game.items:  # A million look-ups cost more than a follower's response.
        listed = dict.fromkeys(game.items) | listed
        if len(listed) > len(game.items):
            raise unknown("item", list(listed)[len(game.items)], game.items)
    for item, price in listed.items():
        if price is not None and not (type(price) is float and 0 <= price <= LARGEST):
            listed[item] = None if price == math.inf else amount(price, f"the price of {item!r}")
    return listed


def _responses(followers: Sequence[Follower], prices: Mapping[str, float]) -> list[Option | None]:
    kinds: dict[type, list[int]] = defaultdict(list)
    for position, follower in enumerate(followers):
        kinds[type(follower)].append(position)
    responses: list[Option | None] = [None] * len(followers)
    for kind, positions in kinds.items():
        group = [followers[position] for position in positions]
        if respond_all := getattr(kind, "respond_all", None):
            answers = respond_all(group, prices)
        else:
            answers = [follower.respond(prices) for follower in group]
        for position, answer in zip(positions, answers, strict=True):
            responses[position] = answer
    return responses


def _purchase(
    name: str,
    demand: float,
    option: Option | None,
    prices: Mapping[str, Any],
    totals: dict[int, float],
) -> Purchase:
    """`totals` has the price of each tuple of items seen so far, as followers may share one."""
    if option is None:
        return Purchase(name, 0.0, (), 0.0)
    if not isinstance(option, Option) or not math.isfinite(option.cost):
        raise FollowerError(f"follower {name!r} gave {shown(option)}, not a finite Option")
    items = tuple(option.items)
    if id(items) not in totals:
        try:
            totals[id(items)] = sum(map(prices.__getitem__, items), 0.0)
        except (KeyError, TypeError):
            item = next(x for x in items if not isinstance(x, str) or prices.get(x) is None)
            fault = "not offered" if item in list(prices) else "not an item of the game"
            raise FollowerError(
                f"follower {name!r} chose {shown(item)}, which is {fault}"
            ) from None
        if len(set(items)) < len(items):
            raise FollowerError(f"follower {name!r} chose an item twice in {shown(items)}")
    return Purchase(name, demand if items else 0.0, items, demand * totals[id(items)], option.cost)
