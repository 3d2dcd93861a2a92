"""Join all menus in flat arrays, and compute on those with NumPy.

Followers own segments of options, and options own segments of entries, as the rows of a compressed
sparse matrix do. An array named `first_...` says where each segment begins, and ends with the
total.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stackelberg.arrays import Floats, Ints
from stackelberg.menus import Menu
from stackelberg_generic._menus.units import Units


class MenuTable(NamedTuple):
    """The menus of some followers, in `Units`. Pass it through `pack` before a kernel gets it."""

    first_option: Ints
    """By follower. Its first option is its outside option."""
    cost: Floats
    """By option: its fixed cost above that of the follower's cheapest."""
    first_entry: Ints
    """By option."""
    item: NDArray[np.int32]
    """By entry: the item's position in `Game.items`."""
    demand: Floats
    """By follower."""
    floor: Floats
    """By item: the lowest price to try."""
    ceiling: Floats
    """By item: a price that need never be exceeded.

    The table has no relations between prices. The floors keep them, and so do the ceilings.
    """
    penalty: float = 0.0
    """The revenue lost for each follower who takes no item, where all must be served."""
    tick: float = 0.0
    """Unless it is zero, every price and ceiling is a whole multiple of it above its floor."""


def tabulate(
    menus: Sequence[Menu], demands: Sequence[float], units: Units, serve_all: bool = False
) -> MenuTable:
    """Join menus, none of which may be empty. Follower f of the table has the menu `menus[f]`."""
    lengths = [len(menu.costs) for menu in menus]
    first_option = starts_of(lengths)
    costs = np.concatenate([menu.costs for menu in menus])
    costs -= np.repeat(np.minimum.reduceat(costs, first_option[:-1]), lengths)
    items = np.concatenate([menu.items for menu in menus], dtype=np.int32)
    highest_limit = np.zeros(len(units.game.items))
    np.maximum.at(highest_limit, items, joined_limits(menus))
    floor, ceiling = units.price_range(highest_limit / units.money)
    return MenuTable(
        first_option=first_option,
        cost=costs / units.money,
        first_entry=starts_of(np.concatenate([menu.sizes for menu in menus])),
        item=items,
        demand=np.array(demands) / units.demand,
        floor=floor,
        ceiling=ceiling,
        # In the units of `Units.of` no follower brings more than 1, so this outweighs all revenue.
        penalty=2.0 * len(menus) if serve_all else 0.0,
        tick=units.tick,
    )


def joined_limits(menus: Sequence[Menu]) -> Floats:
    """Return `Menu.limits` for each entry of the table of these menus, in the game's money."""
    return np.concatenate([menu.limits for menu in menus])


def outside_costs(table: MenuTable) -> Floats:
    """Return the cost of each follower's outside option. No unit of its demand pays more."""
    return table.cost[table.first_option[:-1]]


def nearest_allowed(table: MenuTable, prices: Floats) -> Floats:
    """Return the nearest prices that are whole ticks above the floors, up to the ceilings.

    They may break relations, unless `prices` keep all rules but for being above some ceilings.
    """
    if table.tick:
        prices = table.floor + np.rint((prices - table.floor) / table.tick) * table.tick
    return np.clip(prices, table.floor, table.ceiling)


def option_prices(table: MenuTable, prices: Floats) -> Floats:
    """Return, for each option, the sum of the prices of its items."""
    sums = np.bincount(owners_of(table.first_entry), prices[table.item], len(table.cost))
    return sums.astype(np.float64)  # With no entries at all, NumPy returns whole numbers.


def items_in(table: MenuTable, options: Ints) -> NDArray[np.int32]:
    """Return the items of these options, one option after another."""
    return table.item[spans(table.first_entry, options)]


def close_unsold(table: MenuTable, prices: Floats, choices: Ints) -> Floats:
    """Return prices that are infinite for the items in no chosen option. No choice changes.

    Under relations, `Units.price_list` gives those the highest prices that the sold ones allow.
    """
    sold = items_in(table, choices)
    closed = np.full(len(table.ceiling), np.inf)
    closed[sold] = prices[sold]
    return closed


def option_of_entries(menu: Menu) -> Ints:
    """Return the option that each entry of a single menu belongs to."""
    return owners_of(starts_of(menu.sizes))


def starts_of(lengths: ArrayLike) -> Ints:
    """Return the starts of segments this long, and the total: [2, 0, 1] gives [0, 2, 2, 3]."""
    return np.append(0, np.cumsum(lengths))


def owners_of(first: Ints) -> Ints:
    """Return the segment that each element lies in: [0, 2, 2, 3] gives [0, 0, 2]."""
    return np.repeat(np.arange(len(first) - 1), np.diff(first))


def lengths_of(first: Ints, segments: Ints) -> Ints:
    """Return the lengths of these segments."""
    return first[segments + 1] - first[segments]


def spans(first: Ints, segments: Ints) -> Ints:
    """Return the elements of these segments: [2, 0] of [0, 2, 2, 3] give [2, 0, 1]."""
    lengths = lengths_of(first, segments)
    shifts = np.repeat(first[segments + 1] - np.cumsum(lengths), lengths)
    return np.arange(len(shifts)) + shifts
