"""Rows that hold whichever option a follower takes, added where the `Lp`'s solution breaks them.

A row bounds a sum of a payment and prices. Each option's coefficient is the most that this sum can
be if that option is taken, given the highest prices of the node. With S a set of items, the sum is:

- the payment less the prices of S. If S is an option, this says that it is no cheaper;
- the prices of S less the payment;
- one price alone.
"""

import attrs
import numpy as np

from stackelberg.kernels import kernel, subroutine
from stackelberg_generic._lp import COEFFICIENTS, ROWS, Lp, first_payment, first_slack, price_sign
from stackelberg_generic._packed import Packed
from stackelberg_generic._simplex import FEASIBLE, Work, chain_shares
from stackelberg_generic._table import Floats, Ints, Table
from stackelberg_generic._trie import Trie

_CHEAPEST, _PAYMENT_HIGH, _PAYMENT_LOW, _ONE_PRICE = range(4)
"""The kinds of row that are tried for each follower. The first two bound the same sum."""


@attrs.frozen(slots=False, eq=False)
class Usage(Packed):
    """Working memory by item. Between followers, all but `used` and `paid` is 0."""

    share: Floats
    """The share of the follower's options that have the item."""
    most: Floats
    """The most that those can pay for it."""
    member: Floats
    """1 for the members of the row at hand."""
    used: Ints
    """Lists the items that have a share."""
    paid: Floats
    """For each depth of the trie, the price of the items down to there."""


def new_usage(items: int) -> Usage:
    share, most, member, paid = np.zeros((4, items + 1))
    return Usage(share, most, member, np.zeros(items, np.int64), paid)


@subroutine
def tally(table: Table, limit: Floats, lp: Lp, work: Work, usage: Usage, follower: int) -> int:
    """Fill in a follower's usage from its chained shares. Return the number of items used."""
    place, used = work.head[follower], 0
    while place >= 0:
        option, share = lp.option[lp.basic[place]], lp.value[lp.basic[place]]
        for entry in range(table.start[option], table.start[option + 1] if share > 0 else 0):
            item = table.item[entry]
            if usage.share[item] == 0:
                usage.used[used] = item
                used += 1
            usage.share[item] += share
            usage.most[item] += share * min(limit[entry], lp.upper[item])
        place = work.following[place]
    return used


@subroutine
def _cheapest(table: Table, trie: Trie, lp: Lp, work: Work, paid: Floats, follower: int) -> int:
    """The cheapest option, if that costs less than the follower bears now, and else -1."""
    least, place = lp.value[first_payment(lp) + follower] - FEASIBLE, work.head[follower]
    while place >= 0:
        least += lp.value[lp.basic[place]] * table.cost[lp.option[lp.basic[place]]]
        place = work.following[place]
    best, node, end = -1, trie.first[follower], trie.first[follower + 1]
    if table.cost[table.first[follower]] < least:
        best, least = table.first[follower], table.cost[table.first[follower]]
    while node < end:
        price = paid[trie.depth[node]] + lp.value[trie.item[node]]
        if trie.least_cost[node] + price >= least:
            node = trie.skip[node]
            continue
        paid[trie.depth[node] + 1], option = price, trie.option[node]
        if option >= 0 and table.cost[option] + price < least:
            best, least = option, table.cost[option] + price
        node += 1
    return int(best)


@subroutine
def _highest_sum(
    table: Table, limit: Floats, upper: Floats, member: Floats, option: int, pay: float, cap: float
) -> float:
    """`cap` is the cost of an option within S if `pay` is 1, and else S at its highest prices."""
    low, high, total = np.uint64(table.start[option]), np.uint64(table.start[option + 1]), 0.0
    if pay > 0:
        for entry in range(low, high):
            item = np.uint32(table.item[entry])
            total += (1 - member[item]) * min(limit[entry], upper[item])
        return float(min(total, cap - table.cost[option]))
    for entry in range(low, high):
        item = np.uint32(table.item[entry])
        total += member[item] * (upper[item] - (1 + pay) * min(limit[entry], upper[item]))
    return cap - total


@subroutine
def _propose(
    table: Table, trie: Trie, lp: Lp, work: Work, usage: Usage, follower: int, used: int, kind: int
) -> tuple[float, float]:
    """List the members of the next row. Return its `pay`, which is NaN for no row, and its cap."""
    row, size = lp.count[ROWS], 0
    pay, cap, worst = 1.0, table.cost[table.first[follower]], 0.0
    if kind == _CHEAPEST:
        option = _cheapest(table, trie, lp, work, usage.paid, follower)
        if option < 0:
            return np.nan, 0.0
        cap, size = table.cost[option], table.start[option + 1] - table.start[option]
        for index in range(size):
            lp.members[row, index] = table.item[table.start[option] + index]
    elif kind != _PAYMENT_HIGH:
        pay, cap = -1.0 if kind == _PAYMENT_LOW else 0.0, 0.0
    for item in usage.used[: 0 if kind == _CHEAPEST else used]:
        least = lp.value[item] - lp.upper[item] * (1 - usage.share[item])
        if (kind == _PAYMENT_HIGH and lp.value[item] < usage.most[item]) or (
            kind == _PAYMENT_LOW and least > 0
        ):
            lp.members[row, size] = item
            size, cap = size + 1, cap + (kind == _PAYMENT_LOW) * lp.upper[item]
        elif kind == _ONE_PRICE and least - usage.most[item] > worst:
            lp.members[row, 0] = item
            size, cap, worst = 1, lp.upper[item], least - usage.most[item]
    lp.size[row] = size
    return pay, cap


@subroutine
def _add_if_broken(
    table: Table,
    limit: Floats,
    lp: Lp,
    work: Work,
    member: Floats,
    follower: int,
    pay: float,
    cap: float,
    least: float,
) -> bool:
    row, place = lp.count[ROWS], work.head[follower]
    excess = pay * lp.value[first_payment(lp) + follower]
    for item in lp.members[row, : lp.size[row]]:
        member[item] = 1.0
        excess += price_sign(pay) * lp.value[item]
    while place >= 0:
        share, place = lp.basic[place], work.following[place]
        highest = _highest_sum(table, limit, lp.upper, member, lp.option[share], pay, cap)
        excess -= lp.value[share] * highest
    if excess > least:
        options = lp.option[lp.first[follower] : lp.first[follower + 1]]
        start, slack = lp.count[COEFFICIENTS], first_slack(lp) + row
        for index in range(len(options)):
            highest = _highest_sum(table, limit, lp.upper, member, options[index], pay, cap)
            lp.coefficient[start + index] = -highest
        lp.pay[row], lp.start[row], lp.idle[row] = pay, start, 0
        lp.owner[slack], lp.place[slack], lp.upper[slack] = follower, -1, np.inf
        lp.side[slack] = lp.reduced[slack] = 0.0
        lp.count[ROWS], lp.count[COEFFICIENTS] = row + 1, start + len(options)
    for item in lp.members[row, : lp.size[row]]:
        member[item] = 0.0
    return bool(excess > least)


@kernel
def separate(
    table: Table, limit: Floats, trie: Trie, lp: Lp, work: Work, usage: Usage, worth: float
) -> int:
    """Add the cuts whose excess may be worth `worth` of revenue.

    Return their number, or -1 if room ran out.
    """
    added = 0
    chain_shares(lp, work)
    for follower in range(len(table.weight)):
        needed = 4 * (lp.first[follower + 1] - lp.first[follower])
        if lp.count[ROWS] + 5 > len(lp.pay) or lp.count[COEFFICIENTS] + needed > len(
            lp.coefficient
        ):
            return -1
        used = tally(table, limit, lp, work, usage, follower)
        least = max(4 * FEASIBLE, worth / table.weight[follower])
        for kind in range(_ONE_PRICE + 1):
            pay, cap = _propose(table, trie, lp, work, usage, follower, used, kind)
            if not np.isnan(pay):
                added += _add_if_broken(
                    table, limit, lp, work, usage.member, follower, pay, cap, least
                )
        for item in usage.used[:used]:
            usage.share[item] = usage.most[item] = 0.0
    return added
