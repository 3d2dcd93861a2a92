"""Directions that keep ties: the edges of the simplex method, held sparse and inexactly.

The method is our own. Good prices leave many followers on ties, and moving one price alone breaks
several of them. So the search keeps as many directions as there are items. At first each moves one.

A tie between the options a and b is a hyperplane in the space of prices. The *drift* of a direction
is how fast it leaves that plane: its rates summed over the items of a, less those over b.
When a move along d ends on a tie, every other direction e becomes

    e - (drift of e / drift of d) d,

which has no drift. This is a pivot of the simplex method. After some moves, each direction gives up
one tie and keeps the rest.

A direction is left as it was if it would come to move too many items, or if the two drifts differ
too much in size. That only makes it less useful, since a line search is exact along any direction.

Under `relations`, what this module calls an item of a direction is a whole group, so no pivot can
break an equality. A row that ends a move is a hyperplane too, and is kept like any other tie.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import subroutine
from stackelberg_generic._annealing.line_search import AT_LIMIT, AT_RELATION, Direction
from stackelberg_generic._annealing.relations import Relations
from stackelberg_generic._menus.lookups import span
from stackelberg_generic._menus.table import MenuTable
from stackelberg_generic._packed.groups import pack

_WIDTH = 24
"""The most items that a direction moves. Set by trial."""

_LARGEST_FACTOR = 16.0
"""The largest ratio of two drifts, either way round, that is pivoted on. Set by trial."""

_ZERO = 1e-7
"""A smaller rate is what rounding leaves of zero."""


class Directions(NamedTuple):
    """A sparse square matrix, which can be read by direction and by item.

    A *cell* holds one item and its rate. Direction d has `size[d]` cells, from `d * _WIDTH` on. The
    cells of each item are also linked in a ring. The ring of item i has an empty head cell, with
    the number `len(item) + i`.
    """

    size: Ints
    item: Ints
    rate: Floats
    following: Ints
    preceding: Ints
    """By cell, heads included: its two neighbours in its ring."""

    # The working memory of a pivot.
    drift: Floats
    """By direction. Zero between pivots."""
    drifting: Ints
    """Lists the directions that may have a drift, some of them more than once."""
    sum_rate: Floats
    """By item: the direction that is being built, or before that its weight in an option. Zero
    between pivots."""
    sum_items: Ints
    """Lists the items of that direction."""


def new_directions(items: int) -> Directions:
    """Return room for the directions. They are undefined until `reset`."""
    cells = items * _WIDTH
    following, preceding = np.empty((2, cells + items), np.int64)
    directions = Directions(
        size=np.empty(items, np.int64),
        item=np.empty(cells, np.int64),
        rate=np.empty(cells),
        following=following,
        preceding=preceding,
        drift=np.zeros(items),
        drifting=np.empty(2 * cells, np.int64),
        sum_rate=np.zeros(items),
        sum_items=np.empty(2 * _WIDTH, np.int64),
    )
    return pack(directions)


@subroutine
def reset(directions: Directions) -> None:
    """Let direction i move item i alone."""
    for item in range(len(directions.size)):
        head = _head(directions, item)
        directions.following[head] = directions.preceding[head] = head
        directions.size[item] = 0
        _append(directions, item, item, 1.0)


@subroutine
def direction_of(directions: Directions, index: int) -> Direction:
    """Return a view of one direction."""
    first = index * _WIDTH
    end = first + directions.size[index]
    return Direction(directions.item[first:end], directions.rate[first:end])


@subroutine
def keep_tie(
    table: MenuTable,
    relations: Relations,
    directions: Directions,
    taken: int,
    before: int,
    after: int,
) -> int:
    """Make all directions but `taken` keep the options `before` and `after` tied. Return the work.

    If `before` is `AT_LIMIT`, they keep the price of the item `after`. If it is `AT_RELATION`, they
    keep the slack of the row `after`.
    """
    if before == AT_LIMIT:
        drifting = _add_drift(directions, relations.group[after], relations.rate[after], 0)
    elif before == AT_RELATION:
        capped = relations.item[after]
        cap = relations.other[after]
        cap_weight = -relations.times[after] * relations.rate[cap]
        drifting = _add_drift(directions, relations.group[capped], relations.rate[capped], 0)
        drifting = _add_drift(directions, relations.group[cap], cap_weight, drifting)
    else:
        drifting = _add_option_drift(table, relations, directions, before, 1.0, 0)
        drifting = _add_option_drift(table, relations, directions, after, -1.0, drifting)

    work = drifting
    own_drift = directions.drift[taken]
    for index in range(drifting):
        other = directions.drifting[index]
        factor = -directions.drift[other] / own_drift
        directions.drift[other] = 0.0  # So a direction that is listed again is skipped.
        if other != taken and 1 / _LARGEST_FACTOR < abs(factor) < _LARGEST_FACTOR:
            work += _combine(directions, other, taken, factor)
    return work


@subroutine
def _head(directions: Directions, item: int) -> int:
    return len(directions.item) + item


@subroutine
def _cells(directions: Directions, index: int) -> range:
    first = index * _WIDTH
    return range(first, first + directions.size[index])


@subroutine
def _add_option_drift(
    table: MenuTable,
    relations: Relations,
    directions: Directions,
    option: int,
    sign: float,
    drifting: int,
) -> int:
    """Call `_add_drift` once for each group in an option. Return the list's new length."""
    weight = directions.sum_rate
    for entry in span(table.first_entry, option):
        item = table.item[entry]
        weight[relations.group[item]] += sign * relations.rate[item]
    for entry in span(table.first_entry, option):
        group = relations.group[table.item[entry]]
        if weight[group]:
            drifting = _add_drift(directions, group, weight[group], drifting)
            weight[group] = 0.0
    return drifting


@subroutine
def _add_drift(directions: Directions, item: int, weight: float, drifting: int) -> int:
    """Add an item's rates to the drifts, and list its directions. Return the list's new length."""
    head = _head(directions, item)
    cell = directions.following[head]
    while cell != head:
        index = cell // _WIDTH
        directions.drift[index] += weight * directions.rate[cell]
        directions.drifting[drifting] = index
        drifting += 1
        cell = directions.following[cell]
    return drifting


@subroutine
def _combine(directions: Directions, target: int, source: int, factor: float) -> int:
    """Add `factor` times the direction `source` to `target`, if the sum fits. Return the work.

    The sum is scaled so that its largest rate is 1 or -1.
    """
    summed = _add_to_sum(directions, target, 1.0, 0)
    summed = _add_to_sum(directions, source, factor, summed)
    size = 0
    largest = 0.0
    for index in range(summed):
        magnitude = abs(directions.sum_rate[directions.sum_items[index]])
        largest = max(largest, magnitude)
        if magnitude > _ZERO:
            size += 1

    fits = 0 < size <= _WIDTH
    if fits:
        _empty(directions, target)
    for index in range(summed):
        item = directions.sum_items[index]
        rate = directions.sum_rate[item]
        directions.sum_rate[item] = 0.0
        if fits and abs(rate) > _ZERO:
            _append(directions, target, item, rate / largest)
    return 2 * summed


@subroutine
def _add_to_sum(directions: Directions, index: int, factor: float, summed: int) -> int:
    """Add a multiple of a direction to the sum, which has `summed` items. Return the new count."""
    for cell in _cells(directions, index):
        item = directions.item[cell]
        if directions.sum_rate[item] == 0:
            directions.sum_items[summed] = item
            summed += 1
        directions.sum_rate[item] += factor * directions.rate[cell]
    return summed


@subroutine
def _empty(directions: Directions, index: int) -> None:
    """Take all cells of a direction out of their rings."""
    for cell in _cells(directions, index):
        _link(directions, directions.preceding[cell], directions.following[cell])
    directions.size[index] = 0


@subroutine
def _append(directions: Directions, index: int, item: int, rate: float) -> None:
    """Give a direction one more cell, at the front of its item's ring."""
    cell = index * _WIDTH + directions.size[index]
    directions.size[index] += 1
    directions.item[cell] = item
    directions.rate[cell] = rate
    head = _head(directions, item)
    _link(directions, cell, directions.following[head])
    _link(directions, head, cell)


@subroutine
def _link(directions: Directions, cell: int, next_cell: int) -> None:
    directions.following[cell] = next_cell
    directions.preceding[next_cell] = cell
