"""Take the better of two price lists in each part of a game where they differ.

In a large, sparse game, one round does better in some places and worse in others. Two items are in
one part if both prices differ, and some follower could be moved by either. Parts do not affect
each other, so the fused prices earn at least as much as both lists.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from stackelberg.tolerances import NOISE
from stackelberg_generic._annealing import Pricing
from stackelberg_generic._market import sold_only
from stackelberg_generic._table import Ints, Table, owners_of, paid_for

_SAME = 10 * NOISE
"""Costs and prices this close are equal, in units where the largest margin is about 1."""


def fuse(table: Table, one: Pricing, other: Pricing) -> Pricing:
    owner, holder = owners_of(table.first), owners_of(table.start)
    first, second = sold_only(table, one), sold_only(table, other)
    low, high = np.minimum(first, second), np.maximum(first, second)
    worst_case = np.minimum.reduceat(table.cost + paid_for(table, high), table.first[:-1])
    possible = table.cost + paid_for(table, low) <= worst_case[owner] + _SAME
    links = possible[holder] & (high > low + _SAME)[table.item]
    of_follower, of_item = parts_of(table, owner[holder[links]], table.item[links])
    rises = paid_for(table, second)[other.choices] - paid_for(table, first)[one.choices]
    gain = np.bincount(of_follower, table.weight * rises, len(of_follower) + len(of_item))
    better = gain > _SAME
    return Pricing(
        one.revenue + float(gain[better].sum()),
        np.where(better[of_item], second, first),
        np.where(better[of_follower], other.choices, one.choices),
    )


def parts_of(table: Table, followers: Ints, items: NDArray[np.int32]) -> tuple[Ints, Ints]:
    """Link these followers and items in pairs. Return the part of every follower and every item."""
    count = len(table.weight)
    size = count + len(table.ceiling)
    links = coo_array((np.ones(len(items), np.bool_), (followers, count + items)), (size, size))
    _, part = connected_components(links, directed=False)
    return part[:count], part[count:]
