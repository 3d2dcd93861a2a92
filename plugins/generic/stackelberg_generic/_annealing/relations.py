"""Hold the relations between prices in the form that the search needs.

Items that equalities tie together are a *group*. It moves as one, each member at its own *rate*, so
no move can break an equality. An item with no equality is a group by itself, with a rate of 1.

Every relation is also a *row*, and an equality is two:

    price[item] <= times * price[other] + plus.

Its *slack* is the right side less the left. A row within one group holds at the group's floors and
at its ceilings, and so everywhere between. Only rows between two groups can end a move.
"""

from typing import NamedTuple

import numpy as np

from stackelberg import plugins
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import subroutine
from stackelberg.tolerances import NOISE
from stackelberg_generic._menus.table import spans, starts_of
from stackelberg_generic._menus.units import Units
from stackelberg_generic._packed.groups import pack

_ROUNDING_ROOM = 10 * NOISE
"""Rounding may break a row by this much, in units where the largest payment is about 1."""


class Relations(NamedTuple):
    """The rows and groups of a table's items, in its units. A game may have no rows."""

    # By row.
    item: Ints
    other: Ints
    times: Floats
    plus: Floats

    # By item.
    group: Ints
    rate: Floats
    """Under a tick it is a whole number. Otherwise the largest of each group is 1."""
    is_related: Flags
    """Whether the item is in any row."""

    first_in_group: Ints
    grouped: Ints
    """Group g has the items `grouped[first_in_group[g]:first_in_group[g + 1]]`."""
    first_row: Ints
    rows: Ints
    """The rows between item i and other groups are `rows[first_row[i]:first_row[i + 1]]`."""


def relations_of(units: Units) -> Relations:
    """Return the relations of the game that `units` measure, packed."""
    if "relations" not in units.game.rules.names:
        return no_relations(len(units.game.items))
    rules = plugins.price_rules(units.game)
    rate = rules.rate
    if not units.tick:
        largest = np.zeros(len(rate))
        np.maximum.at(largest, rules.group, rate)
        rate = rate / largest[rules.group]
    plus = rules.plus / units.money
    return _indexed(rules.item, rules.other, rules.times, plus, rules.group, rate)


def no_relations(items: int) -> Relations:
    """Return the packed relations of so many items that are all free of each other."""
    nobody = np.zeros(0, np.int64)
    nothing = np.zeros(0)
    each = np.arange(items + 1)
    relations = Relations(
        item=nobody,
        other=nobody,
        times=nothing,
        plus=nothing,
        group=each[:-1],
        rate=np.ones(items),
        is_related=np.zeros(items, np.bool_),
        first_in_group=each,
        grouped=each[:-1],
        first_row=np.zeros(items + 1, np.int64),
        rows=nobody,
    )
    return pack(relations)


def among(relations: Relations, items: Ints) -> Relations:
    """Return the packed relations among these items, which are numbered anew in their order.

    The groups are numbered in the order of their first items.
    """
    if not len(relations.item):
        return no_relations(len(items))
    position = np.full(len(relations.group), -1)
    position[items] = np.arange(len(items))
    item = position[relations.item]
    other = position[relations.other]
    kept = (item >= 0) & (other >= 0)
    _, first_item, old_rank = np.unique(
        relations.group[items], return_index=True, return_inverse=True
    )
    _, group = np.unique(first_item[old_rank], return_inverse=True)
    times = relations.times[kept]
    plus = relations.plus[kept]
    return _indexed(item[kept], other[kept], times, plus, group, relations.rate[items])


def group_count(relations: Relations) -> int:
    """Return the number of groups."""
    return len(relations.first_in_group) - 1


def with_partners(relations: Relations, items: Ints) -> Ints:
    """Return `items` in their order, followed by those that share a row between groups."""
    if not len(relations.rows):
        return items
    rows = relations.rows[spans(relations.first_row, items)]
    partners = np.append(relations.item[rows], relations.other[rows])
    return np.append(items, np.setdiff1d(partners, items))


def keeps(relations: Relations, prices: Floats) -> bool:
    """Say whether these prices keep every row."""
    return not _broken(relations, prices[relations.item], prices[relations.other]).any()


def inseparable(relations: Relations, one: Floats, another: Floats) -> tuple[Ints, Ints]:
    """Return the two items of each row that could break if they took prices from different vectors.

    Both vectors must keep the rows.
    """
    highest = np.maximum(one[relations.item], another[relations.item])
    lowest = np.minimum(one[relations.other], another[relations.other])
    breaks = _broken(relations, highest, lowest)
    return relations.item[breaks], relations.other[breaks]


@subroutine
def slack(relations: Relations, prices: Floats, row: int) -> float:
    """Return the slack of a row. Where rounding has left it just below zero, it is zero."""
    most = relations.times[row] * prices[relations.other[row]] + relations.plus[row]
    room: float = most - prices[relations.item[row]]
    return max(0.0, room)


def _broken(relations: Relations, item_prices: Floats, other_prices: Floats) -> Flags:
    """Mark the rows that do not hold, given the two prices of each."""
    return item_prices > relations.times * other_prices + relations.plus + _ROUNDING_ROOM


def _indexed(
    item: Ints, other: Ints, times: Floats, plus: Floats, group: Ints, rate: Floats
) -> Relations:
    """Index the items by group and the rows by item, and pack them."""
    items = len(group)
    between_groups = np.flatnonzero(group[item] != group[other])
    ends = np.append(item[between_groups], other[between_groups])
    relations = Relations(
        item=item,
        other=other,
        times=times,
        plus=plus,
        group=group,
        rate=rate,
        is_related=np.bincount(np.append(item, other), minlength=items) > 0,
        first_in_group=starts_of(np.bincount(group)),
        grouped=np.argsort(group, kind="stable"),
        first_row=starts_of(np.bincount(ends, minlength=items)),
        rows=np.tile(between_groups, 2)[np.argsort(ends, kind="stable")],
    )
    return pack(relations)
