"""The kernels for one node: apply a decision, solve with cuts, and bound the revenue safely.

A *pair* is a follower and an item, numbered `follower * items + item`. A branching decision says
whether that follower buys that item. Under a tick, it may instead narrow the range of a price.

The bound follows Neumaier and Shcherbina, "Safe Bounds in Linear and Mixed-Integer Linear
Programming", 2004, with a fixed allowance for rounding in place of their directed rounding. Give
each cut and relation a multiplier of at least 0, and subtract them from the objective. Let g_j be
the entry of variable j in their weighted sum. What remains falls apart by variable and by follower.
In the notation of `lp`, with g_i for a price, g_f for a payment and g_o for a share:

    bound = sum over items of max(-g_i l_i, -g_i u_i)
          + sum over followers of max(0, w_f - g_f) (the upper bound of t_f)
          - sum over followers of the least g_o among its allowed options.

This Lagrangian bound holds for any multipliers. So a poor solution of the LP gives a weak bound,
and never a false one.
"""

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import kernel, subroutine
from stackelberg.tolerances import NOISE, TIE
from stackelberg_generic._branch_and_cut.cuts import Separator, clear_tally, separate, tally
from stackelberg_generic._branch_and_cut.dual_simplex import (
    SOLVED,
    Scratch,
    chain_basic_shares,
    combine_rows,
    load_column,
    move_variable,
    objective,
    optimise,
)
from stackelberg_generic._branch_and_cut.lp import ROWS, Lp, first_payment, first_slack, rule_out
from stackelberg_generic._branch_and_cut.rules import down_to_grid
from stackelberg_generic._menus.lookups import find_entry, span
from stackelberg_generic._menus.table import MenuTable

CROWDED = -1
"""An outcome beside those of the simplex method: the program has no room for more cuts."""

_WHOLE = 1e-7
"""A share this close to 0 or 1 counts as decided."""

_LARGEST_MULTIPLIER = 1e12
"""A larger one comes from a basis that has broken down, and is taken as zero."""

_RELATION_ERROR = 3 * TIE
"""The share of its terms by which a relation may be broken: by the evaluator's leave, and ties."""


@kernel
def decide(separator: Separator, lp: Lp, scratch: Scratch, pair: int, buys: bool) -> None:
    """Rule out the options that contradict a decision. A purchase also caps the item's price."""
    table = separator.table
    follower, item = divmod(pair, len(table.ceiling))
    highest_limit = 0.0
    for share in span(lp.first_share, follower):
        entry = find_entry(table, lp.option[share], item)
        has_item = entry >= 0
        if has_item != buys:
            rule_out(lp, share)
        elif buys and lp.upper[share] > 0:
            highest_limit = max(highest_limit, separator.limit[entry])
    if buys:
        _lower_ceiling(lp, scratch, item, highest_limit)


@kernel
def narrow(lp: Lp, scratch: Scratch, item: int, floor: float, ceiling: float) -> None:
    """Confine a price to a part of its range. A price that rests on a bound moves along."""
    if floor > lp.floor[item]:
        lp.floor[item] = floor
        if lp.side[item] > 0:
            load_column(lp, scratch, item)
            move_variable(lp, scratch, item, floor - lp.value[item])
    _lower_ceiling(lp, scratch, item, ceiling)


@subroutine
def _lower_ceiling(lp: Lp, scratch: Scratch, item: int, ceiling: float) -> None:
    """Lower u_i towards `ceiling`, but not below l_i. A price that rests on it moves along."""
    ceiling = max(ceiling, lp.floor[item])
    if ceiling < lp.upper[item]:
        lp.upper[item] = ceiling
        if lp.side[item] < 0:
            load_column(lp, scratch, item)
            move_variable(lp, scratch, item, ceiling - lp.value[item])


@kernel
def cut_and_solve(
    separator: Separator,
    lp: Lp,
    scratch: Scratch,
    cutoff: float,
    round_gain: float,
    cut_gain: float,
    pivots_left: Ints,
) -> int:
    """Alternate the simplex method and cuts. Return `CROWDED`, or the outcome of `optimise`.

    `round_gain` and `cut_gain` are the least that a round of cuts must gain, and that one cut must
    promise. Both are fractions of the objective less `cutoff`. At 0, every broken cut is added.
    """
    demand = separator.table.demand
    last_value = np.inf
    while True:
        outcome = optimise(lp, scratch, demand, cutoff, pivots_left)
        if outcome != SOLVED:
            return outcome
        value = objective(lp, demand)
        way_down = value - cutoff
        if round_gain and last_value - value < round_gain * way_down:
            return SOLVED
        last_value = value
        added = separate(separator, lp, scratch, cut_gain * way_down)
        if added < 0:
            return CROWDED
        if added == 0:
            return SOLVED


@kernel
def certify(table: MenuTable, lp: Lp, scratch: Scratch, target: float) -> float:
    """Return the Lagrangian bound, and rule out what cannot earn more than `target`."""
    demand = table.demand
    payments = first_payment(lp)
    slacks = first_slack(lp)
    followers = len(demand)
    combined = scratch.combined

    # Each convexity row gets a weight of 1, only so that every follower is touched. That adds 1 to
    # each g_o, for which the bound starts at the number of followers.
    bound = float(followers)
    for row in range(lp.used[ROWS]):
        multiplier = 1.0 if row < followers else -lp.reduced[slacks + row]
        if not NOISE < multiplier < _LARGEST_MULTIPLIER:
            multiplier = 0.0
        combined[slacks + row] = multiplier
        bound += NOISE * multiplier  # This covers the rounding of its row.
        if lp.times[row]:
            bound += _RELATION_ERROR * multiplier * _size_of_relation(lp, row)
    combine_rows(lp, scratch)

    least_of = scratch.column  # Borrowed, for each follower's least g_o.
    floor_share = 1.0 if table.tick else 1 - TIE  # See `rules` on ties.
    for item in range(payments):
        bound -= min(combined[item] * floor_share * lp.floor[item], combined[item] * lp.upper[item])
    for follower in range(followers):
        least = np.inf
        for share in span(lp.first_share, follower):
            if lp.upper[share] > 0:
                least = min(least, combined[share])
        least_of[follower] = least
        payment = payments + follower
        bound += max(0.0, demand[follower] - combined[payment]) * lp.upper[payment] - least

    # Reduced-cost fixing: no option or price may lower the bound by more than there is room for.
    room = bound - target
    if room > 0:
        for follower in range(followers):
            for share in span(lp.first_share, follower):
                if combined[share] - least_of[follower] > room:
                    rule_out(lp, share)
        for item in range(payments):
            if combined[item] > 0:
                ceiling = lp.floor[item] + room / combined[item]
                if table.tick:
                    ceiling = down_to_grid(ceiling, table.floor[item], table.tick)
                _lower_ceiling(lp, scratch, item, ceiling)
    return bound


@subroutine
def _size_of_relation(lp: Lp, row: int) -> float:
    """Return the most that the terms of a relation's row can come to, without their signs."""
    size: float = lp.upper[lp.items[row, 0]] + lp.times[row] * lp.upper[lp.other[row]]
    return size + float(abs(lp.coefficient[lp.first_coefficient[row]]))


@kernel
def list_undecided(
    separator: Separator, lp: Lp, scratch: Scratch, pairs: Ints, shares: Floats
) -> int:
    """List the pairs whose y_i is between 0 and 1, and those y_i. Return their number.

    A pair's y_i is the total share of its follower's options with its item.
    """
    count = 0
    chain_basic_shares(lp, scratch)
    for follower in range(len(separator.table.demand)):
        bought = tally(separator, lp, scratch, follower)
        for item in separator.bought[:bought]:
            share = separator.item_share[item]
            if _WHOLE < share < 1 - _WHOLE:
                pairs[count] = follower * len(separator.table.ceiling) + item
                shares[count] = share
                count += 1
        clear_tally(separator, bought)
    return count
