"""Search a grid of prices for what a tiny game can earn, with no code from the product.

The prices that it finds keep the rules, so no true bound lies below what they earn.
"""

import math

import numpy as np

from soundness import exact
from soundness.allowed import TIGHT, AllowedPrices, broken_rule, limits_of, must_be_offered, tick_of

_POINTS = {1: 2000, 2: 120, 3: 28}
"""The prices of each item on a grid, by the number of items."""

_ZOOMS = 6
"""After the first grid, so many finer ones are laid around the best prices."""

_REACH = 24
"""The first grid ends this far above the lowest prices, on the scale of the game's money."""

_CONFIRMED = 50
"""At most so many of a grid's best points are tested against the rules in exact arithmetic."""


def units_of(game, buyer, prices):
    """What one unit of a follower's demand buys of the leader's items, at arrays of prices."""
    size = len(prices[game.items[0]])
    if buyer.formula:
        rivals = {item: np.full(size, price) for item, price in game.rules.rival_price.items()}
        units = buyer.formula(prices | rivals)
        return {item: units.get(item, np.zeros(size)) for item in game.items}
    menu = exact.menu_of(game, buyer.follower)
    totals = []
    for items, cost in menu.items():
        outlay = float(exact.outlay(game, items))
        gain = sum((prices[item] for item in items), np.zeros(size)) - outlay
        totals.append(float(cost) + outlay + gain * (1 - float(exact.TIE) / 2))
    taken = np.argmin(totals, axis=0)
    return {item: np.array([item in items for items in menu])[taken] for item in game.items}


def earned(case, prices):
    """The objective at arrays of prices, in which an item that is not offered is infinite."""
    game = case.game
    total = 0.0
    for buyer, demand in zip(case.buyers, game.demands, strict=True):
        for item, units in units_of(game, buyer, prices).items():
            gain = prices[item] - float(exact.outlay(game, [item]))
            total = total + demand * units * np.where(np.isinf(gain), 0.0, gain)
    return total


def best_on_grid(case):
    """Return the most that any prices on the grids earn, and those prices."""
    game = case.game
    points = _POINTS[len(game.items)]
    lowest = AllowedPrices(game.items, game.rules, spread=math.ceil(_REACH * case.scale)).lowest()
    width = _REACH * case.scale
    starts = {item: float(price) for item, price in lowest.items()}
    best = (-math.inf, starts)
    for _ in range(1 + _ZOOMS):
        axes = [_axis(game.rules, item, starts[item], width, points) for item in game.items]
        best = max(best, _best_of(case, axes), key=lambda found: found[0])
        width *= 4 / points
        for item, price in best[1].items():
            if price is not None:
                starts[item] = price - width / 2
    return best


def _axis(rules, item, start, width, points):
    """An item's allowed prices in a range, its limits, and infinity if it may be withdrawn."""
    lowest, highest = map(float, limits_of(rules, item))
    prices = np.linspace(max(start, lowest), min(start + width, highest), points)
    if tick := float(tick_of(rules)):
        ending = rules.ending.get(item, 0.0)
        ticks = np.floor((prices - ending) / tick)
        prices = np.unique([ticks, ticks + 1]) * tick + ending
    prices = prices[(prices >= lowest * (1 - 1e-14)) & (prices <= highest * (1 + 1e-14))]
    return prices if must_be_offered(rules, item) else np.append(prices, math.inf)


def _best_of(case, axes):
    rules = case.game.rules
    prices = dict(zip(case.game.items, (x.ravel() for x in np.meshgrid(*axes)), strict=True))
    kept = _meet_relations(rules, prices)
    prices = {item: column[kept] for item, column in prices.items()}
    values = earned(case, prices)
    for at in np.argsort(-values)[:_CONFIRMED]:
        point = {item: float(x[at]) if x[at] < math.inf else None for item, x in prices.items()}
        if not broken_rule(rules, point, TIGHT):
            return float(values[at]), point
    return -math.inf, {}


def _meet_relations(rules, prices):
    """Move prices in place onto the relations that they break. Say which lists are then allowed."""
    nearest = {"at most": np.minimum, "at least": np.maximum, "equal": lambda _, limit: limit}

    def mended(relation):
        limit = relation.times * prices[relation.other] + relation.plus
        return nearest[relation.relation](prices[relation.item], limit)

    for relation in 2 * rules.relations:
        prices[relation.item] = mended(relation)
    kept = np.ones(len(next(iter(prices.values()))), bool)
    for relation in rules.relations:
        kept &= np.isclose(prices[relation.item], mended(relation), rtol=1e-13, atol=0)
        price = prices[relation.item]
        lowest, highest = map(float, limits_of(rules, relation.item))
        kept &= (price >= lowest * (1 - 1e-14)) & (price <= highest * (1 + 1e-14))
        if tick := float(tick_of(rules)):
            ticks = (price - rules.ending.get(relation.item, 0.0)) / tick
            kept &= np.abs(ticks - ticks.round()) < 1e-9
    return kept
