"""Build the directions of moves under `relations`.

The walk chooses a direction over groups. `spread` turns it into one over items, along which every
equality holds.

A row with no slack stops each of its two groups in one direction. In a ladder of plans that all sit
at their least distance, the cheapest cannot rise unless all do. So in a *push* a group takes along
every group that is in its way, and these take along those in theirs. The method is our own.
"""

import random
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import subroutine
from stackelberg.tolerances import TIE
from stackelberg_generic._annealing.line_search import Direction
from stackelberg_generic._annealing.relations import Relations, slack
from stackelberg_generic._menus.lookups import span
from stackelberg_generic._packed.groups import pack

_MOST_TICKS = 24
"""The most ticks by which a direction's slowest group moves at a time. A share such as 85% needs
17 to be met exactly."""

_EXACT_SHARE = 0.75
"""The chance that a direction with fractional rates is scaled to exact ones. Set by trial."""


class Steering(NamedTuple):
    """The working memory for building directions."""

    groups: Ints
    group_rates: Floats
    """Together, the direction of the latest push."""
    is_pushed: Flags
    """By group. False between moves."""
    items: Ints
    item_rates: Floats
    """Together, the latest direction over items."""


def new_steering(items: int) -> Steering:
    """Return working memory with room for any direction over so many items."""
    groups, moving = np.empty((2, items), np.int64)
    group_rates, item_rates = np.empty((2, items))
    return pack(Steering(groups, group_rates, np.zeros(items, np.bool_), moving, item_rates))


@subroutine
def push(
    relations: Relations, prices: Floats, tick: float, steering: Steering, start: int, movable: int
) -> Direction:
    """Return a direction over groups in which `start` pushes those above it, or those below it.

    Groups from the number `movable` on stay where they are. The search is breadth first, and a
    group keeps the first rate that it gets. If that is too slow for another row, the line ends
    there.
    """
    sign = 1.0 if random.random() < 0.5 else -1.0
    steering.groups[0] = start
    steering.group_rates[0] = 1.0
    steering.is_pushed[start] = True
    count = 1
    done = 0
    while done < count:
        for place in span(relations.first_in_group, steering.groups[done]):
            item = relations.grouped[place]
            speed = steering.group_rates[done] * relations.rate[item]
            for index in span(relations.first_row, item):
                row = relations.rows[index]
                is_capped = relations.item[row] == item  # The row stops the item from rising.
                if is_capped != (sign > 0):
                    continue
                # How fast the item uses up the slack, and how fast its partner would restore it.
                if is_capped:
                    partner = relations.other[row]
                    closing = speed
                    opening = relations.times[row] * relations.rate[partner]
                else:
                    partner = relations.item[row]
                    closing = relations.times[row] * speed
                    opening = relations.rate[partner]
                group = relations.group[partner]
                in_the_way = slack(relations, prices, row) < max(TIE, closing * tick - TIE)
                if in_the_way and group < movable and not steering.is_pushed[group]:
                    steering.groups[count] = group
                    steering.group_rates[count] = closing / opening
                    steering.is_pushed[group] = True
                    count += 1
        done += 1
    for index in range(count):
        steering.is_pushed[steering.groups[index]] = False
    return Direction(steering.groups[:count], steering.group_rates[:count])


@subroutine
def spread(
    relations: Relations, tick: float, steering: Steering, over_groups: Direction
) -> Direction:
    """Return the direction over items that moves these groups. Under a tick its rates are whole."""
    scale = _scale_for_ticks(over_groups.rates) if tick else 1.0
    count = 0
    for index in range(len(over_groups.items)):
        group_rate = scale * over_groups.rates[index]
        if tick:
            group_rate = np.rint(group_rate)
        for place in span(relations.first_in_group, over_groups.items[index]):
            item = relations.grouped[place]
            steering.items[count] = item
            steering.item_rates[count] = group_rate * relations.rate[item]
            count += 1
    return Direction(steering.items[:count], steering.item_rates[:count])


@subroutine
def _scale_for_ticks(rates: Floats) -> float:
    """Return a factor for the rates, after which rounding them leaves none at zero.

    It gives the slowest a whole rate. The least such factor that needs no rounding keeps the ties
    that the direction keeps. Its steps may be too long, though, so a random one is also tried.
    """
    slowest = np.inf
    for rate in rates:
        slowest = min(slowest, abs(rate))
    if _are_whole(rates, 1 / slowest):
        return 1 / slowest
    if random.random() < _EXACT_SHARE:
        for ticks in range(2, _MOST_TICKS + 1):
            if _are_whole(rates, ticks / slowest):
                return ticks / slowest
    return float(np.floor(float(_MOST_TICKS) ** random.random()) / slowest)


@subroutine
def _are_whole(rates: Floats, scale: float) -> bool:
    for rate in rates:  # noqa: SIM110  (numba compiles no generator.)
        if abs(scale * rate - np.rint(scale * rate)) > TIE:
            return False
    return True
