"""Partition crossover: take the better of two price vectors in each part where they differ.

Source: Tinós, Whitley and Chicano, "Partition Crossover for Pseudo-Boolean Optimization", 2015.
They recombine bits. We recombine prices, and leave out options that no mix of the two can sell.

Link a follower to an item if the two prices of the item differ, and the item is in an option that
the follower might take under some mix of the two vectors. The *parts* are the connected components.
What a follower pays depends on one part alone, so each part can take its prices from whichever
parent earns more there. The child earns at least as much as both, in time linear in the table.
Two items are linked as well if a mix of their prices could break a relation.

In a large, sparse game there are many parts, and each parent is better in some of them.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from stackelberg.arrays import Floats, Ints
from stackelberg.tolerances import NOISE
from stackelberg_generic._annealing.relations import Relations, inseparable
from stackelberg_generic._annealing.walk import Pricing
from stackelberg_generic._menus.table import MenuTable, close_unsold, option_prices, owners_of

_SAME = 10 * NOISE
"""Costs and prices this close are equal, in units where the largest payment is about 1."""


def cross(table: MenuTable, relations: Relations, base: Pricing, other: Pricing) -> Pricing:
    """Return `base`, with the prices and choices of `other` in each part where those earn more."""
    follower_of_option = owners_of(table.first_option)
    option_of_entry = owners_of(table.first_entry)
    base_prices = _closed_if_free(table, relations, base)
    other_prices = _closed_if_free(table, relations, other)
    low = np.minimum(base_prices, other_prices)
    high = np.maximum(base_prices, other_prices)

    # An option might be taken if, at the low prices, it matches the best one at the high prices.
    totals_at_high = table.cost + option_prices(table, high)
    most_borne = np.minimum.reduceat(totals_at_high, table.first_option[:-1])
    possible = table.cost + option_prices(table, low) <= most_borne[follower_of_option] + _SAME
    differs = high > low + _SAME
    linking = possible[option_of_entry] & differs[table.item]
    part_of_follower, part_of_item = connected_parts(
        table,
        follower_of_option[option_of_entry[linking]],
        table.item[linking],
        inseparable(relations, base_prices, other_prices),
    )

    base_paid = option_prices(table, base_prices)[base.choices]
    other_paid = option_prices(table, other_prices)[other.choices]
    most_parts = len(part_of_follower) + len(part_of_item)
    gain = np.bincount(part_of_follower, table.demand * (other_paid - base_paid), most_parts)
    takes_other = gain > _SAME
    return Pricing(
        base.revenue + float(gain[takes_other].sum()),
        np.where(takes_other[part_of_item], other_prices, base_prices),
        np.where(takes_other[part_of_follower], other.choices, base.choices),
    )


def _closed_if_free(table: MenuTable, relations: Relations, pricing: Pricing) -> Floats:
    """Return the prices with the unsold items closed, except for those that are in a relation."""
    closed = close_unsold(table, pricing.prices, pricing.choices)
    return np.where(relations.is_related, pricing.prices, closed)


def connected_parts(
    table: MenuTable, followers: Ints, items: NDArray[np.int32], item_pairs: tuple[Ints, Ints]
) -> tuple[Ints, Ints]:
    """Return the part of every follower and every item.

    Each of `followers` is linked to its entry of `items`, and likewise the two arrays `item_pairs`.
    """
    first_item = len(table.demand)
    size = first_item + len(table.ceiling)
    tails = np.append(followers, first_item + item_pairs[0])
    heads = first_item + np.append(items, item_pairs[1])
    links = coo_array((np.ones(len(heads), np.bool_), (tails, heads)), (size, size))
    _, part = connected_components(links, directed=False)
    return part[:first_item], part[first_item:]
