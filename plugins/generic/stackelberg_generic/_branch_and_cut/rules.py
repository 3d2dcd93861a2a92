"""Put a game's rules in the terms of the branch-and-cut, which keeps them as follows.

    rule                    where it enters
    min_price, max_price    the bounds of the prices, from the table's floors and ceilings
    tick, ending            the cuts and the ceilings are rounded, and a price may be branched on
    relations               a row each
    serve_all               the outside options are ruled out

An item's *grid* is its floor in the table, plus any whole number of ticks.

**Ties.** Followers choose as if the prices were lower by the share `TIE`, and a bound must cover
that. Without a tick, those lowered prices are the ones that meet the cuts. They can be below the
floors by that share, which `relaxation.certify` allows for. With a tick, the real prices meet the
cuts, since `down_to_grid` reaches up to any point of the grid that could pass for a tie.
"""

from typing import NamedTuple

import numpy as np

from stackelberg import plugins
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import subroutine
from stackelberg.tolerances import TIE
from stackelberg_generic._menus.table import MenuTable, owners_of
from stackelberg_generic._menus.units import Units

_REACH = 2 * TIE
"""How far a price or a payment may pass what a follower accepts, in units where none pays over 1.

Half is for ties, and half for the rounding of costs.
"""

_SAFETY = 10
"""The factor by which a tick must exceed what the tolerance of an equality could hide."""


class Relations(NamedTuple):
    """The rows p[item] <= times p[other] + plus, in the table's units."""

    item: Ints
    other: Ints
    times: Floats
    plus: Floats


NO_RELATIONS = Relations(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0), np.zeros(0))


def relations_of(units: Units) -> Relations:
    """Return the relations of the game that these units are for."""
    rules = plugins.price_rules(units.game)
    return Relations(rules.item, rules.other, rules.times, rules.plus / units.money)


def price_steps(table: MenuTable, units: Units) -> Floats:
    """Return the distance between each item's allowed prices: a tick, or more under equalities.

    If one price is 0.9 times another, for example, the two move by 9 ticks and by 10.
    """
    rules = plugins.price_rules(units.game)
    # Relations hold only to the share `TIE`. Where that could hide a tick, a shorter step may do.
    largest_rate, largest_price = np.zeros((2, len(rules.group)))  # By group.
    np.maximum.at(largest_rate, rules.group, rules.rate)
    np.maximum.at(largest_price, rules.group, table.ceiling)
    hidden = TIE * largest_rate * largest_price
    is_exact = table.tick > _SAFETY * hidden[rules.group]
    return np.where(is_exact, rules.rate, 1.0) * table.tick


def possible_options(table: MenuTable, limit: Floats) -> Flags:
    """Mark the options that a follower may take at allowed prices, given each entry's limit."""
    possible = np.ones(len(table.cost), np.bool_)
    too_dear = table.floor[table.item] > limit + _REACH
    possible[owners_of(table.first_entry)[too_dear]] = False
    if table.penalty:  # Every follower must be served.
        possible[table.first_option[:-1]] = False
    return possible


def least_revenue(table: MenuTable) -> float:
    """Return a revenue below which allowed prices earn nothing at all. It may be 0."""
    least_price = np.where(table.floor > 0, table.floor, table.tick)[table.ceiling > 0]
    return float(least_price.min(initial=1.0) * table.demand.min())


def allowed_limits(table: MenuTable, limit: Floats) -> Floats:
    """Return each entry's limit rounded down to its item's grid, and no lower than its floor."""
    floor = table.floor[table.item]
    if table.tick:
        limit = down_to_grid(limit, floor, table.tick)  # type: ignore[arg-type, assignment]
    return np.maximum(limit, floor)


@subroutine
def down_to_grid(value: float, origin: float, tick: float) -> float:
    """Round an upper limit down to `origin` plus whole ticks, or up where that is within a tie."""
    rounded: float = origin + np.floor((value + _REACH - origin) / tick) * tick
    return rounded
