"""Hold the relations between prices by position in a layout, and fit arrays of prices to them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stackelberg import Game
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.plugins import PriceRules
from stackelberg_highway._model.layout import Layout


class Relations(NamedTuple):
    """The rows `price[item[r]] <= times[r] * price[other[r]] + plus[r]`, over segments."""

    item: Ints
    other: Ints
    times: Floats
    plus: Floats

    first: Ints
    rows: Ints
    """Segment `s` is on either side of the rows `rows[first[s]:first[s + 1]]`."""
    rate: Floats
    """For each segment, the ticks in a step that keeps its equalities, if there is a tick."""

    def related(self) -> Flags:
        """Return for each segment whether it is in some relation."""
        return np.diff(self.first) > 0


def relations_of(rules: PriceRules, items: Sequence[str], layout: Layout) -> Relations:
    """Return the relations among a game's items, which may be none."""
    position = np.array([layout.position.get(item, -1) for item in items], np.int64)
    item = position[rules.item]
    other = position[rules.other]
    rate = np.ones(len(layout.order))
    rate[item] = rules.rate[rules.item]  # Both sides of an equality are the item of a row.

    sides = np.concatenate([item, other])
    row_of_side = np.tile(np.arange(len(item)), 2)
    first = np.append(0, np.cumsum(np.bincount(sides, minlength=len(layout.order))))
    rows = row_of_side[np.argsort(sides, kind="stable")]
    return Relations(item, other, rules.times.copy(), rules.plus.copy(), first, rows, rate)


def lifted_to_relations(game: Game, layout: Layout, prices: Floats) -> Floats:
    """Raise prices that each keep their own rules, as little as the relations need."""
    if not game.rules.relations:
        return prices
    fitted = game.fit(dict(zip(layout.order, prices.tolist(), strict=True)), upward=True)
    listed = (fitted[segment] for segment in layout.order)
    return np.array([math.inf if price is None else price for price in listed])
