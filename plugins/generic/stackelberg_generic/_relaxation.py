"""Solve one node of the branch-and-cut: apply a decision, cut, and bound its revenue."""

import numpy as np

from stackelberg.kernels import kernel, subroutine
from stackelberg.tolerances import NOISE
from stackelberg_generic._cuts import Usage, separate, tally
from stackelberg_generic._lp import ROWS, Lp, first_payment, first_slack, rule_out
from stackelberg_generic._simplex import (
    SOLVED,
    Work,
    chain_shares,
    combine,
    load_column,
    move,
    objective,
    optimise,
)
from stackelberg_generic._table import Floats, Ints, Table
from stackelberg_generic._trie import Trie

CROWDED, TAILED_OFF = 4, 5
"""Outcomes beside the simplex method's: no room for more cuts, or too little gain from them."""

_WHOLE = 1e-7


@subroutine
def _lower_ceiling(lp: Lp, work: Work, item: int, ceiling: float) -> None:
    if ceiling < lp.upper[item]:
        lp.upper[item] = ceiling
        if lp.side[item] < 0:
            load_column(lp, work, item)
            move(lp, work, item, ceiling - lp.value[item])


@kernel
def decide(table: Table, limit: Floats, lp: Lp, work: Work, pair: int, buys: bool) -> None:
    """Settle whether a follower buys an item. `pair` is follower * items + item."""
    follower, item = divmod(pair, len(table.ceiling))
    ceiling = 0.0
    for share in range(lp.first[follower], lp.first[follower + 1]):
        option, found = lp.option[share], -1
        for entry in range(table.start[option], table.start[option + 1]):
            if table.item[entry] == item:
                found = entry
        if (found >= 0) != buys:
            rule_out(lp, share)
        elif buys and lp.upper[share] > 0:
            ceiling = max(ceiling, limit[found])
    if buys:
        _lower_ceiling(lp, work, item, ceiling)


@subroutine
def _best_share(lp: Lp, work: Work, follower: int) -> float:
    least = np.inf
    for share in range(lp.first[follower], lp.first[follower + 1]):
        if lp.upper[share] > 0:
            least = min(least, work.combined[share])
    return least


@kernel
def certify(lp: Lp, work: Work, weight: Floats, target: float) -> float:
    """Return a bound on the node's revenue, and rule out what cannot earn more than `target`.

    The bound is Lagrange's, summed afresh from the cuts. It holds for any multipliers that are not
    negative, however inexact the simplex method was.
    """
    payments, slacks, followers = first_payment(lp), first_slack(lp), len(weight)
    bound = float(followers)
    for row in range(lp.count[ROWS]):
        multiplier = 1.0 if row < followers else -lp.reduced[slacks + row]
        work.combined[slacks + row] = multiplier if NOISE < multiplier < 1e12 else 0.0
        bound += NOISE * work.combined[slacks + row]  # This covers the rounding of its row.
    combine(lp, work)
    for item in range(payments):
        bound += max(0.0, -work.combined[item]) * lp.upper[item]
    for follower in range(followers):
        gain = weight[follower] - work.combined[payments + follower]
        work.column[follower] = _best_share(lp, work, follower)
        bound += max(0.0, gain) * lp.upper[payments + follower] - work.column[follower]
    room = bound - target
    if room > 0:
        for follower in range(followers):
            for share in range(lp.first[follower], lp.first[follower + 1]):
                if work.combined[share] - work.column[follower] > room:
                    rule_out(lp, share)
        for item in range(payments):
            if work.combined[item] > 0:
                _lower_ceiling(lp, work, item, room / work.combined[item])
    return bound


@kernel
def split_pairs(
    table: Table, limit: Floats, lp: Lp, work: Work, usage: Usage, pairs: Ints, shares: Floats
) -> int:
    """List the pairs of follower and item with a share between 0 and 1. Return their number."""
    count = 0
    chain_shares(lp, work)
    for follower in range(len(table.weight)):
        for item in usage.used[: tally(table, limit, lp, work, usage, follower)]:
            if _WHOLE < usage.share[item] < 1 - _WHOLE:
                pairs[count], shares[count] = (
                    follower * len(table.ceiling) + item,
                    usage.share[item],
                )
                count += 1
            usage.share[item] = usage.most[item] = 0.0
    return count


@kernel
def cut_and_solve(
    table: Table,
    limit: Floats,
    trie: Trie,
    lp: Lp,
    work: Work,
    usage: Usage,
    cutoff: float,
    tail: float,
    worth: float,
    budget: Ints,
) -> int:
    """Alternate the simplex method and cuts, while a round gains `tail` of the way to `cutoff`."""
    last = np.inf
    while True:
        outcome = optimise(lp, work, table.weight, cutoff, budget)
        if outcome != SOLVED:
            return outcome
        value = objective(lp, table.weight)
        if tail and last - value < tail * (value - cutoff):
            return TAILED_OFF
        added, last = separate(table, limit, trie, lp, work, usage, worth * (value - cutoff)), value
        if added <= 0:
            return CROWDED if added else TAILED_OFF if worth else SOLVED
