"""Find how far one price can move, with the others unchanged, before it breaks a rule."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby

from stackelberg._model.game import Game
from stackelberg._model.outcome import Outcome, sales
from stackelberg.plots._breakpoints import Buyer


def allowed_range(
    item: str, game: Game, outcome: Outcome, buyers: Sequence[Buyer]
) -> tuple[float, float]:
    """Return the lowest and the highest price of the item. Ticks may forbid some in between.

    Args:
        item: The item whose price moves.
        game: The game.
        outcome: The other prices, and the purchases from which the move starts.
        buyers: The item's buyers, by rising breakpoint.
    """
    ranges = [(game.rules.lowest(item), game.rules.highest(item))]
    ranges += _by_relations(item, game, outcome)
    if game.rules.serve_all:
        first_lost = (buyer.breakpoint for buyer in buyers if not buyer.items_beyond)
        ranges.append((0.0, next(first_lost, math.inf)))
    if game.rules.capacities:
        ranges.append(_by_capacities(item, game, outcome, buyers))
    return max(lowest for lowest, _ in ranges), min(highest for _, highest in ranges)


def _by_relations(item: str, game: Game, outcome: Outcome) -> list[tuple[float, float]]:
    """Return the range that each relation leaves the item, given the other item's price."""
    ranges = []
    for relation in game.rules.relations:
        own_price = outcome.prices.get(relation.item)
        other_price = outcome.prices.get(relation.other)
        if relation.item == item and other_price is not None:
            limit = relation.times * other_price + relation.plus
            is_floor = relation.relation == "at least"
        elif relation.other == item and own_price is not None:
            limit = (own_price - relation.plus) / relation.times
            is_floor = relation.relation == "at most"
        else:
            continue
        if relation.relation == "equal":
            ranges.append((limit, limit))
        elif is_floor:
            ranges.append((limit, math.inf))
        else:
            ranges.append((0.0, limit))
    return ranges


def _by_capacities(
    item: str, game: Game, outcome: Outcome, buyers: Sequence[Buyer]
) -> tuple[float, float]:
    """Return the range around the item's price in which no switch of buyers overloads an item."""
    price = outcome.prices.get(item)
    if price is None:
        price = math.inf
    loads = {sold.item: sold.demand for sold in sales(outcome)}
    room = {name: capacity - loads[name] for name, capacity in game.rules.capacities.items()}
    coming = [
        buyer._replace(items=buyer.items_beyond, items_beyond=buyer.items)
        for buyer in reversed(buyers)
        if buyer.breakpoint < price
    ]
    going = [buyer for buyer in buyers if buyer.breakpoint >= price]
    return _first_overload(coming, room, 0.0), _first_overload(going, room, math.inf)


def _first_overload(switching: Iterable[Buyer], room: dict[str, float], otherwise: float) -> float:
    """Move each buyer in turn to its `items_beyond`, and return the breakpoint that overloads."""
    room = dict(room)
    for price, together in groupby(switching, key=lambda buyer: buyer.breakpoint):
        loaded = set()
        for buyer in together:
            for item in room.keys() & buyer.items:
                room[item] += buyer.demand
            for item in room.keys() & buyer.items_beyond:
                room[item] -= buyer.demand
                loaded.add(item)
        if any(room[item] < 0 for item in loaded):
            return float(price)
    return otherwise
