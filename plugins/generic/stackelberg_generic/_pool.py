"""The pool: the few options of each menu that matter near the current prices.

Moves look only at the pool. A refresh scans the full menus, and admits each option that a change
of one price could make the cheapest. An option leaves once it has not been wanted for a while.
"""

import attrs
import numpy as np

from stackelberg.kernels import subroutine
from stackelberg.tolerances import TIE
from stackelberg_generic._packed import Packed
from stackelberg_generic._table import Floats, Ints, Table
from stackelberg_generic._trie import Trie

KEEP = 1 - TIE
"""Options are ranked with this share of their price, so that ties go to the leader."""

LONG_MENU = 13
"""A menu with fewer options than this is always in the pool as a whole."""


@attrs.frozen(slots=False, eq=False)
class Pool(Packed):
    """Members are numbered follower by follower. The arrays have room for every option."""

    first: Ints
    """Follower `f` has the members `first[f]` up to `first[f + 1]`."""
    option: Ints
    owner: Ints
    cost: Floats
    paid: Floats
    first_holder: Ints
    """Item `i` is in the members `holders[first_holder[i]:first_holder[i + 1]]`."""
    holders: Ints
    choice: Ints
    """Each follower's cheapest option of the table, at the last refresh."""


@attrs.frozen(slots=False, eq=False)
class Scan(Packed):
    """The working memory of refreshes."""

    refreshes: Ints
    """Its one entry counts the refreshes so far."""
    expiry: Ints
    """For each option of the table, the last refresh at which it is a member."""
    near: Ints
    """The current follower's options that could be wanted."""
    key: Floats
    """For each entry of `near`, its cost plus `KEEP` of its price."""
    paid: Floats
    """For each depth of the trie, the price of the items down to there."""
    dearest: Floats
    best_with: Ints
    """For each item, the cheapest option of the current follower that has it, or -1."""
    best_key: Floats
    marked: Ints


def new_pool(table: Table) -> tuple[Pool, Scan]:
    followers, options, items = len(table.weight), len(table.cost), len(table.ceiling)
    pool = Pool(
        np.zeros(followers + 1, np.int64),
        np.empty(options, np.int64),
        np.empty(options, np.int64),
        np.empty(options),
        np.empty(options),
        np.zeros(items + 1, np.int64),
        np.empty(len(table.item), np.int64),
        table.first[:-1].copy(),
    )
    longest = int(np.diff(table.first).max())
    scan = Scan(
        np.zeros(1, np.int64),
        np.zeros(options, np.int64),
        np.empty(longest, np.int64),
        np.empty(longest),
        np.zeros(items + 1),
        np.zeros(items + 1),
        np.full(items, -1),
        np.full(items, np.inf),
        np.empty(items, np.int64),
    )
    return pool, scan


@subroutine
def refresh(table: Table, trie: Trie, prices: Floats, pool: Pool, scan: Scan, stay: int) -> int:
    """Rebuild the pool, in which a wanted option stays `stay` refreshes. Return the work."""
    scan.refreshes[0] += 1
    now, members, work = scan.refreshes[0], 0, 0
    for follower in range(len(table.weight)):
        low, high = table.first[follower], table.first[follower + 1]
        whole = high - low < LONG_MENU
        if not whole:
            near, visits = _gather(table, trie, prices, scan, follower, pool.choice[follower])
            work += 2 * visits + (high - low) // 8
            work += _want(table, prices, scan, near, now + stay)
        for option in range(low, high):
            if whole or scan.expiry[option] >= now:
                pool.option[members], pool.owner[members] = option, follower
                pool.cost[members] = table.cost[option]
                pool.paid[members] = price_of(table, prices, option)
                members += 1
        pool.first[follower + 1] = members
        pool.choice[follower] = pool.option[cheapest_member(pool, follower)]
    _index_holders(table, pool, members)
    return int(work + members + 2 * pool.first_holder[-1])


@subroutine
def price_of(table: Table, prices: Floats, option: int) -> float:
    paid = 0.0
    for entry in range(table.start[option], table.start[option + 1]):
        paid += prices[table.item[entry]]
    return paid


@subroutine
def _gather(
    table: Table, trie: Trie, prices: Floats, scan: Scan, follower: int, last_choice: int
) -> tuple[int, int]:
    """List the options that beat buying nothing, or that would win if one item were free.

    Return their number, and that of the nodes visited.
    """
    nothing = table.first[follower]
    fallback = table.cost[nothing]
    least = min(fallback, table.cost[last_choice] + KEEP * price_of(table, prices, last_choice))
    scan.near[0], scan.key[0] = nothing, fallback
    near, visits, node, end = 1, 0, trie.first[follower], trie.first[follower + 1]
    while node < end:
        visits += 1
        depth, price = trie.depth[node], prices[trie.item[node]]
        paid, dearest = scan.paid[depth] + price, max(scan.dearest[depth], price)
        most = max(fallback, least + dearest)
        if trie.least_cost[node] + KEEP * paid > most:
            node = trie.skip[node]
            continue
        scan.paid[depth + 1], scan.dearest[depth + 1] = paid, dearest
        option = trie.option[node]
        key = table.cost[option] + KEEP * paid if option >= 0 else np.inf
        if key <= most:
            scan.near[near], scan.key[near] = option, key
            near, least = near + 1, min(least, key)
        node += 1
    return near, visits


@subroutine
def _want(table: Table, prices: Floats, scan: Scan, near: int, until: int) -> int:
    """Renew the option without items, the cheapest, and those that one move could make so."""
    best = 0
    for index in range(near):
        if scan.key[index] < scan.key[best]:
            best = index
    choice = scan.near[best]
    scan.expiry[scan.near[0]] = scan.expiry[choice] = until
    _want_lures(table, prices, scan, near, scan.key[best], until)
    for entry in range(table.start[choice], table.start[choice + 1]):
        escape = 0
        for index in range(near):
            if scan.key[index] < scan.key[escape] and not holds(
                table, scan.near[index], table.item[entry]
            ):
                escape = index
        scan.expiry[scan.near[escape]] = until
    return 6 * near


@subroutine
def _want_lures(
    table: Table, prices: Floats, scan: Scan, near: int, least: float, until: int
) -> None:
    """Want the cheapest option with each item, if making that item free would sell it."""
    marked = 0
    for index in range(near):
        option, key = scan.near[index], scan.key[index]
        for entry in range(table.start[option], table.start[option + 1]):
            item = table.item[entry]
            if key < scan.best_key[item] and key - prices[item] <= least:
                if scan.best_with[item] < 0:
                    scan.marked[marked] = item
                    marked += 1
                scan.best_with[item], scan.best_key[item] = option, key
    for index in range(marked):
        item = scan.marked[index]
        scan.expiry[scan.best_with[item]] = until
        scan.best_with[item], scan.best_key[item] = -1, np.inf


@subroutine
def holds(table: Table, option: int, item: int) -> bool:
    found = False
    for entry in range(table.start[option], table.start[option + 1]):
        found |= table.item[entry] == item
    return found


@subroutine
def _index_holders(table: Table, pool: Pool, members: int) -> None:
    """A counting sort of the members' entries by item."""
    first = pool.first_holder
    for item in range(len(first)):
        first[item] = 0
    for member in range(members):
        option = pool.option[member]
        for entry in range(table.start[option], table.start[option + 1]):
            first[table.item[entry]] += 1
    for item in range(1, len(first)):
        first[item] += first[item - 1]
    for member in range(members - 1, -1, -1):
        option = pool.option[member]
        for entry in range(table.start[option], table.start[option + 1]):
            first[table.item[entry]] -= 1
            pool.holders[first[table.item[entry]]] = member


@subroutine
def cheapest_member(pool: Pool, follower: int) -> int:
    best, least = 0, np.inf
    for member in range(pool.first[follower], pool.first[follower + 1]):
        key = pool.cost[member] + KEEP * pool.paid[member]
        if key <= least:  # At a price of zero, too, buying wins the tie.
            best, least = member, key
    return best
