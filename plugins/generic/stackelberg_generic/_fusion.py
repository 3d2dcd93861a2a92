"""Take the better of two price lists in each part of a game where they differ.

In a large, sparse game, one round does better in some places and worse in others. Two items are in
one part if both prices differ, and some follower could be moved by either. Parts do not affect
each other, so the fused prices earn at least as much as both lists.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from stackelberg_generic._annealing import Pricing
from stackelberg_generic._market import sold_only
from stackelberg_generic._table import Floats, Table

_SAME = 1e-11


def fuse(table: Table, one: Pricing, other: Pricing) -> Pricing:
    followers, options = len(table.weight), len(table.cost)
    owner = np.repeat(np.arange(followers), np.diff(table.first))
    holder = np.repeat(np.arange(options), np.diff(table.start))

    def paid(prices: Floats) -> Floats:
        return np.bincount(holder, prices[table.item], options).astype(np.float64)

    first, second = sold_only(table, one), sold_only(table, other)
    low, high = np.minimum(first, second), np.maximum(first, second)
    worst_case = np.minimum.reduceat(table.cost + paid(high), table.first[:-1])
    possible = table.cost + paid(low) <= worst_case[owner] + _SAME
    links = possible[holder] & (high > low + _SAME)[table.item]
    ends = owner[holder[links]], followers + table.item[links]
    size = followers + len(low)
    _, part = connected_components(coo_array((links[links], ends), (size, size)), directed=False)
    gains = table.weight * (paid(second)[other.choices] - paid(first)[one.choices])
    gain = np.bincount(part[:followers], gains, size)
    switched = (gain > _SAME)[part]
    return Pricing(
        one.revenue + float(gain[gain > _SAME].sum()),
        np.where(switched[followers:], second, first),
        np.where(switched[:followers], other.choices, one.choices),
    )
