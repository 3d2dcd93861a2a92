"""The cuts: rows that tie a follower's payment to the prices, added where the solution breaks them.

The cuts are our own. As in `lp`, item i has the price p_i and the ceiling u_i, and one follower has
the payment t and a share x_o for each option o.

Each cut is disjunctive. Take a signed sum of t and some prices, and let H_o bound it from above if
the follower takes o. In a true outcome one x_o is 1 and the others are 0, so

    the sum <= sum over o of H_o x_o,        which is a row with a_ro = -H_o.

Write p(S) for the sum of the prices of a set of items S, and c_o for a fixed cost. If o is taken:

    (a) t = p(o);
    (b) c_o + t <= c_k + p(k) for every option k, since o is the cheapest;
    (c) p_i <= m_oi for each item i of o, where m_oi is the lower of u_i and the item's *limit* in
        o: the price above which the follower would avoid that option.

These give three forms of cut. H_o uses the node's ceilings, so a cut holds only in its subtree.

**The payment is not too high.** The sum is t - p(S), and k is an option whose items all lie in S.

    H_o = min(sum of m_oi over the items of o outside S,  c_k - c_o)

The first term holds by (a) and (c). The second holds by (b), as p(k) <= p(S).

**The payment is not too low.** The sum is p(S) - t. By (a) it is at most p(S without o), so

    H_o = sum of u_i over the items of S outside o.

**One price is not too high.** The sum is p_i. By (c), H_o = m_oi if o has the item, and else u_i.

**Under a tick**, t - p(S) = p(o) - p(S) is a whole number of ticks away from its value at the
floors. So H_o of the first form is rounded down to such a number, as in a Chvátal-Gomory cut. The
limits and the ceilings are on the grid already. Whole shares then mostly come with prices on it.

**Separation** tries four *kinds* of cut for each follower. A cut's *excess* is by how much the
solution breaks it. Let y_i be the total share of the follower's options with the item i, and M_i
the sum of m_oi x_o over them. Kinds 2 to 4 use only items with y_i > 0.

1. `_NO_CHEAPER_OPTION`: the first form, where k is now the cheapest option and S is its items.
2. `_PAYMENT_TOO_HIGH`: the first form, where k is the outside option and S = {i: p_i < M_i}.
3. `_PAYMENT_TOO_LOW`: the second form, where S = {i: p_i > u_i (1 - y_i)}.
4. `_PRICE_TOO_HIGH`: the third form, for the item with the largest p_i - u_i (1 - y_i) - M_i.

In kinds 2 and 3, S has the items that raise the excess, reckoning kind 2 by the first term of H_o.

If x_o = 1 for some option, then kind 3 enforces t >= p(o), and kind 1 enforces (b), which with
k = o includes t <= p(o). So these two make the program exact, and the others make it tighter.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import kernel, subroutine
from stackelberg_generic._branch_and_cut.dual_simplex import FEASIBLE, Scratch, chain_basic_shares
from stackelberg_generic._branch_and_cut.lp import (
    COEFFICIENTS,
    ROWS,
    Lp,
    append_row,
    first_payment,
    first_slack,
    price_sign,
)
from stackelberg_generic._branch_and_cut.rules import allowed_limits, down_to_grid
from stackelberg_generic._menus.lookups import span
from stackelberg_generic._menus.table import MenuTable, option_prices
from stackelberg_generic._menus.trie import Trie, build_trie
from stackelberg_generic._packed.groups import pack

_KINDS = 4
_NO_CHEAPER_OPTION, _PAYMENT_TOO_HIGH, _PAYMENT_TOO_LOW, _PRICE_TOO_HIGH = range(_KINDS)

_LEAST_EXCESS = 4 * FEASIBLE
"""A cut must be broken by more than the simplex method tolerates, or it would come back forever."""


class Separator(NamedTuple):
    """The menus that cuts are made from, and working memory for one follower at a time."""

    table: MenuTable
    limit: Floats
    """By entry of the table: `Menu.limits`, in the table's units and as an allowed price."""
    least_price: Floats
    """By option: the sum of its items' floors in the table."""
    trie: Trie
    """Of every menu."""

    # By item. These three are zero between followers.
    item_share: Floats
    """y_i."""
    most_paid: Floats
    """M_i."""
    in_cut: Floats
    """1 for the items of S. It is a float, so that it can mask a term without a branch."""

    bought: Ints
    """Lists the items with y_i > 0."""
    path_price: Floats
    """By depth of the trie: the sum of the prices above that depth."""


def new_separator(table: MenuTable, limit: Floats) -> Separator:
    """Return a separator for a packed table, given the limit of each of its entries."""
    items = len(table.ceiling)
    item_share, most_paid, in_cut, path_price = np.zeros((4, items + 1))
    separator = Separator(
        table=table,
        limit=allowed_limits(table, limit),
        least_price=option_prices(table, table.floor),
        trie=build_trie(table, shortest=1),
        item_share=item_share,
        most_paid=most_paid,
        in_cut=in_cut,
        bought=np.zeros(items, np.int64),
        path_price=path_price,
    )
    return pack(separator)


@kernel
def separate(separator: Separator, lp: Lp, scratch: Scratch, least_gain: float) -> int:
    """Add the cuts whose excess, times their follower's demand, is over `least_gain`.

    Return their number, or -1 if the program ran out of room.
    """
    rows_before = lp.used[ROWS]
    chain_basic_shares(lp, scratch)
    for follower, demand in enumerate(separator.table.demand):
        if not _has_room(lp, follower):
            return -1
        least_excess = max(_LEAST_EXCESS, least_gain / demand)
        bought = tally(separator, lp, scratch, follower)
        for kind in range(_KINDS):
            sign, cap = _propose(separator, lp, scratch, follower, bought, kind)
            if not np.isnan(sign):
                _add_if_broken(separator, lp, scratch, follower, sign, cap, least_excess)
        clear_tally(separator, bought)
    return int(lp.used[ROWS] - rows_before)


@subroutine
def _has_room(lp: Lp, follower: int) -> bool:
    """Say whether a cut of each kind fits, with a row of the inverse to spare for a border."""
    shares = lp.first_share[follower + 1] - lp.first_share[follower]
    free_rows = len(lp.tight) - lp.used[ROWS]
    free_coefficients = len(lp.coefficient) - lp.used[COEFFICIENTS]
    return bool(free_rows > _KINDS and free_coefficients >= _KINDS * shares)


@subroutine
def tally(separator: Separator, lp: Lp, scratch: Scratch, follower: int) -> int:
    """Sum up a follower's y_i and M_i, and return the number of items listed in `bought`.

    Call `chain_basic_shares` before this, and `clear_tally` after it.
    """
    table = separator.table
    bought = 0
    place = scratch.first_basic[follower]
    while place >= 0:
        variable = lp.basic[place]
        share = lp.value[variable]
        if share > 0:
            for entry in span(table.first_entry, lp.option[variable]):
                item = table.item[entry]
                if separator.item_share[item] == 0:
                    separator.bought[bought] = item
                    bought += 1
                separator.item_share[item] += share
                separator.most_paid[item] += share * min(separator.limit[entry], lp.upper[item])
        place = scratch.next_basic[place]
    return bought


@subroutine
def clear_tally(separator: Separator, bought: int) -> None:
    """Set the sums of `tally` back to zero."""
    for item in separator.bought[:bought]:
        separator.item_share[item] = separator.most_paid[item] = 0.0


@subroutine
def _propose(
    separator: Separator, lp: Lp, scratch: Scratch, follower: int, bought: int, kind: int
) -> tuple[float, float]:
    """Write the set S of one kind's cut into the first free row.

    Return the cut's `payment_sign` and its *cap*. The sign is 1, -1 or 0 for the first, second or
    third form, and NaN if there is no cut. The cap is c_k in the first form, and the sum of u_i
    over S in the other two. In the third, S is the one item.
    """
    table = separator.table
    row = lp.used[ROWS]
    lp.size[row] = 0

    if kind == _NO_CHEAPER_OPTION:
        option = _cheaper_option(separator, lp, scratch, follower)
        if option < 0:
            return np.nan, 0.0
        for entry in span(table.first_entry, option):
            _add_item(lp, row, table.item[entry])
        return 1.0, table.cost[option]

    items = separator.bought[:bought]
    if kind == _PAYMENT_TOO_HIGH:
        for item in items:
            if lp.value[item] < separator.most_paid[item]:
                _add_item(lp, row, item)
        return 1.0, table.cost[table.first_option[follower]]

    cap = 0.0
    if kind == _PAYMENT_TOO_LOW:
        for item in items:
            if _least_paid(separator, lp, item) > 0:
                _add_item(lp, row, item)
                cap += lp.upper[item]
        return -1.0, cap

    largest_excess = 0.0
    for item in items:
        excess = _least_paid(separator, lp, item) - separator.most_paid[item]
        if excess > largest_excess:
            largest_excess = excess
            lp.items[row, 0] = item
            lp.size[row] = 1
            cap = lp.upper[item]
    return 0.0, cap


@subroutine
def _add_item(lp: Lp, row: int, item: int) -> None:
    lp.items[row, lp.size[row]] = item
    lp.size[row] += 1


@subroutine
def _least_paid(separator: Separator, lp: Lp, item: int) -> float:
    """Return p_i - u_i (1 - y_i): the least that the follower can be paying for an item."""
    least: float = lp.value[item] - lp.upper[item] * (1 - separator.item_share[item])
    return least


@subroutine
def _cheaper_option(separator: Separator, lp: Lp, scratch: Scratch, follower: int) -> int:
    """Return the cheapest option, if it costs less than the follower bears now, and else -1.

    Options that the node has ruled out count too, since the follower could still take them.
    """
    table = separator.table
    trie = separator.trie

    # The follower bears its payment, and each fixed cost by its share.
    least = lp.value[first_payment(lp) + follower] - FEASIBLE
    place = scratch.first_basic[follower]
    while place >= 0:
        share = lp.basic[place]
        least += lp.value[share] * table.cost[lp.option[share]]
        place = scratch.next_basic[place]

    # Scan its trie, and skip each subtree that cannot cost less than the best so far.
    best = -1
    outside = table.first_option[follower]
    if table.cost[outside] < least:
        best = outside
        least = table.cost[outside]
    node = trie.first_node[follower]
    end = trie.first_node[follower + 1]
    while node < end:
        depth = trie.depth[node]
        paid = separator.path_price[depth] + lp.value[trie.item[node]]
        if trie.least_cost[node] + paid >= least:
            node = trie.skip[node]
            continue
        separator.path_price[depth + 1] = paid
        option = trie.option[node]
        if option >= 0 and table.cost[option] + paid < least:
            best = option
            least = table.cost[option] + paid
        node += 1
    return best


@subroutine
def _add_if_broken(
    separator: Separator,
    lp: Lp,
    scratch: Scratch,
    follower: int,
    sign: float,
    cap: float,
    least_excess: float,
) -> None:
    """Make the proposed cut a loose row, if the solution breaks it by more than `least_excess`."""
    row = lp.used[ROWS]
    items = lp.items[row, : lp.size[row]]

    # The excess needs H_o only for the few basic shares.
    excess = sign * lp.value[first_payment(lp) + follower]
    floors = 0.0
    for item in items:
        separator.in_cut[item] = 1.0
        floors += separator.table.floor[item]
        excess += price_sign(sign) * lp.value[item]
    place = scratch.first_basic[follower]
    while place >= 0:
        share = lp.basic[place]
        highest = _highest_sum(separator, lp, lp.option[share], sign, cap, floors)
        excess -= lp.value[share] * highest
        place = scratch.next_basic[place]

    if excess > least_excess:
        options = lp.option[lp.first_share[follower] : lp.first_share[follower + 1]]
        append_row(lp, sign, len(options), 0)
        entries = lp.coefficient[lp.first_coefficient[row] :]
        for index in range(len(options)):
            entries[index] = -_highest_sum(separator, lp, options[index], sign, cap, floors)
        slack = first_slack(lp) + row
        lp.follower[slack] = follower
        lp.place[slack] = -1
        lp.upper[slack] = np.inf
        lp.side[slack] = lp.reduced[slack] = 0.0

    for item in items:
        separator.in_cut[item] = 0.0


@subroutine
def _highest_sum(
    separator: Separator, lp: Lp, option: int, sign: float, cap: float, floors: float
) -> float:
    """Return H_o for the cut with this `payment_sign` and cap, whose items are marked `in_cut`.

    `floors` is the sum of those items' floors in the table.
    """
    table = separator.table
    # This is the hottest loop. With unsigned indices, numba does not check for negative ones.
    low = np.uint64(table.first_entry[option])
    high = np.uint64(table.first_entry[option + 1])
    total = 0.0
    if sign > 0:
        for entry in range(low, high):
            item = np.uint32(table.item[entry])
            total += (1 - separator.in_cut[item]) * min(separator.limit[entry], lp.upper[item])
        highest = float(min(total, cap - table.cost[option]))
        if table.tick:
            return down_to_grid(highest, separator.least_price[option] - floors, table.tick)
        return highest

    # The cap counts each item of S at u_i. An item of o counts as 0 instead in the second form,
    # where the sign is -1, and as m_oi in the third, where it is 0.
    for entry in range(low, high):
        item = np.uint32(table.item[entry])
        ceiling = lp.upper[item]
        counts_as = (1 + sign) * min(separator.limit[entry], ceiling)
        total += separator.in_cut[item] * (ceiling - counts_as)
    return cap - total
