"""Keep a set of price lists as difference constraints, closed under shortest paths.

Item 0 stands for buying nothing, at a price of zero. A matrix `gap` has, at [a, b], the most that
p_b can exceed p_a. So row 0 has the highest prices, which meet all the constraints at once, and
column 0 has the lowest ones, negated.

The rules on prices fit in. Under a tick, p_b - p_a is whole ticks plus the difference of two
endings, so each limit is rounded down to that, and sums of such limits need no rounding. A relation
p_b <= p_a + c is one more constraint. One with a factor, p_b <= k p_a + c, is not a difference. It
implies two that depend on the range of p_a, and those are added again whenever that range shrinks.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import subroutine
from stackelberg.tolerances import NOISE

_MOST_PASSES = 1_000
"""Relations with factors can narrow each other without end. Stopping early only relaxes them."""


class GapRules(NamedTuple):
    """The rules on prices, in the units of the gaps, with items counted from 1."""

    floor: Floats
    ceiling: Floats
    tick: float
    """Zero if there is none."""
    ending: Floats

    # By relation: price[item] <= times * price[other] + plus.
    item: Ints
    other: Ints
    times: Floats
    plus: Floats

    tolerance: float
    """A constraint that is broken by no more than this counts as met."""


def first_gaps(rules: GapRules) -> Floats:
    """Return the gaps of all prices between the floors and the ceilings."""
    gap = rules.ceiling - rules.floor[:, None]
    np.fill_diagonal(gap, 0.0)
    return gap


@subroutine
def is_empty(gap: Floats) -> bool:
    """Say whether `narrow` has found that no prices are left."""
    return bool(gap[0, 0] < 0)


@subroutine
def narrow(rules: GapRules, gap: Floats, other: int, item: int, limit: float) -> bool:
    """Let the price of `item` exceed that of `other` by at most `limit`. Say if a gap narrowed."""
    if limit >= gap[other, item] - NOISE:
        return False
    if rules.tick:
        offset = rules.ending[item] - rules.ending[other]
        limit = offset + rules.tick * np.floor((limit + rules.tolerance - offset) / rules.tick)
    least = -gap[item, other]
    if limit < least - rules.tolerance:
        gap[0, 0] = -1.0  # As on a negative cycle.
        return True
    limit = max(limit, least)
    if limit >= gap[other, item] - NOISE:
        return False
    # Shorten every path that gains from the new arc from `other` to `item`.
    for start in range(len(gap)):
        to_item = gap[start, other] + limit
        for end in range(len(gap)):
            if end != start:
                gap[start, end] = min(gap[start, end], to_item + gap[item, end])
    return True


@subroutine
def keep_relations(rules: GapRules, gap: Floats) -> bool:
    """Narrow the gaps until the highest prices keep every relation. Say if any gap narrowed."""
    for passes in range(_MOST_PASSES):
        narrowed = False
        for row in range(len(rules.item)):
            item = rules.item[row]
            other = rules.other[row]
            times = rules.times[row]
            plus = rules.plus[row]
            highest = gap[0, other]
            widest_at = highest if times > 1 else -gap[other, 0]
            narrowed |= narrow(rules, gap, other, item, (times - 1) * widest_at + plus)
            narrowed |= narrow(rules, gap, 0, item, times * highest + plus)
        if not narrowed or is_empty(gap):
            return narrowed or passes > 0
    return False  # A caller that went on until nothing narrows would never end either.
